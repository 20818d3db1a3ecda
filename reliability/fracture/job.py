"""The damage tolerance job: a rotor's risk of fracture from anomalies, with and without inspection."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np

from reliability.core.arrays import Floats
from reliability.core.checks import fraction, number, positive
from reliability.core.errors import InputError
from reliability.core.warning import collect_warnings
from reliability.fatigue.paris import describe_growth
from reliability.fracture import findings
from reliability.fracture.assess import Assessment, Exposure
from reliability.fracture.curves import Anomalies, Inspection
from reliability.fracture.interval import longest_interval
from reliability.fracture.result import DamageToleranceResult
from reliability.fracture.risks import RiskSource, ZoneMap
from reliability.fracture.seeding import Seeds
from reliability.fracture.sites import Sites
from reliability.fracture.zones import PLACES
from reliability.materials.material import growth_laws
from reliability.report.page import percent
from reliability.report.result import versions
from reliability.rotor.rotor import Rotor

T = TypeVar("T")
_MOST_INSPECTIONS = 200


@dataclass(frozen=True, kw_only=True)
class DamageTolerance:
    """The risk that a rotor bursts from an anomaly in service, after FAA AC 33.14-1 and AC 33.70-2.

    Args:
        part: A `Rotor`, whose material has `crack_growth`.
        anomalies: The `Anomalies`; or a list of two, one within the metal and one on the walls of holes.
        flights: The service life, in flights.
        inspections: Each `Inspection` in service.
        target: The greatest acceptable risk per flight, such as 1e-9. With inspections, the result also has
            the longest interval that meets it.
        stress_scatter: The coefficient of variation of stress from disk to disk. It is lognormal about the
            calculated stress.
        rate_scatter: The standard deviation of log10 growth rate from disk to disk.
        tolerance: Zones are refined until the risk moves by less than this share.
        name: The report's title.
        notes: Your own remarks, for the report.

    Example:
        >>> from reliability.fatigue import Paris
        >>> from reliability.materials import Material
        >>> from reliability.rotor import Holes, Rotor
        >>> alloy = Material(density=4450, E=120_000, nu=0.36, crack_growth=Paris(C=9.25e-13, m=3.87, toughness=64.5))
        >>> part = Rotor(
        ...     outline=[(300, 0), (425, 0), (425, 25), (300, 25)], material=alloy, rpm=6000, blades=None,
        ...     holes=[Holes(count=40, diameter=12.7, radius=362.5)], temperature=20,
        ... )
        >>> scratches = Anomalies(depth=[0.01, 5], per_m2=[8e-3, 5e-8])  # synthetic
        >>> print(f"{DamageTolerance(part=part, anomalies=scratches, flights=20_000).run().per_flight:.0e}")
        1e-08
    """

    part: Rotor
    anomalies: Anomalies | Sequence[Anomalies]
    flights: float
    inspections: Sequence[Inspection] = ()
    target: float | None = None
    stress_scatter: float = 0
    rate_scatter: float = 0
    tolerance: float = 0.01
    name: str = "Damage tolerance"
    notes: Sequence[str] = ()

    def __post_init__(self) -> None:
        if not isinstance(self.part, Rotor):
            call = " Call the function, as in part=disk()." if callable(self.part) else ""
            raise InputError(f"part must be a Rotor; got {self.part!r:.60}.{call}")
        growth_laws(self.part.material)
        kinds = [one._kind for one in self._curves]
        if not kinds or len(set(kinds)) < len(kinds):
            raise InputError("Give one curve of anomalies with per_kg=, one with per_m2=, or one of each.")
        if "holes" in kinds and not self.part.holes:
            raise InputError(
                "Anomalies with per_m2= lie on the walls of holes, but the rotor has none. Give holes=."
            )
        keep = vars(self).update
        keep(
            anomalies=self.anomalies if isinstance(self.anomalies, Anomalies) else self._curves,
            inspections=_listed("inspections", self.inspections, Inspection),
            notes=_listed("notes", self.notes, str),
            flights=number("flights", self.flights, 1, 1e9),
            stress_scatter=number("stress_scatter (0.05 for 5 %)", self.stress_scatter, 0, 0.25),
            rate_scatter=number("rate_scatter (of log10 rate)", self.rate_scatter, 0, 0.5),
            tolerance=number("tolerance (0.01 for 1 %)", fraction("tolerance", self.tolerance), 1e-4, 0.2),
        )
        if len(self.inspections) > _MOST_INSPECTIONS:
            raise InputError(
                f"There are {len(self.inspections)} inspections, and the limit is {_MOST_INSPECTIONS}."
            )
        if self.target is not None and positive("target", self.target) * self.flights >= 0.1:
            raise InputError(
                f"target is a risk per flight, such as 1e-9, and {self.target:g} would allow a tenth of all disks to "
                "burst. Divide a risk per life by the flights."
            )

    @property
    def _curves(self) -> tuple[Anomalies, ...]:
        return _listed("anomalies", self.anomalies, Anomalies)

    def run(self) -> DamageToleranceResult:
        """Grow cracks from every place and size, and sum their risk."""
        part, law = self.part, growth_laws(self.part.material)
        warnings = list(findings.left_out(part, self._curves, self.inspections, self.flights))
        notes = [*self.notes, *findings.assumed(part)]
        sources, found, zones = [], [], None
        with collect_warnings() as raised:
            assessment = Assessment(
                part, law, self.flights, self.inspections, self.stress_scatter, self.rate_scatter
            )
            for name, exposure, events, sites, worst, own in self._assessed(assessment):
                zones = own or zones
                found.append((exposure, events))
                sources.append(_source(name, assessment, exposure, events, sites, worst))
                warnings += findings.at_worst(name, part, sites, worst)
                for serious, text in findings.extrapolated(name, assessment, exposure, events[0, :, -1]):
                    (warnings if serious else notes).append(text)
        if zones and zones.errors[-1] >= self.tolerance:
            warnings.append(
                f"The zones did not converge: the risk still moves by {percent(zones.errors[-1], 2)} with "
                f"{zones.counts[-1]:,} of them."
            )
        if part.holes and zones:
            notes.append("Anomalies within the metal feel the stress of the disk without its holes.")
        interval = risk = None
        if self.target is not None and self.inspections:
            interval, left = longest_interval(assessment, found, -np.log1p(-self.target * self.flights))
            risk = float(-np.expm1(-left) / self.flights)
        notes += [note for curve in self._curves for note in curve.notes]
        notes += [note for one in self.inspections for note in one.detection.notes]
        whole = -np.expm1(-np.sum([exposure.whole(events) for exposure, events in found], axis=0))
        warnings += findings.of_whole(whole[0, -1])
        return DamageToleranceResult(
            name=str(self.name),
            flights=self.flights,
            target=self.target and float(self.target),
            times=assessment.edges[1:],
            uninspected_by=whole[0],
            probability_by=whole[1],
            inspected_at=tuple(one.at for one in self.inspections),
            interval=interval,
            interval_risk=risk,
            sources=tuple(sources),
            zones=zones,
            facts=dict(self._facts()),
            warnings=tuple(dict.fromkeys([*warnings, *raised])),
            notes=tuple(dict.fromkeys(notes)),
            versions=versions(),
        )

    def _assessed(
        self, assessment: Assessment
    ) -> Iterator[tuple[str, Exposure, Floats, Sites, int, ZoneMap | None]]:
        """Each source of risk, with some sites and the worst of them."""
        for curve in self._curves:
            if curve._kind == "volume":
                exposure, zones, events, steps = assessment.volume(curve, self.tolerance)
                per_kg = events[..., -1] / np.maximum(exposure.amount, 1e-300)
                zone, worst = divmod(int(per_kg[0].argmax()), PLACES)
                corners, risks = assessment.layers.corners(zones), -np.expm1(-steps[:, 1:3].T)
                drawn = ZoneMap(
                    corners.real.round(4),
                    corners.imag.round(4),
                    per_kg[0],
                    per_kg[1],
                    self.part.symmetric,
                    steps[:, 0].astype(np.intp),
                    risks[0],
                    risks[1],
                    steps[:, 3],
                )
                yield "Within the metal", exposure, events, assessment.sites(zones[[zone]])[0], worst, drawn
                continue
            for i in range(len(self.part.holes)):
                exposure, sites = assessment.holes(curve, i)
                events, name = assessment.events(exposure), self.part._history.features[i].name.capitalize()
                yield name, exposure, events, sites, int(events[0, :, -1].argmax()), None

    def _facts(self) -> Iterator[tuple[str, str]]:
        law = growth_laws(self.part.material)
        yield "Material", self.part.material.name
        if self.part.material.source:
            yield "Source of the material", self.part.material.source
        for heat, one in law.items() if isinstance(law, Mapping) else [(None, law)]:
            yield "Crack growth" + ("" if heat is None else f" at {heat:g} °C"), describe_growth(one)
        for curve in self._curves:
            yield (
                f"Anomalies {'on holes' if curve._kind == 'holes' else 'within the metal'}",
                curve._described(),
            )
        for i, inspection in enumerate(self.inspections, start=1):
            yield f"Inspection {i}", inspection._described()
        yield "Scatter in stress", percent(self.stress_scatter) if self.stress_scatter else "none"
        yield "Scatter in growth rate", f"{self.rate_scatter:g} in log10" if self.rate_scatter else "none"
        yield from self.part._history.facts.items()


def _listed(name: str, given: Any, kind: type[T]) -> tuple[T, ...]:
    items = tuple(given) if isinstance(given, list | tuple) else (given,)
    if not all(isinstance(item, kind) for item in items):
        raise InputError(
            f"{name} must be of the class {kind.__name__}, or a list of those; got {given!r:.60}."
        )
    return items


def _source(
    name: str, assessment: Assessment, exposure: Exposure, events: Floats, sites: Sites, worst: int
) -> RiskSource:
    """With the growth at its worst place, of the smallest anomaly that bursts the disk in service."""
    flights, first = assessment.flights, np.zeros(1, dtype=np.intp)
    seeds = Seeds(assessment.law, exposure.anomalies, sites, first + worst, np.ones(1))
    table = seeds.table(flights, flights, np.zeros(1))
    size = table.critical(np.array([flights]), flights)[0]
    path = seeds.grown(first, np.minimum(size * 1.005, np.exp(table.size[:, -1])), path=True).path
    assert path is not None
    uninspected, probability = -np.expm1(-exposure.whole(events)[:, -1])
    return RiskSource(
        name=name,
        probability=float(probability),
        uninspected=float(uninspected),
        point=(float(sites.points[worst].real), float(sites.points[worst].imag)),
        stress=float(sites.peak[worst]),
        critical_size=float(size[0]),
        unit="mm²" if exposure.anomalies.depth is None else "mm",
        flights=path.flights[0],
        depth=path.depth[0],
        length=path.length[0],
    )
