# Grows a closed curve whose nodes cling to their neighbours and push the rest away, and measures it.

from dataclasses import dataclass
from math import sqrt

STEPS = 128
REACH = 12
MAX_EDGE = 5
ATTRACTION = 0.1
REPULSION = 0.6


@dataclass(slots=True)
class Node:
    x: float
    y: float
    vx: float = 0
    vy: float = 0

    def distance(self, other: "Node") -> float:
        dx, dy = self.x - other.x, self.y - other.y
        return sqrt(dx * dx + dy * dy)

    def pull(self, other: "Node", strength: float) -> None:
        """Speeds up toward the other node, or away from it if the strength is negative."""
        self.vx += strength * (other.x - self.x)
        self.vy += strength * (other.y - self.y)

    def repel(self, nodes: list["Node"]) -> None:
        for other in nodes:
            if other is not self:
                d = self.distance(other)
                if 0 < d < REACH:
                    self.pull(other, REPULSION * (d / REACH - 1) / d)

    def advance(self) -> None:
        self.x += self.vx
        self.y += self.vy
        self.vx *= 0.5
        self.vy *= 0.5


def edges(nodes: list[Node]) -> list[tuple[Node, Node]]:
    return list(zip(nodes, nodes[1:] + nodes[:1]))


def grow(nodes: list[Node]) -> list[Node]:
    pairs = edges(nodes)
    for a, b in pairs:
        a.pull(b, ATTRACTION)
        b.pull(a, ATTRACTION)
    for a in nodes:
        a.repel(nodes)
    for a in nodes:
        a.advance()
    grown = []
    for a, b in pairs:
        grown.append(a)
        if a.distance(b) > MAX_EDGE:
            grown.append(Node((a.x + b.x) / 2, (a.y + b.y) / 2))
    return grown


START = [(6.1, 0.3), (4.2, 4.5), (-0.4, 5.8), (-4.6, 3.9),
         (-6.3, -0.2), (-3.8, -4.4), (0.5, -6.2), (4.4, -3.7)]

curve = [Node(x, y) for x, y in START]
for _ in range(STEPS):
    curve = grow(curve)
print(len(curve), round(sum(a.distance(b) for a, b in edges(curve))))
