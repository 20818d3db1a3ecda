"""Signs that a disk in a study is not the one that its author meant."""

import math
from collections.abc import Iterator, Mapping

import numpy as np

from reliability.disk.faces import rim_widths
from reliability.disk.field import Field

_FAR_FROM_NOMINAL = 1.5  # under the factor of 2 between a radius and a diameter
_SLOWEST_RIM = 60.0  # m/s. Turbine rims run at 200 to 500; rad/s for rpm, or cm for mm, gives a tenth
_MISSED = 1.02


def far_from_nominal(values: Mapping[str, float], nominal: Mapping[str, float]) -> Iterator[str]:
    for name, value in values.items():
        if nominal[name] and not 1 / _FAR_FROM_NOMINAL < value / nominal[name] < _FAR_FROM_NOMINAL:
            yield (
                f"The input {name!r} is about {value:.5g}, but the disk's nominal value is {nominal[name]:.5g}. "
                "Check its unit, and radius against diameter or half against whole thickness. If it is right, "
                "make it the nominal value, for which the model was set up."
            )


def overridden(values: Mapping[str, float], nominal: Mapping[str, float]) -> list[str]:
    """A note, because editing a disk's nominal value changes nothing while an input of that name stands."""
    moved = [
        f"{name} {value:.5g} (nominal {nominal[name]:.5g})"
        for name, value in values.items()
        if abs(value - nominal[name]) > 0.01 * abs(nominal[name])
    ]
    return [f"The inputs override the disk's nominal values: {', '.join(moved)}."] if moved else []


def slow_rim(rpm: float, radius: float) -> Iterator[str]:
    if (speed := rpm * math.pi / 30 * radius / 1000) < _SLOWEST_RIM:
        yield (
            f"The rim moves at only {speed:.3g} m/s ({rpm:g} rpm at a radius of {radius:.4g} mm). Check "
            "that the loads hold the speed in rpm, and that the outline lists (r, z) in mm."
        )


def light_loads(field: Field) -> Iterator[str]:
    problem = field._problem
    yield from slow_rim(problem.rpm, field.nodes[:, 0].max())
    if problem.rim_stress < 0:
        yield "rim_stress is negative, so it pushes inward and relieves the disk. The blades' pull is positive."


def rim_load(field: Field) -> Iterator[str]:
    """A note, so that a reviewer can hold the force against the blades' pull."""
    if stress := field._problem.rim_stress:
        loaded, whole = rim_widths(field._mesh.outline, field._problem.rim)
        yield (
            f"rim_stress of {stress:.4g} MPa pulls on {loaded:.3g} mm of a rim {whole:.3g} mm wide, as drawn, with "
            f"a force of {field.rim_force / 1000:,.1f} kN."
        )


def missed_peak(field: Field, assessed: float) -> Iterator[str]:
    """A place whose von Mises and largest principal stress both exceed every stress that is assessed."""
    stress = np.minimum(field.stress.von_mises, field.stress.principal[:, 0])
    if stress.max() > _MISSED * assessed:
        r, z = field.nodes[stress.argmax()]
        yield (
            f"The stress at r = {r:.4g}, z = {z:.4g} mm is {stress.max():.0f} MPa, but the highest that life is "
            f"given is {assessed:.0f} MPa, so the safe life may be far too long. Give that place a Region of "
            "von Mises stress, and use its output in life."
        )
