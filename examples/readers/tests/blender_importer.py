"""Checks the importer in real Blender, and renders a few pictures: python blender_importer.py FROND"""

import json
import math
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

import bpy
import numpy as np
from mathutils import Vector

READERS = Path(__file__).resolve().parents[1]
ROOT = READERS.parents[1]
PICTURES = ROOT / "target/tmp/readers"
FROND = str(Path(sys.argv[1]).resolve())
sys.path.insert(0, str(READERS / "blender"))
from import_frond import SceneError, import_scene


def drawn():
    """Each mesh that Blender shows, with its vertices in the world, and whether it is an instance."""
    for item in bpy.context.evaluated_depsgraph_get().object_instances:
        if item.object.type == "MESH" and (item.is_instance or item.object.original.visible_get()):
            mesh, matrix = item.object.data, np.array(item.matrix_world)
            if len(mesh.polygons):
                points = np.empty(3 * len(mesh.vertices), np.float32)
                mesh.vertices.foreach_get("co", points)
                yield mesh, points.reshape(-1, 3) @ matrix[:3, :3].T + matrix[:3, 3], item.is_instance


def bounds():
    points = np.concatenate([points for _, points, _ in drawn()])
    return np.array([points.min(0), points.max(0)])


def render(name, direction):
    """Saves a picture with an even white light, and returns its rows from the bottom up."""
    scene, (low, high) = bpy.context.scene, bounds()
    size, direction = float(np.linalg.norm(high - low)), Vector(direction).normalized()
    scene.camera = bpy.data.objects.new("camera", bpy.data.cameras.new("camera"))
    scene.collection.objects.link(scene.camera)
    scene.camera.data.type, scene.camera.data.ortho_scale = "ORTHO", 1.1 * max(high - low)
    scene.camera.data.clip_end = 3 * size
    scene.camera.location = Vector((low + high) / 2) + direction * size
    scene.camera.rotation_euler = direction.to_track_quat("Z", "Y").to_euler()
    scene.world = bpy.data.worlds.new("white")
    scene.world.use_nodes = True
    scene.world.node_tree.nodes["Background"].inputs["Color"].default_value = (1, 1, 1, 1)
    scene.render.engine, scene.cycles.samples, scene.cycles.use_denoising = "CYCLES", 8, False
    scene.view_settings.view_transform = "Standard"
    scene.render.resolution_x = scene.render.resolution_y = 320
    scene.render.filepath = str(PICTURES / f"blender-{name}.png")
    bpy.ops.render.render(write_still=True)
    return np.array(bpy.data.images.load(scene.render.filepath).pixels).reshape(320, 320, 4)[..., :3]


class Importer(unittest.TestCase):
    def setUp(self):
        bpy.ops.wm.read_factory_settings(use_empty=True)
        self.file = Path(self.enterContext(tempfile.TemporaryDirectory())) / "scene.json"

    def frond(self, script, *flags):
        """Writes the scene of a gallery script, or of some source."""
        source = script if script.startswith("(") else (ROOT / f"scripts/{script}.scm").read_text()
        command = [FROND, "-", "-q", "--scene-version", "2", "-o", self.file, *flags]
        subprocess.run(command, input=source, text=True, check=True)
        return self.file

    def write(self, **keys):
        self.file.write_text(json.dumps({"format": "frond-scene", "version": 2, **keys}))
        return self.file

    def test_a_line_up_y_is_a_round_ended_tube_up_z(self):
        import_scene(self.frond("(pen-width 2) (left 90) (forward 10)"))
        np.testing.assert_allclose(bounds(), [[-1, -1, -1], [1, 1, 11]], atol=1e-5)
        self.assertEqual(len(bpy.data.objects["scene"].data.edges), 1)

    def test_z_comes_toward_the_viewer_and_a_dot_is_a_ball(self):
        import_scene(self.write(dimensions=3, shapes=[{"type": "dot", "center": [1, 2, 3], "radius": 0.5}]))
        np.testing.assert_allclose(bounds(), [[0.5, -3.5, 1.5], [1.5, -2.5, 2.5]], atol=1e-5)

    def test_width_0_paints_nothing(self):
        import_scene(self.frond("(pen-width 0) (forward 10) (pen-width 2) (forward 1)"))
        np.testing.assert_allclose(bounds()[:, 0], [9, 12], atol=1e-5)

    def test_a_hole_stays_open(self):
        outer, inner = (f"(with-scene (filled (rectangle {side} {side})))" for side in (4, 2))
        import_scene(self.frond(f"(draw-scene (scene-difference {outer} {inner}))"))
        self.assertAlmostEqual(sum(face.area for face in bpy.data.objects["scene"].data.polygons), 12, 4)

    def test_instances_keep_skews_mirrors_and_inherited_pens(self):
        square = {"type": "polygon", "contours": [{"points": [[0, 0], [1, 0], [1, 1], [0, 1]]}]}
        row = [{"type": "part", "part": 0, "matrix": [-2, 0, 3, 1, 10 * i, 0]} for i in range(5)]
        colors = ["#ff0000", "#0000ff"]
        rows = [{"type": "part", "part": 1, "color": c, "matrix": [1, 0, 0, 1, 0, 5 * i]} for i, c in enumerate(colors)]
        import_scene(self.write(parts=[{"shapes": [square]}, {"shapes": row}], shapes=rows))
        found = {
            (instance, tuple(mesh.attributes["Color"].data[0].color), *points[:, ::2].round(4).flat)
            for mesh, points, instance in drawn()
        }
        expected = {
            (True, color, x, y, x - 2, y, x + 1, y + 1, x + 3, y + 1)
            for x in range(0, 50, 10)
            for y, color in [(0, (1, 0, 0, 1)), (5, (0, 0, 1, 1))]
        }
        self.assertEqual(found, expected)

    def test_the_dragon_has_all_its_steps_though_its_parts_nest_deep(self):
        import_scene(self.frond("dragon", "-D", "order=12"))
        steps = 0
        for made in bpy.data.objects["scene"].children:
            part = next(value for value in made.modifiers[0].values() if isinstance(value, bpy.types.Object))
            steps += len(made.data.vertices) * len(part.data.edges)
        self.assertEqual(steps + len(bpy.data.objects["scene"].data.edges), 2**12)
        box = json.loads(self.file.read_text())["bounds"]
        np.testing.assert_allclose(bounds()[:, ::2], [box["min"], box["max"]], atol=0.1)

    def test_groups_are_named_objects_with_data_in_each_placement(self):
        source = """(define-shape (leaf) (with-group "leaf" #:data '((age . 2)) (repeat 40 (forward 1) (left 3))))
                    (with-group "plant" (repeat 5 (with-copy (leaf)) (left 72)))"""
        import_scene(self.frond(source))
        leaves = bpy.data.objects["plant"].children
        self.assertEqual([(o.name[:4], o["age"], len(o.data.edges)) for o in leaves], [("leaf", 2, 40)] * 5)
        self.assertEqual(len(import_scene(self.file, groups=False).objects), 1)

    def test_the_skeleton_is_a_mesh_of_edges(self):
        source = "(pen-width 0.2) (left 90) (forward 1) (with-copy (left 90) (forward 1)) (forward 1)"
        import_scene(self.frond(source, "--skeleton"))
        mesh = bpy.data.objects["skeleton"].data
        np.testing.assert_allclose(
            [v.co for v in mesh.vertices], [[0, 0, 0], [0, 0, 1], [-1, 0, 1], [0, 0, 2]], atol=1e-6
        )
        self.assertEqual([edge.key for edge in mesh.edges], [(0, 1), (1, 2), (1, 3)])
        self.assertEqual([depth.value for depth in mesh.attributes["depth"].data], [0, 0, 1, 0])

    def test_colours_and_paint_order_show_in_a_render(self):
        source = '(pen-up) (with-fill "#3366cc" (rectangle 4 4)) (goto 1 1) (with-fill "#cc6633" (rectangle 2 2))'
        import_scene(self.frond(source))
        picture = render("squares", (0, -1, 0))
        np.testing.assert_allclose(picture[60:100, 60:100].mean((0, 1)), [0.2, 0.4, 0.8], atol=0.04)
        np.testing.assert_allclose(picture[220:260, 220:260].mean((0, 1)), [0.8, 0.4, 0.2], atol=0.04)

    def test_the_oak_is_eight_objects(self):
        import_scene(self.frond("oak", "--skeleton"))
        scene = json.loads(self.file.read_text())
        self.assertEqual(len(bpy.data.objects), 8)  # The wood, the skeleton, three leaves and the copies of each.
        leaves = sum(shape["type"] == "part" for shape in scene["shapes"])
        self.assertGreater(leaves, 20_000)
        self.assertEqual(sum(instance for _, _, instance in drawn()), leaves)
        (x0, y0, z0), (x1, y1, z1) = scene["bounds"]["min"], scene["bounds"]["max"]
        np.testing.assert_allclose(bounds(), [[x0, -z1, y0 - 2.3 / 2], [x1, -z0, y1]], atol=0.01)
        red, green, blue = render("oak", (0.3, -1, 0.2)).transpose(2, 0, 1)
        self.assertGreater(((green > red) & (green > blue + 0.1)).mean(), 0.15)

    def test_other_gallery_scenes_render(self):
        for name, most in [("meadow", 100), ("tree-3d", 1), ("herbarium", 400)]:
            with self.subTest(name):
                bpy.ops.wm.read_factory_settings(use_empty=True)
                import_scene(self.frond(name))
                self.assertLessEqual(len(bpy.data.objects), most)
                picture = render(name, (0, -1, math.tan(0.5) if name == "meadow" else 0))
                self.assertGreater((picture.min(2) < 0.8).mean(), 0.05)

    def test_refusals_leave_nothing_behind(self):
        loop = [{"type": "part", "part": 0, "matrix": [1, 0, 0, 1, 0, 0]}]
        for make, message in [
            (lambda: self.write(format="other", shapes=[]), "not a Frond scene"),
            (lambda: self.write(version=1, shapes=[]), "version 1, not 2"),
            (lambda: self.write(parts=[{"shapes": loop}], shapes=loop), "not listed before"),
            (lambda: self.frond("dragon", "-D", "order=40"), "too large"),
            (lambda: ROOT / "scripts/tree.scm", "cannot be read as JSON"),
        ]:
            with self.subTest(message), self.assertRaisesRegex(SceneError, message):
                import_scene(make())
        self.assertEqual((len(bpy.data.objects), len(bpy.data.collections)), (0, 0))

    def test_the_command_saves_a_file_or_says_why_not(self):
        blend = self.file.with_suffix(".blend")
        command = [sys.executable, READERS / "blender/import_frond.py", "--", self.frond("square"), "--save", blend]
        subprocess.run(command, check=True, capture_output=True)
        bpy.ops.wm.open_mainfile(filepath=str(blend))
        self.assertEqual([(made.name, len(made.data.edges)) for made in bpy.data.objects], [("scene", 4)])
        self.write(version=3, shapes=[])
        refused = subprocess.run(command, capture_output=True, text=True, check=False)
        self.assertEqual(refused.returncode, 1)
        self.assertIn("version 3, not 2", refused.stderr)


if __name__ == "__main__":
    unittest.main(argv=sys.argv[:1] + sys.argv[2:])
