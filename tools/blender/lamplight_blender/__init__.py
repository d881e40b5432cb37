"""Lamplight as a render engine of Blender."""

from . import engine, settings, ui

bl_info = {
    "name": "Lamplight",
    "author": "The Lamplight authors",
    "description": "Renders scenes with many lights behind walls",
    "blender": (4, 2, 0),
    "location": "Render properties, and File > Export",
    "category": "Render",
}


def register() -> None:
    for module in (settings, engine, ui):
        module.register()


def unregister() -> None:
    for module in (ui, engine, settings):
        module.unregister()
