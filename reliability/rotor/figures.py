"""The figures of a life map."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from reliability.core.arrays import Floats, Ints
from reliability.files.fields.skin import skin
from reliability.report.page import life, number
from reliability.report.text import printable
from reliability.rotor.history import extent_of
from reliability.rotor.hot_spots import first_rows
from reliability.rotor.mapped import HotSpot, Mapped

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_SHADES = 10  # steps of the colour scale
_LONGEST = 1e12  # flights, on the scale
_SECTION = 100  # the scale reaches this times the shortest life of any node
_DOTS = 120  # across a view with no triangles
_RAISED = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")
_LABEL = 28  # letters


@dataclass(frozen=True)
class View:
    """The two coordinates over which the part spreads most. It is `flat` if the third never changes."""

    axes: tuple[int, int]
    flat: bool
    size: tuple[float, float]

    @classmethod
    def of(cls, mapped: Mapped) -> View:
        extent = extent_of(mapped.points)
        hidden = 2 if mapped.axisymmetric else 2 - int(extent[::-1].argmin())
        x, y = (axis for axis in range(3) if axis != hidden)
        height = float(np.clip(6.5 * extent[y] / max(extent[x], 1e-9) + 2.0, 2.8, 6.5))
        return cls((x, y), mapped.axisymmetric or not extent[hidden], (7.2, height))


def draw_map(mapped: Mapped, view: View, spots: Sequence[HotSpot], ax: Axes) -> None:
    from matplotlib import tri

    xy, lives = mapped.points[:, view.axes], shown_lives(mapped)
    shades, bounds = colour_scale(ax, mapped, lives, spots)
    known = ~np.isnan(lives)
    triangles = skin(mapped.cells if view.flat else {}, known, solids=False)
    triangles = triangles[known[triangles].all(axis=1)]
    if len(triangles):
        # Life is near a power of stress, so it is its logarithm that is linear within a cell.
        levels, logs = np.log([*bounds, 10 * _LONGEST]), np.log(np.nan_to_num(lives, nan=1.0))
        fill = shades["cmap"](shades["norm"](bounds * 1.001))
        section = tri.Triangulation(xy[:, 0], xy[:, 1], triangles)
        ax.tricontourf(section, np.maximum(logs, levels[0] + 1e-9), levels=levels, colors=fill, zorder=1)
        ax.plot(
            *_outline(xy, triangles).T, color="#555555", linewidth=0.6, solid_capstyle="round", snap=False
        )
    dots = _dots(xy, lives, np.setdiff1d(np.flatnonzero(~np.isnan(lives)), triangles))
    size = 26 if len(triangles) else float(np.clip(4e4 / max(len(dots), 1), 9, 40))
    rim = "#555555" if len(triangles) or len(dots) < 200 else "none"
    shown = np.maximum(lives[dots], bounds[0])
    ax.scatter(
        xy[dots, 0],
        xy[dots, 1],
        s=size,
        c=shown,
        edgecolors=rim,
        linewidths=0.4,
        rasterized=len(dots) > 500,
        zorder=3,
        **shades,
    )
    ax.plot(
        *xy[_dots(xy, lives, np.flatnonzero(np.isnan(lives)))].T, "x", color="#0072B2", markersize=4, zorder=4
    )
    names = ("Radius", "Axial position") if mapped.axisymmetric else ["xyz"[axis] for axis in view.axes]
    ax.set(xlabel=f"{names[0]} (mm)", ylabel=f"{names[1]} (mm)")
    ax.grid(visible=False)
    name_spots(ax, mapped, xy, spots, first=next(iter(spots), None), near=True)
    ax.set_aspect("equal", adjustable="datalim")


def shown_lives(mapped: Mapped) -> Floats:
    """Within what a scale can span. A node with several rows has the shortest life in each."""
    lives, nodes = np.clip(mapped._lives, 1.0, 2 * _LONGEST), len(mapped.node_ids)
    first = first_rows(mapped.node_ids)
    np.fmin.at(lives, first, lives[:nodes].copy())
    lives[:nodes] = lives[first]
    return np.asarray(lives)


def colour_scale(
    ax: Axes, mapped: Mapped, lives: Floats, spots: Sequence[HotSpot]
) -> tuple[dict[str, Any], Floats]:
    """Draw the bar, and return its `cmap` and `norm`, and the bounds of its steps."""
    from matplotlib import cm, colormaps, colors

    # Holes and slots can be far shorter-lived than any node, and the section must still show its own lives.
    section_life = np.fmin.reduce(lives[: len(mapped.node_ids)])
    longest = np.fmax.reduce([_SECTION * section_life, *(lives[spot.row] for spot in spots)])
    bounds = _bounds(float(np.nanmin(lives)), float(longest))
    shades: dict[str, Any] = {
        "cmap": colors.ListedColormap(colormaps["YlOrRd_r"](np.linspace(0, 0.97, 256))),
        "norm": colors.BoundaryNorm(bounds, 256, extend="max"),
    }
    bar = ax.figure.colorbar(cm.ScalarMappable(**shades), ax=ax, location="bottom", aspect=45, ticks=bounds)
    bar.set_ticklabels([life(bound) if bound < 1e6 else _power(bound) for bound in bounds], fontsize=8)
    bar.set_label(f"{'Median' if mapped.safe_lives is None else 'Safe'} life (flights)")
    return shades, bounds


def _bounds(shortest: float, longest: float) -> Floats:
    """Round steps from just below the shortest life: the finest that reach past the `longest` that should show."""
    for digits in ([1, 2, 5], [1, 3], [1]):
        steps = np.outer(10.0 ** np.arange(13), digits).ravel()
        first = int(np.searchsorted(steps, min(shortest, 1e8), side="right")) - 1
        bounds = steps[steps <= (1e9 if len(digits) > 1 else _LONGEST)][first : first + _SHADES]
        if bounds[-1] >= 2 * longest:
            break
    return np.asarray(bounds)


def _power(bound: float) -> str:
    digit, exponent = f"{bound:.0e}".split("e")
    return ("" if digit == "1" else f"{digit}×") + "10" + str(int(exponent)).translate(_RAISED)


def outline_lines(mapped: Mapped) -> Floats:
    """The edge of a section, as a line of (r, z) broken by NaN."""
    everywhere = np.ones(len(mapped.points), dtype=bool)
    return _outline(mapped.points[:, :2], skin(mapped.cells, everywhere, solids=False))


def draw_outlines(outlines: Mapping[str, Floats], ax: Axes) -> None:
    """`outlines` holds each design's `outline_lines`, by label."""
    lines = [ax.plot(*line.T, linewidth=1.2, solid_capstyle="round")[0] for line in outlines.values()]
    ax.set(xlabel="Radius (mm)", ylabel="Axial position (mm)")
    ax.set_aspect("equal", adjustable="datalim")
    labels = [f" {printable(label)}" for label in outlines]  # older matplotlib hides one that starts with _
    ax.legend(lines, labels, loc="lower left", bbox_to_anchor=(0, 1), ncols=4, frameon=False)


def _outline(xy: Floats, triangles: Ints) -> Floats:
    """The edges that only one triangle has, as a line broken by NaN."""
    edges = np.sort(triangles[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2), axis=1)
    keys, counts = np.unique(edges[:, 0] * len(xy) + edges[:, 1], return_counts=True)
    one, other = np.divmod(keys[counts == 1], len(xy))
    return np.stack([xy[one], xy[other], xy[one] * np.nan], axis=1).reshape(-1, 2)


def _dots(xy: Floats, lives: Floats, rows: Ints) -> Ints:
    """The shortest-lived of `rows` in each square of the view, with the shortest last, so that it is on top."""
    rows = rows[np.argsort(lives[rows], kind="stable")]
    square = ((xy[rows] - xy.min(axis=0)) * _DOTS / max(np.ptp(xy, axis=0).max(), 1e-9)).astype(np.intp)
    return rows[np.sort(np.unique(square @ [_DOTS + 1, 1], return_index=True)[1])][::-1]


def name_spots(
    ax: Axes,
    mapped: Mapped,
    xy: Floats,
    spots: Sequence[HotSpot],
    first: HotSpot | None,
    hidden: Sequence[HotSpot] = (),
    near: bool = False,
) -> None:
    """The names stand in a row above the part, in order from the left, so that neither they nor their lines cross."""
    ax.update_datalim([xy.min(axis=0), np.add(xy.max(axis=0), [0, 0.04 * np.ptp(xy, axis=0).max()])])
    ax.use_sticky_edges = False
    ax.margins(0.03)
    spots = sorted(spots, key=lambda spot: tuple(xy[spot.row]))
    places = _places(xy, spots) if near and spots else (np.arange(len(spots)) + 0.5) / max(len(spots), 1)
    for i, spot in enumerate(spots):
        room = max(8, min(_LABEL, 170 // len(spots)))
        name = printable(spot.name)
        name = name if len(name) <= room else f"{name[: room - 5]}…{name[-4:]}"
        for colour, width in (("white", 2.4), ("#1c2430", 1.0)):
            ax.plot(*xy[spot.row], "o", markersize=7, mfc="none", mec=colour, mew=width, zorder=5)
        ax.annotate(
            f"{name}\n{life(mapped._lives[spot.row])}{' (hidden)' * (spot in hidden)}",
            tuple(xy[spot.row]),
            (float(places[i]), 1.0),
            textcoords=_above(ax, 26 * (i % 2) if len(spots) > 5 else 0),
            ha="center",
            va="bottom",
            fontsize=8,
            fontweight="bold" if spot is first else "normal",
            arrowprops={
                "arrowstyle": "-",
                "color": "#1c2430",
                "linewidth": 0.5,
                "relpos": (0.5, 0),
                "shrinkB": 4,
            },
        )


def _places(xy: Floats, spots: Sequence[HotSpot]) -> Floats:
    """Shares of a full-width figure, each as near to its spot as the other names allow."""
    from scipy.optimize import isotonic_regression

    (width, height), count = np.ptp(xy, axis=0), len(spots)
    across = (xy[[spot.row for spot in spots], 0] - xy[:, 0].min() - width / 2) / max(
        width, 1.4 * height, 1e-9
    )
    gap = min(1 / count, max(14, *(len(spot.name) + 2 for spot in spots)) / 90)  # about 90 letters fit
    steps = gap * np.arange(count)
    return np.asarray(
        isotonic_regression(0.5 + 0.94 * across - steps).x.clip(gap / 2, 1 - gap * (count - 0.5)) + steps
    )


def _above(ax: Axes, points: float) -> Any:
    from matplotlib.transforms import ScaledTranslation

    return ax.transAxes + ScaledTranslation(0, points / 72, ax.figure.dpi_scale_trans)


def draw_flight(mapped: Mapped, spots: Sequence[HotSpot], what: str, ax: Axes) -> None:
    """`what` is "stresses" or "temperatures"."""
    x = np.arange(1.0, len(spots[0].stresses) + 1) if mapped.seconds is None else mapped.seconds / 60
    starts = [start / 60 for _, start in mapped.phases]
    if 1 < len(starts) <= 12 and mapped.seconds is not None:
        edges = [*starts, x[-1]]
        x = np.interp(x, edges, np.arange(len(edges)))
        ax.set_xticks(range(len(edges)), [number(edge, 3) for edge in edges])
        for i, (name, _) in enumerate(mapped.phases):
            label = printable(name)[: 90 // len(starts)]
            ax.text(i + 0.5, 1.02, label, ha="center", fontsize=8, transform=ax.get_xaxis_transform())
    elif mapped.seconds is None:
        ax.locator_params(axis="x", integer=True)
    lines = [ax.plot(x, getattr(spot, what), linewidth=1.3)[0] for spot in spots]
    ax.set(
        xlabel="Instant" if mapped.seconds is None else "Time (min)",
        ylabel="Stress (MPa)" if what == "stresses" else "Temperature (°C)",
        xlim=(x[0], x[-1]),
    )
    ax.legend(lines, [f" {spot.name}" for spot in spots], loc="upper left", bbox_to_anchor=(1, 1))
