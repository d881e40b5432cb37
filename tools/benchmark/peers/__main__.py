"""Renders the shots of FOLDER/request.json with one peer, each into the file that is named with it."""

import importlib
import json
import sys
from pathlib import Path

from ..shots import Shot
from ..store import save_arrays
from .model import Model


def main(folder: Path) -> None:
    request = json.loads((folder / "request.json").read_text())
    module = importlib.import_module(f".{request['peer']}", __package__)
    peer = module.Peer(Model(folder / "scene.json", Path(request["converted"])), request["threads"], folder)
    for file, shot in request["shots"].items():
        take = peer.render(Shot(**{**shot, "size": tuple(shot["size"])}))
        save_arrays(Path(file), **vars(take))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
