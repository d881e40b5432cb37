"""Reads as much of a plain GLB file as LuxCore is given: meshes in world space, materials and images."""

import json
import struct
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from ..shots import Unavailable

COMPONENTS = {5121: "u1", 5123: "<u2", 5125: "<u4", 5126: "<f4"}
WIDTHS = {"SCALAR": 1, "VEC2": 2, "VEC3": 3, "VEC4": 4}
ATTRIBUTES = ("POSITION", "NORMAL", "TEXCOORD_0", "COLOR_0")

Mesh = dict[str, np.ndarray]  # Its attributes, and "triangles".


def local_matrix(node: dict[str, Any]) -> np.ndarray:
    if "matrix" in node:
        return np.reshape(node["matrix"], (4, 4)).T
    x, y, z, w = node.get("rotation", (0, 0, 0, 1))
    cross = np.array([[0, -z, y], [z, 0, -x], [-y, x, 0]])
    matrix = np.eye(4)
    matrix[:3, :3] = (np.eye(3) + 2 * w * cross + 2 * cross @ cross) * node.get("scale", 1)
    matrix[:3, 3] = node.get("translation", 0)
    return matrix


def join(meshes: list[Mesh]) -> Mesh:
    starts = np.cumsum([0, *(len(mesh["POSITION"]) for mesh in meshes[:-1])])
    shifted = [m | {"triangles": m["triangles"] + start} for m, start in zip(meshes, starts, strict=True)]
    return {name: np.concatenate([mesh[name] for mesh in shifted]) for name in meshes[0]}


class Glb:
    def __init__(self, file: Path) -> None:
        if not file.exists():
            raise Unavailable("it is given only scenes that are one GLB file")
        data = file.read_bytes()
        (length,) = struct.unpack_from("<I", data, 12)
        self.json, self.binary = json.loads(data[20 : 20 + length]), memoryview(data)[28 + length :]
        if required := self.json.get("extensionsRequired"):
            raise Unavailable(f"{required[0]} is not translated for it")

    def view(self, index: int) -> memoryview:
        view = self.json["bufferViews"][index]
        return self.binary[view.get("byteOffset", 0) :][: view["byteLength"]]

    def values(self, index: int) -> np.ndarray:
        accessor = self.json["accessors"][index]
        kind, width = np.dtype(COMPONENTS[accessor["componentType"]]), WIDTHS[accessor["type"]]
        stride = self.json["bufferViews"][accessor["bufferView"]].get("byteStride", kind.itemsize * width)
        data, start = self.view(accessor["bufferView"]), accessor.get("byteOffset", 0)
        values: np.ndarray = np.ndarray(
            (accessor["count"], width), kind, data, start, (stride, kind.itemsize)
        )
        return values / np.iinfo(kind).max if accessor.get("normalized") else values

    def image_file(self, texture: int, folder: Path) -> Path:
        index = self.json["textures"][texture]["source"]
        image = self.json["images"][index]
        file = folder / f"image{index}.{image['mimeType'].partition('/')[2]}"
        file.write_bytes(self.view(image["bufferView"]))
        return file

    def primitives(self, nodes: list[int], parent: np.ndarray) -> Iterator[tuple[dict[str, Any], np.ndarray]]:
        for node in (self.json["nodes"][index] for index in nodes):
            matrix = parent @ local_matrix(node)
            for primitive in self.json["meshes"][node["mesh"]]["primitives"] if "mesh" in node else []:
                yield primitive, matrix
            yield from self.primitives(node.get("children", []), matrix)

    def placed(self, primitive: dict[str, Any], matrix: np.ndarray) -> Mesh:
        mesh = {name: self.values(i) for name, i in primitive["attributes"].items() if name in ATTRIBUTES}
        linear = matrix[:3, :3]
        mesh["POSITION"] = mesh["POSITION"] @ linear.T + matrix[:3, 3]
        if "NORMAL" in mesh:
            normals = mesh["NORMAL"] @ np.linalg.inv(linear)
            mesh["NORMAL"] = normals / np.maximum(np.linalg.norm(normals, axis=1, keepdims=True), 1e-20)
        if "COLOR_0" in mesh:
            mesh["COLOR_0"] = mesh["COLOR_0"][:, :3]
        indexed = "indices" in primitive
        indices = self.values(primitive["indices"]) if indexed else np.arange(len(mesh["POSITION"]))
        order = slice(None, None, 1 if np.linalg.det(linear) > 0 else -1)
        return mesh | {"triangles": indices.reshape(-1, 3)[:, order].astype(np.int64)}

    def meshes(self) -> list[tuple[dict[str, Any], Mesh]]:
        """With their materials. Instances are copied and joined, which traces fastest."""
        groups = defaultdict(list)
        roots = self.json["scenes"][self.json.get("scene", 0)]["nodes"]
        for primitive, matrix in self.primitives(roots, np.eye(4)):
            mesh = self.placed(primitive, matrix)
            groups[primitive["material"], frozenset(mesh)].append(mesh)
        return [(self.json["materials"][index], join(meshes)) for (index, _), meshes in groups.items()]
