"""Blender's Cycles, with its light tree and persistent data."""

import time
from pathlib import Path

import bpy
import mathutils

from ..images import read_exr
from ..shots import Shot, Take
from .cycles_scene import Z_UP, add_object, import_model, transform
from .model import Model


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
        scene.camera = add_object(camera, mathutils.Matrix())
        import_model(model)
        scene.world = bpy.data.worlds.new("world")
        scene.world.node_tree.nodes["Background"].inputs["Color"].default_value = (*model.background, 1)

        render, cycles = scene.render, scene.cycles
        render.engine, render.threads_mode, render.threads = "CYCLES", "FIXED", threads
        render.use_persistent_data = render.use_border = render.use_crop_to_border = True
        render.filepath = str(self.file)
        render.image_settings.file_format, render.image_settings.color_depth = "OPEN_EXR", "32"
        cycles.use_light_tree = True
        cycles.use_adaptive_sampling = False
        cycles.transparent_max_bounces = 64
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
        cycles.samples, cycles.seed, cycles.use_denoising = shot.spp, shot.seed, shot.denoised
        cycles.max_bounces = cycles.diffuse_bounces = cycles.glossy_bounces = shot.bounces
        self.scene.camera.matrix_world = Z_UP @ transform(self.model.cameras[shot.frame - 1])
        start = time.perf_counter()
        bpy.ops.render.render(write_still=True)
        return time.perf_counter() - start

    def render(self, shot: Shot) -> Take:
        # The first tiny render takes in the new settings; the second times what any render costs to start.
        tiny = Shot((4, 4), 1, shot.bounces, shot.seed, frame=shot.frame)
        start_up = min(self.time_render(tiny) for _ in range(2))
        seconds = self.time_render(shot)
        return Take(read_exr(self.file), self.load_seconds, max(seconds - start_up, 1e-4), shot.spp)
