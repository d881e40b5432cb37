"""Radiance's rtrace, with its ambient cache."""

import math
import subprocess
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pyradiance

from ..shots import Shot, Take, cpu_seconds
from .model import Model, Part

# A middling quality, with soft shadows. The ambient value is zero, as in the other renderers.
QUALITY = "-aa 0.3 -ar 32 -ad 256 -as 64 -av 0 0 0 -lw 3e-3 -dj 0.7 -ds 0.2 -dt 0.05 -dc 0.5"


def polygons(part: Part) -> Iterator[np.ndarray]:
    """Radiance samples rectangular sources far better than triangles, so their halves are joined."""
    triangles = list(part.corners.reshape(-1, 3, 3))
    while triangles:
        last = triangles.pop()
        if part.emits and triangles:
            a, b, c = triangles[-1]
            if np.allclose(last, [a, c, a + c - b], atol=1e-4):
                last = np.array([*triangles.pop(), last[2]])
        yield last


def describe(model: Model) -> Iterator[str]:
    for i, part in enumerate(model.parts):
        if part.emits:
            yield "void light m{} 0 0 3 {} {} {}".format(i, *part.emission)
        else:
            yield "void plastic m{} 0 0 5 {} {} {} 0 0".format(i, *part.color)
        for polygon in polygons(part):
            yield f"m{i} polygon p 0 0 {polygon.size} {' '.join(map(str, polygon.ravel()))}"


class Peer:
    def __init__(self, model: Model, threads: int, folder: Path) -> None:
        model.require_plain()
        self.model, self.threads, self.folder = model, threads, folder
        (folder / "scene.rad").write_text("\n".join(describe(model)))
        start = cpu_seconds()
        (folder / "scene.oct").write_bytes(self.call("oconv", "-w", "-f", "scene.rad"))
        self.load_seconds = cpu_seconds() - start

    def call(self, program: str, *arguments: str, data: bytes = b"") -> bytes:
        command = [str(pyradiance.BINPATH / program), *arguments]
        return subprocess.run(command, input=data, stdout=subprocess.PIPE, cwd=self.folder, check=True).stdout

    def camera_rays(self, shot: Shot) -> np.ndarray:
        right, up, backward, position = self.model.cameras[shot.frame - 1]
        (width, height), (x0, y0, x1, y1) = shot.size, shot.window
        y, x, _ = np.mgrid[y0:y1, x0:x1, : shot.spp]
        jitter = np.random.default_rng(shot.seed).random((2, *x.shape))
        pixel = 2 * math.tan(self.model.fov / 2) / height
        across, upward = (x + jitter[0] - width / 2) * pixel, (height / 2 - y - jitter[1]) * pixel
        directions = across[..., None] * right + upward[..., None] * up - backward
        return np.concatenate([np.broadcast_to(position, directions.shape), directions], axis=-1)

    def render(self, shot: Shot) -> Take:
        rays = self.camera_rays(shot).astype(np.float32)
        (self.folder / "scene.amb").unlink(missing_ok=True)
        options = f"-h -w -fff -n {self.threads} -ab {shot.bounces} -af scene.amb {QUALITY} scene.oct"
        start = cpu_seconds()
        values = np.frombuffer(self.call("rtrace", *options.split(), data=rays.tobytes()), np.float32)
        seconds = cpu_seconds() - start
        return Take(values.reshape(*rays.shape[:3], 3).mean(axis=2), self.load_seconds, seconds, shot.spp)
