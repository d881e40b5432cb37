"""Blender's Cycles, with its light tree and persistent data."""

import math
import time
from pathlib import Path
from typing import Any

import bpy
import mathutils
import numpy as np

from ..images import read_exr
from ..shots import Shot, Take
from .model import Model, Part


def transform(axes_and_origin: np.ndarray) -> Any:
    return mathutils.Matrix([*axes_and_origin.T.tolist(), [0, 0, 0, 1]])


def make_material(part: Part) -> Any:
    material = bpy.data.materials.new("material")
    tree = material.node_tree
    output = tree.nodes["Material Output"]

    def node(kind: str, values: dict[Any, Any]) -> Any:
        made = tree.nodes.new("ShaderNode" + kind)
        for name, value in values.items():
            if isinstance(value, bpy.types.NodeSocket):
                tree.links.new(value, made.inputs[name])
            else:
                made.inputs[name].default_value = value
        return made.outputs

    if part.lambertian:
        shader = node("BsdfDiffuse", {"Color": (*part.color, 1)})[0]
    else:
        values = {
            "Base Color": (*part.color, 1),
            "Metallic": part.metallic,
            "Roughness": part.roughness,
            "Specular IOR Level": part.specular / 2,
            "Transmission Weight": part.transmission,
        }
        shader = node("BsdfPrincipled", values)[0]
    if part.emits:
        emission = node("Emission", {"Color": (*part.emission, 1), "Strength": 1})[0]
        # Cycles is quickest with a bare emission shader, so nothing is added that could not be seen.
        if not (part.double_sided or part.closed):
            emission = node("MixShader", {0: node("NewGeometry", {})["Backfacing"], 1: emission})[0]
        material.cycles.emission_sampling = "FRONT_BACK" if part.double_sided else "FRONT"
        black = part.lambertian and max(part.color) == 0
        shader = emission if black else node("AddShader", {0: shader, 1: emission})[0]
    tree.links.new(shader, output.inputs["Surface"])
    return material


def make_mesh(part: Part) -> Any:
    mesh = bpy.data.meshes.new("mesh")
    mesh.from_pydata(part.corners.tolist(), [], part.triangles.tolist())
    mesh.materials.append(make_material(part))
    return bpy.data.objects.new("mesh", mesh)


def make_light(light: dict[str, Any]) -> Any:
    kind = light["type"]
    data = bpy.data.lights.new("light", {"rect": "AREA", "sphere": "POINT"}.get(kind, kind.upper()))
    peak = max(light["strength"]) or 1
    data.color = [value / peak for value in light["strength"]]
    if kind == "sun":
        data.energy, data.angle = peak, 0
    elif kind == "rect":
        data.shape = "RECTANGLE"
        data.size, data.size_y = light["size"]
        data.energy = peak * math.pi * data.size * data.size_y
    else:
        # In Cycles a lamp of 4 pi watts gives an irradiance of 1 at a metre.
        area = math.pi * light["radius"] ** 2 if kind == "sphere" else 1
        data.energy = 4 * math.pi * peak * area
        data.shadow_soft_size, data.use_soft_falloff = light["radius"], False
    if kind == "spot":
        inner, outer = math.cos(light["inner_angle"]), math.cos(light["outer_angle"])
        data.spot_size, data.spot_blend = 2 * light["outer_angle"], (inner - outer) / (1 - outer)
    lamp = bpy.data.objects.new("light", data)
    x, z = np.array(light["tangent"]), -np.array(light["direction"])
    lamp.matrix_world = transform(np.array([x, np.cross(z, x), z, light["position"]]))
    lamp.visible_camera = kind in ("rect", "sphere")
    return lamp


class Peer:
    def __init__(self, model: Model, threads: int, folder: Path) -> None:
        bpy.ops.wm.read_factory_settings(use_empty=True)
        start = time.perf_counter()
        self.model = model
        self.file = folder / "cycles.exr"
        self.scene = scene = bpy.context.scene
        camera = bpy.data.cameras.new("camera")
        camera.sensor_fit, camera.clip_start, camera.clip_end = "VERTICAL", 1e-3, 1e5
        camera.angle_y = model.fov
        scene.camera = bpy.data.objects.new("camera", camera)
        for item in [scene.camera, *map(make_mesh, model.parts), *map(make_light, model.lights)]:
            scene.collection.objects.link(item)
        scene.world = bpy.data.worlds.new("world")
        scene.world.node_tree.nodes["Background"].inputs["Color"].default_value = (*model.background, 1)

        render, cycles = scene.render, scene.cycles
        render.engine, render.threads_mode, render.threads = "CYCLES", "FIXED", threads
        render.use_persistent_data = render.use_border = render.use_crop_to_border = True
        render.filepath = str(self.file)
        render.image_settings.file_format, render.image_settings.color_depth = "OPEN_EXR", "32"
        cycles.use_light_tree = True
        cycles.use_adaptive_sampling = cycles.use_denoising = False
        cycles.sample_clamp_direct = cycles.sample_clamp_indirect = 0
        cycles.light_sampling_threshold = cycles.blur_glossy = 0
        cycles.pixel_filter_type = "BOX"
        self.time_render(Shot((4, 4), 1, 0))
        self.load_seconds = time.perf_counter() - start

    def time_render(self, shot: Shot) -> float:
        render, cycles = self.scene.render, self.scene.cycles
        (width, height), (x0, y0, x1, y1) = shot.size, shot.window
        render.resolution_x, render.resolution_y = width, height
        # Blender rounds the border down, and counts rows from the bottom.
        render.border_min_x, render.border_max_x = ((x + 0.25) / width for x in (x0, x1))
        render.border_min_y, render.border_max_y = ((height - y + 0.25) / height for y in (y1, y0))
        cycles.samples, cycles.seed = shot.spp, shot.seed
        cycles.max_bounces = cycles.diffuse_bounces = cycles.glossy_bounces = shot.bounces
        self.scene.camera.matrix_world = transform(self.model.cameras[shot.frame - 1])
        start = time.perf_counter()
        bpy.ops.render.render(write_still=True)
        return time.perf_counter() - start

    def render(self, shot: Shot) -> Take:
        # The first tiny render takes in the new settings; the second times what any render costs to start.
        tiny = Shot((4, 4), 1, shot.bounces, shot.seed, frame=shot.frame)
        start_up = min(self.time_render(tiny) for _ in range(2))
        seconds = self.time_render(shot)
        return Take(read_exr(self.file), self.load_seconds, max(seconds - start_up, 1e-4), shot.spp)
