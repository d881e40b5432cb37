"""Runs `lamplight`, and follows what it says."""

import os
import pty
import re
import select
import subprocess
from collections.abc import Generator
from dataclasses import dataclass, field

from .settings import Failure

PROGRESS = re.compile(r"(\w[\w ]*) \[[= ]*\] +(\d+)%")
SECONDS_BETWEEN_POLLS = 0.1


@dataclass
class State:
    stage: str = "loading"
    fraction: float = 0
    warnings: list[str] = field(default_factory=list)


def run(command: list[str]) -> Generator[State, None, None]:
    """Yields several times a second, and once at the end. Closing it stops the program."""
    state = State()
    error = pending = ""
    # It draws its progress on a terminal only.
    ours, theirs = pty.openpty()
    with open(ours, "rb", buffering=0) as terminal:
        try:
            process = subprocess.Popen(
                command,
                stdin=subprocess.DEVNULL,
                stdout=theirs,
                stderr=theirs,
                env=os.environ | {"TERM": "xterm"},
            )
        except OSError as cause:
            raise Failure(f"Cannot run {command[0]}: {cause.strerror}") from cause
        finally:
            os.close(theirs)
        try:
            while True:
                yield state
                if not select.select([terminal], [], [], SECONDS_BETWEEN_POLLS)[0]:
                    continue
                try:
                    text = terminal.read(1 << 16).decode(errors="replace")
                except OSError:  # How a terminal says that its writers are gone.
                    text = ""
                if not text:
                    break
                *lines, pending = re.split(r"[\r\n]|\x1b\[K", pending + text)
                for line in filter(None, lines):
                    if progress := PROGRESS.match(line):
                        state.stage, state.fraction = progress[1], int(progress[2]) / 100
                    elif line.startswith("warning: "):
                        state.warnings.append(line.removeprefix("warning: "))
                    else:
                        error = line.removeprefix("error: ")
            status = process.wait()
        finally:
            process.kill()
            process.wait()
    yield state
    if status != 0:
        raise Failure(f"Lamplight has failed, with status {status}: {error or pending}")
