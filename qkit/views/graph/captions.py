"""The words round the grid of a LevelChain: levels above its columns, phases beside its rows."""

from collections.abc import Hashable, Sequence

from qkit.views.graph.arrows import Box, bounds
from qkit.views.graph.layout import Cell
from qkit.views.graph.wording import caption, stacked, wrapped
from qkit.views.marks import Label
from qkit.views.style import MUTED
from qkit.views.text import width_of


def captions(cells: dict[Cell, Box], levels: set[int], drawn: Sequence[Box]) -> list[Label]:
    """Rows are named on the left, or on the right if a phase such as "idle" needs that room."""
    heights: dict[Hashable, float] = {phase: box.centre.imag for (phase, _), box in cells.items()}
    busy = {phase for phase, level in cells if level > 0}
    on_right = busy if len(busy) < len(heights) else set()
    left: list[Label] = []
    right: list[Label] = []
    for phase, y in heights.items():
        (right if phase in on_right else left).extend(stacked(wrapped(caption(phase)), 1j * y))

    def beside(lines: list[Label]) -> tuple[complex, complex]:
        near = [b for b in drawn if any(abs(c.y - b.centre.imag) < b.half.imag + 10 for c in lines)]
        return bounds(near or drawn)

    start, end, top = beside(left)[0].real - 6, beside(right)[1].real + 5, bounds(drawn)[1].imag
    columns = {level: box.centre.real for (_, level), box in cells.items() if level in levels}
    found = [line._replace(x=start - width_of(line.text) / 2) for line in left]
    found += [line._replace(x=end + width_of(line.text) / 2) for line in right]
    found += [Label(x, top + 15, f"k = {level}") for level, x in columns.items()]
    return [label._replace(color=MUTED) for label in found]


def box_of(label: Label) -> Box:
    return Box(complex(label.x, label.y), complex(width_of(label.text) / 2, 9))
