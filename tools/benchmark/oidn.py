"""Open Image Denoise alone, set up as Lamplight sets it up."""

import ctypes
import time
from pathlib import Path

import numpy as np

from .images import MIDDLE_GREY
from .shots import Image, Unavailable

CPU, FLOAT3, HIGH = 1, 3, 6


def denoise(
    build: Path, threads: int, layers: dict[str, Image], prefilter: bool, mid_tone: float | None = None
) -> tuple[Image, float]:
    """The picture, and the seconds that its filters took."""
    name = "libOpenImageDenoise.so.2"
    fetched = build / "oidn/lib" / name
    try:
        oidn = ctypes.CDLL(str(fetched) if fetched.exists() else name)
    except OSError as error:
        raise Unavailable(str(error)) from error
    oidn.oidnNewDevice.restype = oidn.oidnNewFilter.restype = ctypes.c_void_p
    device = ctypes.c_void_p(oidn.oidnNewDevice(CPU))
    oidn.oidnSetDeviceInt(device, b"numThreads", threads)
    oidn.oidnSetDeviceBool(device, b"setAffinity", False)
    oidn.oidnCommitDevice(device)

    layers = {name: np.array(layer, np.float32, order="C") for name, layer in layers.items()}
    start = time.perf_counter()
    for inputs in [*([["albedo"], ["normal"]] if prefilter else []), list(layers)]:
        handle = ctypes.c_void_p(oidn.oidnNewFilter(device, b"RT"))
        images = {key: layers[key] for key in inputs} | {"output": layers[inputs[0]]}
        for key, image in images.items():
            sizes = map(ctypes.c_size_t, (image.shape[1], image.shape[0], 0, 0, 0))
            oidn.oidnSetSharedFilterImage(
                handle, key.encode(), ctypes.c_void_p(image.ctypes.data), FLOAT3, *sizes
            )
        oidn.oidnSetFilterBool(handle, b"hdr", "color" in inputs)
        oidn.oidnSetFilterBool(handle, b"cleanAux", "color" in inputs)
        oidn.oidnSetFilterInt(handle, b"quality", HIGH)
        if mid_tone and "color" in inputs:
            oidn.oidnSetFilterFloat(handle, b"inputScale", ctypes.c_float(MIDDLE_GREY / mid_tone))
        oidn.oidnCommitFilter(handle)
        oidn.oidnExecuteFilter(handle)
        oidn.oidnReleaseFilter(handle)
    seconds = time.perf_counter() - start
    failed = oidn.oidnGetDeviceError(device, None)
    oidn.oidnReleaseDevice(device)
    if failed:
        raise Unavailable(f"Open Image Denoise failed with error {failed}")
    return layers["color"], seconds
