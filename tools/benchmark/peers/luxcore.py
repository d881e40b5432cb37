"""LuxCoreRender's CPU path tracer, with its caches for direct light sampling and for indirect light."""

import time
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pyluxcore

from ..shots import FRAME, Shot, Take, cpu_seconds
from .luxcore_scene import Translation, camera_of, properties
from .model import Model

MOST_PHOTONS = 20_000_000  # It stops sooner if the cache has settled.


class Peer:
    caches = True

    def __init__(self, model: Model, threads: int, folder: Path) -> None:
        pyluxcore.Init()
        self.model, self.threads = model, threads
        self.translation = Translation(model, folder)

    def cache_file(self, shot: Shot, suffix: str) -> Path:
        return self.model.converted.with_suffix(f".{shot.bounces}.{suffix}")

    def cache_seconds(self, shot: Shot) -> float:
        """The caches follow the view, so they are built for the full frame. That takes minutes, so they are
        kept, and their time with them."""
        file = self.cache_file(shot, "seconds")
        if not file.exists():
            for suffix in ("dlsc", "pgi"):
                self.cache_file(shot, suffix).unlink(missing_ok=True)
            cold, warm = (self.run(Shot(FRAME, 0, shot.bounces)).fixed_seconds for _ in range(2))
            file.write_text(str(cold - warm))
        return float(file.read_text())

    def render(self, shot: Shot) -> Take:
        building = self.cache_seconds(shot) if self.caches else 0
        take = self.run(shot)
        return replace(take, fixed_seconds=take.fixed_seconds + building)

    def settings(self, shot: Shot) -> dict[str, Any]:
        x0, y0, x1, y1 = shot.window
        values: dict[str, Any] = {
            "renderengine.type": "PATHCPU",
            "renderengine.seed": 1 + 1000 * shot.seed,
            "native.threads.count": self.threads,
            "sampler.type": "SOBOL",
            **{f"path.pathdepth.{kind}": shot.bounces + 2 for kind in ("total", "diffuse", "glossy")},
            "film.width": x1 - x0,
            "film.height": y1 - y0,
            "film.opencl.enable": False,
            "film.hw.enable": False,
            "film.imagepipelines.0.0.type": "NOP",
        }
        outputs = ["RGB_IMAGEPIPELINE"]
        if shot.exposure:
            values |= {"film.filter.type": "BLACKMANHARRIS", "film.filter.width": 1.5}
            outputs.append("NOISE")  # Adaptive sampling needs it.
        else:
            values |= {"film.filter.type": "NONE", "sampler.sobol.adaptive.strength": 0.0}
        if shot.denoised:
            # By default a tenth of the noise is mixed back in.
            values |= {"film.imagepipelines.1.0.type": "INTEL_OIDN", "film.imagepipelines.1.0.sharpness": 0.0}
            outputs += ["ALBEDO", "AVG_SHADING_NORMAL"]
        for i, output in enumerate(outputs):
            values |= {f"film.outputs.{i}.type": output, f"film.outputs.{i}.filename": f"{output}.exr"}
        if self.caches:
            values |= {
                "lightstrategy.type": "DLS_CACHE",
                "lightstrategy.maxdepth": shot.bounces + 1,
                "lightstrategy.persistent.file": str(self.cache_file(shot, "dlsc")),
                "path.photongi.indirect.enabled": shot.bounces > 0,
                "path.photongi.photon.maxcount": MOST_PHOTONS,
                "path.photongi.photon.maxdepth": shot.bounces,
                "path.photongi.persistent.file": str(self.cache_file(shot, "pgi")),
            }
        return values

    def run(self, shot: Shot) -> Take:
        start = cpu_seconds()
        # A scene keeps the light cache of its first session, so each shot gets a new one.
        scene = self.translation.scene(camera_of(self.model, shot))
        config = pyluxcore.RenderConfig(properties(self.settings(shot)), scene)
        session = pyluxcore.RenderSession(config)
        session.Start()
        started = cpu_seconds()
        film = session.GetFilm()

        def samples() -> float:
            session.UpdateStats()
            return film.GetStats().Get("stats.film.total.samplecount").GetFloat() / shot.pixels

        while samples() < shot.spp:
            time.sleep(0.02)
        session.Stop()
        spp = film.GetStats().Get("stats.film.total.samplecount").GetFloat() / shot.pixels
        image = np.zeros((film.GetHeight(), film.GetWidth(), 3), np.float32)
        film.GetOutputFloat(pyluxcore.FilmOutputType.RGB_IMAGEPIPELINE, image, int(shot.denoised))
        return Take(image[::-1], started - start, cpu_seconds() - started, spp)
