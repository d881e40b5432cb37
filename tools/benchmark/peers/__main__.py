"""Renders the shots of FOLDER/request.json with one peer, into FOLDER/takes.npz."""

import importlib
import json
import sys
from pathlib import Path

import numpy as np

from ..shots import Shot
from .model import Model


def main(folder: Path) -> None:
    request = json.loads((folder / "request.json").read_text())
    module = importlib.import_module(f".{request['peer']}", __package__)
    peer = module.Peer(Model(folder / "scene.json"), request["threads"], folder)
    shots = [Shot(**{**shot, "size": tuple(shot["size"])}) for shot in request["shots"]]
    takes = [peer.render(shot) for shot in shots]
    figures = [(take.fixed_seconds, take.sampling_seconds, take.spp) for take in takes]
    np.savez(folder / "takes.npz", *(take.image for take in takes), figures=np.array(figures))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
