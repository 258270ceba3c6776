"""An axis of a chart, as settings for matplotlib's locators and formatters."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from matplotlib import ticker
from matplotlib.axis import Axis, XAxis
from numpy.typing import ArrayLike

from qkit.errors import ModelError
from qkit.views.data import text_of, with_power
from qkit.views.style import TICK_SIZE
from qkit.views.text import cut_short, literal, width_of

Ticks = tuple[tuple[float, str], ...]

_ROUND_STEPS = [1, 2, 5, 10]
_SMALL_TICKS = 9.0  # points, where that lets every whole number or name have its tick


class Scale(NamedTuple):
    """One axis. Unless it has `named` ticks, they are round numbers, and `whole` ones if asked."""

    low: float
    high: float
    log: bool = False
    whole: bool = False
    named: Ticks | None = None
    grid: bool = True

    def share(self, values: ArrayLike) -> np.ndarray:
        """From 0 at the low end to 1 at the high end."""
        if self.log:
            return np.log(np.maximum(values, 1e-300) / self.low) / math.log(self.high / self.low)
        return np.subtract(values, self.low) / (self.high - self.low)

    def holds(self, value: float) -> bool:
        return bool(-1e-9 <= self.share(value) <= 1 + 1e-9)

    def tick_text(self, value: float, position: int | None = None) -> str:
        span = abs(self.high - self.low)
        if self.log and value > 0 and not 1e-4 < value < 1e5:
            return with_power(f"{value:.5e}").removeprefix("1×")
        if not self.log and abs(value) < 1e-9 * span:
            return "0"
        return with_power(text_of(float(value), 6 if span > 1e-4 * abs(value) else 12))


def scale_over(low: float, high: float, log: bool = False, widen: bool = False) -> Scale:
    """An axis that holds the range. To `widen` it to round numbers keeps it still under sliders."""
    if log:
        if not low > 0:
            raise ModelError(f"A logarithmic axis starts at {low:g}. Give it positive limits.")
        if widen or low == high:
            first, last = math.floor(math.log10(low) + 1e-9), math.ceil(math.log10(high) - 1e-9)
            low, high = 10.0**first, 10.0 ** max(last, first + 1)
    elif not high - low > 1e-9 * max(abs(low), abs(high), 1e-250):
        low, high = (0, 1) if abs(low) < 1e-250 else sorted([0, 2 * low])
    elif widen:
        low, *_, high = ticker.MaxNLocator(6, steps=_ROUND_STEPS).tick_values(low, high)
    return Scale(float(low), float(high), log)


def slots(names: Sequence[str]) -> Scale:
    """An axis with a place for each name, at 0, 1, 2, …"""
    return Scale(-0.5, len(names) - 0.5, named=tuple(enumerate(names)), grid=False)


def set_axis(axis: Axis, scale: Scale, length: float, room: float) -> dict[float, float]:
    """Sets up an axis of `length` pixels. Returns each tick's width, which is at most `room`."""
    across, kind = isinstance(axis, XAxis), "log" if scale.log else "linear"
    if axis.get_scale() != kind:
        (axis.axes.set_xscale if across else axis.axes.set_yscale)(kind)
    (axis.axes.set_xlim if across else axis.axes.set_ylim)(scale.low, scale.high)
    size = TICK_SIZE
    if scale.named is None:
        locator, size = _round_numbers(scale, length, across)
        axis.set(major_locator=locator, major_formatter=scale.tick_text)
    else:
        names = {at: cut_short(text, room, size) for at, text in scale.named if scale.holds(at)}
        shown = _uncrowded(names, scale, length, across, size)
        if len(shown) < len(names) == len(_uncrowded(names, scale, length, across, _SMALL_TICKS)):
            shown, size = list(names), _SMALL_TICKS
        axis.set_major_locator(ticker.FixedLocator(shown))
        axis.set_major_formatter(lambda at, _: names.get(at, ""))
    axis.set_minor_locator(ticker.NullLocator())
    text_at = axis.get_major_formatter()
    texts = {at: text_at(at) for at in axis.get_majorticklocs().tolist() if scale.holds(at)}
    look = literal("".join(texts.values()), size)
    axis.set_tick_params(labelsize=size, gridOn=scale.grid, tick1On=not scale.grid)
    for tick in axis.get_major_ticks():
        tick.label1.set(**look)
    return {at: width_of(text, size) for at, text in texts.items()}


def _round_numbers(scale: Scale, length: float, across: bool) -> tuple[ticker.Locator, float]:
    """As many ticks as can be read, and the size of their type."""
    low, high = scale[:2]
    if scale.log and high / low > 8:
        most = max(2, int(length / (70 if across else 24)))
        decades = math.log10(high / low)
        factors = (1, 2, 5) if 3 * decades <= most else (1, 3) if decades < 2 else (1,)
        return ticker.LogLocator(subs=factors, numticks=most + 1), TICK_SIZE
    widest = max(width_of(scale.tick_text(end), TICK_SIZE) for end in (low, high))
    count = np.clip(length // (max(widest, 45) + 25 if across else 26), 2, 12 if across else 6)
    size = TICK_SIZE
    if scale.whole and high - low <= 30:
        count = max(count, length // (widest + 7 if across else 20))
        if across and count < high - low <= length // (widest * _SMALL_TICKS / TICK_SIZE + 6):
            count, size = math.ceil(high - low), _SMALL_TICKS
    return ticker.MaxNLocator(int(count), steps=_ROUND_STEPS, integer=scale.whole), size


def _uncrowded(
    names: dict[float, str], scale: Scale, length: float, across: bool, size: float
) -> list[float]:
    """The places of as many names as can be read without touching."""
    places = dict(zip(names, scale.share(list(names)) * length, strict=True))
    room = {at: width_of(text, size) + 7 if across else 1.45 * size for at, text in names.items()}

    def apart(first: float, second: float) -> bool:
        return abs(places[second] - places[first]) >= (room[first] + room[second]) / 2

    if np.allclose(np.diff(list(places.values()), 2), 0):  # even places are thinned out evenly
        choices = (list(names)[::stride] for stride in (1, 2, 5, 10, 20, 50, 100, 200, 500))
        return next((some for some in choices if all(map(apart, some, some[1:]))), [*names][:1])
    kept: list[float] = []
    for at in names:
        if not kept or apart(kept[-1], at):
            kept.append(at)
    return kept
