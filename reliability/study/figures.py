"""The figures of a study's report."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np
from scipy.special import ndtr, ndtri

from reliability.report.figure import COLOURS, log_axis
from reliability.report.page import level, life, number
from reliability.study.findings import Published
from reliability.study.section import StressPicture
from reliability.uq.analysis.curve import SAFE_RELIABILITY, Curve
from reliability.uq.analysis.sensitivity import Sensitivity
from reliability.uq.runs.training import SurrogateCheck

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_TICKS = (0.001, 0.01, 0.1, 0.5, 0.9, 0.99, SAFE_RELIABILITY, 0.9999, *(1 - 10.0**-k for k in range(5, 13)))


def curves(
    named: Mapping[str, Curve],
    unit: str,
    published: Published | None,
    ax: Axes,
    *,
    required: float | None = None,
    lower: float = 0.0,
    bounds: Mapping[str, float] | None = None,
) -> None:
    """Life on a log scale against reliability on a normal probability scale: lognormal is straight."""
    top, bottom, seen = 3.3, 0.0, []
    for i, (label, curve) in enumerate(named.items()):
        colour = COLOURS[i % len(COLOURS)]
        # The three shortest lives of a sample say too little to draw.
        ends = (3 / curve.samples if curve.samples else 0.0, 0.995)
        shown = (curve.probability > ends[0]) & (curve.probability < ends[1])
        # A tied life spans many ranks, and is drawn upright even where its ends are cut off.
        tied = np.diff(curve.life.clip(max=np.finfo(float).max)) == 0
        shown |= np.append(tied, False) | np.append(False, tied)
        index = np.flatnonzero(shown & (curve.life > 0) & np.isfinite(curve.life))
        z = -ndtri(curve.probability[index].clip(*ends))
        keep = np.sort(np.unique(np.round(z * 60), return_index=True)[1])  # as many points as can be seen
        index, z = index[keep], z[keep]
        lives = curve.life[index]
        ax.plot(lives, z, color=colour, label=f" {label}", lw=1.6)
        band = [-ndtri(np.clip(p[index], 1e-300, 1 - 1e-12)) for p in (curve.low, curve.high)]
        ax.fill_between(lives, *band, color=colour, alpha=0.22, lw=0)
        top, bottom = z.max(initial=top), z.min(initial=bottom)
        seen += lives.tolist()
        safe = curve.life_at(SAFE_RELIABILITY)
        if 0 < safe < np.inf:
            point = (safe, ndtri(SAFE_RELIABILITY))
            ax.plot(*point, "o", color=colour, ms=5)
            if bounds is None:
                shift = (7, 5 + 10 * (i % 3))
                ax.annotate(life(safe), point, shift, textcoords="offset points", color=colour)
        if bounds and 0 < bounds[label] < np.inf:
            ax.plot(bounds[label], ndtri(SAFE_RELIABILITY), "<", color=colour, mfc="none", ms=10)
            seen.append(bounds[label])
    if 0 < lower < np.inf:
        mark = f" Lower bound: {life(lower)}"
        ax.plot(lower, ndtri(SAFE_RELIABILITY), "<", color=COLOURS[0], mfc="none", ms=10, label=mark)
        seen.append(lower / 1.03)
    if published:
        theirs = list(published.lives.values())
        ax.plot(theirs, ndtri(list(published.lives)), "kx", ms=6, label=" Published")
        seen += theirs
    if required is not None:
        ax.axvline(required, color="black", lw=1, ls="-.", label=f" Required: {number(required)}")
        seen.append(required)
    ax.axhline(ndtri(SAFE_RELIABILITY), color="#555555", lw=0.8, ls="--")
    ax.set_xlim(min(seen, default=1) / 1.03, max(seen, default=10) * 1.03)
    ax.set_xscale("log")
    log_axis(ax.xaxis)
    ticks = [tick for tick in _TICKS if ndtr(bottom - 0.1) <= tick <= ndtr(top + 0.1)]
    ax.set_yticks(ndtri(ticks), [level(tick) for tick in ticks])
    ax.set(ylim=(bottom - 0.1, top + 0.1), xlabel=f"Life ({unit})", ylabel="Reliability")
    # A required life stands on the left, and a second curve may reach the upper right.
    ax.legend(loc="upper right" if bounds or (required and len(named) == 1) else "lower left")


def visible(indices: Sensitivity) -> list[str]:
    """The inputs whose bars would be long enough to see."""
    return [name for name in indices.ranked[:15] if indices.total[name] >= 0.005]


def sobol(indices: Sensitivity, ax: Axes) -> None:
    names = visible(indices)[::-1]
    y = np.arange(len(names))
    for shift, label, values, intervals in (
        (0.19, "Total", indices.total, indices.total_interval),
        (-0.19, "First order", indices.first_order, indices.first_order_interval),
    ):
        share = 100 * np.array([values[name] for name in names])
        error = np.abs(100 * np.array([intervals[name] for name in names]).T - share)
        ax.barh(y + shift, share, 0.38, xerr=error, label=label, error_kw={"lw": 0.8})
    ax.set_yticks(y, names)
    ax.set(xlabel="Share of the variance of log life (%)", xlim=(0, None))
    ax.grid(axis="y", visible=False)
    ax.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=2, frameon=False)


def contour(section: StressPicture, ax: Axes) -> None:
    from matplotlib.tri import Triangulation

    r, z = section.nodes.T
    # Each six-node triangle is drawn as four flat ones.
    triangles = section.triangles[:, [0, 3, 5, 3, 1, 4, 5, 4, 2, 3, 4, 5]].reshape(-1, 3)
    filled = ax.tricontourf(Triangulation(r, z, triangles), section.von_mises, levels=14, cmap="viridis")
    ax.triplot(r, z, section.triangles[:, :3], color="white", lw=0.2, alpha=0.45)
    peak = section.von_mises.argmax()
    ax.plot(r[peak], z[peak], "o", mfc="none", mec=COLOURS[1], mew=1.8, ms=9, clip_on=False)
    ax.figure.colorbar(filled, ax=ax, label="von Mises stress (MPa)", shrink=0.9)
    ax.set(xlabel="Radius (mm)", ylabel="Axial position (mm)")
    ax.set_aspect("equal", adjustable="datalim")
    ax.use_sticky_edges = False
    ax.margins(0.03)
    ax.grid(visible=False)


def residuals(check: SurrogateCheck, ax: Axes) -> None:
    for name, output in check.outputs.items():
        ax.plot(output.actual, output.predicted - output.actual, "o", ms=3, label=f" {name}")
    ax.axhline(0, color="#555555", lw=0.8)
    ax.set(xlabel="Model output", ylabel="Surrogate minus model")
    ax.legend(loc="upper left", bbox_to_anchor=(1, 1))
