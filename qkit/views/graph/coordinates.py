"""Places for states whose names say where they belong: numbers, tuples, phases and levels.

A place is a complex number x + iy; neighbours are 1 apart.
"""

import re
from collections import Counter
from collections.abc import Hashable, Sequence
from itertools import product
from numbers import Real

import numpy as np

from qkit.views.graph.layout import Cell, Pairs, in_rows, untidiness

Axis = Sequence[Hashable]  # one coordinate of every state

_MOST_STRAYS = 4  # states such as "repair", among others that are numbers or tuples
_NUMBER = r"-?\d{1,9}(\.\d+)?"
_NUMBERS = re.compile(rf"\(?{_NUMBER}(, ?{_NUMBER})*\)?")


def from_names(names: Sequence[Hashable], pairs: Pairs) -> np.ndarray | None:
    """Numbers in a row and tuples on a grid. None if too many names are neither."""
    names = _decoded(names)
    points = {i: name for i, name in enumerate(names) if isinstance(name, tuple) and len(name) > 1}
    points |= {i: (name,) for i, name in enumerate(names) if isinstance(name, Real)}
    if not points:
        return None
    ((length, count),) = Counter(map(len, points.values())).most_common(1)
    if count < 2 or len(names) - count > min(count - 1, _MOST_STRAYS):
        return None
    placed = [i for i in sorted(points) if len(points[i]) == length]
    axes = list(zip(*(points[i] for i in placed), strict=True))
    places = dict(zip(placed, _on_axes(axes, _among(placed, pairs)), strict=True))
    # Off a single row, a state stands well back, so that its arrows miss the row's labels.
    reach = 1.0 if any(place.imag for place in places.values()) else 1.4
    columns = np.arange(-1, max(place.real for place in places.values()) + 1.5, 0.5)
    return _with_strays(places, len(names), pairs, columns, reach)


def _decoded(names: Sequence[Hashable]) -> Sequence[Hashable]:
    """Text that spells a number or a tuple, as a file gives it: "3", "(0, 1)", "011" or "UUD"."""
    words = [name for name in names if isinstance(name, str)]
    if len(words) == len(names) and _are_codes(words):
        return [tuple(int(c) if c.isdecimal() else c for c in word) for word in words]
    decoded = list(names)
    for i, name in enumerate(names):
        if isinstance(name, str) and _NUMBERS.fullmatch(name):
            numbers = tuple(map(float, name.strip("()").split(",")))
            decoded[i] = numbers if len(numbers) > 1 else numbers[0]
    return decoded if len(set(decoded)) == len(names) else names  # "1" and 1 are two states


def _are_codes(words: Sequence[str]) -> bool:
    """Whether each character is a coordinate. In "08", "09", "10" it is not: they count."""
    if len(set(map(len, words))) > 1 or not 1 < len(words[0]) < 10:
        return False
    if all(map(str.isdecimal, words)):
        if int(max(words)) - int(min(words)) == len(words) - 1:
            return False
        if min(words).startswith("0"):
            return True
    return len(set("".join(words))) == 2


def from_cells(cells: Sequence[Cell], pairs: Pairs) -> np.ndarray:
    """A column for each level and a row for each phase. One such as "idle" needs no row."""
    busy = {phase for phase, level in cells if level > 0}
    placed = [i for i, (phase, _) in enumerate(cells) if phase in busy or not busy]
    columns = _ranks([level for _, level in cells])[placed]
    phases = [cells[i][0] for i in placed]
    if _is_numeric(phases):
        grid = columns - 1j * _ranks(phases)
    else:
        grid = in_rows(columns, phases, _among(placed, pairs))
    return _with_strays(dict(zip(placed, grid, strict=True)), len(cells), pairs, np.zeros(1), 0.5)


def _on_axes(axes: Sequence[Axis], pairs: Pairs) -> np.ndarray:
    numeric = all(map(_is_numeric, axes))
    if numeric and len(axes) == 3 and len(set(map(sum, zip(*axes, strict=True)))) == 1:
        # Pallets shared among three stations: a triangle, with all at the first on top.
        first, second, third = map(_ranks, axes)
        if min(first.max(), second.max(), third.max()) > 0:
            return third - second + second.max() + 1j * first
    along, *others = _independent(axes)
    x = _ranks(along)
    if not others:
        return x + 0j
    if len(others) == 1 and _is_numeric(others[0]):
        return x + 1j * _ranks(others[0])
    rows = list(zip(*others, strict=True))
    if len(others) == 2 and len(set(rows)) > 3 and (numeric or len(set(rows)) == 4):
        y, depth = map(_ranks, others)  # the third coordinate leads into the page
        return (x + 1j * y) * (depth.max() + 1) + depth * (1 + 1j)
    return in_rows(x, rows, pairs)


def _independent(axes: Sequence[Axis]) -> list[Axis]:
    """The longest first, and without those that follow from the others."""
    kept: list[Axis] = []
    for axis in sorted(axes, key=lambda axis: (not _is_numeric(axis), -len(set(axis)))):
        if len(set(zip(*kept, axis, strict=True))) > len(set(zip(*kept, strict=True))):
            kept.append(axis)
    return kept


def _is_numeric(axis: Axis) -> bool:
    return all(isinstance(value, Real) for value in axis)


def _ranks(axis: Axis) -> np.ndarray:
    """Numbers by size, with gaps closed; words in the order that they come."""
    values = list(dict.fromkeys(axis))
    if _is_numeric(axis):
        values.sort()  # type: ignore[call-arg]
    return np.array([values.index(value) for value in axis])


def _among(members: Sequence[int], pairs: Pairs) -> Pairs:
    """The moves between the members, renumbered by their order."""
    number = {member: i for i, member in enumerate(members)}
    return [(number[a], number[b]) for a, b in pairs if a in number and b in number]


def _with_strays(
    places: dict[int, complex], count: int, pairs: Pairs, columns: np.ndarray, step: float
) -> np.ndarray:
    """Gives each state that has no place the tidiest free spot in one of the `columns`."""
    strays = [i for i in range(count) if i not in places]
    for stray in strays + strays:  # twice, since each is placed with an eye to the others
        places.pop(stray, None)
        others, links = np.array(list(places.values())), _among([*places, stray], pairs)
        near = others[[min(link) for link in links if max(link) == len(others)] or [0]]
        heights = np.arange(others.imag.min() - 2 * step, others.imag.max() + 1 + step, step)
        free = [complex(x, y) for x, y in product(columns, heights.round(6))]
        free = [spot for spot in free if abs(others - spot).min() > 0.99]
        free = sorted(free, key=lambda spot: np.sum(abs(near - spot) ** 2))[:30]
        costs = [round(untidiness(np.append(others, spot), links), 6) for spot in free]
        places[stray] = free[np.argmin(costs)]
    return np.array([places[i] for i in range(count)])
