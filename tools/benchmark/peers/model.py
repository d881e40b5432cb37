"""A scene as export_scene.cpp prints it."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ..shots import Unavailable


@dataclass
class Part:
    corners: np.ndarray  # Three rows a triangle.
    color: list[float]
    emission: list[float]
    double_sided: bool
    metallic: float
    roughness: float
    specular: float
    transmission: float

    @property
    def emits(self) -> bool:
        return max(self.emission) > 0

    @property
    def lambertian(self) -> bool:
        return self.metallic == self.specular == self.transmission == 0

    @property
    def triangles(self) -> np.ndarray:
        return np.arange(len(self.corners), dtype=np.uint32).reshape(-1, 3)


class Model:
    def __init__(self, file: Path, converted: Path | None = None) -> None:
        """`converted` names, but for its suffix, where a peer may keep the scene in its own format."""
        self.converted = converted or file
        data = json.loads(file.read_text())
        if data["version"] != 1:
            raise Unavailable("export_scene is of another version; build it again")
        self.parts = [Part(**{**p, "corners": np.array(p["corners"], np.float32)}) for p in data["parts"]]
        self.file = Path(data["file"])
        self.lights: list[dict[str, Any]] = data["lights"]
        self.background: list[float] = data["background"]
        self.fov: float = data["fov"]
        self.cameras = np.array(data["cameras"])  # For each frame: right, up, backward, position.

    def require_plain(self) -> None:
        """For the peers that are given nothing but matte surfaces and one-sided emissive meshes."""
        plain = all(part.lambertian and not (part.emits and part.double_sided) for part in self.parts)
        if self.lights or max(self.background) > 0 or not plain:
            raise Unavailable("this scene's lights or materials are not translated for it")
