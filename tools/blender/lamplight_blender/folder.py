"""The folder that an export fills, and what all of its parts need to know."""

import hashlib
from pathlib import Path
from typing import Any

Json = dict[str, Any]


def metres_a_unit(scene: Any) -> float:
    units = scene.unit_settings
    return units.scale_length if units.system != "NONE" else 1.0


def frames_a_second(scene: Any) -> float:
    """As Blender's glTF exporter counts them."""
    return scene.render.fps * scene.render.fps_base


class Folder:
    def __init__(self, path: Path, scene: Any) -> None:
        self.path = path
        self.metres = metres_a_unit(scene)
        self.left_out: list[str] = []

    def leave_out(self, owner: Any, what: str) -> None:
        note = f'"{owner.name}": {what}'
        if note not in self.left_out:
            self.left_out.append(note)

    def store(self, content: bytes, suffix: str) -> str:
        """Returns the file's name, which is the same for the same content."""
        name = hashlib.sha256(content).hexdigest()[:16] + suffix
        if not (self.path / name).exists():
            (self.path / name).write_bytes(content)
        return name

    def point(self, vector: Any) -> list[float]:
        return [self.metres * coordinate for coordinate in y_up(vector)]


def y_up(vector: Any) -> list[float]:
    return [vector[0], vector[2], -vector[1]]
