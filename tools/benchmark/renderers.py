"""Runs Lamplight and its peers. Peers' results and references are kept, and used again."""

import ast
import contextlib
import hashlib
import importlib.metadata
import json
import os
import shutil
import signal
import subprocess
import sys
import tempfile
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from .images import read_exr
from .shots import Image, Shot, Take, Unavailable

PEER_PACKAGES = {
    "cycles": "bpy",
    "luxcore": "pyluxcore",
    "luxcore_plain": "pyluxcore",
    "mitsuba": "mitsuba",
    "radiance": "pyradiance",
}
KEPT_FORMAT = 3
REFERENCE_SEED = 99  # No other shot has it, so none shares the noise of its reference.


def peer_version(peer: str) -> str:
    try:
        return importlib.metadata.version(PEER_PACKAGES[peer])
    except importlib.metadata.PackageNotFoundError:
        return "not installed"


def last_line(text: str) -> str:
    return text.strip().rpartition("\n")[2]


def call(*command: object) -> str:
    result = subprocess.run([str(word) for word in command], capture_output=True, text=True, check=False)
    if result.returncode != 0:
        raise Unavailable(last_line(result.stderr) or f"{command[0]} ended with status {result.returncode}")
    return result.stdout


def content_of(scene: Path) -> list[str]:
    return [
        hashlib.sha256(file.read_bytes()).hexdigest() for file in sorted(scene.parent.glob(scene.stem + ".*"))
    ]


def shot_flags(shot: Shot) -> list[object]:
    flags = ["--size", "{}x{}".format(*shot.size), "--spp", shot.spp, "--bounces", shot.bounces]
    crop = ["--crop", ",".join(map(str, shot.crop))] if shot.crop else []
    return [*flags, *crop, "--seed", shot.seed]


@dataclass
class Renderers:
    build: Path
    scratch: Path
    kept: Path
    threads: int
    peer_timeout: float
    released: Path  # The first release's program.

    def generate(self, name: str, *flags: object) -> Path:
        file = self.scratch / f"{name}.glb"
        call(self.build / "lamplight-scenes", name, *flags, "-o", file)
        return file

    def info(self, scene: Path) -> dict[str, Any]:
        return json.loads(call(self.build / "lamplight", "info", scene, "--json"))

    def measure(self, scene: Path, shot: Shot) -> dict[str, Any]:
        flags = [*shot_flags(shot), "--threads", self.threads, "-o", self.scratch]
        report = self.scratch / "report.json"
        report.unlink(missing_ok=True)
        try:
            call(self.build / "lamplight", "measure", scene, *flags)
        except Unavailable:
            # Wrongly culled rays fail the command, but belong in the table.
            if not report.exists():
                raise
        return json.loads(report.read_text())

    def run(
        self, scene: Path, shot: Shot, *flags: object, output: str = "image.exr", released: bool = False
    ) -> dict[str, Any]:
        """Returns the run's statistics. The filter is the box, which every renderer here has."""
        stats = self.scratch / "stats.json"
        common = [*shot_flags(shot), "--threads", self.threads, "--overwrite", "--stats", stats]
        program = (
            [self.released, "render"] if released else [self.build / "lamplight", "render", "--filter", "box"]
        )
        call(*program, scene, "-o", self.scratch / output, *common, *flags)
        return json.loads(stats.read_text())

    def prepare(self, scene: Path, shot: Shot, *flags: object, released: bool = False) -> dict[str, Any]:
        """Loads the scene and runs the pre-passes afresh, into the cache that `take` uses."""
        shutil.rmtree(self.scratch / "cache", ignore_errors=True)
        return self.run(
            scene, shot, "--cache", self.scratch / "cache", "--cache-only", *flags, released=released
        )

    def warm_flags(self, released: bool = False) -> list[object]:
        """For a small image whose pre-passes are not timed. They are made once for all the run's parts."""
        return ["--culling", "on", "--cache", self.scratch / ("warm-released" if released else "warm")]

    def flags_like(self, prepared: dict[str, Any]) -> list[object]:
        """Give a small shot the pass, or the lack of one, of the large shot that was prepared."""
        return [
            "--cache",
            self.scratch / "cache",
            "--culling",
            "on" if prepared["visibility"]["enabled"] else "off",
        ]

    def take(self, scene: Path, shot: Shot, prepared: dict[str, Any], *flags: object) -> Take:
        """Its fixed cost is that of the prepared shot."""
        seconds = self.run(scene, shot, *self.flags_like(prepared), *flags)["seconds"]
        fixed = (
            prepared["seconds"]["load"]
            + prepared["seconds"]["visibility"]
            + seconds["render"]
            - seconds["sampling"]
        )
        return Take(read_exr(self.scratch / "image.exr"), fixed, seconds["sampling"], shot.spp)

    def reference(self, scene: Path, shot: Shot, layer: str = "") -> Image:
        """`layer` is empty for the raw image, or else "denoised."."""
        shot = replace(shot, seed=REFERENCE_SEED)
        file = self.kept_file(scene, "reference", content_of(scene), shot).with_suffix(".exr")
        if not file.exists():
            # A crop's denoising would render a wide margin too.
            layers = [] if shot.crop else ["--aov", "denoised"]
            self.run(scene, shot, "--integrator", "path", *self.warm_flags(), "--guiding", "on", *layers)
            shutil.move(self.scratch / "image.exr", file)
        return read_exr(file, tuple(layer + channel for channel in "RGB"))

    def export(self, scene: Path, *flags: str) -> str:
        return call(self.build / "export_scene", scene, *flags)

    def kept_file(self, scene: Path, kind: str, *inputs: object) -> Path:
        key = hashlib.sha256(repr((KEPT_FORMAT, inputs)).encode()).hexdigest()[:16]
        return self.kept / f"{scene.stem}-{kind}-{key}"

    def peer(self, peer: str, scene: Path, shots: list[Shot]) -> list[Take]:
        # Cycles reads the model itself.
        model = self.export(scene, *(["--without-parts"] if peer == "cycles" else []))
        request = json.dumps({"peer": peer, "threads": self.threads, "shots": [asdict(s) for s in shots]})
        sources = sorted((Path(__file__).parent / "peers").glob(peer.partition("_")[0] + "*.py"))
        # By their syntax, so that a comment or a new layout throws no result away.
        set_up = [ast.dump(ast.parse(source.read_text())) for source in sources]
        file = self.kept_file(
            scene, peer, content_of(scene), request, peer_version(peer), set_up
        ).with_suffix(".npz")
        too_slow = file.with_suffix(f".over-{self.peer_timeout:.0f}-s")
        if not file.exists() and not too_slow.exists():
            try:
                self.run_peer(model, request, file)
            except subprocess.TimeoutExpired:
                too_slow.touch()
        if not file.exists():
            raise Unavailable(f"not finished in {self.peer_timeout:.0f} s")
        with np.load(file) as kept:
            return [Take(kept[f"arr_{i}"], *map(float, figures)) for i, figures in enumerate(kept["figures"])]

    def run_peer(self, model: str, request: str, result: Path) -> None:
        with tempfile.TemporaryDirectory(dir=self.scratch) as name:
            folder = Path(name)
            (folder / "scene.json").write_text(model)
            (folder / "request.json").write_text(request)
            command = [sys.executable, "-m", f"{__package__}.peers", name]
            with subprocess.Popen(
                command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True, start_new_session=True
            ) as process:
                try:
                    errors = process.communicate(timeout=self.peer_timeout)[1]
                finally:
                    # The whole group, since Radiance runs in processes of its own.
                    with contextlib.suppress(ProcessLookupError):
                        os.killpg(process.pid, signal.SIGKILL)
            if not (folder / "takes.npz").exists():
                raise Unavailable(last_line(errors) or f"ended with status {process.returncode}")
            shutil.move(folder / "takes.npz", result)
