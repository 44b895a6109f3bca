# Traces shiny spheres with shadows and reflections, and adds up the picture's red, green and blue.

from collections import namedtuple
from math import sqrt

WIDTH, HEIGHT = 240, 180
Vec = tuple[float, float, float]
Sphere = namedtuple("Sphere", "centre radius colour mirror")

def add(a: Vec, b: Vec) -> Vec:
    return a[0] + b[0], a[1] + b[1], a[2] + b[2]

def sub(a: Vec, b: Vec) -> Vec:
    return a[0] - b[0], a[1] - b[1], a[2] - b[2]

def scale(k: float, v: Vec) -> Vec:
    return k * v[0], k * v[1], k * v[2]

def dot(a: Vec, b: Vec) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]

def normalize(v: Vec) -> Vec:
    return scale(1 / sqrt(dot(v, v)), v)

SPHERES = [
    Sphere((0, 0, 5), 1, (1, 0.2, 0.2), 0.3),
    Sphere((-2.1, 0, 5.5), 1, (0.2, 1, 0.3), 0.5),
    Sphere((1.7, -0.4, 4.2), 0.6, (0.2, 0.4, 1), 0.2),
    Sphere((-0.7, -0.7, 3.4), 0.3, (1, 0.9, 0.1), 0),
    Sphere((0, -1001, 5), 1000, (0.8, 0.8, 0.8), 0.25),  # the ground
]
LIGHT = normalize((-1, 2, -1.5))

def intersect(sphere: Sphere, origin: Vec, direction: Vec) -> float | None:
    oc = sub(origin, sphere.centre)
    b = dot(oc, direction)
    disc = b * b - (dot(oc, oc) - sphere.radius**2)
    return t if disc > 0 and (t := -b - sqrt(disc)) > 0.001 else None

def trace_ray(origin: Vec, direction: Vec, depth: int) -> Vec:
    nearest, sphere = 0.0, None
    for s in SPHERES:
        t = intersect(s, origin, direction)
        if t and (sphere is None or t < nearest):
            nearest, sphere = t, s
    if sphere is None:
        return scale(1 - 0.5 * direction[1], (0.4, 0.55, 0.8))
    point = add(origin, scale(nearest, direction))
    normal = normalize(sub(point, sphere.centre))
    bounce = sub(direction, scale(2 * dot(direction, normal), normal))
    shadow = any(intersect(s, point, LIGHT) for s in SPHERES)
    diffuse = 0 if shadow else max(0, dot(normal, LIGHT))
    shine = 0 if shadow else max(0, dot(bounce, LIGHT)) ** 30
    own = add(scale(0.1 + diffuse, sphere.colour), (shine, shine, shine))
    k = sphere.mirror
    if depth > 0 and k > 0:
        return add(scale(1 - k, own), scale(k, trace_ray(point, bounce, depth - 1)))
    return own

def pixel(i: int, j: int) -> Vec:
    direction = normalize(((i - WIDTH / 2) / HEIGHT, 0.5 - j / HEIGHT, 1.0))
    return tuple(round(255 * min(c, 1)) for c in trace_ray((0, 0, 0), direction, 3))

totals = (0, 0, 0)
for j in range(HEIGHT):
    for i in range(WIDTH):
        totals = add(totals, pixel(i, j))
print(*totals)
