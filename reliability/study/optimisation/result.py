"""An optimisation's result and its report."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np

from reliability.core.arrays import Floats
from reliability.core.stored import plain
from reliability.core.wiring import describe_values
from reliability.report.figure import COLOURS, log_axis
from reliability.report.page import Figure, Page, Section, Table, life, number
from reliability.report.result import NOT_MET, Csv, JobResult, columns_csv
from reliability.rotor.figures import draw_outlines, outline_lines
from reliability.rotor.life_map import LifeMap
from reliability.rotor.page import map_section
from reliability.study.result import Result

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_SPAN = 1e3  # the plot reaches this factor either side of the required life, or of the design's


@dataclass(frozen=True, eq=False)
class Tried:
    """The search's designs, with mass in kg, an estimate of the lower bound in flights, and the burst margin."""

    design: dict[str, Floats]
    mass: Floats
    life: Floats
    burst_margin: Floats


@dataclass(frozen=True, kw_only=True, eq=False)
class SearchRecord:
    """What the report tells of the search. `studied` has the mass and lower bound of each design studied in full."""

    bounds: dict[str, tuple[float, float]]
    required_burst_margin: float | None
    given_design: dict[str, float]
    given_mass: float
    given_map: LifeMap
    tried: Tried
    studied: list[tuple[float, float]]


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class OptimisationResult(JobResult):
    """What `Optimisation.run` returns. If `passed` is False, the design is only the nearest to the requirements.

    Attributes:
        design: The varied values, by name.
        result: The whole study of that design.
        active_limits: What keeps the design from being lighter, or what it misses, in words.
    """

    name: str
    warnings: list[str]
    notes: list[str]
    design: dict[str, float]
    result: Result
    active_limits: list[str]
    versions: dict[str, str]
    _search: SearchRecord

    _kind: ClassVar[str] = "optimisation"
    _bulk: ClassVar[tuple[str, ...]] = ("result", "_search")

    @property
    def mass(self) -> float:
        """The design's, in kg, without blades."""
        return float(self.result.mass or 0)

    @property
    def passed(self) -> bool:
        """Whether the design's study meets the required life and the burst margin."""
        return bool(self.result.passed) and not self._bursts

    @property
    def _bursts(self) -> bool:
        burst = self.result.burst
        return bool(burst and burst.margin < (self._search.required_burst_margin or 0))

    def to_dict(self) -> dict[str, Any]:
        """Every reported figure, unrounded, as JSON types."""
        shown = ("bounds", "required_burst_margin", "given_design", "given_mass")
        search = {name: plain(getattr(self._search, name)) for name in shown}
        return super().to_dict() | search | {"result": self.result.to_dict()}

    def _derived(self) -> dict[str, Any]:
        return {"mass": self.mass, "passed": self.passed}

    def _status(self) -> int:
        return 0 if self.passed else NOT_MET

    def _attachments(self) -> dict[str, bytes]:
        return self.result._attachments()

    def _csv(self) -> dict[str, Csv]:
        tried = self._search.tried
        # No argument can have a space in its name, so these cannot hide one.
        columns = {**tried.design, "mass (kg)": tried.mass, "estimated lower bound": tried.life}
        columns |= {"burst margin": tried.burst_margin} if self._search.required_burst_margin else {}
        return self.result._csv() | {"tried": columns_csv(columns)}

    def _page(self) -> Page:
        assert self.result.life_map
        search, study, chosen = self._search, self.result._page(), "Lightest" if self.passed else "Nearest"
        headline = f"Lightest design: {number(self.mass, 3)} kg"
        if not self.passed:
            headline = "FAIL: no design that meets the requirements was found within the bounds"
        rows = [
            [name, *(number(x, 8) for x in (value, *search.bounds[name]))]
            for name, value in self.design.items()
        ]
        for row, given in zip(rows, search.given_design.values(), strict=True):
            row.insert(1, number(given, 6))
        outlines = {"As given": outline_lines(search.given_map), chosen: outline_lines(self.result.life_map)}
        design: list[Figure | Table] = [
            Figure("outlines", partial(draw_outlines, outlines), "", (7.2, 2.8)),
            Table(["Name", "As given", chosen, "Low", "High"], rows, summary=True),
        ]
        tried = Figure(
            "mass",
            self._draw_tried,
            "The search solved the nominal part at each dot, and its lower bound is an estimate. The diamonds and the "
            "star are whole studies.",
        )
        given_map = [
            replace(one, name="given_life_map", caption=f"{one.caption} Each map has its own colour scale.")
            for one in map_section(search.given_map).blocks
            if isinstance(one, Figure)
        ]
        own = map_section(self.result.life_map)
        sections = [
            Section("The design", design),
            Section("Mass against life", [tried]),
            Section("Life over the design as given", given_map),
            replace(own, title=f"Life over the {chosen.lower()} design"),
            Section(
                f"The study of the {chosen.lower()} design", [" ".join([f"{study.headline}.", *study.lead])]
            ),
            *(section for section in study.sections if section.title != own.title),
        ]
        return Page(self.name, headline, self._lead(), self.warnings, self.notes, sections)

    def _lead(self) -> list[str]:
        result, search = self.result, self._search
        change = 100 * (self.mass / search.given_mass - 1)
        lines = [
            f"{'It' if self.passed else 'The nearest'} has {describe_values(self.design)}.",
            f"Its {number(self.mass, 3)} kg, without blades, is {abs(change):.1f} % "
            f"{'more' if change > 0 else 'less'} than the {number(search.given_mass, 3)} kg of the design as given.",
            f"Its safe life is {life(result.safe_life)} {result.unit}, at {result.governing_location}. The lower "
            f"bound of {life(result.lower_bound)} {'meets' if result.passed else 'is BELOW'} the required "
            f"{number(result.required_life)}.",
        ]
        if burst := result.burst:
            verdict = ""
            if required := search.required_burst_margin:
                verdict = f", which {'is BELOW' if self._bursts else 'meets'} the required {required:g}"
            lines.append(
                f"At a utilisation of {burst.utilisation:g} its burst margin is {burst.margin:.3f}{verdict}."
            )
        return [*lines, f"Active limits: {'; '.join(self.active_limits) or 'none'}."]

    def _draw_tried(self, ax: Axes) -> None:
        search, required = self._search, float(self.result.required_life or 1)
        tried, own = search.tried, float(np.clip(self.result.lower_bound, 0.1, 1e12))
        shown = (tried.life > min(own, required) / _SPAN) & (tried.life < max(own, required) * _SPAN)
        bursts = tried.burst_margin < (search.required_burst_margin or 0)
        for among, colour, label in (
            (shown & ~bursts, COLOURS[0], "Tried"),
            (shown & bursts, "#a0a0a0", "Misses the burst margin"),
        ):
            if among.any():
                ax.plot(tried.life[among], tried.mass[among], ".", color=colour, label=label)
        if others := [one for one in search.studied if one != (self.mass, self.result.lower_bound)]:
            masses, bounds = np.array(others).T
            ax.plot(np.clip(bounds, 0.1, 1e12), masses, "D", color=COLOURS[1], mfc="none", label="Studied")
        chosen = "Lightest" if self.passed else "Nearest"
        ax.plot(own, self.mass, "*", color=COLOURS[1], markersize=14, mec="white", mew=0.5, label=chosen)
        ax.axvline(
            required,
            color="black",
            linestyle="-.",
            linewidth=0.8,
            zorder=1,
            label=f"Required: {number(required)}",
        )
        ax.set(xscale="log", xlabel=f"Lower bound of the safe life ({self.result.unit})", ylabel="Mass (kg)")
        log_axis(ax.xaxis)
        ax.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=3, frameon=False)
