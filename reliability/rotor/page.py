"""A life map's report. A study of a part shows the same sections."""

from collections.abc import Mapping
from functools import partial

import numpy as np

from reliability.files.fields.skin import skin
from reliability.report.page import Figure, Page, Section, Table, level, life, number, percent
from reliability.rotor import figures
from reliability.rotor.history import extent_of
from reliability.rotor.mapped import HotSpot, Mapped
from reliability.rotor.quantile import RELIABILITY
from reliability.rotor.solid_figure import NAMED, draw_solid

_LONGEST = 1e9  # flights. A hot spot that lasts longer is not shown, unless it is the first.
_TRACED = 4  # hot spots in the plots of the flight
_SHORT = {"von_mises": "von Mises", "normal": "normal"}
_CRITERIA = {
    "von_mises": "the von Mises range of the tensor difference, with a signed mean",
    "normal": "normal stress on the worst plane",
}


def map_page(mapped: Mapped) -> Page:
    spots = mapped.hot_spots
    where = f", at {spots[0].name}" if spots else ""
    if mapped.safe_life is None:
        headline = f"No safe life. Median life: {life(mapped.median_life)} flights{where}"
        lead = ["The material has no scatter. About half of such parts crack before the median life."]
    else:
        headline = f"Safe life: {life(mapped.safe_life)} flights{where}"
        lead = [
            f"That is at reliability {level(RELIABILITY)} of the material's scatter alone, for the part as it is "
            f"drawn and loaded. The median life is {life(mapped.median_life)} flights."
        ]
    if not spots and np.isinf(mapped.median_life):
        headline, lead = "No cycle harms this part", []
    if mapped.passed is not None:
        verdict = "meets" if mapped.passed else "does not meet"
        lead.append(f"The safe life {verdict} the required {number(mapped.required_life)} flights.")
    if missing := np.count_nonzero(np.isnan(mapped.median_lives)):
        lead.append(f"It leaves out the nodes with no result: {missing:,} of {len(mapped.points):,}.")
    if spots and spots[0].singular:
        lead.append("Do not use this life: its place is a sharp corner, where stress is singular.")
    sections = [map_section(mapped), spots_section(mapped), flight_section(mapped), audit_section(mapped)]
    return Page(mapped.name, headline, lead, mapped.warnings, mapped.notes, sections)


def _shown(mapped: Mapped) -> list[HotSpot]:
    return mapped.hot_spots[:1] + [s for s in mapped.hot_spots[1:] if mapped._lives[s.row] <= _LONGEST]


def map_section(mapped: Mapped) -> Section:
    if not mapped.located:
        return Section("Life over the part", ["The file has no coordinates, so the part cannot be drawn."])
    view = figures.View.of(mapped)
    caption = "Median life. The material has no scatter, so there is no safe life."
    if mapped.safe_lives is not None:
        caption = f"Safe life at reliability {level(RELIABILITY)} of the material's scatter alone."
    known = ~np.isnan(mapped.median_lives)
    if not view.flat and len(triangles := skin(mapped.cells, known)):
        caption += f" The surface is seen from four sides, each with up to {NAMED} hot spots."
        caption += "" if known[triangles].all() else " Blue has no result."
        solid = partial(draw_solid, mapped, triangles, _shown(mapped))
        return Section("Life over the part", [Figure("life_map", solid, caption, (7.2, 7.0))])
    if not view.flat:
        caption += " Each dot has the shortest life along the line of sight."
    if not known.all():
        caption += " A cross is a node with no result."
    draw = partial(figures.draw_map, mapped, view, _shown(mapped))
    return Section("Life over the part", [Figure("life_map", draw, caption, view.size)])


def spots_section(mapped: Mapped, shares: Mapping[str, float] | None = None) -> Section:
    """`shares` is the share of a study's failures at each hot spot that it followed, by name."""
    spots = [s for s in mapped.hot_spots if s.name in (shares or ()) or s in _shown(mapped)]
    axes = 2 if mapped.axisymmetric or not extent_of(mapped.points)[2] else 3
    columns = {
        "Hot spot": [s.name + " (singular)" * s.singular for s in spots],
        f"{'r, z' if mapped.axisymmetric else ', '.join('xyz'[:axes])} (mm)": [
            ", ".join(_figures(x) for x in s.point[:axes]) if mapped.located else "–" for s in spots
        ],
        "Criterion": [_SHORT[s.criterion] for s in spots],
        "Range (MPa)": [_figures(s.stress_range) for s in spots],
        "Mean (MPa)": [_figures(s.mean_stress) for s in spots],
        "Hottest (°C)": [_figures(s.temperature) for s in spots],
        "Median life": [life(s.median_life) for s in spots],
    }
    caption = "Range and mean are those of the largest elastic cycle. Lives are in flights."
    if mapped.plastic:
        caption = (
            "The range is E times the solver's strain range, and the mean is its own. Lives are in flights."
        )
    if mapped.safe_lives is not None:
        columns["Safe life"] = [life(s.safe_life) for s in spots]
    if any(s.creep_share >= 0.001 for s in spots):
        columns["Creep"] = [_share(s.creep_share) for s in spots]
        caption += " Creep is its share of the damage in median material."
    if shares is not None:
        columns["Share of failures"] = [_share(shares[s.name]) if s.name in shares else "–" for s in spots]
        caption += " The lives are the nominal part's, with the material's scatter alone."
    table = Table(list(columns), list(zip(*columns.values(), strict=True)), caption, (0, 1, 2), summary=True)
    return Section("Hot spots", [table] if spots else [])


def _figures(value: float) -> str:
    """Three significant figures, with no rounding noise about 0."""
    return number(float(f"{round(value, 2):.3g}") + 0.0, 3)


def _share(share: float) -> str:
    return "< 0.1 %" if 0 < share < 0.001 else percent(share)


def flight_section(mapped: Mapped) -> Section:
    """Empty for one cycle from rest, of which the table says all."""
    spots = _shown(mapped)[:_TRACED]
    if not spots or len(spots[0].stresses) <= 2:
        return Section("Through the flight", [])
    scale = " Each phase has the same width, so that short ones can be read." * (len(mapped.phases) > 1)
    captions = {
        "stresses": "The signed elastic stress that was counted." + scale,
        "temperatures": "The metal's temperature.",
    }
    return Section(
        "Through the flight",
        [
            Figure(f"flight_{what}", partial(figures.draw_flight, mapped, spots, what), caption, (7.2, 2.8))
            for what, caption in captions.items()
        ],
    )


def audit_section(mapped: Mapped) -> Section:
    both = f"The shorter life of two: {'; and '.join(_CRITERIA.values())}"
    one = _CRITERIA.get(mapped.criterion, both)
    method = {
        "Criterion": one[0].upper() + one[1:],
        "Cycles": "Rainflow on each node's signed stress, with the flight repeating, summed by Miner's rule",
        "Yielding": (
            "The solver's own strain range and mean stress"
            if mapped.plastic
            else "For a law with a cyclic curve, Neuber's rule with Masing's memory, so that a small cycle inherits "
            "the residual stress of a large one. Any other law takes the elastic range and mean"
        ),
        "Temperature": (
            "Log life is interpolated between the laws, and a cycle is charged at the worst temperature that it "
            "passes through"
        ),
        "Creep": (
            "Not assessed: the time at load is not known"
            if mapped.seconds is None
            else "Where the material has a law: time fractions at the elastic stress, added to fatigue damage"
        ),
        "Software": ", ".join(f"{name} {version}" for name, version in mapped.versions.items()),
    }
    tables = {"Part": mapped.facts.items(), "Method": method.items(), mapped.material: mapped.constants}
    blocks = [
        Table([title, ""], [list(row) for row in rows], "", (0, 1)) for title, rows in tables.items() if rows
    ]
    return Section("Part, method and material", blocks, folded=True)
