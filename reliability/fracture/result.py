"""The risk of fracture, and its report."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any, ClassVar

from reliability.core.arrays import Floats
from reliability.fracture import figures
from reliability.fracture.interval import MOST_INTERVALS
from reliability.fracture.risks import RiskSource, ZoneMap
from reliability.report.page import Figure, Page, Section, Table, number, percent
from reliability.report.result import NOT_MET, Csv, JobResult, columns_csv

FAA_TARGET = 1e-9  # per flight, for one component (AC 33.14-1)


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class DamageToleranceResult(JobResult):
    """What `DamageTolerance.run` returns.

    Attributes:
        name: The job's.
        flights: The service life.
        target: The greatest acceptable risk per flight, if one was given.
        times: Flights from new, up to the service life.
        probability_by: The probability of fracture by each of those times, with the inspections.
        uninspected_by: The same without them.
        inspected_at: The mean time of each inspection, in flights.
        interval: The longest interval in flights at which the job's kinds of inspection meet the target. It is
            the service life if none is needed, 0 if no interval does, and None without a target and inspections.
        interval_risk: The risk per flight at that interval, or at the shortest that was tried.
        sources: The metal and each ring of holes, with its `name`, `probability`, `uninspected`, and the
            `point`, `stress` and `critical_size` of its worst place.
        zones: The risk over the section, and `counts`, `uninspected` and `probability` at each refinement.
            It is None if only holes were assessed.
        facts: What was given, in words.
        warnings: What was not assessed, and what to worry about.
        notes: What was assumed or extrapolated.
        versions: Of the software.
    """

    _kind: ClassVar[str] = "damage tolerance"
    _bulk: ClassVar[tuple[str, ...]] = ("zones",)

    name: str
    flights: float
    target: float | None
    times: Floats
    probability_by: Floats
    uninspected_by: Floats
    inspected_at: tuple[float, ...]
    interval: float | None
    interval_risk: float | None
    sources: tuple[RiskSource, ...]
    zones: ZoneMap | None
    facts: dict[str, str]
    warnings: tuple[str, ...]
    notes: tuple[str, ...]
    versions: dict[str, str]

    @property
    def probability(self) -> float:
        """That one disk bursts within its service life, with the inspections."""
        return float(self.probability_by[-1])

    @property
    def uninspected(self) -> float:
        """The same without them."""
        return float(self.uninspected_by[-1])

    @property
    def per_flight(self) -> float:
        """`probability` over the service life in flights."""
        return self.probability / self.flights

    @property
    def error(self) -> float:
        """The share by which the risk within the metal moved at the zones' last refinement; 0 with no zones."""
        return float(self.zones.errors[-1]) if self.zones else 0.0

    @property
    def meets_target(self) -> bool | None:
        """Whether `per_flight` is within the target; None without one."""
        return None if self.target is None else self.per_flight <= self.target

    def _status(self) -> int:
        return NOT_MET if self.meets_target is False else 0

    def _derived(self) -> dict[str, Any]:
        names = ("probability", "uninspected", "per_flight", "error", "meets_target")
        return {name: getattr(self, name) for name in names}

    def _csv(self) -> dict[str, Csv]:
        risk = {"flights": self.times, "probability": self.probability_by, "uninspected": self.uninspected_by}
        return {"risk": columns_csv(risk)}

    def _page(self) -> Page:
        verdict = "."
        if self.target is not None:
            verdict = f", which {'meets' if self.meets_target else 'misses'} the target of {self.target:.3g}."
        headline = f"The risk of fracture is {self.per_flight:.3g} per flight{verdict}"
        given = Table(("Item", "As given"), list(self.facts.items()), text_columns=(0, 1))
        software = ", ".join(f"{name} {version}" for name, version in self.versions.items())
        sections = [*self._sections(), Section("What was assumed", [given, f"Made with {software}."])]
        return Page(self.name, headline, list(self._lead()), self.warnings, self.notes, sections)

    def _lead(self) -> Iterator[str]:
        life = f"That is a probability of {self.probability:.3g} in {self.flights:,.0f} flights"
        if self.inspected_at:
            yield (
                f"{life}. Without inspection it is {self.uninspected:.3g}, or "
                f"{self.uninspected / self.flights:.3g} per flight."
            )
        else:
            yield f"{life}, with no inspection."
        if self.zones:
            yield (
                f"The risk within the metal moved by {percent(self.error, 2)} at the last refinement, to "
                f"{self.zones.counts[-1]:,} zones."
            )
        if self.target is None:
            side = "within" if self.per_flight <= FAA_TARGET else "above"
            yield f"No target was given. The risk is {side} the FAA's target for a part, {FAA_TARGET:g} per flight."
        elif abs(self.per_flight - self.target) <= self.error * self.per_flight:
            yield "The risk lies within that error of the target, so the verdict could go either way."
        if self.interval is None:
            if self.meets_target is False:
                yield "Give an inspection to find the longest interval that meets the target."
        elif not self.interval:
            yield (
                "No interval of these inspections meets the target. Even one every "
                f"{math.ceil(self.flights / MOST_INTERVALS):,} flights, the shortest tried, leaves "
                f"{self.interval_risk:.3g} per flight."
            )
        elif self.interval >= self.flights:
            yield "The target is met with no inspection."
        else:
            yield (
                f"The longest interval that meets the target is {self.interval:,.0f} flights, with each kind of "
                f"inspection repeated at exactly that interval. It leaves {self.interval_risk:.3g} per flight."
            )

    def _sections(self) -> Iterator[Section]:
        header = (
            "Source",
            "Probability",
            "Uninspected",
            "Worst at r, z (mm)",
            "Stress (MPa)",
            "Critical anomaly",
        )
        rows = [
            (
                one.name,
                f"{one.probability:.3g}",
                f"{one.uninspected:.3g}",
                ", ".join(f"{mm:.1f}" for mm in one.point),
                number(one.stress, 3),
                f"{number(one.critical_size, 3)} {one.unit}",
            )
            for one in self.sources
        ]
        caption = "The critical anomaly is the smallest at the worst place that bursts the disk in service."
        curves = partial(
            figures.draw_risk,
            self.times,
            self.uninspected_by,
            self.probability_by,
            self.inspected_at,
            self.target,
        )
        risk = Figure("risk", curves, "The probability that one disk has burst by each flight.")
        yield Section("Risk against flights", [risk, Table(header, rows, caption, summary=True)])
        if zones := self.zones:
            caption = (
                "The risk per flight from each kilogram of metal, with any inspections. Holes are not drawn."
            )
            draw = partial(figures.draw_section, zones, self.flights, self.sources)
            yield Section(
                "Risk over the section", [Figure("section", draw, caption, figures.section_size(zones))]
            )
        worst = max(self.sources, key=lambda one: one.uninspected)
        caption = (
            f"{worst.name}, at r = {worst.point[0]:.1f} mm and z = {worst.point[1]:.1f} mm: the growth of the "
            "critical anomaly. At a step, the crack breaks through to a surface."
        )
        growth = Figure(
            "growth", partial(figures.draw_growth, worst, self.flights, self.inspected_at), caption
        )
        yield Section("The crack at the worst place", [growth])
        if zones:
            steps = zip(zones.counts, zones.probability, zones.uninspected, zones.errors, strict=True)
            table = Table(
                ("Zones", "Probability", "Uninspected", "Error"),
                [
                    (f"{n:,}", f"{p:.4g}", f"{u:.4g}", "–" if math.isnan(e) else percent(e, 2))
                    for n, p, u, e in steps
                ],
                "The risk within the metal. The error is that of the zones alone, and not of the stress or the data.",
                text_columns=(),
            )
            yield Section("Refinement of the zones", [table], folded=True)
