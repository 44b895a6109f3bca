"""Imports a Frond scene, version 2, into Blender 4.5.

    blender --python import_frond.py -- scene.json [--no-groups] [--save scene.blend]

Each group becomes one mesh. Its fills are faces, and its lines are edges that a modifier makes into tubes.
A part that is placed often is one mesh too, which another modifier copies to the points of a second object.
"""

import argparse
import json
import math
import sys
from collections import defaultdict
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import bpy
from mathutils import Matrix, Vector, geometry

Json = dict[str, Any]
Color = tuple[float, ...]

MAX_UNFOLDED = 20_000_000  # Shapes and points, with every copy counted.
MAX_VERTICES = 2_000_000  # In one mesh.
MAX_PLACEMENTS = 2_000_000
MAX_GROUPS = 5_000
MAX_INSTANCERS = 200  # The parts with the most copies are instanced, and the others are written out.
MIN_COPIES = 4
RIM = 32  # The corners of a circle.
Y_UP_TO_Z_UP = Matrix(((1, 0, 0, 0), (0, 0, -1, 0), (0, 1, 0, 0), (0, 0, 0, 1)))


class SceneError(ValueError):
    """Says why a file cannot be imported."""


class Pen(NamedTuple):
    color: str = "#000000"
    width: float | None = None
    opacity: float = 1

    def within(self, shape: Json) -> "Pen":
        width = shape.get("width", self.width)
        width = width and width * shape.get("width_scale", 1)
        return Pen(shape.get("color", self.color), width, self.opacity * shape.get("opacity", 1))


def vector(point: list[float]) -> Vector:
    return Vector(point).to_3d()


def placement(numbers: list[float]) -> Matrix:
    if len(numbers) == 6:
        a, b, c, d, e, f = numbers
        numbers = [a, b, 0, 0, c, d, 0, 0, 0, 0, 1, 0, e, f, 0, 1]
    return Matrix([numbers[row::4] for row in range(4)])


@cache
def linear(color: str, opacity: float = 1) -> Color:
    *rgb, alpha = (byte / 255 for byte in bytes.fromhex(color[1:].ljust(8, "f")))
    return *(c / 12.92 if c <= 0.04045 else ((c + 0.055) / 1.055) ** 2.4 for c in rgb), alpha * opacity


def read_scene(path: str | Path) -> Json:
    try:
        scene = json.loads(Path(path).read_bytes())
    except (OSError, ValueError) as error:
        raise SceneError(f"This file cannot be read as JSON: {error}") from error
    if not isinstance(scene, dict) or scene.get("format") != "frond-scene" or "shapes" not in scene:
        raise SceneError("This is not a Frond scene.")
    if scene.get("version") != 2:
        raise SceneError(
            f"This scene has version {scene.get('version')}, not 2. Write it with frond --scene-version 2."
        )
    return scene


def apart(shape: Json) -> list[Json]:
    """Makes polylines of a list of lines."""
    if shape["type"] != "lines":
        return [shape]
    return [
        {**shape, "type": "polyline", "contours": [{"points": points}], "color": color, "width": width}
        for points, color, width in zip(shape["lines"], shape["colors"], shape["widths"])
    ]


class Part:
    """A list of shapes with their styles applied. Each has its `order` among all that the part draws."""

    def __init__(self, shapes: list[Json], styles: list[Json], earlier: list["Part"]) -> None:
        self.shared: list[Json] = []  # What all the copies of the part can share.
        self.rest: list[Json] = []  # Placements, and shapes that have a name.
        self.count = self.weight = self.placements = 0
        for listed in (one for shape in shapes for one in apart(shape)):
            shape = {**(styles[listed["style"]] if "style" in listed else {}), **listed, "order": self.count}
            self.count += 1
            self.weight += 1 + sum(len(c["points"]) for c in shape.get("contours", []) + shape.get("spine", []))
            self.weight += RIM if "radius" in shape else 0
            if shape["type"] == "part":
                if not 0 <= shape["part"] < len(earlier):
                    raise SceneError("A part is missing, or is not listed before the parts that place it.")
                self.count += earlier[shape["part"]].count
                self.weight += earlier[shape["part"]].weight
                self.placements += 1 + earlier[shape["part"]].placements
            named = shape.keys() & {"group", "id", "data"}
            (self.rest if named or shape["type"] == "part" else self.shared).append(shape)
        lines = [s for s in self.shared if s["type"] == "polyline" or s.get("outline")]
        self.takes_color = any("color" not in s for s in lines + [s for s in self.shared if "fill" not in s])
        self.takes_width = any("width" not in s for s in lines)

    def variant(self, pen: Pen) -> Pen:
        """Keeps only what shows of the outer pen, so that copies that look alike share a mesh."""
        return Pen(pen.color if self.takes_color else "#000000", pen.width if self.takes_width else None, pen.opacity)


@dataclass(eq=False)
class Mesh:
    """What will be one object. A vertex with a radius belongs to a line or is a ball."""

    name: str
    parent: "Mesh | None" = None
    data: Any = None
    vertices: list[tuple[Vector, Color, float]] = field(default_factory=list)
    edges: list[tuple[int, int]] = field(default_factory=list)
    faces: list[list[int]] = field(default_factory=list)
    welded: dict[tuple[float, ...], int] = field(default_factory=dict)

    def vertex(self, point: Vector, color: Color, radius: float = 0, weld: bool = False) -> int:
        index = len(self.vertices)
        if weld and (old := self.welded.setdefault((*point, *color), index)) != index:
            return old
        if index >= MAX_VERTICES:
            raise SceneError(f"This scene is too large: a mesh needs more than {MAX_VERTICES:,} vertices.")
        self.vertices.append((point, color, radius))
        return index

    def fill(self, rings: list[list[Vector]], color: Color, weld: bool) -> None:
        corners = [self.vertex(point, color, weld=weld) for ring in rings for point in ring]
        faces = [range(len(corners))] if len(rings) == 1 else geometry.tessellate_polygon(rings)
        distinct = (list(dict.fromkeys(corners[i] for i in face)) for face in faces)
        self.faces += [face for face in distinct if len(face) > 2]

    def stroke(self, points: list[Vector], widths: list[float], color: Color, closed: bool) -> None:
        if closed and len(points) > 3 and points[0] == points[-1]:
            points = points[:-1]
        ends = [self.vertex(point, color, width / 2) for point, width in zip(points, widths)]
        self.edges += zip(ends, ends[1:] + (ends[:1] if closed and len(ends) > 2 else []))

    def paint(self, shape: Json, pen: Pen, matrix: Matrix, flat: bool, hairline: float) -> None:
        kind, fill = shape["type"], shape.get("fill", pen.color)
        x, y, z = matrix.to_3x3().col
        scale = math.sqrt(x.cross(y).length) if flat else abs(x.cross(y).dot(z)) ** (1 / 3)
        contours = shape.get("contours", [])
        rings = [[matrix @ vector(point) for point in contour["points"]] for contour in contours]
        if kind in ("circle", "dot"):
            center, turn = vector(shape["center"]), vector(shape.get("normal", [0, 0, 1])).to_track_quat("Z", "Y")
            rim = (Vector((math.cos(i * math.tau / RIM), math.sin(i * math.tau / RIM), 0)) for i in range(RIM))
            rings = [[matrix @ (center + turn @ point * shape["radius"]) for point in rim]]
        if fill and kind != "polyline":
            color = linear(fill, pen.opacity)
            if kind == "dot" and not flat:
                self.vertex(matrix @ center, color, shape["radius"] * scale)
            elif "spine" in shape and not flat:
                for spine in shape["spine"]:
                    points = [matrix @ vector(point) for point in spine["points"]]
                    self.stroke(points, [width * scale for width in spine["widths"]], color, spine.get("closed"))
            else:
                self.fill(rings, color, weld=shape.get("role") in ("facet", "face"))
        if pen.width != 0 and (kind == "polyline" or shape.get("outline")):
            width = hairline if pen.width is None else pen.width * scale
            for i, ring in enumerate(rings):
                closed = kind != "polyline" or contours[i].get("closed")
                self.stroke(ring, [width] * len(ring), linear(pen.color, pen.opacity), closed)


def add_node(tree: Any, kind: str, inputs: Json | None = None, **settings: Any) -> Any:
    """Adds a node whose inputs are values or other nodes' outputs, and returns its first output."""
    node = tree.nodes.new(kind)
    node.location = (180 * len(tree.nodes), -150 * (len(tree.nodes) % 3))
    for name, value in settings.items():
        setattr(node, name, value)
    for name, given in (inputs or {}).items():
        for value in given if isinstance(given, list) else [given]:
            if isinstance(value, bpy.types.NodeSocket):
                tree.links.new(value, node.inputs[name])
            else:
                node.inputs[name].default_value = value
    return node.outputs[0] if node.outputs else None


def node_group(name: str) -> tuple[Any, Any]:
    tree = bpy.data.node_groups.new(name, "GeometryNodeTree")
    for side in ("INPUT", "OUTPUT"):
        tree.interface.new_socket("Geometry", in_out=side, socket_type="NodeSocketGeometry")
    return tree, add_node(tree, "NodeGroupInput")


def tube_nodes(material: Any) -> Any:
    """Keeps the faces, and adds a tube on each edge and a ball on each vertex that has a radius."""
    tree, mesh = node_group("Frond tubes")

    def node(kind: str, inputs: Json, **settings: Any) -> Any:
        return add_node(tree, f"GeometryNode{kind}", inputs, **settings)

    radius = node("InputNamedAttribute", {"Name": "radius"}, data_type="FLOAT")
    lines = node("SeparateGeometry", {"Geometry": mesh, "Selection": radius})
    steps = node("MeshToCurve", {"Mesh": node("SplitEdges", {"Mesh": lines})})
    circle = node("CurvePrimitiveCircle", {"Resolution": 8})
    tubes = node("CurveToMesh", {"Curve": steps, "Profile Curve": circle, "Scale": radius})
    ball = node("SetShadeSmooth", {"Geometry": node("MeshUVSphere", {"Segments": 8, "Rings": 4})})
    balls = node("InstanceOnPoints", {"Points": lines, "Instance": ball, "Scale": radius})
    parts = [lines.node.outputs["Inverted"], tubes, node("RealizeInstances", {"Geometry": balls})]
    joined = node("JoinGeometry", {"Geometry": parts})
    add_node(tree, "NodeGroupOutput", {"Geometry": node("SetMaterial", {"Geometry": joined, "Material": material})})
    return tree


def copy_nodes() -> Any:
    """Puts an instance of an object at each vertex, turned, stretched and skewed by the vertex's `basis`."""
    tree, points = node_group("Frond copies")
    tree.interface.new_socket("Part", socket_type="NodeSocketObject")
    info = add_node(tree, "GeometryNodeObjectInfo", {"Object": points.node.outputs["Part"], "As Instance": True})
    copies = add_node(
        tree, "GeometryNodeInstanceOnPoints", {"Points": points, "Instance": info.node.outputs["Geometry"]}
    )
    basis = add_node(tree, "GeometryNodeInputNamedAttribute", {"Name": "basis"}, data_type="FLOAT4X4")
    product = add_node(tree, "FunctionNodeMatrixMultiply", {"Matrix": add_node(tree, "GeometryNodeInstanceTransform")})
    tree.links.new(basis, product.node.inputs[1])
    placed = add_node(tree, "GeometryNodeSetInstanceTransform", {"Instances": copies, "Transform": product})
    add_node(tree, "NodeGroupOutput", {"Geometry": placed})
    return tree


def color_material() -> Any:
    material = bpy.data.materials.new("Frond colours")
    material.use_nodes = True
    tree, shader = material.node_tree, material.node_tree.nodes["Principled BSDF"]
    color = add_node(tree, "ShaderNodeAttribute", attribute_name="Color")  # Cycles keeps "color" for volumes.
    tree.links.new(color, shader.inputs["Base Color"])
    tree.links.new(color.node.outputs["Alpha"], shader.inputs["Alpha"])
    shader.inputs["Specular IOR Level"].default_value = 0.1
    return material


def unfold(scene: Json, name: str, groups: bool) -> tuple[list[Mesh], list[tuple[Mesh, Mesh, list[Matrix]]]]:
    """Returns a mesh for the scene and for each group, and the instanced parts: in which mesh, of what, and where."""
    parts: list[Part] = []
    for listed in [*scene.get("parts", []), scene]:
        parts.append(Part(listed["shapes"], scene.get("styles", []), parts))
    if parts[-1].weight > MAX_UNFOLDED:
        raise SceneError(f"This scene is too large: it unfolds to more than {MAX_UNFOLDED:,} shapes and points.")
    if parts[-1].placements > MAX_PLACEMENTS:
        raise SceneError(f"This scene is too large: it places parts more than {MAX_PLACEMENTS:,} times.")
    flat, box = scene.get("dimensions", 2) == 2, scene.get("bounds")
    size = (box and math.dist(box["min"], box["max"])) or 1
    lift = 0.01 * size / (parts[-1].count or 1) if flat else 0  # Each flat shape lies in front of the one before.
    meshes = [Mesh(name)]

    def lifted(matrix: Matrix, shape: Json) -> Matrix:
        return matrix @ Matrix.Translation((0, 0, lift * shape["order"])) if flat else matrix

    def new_group(name: Any, parent: Mesh, data: Any) -> Mesh:
        if len(meshes) > MAX_GROUPS:
            raise SceneError(f"This scene has more than {MAX_GROUPS:,} groups. Import it with --no-groups.")
        meshes.append(Mesh(str(name), parent, data))
        return meshes[-1]

    def owner(shape: Json, outer: Mesh, opened: dict[int, Mesh]) -> Mesh:
        """The mesh for a shape. `opened` has the groups that this placement of its part has made so far."""
        index, missing = shape.get("group"), []
        while index is not None and index not in opened and index not in missing:
            missing.append(index)
            index = scene["groups"][index].get("parent")
        mesh = opened.get(index, outer) if index is not None else outer
        for index in reversed(missing):
            group = scene["groups"][index]
            mesh = opened[index] = new_group(group.get("name", group.get("text")), mesh, group.get("data"))
        return new_group(shape.get("id", "shape"), mesh, shape.get("data")) if shape.keys() & {"id", "data"} else mesh

    # Blender nests instances only eight deep, so each copy gets its matrix in the world.
    copies: dict[tuple[Mesh, Part, Pen], list[Matrix]] = defaultdict(list)
    stack = [(parts[-1], Pen(), Y_UP_TO_Z_UP, meshes[0])]
    while stack:
        part, pen, matrix, outer = stack.pop()
        if part.shared:
            copies[outer, part, part.variant(pen)].append(matrix)
        opened: dict[int, Mesh] = {}
        for shape in part.rest:
            mesh, at = owner(shape, outer, opened) if groups else outer, lifted(matrix, shape)
            if shape["type"] == "part":
                stack.append((parts[shape["part"]], pen.within(shape), at @ placement(shape["matrix"]), mesh))
            else:
                mesh.paint(shape, pen.within(shape), at, flat, size / 1000)

    instanced: list[tuple[Mesh, Mesh, list[Matrix]]] = []
    originals: dict[tuple[Part, Pen], Mesh] = {}
    for (mesh, part, pen), matrices in sorted(copies.items(), key=lambda item: -len(item[1])):
        hairline = size / 1000
        if len(matrices) >= MIN_COPIES and len(instanced) < MAX_INSTANCERS:
            known = (part, pen) in originals
            original = originals.setdefault((part, pen), Mesh(f"part {parts.index(part)}"))
            instanced.append((mesh, original, matrices))
            hairline /= matrices[0].col[0].length or 1
            mesh, matrices = original, [] if known else [Matrix()]
        for matrix in matrices:
            for shape in part.shared:
                mesh.paint(shape, pen.within(shape), lifted(matrix, shape), flat, hairline)
    return meshes, instanced


def import_scene(path: str | Path, groups: bool = True) -> Any:
    """Adds the scene in a file to Blender's current one, and returns its new collection."""
    scene = read_scene(path)
    name = scene.get("title") or Path(path).stem
    meshes, instanced = unfold(scene, name, groups)
    collection, library = bpy.data.collections.new(name), bpy.data.collections.new(f"{name} parts")
    bpy.context.scene.collection.children.link(collection)
    collection.children.link(library)
    material = color_material()
    tubes, copier = tube_nodes(material), copy_nodes()
    objects: dict[Mesh | None, Any] = {None: None}

    def new_object(
        name: str, parent: Any, points: Any, edges: Any = (), faces: Any = (), home: Any = collection
    ) -> Any:
        data = bpy.data.meshes.new(name) if points else None
        if data:
            data.from_pydata(points, edges, faces)
        made = bpy.data.objects.new(name, data)
        made.parent = parent
        home.objects.link(made)
        return made

    def attribute(made: Any, name: str, kind: str, values: list[float]) -> None:
        made.data.attributes.new(name, kind, "POINT").data.foreach_set("color" if name == "Color" else "value", values)

    def build(mesh: Mesh, home: Any) -> None:
        points = [point for point, _, _ in mesh.vertices]
        made = objects[mesh] = new_object(mesh.name, objects[mesh.parent], points, mesh.edges, mesh.faces, home)
        data = mesh.data if isinstance(mesh.data, dict) else {} if mesh.data is None else {"data": mesh.data}
        for key, value in data.items():  # Blender's keys have at most 63 bytes, and its integers 32 bits.
            plain = isinstance(value, str | float) or (isinstance(value, int) and abs(value) < 2**31)
            made[key.encode()[:63].decode(errors="ignore")] = value if plain else json.dumps(value)
        if points:
            attribute(made, "Color", "FLOAT_COLOR", [c for _, color, _ in mesh.vertices for c in color])
            made.data.color_attributes.active_color_name = made.data.color_attributes.default_color_name = "Color"
            made.data.materials.append(material)
        if any(radii := [radius for _, _, radius in mesh.vertices]):
            attribute(made, "radius", "FLOAT", radii)
            made.modifiers.new("Tubes", "NODES").node_group = tubes

    for mesh in meshes:
        build(mesh, collection)
    for mesh, original, matrices in instanced:
        if original not in objects:
            build(original, library)
        made = new_object(f"{original.name} copies", objects[mesh], [matrix.translation for matrix in matrices])
        attribute(
            made, "basis", "FLOAT4X4", [n for m in matrices for column in m.to_3x3().to_4x4().col for n in column]
        )
        modifier = made.modifiers.new("Copies", "NODES")
        modifier.node_group = copier
        modifier[copier.interface.items_tree["Part"].identifier] = objects[original]
    library.hide_render = True
    bpy.context.view_layer.layer_collection.children[collection.name].children[library.name].hide_viewport = True

    if (skeleton := scene.get("skeleton")) and skeleton["points"]:
        edges = [(parent, node) for node, parent in enumerate(skeleton["parents"]) if parent >= 0]
        points = [Y_UP_TO_Z_UP @ vector(point) for point in skeleton["points"]]
        made = new_object("skeleton", objects[meshes[0]], points, edges)
        attribute(made, "radius", "FLOAT", skeleton["radii"])
        attribute(made, "depth", "INT", skeleton["depths"])
    return collection


def main() -> None:
    parser = argparse.ArgumentParser(prog="import_frond.py", description="Imports a Frond scene, version 2.")
    parser.add_argument("scene", help="a file from frond --scene-version 2")
    parser.add_argument("--no-groups", action="store_true", help="make no object of each group")
    parser.add_argument("--save", metavar="FILE", type=Path, help="save the result as this .blend file")
    options = parser.parse_args(sys.argv[sys.argv.index("--") + 1 :] if "--" in sys.argv else sys.argv[1:])
    bpy.ops.wm.read_homefile(use_empty=True)
    try:
        import_scene(options.scene, groups=not options.no_groups)
    except SceneError as error:
        sys.exit(f"{options.scene}: {error}")
    if options.save:
        bpy.ops.wm.save_as_mainfile(filepath=str(options.save.resolve()))


if __name__ == "__main__":
    main()
