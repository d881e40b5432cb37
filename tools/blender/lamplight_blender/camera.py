"""Blender's camera in the scene file's terms."""

import math
from typing import Any

from mathutils import Vector

from .folder import Folder, Json, y_up


def image_size(scene: Any) -> list[int]:
    render = scene.render
    return [
        max(side * render.resolution_percentage // 100, 1)
        for side in (render.resolution_x, render.resolution_y)
    ]


def describe_camera(folder: Folder, scene: Any, placed: Any) -> Json:
    camera = placed.data
    matrix = placed.matrix_world.normalized()
    forward = -matrix.col[2].xyz
    width, height = image_size(scene)
    fit = camera.sensor_fit
    fitted_side = {"AUTO": max(width, height), "HORIZONTAL": width, "VERTICAL": height}[fit]
    position = folder.point(matrix.translation)
    result: Json = {
        "position": position,
        "look_at": [start + step for start, step in zip(position, y_up(forward), strict=True)],
        "up": y_up(matrix.col[1]),
        "near": camera.clip_start * folder.metres,
        "far": camera.clip_end * folder.metres,
        "shift": [shift * fitted_side / max(width, height) for shift in (camera.shift_x, camera.shift_y)],
    }
    if camera.type == "ORTHO":
        result["height"] = camera.ortho_scale * height / fitted_side * folder.metres
    else:
        sensor = camera.sensor_height if fit == "VERTICAL" else camera.sensor_width
        result["fov"] = math.degrees(2 * math.atan(sensor * height / fitted_side / 2 / camera.lens))

    dof = camera.dof
    distance = dof.focus_distance
    if dof.focus_object:
        distance = abs(Vector(dof.focus_object.matrix_world.translation - matrix.translation).dot(forward))
    lens = 1.0 if camera.type == "ORTHO" else camera.lens / 1000
    result["aperture"] = lens / max(dof.aperture_fstop, 1e-5) * folder.metres if dof.use_dof else 0.0
    result["focus_distance"] = max(distance, 1e-5) * folder.metres

    if camera.type not in ("PERSP", "ORTHO"):
        folder.leave_out(placed, "a panorama is drawn in perspective")
    if dof.use_dof and (dof.aperture_blades or dof.aperture_ratio != 1):
        folder.leave_out(placed, "the aperture is round")
    if scene.render.pixel_aspect_x != scene.render.pixel_aspect_y:
        folder.leave_out(scene, "pixels are square")
    return result
