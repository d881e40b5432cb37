"""Runs Lamplight, its earlier releases and its small tools."""

import json
import os
import shutil
import subprocess
import tempfile
import time
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from .images import read_exr
from .shots import Image, Shot, Unavailable
from .store import Store

REFERENCE_SEED = 99  # No other shot has it, so none shares the noise of its reference.
BOX = ("--filter", "box")  # The one filter that every renderer here has.

Stats = dict[str, Any]


def last_line(text: str) -> str:
    return text.strip().rpartition("\n")[2]


def call(*command: object) -> str:
    result = subprocess.run([str(word) for word in command], capture_output=True, text=True, check=False)
    if result.returncode != 0:
        raise Unavailable(last_line(result.stderr) or f"{command[0]} ended with status {result.returncode}")
    return result.stdout


def time_command(*command: object) -> dict[str, float]:
    """From the start of the process to its end. CPU seconds count it alone, whatever runs beside it."""
    start = time.perf_counter()
    with tempfile.TemporaryFile("w+") as errors:
        process = subprocess.Popen([str(word) for word in command], stdout=subprocess.DEVNULL, stderr=errors)
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode != 0:
            errors.seek(0)
            raise Unavailable(last_line(errors.read()) or f"ended with status {process.returncode}")
    return {"cpu_seconds": usage.ru_utime + usage.ru_stime, "clock_seconds": time.perf_counter() - start}


def sampling_cpu_seconds(stats: Stats) -> float:
    """Of a run on one core, where each stage has the same share of CPU time as of the clock's."""
    return float(stats["cpu_seconds"] * stats["seconds"]["sampling"] / stats["clock_seconds"])


def shot_flags(shot: Shot) -> list[object]:
    flags = ["--size", "{}x{}".format(*shot.size), "--spp", shot.spp, "--bounces", shot.bounces]
    crop = ["--crop", ",".join(map(str, shot.crop))] if shot.crop else []
    return [*flags, *crop, "--seed", shot.seed]


@dataclass
class Renderers:
    build: Path
    program: Path
    scratch: Path
    kept: Store  # References and the peers' pictures.
    timed: Store  # What is measured anew in each run of the benchmark, and shared among its parts.
    threads: int
    filter_flags: tuple[str, ...] = BOX

    def generate(self, name: str, *flags: object) -> Path:
        file = self.scratch / f"{name}.glb"
        call(self.build / "lamplight-scenes", name, *flags, "-o", file)
        return file

    def info(self, scene: Path) -> dict[str, Any]:
        return json.loads(call(self.program, "info", scene, "--json"))

    def export(self, scene: Path, *flags: str) -> str:
        return call(self.build / "export_scene", scene, *flags)

    def measure(self, scene: Path, shot: Shot) -> dict[str, Any]:
        flags = [*shot_flags(shot), "--threads", self.threads, "-o", self.scratch]
        report = self.scratch / "report.json"
        report.unlink(missing_ok=True)
        try:
            call(self.program, "measure", scene, *flags)
        except Unavailable:
            # Wrongly culled rays fail the command, but belong in the table.
            if not report.exists():
                raise
        return json.loads(report.read_text())

    def run(self, scene: Path, shot: Shot, *flags: object, output: str = "image.exr") -> Stats:
        """Returns the run's statistics, with the times of the whole process added."""
        stats = self.scratch / "stats.json"
        common = [*shot_flags(shot), "--threads", self.threads, "--overwrite", "--stats", stats]
        times = time_command(
            self.program, "render", scene, "-o", self.scratch / output, *self.filter_flags, *common, *flags
        )
        return json.loads(stats.read_text()) | times

    def prepare(self, scene: Path, shot: Shot, *flags: object) -> Stats:
        """Loads the scene and runs the pre-passes afresh, into the scratch folder's `cache`."""
        shutil.rmtree(self.scratch / "cache", ignore_errors=True)
        return self.run(scene, shot, "--cache", self.scratch / "cache", "--cache-only", *flags)

    def warm_flags(self) -> list[object]:
        """For a small image whose pre-passes are not timed. They are made once for all the run's parts."""
        return ["--culling", "on", "--cache", self.scratch / "warm"]

    def reference_file(self, scene: Path, shot: Shot, *flags: object) -> Path:
        """Kept whichever build made it, since the path tracer is unbiased in all."""
        shot = replace(shot, seed=REFERENCE_SEED)
        file = self.kept.file(scene, "reference", ".exr", shot, self.filter_flags, flags)
        if not file.exists():
            self.run(scene, shot, "--integrator", "path", *self.warm_flags(), "--guiding", "on", *flags)
            shutil.move(self.scratch / "image.exr", file)
        return file

    def reference(self, scene: Path, shot: Shot, layer: str = "") -> Image:
        """`layer` is empty for the raw image, or else "denoised."."""
        # A crop's denoising would render a wide margin too.
        layers = [] if shot.crop else ["--aov", "denoised"]
        return read_exr(self.reference_file(scene, shot, *layers), tuple(layer + c for c in "RGB"))
