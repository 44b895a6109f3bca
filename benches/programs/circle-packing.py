# Packs a square with circles, each as large as its random spot allows, and counts them and their area.

from math import hypot, pi

SIZE = 1000
ATTEMPTS = 6000
MIN_RADIUS = 2
MAX_RADIUS = 40
GAP = 1

Circle = tuple[float, float, float]

seed = 2024


def rand() -> float:
    global seed
    seed = seed * 48271 % 2147483647
    return seed / 2147483647.0


def room_at(x: float, y: float, circles: list[Circle]) -> float | None:
    """The largest radius that fits at x, y, or None if there is no room."""
    r = min(MAX_RADIUS, x, y, SIZE - x, SIZE - y)
    for cx, cy, cr in reversed(circles):
        if r < MIN_RADIUS:
            break
        r = min(r, hypot(cx - x, cy - y) - cr - GAP)
    return r if r >= MIN_RADIUS else None


def main() -> None:
    circles: list[Circle] = []
    for _ in range(ATTEMPTS):
        x = SIZE * rand()
        y = SIZE * rand()
        r = room_at(x, y, circles)
        if r is not None:
            circles.append((x, y, r))
    area = sum(pi * r**2 for _, _, r in circles)
    print(len(circles), round(area))


main()
