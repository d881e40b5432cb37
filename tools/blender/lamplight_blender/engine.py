"""The render engine: exports the scene, runs the program, and shows its pictures."""

import queue
import shutil
import tempfile
import threading
from collections.abc import Callable
from contextlib import closing
from pathlib import Path
from typing import Any

import bpy
import numpy as np

from . import program
from .camera import image_size
from .export import SCENE_FILE, export
from .exr import read_exr
from .folder import metres_a_unit
from .settings import Failure, find_program

# Blender's switch, its names for the pass since 5.0 and before, our layer, and that layer's channels.
PASSES = [
    ("use_pass_z", ("Depth", "Depth"), "depth", "Z"),
    ("use_pass_normal", ("Normal", "Normal"), "normal", "XYZ"),
    ("use_pass_diffuse_color", ("Diffuse Color", "DiffCol"), "albedo", "RGB"),
]
NO_SURFACE = 1e10


def on_main_thread(work: Callable[[], Any]) -> Any:
    """Operators are not safe on the thread that a window's renders run on."""
    if threading.current_thread() is threading.main_thread():
        return work()
    outcome: queue.SimpleQueue[Any] = queue.SimpleQueue()

    def attempt() -> None:
        try:
            outcome.put(work())
        except Exception as error:
            outcome.put(error)

    bpy.app.timers.register(attempt)
    if isinstance(result := outcome.get(), Exception):
        raise result
    return result


class Export:
    """The frames of an animation share one export, and so one visibility pass."""

    folder: Path | None = None
    holds: tuple[str, range] | None = None

    @classmethod
    def discard(cls) -> None:
        if cls.folder:
            shutil.rmtree(cls.folder, ignore_errors=True)
        cls.folder = cls.holds = None


@bpy.app.handlers.persistent
def end_of_render(*_arguments: Any) -> None:
    Export.discard()


def read_channels(file: Path) -> dict[str, Any]:
    """Bottom row first, as Blender has them."""
    return {name: values[::-1].ravel() for name, values in read_exr(file).items()}


class LamplightEngine(bpy.types.RenderEngine):
    bl_idname = "LAMPLIGHT"
    bl_label = "Lamplight"
    bl_use_eevee_viewport = True
    bl_use_shading_nodes_custom = False

    def update_render_passes(self, scene: Any = None, layer: Any = None) -> None:
        self.register_pass(scene, layer, "Combined", 4, "RGBA", "COLOR")
        for switch, names, ours, channels in PASSES:
            if getattr(layer, switch):
                kind = {"depth": "VALUE", "normal": "VECTOR"}.get(ours, "COLOR")
                self.register_pass(
                    scene, layer, names[bpy.app.version < (5, 0)], len(channels), channels, kind
                )
        for group in layer.lightgroups:
            self.register_pass(scene, layer, f"Combined_{group.name}", 3, "RGB", "COLOR")

    def render(self, depsgraph: Any) -> None:
        layer = depsgraph.view_layer
        for group in layer.lightgroups:
            self.add_pass(f"Combined_{group.name}", 3, "RGB", layer=layer.name)
        # Even a failed render needs one: Blender crashes when it saves an EXR without.
        result = self.begin_result(0, 0, self.resolution_x, self.resolution_y, layer=layer.name)
        try:
            self.render_frame(depsgraph.scene.original, layer, result)
        except (Failure, OSError) as failure:
            self.report({"ERROR"}, str(failure))
            self.error_set(str(failure))
        finally:
            self.end_result(result)
        if not self.is_animation:
            Export.discard()

    def export(self, scene: Any, layer_name: str) -> Path:
        frames = range(scene.frame_current, scene.frame_current + 1)
        if self.is_animation:
            frames = range(scene.frame_start, scene.frame_end + 1, scene.frame_step)
        wanted = (f"{scene.name}/{layer_name}", frames)
        if Export.folder is None or Export.holds != wanted:
            Export.discard()
            folder = Export.folder = Path(tempfile.mkdtemp(prefix="lamplight-"))

            def work() -> None:
                with bpy.context.temp_override(scene=scene, view_layer=scene.view_layers[layer_name]):
                    scene.lamplight.left_out = "\n".join(export(scene, folder, frames))

            self.update_stats("", "Exporting")
            on_main_thread(work)
            Export.holds = wanted
            for note in scene.lamplight.left_out.splitlines():
                self.report({"WARNING"}, note)
        return Export.folder

    def render_frame(self, scene: Any, layer: Any, result: Any) -> None:
        command = [find_program(), "render"]
        layer_name, frame = layer.name, scene.frame_current
        self.metres = metres_a_unit(scene)
        layers = [ours for switch, _, ours, _ in PASSES if getattr(layer, switch)]
        groups = [group.name for group in layer.lightgroups]
        folder = self.export(scene, layer_name)

        image, preview = folder / "image.exr", folder / "preview.exr"
        preview.unlink(missing_ok=True)
        command += [
            str(folder / SCENE_FILE),
            "-o",
            str(image),
            "--frames",
            str(frame),
            "--cache",
            str(folder / "cache"),
        ]
        command += ["--denoise", "on" if scene.lamplight.denoise else "off"]
        if layers or groups:
            command += ["--aov", ",".join(layers + ["groups"] * bool(groups))]
        if scene.render.threads_mode == "FIXED":
            command += ["--threads", str(scene.render.threads)]
        if scene.render.use_border:
            command += ["--crop", self.crop(scene)]
        if not bpy.app.background:
            command += ["--preview", str(preview)]

        if self.follow(command, preview, result):
            self.fill(result, read_channels(image))

    def crop(self, scene: Any) -> str:
        render = scene.render
        width, height = image_size(scene)
        left, bottom = int(render.border_min_x * width), height - int(render.border_min_y * height)
        return f"{left},{bottom - self.resolution_y},{left + self.resolution_x},{bottom}"

    def follow(self, command: list[str], preview: Path, result: Any) -> bool:
        """False if the user has cancelled."""
        shown = 0
        with closing(program.run(command)) as states:
            for state in states:
                if self.test_break():
                    return False
                self.update_stats("", state.stage.capitalize())
                self.update_progress(state.fraction)
                while state.warnings:
                    self.report({"WARNING"}, state.warnings.pop(0))
                if preview.exists() and (written := preview.stat().st_mtime_ns) != shown:
                    shown = written
                    self.fill(result, read_channels(preview))
                    self.update_result(result)
        return True

    def fill(self, result: Any, channels: dict[str, Any]) -> None:
        channels.setdefault("A", np.ones_like(channels["R"]))
        if "depth.Z" in channels:
            channels["depth.Z"] = np.where(
                channels["depth.Z"] > 0, channels["depth.Z"] / self.metres, NO_SURFACE
            )
        if "normal.Y" in channels:
            channels["normal.Y"], channels["normal.Z"] = -channels["normal.Z"], channels["normal.Y"]
        sources = {
            name: [f"{ours}.{c}" for c in letters] for _, names, ours, letters in PASSES for name in names
        }
        sources["Combined"] = list("RGBA")
        for target in result.layers[0].passes:
            group = target.name.removeprefix("Combined_")
            names = sources.get(target.name, [f"{group}.{c}" for c in "RGB"])
            if all(name in channels for name in names):
                target.rect.foreach_set(
                    np.stack([channels[name] for name in names], -1).astype(np.float32).ravel()
                )


def register() -> None:
    bpy.utils.register_class(LamplightEngine)
    for handlers in (bpy.app.handlers.render_complete, bpy.app.handlers.render_cancel):
        handlers.append(end_of_render)


def unregister() -> None:
    for handlers in (bpy.app.handlers.render_complete, bpy.app.handlers.render_cancel):
        handlers.remove(end_of_render)
    bpy.utils.unregister_class(LamplightEngine)
