"""Safe life of a turbine disk in flight hours, from a mission's fatigue and creep damage.

The mission, the disk and the creep constants are synthetic. For a real flight, use
`Mission(read_recording("flight.csv", temperature="EGT", residue="repeat"))`.
"""

from typing import Any

import numpy as np

from reliability import MonteCarlo, Normal, OptimalLHS, Study
from reliability.disk import TurbineDisk
from reliability.fatigue import GH720LI_650C, LarsonMiller, rainflow
from reliability.usage import Mission, Point, Spectrum
from surrogates import RSM

RPM = 45_000
# Minutes, fraction of full speed, and exhaust temperature in °C.
LEGS = {
    "taxi out": (10, 0.60, 450),
    "take-off": (2, 1.00, 700),
    "climb": (15, 0.96, 660),
    "cruise": (50, 0.90, 590),
    "descent": (15, 0.68, 470),
    "go-around": (1, 0.98, 680),
    "approach": (7, 0.78, 520),
    "reverse thrust": (0.5, 0.92, 620),
    "taxi in": (5, 0.60, 450),
}


def synthetic_flight() -> Spectrum:
    """The legs, sampled each second with a little noise in speed, from rest to rest."""
    minutes, speed, exhaust = np.array(list(LEGS.values())).T
    speed, exhaust = (np.repeat(values, (60 * minutes).astype(int)) for values in (speed, exhaust))
    speed = np.round(speed + np.random.default_rng(1).normal(0, 0.001, speed.size), 3)
    cycles = rainflow(np.r_[0, speed, 0], residue="repeat")
    return Spectrum(
        peak=cycles.mean + cycles.range / 2,
        valley=np.maximum(cycles.mean - cycles.range / 2, 0),
        count=cycles.count,
        speed=speed,
        temperature=exhaust,
        hours=np.full(speed.size, 1 / 3600),
    )


def metal(at_take_off: float) -> Any:
    """Metal temperature from the exhaust's: it moves by half as much."""
    return lambda exhaust: at_take_off + 0.5 * (exhaust - 700)


disk = TurbineDisk(rpm=RPM)
mission = Mission(synthetic_flight())
creep = LarsonMiller(
    coefficients=(-24, 32_500, 0, -800), valid_stress=(200, 1200), valid_temperature=(400, 750), scatter=0.15
)
points = {
    name: Point(name=name, stress=disk, metal_temperature=metal(heat), fatigue=GH720LI_650C, creep=creep)
    for name, heat in {"bore": 550, "web": 610, "rim": 650}.items()
}


def life(bore: Any, web: Any, rim: Any, E: Any, mu1: Any, mu2: Any, mu_creep: Any) -> dict[str, Any]:
    """Flight hours, from each location's peak von Mises stress at full speed."""
    return {
        name: mission.life(points[name], stress, E=E, mu1=mu1, mu2=mu2, mu_creep=mu_creep)
        for name, stress in {"bore": bore, "web": web, "rim": rim}.items()
    }


study = Study(
    name="Turbine disk life in flight hours",
    inputs={
        "rpm": Normal(RPM, 150),  # full speed, from engine to engine
        "outer_radius": Normal(81.385, 0.01075),
        "E": Normal(207_000, 1776),
        "mu1": Normal(0, 1),  # scatter of the cyclic stress-strain curve
        "mu2": Normal(0, 1),  # scatter of the strain-life curve
        "mu_creep": Normal(0, 1),  # scatter of rupture life
    },
    model=disk,
    life=life,
    unit="flight hours",
    sampler=OptimalLHS(40),
    surrogate=RSM(2),
    analysis=MonteCarlo(200_000),
    seed=1,
    notes=(
        "The mission, the disk's outline and loads, the metal temperatures, the scatter of speed and the creep "
        "constants are assumed (synthetic). Only the GH720Li fatigue curve is published; it is used at every "
        "location, though it is for 650 °C.",
        *mission.notes,
    ),
)
