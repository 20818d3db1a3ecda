"""Life of a synthetic disk with 41 fir-tree slots, from a 3-D elastic-plastic model. Needs Gmsh and CalculiX.

This is the small setting. To go larger, add any name in `sector.nominal` to the inputs, delete `sampler` and
`tail_runs` to get their defaults, set mesh_scale=0.7 and layers=4, and run with --workers.
"""

import math
from typing import Any

from reliability import MonteCarlo, Normal, OptimalLHS, Study, Weibull
from reliability.calculix import SlottedSector
from reliability.fatigue import GH4169_650C, weakest_link_factor

SLOTS = 41
SHAPE = 3.571  # Weibull shape of one slot's life, as in the remanufactured study

sector = SlottedSector(plastic=True, half=True, mesh_scale=1.0, layers=3)


def life(strain_range: Any, mean_stress: Any, slot_scatter: Any) -> Any:
    """Cycles to the first crack in any slot."""
    one_slot = slot_scatter * GH4169_650C.life(strain_range / 2, mean_stress)
    return one_slot * weakest_link_factor(SLOTS, shape=SHAPE)


study = Study(
    name="Slotted disk in 3-D, synthetic",
    inputs={
        "rpm": Normal(12_300, 123),
        "slot_radius": Normal(2.2, 0.03),
        "slot_scatter": Weibull(SHAPE, math.log(2) ** (-1 / SHAPE)),  # one slot's life over its median
    },
    model=sector,
    life=life,
    sampler=OptimalLHS(9),
    tail_runs=8,
    mesh_error=0.025,  # the strain range is this much high, as measured by benchmarks/sector_checks.py
    analysis=MonteCarlo(200_000),
    seed=1,
    notes=(
        "The disk, its loads, its bilinear stress-strain curve and all scatter are synthetic. The curve is an "
        "illustration, not a certified life.",
        "One cycle runs from rest at 20 °C to full speed and temperature, and back. Material properties are "
        "constant, and life is Morrow's for GH4169 at 650 °C. Creep, relaxation and minor cycles are left out.",
        "The blade is an even pressure on the slot's flanks, without contact, friction or fretting.",
        "Only the slot's life is counted. The bore's stress is computed, but not its life.",
        f"Each slot's life is Weibull with shape {SHAPE} (fitted back from Wang et al., 2019) and the Morrow life as "
        f"its median; the weakest-link factor moves it to the first of {SLOTS}. Speed and fillet radius "
        "vary from disk to disk, alike for all slots.",
    ),
)
