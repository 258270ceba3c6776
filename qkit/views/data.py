"""Reads what an author gives to a chart, and refuses what cannot be plotted."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, SupportsFloat

import numpy as np
from matplotlib.colors import is_color_like, to_hex
from matplotlib.typing import ColorType

from qkit.errors import ModelError, UnstableError
from qkit.inputs.rates import as_number, is_sympy, to_float
from qkit.views.style import PALETTE
from qkit.views.tables import cell_text, number_text

Limits = tuple[float, float]
Colors = Mapping[Any, ColorType]

_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def plotted(value: Any, name: str) -> float:
    """A finite float: a picture never hides a NaN."""
    if isinstance(value, float | int | np.bool_) and math.isfinite(value):
        return float(value)
    if is_sympy(value) and value.is_number and value.is_finite:
        return float(value)
    return to_float(as_number(value, name))


def listed(values: Any, name: str) -> list[Any]:
    if not np.iterable(values):
        raise ModelError(f"{name} is {values!r}. Give a list.")
    return values.tolist() if hasattr(values, "tolist") else list(values)


def pair_of(pair: Any, name: str) -> tuple[Any, Any]:
    if not np.iterable(pair) or len(both := tuple(pair)) != 2:
        raise ModelError(f"{name} is {pair!r}. Give a pair of values.")
    return both


def limits_of(limits: Sequence[SupportsFloat] | None, name: str) -> Limits | None:
    if limits is None:
        return None
    low, high = (plotted(end, name) for end in pair_of(limits, name))
    if not low < high:
        raise ModelError(f"{name} is {limits!r}. Give (low, high), with low below high.")
    return low, high


def colors_of(names: Iterable[object], chosen: Colors | None) -> list[str]:
    """The colour chosen for each name, or else the palette's."""
    if not isinstance(chosen, Mapping | None):
        raise ModelError(f"colors is {chosen!r}. Give {{name: colour}}.")
    colors = []
    for i, name in enumerate(names):
        color = (chosen or {}).get(name, PALETTE[i % len(PALETTE)])
        if not is_color_like(color):
            raise ModelError(f'The colour of {name!r} is {color!r}. Give one like "grey".')
        colors.append(to_hex(color))
    return colors


def columns_of(table: Any) -> dict[Any, Any]:
    """The columns of a DataFrame by name. A Series is one column, named ""."""
    if table.ndim == 1:
        return {"": table}
    if table.columns.has_duplicates:
        raise ModelError(f"The columns {list(table.columns)} repeat a name. Give each its own.")
    return dict(table.items())


def labels_of(table: Any) -> tuple[str, str]:
    """What a Series or DataFrame calls its index and its values."""
    index, values = table.index.name, table.name if table.ndim == 1 else None
    return "" if index is None else str(index), "" if values is None else str(values)


def or_gap(function: Callable[..., object], *arguments: object) -> object:
    try:
        return function(*arguments)
    except UnstableError:
        return None


def text_of(value: object, digits: int = 3) -> str:
    if isinstance(value, float):
        return number_text(value, digits).replace("-", "\N{MINUS SIGN}")
    return " ".join(cell_text(value, digits).removesuffix(" 00:00:00").split())


def with_power(number: str) -> str:
    """2.50e+09 as a textbook has it: 2.5×10⁹."""
    factor, _, power = number.partition("e")
    if not power:
        return number
    raised = str(int(power.replace("\N{MINUS SIGN}", "-"))).translate(_RAISED)
    return f"{factor.rstrip('0').rstrip('.')}×10{raised}"


def in_words(items: Sequence[str]) -> str:
    if len(items) > 12:
        return f"{', '.join(items[:10])} and {len(items) - 10} more"
    return ", ".join(items)
