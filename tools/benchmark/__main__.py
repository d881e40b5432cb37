"""Prints the tables in Markdown, and saves them with JSON as it goes. Run it on an idle machine."""

import argparse
import os
import sys
import tempfile
import time
from collections.abc import Callable, Iterable
from pathlib import Path

from .parts import (
    batch,
    blender,
    clean_picture,
    culling,
    denoising,
    efficiency,
    irradiance,
    lux,
    overhead,
    references,
    sampling,
    scaling,
)
from .plan import EFFORTS, REAL, REPOSITORY, SUITE, Plan
from .renderers import PEER_PACKAGES, Renderers, peer_version
from .tables import Results

PARTS = {
    "references": references.run,
    "clean": clean_picture.run,
    "sampling": sampling.run,
    "denoising": denoising.run,
    "efficiency": efficiency.run,
    "culling": culling.run,
    "overhead": overhead.run,
    "scaling": scaling.run,
    "batch": batch.run,
    "irradiance": irradiance.run,
    "lux": lux.run,
    "blender": blender.run,
}
SCENES = [*SUITE, *REAL, "gallery", "residential", "cornell", "field", "leak"]


def some_of(choices: Iterable[str]) -> Callable[[str], list[str]]:
    def parse(text: str) -> list[str]:
        names = [] if text == "none" else text.split(",")
        if not set(names) <= set(choices):
            raise argparse.ArgumentTypeError(f"choose from {','.join(choices)}, or none")
        return names

    return parse


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="tools/benchmark/run.sh", description=__doc__)
    add = parser.add_argument
    add(
        "--effort",
        choices=EFFORTS,
        default="quick",
        help="quick scales up from small images; full scales nothing",
    )
    add("--parts", type=some_of(PARTS), default=list(PARTS), help=",".join(PARTS))
    add("--scenes", type=some_of(SCENES), help=",".join(SCENES))
    add(
        "--peers",
        type=some_of(PEER_PACKAGES),
        default=list(PEER_PACKAGES),
        help=",".join(PEER_PACKAGES) + ", or none",
    )
    add("--peer-timeout", type=float, metavar="SECONDS", help="for one peer on one scene")
    add("--threads", type=int, default=len(os.sched_getaffinity(0)))
    add(
        "--suite", type=Path, default=REPOSITORY.parent / "shared/scenes", help="folder of the suite's scenes"
    )
    add("--build", type=Path, default=REPOSITORY / "build", help="the CMake build folder")
    add(
        "--released",
        type=Path,
        default=REPOSITORY / "build-released/build/lamplight",
        help="the first release's program",
    )
    add(
        "-o",
        "--output",
        type=Path,
        default=REPOSITORY / "out/benchmark",
        help="for the results; references and the peers' results stay in its folder kept/ and are used again",
    )
    return parser.parse_args()


def processor_name() -> str:
    lines = Path("/proc/cpuinfo").read_text().splitlines()
    return next(
        (line.partition(":")[2].strip() for line in lines if line.startswith("model name")), "unknown"
    )


def main() -> None:
    arguments = parse_arguments()
    effort = EFFORTS[arguments.effort]
    os.environ["PATH"] = f"{arguments.build.resolve()}:{os.environ['PATH']}"
    kept = arguments.output.resolve() / "kept"
    kept.mkdir(parents=True, exist_ok=True)
    conditions = {"processor": processor_name(), "threads": arguments.threads, "effort": arguments.effort}
    conditions |= {peer: peer_version(peer) for peer in arguments.peers}
    print("; ".join(f"{name}: {value}" for name, value in conditions.items()) + "\n")

    with tempfile.TemporaryDirectory() as scratch:
        timeout = arguments.peer_timeout or effort.peer_timeout
        renderers = Renderers(
            arguments.build.resolve(),
            Path(scratch),
            kept,
            arguments.threads,
            timeout,
            arguments.released.resolve(),
        )
        for part in arguments.parts:
            start = time.monotonic()
            results = Results(arguments.output / part, conditions)
            PARTS[part](
                Plan(effort, renderers, results, arguments.suite.resolve(), arguments.scenes, arguments.peers)
            )
            results.save()
            print(results.markdown(), flush=True)
            print(f"{part}: took {time.monotonic() - start:.0f} s", file=sys.stderr)


if __name__ == "__main__":
    main()
