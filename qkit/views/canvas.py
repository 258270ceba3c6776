"""matplotlib's renderer, with a memory for text.

Text is the slowest thing to draw, so each string is drawn once, and then stamped.
"""

from collections.abc import Iterable
from functools import lru_cache

import numpy as np
from matplotlib.backend_bases import GraphicsContextBase
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.colors import to_rgba
from matplotlib.font_manager import FontProperties
from matplotlib.transforms import Affine2D, Bbox, Transform
from matplotlib.typing import ColorType
from PIL import Image

from qkit.views.marks import MIDDLE, Label, Mark
from qkit.views.style import DPI, INK, POINT, SHARPNESS
from qkit.views.text import font_for, source_of, width_of

FROM_PAGE = Affine2D().scale(SHARPNESS)
_ALIGN = {"left": 0.0, "center": 0.5, "right": 1.0}


class Canvas(RendererAgg):
    """White, and sized in page pixels."""

    def __init__(self, width: int, height: int) -> None:
        super().__init__(width * SHARPNESS, height * SHARPNESS, DPI * SHARPNESS)
        self.pixels = np.asarray(self.buffer_rgba())
        self.pixels[:] = 255

    def draw_text(
        self,
        gc: GraphicsContextBase,
        x: float,
        y: float,
        s: str,
        prop: FontProperties,
        angle: float,
        *_: object,
        **options: object,
    ) -> None:
        """A chart's text is all plain and in our font, and level but for the label of y."""
        stamp, left, bottom = _stamp(s, prop.get_size_in_points(), gc.get_rgb(), False)
        if angle:  # a quarter turn
            stamp, left, bottom = np.rot90(stamp, -1).copy(), -bottom - len(stamp), left
        self.draw_image(gc, round(x) + left, round(self.height - y) + bottom, stamp)

    def draw_marks(
        self, marks: Iterable[Mark], to_pixels: Transform = FROM_PAGE, clip: Bbox | None = None
    ) -> None:
        """As `add_marks` would have them: labels lie over shapes."""
        pen, labels = self.new_gc(), []
        pen.set_joinstyle("round")
        pen.set_clip_rectangle(clip)
        for mark in marks:
            if isinstance(mark, Label):
                labels.append(mark)
                continue
            pen.set_linewidth(0 if mark.edge is None else mark.width)
            pen.set_foreground(to_rgba(INK if mark.edge is None else mark.edge), isRGBA=True)
            pen.set_dashes(0, [3.7 * mark.width, 1.6 * mark.width] if mark.dashed else None)
            fill = None if mark.fill is None else to_rgba(mark.fill)
            self.draw_path(pen, mark.path, to_pixels, fill)
        anchors = to_pixels.transform(np.reshape([label[:2] for label in labels], (-1, 2)))
        for label, (x, y) in zip(labels, anchors.tolist(), strict=True):
            _, _, text, size, color, align, (right, up), math = label
            x += (right * POINT - _ALIGN[align] * width_of(text, size, math)) * SHARPNESS
            y += (up - MIDDLE * size) * POINT * SHARPNESS
            stamp, left, bottom = _stamp(text, size, color, math)
            self.draw_image(pen, round(x) + left, round(y) + bottom, stamp)


@lru_cache(maxsize=1024)
def _stamp(text: str, size: float, color: ColorType, math: bool) -> tuple[np.ndarray, int, int]:
    """The text as pixels, and where their corner lies from the start of its baseline."""
    em = int(size * POINT * SHARPNESS) + 1
    below, above = 2 * em, 3 * em
    width = int(width_of(text, size, math) * SHARPNESS) + em
    scratch = RendererAgg(width, below + above, DPI * SHARPNESS)
    pen = scratch.new_gc()
    pen.set_foreground(to_rgba(color), isRGBA=True)
    scratch.draw_text(pen, em // 4, above, source_of(text, math), font_for(text, size), 0, math)
    pixels = np.asarray(scratch.buffer_rgba())[::-1]
    left, bottom, right, top = Image.fromarray(pixels[..., 3]).getbbox() or (0, 0, 1, 1)
    return pixels[bottom:top, left:right].copy(), left - em // 4, bottom - below
