# Adds up the escape times over a picture of the Mandelbrot set, and over one of a Julia set.

from collections.abc import Callable

WIDTH = 320
HEIGHT = 240
MAX_ITERATIONS = 200


def escape_time(x: float, y: float, cx: float, cy: float) -> int:
    for n in range(MAX_ITERATIONS):
        if x * x + y * y > 4:
            return n
        x, y = x * x - y * y + cx, 2 * x * y + cy
    return MAX_ITERATIONS


def mandelbrot(x: float, y: float) -> int:
    return escape_time(0, 0, x, y)


def julia(x: float, y: float) -> int:
    return escape_time(x, y, -0.8, 0.156)


def lerp(a: float, b: float, t: float) -> float:
    return a + (b - a) * t


def survey(fractal: Callable[[float, float], int], x0: float, x1: float, y0: float, y1: float) -> None:
    inside = total = 0
    for row in range(HEIGHT):
        for col in range(WIDTH):
            n = fractal(lerp(x0, x1, col / WIDTH), lerp(y0, y1, row / HEIGHT))
            total += n
            if n == MAX_ITERATIONS:
                inside += 1
    print(inside, total)


survey(mandelbrot, -2.2, 1.0, -1.2, 1.2)
survey(julia, -1.6, 1.6, -1.2, 1.2)
