"""What a risk leaves out, assumes or extrapolates."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from reliability.core.arrays import Floats
from reliability.fracture.assess import Assessment, Exposure
from reliability.fracture.curves import Anomalies, Inspection
from reliability.fracture.sites import Sites
from reliability.materials.material import growth_laws
from reliability.report.page import percent
from reliability.rotor.rotor import NO_SLOTS, Rotor

_MUCH, _MOST = 0.1, 0.9  # of the risk
_HIGH = 0.01  # a probability that no disk in service has
# In mm² and mm. The best curves of AC 33.14-1 find only 2 % of cracks that are three times as large.
_FINEST_AREA, _FINEST_LENGTH = 0.05, 0.15
_SMALL = 0.25  # mm² or mm. In inches, the FAA's curves end below this.
_WARM = 100  # °C
_METHOD = (
    "Each anomaly is a sharp crack from the first flight, normal to the greatest principal stress. The stress is "
    "elastic, with no residual stress, and no growth comes from time at temperature. This is not an approved "
    "certification tool."
)


def left_out(
    rotor: Rotor, curves: Sequence[Anomalies], inspections: Sequence[Inspection], flights: float
) -> Iterator[str]:
    """Warnings on the job as it was set."""
    kinds = {one._kind for one in curves}
    yield from (text for text in rotor._history.warnings if text != NO_SLOTS)
    yield from rotor.material.warnings
    if rotor.blades is not None:
        yield "The blade slots were not assessed for cracks. Their risk comes on top of this one."
    if rotor.holes and "holes" not in kinds:
        yield (
            "The bolt holes were not assessed, as no anomalies were given for their walls. Their risk can be far "
            "greater than this one. Add Anomalies(depth=, per_m2=) to a list of anomalies."
        )
    if "volume" not in kinds:
        yield "Anomalies within the metal were not assessed. Add Anomalies(area=, per_kg=) to a list of anomalies."
    elif len(rotor._history.singular):
        yield "The section has a sharp inner corner, where the mesh sets the stress and so the risk. Give it a fillet."
    for anomalies in curves:
        unit = "mm²" if anomalies.depth is None else "mm"
        if (largest := anomalies._sizes[-1]) < _SMALL:
            yield (
                f"A curve of anomalies ends at only {largest:.3g} {unit}. If its sizes are in inches or metres, the "
                f"risk is far too low. Give them in {unit}."
            )
    for one in inspections:
        if one.at - 4 * one.scatter >= flights:
            yield f"The inspection at {one.at:,.0f} flights does nothing, as service ends at {flights:,.0f}."
        elif not any(map(one._covers, kinds)):
            yield f"The inspection with where={one.where!r} does nothing, as no anomalies were given there."
        curve = one.detection
        finest, unit = (_FINEST_AREA, "mm²") if curve.length is None else (_FINEST_LENGTH, "mm")
        if curve._found(np.log([finest]))[0] >= 0.5:
            yield (
                f"An inspection finds {curve._described()}, which few can. If its sizes are in inches or metres, "
                f"the risk is too low. Give them in {unit}."
            )


def assumed(rotor: Rotor) -> Iterator[str]:
    """Notes on the method, the rotor and its material."""
    yield _METHOD
    yield from rotor._notes()
    hottest = rotor._history.temperature.max()
    if hottest > _WARM and not isinstance(rotor.material.crack_growth, Mapping):
        yield (
            f"One law of crack growth serves every temperature, up to {hottest:.0f} °C. If it comes from colder "
            "tests, the risk may be too low."
        )
    yield from rotor.material.notes


def of_whole(uninspected: float) -> Iterator[str]:
    if uninspected > _HIGH:
        yield (
            f"Without inspection, {percent(uninspected, 2)} of disks burst. If that is unexpected, check the "
            "speed, and that anomalies are counted in one kg or m², not in a million pounds, with sizes in mm "
            "and not mils."
        )


def extrapolated(
    name: str, assessment: Assessment, exposure: Exposure, events: Floats
) -> Iterator[tuple[bool, str]]:
    """Each finding on one source of risk, and whether it is a warning. `events` are each place's, uninspected."""
    table, curve, flights = exposure.table, exposure.anomalies, assessment.flights
    if (table.life[:, 0] <= flights).any():
        yield (
            True,
            f"{name}: in places even the smallest crack bursts the disk in service, so the true risk is higher than "
            "stated and may be 1. Check the speed and the law of growth, and find the safe life.",
        )
    unit = "mm²" if curve.depth is None else "mm"
    check = f" Check that its sizes are in {unit}."
    if not events.any():
        yield (
            True,
            f"{name}: the risk is 0, as only anomalies far beyond their curve could burst the disk.{check}",
        )
        return
    median = int(np.argmax(assessment.scale_weights))
    table = table[median :: len(assessment.scales)]
    critical = table.critical(np.array([flights]), flights)[:, 0]
    counted = events == events.max() if exposure.kind == "holes" else np.isfinite(critical)
    if not (counted := counted & np.isfinite(critical)).any():
        return
    weights, critical = events[counted] / events.sum(where=counted), critical[counted]
    (least, most), number = curve._sizes[[0, -1]], np.maximum(curve._exceeding(critical), 1e-300)
    for shares, limit, what, advice in (
        (
            1 - curve._exceeding(least) / number,
            0.01,
            f"anomalies under {least:.3g} {unit}, where their curve is extrapolated",
            check,
        ),
        (
            curve._exceeding(most) / number,
            _MUCH,
            f"anomalies over {most:.3g} {unit}, where their curve is extrapolated",
            check,
        ),
        (
            table.severed[counted],
            _MUCH,
            "cracks that reach the far side of their wall, which is taken as a burst",
            "",
        ),
    ):
        if (share := float(weights @ shares.clip(0, 1))) > 0.001:
            yield (
                share > limit,
                f"{name}: about {percent(share, 2)} of the uninspected risk comes from {what}."
                + advice * (share > _MOST),
            )
    if (share := float(weights @ table.extrapolated[counted])) > 0.001:
        yield (
            share > _MUCH,
            f"{name}: weighted by risk, cracks spend {percent(share, 2)} of their lives in shapes for which the "
            "equations of stress intensity are extrapolated.",
        )


def at_worst(name: str, rotor: Rotor, sites: Sites, worst: int) -> Iterator[str]:
    """Warnings on the stress at the worst place."""
    laws, loading = growth_laws(rotor.material), sites.loading
    centre = np.abs(np.asarray(loading.depths)[worst]).argmin()
    high, low = (np.asarray(one)[worst, :, centre] for one in (loading.high, loading.low))
    for law in laws.values() if isinstance(laws, Mapping) else [laws]:
        growth = np.asarray(loading.count)[worst] * law._constants.driving(high, low) ** law._constants.m
        if law.walker is None and growth[low > (law.ratio + 0.1) * high].sum() > 0.01 * growth.sum():
            yield (
                f"{name}: the flight has cycles at a higher stress ratio than the law's tests. They grow cracks "
                "faster than is counted, so the risk may be too low. Give Paris(walker=)."
            )
    if rotor.material.yield_strength is None:
        return
    hottest = np.asarray(sites.loading.hottest)[worst]
    if (peak := sites.peak[worst]) > (strength := float(rotor.material.at("yield_strength", hottest)[0])):
        yield (
            f"{name}: the elastic stress at the worst place, {peak:,.0f} MPa, is above the yield strength of "
            f"{strength:,.0f} MPa at its hottest. Linear elastic fracture mechanics may not hold there."
        )
