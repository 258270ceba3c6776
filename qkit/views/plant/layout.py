"""Captions, frames and arrows round the icons of a plant, in pixels."""

import textwrap
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from qkit.views.marks import Label, Mark, Shape, scaled
from qkit.views.plant.icons import Icon, Point, line, polygon, rectangle
from qkit.views.style import INK, MUTED
from qkit.views.text import width_of

_LINE = 17
_GAP = 5  # between an arrow and what it joins


class Footprint(NamedTuple):
    """How far a thing and its caption reach from (x, y). A bend in an arrow has no size."""

    x: float
    y: float
    beside: float = 0
    below: float = 0
    above: float = 0


def captioned(
    icon: Icon | None, name: str, note: str, at: Point, room: float
) -> tuple[list[Mark], Footprint]:
    """The icon with its name and note beneath. With no icon, the name takes its place."""
    first = -icon.half_height - 12 if icon else 0
    size = min(11.5, 11.5 * (room - 6) / (width_of(name, 11.5) or 1))
    labels = [Label(0, first, name, size)]
    for text in textwrap.wrap(note, int(room / 7.6), max_lines=2, placeholder="…"):
        labels.append(Label(0, labels[-1].y - _LINE, text, 10, MUTED))
    if icon is None:
        icon = Icon([], max(width_of(name, size) / 2, 1), 9)
    footprint = Footprint(*at, icon.half_width, 8 - labels[-1].y, icon.half_height)
    return scaled([*icon.marks, *labels], 1, *at), footprint


def frame(name: str, members: list[Footprint], room: float) -> list[Mark]:
    left, right = min(m.x for m in members) - room / 2, max(m.x for m in members) + room / 2
    bottom, top = min(m.y - m.below for m in members) - 4, max(m.y for m in members) + 60
    return [
        Shape(rectangle(left + 3, bottom, right - 3, top), "#FAFAF7", "#BBBBBB", 1, dashed=True),
        Label(left + 11, top - 12, name, 10.5, MUTED, "left"),
    ]


def arrows(stops: list[Footprint], label: str, dashed: bool) -> list[Mark]:
    """A stretch from each stop to the next, with a head unless it ends at a bend."""
    marks: list[Mark] = []
    stretches = [(_exit(a, b), _exit(b, a)) for a, b in pairwise(stops)]
    for i, (start, end) in enumerate(stretches, 1):
        if end != start and (stops[i].beside or i == len(stretches)):
            along = (end - start) / abs(end - start)
            head = [end, end - along * (11 - 4.5j), end - along * (11 + 4.5j)]
            marks.append(Shape(polygon(*map(_xy, head)), INK))
            end -= 9 * along
        marks.append(line(_xy(start), _xy(end), width=1.4, dashed=dashed))
    start, end = max(stretches, key=lambda ends: abs(ends[1] - ends[0]))
    (x, y), (dx, dy) = _xy((start + end) / 2), _xy(end - start)
    if label and abs(dy) < 0.2 * abs(dx):
        marks.append(Label(x, y + 12, label, 10, MUTED))
    elif label:  # on the right of the line, and on its open side if it slopes
        marks.append(Label(x + 8, y - 8 * np.sign(dx * dy), label, 10, MUTED, "left"))
    return marks


def _exit(stop: Footprint, onward: Footprint) -> complex:
    """Where the straight line to the next stop leaves this one, as x + iy."""
    dx, dy = onward.x - stop.x, onward.y - stop.y
    if not stop.beside:
        return complex(stop.x, stop.y)
    reaches = [(stop.beside, dx), (stop.above if dy > 0 else stop.below, dy)]
    share = min((reach + _GAP) / abs(distance) for reach, distance in reaches if distance)
    return complex(stop.x + share * dx, stop.y + share * dy)


def _xy(point: complex) -> Point:
    return point.real, point.imag
