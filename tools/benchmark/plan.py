"""How much is rendered, and of which scenes."""

import json
import os
import queue
import sys
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, TypeVar

from .crops import Crops
from .peer_runs import PeerRuns
from .releases import Releases
from .renderers import Renderers
from .shots import FRAME, FRAME_SPP, Shot, Size, Unavailable, Window
from .tables import Results

REPOSITORY = Path(__file__).resolve().parents[2]
SUITE = ["town", "helsinki", "munich", "librequake-e1m5", "librequake-e2m3", "office", "office-sheets"]
MODELS = ["clinic", "candela", "labyrinth", "aneurysm", "mansion"]
REAL = [*MODELS, "street"]
PLAIN = ["cornell", "office", "town"]
INTEGRATORS = ["path", "irradiance"]
BOUNCES = 4
FULL_SHOT = Shot(FRAME, FRAME_SPP, BOUNCES)

Result = TypeVar("Result")


@dataclass(frozen=True)
class Effort:
    all_lights_size: Size  # Rendered with one sample of every light.
    small_size: Size
    spp: int
    flip_crops: list[Window | None]  # Of the full frame.
    strips: list[Window]  # Of the full frame too, and all of one size.
    walk: Shot
    repeats: int
    peer_timeout: float  # Seconds, for all of one peer's shots of one scene.
    converged: Shot  # What denoised pictures are compared with.
    crops: Crops  # Where races are scored.
    timing_size: Size  # What the peers' times are scaled from.


EFFORTS = {
    "smoke": Effort(
        (32, 18),
        (48, 27),
        16,
        [(608, 388, 672, 404)],
        [(320, 400, 960, 402)],
        Shot((32, 18), 1, BOUNCES),
        1,
        120,
        Shot((48, 32), 256, BOUNCES),
        Crops(1, (32, 32)),
        (64, 36),
    ),
    "quick": Effort(
        (160, 90),
        (144, 81),
        64,
        [(272, 224, 352, 264), (600, 400, 680, 440), (928, 544, 1008, 584)],
        [(0, y, 1280, y + 2) for y in (180, 360, 540)],
        Shot((96, 54), 16, BOUNCES),
        3,
        1800,
        Shot((128, 72), 1024, BOUNCES),
        Crops(5, (64, 48)),
        (256, 144),
    ),
    "full": Effort(
        FRAME,
        FRAME,
        FRAME_SPP,
        [None],
        [(0, 0, *FRAME)],
        FULL_SHOT,
        5,
        4 * 3600,
        Shot(FRAME, 2048, BOUNCES),
        Crops(7, (160, 96)),
        FRAME,
    ),
}


@dataclass(frozen=True)
class Ladders:
    """The sample counts of a race."""

    whole: list[int]  # Ours, as whole frames.
    cropped: list[int]  # Ours, beyond those, as crops.
    peers: list[int]


@dataclass
class Plan:
    effort: Effort
    renderers: Renderers
    results: Results
    suite_folder: Path
    chosen_scenes: list[str] | None
    peers: list[str]
    peer_timeout: float
    stored_only: bool
    ladders: Ladders
    integrators: list[str]
    releases: Releases

    @property
    def peer_runs(self) -> PeerRuns:
        return PeerRuns(self.renderers, self.peer_timeout, self.stored_only)

    def scene(self, name: str) -> Path:
        if name == "town" and not (self.suite_folder / "town.glb").exists():
            return self.renderers.generate(name)
        if name in SUITE:
            return self.suite_folder / f"{name}.glb"
        if name in MODELS:
            return self.suite_folder / f"real/{name}.glb"
        if name == "cornell":
            return self.suite_folder / "cornell/cornell.yaml"
        if name in ("residential", "field"):
            return self.renderers.generate(name)
        return REPOSITORY / "scenes" / f"{name}.yaml"

    def wants(self, name: str) -> bool:
        return self.chosen_scenes is None or name in self.chosen_scenes

    def scenes(self, names: Iterable[str]) -> Iterator[tuple[str, Path]]:
        """Those of `names` that were chosen. The results so far are saved after each."""
        for name in filter(self.wants, names):
            if not self.scene(name).exists():
                print(f"{name}: skipped, since {self.suite_folder} does not hold it", file=sys.stderr)
            else:
                print(f"{self.results.stem.name}: {name}", file=sys.stderr)
                yield name, self.scene(name)
                self.results.save()

    def on_single_cores(
        self, names: Iterable[str], job: Callable[["Plan", Path], Result]
    ) -> dict[str, Result | Unavailable]:
        """Runs a job for each scene, as many at a time as there are threads, each held to one core.
        Given more, even Cycles on one thread has idle workers that spin, and doubles its CPU time."""
        scenes = dict(self.scenes(names))
        cores: queue.Queue[int] = queue.Queue()
        for core in sorted(os.sched_getaffinity(0))[-self.renderers.threads :]:
            cores.put(core)

        def run(name: str) -> Result | Unavailable:
            scratch = self.renderers.scratch / f"{name}.job"
            scratch.mkdir(exist_ok=True)
            alone = replace(self, renderers=replace(self.renderers, scratch=scratch, threads=1))
            core = cores.get()
            try:
                os.sched_setaffinity(0, {core})  # Of this thread, and the processes that it starts.
                return job(alone, scenes[name])
            except Unavailable as failure:
                return failure
            finally:
                cores.put(core)
                print(f"{self.results.stem.name}: {name} is done", file=sys.stderr)

        with ThreadPoolExecutor(cores.qsize()) as pool:
            return dict(zip(scenes, pool.map(run, scenes), strict=True))

    def write_scene(self, name: str, content: dict[str, Any]) -> Path:
        file = self.renderers.scratch / f"{name}.yaml"
        file.write_text(json.dumps({"version": 1, **content}, ensure_ascii=False))  # JSON is YAML.
        return file


def size_text(size: Size) -> str:
    return "{}×{}".format(*size)
