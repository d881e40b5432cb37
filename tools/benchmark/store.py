"""Results on disk, each named by a hash of all that it depends on."""

import functools
import hashlib
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

FORMAT = 4


@functools.cache
def digest(file: Path) -> str:
    return hashlib.sha256(file.read_bytes()).hexdigest()


def content_of(scene: Path) -> list[str]:
    """The scene's file and the models beside it that share its name."""
    files = sorted(scene.parent.glob(scene.stem + ".*"))
    return [hashlib.sha256(file.read_bytes()).hexdigest() for file in files]


def save_arrays(file: Path, **arrays: Any) -> None:
    """In one step, so that a run which is cut off leaves no half of a file."""
    partial = file.with_suffix(".partial.npz")
    np.savez(partial, **arrays)
    partial.replace(file)


@dataclass(frozen=True)
class Store:
    folder: Path

    def file(self, scene: Path, kind: str, suffix: str, *inputs: object) -> Path:
        key = hashlib.sha256(repr((FORMAT, content_of(scene), inputs)).encode()).hexdigest()[:16]
        self.folder.mkdir(parents=True, exist_ok=True)
        return self.folder / f"{scene.stem}-{kind}-{key}{suffix}"
