import math
from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from matplotlib.colors import to_hex
from matplotlib.text import Text

import qkit
from qkit.views.page import pixels_of
from qkit.views.painter import Painter
from qkit.views.style import PALETTE

SCHEME = qkit.scheme1(0.6, 1.5, 2, 1.25, 0.2, 3, 0.7)
AXES = {"title": "A title", "xlabel": "across, in hours", "ylabel": "up, in €"}
T = np.linspace(0, 4, 41)
PICTURES = {
    "bars": lambda: qkit.Bars(qkit.modules([1, 2], [2, 3]).stationary(), **AXES),
    "many bars": lambda: qkit.Bars(qkit.queue(1, 1.1, 1, 80).stationary(), **AXES),
    "long names": lambda: qkit.Bars(SCHEME.metrics().phase_shares) | qkit.Bars({"a": -2, "b": 1e7}),
    "on its side": lambda: qkit.Bars({f"{'a long name ' * n}": n - 3.5 for n in range(1, 9)}),
    "all zero": lambda: qkit.Bars({"a": 0}) | qkit.Lines([1], {"flat": [0]}),
    "stacked": lambda: qkit.Bars({"x": {"a": 1, "b": -2}, "y": {"a": 3}}, stacked=True, **AXES),
    "notes": lambda: qkit.Lines(
        range(9), {"x": abs}, points={"here": (8, 8)}, hlines={"top": 8}, vlines={"end": 8}, **AXES
    ),
    "logs": lambda: qkit.Lines([0.1, 10], {"": [1e-9, 0]}, xlog=True, ylog=True, style="dots"),
    "legend": lambda: qkit.Lines(T, {f"machine number {n}": T * n for n in range(9)}, **AXES),
    "area": lambda: qkit.Lines(T * 1e6, {"f": np.exp(-T)}, fill={"f": (1e6, None)}),
    "maps": lambda: (
        qkit.Heatmap(
            range(8), range(4), lambda x, y: x * y or None, points={"best": (2, 1)}, **AXES
        )
        | qkit.Heatmap(T, T, lambda x, y: "ab"[int(x > y)], points={"here": (1, 2)})
    ),
    "long ticks": lambda: (
        qkit.Lines(T, {"": T})
        | qkit.Lines([0, 1], {"": abs}, xticks={0: "the very beginning", 1: "the very end of it"})
    ),
    "huge and tiny": lambda: (
        qkit.Lines(T * 1e-7, {"": T * 1e9})
        | qkit.Heatmap(T, T, lambda x, y: (x - 2) * y * 1e12, limits=(-1e12, 3e12))
    ),
    "two lines": lambda: qkit.Lines(T, {"two\nlines": T}, xticks={2: "and\nhere"}, **AXES),
    "graph": lambda: qkit.Graph(qkit.queue(1, 2), shade=True) / qkit.Bars({"$5 & <b>$": 1}),
}


def drawn_texts(figure):
    """Each text that reaches the renderer, with its box."""
    renderer, found = figure.canvas.get_renderer(), []
    renderer.draw_text = lambda *_, mtext=None, **__: found.append(mtext)
    figure.draw(renderer)
    return [(text.get_text(), Text.get_window_extent(text, renderer)) for text in found]


def ticks(axis):
    low, high = sorted(axis.get_view_interval())
    return [
        t.get_text()
        for t, at in zip(axis.get_ticklabels(), axis.get_ticklocs(), strict=True)
        if low <= at <= high
    ]


def color_at(figure, x, y):
    column, row = (2 * figure.axes[0].transData.transform((x, y))).astype(int)
    return to_hex(pixels_of(figure)[-row, column] / 255).upper()


@pytest.mark.parametrize("name", PICTURES)
def test_text_is_inside_the_picture_and_apart(name):
    figure = PICTURES[name]().figure()
    texts = drawn_texts(figure)
    assert len(texts) > 3
    for text, box in texts:
        assert figure.bbox.contains(*box.min) and figure.bbox.contains(*box.max), text
    for (first, a), (second, b) in combinations(texts, 2):
        assert not a.padded(-1).overlaps(b.padded(-1)), (first, second)


@pytest.mark.parametrize("name", PICTURES)
def test_the_painter_paints_what_the_figure_shows(name):
    picture, painter = PICTURES[name](), Painter()
    painter.paint(picture)
    quick, usual = painter._canvas.pixels, pixels_of(picture.figure(), picture.size)
    # Stamped text may lie a pixel away, so blocks of 8 × 8 are compared.
    difference = (quick.astype(int) - usual)[..., :3].reshape(-1, 8, quick.shape[1] // 8, 8, 3)
    assert abs(difference.mean(axis=(1, 3))).max() < 50


def test_bars_are_ordinary_rectangles():
    short, tall = qkit.Bars({"a": 1, "b": 3}, highlight=["b"]).figure().axes[0].patches
    assert (short.get_height(), tall.get_height()) == (1, 3)
    assert [to_hex(bar.get_facecolor()).upper() for bar in (short, tall)] == [
        PALETTE[0],
        PALETTE[3],
    ]


def test_a_negative_bar_is_labelled_below_and_hangs_from_a_baseline():
    figure = qkit.Bars({"a": -18.6, "b": 9.4}).figure()
    ax, boxes = figure.axes[0], dict(drawn_texts(figure))
    assert (
        ax.bbox.y0 < boxes["−18.6"].y0 < boxes["−18.6"].y1 < ax.transData.transform((0, -18.6))[1]
    )
    assert boxes["9.4"].y0 > ax.transData.transform((0, 9.4))[1]
    assert list(ax.lines[0].get_ydata()) == [0, 0]


def test_shares_have_equal_decimals_and_a_small_one_is_not_zero():
    ax = qkit.Bars({"a": 0.5, "b": 0.125, "c": 1e-5, "d": 0}).figure().axes[0]
    assert [text.get_text() for text in ax.texts] == ["0.500", "0.125", "≈0", "0"]


def test_whole_numbers_get_whole_ticks_and_all_where_they_fit():
    ax = qkit.Lines(range(1, 17), {"": lambda m: m % 2}).sized(460, 300).figure().axes[0]
    assert ticks(ax.xaxis) == [str(m) for m in range(1, 17)]
    assert ticks(ax.yaxis) == ["0", "1"]


def test_ticks_can_be_chosen_and_named():
    ax = qkit.Lines(T, {"": T / 4}, xticks=[0, 1.5], yticks={0: "down", 1: "up"}).figure().axes[0]
    assert (ticks(ax.xaxis), ticks(ax.yaxis)) == (["0", "1.5"], ["down", "up"])


def test_crowded_ticks_lose_only_those_that_would_touch():
    ax = qkit.Lines(T, {"": T}, yticks=[0, 0.01, 0.02, 1, 4]).figure().axes[0]
    assert ticks(ax.yaxis) == ["0", "1", "4"]
    ax = qkit.Bars(dict.fromkeys(range(200), 1)).figure().axes[0]
    assert ticks(ax.xaxis) == [str(n) for n in range(0, 200, 10)]


def test_names_are_set_smaller_before_any_is_dropped():
    names = ["Operating", "Degraded", "Under repair now", "Waiting for parts", *"ABC"]
    ax = qkit.Heatmap(names, range(7), np.eye(7)).figure().axes[0]
    assert ticks(ax.xaxis) == names


def test_a_long_label_of_y_wraps_and_never_crowds_the_axes_out():
    chart = qkit.Lines(T, {"": T}, ylabel="mean number of parts that wait in the rack")
    assert chart.sized(460, 240).figure().axes[0].get_ylabel().split("\n") == [
        "mean number of parts that",
        "wait in the rack",
    ]
    assert all(ax.bbox.width > 10 for ax in (chart | chart).sized(200, 150).figure().axes)


def test_a_short_log_axis_has_several_ticks():
    ax = qkit.Lines([2, 90], {"": abs}, xlog=True).sized(300, 200).figure().axes[0]
    assert ticks(ax.xaxis) == ["3", "10", "30"]


def test_powers_of_ten_are_typeset():
    ax = qkit.Bars({"a": -2.5e-9, "b": 1e-8}, ylim=(-1e-8, 2.2e-8)).figure().axes[0]
    assert [text.get_text() for text in ax.texts] == ["−2.5×10⁻⁹", "1×10⁻⁸"]
    assert (ticks(ax.yaxis)[0], ticks(ax.yaxis)[-1]) == ("−1×10⁻⁸", "2×10⁻⁸")
    ax = qkit.Lines([1, 2], {"": [1e10, 1e20]}, ylog=True).figure().axes[0]
    assert (ticks(ax.yaxis)[0], ticks(ax.yaxis)[-1]) == ("10¹⁰", "10²⁰")


def test_the_colour_bar_has_the_shades_of_the_cells_at_their_values():
    figure = qkit.Heatmap([1, 2], [1], [[120, 180]], limits=(100, 200)).figure()
    (bar,), pixels = figure.axes[0].child_axes, pixels_of(figure)
    assert bar.get_ylim() == (100, 200)
    for x, value in enumerate([120, 180]):
        column, row = (2 * bar.transData.transform((0.5, value))).astype(int)
        assert to_hex(pixels[-row, column] / 255).upper() == color_at(figure, x, 0.3)


def test_a_point_does_not_hide_the_curve():
    figure = qkit.Lines(T, {"": T}, points={"": (2, 2)}).figure()
    assert color_at(figure, 2, 2) == PALETTE[0]


@pytest.mark.parametrize(
    ("curves", "fill", "style", "area"),
    [
        ({"a": [0, 1, 4]}, ["a"], "line", 8),
        ({"a": [0, 1, 4]}, {"a": (0.5, 2)}, "line", (4 - 0.25) / 2),
        ({"a": [2, 1, 0]}, {"a": (0.5, None)}, "steps", 1 + 3),
        ({"a": [2, 3, 3], "b": [0, 2, 2]}, [("a", "b")], "steps", 2 + 3),
    ],
)
def test_a_fill_has_the_area_under_the_curve(curves, fill, style, area):
    ax = qkit.Lines([0, 1, 4], curves, fill=fill, style=style).figure().axes[0]
    x, y = ax.collections[0].get_paths()[0].vertices.T
    assert abs(x @ np.roll(y, 1) - y @ np.roll(x, 1)) / 2 == pytest.approx(area)


def test_a_fill_follows_a_vertical_jump():
    ax = qkit.Lines([0, 3, 3, 6], {"a": [0, 0, 3, 0]}, fill="a").figure().axes[0]
    x, y = ax.collections[0].get_paths()[0].vertices.T
    assert abs(x @ np.roll(y, 1) - y @ np.roll(x, 1)) / 2 == pytest.approx(4.5)


def test_a_curve_stops_where_the_model_is_unstable():
    curve = {"": lambda arrival: qkit.queue(arrival, 1).metrics().utilization}
    (line,) = qkit.Lines([0.25, 0.5, 1, 2], curve).figure().axes[0].lines
    np.testing.assert_allclose(line.get_ydata(), [0.25, 0.5, np.nan, np.nan])


def test_pandas_gives_names_labels_and_gaps():
    table = pd.DataFrame({"a": [1, 2, 3], "b": [4, None, 6]}, pd.Index([5, 6, 8], name="week"))
    ax = qkit.Lines(table).figure().axes[0]
    assert ax.get_xlabel() == "week"
    assert [line.get_label() for line in ax.lines] == ["a", "b"]
    np.testing.assert_allclose(ax.lines[1].get_xydata(), [[5, 4], [6, np.nan], [8, 6]])
    assert (
        qkit.Bars(table.a).describe() == "Bar chart. a against week. Values: 5 = 1, 6 = 2, 8 = 3."
    )
    ax = qkit.Bars(table.fillna(0)).figure().axes[0]
    assert [bar.get_height() for bar in ax.patches] == [1, 2, 3, 4, 0, 6]


def test_a_coarse_map_colours_each_cell_at_its_real_place():
    picture = qkit.Heatmap([1, 2, 10], ["p", "q"], lambda x, y: "ab"[x > 1], colors={"b": "#999"})
    assert [color_at(picture.figure(), x, 0) for x in (1, 2, 10)] == [PALETTE[0], *["#999999"] * 2]


def test_a_fine_map_has_a_smooth_border_and_keeps_a_lone_sample():
    def winner(x, y):
        return "lone" if (x, y) == (1, 3) else "ab"[y < x / 3 - 1e-9]

    figure = qkit.Heatmap(T, T, winner, names=["a", "b", "lone"]).figure()
    assert color_at(figure, 1, 3) == PALETTE[2]
    x, y = figure.axes[0].collections[1].get_paths()[0].vertices.T
    border = (x > 1) & (x < 3.5) & (y > 0.1) & (y < 2)  # away from the edges of the map
    assert np.ptp((y - x / 3)[border]) < 0.03  # a staircase would swing by 0.1


def test_text_is_shown_as_given():
    odd = ["$5 or $6", "_hidden", r"$\nonsense$", "50% & <b>"]
    picture = qkit.Lines(T, dict.fromkeys(odd, T), title=odd[2]) / qkit.Bars(dict.fromkeys(odd, 1))
    shown = [text for text, _ in drawn_texts(picture.figure())]
    assert [shown.count(text) for text in odd] == [2, 2, 3, 2]
    assert {"S0", "S3"} <= set(dict(drawn_texts(PICTURES["bars"]().figure())))


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: qkit.Bars({"a": math.nan}), "'a' is nan"),
        (lambda: qkit.Bars(SCHEME.stationary()), "p.level"),
        (lambda: qkit.Bars({"a": {}}), "no bars"),
        (lambda: qkit.Bars({"a": 1}, ylim=(1, 0)), "ylim is"),
        (lambda: qkit.Bars({"a": 1}, colors={"": "greyish"}), "'greyish'"),
        (lambda: qkit.Bars(pd.Series([1, 2], ["a", "a"])), "'a' has several rows"),
        (lambda: qkit.Lines([1, 2], {"y": [1, math.inf]}), "'y' is inf"),
        (lambda: qkit.Lines([1, 2], {"y": [1]}), "needs 2 values"),
        (lambda: qkit.Lines([1, 2], {"y": abs}, fill=["z"]), "fill names 'z'"),
        (lambda: qkit.Lines([1, 2], {"y": abs}, fill={"y": (2, 1)}), "in that order"),
        (lambda: qkit.Lines([1, 2], {"y": abs}, xticks=3), "xticks is 3"),
        (lambda: qkit.Lines([0, 1], {"y": abs}, xlog=True).figure(), "starts at 0"),
        (lambda: qkit.Lines([0, 1], {"y": abs}, **AXES).sized(200, 100).figure(), "no room"),
        (lambda: qkit.Heatmap([1], [1], [[math.nan]]), "is nan"),
        (lambda: qkit.Heatmap([1], [1, 2], [[1, 2]]), "2 rows"),
        (lambda: qkit.Heatmap([1, 2], [1], [["a", 2]]), "holds 2 among names"),
        (lambda: qkit.Graph("chain"), "chain is 'chain'"),
        (lambda: qkit.Bars({"a": 1}) | 3, "3 is not a picture"),
    ],
)
def test_refusals(make, message):
    with pytest.raises(qkit.ModelError, match=message):
        make()
