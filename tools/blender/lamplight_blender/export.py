"""Writes a scene as a folder that `lamplight render` takes as it is."""

import json
import math
from pathlib import Path
from typing import Any

import bpy

from .camera import describe_camera, image_size
from .folder import Folder, Json, frames_a_second
from .lamps import describe_lamp, describe_world
from .model import as_rendered, export_model
from .settings import Failure

SCENE_FILE = "scene.yaml"
STRENGTHS = ("radiance", "intensity", "irradiance", "gain")
# The others cannot be keyed.
KEYED = {
    *("position", "look_at", "up", "direction", "color", "size", "radius", "angle", *STRENGTHS),
    *("fov", "height", "near", "far", "shift", "aperture", "focus_distance"),
}


def with_keys(folder: Folder, owner: Any, by_frame: dict[int, Json], steps: bool = False) -> Json:
    """One description from those of each frame."""
    result = dict(next(iter(by_frame.values())))
    for name, first in result.items():
        values = {frame: values.get(name, first) for frame, values in by_frame.items()}
        if all(value == first for value in values.values()):
            continue
        if name in KEYED:
            result[name] = {"keys": values, "interpolation": "step" if steps else "linear"}
        else:
            folder.leave_out(owner, f"its {name} stays as in the first frame")
    return result


def describe_motion(folder: Folder, scene: Any, frames: range) -> tuple[Json, list[Json]]:
    """The camera and the lamps."""
    views: dict[int, Json] = {}
    cameras = set()
    hidden: dict[Any, bool] = {}
    lamps: dict[tuple[Any, ...], dict[int, Json]] = {}
    for frame in frames:
        scene.frame_set(frame)
        graph = bpy.context.evaluated_depsgraph_get()
        cameras.add(scene.camera)
        views[frame] = describe_camera(folder, scene, scene.camera.evaluated_get(graph))
        for item in scene.objects:
            if hidden.setdefault(item, item.hide_render) != item.hide_render and item.type != "LIGHT":
                folder.leave_out(item, "it is shown or hidden for the whole animation; key its scale instead")
        for instance in graph.object_instances:
            item, parent = instance.object, instance.parent
            if item.type == "LIGHT" and not (
                item.original.hide_render or (parent and parent.original.hide_render)
            ):
                key = (item.original, parent and parent.original, tuple(instance.persistent_id))
                lamps.setdefault(key, {})[frame] = describe_lamp(folder, item, instance.matrix_world)
    for by_frame in lamps.values():
        # In a frame that it is hidden in, a lamp is dark.
        first = next(iter(by_frame.values()))
        dark = first | {name: 0.0 for name in STRENGTHS if name in first}
        by_frame |= {frame: dark for frame in frames if frame not in by_frame}
    # The shutter must not smear a cut from one camera to another.
    camera = with_keys(folder, scene.camera, views, steps=len(cameras) > 1)
    return camera, [with_keys(folder, key[0], by_frame) for key, by_frame in lamps.items()]


def export(scene: Any, path: Path, frames: range) -> list[str]:
    """Returns a note on each thing that could not be carried over."""
    # As Blender does before a render.
    scene.camera = scene.camera or next((item for item in scene.objects if item.type == "CAMERA"), None)
    if scene.camera is None:
        raise Failure("The scene has no camera")
    if frames[0] < 0:
        raise Failure("Frames cannot be negative")
    path.mkdir(parents=True, exist_ok=True)
    folder = Folder(path, scene)
    render, settings = scene.render, scene.lamplight
    shutter = render.motion_blur_shutter if render.use_motion_blur else 0
    if shutter and render.motion_blur_position != "CENTER":
        folder.leave_out(scene, "the shutter is centred on the frame")
    margin = math.ceil(shutter / 2)
    keyed = range(max(frames[0] - margin, 0), frames[-1] + margin + 1)
    with as_rendered(scene, keyed), bpy.context.temp_override(scene=scene):
        camera, lamps = describe_motion(folder, scene, keyed)
        model = export_model(folder, scene, keyed)

    content = {
        "version": 1,
        "camera": camera | {"shutter": shutter},
        "image": {"size": image_size(scene), "exposure": scene.view_settings.exposure},
        "render": {
            "spp": settings.samples,
            "bounces": settings.bounces,
            "integrator": settings.integrator,
            "transparent": render.film_transparent,
            "denoise": "auto" if settings.denoise else "off",
        },
        "animation": {
            "frames": f"{frames[0]}-{frames[-1]}" if frames.step == 1 else ",".join(map(str, frames)),
            "fps": frames_a_second(scene),
            "zero_frame": 0,
        },
        "background": describe_world(folder, scene.world),
        "objects": [model] if model else [],
        "lights": lamps,
    }
    # JSON is YAML.
    (path / SCENE_FILE).write_text(json.dumps(content, indent=1, ensure_ascii=False), encoding="utf-8")
    return folder.left_out
