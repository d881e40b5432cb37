"""LuxCoreRender's CPU path tracer, with its direct-light sampling cache."""

import math
import time
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pyluxcore

from ..shots import FRAME, Shot, Take
from .model import Model


def properties(values: dict[str, Any]) -> Any:
    result = pyluxcore.Properties()
    for name, value in values.items():
        result.Set(pyluxcore.Property(name, value))
    return result


def make_scene(model: Model, shot: Shot) -> Any:
    _, up, backward, position = model.cameras[shot.frame - 1]
    aspect = shot.size[0] / shot.size[1]
    values: dict[str, Any] = {
        "scene.camera.lookat.orig": position.tolist(),
        "scene.camera.lookat.target": (position - backward).tolist(),
        "scene.camera.up": up.tolist(),
        "scene.camera.fieldofview": math.degrees(model.fov),
        "scene.camera.screenwindow": [-aspect, aspect, -1.0, 1.0],
    }
    scene = pyluxcore.Scene()
    for i, part in enumerate(model.parts):
        corners, triangles = (list(map(tuple, rows.tolist())) for rows in (part.corners, part.triangles))
        scene.DefineMesh(f"mesh{i}", corners, triangles, None, None, None, None)
        material = f"scene.materials.part{i}"
        values |= {f"{material}.type": "matte", f"{material}.kd": part.color}
        if part.emits:
            values[f"{material}.emission"] = part.emission
            # By default a mesh of many triangles is not sampled as a light at all.
            values[f"{material}.emission.directlightsampling.type"] = "ENABLED"
        values |= {f"scene.objects.o{i}.shape": f"mesh{i}", f"scene.objects.o{i}.material": f"part{i}"}
    scene.Parse(properties(values))
    return scene


class Peer:
    light_strategy = "DLS_CACHE"

    def __init__(self, model: Model, threads: int, folder: Path) -> None:
        model.require_plain()
        pyluxcore.Init()
        self.model, self.threads, self.folder = model, threads, folder
        self.start_up_seconds: dict[int, float] = {}

    def render(self, shot: Shot) -> Take:
        # The cache's resolution follows the image's, so it is built for the full frame and kept on disk.
        if shot.bounces not in self.start_up_seconds:
            self.start_up_seconds[shot.bounces] = self.run(replace(shot, size=FRAME, spp=0)).fixed_seconds
        return replace(self.run(shot), fixed_seconds=self.start_up_seconds[shot.bounces])

    def run(self, shot: Shot) -> Take:
        width, height = shot.size
        settings = properties(
            {
                "renderengine.type": "PATHCPU",
                "renderengine.seed": 1 + 1000 * shot.seed,
                "native.threads.count": self.threads,
                "sampler.type": "SOBOL",
                "sampler.sobol.adaptive.strength": 0.0,
                "path.pathdepth.total": shot.bounces + 2,
                "path.pathdepth.diffuse": shot.bounces + 2,
                "lightstrategy.type": self.light_strategy,
                "lightstrategy.maxdepth": shot.bounces + 1,
                "lightstrategy.persistent.file": str(self.folder / f"lights-{shot.bounces}.dlsc"),
                "film.width": width,
                "film.height": height,
                "film.filter.type": "NONE",
                "film.opencl.enable": False,
                "film.hw.enable": False,
            }
        )
        start = time.perf_counter()
        # A scene keeps the light cache of its first session, so each shot gets a new one.
        scene = make_scene(self.model, shot)
        config = pyluxcore.RenderConfig(settings, scene)
        session = pyluxcore.RenderSession(config)
        session.Start()
        started = time.perf_counter()
        spp = 0.0
        while spp < shot.spp:
            time.sleep(0.02)
            session.UpdateStats()
            spp = session.GetFilm().GetStats().Get("stats.film.total.samplecount").GetFloat() / shot.pixels
        seconds = time.perf_counter() - started
        session.Stop()
        image = np.zeros((height, width, 3), np.float32)
        session.GetFilm().GetOutputFloat(pyluxcore.FilmOutputType.RGB, image)
        return Take(image[::-1], started - start, seconds, spp)
