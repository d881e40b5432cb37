"""Prints the tables in Markdown, and saves them with JSON as it goes. Run it on an idle machine."""

import argparse
import os
import shutil
import sys
import tempfile
import time
from collections.abc import Callable, Iterable
from pathlib import Path

from .parts import (
    agreement,
    batch,
    blender,
    culling,
    denoising,
    efficiency,
    irradiance,
    lux,
    memory,
    overhead,
    race,
    references,
    sampling,
    scaling,
)
from .peer_runs import PEER_PACKAGES, peer_version
from .plan import EFFORTS, INTEGRATORS, REAL, REPOSITORY, SUITE, Ladders, Plan
from .releases import BASELINE, FIRST_RELEASE, Releases
from .renderers import Renderers
from .store import Store
from .tables import Results

PARTS = {
    "references": references.run,
    "race": race.run,
    "irradiance": irradiance.run,
    "efficiency": efficiency.run,
    "memory": memory.run,
    "agreement": agreement.run,
    "sampling": sampling.run,
    "denoising": denoising.run,
    "culling": culling.run,
    "overhead": overhead.run,
    "scaling": scaling.run,
    "batch": batch.run,
    "lux": lux.run,
    "blender": blender.run,
}
SCENES = [*SUITE, *REAL, "gallery", "residential", "cornell", "field"]


def some_of(choices: Iterable[str]) -> Callable[[str], list[str]]:
    def parse(text: str) -> list[str]:
        names = [] if text == "none" else text.split(",")
        if not set(names) <= set(choices):
            raise argparse.ArgumentTypeError(f"choose from {','.join(choices)}, or none")
        return names

    return parse


def sample_counts(text: str) -> list[int]:
    counts = [] if text == "none" else sorted({int(word) for word in text.split(",")})
    if counts and counts[0] < 1:
        raise argparse.ArgumentTypeError("a sample count is at least 1")
    return counts


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="tools/benchmark/run.sh", description=__doc__)
    add = parser.add_argument
    add(
        "--effort",
        choices=EFFORTS,
        default="quick",
        help="quick scales up from small images; full has larger ones",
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
    add("--baseline", type=Path, metavar="PROGRAM", help=f"of {BASELINE}; by default it is built from git")
    add(
        "--first-release",
        type=Path,
        nargs="?",
        default=False,
        metavar="PROGRAM",
        help=f"hold the plain scenes against {FIRST_RELEASE} too; without a program, it is built from git",
    )
    add("--integrators", type=some_of(INTEGRATORS), default=INTEGRATORS, help="ours in the race")
    add("--ladder", type=sample_counts, default="1,4,16", help="our sample counts, as whole frames")
    add("--crop-ladder", type=sample_counts, default="64", help="our higher counts, as crops; or none")
    add("--peer-ladder", type=sample_counts, default="16,64,256", help="the peers' sample counts")
    add("--stored-only", action="store_true", help="leave a peer out where its pictures are not stored")
    add("--keep-times", action="store_true", help="use the last race's runs again, to resume or to redraw")
    add(
        "-o",
        "--output",
        type=Path,
        default=REPOSITORY / "out/benchmark",
        help="for the results; references and the peers' pictures stay in its folder kept/ for later runs",
    )
    arguments = parser.parse_args()
    if not arguments.ladder or not arguments.peer_ladder or arguments.threads < 1:
        parser.error("--ladder, --peer-ladder and --threads each need a count")
    return arguments


def processor_name() -> str:
    lines = Path("/proc/cpuinfo").read_text().splitlines()
    return next(
        (line.partition(":")[2].strip() for line in lines if line.startswith("model name")), "unknown"
    )


def main() -> None:
    arguments = parse_arguments()
    effort = EFFORTS[arguments.effort]
    os.environ["PATH"] = f"{arguments.build.resolve()}:{os.environ['PATH']}"
    build, output = arguments.build.resolve(), arguments.output.resolve()
    kept, timed = Store(output / "kept"), Store(output / "timed")
    output.mkdir(parents=True, exist_ok=True)
    if not arguments.keep_times:
        shutil.rmtree(timed.folder, ignore_errors=True)
    programs = {BASELINE: arguments.baseline}
    if arguments.first_release is not False:
        programs[FIRST_RELEASE] = arguments.first_release
    beyond = [spp for spp in arguments.crop_ladder if spp > arguments.ladder[-1]]
    conditions = {"processor": processor_name(), "threads": arguments.threads, "effort": arguments.effort}
    conditions |= {peer: peer_version(peer) for peer in arguments.peers}
    print("; ".join(f"{name}: {value}" for name, value in conditions.items()) + "\n")

    with tempfile.TemporaryDirectory() as scratch:
        renderers = Renderers(build, build / "lamplight", Path(scratch), kept, timed, arguments.threads)
        for part in arguments.parts:
            start = time.monotonic()
            results = Results(output / part, conditions)
            plan = Plan(
                effort=effort,
                renderers=renderers,
                results=results,
                suite_folder=arguments.suite.resolve(),
                chosen_scenes=arguments.scenes,
                peers=arguments.peers,
                peer_timeout=arguments.peer_timeout or effort.peer_timeout,
                stored_only=arguments.stored_only,
                ladders=Ladders(arguments.ladder, beyond, arguments.peer_ladder),
                integrators=arguments.integrators,
                releases=Releases(REPOSITORY, programs),
            )
            PARTS[part](plan)
            results.save()
            print(results.markdown(), flush=True)
            print(f"{part}: took {time.monotonic() - start:.0f} s", file=sys.stderr)


if __name__ == "__main__":
    main()
