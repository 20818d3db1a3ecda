"""Calibrate a critical distance on 16 tests of a notched FGH95 plate (Dong et al.).

The specimen and the tests are the paper's. Its strain fields and material constants are not printed, so the
strains here come from our own finite elements and the constants are ASSUMED. This is no reproduction of the
paper's 0.31 mm, and no design value. For your own work replace MATERIAL, PLATE and TESTS.

For elastic-plastic strains from CalculiX, end a copy of this file with `study = build(calculix=True)`.
"""

from reliability.fatigue import Gradient, StrainLife
from reliability.notch import CriticalDistance, NotchedPlate

# ASSUMED: round figures for a strong powder superalloy, with a cyclic yield stress near 1190 MPa.
E, NU = 200_000, 0.3
MATERIAL = StrainLife(E=E, sigma_f=2000, b=-0.09, eps_f=0.15, c=-0.75, K=2500, n=0.12)

PLATE = NotchedPlate(radius=0.52, depth=0.98, width=8.0, thickness=2.5, chamfer=0.13)

# Table 1: peak load in kN, and cycles to failure at 480 °C.
TESTS = {
    8.75: (7268, 12536),
    9.38: (3312, 4698),
    11.0: (2465, 5231),
    12.5: (2041, 3737),
    13.8: (889, 2181),
    15.0: (711, 939),
    16.3: (695, 799),
    16.9: (520, 596),
}

NOTES = (
    "The material constants are assumed, not measured on FGH95, and were not adjusted to fit anything. The paper "
    "prints neither its constants nor its strain fields, so its 0.31 mm cannot be recomputed and is not reproduced.",
    "Specimen and tests: Dong, Hong, Sha, Peng, Wang and Li, Life and mechanism of FGH95 superalloy considering "
    "service characteristics of powder metallurgy discs. The plate is taken to have a U-notch in each edge.",
    "The paper's Table 1 gives a mean life of 1587 cycles at 13.8 kN, but its two tests, 889 and 2181, average "
    "1535. The fit uses the 16 lives themselves, and every mean here is recalculated.",
    "The criterion is the paper's summed relative error, minimised over the interpolated gradient. The paper "
    "steps along a fitted polynomial until a tolerance is met.",
)


def elastic(load: float) -> Gradient:
    return PLATE.gradient(1000 * load / PLATE.net_area, E=E, nu=NU)


def elastic_plastic(load: float) -> Gradient:
    return PLATE.gradient_3d(1000 * load / PLATE.net_area, E=E, nu=NU, cyclic_curve=MATERIAL.cyclic_curve)


def build(*, calculix: bool = False) -> CriticalDistance:
    """With `calculix`, 16 elastic-plastic analyses in 3-D take the place of Neuber's rule."""
    return CriticalDistance(
        name="FGH95 notched plate, with assumed constants",
        material=MATERIAL,
        gradient=elastic_plastic if calculix else elastic,
        plasticity="solved" if calculix else "neuber",
        loads=[load for load, lives in TESTS.items() for _ in lives],
        cycles=[life for lives in TESTS.values() for life in lives],
        load_unit="kN",
        load_ratio=0.05,
        criterion="relative",
        published={"distance": 0.31, "factor": 3, "factor_at_peak": 50},
        notes=NOTES,
    )


study = build()
