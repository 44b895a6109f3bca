# Grows a plant by rewriting a list of symbols, then walks it with a turtle to find its bounds.

from math import cos, radians, sin

GENERATIONS = 9
TURN_ANGLE = 25
STEP = 2

RULES = {"X": list("F+<<X>-X>-F<-FX>+X"), "F": list("FF")}


def grow(word: list[str], n: int) -> list[str]:
    for _ in range(n):
        longer: list[str] = []
        for symbol in word:
            longer += RULES.get(symbol, [symbol])
        word = longer
    return word


def walk(word: list[str]) -> tuple[int, float, float]:
    """F draws a step, + and - turn, < starts a branch and > ends it."""
    x = y = min_x = max_x = max_y = 0.0
    angle = 90
    segments = 0
    stack = []
    for symbol in word:
        match symbol:
            case "F":
                x += STEP * cos(radians(angle))
                y += STEP * sin(radians(angle))
                segments += 1
                min_x = min(min_x, x)
                max_x = max(max_x, x)
                max_y = max(max_y, y)
            case "+":
                angle += TURN_ANGLE
            case "-":
                angle -= TURN_ANGLE
            case "<":
                stack.append((x, y, angle))
            case ">":
                x, y, angle = stack.pop()
    return segments, max_x - min_x, max_y


plant = grow(list("<+X><-X>"), GENERATIONS)
print(len(plant), *(round(n) for n in walk(plant)))
