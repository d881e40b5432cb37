"""How much is rendered, and of which scenes."""

import json
import sys
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .renderers import Renderers
from .shots import FRAME, FRAME_SPP, Shot, Size, Window
from .tables import Results

REPOSITORY = Path(__file__).resolve().parents[2]
SUITE = ["town", "helsinki", "munich", "librequake-e1m5", "librequake-e2m3", "office", "office-sheets"]
MODELS = ["clinic", "candela", "labyrinth", "aneurysm"]
REAL = [*MODELS, "street"]
BOUNCES = 4
FULL_SHOT = Shot(FRAME, FRAME_SPP, BOUNCES)


@dataclass(frozen=True)
class Effort:
    all_lights_size: Size  # Rendered with one sample of every light.
    efficiency_size: Size
    spp: int
    flip_crops: list[Window | None]  # Of the full frame.
    strips: list[Window]  # Of the full frame too, and all of one size.
    walk: Shot
    repeats: int
    peer_timeout: float  # Seconds, for all of one peer's shots of one scene.
    converged: Shot  # What denoised pictures are compared with.
    most_full_size_spp: int = 0  # Up to this many samples, a whole frame is timed and not scaled.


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
    ),
    "quick": Effort(
        (160, 90),
        (144, 81),
        64,
        [(272, 224, 352, 264), (600, 400, 680, 440), (928, 544, 1008, 584)],
        [(0, y, 1280, y + 2) for y in (180, 360, 540)],
        Shot((96, 54), 16, BOUNCES),
        3,
        600,
        Shot((128, 72), 1024, BOUNCES),
        8,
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
        256,
    ),
}


@dataclass
class Plan:
    effort: Effort
    renderers: Renderers
    results: Results
    suite_folder: Path
    chosen_scenes: list[str] | None
    peers: list[str]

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

    def write_scene(self, name: str, content: dict[str, Any]) -> Path:
        file = self.renderers.scratch / f"{name}.yaml"
        file.write_text(json.dumps({"version": 1, **content}, ensure_ascii=False))  # JSON is YAML.
        return file


def size_text(size: Size) -> str:
    return "{}×{}".format(*size)
