# Lets particles drift through a field of smooth noise, and sums up where their trails end.

from collections.abc import Iterator
from math import cos, floor, pi, sin

SIZE = 800
PARTICLES = 4000
MAX_STEPS = 150
STEP_LENGTH = 1.5
ZOOM = 0.008


def generator(state: int) -> Iterator[float]:
    while True:
        state = (1664525 * state + 1013904223) % 4294967296
        yield state / 4294967296


randoms = generator(7)

# Value noise: random heights on a grid that wraps round, blended in between.
GRID_SIZE = 16
GRID = [next(randoms) for _ in range(GRID_SIZE * GRID_SIZE)]


def grid_ref(i: int, j: int) -> float:
    return GRID[i % GRID_SIZE + GRID_SIZE * (j % GRID_SIZE)]


def mix(a: float, b: float, t: float) -> float:
    return a + t * (b - a)


def smooth(t: float) -> float:
    return t * t * (3 - 2 * t)


def noise(x: float, y: float) -> float:
    i, j = floor(x), floor(y)
    u, v = smooth(x - i), smooth(y - j)
    return mix(
        mix(grid_ref(i, j), grid_ref(i + 1, j), u),
        mix(grid_ref(i, j + 1), grid_ref(i + 1, j + 1), u),
        v,
    )


def trail(x: float, y: float) -> list[tuple[float, float]]:
    points = []
    while len(points) < MAX_STEPS and 0 <= x <= SIZE and 0 <= y <= SIZE:
        points.append((x, y))
        angle = 2 * pi * noise(x * ZOOM, y * ZOOM)
        x += STEP_LENGTH * cos(angle)
        y += STEP_LENGTH * sin(angle)
    return points


trails = [trail(SIZE * next(randoms), SIZE * next(randoms)) for _ in range(PARTICLES)]
print(sum(map(len, trails)), round(sum(sum(points[-1]) for points in trails)))
