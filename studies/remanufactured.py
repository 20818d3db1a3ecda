"""Life in hours of a remanufactured GH4169 disk with 41 slots (Wang et al., 2019).

First the paper's table, from its strains and stresses. Then a reliability curve, whose scatter is assumed.
"""

import math
from typing import Any

import numpy as np

from reliability import LogNormal, MonteCarlo, Study, Weibull, WorkedTable
from reliability.fatigue import (
    GH4169_650C,
    miner_damage,
    miner_hours,
    remanufacture_factor,
    weakest_link_factor,
)

SLOTS = 41
SHAPE = 3.571  # Weibull shape of one slot's life, fitted back from the paper's factor of 0.3535
REPAIRED, FORGED = 550.0, 639.0  # fatigue limits, MPa
HOURS = 1000
MAIN, IDLE, CRUISE = "0-12300-0", "3800-12300-3800", "9000-12300-9000"
COUNTS = {MAIN: 1301, IDLE: 1942, CRUISE: 23_296}  # in every HOURS

# Strain and stress (MPa) at the slot, from the paper's finite elements.
PEAK = (0.005843, 883.9)
VALLEYS = {MAIN: (0.0, 0.0), IDLE: (0.0005621, 85.11)}
# It gives none at cruise, so those are interpolated in speed squared.
share = (9000**2 - 3800**2) / (12_300**2 - 3800**2)
VALLEYS[CRUISE] = (
    VALLEYS[IDLE][0] + share * (PEAK[0] - VALLEYS[IDLE][0]),
    VALLEYS[IDLE][1] + share * (PEAK[1] - VALLEYS[IDLE][1]),
)
SLOT_FACTOR = float(weakest_link_factor(SLOTS, shape=SHAPE))


def steps(cycle: str, load: Any = 1.0, fatigue_limit: Any = REPAIRED) -> dict[str, Any]:
    """One row of the paper's table. `load` multiplies strain and stress."""
    strain, stress = VALLEYS[cycle]
    strain_range, mean_stress = load * (PEAK[0] - strain), load * (PEAK[1] + stress) / 2
    morrow = GH4169_650C.life(strain_range / 2, mean_stress)
    repair = remanufacture_factor(fatigue_limit=fatigue_limit, original_fatigue_limit=FORGED)
    return {
        "Strain range": strain_range,
        "Mean stress": mean_stress,
        "Morrow": morrow,
        "All slots": morrow * SLOT_FACTOR,
        "Remanufactured": morrow * SLOT_FACTOR * repair,
    }


def life(slot_scatter: Any, load: Any, fatigue_limit: Any) -> Any:
    """Hours. The least of 41 Weibull lives is distributed as one of them times the weakest-link factor."""
    lives = {cycle: steps(cycle, load, fatigue_limit)["Remanufactured"] for cycle in COUNTS}
    return slot_scatter * miner_hours(lives=lives, counts=COUNTS, hours=HOURS)


def duty(*cycles: str) -> dict[str, Any]:
    lives = {cycle: steps(cycle)["Remanufactured"] for cycle in cycles}
    counts = {cycle: COUNTS[cycle] for cycle in cycles}
    return {
        f"Damage in {HOURS} h": miner_damage(lives=lives, counts=counts),
        "Hours": miner_hours(lives=lives, counts=counts, hours=HOURS),
    }


def row(*values: float) -> dict[str, float]:
    return dict(zip(steps(MAIN), values, strict=True))


repair = float(remanufacture_factor(fatigue_limit=REPAIRED, original_fatigue_limit=FORGED))
without_cruise, with_cruise = duty(MAIN, IDLE), duty(*COUNTS)
weakened = GH4169_650C.with_constants(sigma_f=np.multiply(repair, GH4169_650C.sigma_f))
weakened_share = weakened.life(PEAK[0] / 2, PEAK[1] / 2) / steps(MAIN)["Morrow"]

study = Study(
    name="Remanufactured GH4169 disk, with assumed scatter",
    inputs={  # all assumed
        "slot_scatter": Weibull(SHAPE, math.log(2) ** (-1 / SHAPE)),  # one slot's life over its median
        "load": LogNormal(1, 0.02),
        "fatigue_limit": LogNormal(REPAIRED, 0.03 * REPAIRED),
    },
    life=life,
    unit="hours",
    analysis=MonteCarlo(1_000_000),
    seed=1,
    tables=[
        WorkedTable(
            title="Cycles to failure, without scatter",
            rows={cycle: {f"In {HOURS} h": count, **steps(cycle)} for cycle, count in COUNTS.items()},
            published={
                MAIN: row(0.005843, 441.95, 16_558, 5853, 5033),
                IDLE: row(0.005281, 484.51, 25_182, 8901, 7655),
            },
            note="Cycles are in rpm and stress in MPa. The cruise row (9000 rpm) is an estimate. Published: Wang, "
            "Liu, Wang and Zhang, Journal of Dalian University of Technology 59(4), 2019.",
        ),
        WorkedTable(
            title="Factors on life",
            rows={"Factor": {f"{SLOTS} slots": SLOT_FACTOR, "Remanufacture": repair}},
            published={"Factor": {f"{SLOTS} slots": 0.3535, "Remanufacture": 0.86}},
            note="The paper rounds the remanufacture factor before using it. Here it is not rounded.",
        ),
        WorkedTable(
            title="Miner's sum, without scatter",
            rows={"The paper's two cycles": without_cruise, "With the cruise cycles": with_cruise},
        ),
    ],
    notes=(
        "All scatter is assumed, as the paper gives none: a Weibull life for each slot with the Morrow life as its "
        "median, 2 % on load and 3 % on the repaired fatigue limit (standard deviations). The curve is an "
        "illustration, not a certified life.",
        f"E ({GH4169_650C.E:,.0f} MPa) and the Weibull shape ({SHAPE}) are fitted back from the paper's lives and "
        "its slot factor, so agreement with those is not an independent check.",
        "The weakest-link factor and slot_scatter come from one Weibull law: the factor moves the curve from one slot "
        f"to the first of {SLOTS}, and slot_scatter gives its width. The material's constants get no scatter of their "
        "own, which would count it twice. Load and fatigue limit vary from disk to disk, alike for all slots.",
        f"The paper leaves out {COUNTS[CRUISE]:,} cruise cycles in every {HOURS} hours. The curve includes them, with "
        "strain and stress interpolated in speed squared and the life curve extrapolated to millions of cycles. "
        f"They cut the life without scatter from {without_cruise['Hours']:,.0f} to {with_cruise['Hours']:,.0f} hours.",
        f"The paper applies the ratio of fatigue limits, {repair:.2f}, to life. Applied to the fatigue strength "
        f"coefficient instead, it would multiply the main cycle's life by {weakened_share:.2f}, so the paper's rule "
        "may give too long a life.",
    ),
)
