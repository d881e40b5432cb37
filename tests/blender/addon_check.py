"""Installs the add-on in Blender's module, and holds its pictures against Cycles'."""

import math
import os
import subprocess
import sys
import tempfile
import time
import unittest
from pathlib import Path

BUILD = Path(sys.argv.pop(1)).resolve()
SCRATCH = tempfile.TemporaryDirectory()
FOLDER = Path(SCRATCH.name)
os.environ["BLENDER_USER_RESOURCES"] = str(FOLDER)
os.environ["PATH"] = f"{BUILD}:{os.environ['PATH']}"

import bpy  # noqa: E402 (It reads the environment.)
import numpy as np  # noqa: E402

SIDE = 32
# It has no symmetry, and is fine enough for Cycles' cubic interpolation to agree with a linear one.
VERTICAL, PLANES = np.arange(0, 91, 5), np.arange(0, 361, 10)
CANDELA = 60 * np.cos(np.radians(VERTICAL)) + 20 * np.outer(
    1 + np.sin(np.radians(PLANES + 40)), np.sin(np.radians(2 * VERTICAL))
)
IES = "IESNA:LM-63-2002\nTILT=NONE\n1 -1 1 19 37 1 2 0 0 0\n1 1 9\n"
IES += "".join(" ".join(f"{value:.3f}" for value in row) + "\n" for row in (VERTICAL, PLANES, *CANDELA))


def setUpModule():
    bpy.ops.preferences.addon_install(filepath=str(BUILD / "lamplight-blender.zip"))
    bpy.ops.preferences.addon_enable(module="lamplight_blender")


def read(file):
    from lamplight_blender.exr import read_exr

    return read_exr(Path(file))


class Addon(unittest.TestCase):
    def setUp(self):
        bpy.ops.wm.read_homefile(use_empty=True)
        scene = self.scene = bpy.context.scene
        scene.render.resolution_x = scene.render.resolution_y = SIDE
        scene.render.image_settings.file_format = "OPEN_EXR"
        scene.render.image_settings.color_depth = "32"
        scene.cycles.samples = scene.lamplight.samples = 256
        scene.cycles.use_denoising = scene.lamplight.denoise = scene.cycles.use_adaptive_sampling = False
        scene.cycles.sample_clamp_indirect = 0
        scene.cycles.diffuse_bounces = 8
        bpy.ops.mesh.primitive_plane_add(size=40)
        bpy.ops.mesh.primitive_cube_add(size=0.8, location=(0.8, 0.3, 0.4))
        self.cube = bpy.context.object
        bpy.ops.object.camera_add(location=(0, -3, 5), rotation=(0.55, 0, 0))
        scene.camera = bpy.context.object

    def lamp(self, kind, **values):
        bpy.ops.object.light_add(type=kind, location=(0, 0, 2), rotation=(0.1, 0.2, 0.5))
        for name, value in {"energy": 100, "color": (1, 0.8, 0.6), **values}.items():
            setattr(bpy.context.object.data, name, value)
        return bpy.context.object

    def render(self, engine):
        self.scene.render.engine = engine
        self.scene.render.filepath = str(FOLDER / "image.exr")
        bpy.ops.render.render(write_still=True)
        return read(self.scene.render.filepath)

    def assert_like_cycles(self):
        def blocks(engine):
            image = self.render(engine)
            return (
                (image["R"] + image["G"] + image["B"]).reshape(4, SIDE // 4, 4, SIDE // 4).mean(axis=(1, 3))
            )

        ours, theirs = blocks("LAMPLIGHT"), blocks("CYCLES")
        self.assertGreater(theirs.mean(), 0)
        # A block that is all but black has no ratio to speak of.
        worst = (abs(ours - theirs) / np.maximum(theirs, 0.05 * theirs.mean())).max()
        print(
            f"{self.id()}: mean {ours.mean() / theirs.mean() - 1:+.1%}, worst block {worst:.1%}",
            file=sys.stderr,
        )
        self.assertAlmostEqual(ours.mean() / theirs.mean(), 1, delta=0.03)
        self.assertLess(worst, 0.1)

    def test_lamps(self):
        for kind, values in [
            ("POINT", {"shadow_soft_size": 0}),
            ("POINT", {"shadow_soft_size": 0.3}),
            ("SPOT", {"shadow_soft_size": 0.05, "spot_size": 1.6, "spot_blend": 0.5}),
            ("SUN", {"energy": 3, "angle": 0.4}),
            ("AREA", {"shape": "RECTANGLE", "size": 2, "size_y": 0.5}),
            ("AREA", {"shape": "ELLIPSE", "size": 2, "size_y": 0.5}),
            ("AREA", {"shape": "DISK", "size": 1, "spread": 1.5}),
        ]:
            with self.subTest(kind=kind, **values):
                lamp = self.lamp(kind, **values)
                try:
                    self.assert_like_cycles()
                finally:
                    bpy.data.objects.remove(lamp)

    def test_ies(self):
        lamp = self.lamp("POINT", shadow_soft_size=0).data
        lamp.use_nodes = True
        node = lamp.node_tree.nodes.new("ShaderNodeTexIES")
        node.ies = bpy.data.texts.new("lamp.ies")
        node.ies.write(IES)
        lamp.node_tree.links.new(node.outputs[0], lamp.node_tree.nodes["Emission"].inputs["Strength"])
        self.assert_like_cycles()

    def test_world(self):
        world = self.scene.world = bpy.data.worlds.new("sky")
        world.use_nodes = True
        tree = world.node_tree
        texture, mapping, place = map(
            tree.nodes.new, ("ShaderNodeTexEnvironment", "ShaderNodeMapping", "ShaderNodeTexCoord")
        )
        texture.image = bpy.data.images.new("sky", 16, 8, float_buffer=True)
        texture.image.pixels = [v for i in range(128) for v in [40 if i == 5 * 16 + 3 else 0.1] * 3 + [1]]
        mapping.inputs["Rotation"].default_value[2] = 1
        tree.links.new(place.outputs["Generated"], mapping.inputs[0])
        tree.links.new(mapping.outputs[0], texture.inputs[0])
        tree.links.new(texture.outputs[0], tree.nodes["Background"].inputs[0])
        self.cube.scale = (1.5, 1.5, 3)
        self.assert_like_cycles()

    def test_objects_and_lens(self):
        self.lamp("AREA", size=1)
        self.scene.unit_settings.scale_length = 0.01
        material = bpy.data.materials.new("glow")
        material.use_nodes = True
        material.node_tree.nodes["Principled BSDF"].inputs["Emission Strength"].default_value = 3
        self.cube.data.materials.append(material)
        modifier = self.cube.modifiers.new("row", "ARRAY")
        modifier.show_viewport = False
        modifier.relative_offset_displace = (-2, 0, 0)
        collection = bpy.data.collections.new("kit")
        collection.objects.link(bpy.data.objects.new("copy", self.cube.data))
        bpy.ops.object.collection_instance_add(collection="kit", location=(0, -1.2, 0.4))
        bpy.ops.mesh.primitive_cube_add(size=3)
        bpy.context.object.hide_render = True
        camera = self.scene.camera.data
        camera.shift_x, camera.shift_y = 0.1, -0.05
        camera.dof.use_dof, camera.dof.focus_distance, camera.dof.aperture_fstop = True, 2, 0.2
        self.scene.render.use_motion_blur = True
        for frame in (0, 2):
            self.cube.location.y = frame - 0.7
            self.cube.keyframe_insert("location", frame=frame)
        self.scene.frame_set(1)
        self.assert_like_cycles()
        self.assertFalse(modifier.show_viewport)

    def test_instances(self):
        sun = self.lamp("SUN", energy=3)
        sun.rotation_euler.x = 0.8
        for item in (sun, self.cube):
            item.hide_set(True)
        for x, kind in ((-1.3, "vertices"), (0, "particles"), (1.3, "nodes")):
            bpy.ops.mesh.primitive_cube_add(size=0.45, location=(0, 0, 0 if kind == "vertices" else -5))
            piece = bpy.context.object
            bpy.ops.mesh.primitive_plane_add(size=0.7, location=(x, -1, 0.5))
            holder = bpy.context.object
            if kind == "vertices":
                piece.parent, holder.instance_type = holder, "VERTS"
            elif kind == "particles":
                settings = holder.modifiers.new("spray", "PARTICLE_SYSTEM").particle_system.settings
                settings.type, settings.count, settings.render_type = "HAIR", 4, "OBJECT"
                settings.instance_object, settings.particle_size = piece, 0.25
            else:
                tree = holder.modifiers.new("scatter", "NODES").node_group = bpy.data.node_groups.new(
                    "scatter", "GeometryNodeTree"
                )
                for way in ("INPUT", "OUTPUT"):
                    tree.interface.new_socket("Geometry", in_out=way, socket_type="NodeSocketGeometry")
                names = (
                    "NodeGroupInput",
                    "GeometryNodeMeshCube",
                    "GeometryNodeInstanceOnPoints",
                    "NodeGroupOutput",
                )
                points, cube, scatter, output = map(tree.nodes.new, names)
                cube.inputs[0].default_value = (0.45, 0.45, 0.45)
                for source, target in (
                    (points, scatter.inputs[0]),
                    (cube, scatter.inputs[2]),
                    (scatter, output.inputs[0]),
                ):
                    tree.links.new(source.outputs[0], target)
        self.assert_like_cycles()

    def test_passes(self):
        layer = bpy.context.view_layer
        layer.use_pass_z = layer.use_pass_normal = True
        layer.lightgroups.add(name="key")
        self.lamp("POINT").lightgroup = "key"
        settings = self.scene.render.image_settings
        if hasattr(settings, "media_type"):
            settings.media_type = "MULTI_LAYER_IMAGE"
            settings.use_exr_interleave = True
        settings.file_format = "OPEN_EXR_MULTILAYER"
        image = {name.partition(".")[2]: values for name, values in self.render("LAMPLIGHT").items()}
        self.assertAlmostEqual(image["Depth.Z"][16, 8], 5 / math.cos(0.55), delta=0.1)
        self.assertAlmostEqual(image["Normal.Z"][16, 8], 1, delta=0.01)
        np.testing.assert_allclose(image["Combined_key.R"], image["Combined.R"], rtol=1e-3)

    def test_animation_and_its_folder(self):
        lamp = self.lamp("POINT")
        for frame, x in ((1, -1), (3, 1)):
            self.cube.location.x, lamp.data.energy = x, 100 * frame
            self.cube.keyframe_insert("location", frame=frame)
            lamp.data.keyframe_insert("energy", frame=frame)
        self.scene.frame_end = 3
        self.scene.render.engine = "LAMPLIGHT"
        self.scene.render.filepath = str(FOLDER / "frame#")
        bpy.ops.render.render(animation=True)
        bpy.ops.export_scene.lamplight(directory=str(FOLDER / "shot"))
        subprocess.run(
            ["lamplight", "render", FOLDER / "shot/scene.yaml", "-q", "-o", FOLDER / "farm#.exr"], check=True
        )
        self.scene.frame_set(3)
        still = self.render("LAMPLIGHT")["R"]
        for name in ("frame3.exr", "farm3.exr"):
            self.assertLess(abs(read(FOLDER / name)["R"] - still).mean(), 0.02 * still.mean())

    def test_animated_material_under_a_modifier(self):
        material = bpy.data.materials.new("sign")
        material.use_nodes = True
        inputs = material.node_tree.nodes["Principled BSDF"].inputs
        inputs["Emission Color"].default_value = (0.5, 0.2, 0.1, 1)
        for frame in (1, 2):
            for name, value in (("Emission Strength", 6 * (frame - 1)), ("IOR", frame)):
                inputs[name].default_value = value
                inputs[name].keyframe_insert("default_value", frame=frame)
        self.cube.data.materials.append(material)
        self.cube.modifiers.new("row", "ARRAY")
        self.scene.frame_set(1)
        self.scene.frame_end = 2
        self.scene.render.engine = "LAMPLIGHT"
        self.scene.render.filepath = str(FOLDER / "sign#")
        bpy.ops.render.render(animation=True)
        self.assertIn('"sign": only its colour', self.scene.lamplight.left_out)
        self.assertEqual(read(FOLDER / "sign1.exr")["R"].max(), 0)
        self.assertAlmostEqual(read(FOLDER / "sign2.exr")["R"].max(), 3, delta=0.3)

    def test_what_is_left_out_is_listed(self):
        material = bpy.data.materials.new("marble")
        material.use_nodes = True
        tree = material.node_tree
        tree.links.new(
            tree.nodes.new("ShaderNodeTexNoise").outputs[1], tree.nodes["Principled BSDF"].inputs[0]
        )
        self.cube.data.materials.append(material)
        self.render("LAMPLIGHT")
        self.assertIn('"marble": the node Noise Texture', self.scene.lamplight.left_out)

    def test_a_missing_or_failed_program_is_named(self):
        preferences = bpy.context.preferences.addons["lamplight_blender"].preferences
        self.addCleanup(setattr, preferences, "program", "")
        failing = FOLDER / "failing"
        failing.write_text("#!/bin/sh\necho 'error: out of memory' >&2\nexit 1\n")
        failing.chmod(0o755)
        for program, message in ((FOLDER / "absent", "Cannot find the program"), (failing, "out of memory")):
            preferences.program = str(program)
            with self.assertRaisesRegex(RuntimeError, message):
                self.render("LAMPLIGHT")

    def test_progress_and_cancel(self):
        from lamplight_blender import program

        self.lamp("POINT")
        bpy.ops.export_scene.lamplight(directory=str(FOLDER / "long"), animation=False)
        preview = FOLDER / "preview.exr"
        flags = ["--spp", "16000000", "--preview", str(preview), "-o", str(FOLDER / "never.exr")]
        states = program.run(["lamplight", "render", str(FOLDER / "long/scene.yaml"), *flags])
        deadline = time.monotonic() + 60
        self.assertEqual(
            next(s.stage for s in states if s.stage == "rendering" or time.monotonic() > deadline),
            "rendering",
        )
        states.close()
        self.assertTrue(preview.exists())
        self.assertFalse((FOLDER / "never.exr").exists())


if __name__ == "__main__":
    succeeded = unittest.main(exit=False).result.wasSuccessful()
    SCRATCH.cleanup()
    # Blender's module can crash while Python shuts down.
    os._exit(0 if succeeded else 1)
