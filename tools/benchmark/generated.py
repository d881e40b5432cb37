"""Models of any size, as GLB files."""

import json
import struct
from pathlib import Path
from typing import Any

import numpy as np

FLOAT, UNSIGNED = 5126, 5125


def hills(columns: int, rows: int, side: float) -> tuple[np.ndarray, np.ndarray]:
    """The points and triangles of a wavy square about the origin, with two triangles a cell."""
    u, v = np.meshgrid(np.linspace(-0.5, 0.5, columns + 1), np.linspace(-0.5, 0.5, rows + 1))
    points = side * np.stack([u, 0.03 * np.sin(23 * u) * np.cos(17 * v), v], axis=-1)
    first = np.arange(u.size).reshape(u.shape)[:-1, :-1].reshape(-1, 1)
    return points.reshape(-1, 3), first + np.array([0, columns + 1, 1, 1, columns + 1, columns + 2])


def write_glb(
    file: Path, points: np.ndarray, triangles: np.ndarray, places: np.ndarray | None = None
) -> None:
    """One mesh, with an instance at each of the places if there are any."""
    arrays = [(points.astype("<f4"), FLOAT, "VEC3"), (triangles.astype("<u4").ravel(), UNSIGNED, "SCALAR")]
    node: dict[str, Any] = {"mesh": 0}
    if places is not None:
        arrays.append((places.astype("<f4"), FLOAT, "VEC3"))
        node["extensions"] = {"EXT_mesh_gpu_instancing": {"attributes": {"TRANSLATION": 2}}}
    data = b""
    views: list[dict[str, Any]] = []
    accessors: list[dict[str, Any]] = []
    for values, component, kind in arrays:
        accessors.append(
            {"bufferView": len(views), "componentType": component, "type": kind, "count": len(values)}
        )
        views.append({"buffer": 0, "byteOffset": len(data), "byteLength": values.nbytes})
        data += values.tobytes()
    accessors[0] |= {"min": arrays[0][0].min(axis=0).tolist(), "max": arrays[0][0].max(axis=0).tolist()}
    text = json.dumps(
        {
            "asset": {"version": "2.0"},
            "extensionsUsed": ["EXT_mesh_gpu_instancing"],
            "scenes": [{"nodes": [0]}],
            "nodes": [node],
            "meshes": [{"primitives": [{"attributes": {"POSITION": 0}, "indices": 1, "material": 0}]}],
            "materials": [{"pbrMetallicRoughness": {"metallicFactor": 0}}],
            "accessors": accessors,
            "bufferViews": views,
            "buffers": [{"byteLength": len(data)}],
        }
    ).encode()
    text += b" " * (-len(text) % 4)
    chunks = struct.pack("<I4s", len(text), b"JSON") + text + struct.pack("<I4s", len(data), b"BIN") + data
    file.write_bytes(struct.pack("<4sII", b"glTF", 2, 12 + len(chunks)) + chunks)
