"""Opens Frond's GLB and OBJ in Blender: python blender_glb.py FROND. `.ci/blender` runs it, and leaves pictures in target/tmp."""

import math
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

import bpy
from mathutils import Vector

FROND = str(Path(sys.argv.pop(1)).resolve())
ROOT = Path(__file__).resolve().parent.parent
OAK = (ROOT / "scripts/oak.scm").read_text()


def load(script, name, *flags):
    """Returns the objects that have meshes, by their names."""
    bpy.ops.wm.read_homefile(use_empty=True)
    with tempfile.TemporaryDirectory() as folder:
        path = str(Path(folder) / name)
        subprocess.run([FROND, "-", "-q", "-o", path, *flags], input=script.encode(), check=True)
        if name.endswith(".glb"):
            bpy.ops.import_scene.gltf(filepath=path, disable_bone_shape=True, loglevel=50)
        else:
            bpy.ops.wm.obj_import(filepath=path)
    return {one.name: one for one in bpy.context.scene.objects if one.type == "MESH"}


def points(one):
    posed = one.evaluated_get(bpy.context.evaluated_depsgraph_get())
    return [posed.matrix_world @ vertex.co for vertex in posed.data.vertices]


def bend(name, degrees):
    bone = next(one for one in bpy.context.scene.objects if one.type == "ARMATURE").pose.bones[name]
    bone.rotation_mode = "XYZ"
    bone.rotation_euler.z = math.radians(degrees)
    bpy.context.view_layer.update()


def render(name, center, size):
    scene = bpy.context.scene
    camera = bpy.data.objects.new("camera", bpy.data.cameras.new("camera"))
    camera.data.type, camera.data.ortho_scale = "ORTHO", size
    camera.location, camera.rotation_euler = Vector(center) - Vector((0, 2 * size, 0)), (math.pi / 2, 0, 0)
    scene.collection.objects.link(camera)
    scene.camera, scene.world = camera, bpy.data.worlds.new("sky")
    scene.world.color = (1, 1, 1)
    scene.render.engine, scene.cycles.samples, scene.cycles.use_denoising = "CYCLES", 8, False
    scene.render.resolution_x = scene.render.resolution_y = 400
    scene.render.filepath = str(ROOT / "target/tmp" / name)
    bpy.ops.render.render(write_still=True)


class Meshes(unittest.TestCase):
    def test_the_oak_is_a_few_named_objects(self):
        objects = load(OAK, "oak.glb")
        self.assertEqual(sorted(objects), ["leaves 1", "leaves 2", "leaves 3", "wood"])
        self.assertEqual(sorted(material.name for material in bpy.data.materials), ["leaves", "wood"])
        self.assertTrue(all(len(one.data.uv_layers) == 1 for one in objects.values()))
        render("glb-oak.png", (0, 0, 14), 34)

    def test_an_obj_has_the_same_names_and_texture_coordinates(self):
        script = '(with-layer "wood" (forward 1)) (with-layer "leaves" (draw-scene (curved-leaf)))'
        objects = load(script, "twig.obj")
        self.assertEqual(
            {name: one.data.materials[0].name for name, one in objects.items()}, {"wood": "wood", "leaves": "leaves"}
        )
        self.assertTrue(all(len(one.data.uv_layers) == 1 for one in objects.values()))

    def test_a_post_stands_upright_at_its_size_in_metres(self):
        (post,) = load("(left 90) (pen-width 1) (forward 10)", "post.glb", "--unit", "10cm").values()
        heights = [point.z for point in points(post)]
        self.assertAlmostEqual(max(heights) - min(heights), 1.1, places=5)

    def test_a_bone_turns_its_branch_and_its_fruit_about_the_fork(self):
        script = """(left 90) (pen-width 0.1) (with-layer "wood" (forward 2) (with-copy (forward 3)
            (with-layer "fruit" (block 0.2 0.2 0.2))))"""
        fruit = load(script, "branch.glb", "--skeleton")["fruit"]
        bend("bone 2", 90)
        center = sum(points(fruit), Vector()) / len(fruit.data.vertices)
        self.assertAlmostEqual(center.z, 2, places=4)
        self.assertAlmostEqual(center.xy.length, 3, places=4)

    def test_the_skinned_oak_is_two_meshes_that_bend(self):
        objects = load(OAK, "oak.glb", "--skeleton", "--mesh-detail", "low")
        self.assertEqual(sorted(objects), ["leaves", "wood"])
        self.assertTrue(32 < len(bpy.data.armatures[0].bones) <= 64)
        before = points(objects["leaves"])
        bend("bone 1", 20)
        self.assertGreater(min((a - b).length for a, b in zip(before, points(objects["leaves"]))), 0.5)
        render("glb-oak-bent.png", (0, 0, 14), 34)


if __name__ == "__main__":
    unittest.main()
