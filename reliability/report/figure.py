"""One look for every figure, without touching the user's matplotlib settings."""

from __future__ import annotations

import io
import math
import warnings
from collections.abc import Sequence
from contextlib import AbstractContextManager
from functools import cache
from typing import TYPE_CHECKING, Any

from reliability.report.page import Figure, number

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.axis import Axis

# Okabe and Ito's palette, which survives colour blindness and grey printing.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#555555", "#8C6D31")
_CHINESE = ("Microsoft YaHei", "PingFang SC", "Noto Sans CJK SC", "Noto Sans CJK JP", "SimHei", "Heiti TC")


@cache
def _fonts() -> list[str]:
    from matplotlib.font_manager import fontManager

    installed = {font.name for font in fontManager.ttflist}
    return ["DejaVu Sans", *[name for name in _CHINESE if name in installed][:1], "sans-serif"]


def _style() -> AbstractContextManager[Any]:
    import matplotlib as mpl
    from cycler import cycler

    settings: dict[Any, Any] = {
        "font.family": _fonts(),
        "font.size": 9,
        "text.parse_math": False,  # a $ in a name stays a $
        "text.usetex": False,
        "axes.prop_cycle": cycler(color=COLOURS),
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.grid": True,
        "axes.axisbelow": True,
        "axes.formatter.useoffset": False,
        "grid.color": "#e4e4e4",
        "legend.framealpha": 0.9,
        "legend.edgecolor": "none",
        "svg.fonttype": "none",  # the browser supplies glyphs that this machine lacks
        "svg.hashsalt": "disklife",
    }
    return mpl.rc_context(settings)


def plot(item: Figure, ax: Axes | None) -> Axes:
    with _style():
        if ax is None:
            from matplotlib import pyplot

            ax = pyplot.figure(figsize=item.size, layout="constrained").add_subplot()
        item.draw(ax)
    return ax


def render(item: Figure, suffixes: Sequence[str]) -> dict[str, bytes]:
    """The figure's file content in each format."""
    from matplotlib.figure import Figure as Canvas

    images = {}
    with _style(), warnings.catch_warnings():
        if "png" not in suffixes:
            warnings.filterwarnings("ignore", "Glyph .* missing")
        canvas = Canvas(figsize=item.size, layout="constrained")
        item.draw(canvas.add_subplot())
        for suffix in suffixes:
            image = io.BytesIO()
            canvas.savefig(
                image, format=suffix, dpi=160, metadata={"Date": None} if suffix == "svg" else None
            )
            canvas.set_layout_engine("none")  # laid out once
            images[suffix] = image.getvalue()
    return images


def log_axis(axis: Axis) -> None:
    """Plain labels on a log axis, once its limits are set. matplotlib's own need math text, which is off."""
    from matplotlib import ticker

    low, high = sorted(axis.get_view_interval())
    room = max(2, min(6, axis.get_tick_space() * 4 // 9))
    if high / low < 6:
        axis.set_major_locator(ticker.MaxNLocator(room, steps=[1, 2, 5, 10]))
        axis.set_minor_locator(ticker.NullLocator())
    elif 3 * math.log10(high / low) < room + 2:
        axis.set_major_locator(ticker.LogLocator(subs=(1, 2, 5)))
    plain = low >= 1e-4 and high < 1e8
    axis.set_major_formatter(ticker.FuncFormatter(lambda v, _: number(v) if plain else f"{v:.3g}"))
    axis.set_minor_formatter(ticker.NullFormatter())
