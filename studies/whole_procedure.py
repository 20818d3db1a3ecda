"""Screening, K-S fits, surrogates, the life curve and sensitivities in one report (Fan et al., 2017).

The steps, the material's scatter and the life model are the paper's. It publishes neither its disk nor its
measurements, so both are synthetic here. Units: mm, MPa and rpm.
"""

from typing import Any

from reliability import MonteCarlo, Normal, OptimalLHS, Procedure, Screening, Study, Tolerance
from reliability.disk import DetailedDisk
from reliability.fatigue import GH720LI_650C
from surrogates import RSM

disk = DetailedDisk()

# Synthetic, and near the paper's means and standard deviations. For a gauge sheet, give
# fit_distribution(FILE, column=NAME) in place of a list.
# fmt: off
MEASURED = {
    "bore_radius": [23.0262, 23.0311, 23.0228, 23.0279, 23.0337, 23.0251, 23.0293, 23.0219, 23.0272, 23.0298],
    "outer_radius": [81.3721, 81.3913, 81.3846, 81.3788, 81.4034, 81.3882, 81.3809, 81.3957, 81.3679, 81.3871],
    "rim_thickness": [10.0031, 10.0068, 10.0047, 10.0016, 10.0085, 10.0053],
}
# fmt: on


def life(peak_von_mises: Any, E: Any, mu1: Any, mu2: Any) -> Any:
    """Cycles from rest to full speed and back."""
    return GH720LI_650C.life(peak_von_mises, mean_stress=peak_von_mises / 2, E=E, mu1=mu1, mu2=mu2)


study = Procedure(
    screening=Screening(model=disk, relative_band=0.001, groups=4, runs=156, trajectories=5, seed=1),
    measurements=MEASURED,
    # Only those that reach the short list without measurements are used.
    tolerances={name: Tolerance(disk.nominal[name], 0.03) for name in disk.dimensions},
    models=[
        *("RSM-2", "RSM-4", "RBF"),
        *("Kriging-gaussian", "Kriging-exponential", "Kriging-matern32", "Kriging-matern52"),
    ],
    study=Study(
        name="From 41 dimensions to the safe life of a GH720Li disk",
        inputs={
            "E": Normal(207_000, 1776),
            "nu": Normal(0.37, 0.00074),
            "mu1": Normal(0, 1),  # scatter of the cyclic stress-strain curve
            "mu2": Normal(0, 1),  # scatter of the strain-life curve
        },
        model=disk,
        life=life,
        sampler=OptimalLHS(200),
        surrogate=RSM(2),
        analysis=MonteCarlo(1_000_000),
        seed=1,
        held={"Without material-curve scatter": ("mu1", "mu2")},
        notes=[
            "The disk, its loads, measurements and tolerances are synthetic, and nothing is calibrated. So the "
            "lives are not those of Fan et al. (2017); the gh720li study compares with those.",
            "Each cycle runs from zero to peak stress, so mean stress is half the range. The 650 °C life model is "
            "used everywhere. The mesh is coarse, and its error is in the budget.",
        ],
    ),
)
