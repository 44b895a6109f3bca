# Carves mazes by backtracking, and adds up their dead ends and the lengths of their solutions.

MAZES = 20
COLUMNS = 120
ROWS = 100

Cell = tuple[int, int]
Maze = dict[Cell, list[Cell]]  # from each cell to the cells that it opens onto

ALL_CELLS = [(x, y) for y in range(ROWS) for x in range(COLUMNS)]
seed = 42


def random_below(n: int) -> int:
    global seed
    seed = 16807 * seed % 2147483647
    return seed % n


def neighbours(cell: Cell) -> list[Cell]:
    x, y = cell
    return [(x + 1, y), (x, y + 1), (x - 1, y), (x, y - 1)]


def inside(cell: Cell) -> bool:
    return 0 <= cell[0] < COLUMNS and 0 <= cell[1] < ROWS


def carve() -> Maze:
    maze: Maze = {}
    stack = [(0, 0)]
    while stack:
        here = stack[-1]
        choices = [cell for cell in neighbours(here) if inside(cell) and cell not in maze]
        if choices:
            there = choices[random_below(len(choices))]
            maze.setdefault(here, []).append(there)
            maze.setdefault(there, []).append(here)
            stack.append(there)
        else:
            stack.pop()
    return maze


def solve(maze: Maze) -> int:
    """Floods the maze from one corner, and gives the number of steps to the opposite one."""
    distances = {}
    frontier = [(0, 0)]
    steps = 0
    while frontier:
        for cell in frontier:
            distances[cell] = steps
        frontier = [there for cell in frontier for there in maze[cell] if there not in distances]
        steps += 1
    return distances[COLUMNS - 1, ROWS - 1]


def dead_ends(maze: Maze) -> int:
    return sum(len(maze[cell]) == 1 for cell in ALL_CELLS)


cells = ends = steps = 0
for _ in range(MAZES):
    maze = carve()
    cells += len(maze)
    ends += dead_ends(maze)
    steps += solve(maze)
print(cells, ends, steps)
