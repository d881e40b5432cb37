"""Blender's Cycles, with its light tree and persistent data."""

from pathlib import Path

import bpy
import mathutils

from ..images import read_exr
from ..shots import Shot, Take, cpu_seconds
from .cycles_scene import Z_UP, add_object, import_model, transform
from .model import Model

# Each trades bias for less noise or time.
SHORTCUTS = ("use_adaptive_sampling", "sample_clamp_indirect", "light_sampling_threshold", "blur_glossy")


def convert(model: Model, file: Path) -> None:
    bpy.ops.wm.read_factory_settings(use_empty=True)
    scene = bpy.context.scene
    scene.camera = add_object(bpy.data.cameras.new("camera"), mathutils.Matrix())
    import_model(model)
    scene.world = bpy.data.worlds.new("world")
    scene.world.node_tree.nodes["Background"].inputs["Color"].default_value = (*model.background, 1)
    bpy.ops.wm.save_as_mainfile(filepath=str(file), compress=False)


class Peer:
    lamp_mis = True

    def __init__(self, model: Model, threads: int, folder: Path) -> None:
        # Its users start from a Blender file, so the slow import is not counted.
        blend = model.converted.with_suffix(".blend")
        if not blend.exists():
            convert(model, blend)
        start = cpu_seconds()
        bpy.ops.wm.open_mainfile(filepath=str(blend))
        self.model = model
        self.file = folder / "cycles.exr"
        self.scene = scene = bpy.context.scene
        camera = scene.camera.data
        camera.sensor_fit, camera.clip_start, camera.clip_end = "VERTICAL", 1e-3, 1e5
        camera.angle_y = model.fov
        for light in bpy.data.lights:
            light.cycles.use_multiple_importance_sampling = self.lamp_mis

        render, cycles = scene.render, scene.cycles
        render.engine, render.threads_mode, render.threads = "CYCLES", "FIXED", threads
        render.use_persistent_data = render.use_border = render.use_crop_to_border = True
        render.filepath = str(self.file)
        output = render.image_settings
        output.media_type, output.color_depth, output.use_exr_interleave = "MULTI_LAYER_IMAGE", "32", True
        scene.view_layers[0].cycles.pass_debug_sample_count = True
        # The default of 8 turns deep foliage black.
        cycles.transparent_max_bounces = 64
        self.defaults = {name: getattr(cycles, name) for name in (*SHORTCUTS, "pixel_filter_type")}
        self.start_up_seconds: dict[Shot, float] = {}
        self.time_render(Shot((4, 4), 1, 0))
        self.load_seconds = cpu_seconds() - start

    def choose_shortcuts(self, shot: Shot) -> None:
        settings = dict.fromkeys(SHORTCUTS, 0) | {"pixel_filter_type": "BOX", "film_exposure": 1}
        if shot.exposure:
            # The clamp acts before the film's exposure.
            clamp = self.defaults["sample_clamp_indirect"] / shot.exposure
            settings = self.defaults | {"sample_clamp_indirect": clamp, "film_exposure": shot.exposure}
        for name, value in settings.items():
            setattr(self.scene.cycles, name, value)

    def time_render(self, shot: Shot) -> float:
        render, cycles = self.scene.render, self.scene.cycles
        (width, height), (x0, y0, x1, y1) = shot.size, shot.window
        render.resolution_x, render.resolution_y = width, height
        # Blender rounds the border down, and counts rows from the bottom.
        render.border_min_x, render.border_max_x = ((x + 0.25) / width for x in (x0, x1))
        render.border_min_y, render.border_max_y = ((height - y + 0.25) / height for y in (y1, y0))
        cycles.samples, cycles.seed, cycles.use_denoising = shot.spp, shot.seed, shot.denoised
        cycles.max_bounces = cycles.diffuse_bounces = cycles.glossy_bounces = shot.bounces
        self.choose_shortcuts(shot)
        self.scene.camera.matrix_world = Z_UP @ transform(self.model.cameras[shot.frame - 1])
        start = cpu_seconds()
        bpy.ops.render.render(write_still=True)
        return cpu_seconds() - start

    def render(self, shot: Shot) -> Take:
        # The first tiny render takes in the new settings; the second times what any render costs to start.
        tiny = Shot((4, 4), 1, shot.bounces, frame=shot.frame, denoised=shot.denoised, exposure=shot.exposure)
        if tiny not in self.start_up_seconds:
            self.start_up_seconds[tiny] = min(self.time_render(tiny) for _ in range(2))
        seconds = max(self.time_render(shot) - self.start_up_seconds[tiny], 1e-4)
        image = read_exr(self.file, tuple(f"ViewLayer.Combined.{channel}" for channel in "RGB"))
        share = float(read_exr(self.file, ("ViewLayer.Debug Sample Count.X",)).mean())
        return Take(image / (shot.exposure or 1), self.load_seconds, seconds, share * shot.spp)
