"""Runs the peers, each in a process of its own, and keeps their pictures."""

import ast
import contextlib
import importlib.metadata
import json
import os
import signal
import subprocess
import sys
import tempfile
from dataclasses import asdict, dataclass
from pathlib import Path

import numpy as np

from .renderers import Renderers, last_line
from .shots import Shot, Take, Unavailable

PEER_PACKAGES = {"cycles": "bpy", "luxcore": "pyluxcore", "mitsuba": "mitsuba", "radiance": "pyradiance"}


def peer_version(peer: str) -> str:
    try:
        return importlib.metadata.version(PEER_PACKAGES[peer])
    except importlib.metadata.PackageNotFoundError:
        return "not installed"


def peer_of(set_up: str) -> str:
    """A set-up is a module of `peers`, whose name starts with its peer's."""
    return set_up.partition("_")[0]


def recipe_of(peer: str) -> list[str]:
    """By its sources' syntax, so that a comment or a new layout throws no result away."""
    sources = sorted((Path(__file__).parent / "peers").glob(f"{peer}*.py"))
    return [peer_version(peer), *(ast.dump(ast.parse(source.read_text())) for source in sources)]


def load_take(file: Path) -> Take:
    with np.load(file) as kept:
        figures = (float(kept[name]) for name in ("fixed_seconds", "sampling_seconds", "spp"))
        return Take(kept["image"], *figures)


@dataclass
class PeerRuns:
    renderers: Renderers
    timeout: float  # Seconds, for all the shots of one call.
    stored_only: bool  # No new picture is made, but for timing.

    def takes(self, set_up: str, scene: Path, shots: list[Shot], timed: bool = False) -> list[Take]:
        """Timed takes are made afresh in each run of the benchmark; the others are kept for good."""
        store = self.renderers.timed if timed else self.renderers.kept
        recipe = recipe_of(peer_of(set_up))
        files = [store.file(scene, set_up, ".npz", recipe, shot) for shot in shots]
        missing = {str(f): asdict(shot) for f, shot in zip(files, shots, strict=True) if not f.exists()}
        if missing and self.stored_only and not timed:
            raise Unavailable("its pictures are not stored")
        if missing:
            converted = self.renderers.kept.file(scene, peer_of(set_up), "", recipe)
            request = {"peer": set_up, "threads": self.renderers.threads, "converted": str(converted)}
            errors = self.run(scene, set_up, json.dumps(request | {"shots": missing}))
            if not all(file.exists() for file in files):
                raise Unavailable(errors)
        return [load_take(file) for file in files]

    def run(self, scene: Path, set_up: str, request: str) -> str:
        """Returns what to say if the work is not done."""
        # Cycles and LuxCore read a GLB file themselves.
        flags = ["--without-parts"] if peer_of(set_up) in ("cycles", "luxcore") else []
        with tempfile.TemporaryDirectory(dir=self.renderers.scratch) as name:
            Path(name, "scene.json").write_text(self.renderers.export(scene, *flags))
            Path(name, "request.json").write_text(request)
            command = [sys.executable, "-m", f"{__package__}.peers", name]
            with subprocess.Popen(
                command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True, process_group=0
            ) as process:
                try:
                    errors = process.communicate(timeout=self.timeout)[1]
                except subprocess.TimeoutExpired:
                    return f"not finished in {self.timeout:.0f} s"
                finally:
                    # The whole group, since Radiance runs in processes of its own.
                    with contextlib.suppress(ProcessLookupError):
                        os.killpg(process.pid, signal.SIGKILL)
        return last_line(errors) or f"ended with status {process.returncode}"
