"""A study to edit. Run it with: disklife run THIS_FILE

Units: mm, MPa, °C, rpm, kg/m³, hours; strain as a fraction. The numbers here are synthetic.
"""

from typing import Any

from reliability import MonteCarlo, Normal, OptimalLHS, Study, Tolerance
from reliability.disk import TurbineDisk
from reliability.fatigue import GH720LI_650C
from surrogates import RSM

# The expensive model: floats in, a dict of floats out. Your own function can stand here, such as
#     def model(outer_radius, rpm, E):
#         return {"bore": ..., "web": ...}
# print(TurbineDisk().nominal) lists this one's dimensions, and any of them can be an input.
model = TurbineDisk()


def life(bore: Any, web: Any, E: Any, mu1: Any, mu2: Any) -> dict[str, Any]:
    """Arrays of inputs and model outputs in, by name; cycles at each location out."""
    return {
        name: GH720LI_650C.life(stress_range=peak, mean_stress=peak / 2, E=E, mu1=mu1, mu2=mu2)
        for name, peak in {"bore": bore, "web": web}.items()
    }


study = Study(
    name="My disk",
    inputs={
        "outer_radius": Tolerance(81.385, 0.03),  # nominal ± band
        "rpm": Normal(45_000, 150),  # mean, standard deviation
        "E": Normal(207_000, 1776),
        "mu1": Normal(0, 1),  # scatter of the material's cyclic curve
        "mu2": Normal(0, 1),  # scatter of its life curve
    },
    model=model,
    life=life,
    sampler=OptimalLHS(40),
    surrogate=RSM(2),
    analysis=MonteCarlo(1_000_000),
    seed=1,
    notes=["The disk and its inputs are synthetic."],
)
