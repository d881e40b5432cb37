"""Error against time as an SVG file, with a panel for each scene."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from html import escape

from .curves import Curve

# Okabe and Ito's, which colour-blind readers can tell apart.
COLOURS = ("#0072b2", "#009e73", "#d55e00", "#cc79a7", "#e69f00")
INK, FAINT, RULE = "#222", "#666", "#e4e4e4"
COLUMNS = 3
PANEL_WIDTH, PANEL_HEIGHT = 310, 250
LEFT, RIGHT, TOP, BOTTOM = 48, 12, 28, 30
HEADER, FOOTER, SIDE = 36, 44, 20


@dataclass
class Axis:
    """Logarithmic, with room for the labels of the outermost points."""

    least: float
    most: float
    start: float
    end: float
    room: float

    def place(self, value: float) -> float:
        span = math.log(self.most / self.least * self.room**2)
        return self.start + (self.end - self.start) * math.log(value / self.least * self.room) / span

    def ticks(self, steps: tuple[float, ...]) -> list[float]:
        low, high = self.least / self.room, self.most * self.room
        powers = range(math.floor(math.log10(low)), math.ceil(math.log10(high)))
        return [value for p in powers for step in steps if low <= (value := step * 10.0**p) <= high]


def text(x: float, y: float, words: str, anchor: str = "middle", fill: str = FAINT, more: str = "") -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}" fill="{fill}" {more}>{escape(words)}</text>'


def line(x0: float, y0: float, x1: float, y1: float, colour: str, width: float = 1) -> str:
    return f'<path d="M{x0:.1f} {y0:.1f}L{x1:.1f} {y1:.1f}" stroke="{colour}" stroke-width="{width}"/>'


def dot(x: float, y: float, colour: str, hollow: bool) -> str:
    paint = f'fill="{"#fff" if hollow else colour}" stroke="{colour}" stroke-width="1.5"'
    return f'<circle cx="{x:.1f}" cy="{y:.1f}" r="3" {paint}/>'


def panel(title: str, curves: dict[str, Curve], colours: dict[str, str], across: Axis) -> Iterator[str]:
    errors = [point.error for curve in curves.values() for point in curve.points]
    up = Axis(min(errors), max(errors), PANEL_HEIGHT - BOTTOM, TOP, 1.25)
    yield text(LEFT, TOP - 8, title, "start", INK, 'font-size="13" font-weight="bold"')
    for value in across.ticks((1,) if across.most > 30 * across.least else (1, 2, 5)):
        yield line(across.place(value), up.start, across.place(value), up.end, RULE)
        yield text(across.place(value), up.start + 15, f"{value:,g}")
    for value in up.ticks((1, 2, 5) if up.most > 8 * up.least else (1, 1.5, 2, 3, 5, 7)):
        yield line(across.start, up.place(value), across.end, up.place(value), RULE)
        yield text(LEFT - 5, up.place(value) + 4, f"{value:g}", "end")
    yield line(across.start, up.start, across.end, up.start, FAINT)
    for label, curve in curves.items():
        colour = colours[label]
        places = [(across.place(point.seconds), up.place(point.error)) for point in curve.points]
        for start, end in zip(places, places[1:], strict=False):
            yield line(*start, *end, colour, 1.8)
        # The first curve is lowest, and the second runs close by, so their counts go on opposite sides.
        dx, dy, anchor = (5, -4, "start") if list(colours).index(label) else (-5, 11, "end")
        for (x, y), point in zip(places, curve.points, strict=True):
            yield dot(x, y, colour, point.scaled)
            yield text(x + dx, y + dy, str(point.spp), anchor, colour, 'font-size="9"')


def draw_races(races: dict[str, dict[str, Curve]], labels: list[str]) -> str:
    colours = dict(zip(labels, COLOURS, strict=False))
    seconds = [p.seconds for curves in races.values() for curve in curves.values() for p in curve.points]
    across = Axis(min(seconds), max(seconds), LEFT, PANEL_WIDTH - RIGHT, 2)
    width = SIDE + COLUMNS * PANEL_WIDTH
    height = HEADER + math.ceil(len(races) / COLUMNS) * PANEL_HEIGHT + FOOTER
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
        f'viewBox="0 0 {width} {height}" font-family="sans-serif" font-size="11">',
        "<title>Error against time</title>",
        f'<rect width="{width}" height="{height}" fill="#fff"/>',
    ]
    x = SIDE + LEFT
    for label, colour in colours.items():
        if any(label in curves for curves in races.values()):
            parts += [
                line(x, 18, x + 22, 18, colour, 3),
                text(x + 28, 22, label, "start", INK, 'font-size="12"'),
            ]
            x += 56 + 7 * len(label)
    for index, (scene, curves) in enumerate(races.items()):
        row, column = divmod(index, COLUMNS)
        parts.append(
            f'<g transform="translate({SIDE + column * PANEL_WIDTH} {HEADER + row * PANEL_HEIGHT})">'
        )
        parts += [*panel(scene, curves, colours, across), "</g>"]
    note = "Numbers are samples a pixel. Filled points are whole frames; hollow ones are scaled from parts."
    parts += [
        text(width / 2, height - 30, "CPU seconds for a denoised frame", fill=INK, more='font-size="12"'),
        text(width / 2, height - 12, note),
        text(-height / 2, 16, "FLIP error", fill=INK, more='font-size="12" transform="rotate(-90)"'),
    ]
    return "\n".join([*parts, "</svg>\n"])
