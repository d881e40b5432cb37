"""The earlier releases that serve as baselines."""

import subprocess
import sys
from dataclasses import dataclass, replace
from pathlib import Path

from .renderers import Renderers

BASELINE = "84518c4"
FIRST_RELEASE = "40ae990"


@dataclass
class Releases:
    repository: Path
    programs: dict[str, Path | None]  # By commit, those that were asked for. None is built from git.

    def program(self, commit: str) -> Path:
        if given := self.programs[commit]:
            return given.resolve()
        folder = self.repository / "build-released" / commit
        build = folder / "build"
        if not (build / "lamplight").exists():
            folder.mkdir(parents=True, exist_ok=True)
            archive = folder / "source.tar"
            for command in (
                ["git", "-C", self.repository, "archive", "-o", archive, commit],
                ["tar", "-xf", archive, "-C", folder],
                ["cmake", "-S", folder, "-B", build, "-G", "Ninja"],
                ["cmake", "--build", build, "--target", "lamplight"],
            ):
                subprocess.run(list(map(str, command)), stdout=sys.stderr, check=True)
        return build / "lamplight"

    def renderers(self, commit: str, ours: Renderers) -> Renderers:
        # The first release has the box filter alone, and no flag for it.
        flags = () if commit == FIRST_RELEASE else ours.filter_flags
        return replace(ours, program=self.program(commit), filter_flags=flags)
