"""Reads the EXR files that Lamplight writes: float scan lines, in ZIP blocks.

Blender lets scripts see one layer of an image only, and its module lacks OpenImageIO.
"""

import io
import struct
import zlib
from pathlib import Path

import numpy as np

ROWS_A_BLOCK = {0: 1, 2: 1, 3: 16}  # By compression.


def read_name(stream: io.BytesIO) -> str:
    return b"".join(iter(lambda: stream.read(1).rstrip(b"\0"), b"")).decode()


def inflate(block: bytes) -> bytes:
    """ZIP blocks hold the differences of their even bytes, then of their odd ones."""
    steps = np.frombuffer(zlib.decompress(block), np.uint8) - np.uint8(128)
    halves = np.cumsum(steps, dtype=np.uint8) + np.uint8(128)
    return halves.reshape(2, -1).T.tobytes()


def read_exr(file: Path) -> dict[str, np.ndarray]:
    """Each channel, top row first."""
    stream = io.BytesIO(file.read_bytes()[8:])
    header = {}
    while name := read_name(stream):
        read_name(stream)
        header[name] = stream.read(*struct.unpack("<i", stream.read(4)))

    channels = io.BytesIO(header["channels"])
    names = []
    while name := read_name(channels):
        names.append(name)
        channels.read(16)
    left, top, right, bottom = struct.unpack("<4i", header["dataWindow"])
    pixels = np.empty((bottom - top + 1, len(names), right - left + 1), "<f4")

    rows = ROWS_A_BLOCK[header["compression"][0]]
    blocks = range(0, len(pixels), rows)
    stream.read(8 * len(blocks))
    for _ in blocks:
        y, size = struct.unpack("<2i", stream.read(8))
        target, block = pixels[y - top : y - top + rows], stream.read(size)
        target[:] = np.frombuffer(block if size == target.nbytes else inflate(block), "<f4").reshape(
            target.shape
        )
    return {name: pixels[:, i] for i, name in enumerate(names)}
