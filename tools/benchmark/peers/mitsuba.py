"""Mitsuba 3's path tracer: the vectorised variant where LLVM is installed, else the scalar one."""

import math
from pathlib import Path
from typing import Any

import drjit
import mitsuba as mi
import numpy as np

from ..shots import Shot, Take, cpu_seconds
from .model import Model, Part


def make_mesh(name: str, part: Part) -> Any:
    properties = mi.Properties()
    matte = {"type": "diffuse", "reflectance": {"type": "rgb", "value": part.color}}
    properties["bsdf"] = mi.load_dict({"type": "twosided", "bsdf": matte})
    if part.emits:
        radiance = {"type": "rgb", "value": part.emission}
        properties["emitter"] = mi.load_dict(
            {"type": "area", "radiance": radiance, "sampling_weight": power(part)}
        )
    mesh = mi.Mesh(name, len(part.corners), len(part.triangles), props=properties)
    buffers = mi.traverse(mesh)
    buffers["vertex_positions"] = part.corners.ravel()
    buffers["faces"] = part.triangles.ravel()
    buffers.update()
    return mesh


def power(part: Part) -> float:
    a, b, c = (part.corners[i::3] for i in range(3))
    return float(np.linalg.norm(np.cross(b - a, c - a), axis=1).sum() * sum(part.emission))


class Peer:
    def __init__(self, model: Model, threads: int, folder: Path) -> None:
        model.require_plain()
        mi.set_variant("llvm_ad_rgb", "scalar_rgb")
        drjit.set_thread_count(threads)
        start = cpu_seconds()
        self.model = model
        meshes = {f"part{i}": make_mesh(f"part{i}", part) for i, part in enumerate(model.parts)}
        self.scene = mi.load_dict({"type": "scene", **meshes})
        self.load_seconds = cpu_seconds() - start
        self.compiled: set[tuple[object, ...]] = set()

    def render(self, shot: Shot) -> Take:
        _, up, backward, position = self.model.cameras[shot.frame - 1]
        x0, y0, x1, y1 = shot.window
        film = {"type": "hdrfilm", "width": shot.size[0], "height": shot.size[1], "rfilter": {"type": "box"}}
        crop = {"crop_offset_x": x0, "crop_offset_y": y0, "crop_width": x1 - x0, "crop_height": y1 - y0}
        sensor = mi.load_dict(
            {
                "type": "perspective",
                "fov": math.degrees(self.model.fov),
                "fov_axis": "y",
                "to_world": mi.ScalarTransform4f().look_at(position, position - backward, up),
                "film": film | crop,
                "sampler": {"type": "multijitter", "sample_count": shot.spp},
            }
        )
        integrator = mi.load_dict({"type": "path", "max_depth": shot.bounces + 2})
        # Kernels are compiled on first use and kept on disk. Their compilation is not counted.
        kernel = (shot.size, shot.spp, shot.bounces)
        for _ in range(1 if kernel in self.compiled else 2):
            start = cpu_seconds()
            image = np.array(mi.render(self.scene, sensor=sensor, integrator=integrator, seed=shot.seed))
        self.compiled.add(kernel)
        return Take(image, self.load_seconds, cpu_seconds() - start, shot.spp)
