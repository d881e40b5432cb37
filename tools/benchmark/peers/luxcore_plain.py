"""LuxCoreRender as it comes: lights are chosen by their power, and there is no cache to build."""

from . import luxcore


class Peer(luxcore.Peer):
    caches = False
