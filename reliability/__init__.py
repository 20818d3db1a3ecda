"""Probabilistic life of turbine disks. Start from `Study`."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from reliability.analysis.monte_carlo import MonteCarlo
    from reliability.analysis.rare import FORM, ImportanceSampling, SubsetSimulation
    from reliability.comparison.job import SurrogateComparison
    from reliability.comparison.sweep import SurrogateSweep
    from reliability.core.cautions import LifeWarning
    from reliability.core.errors import InputError, RunError
    from reliability.core.worked import WorkedTable
    from reliability.coupons import fit_strain_life
    from reliability.designs import compare_designs
    from reliability.fitting.job import fit_distribution
    from reliability.inputs import (
        Distribution,
        Gumbel,
        LogNormal,
        Normal,
        Tolerance,
        Truncated,
        Uniform,
        Weibull,
    )
    from reliability.inputs.correlation import Correlation
    from reliability.limit_state.probability import failure_probability
    from reliability.loading import load
    from reliability.result import Published, Result
    from reliability.runs.external import ExternalCommand
    from reliability.runs.offline import RunTable
    from reliability.sampling import (
        LHS,
        BoxBehnken,
        CentralComposite,
        Extended,
        Factorial,
        OptimalLHS,
        RandomDesign,
        Sobol,
    )
    from reliability.screening.job import Screening
    from reliability.study import Study

# Imported on first use, so that the command starts without waiting for SciPy.
_HOMES = {
    "analysis.monte_carlo": "MonteCarlo",
    "analysis.rare": "FORM ImportanceSampling SubsetSimulation",
    "comparison.job": "SurrogateComparison",
    "comparison.sweep": "SurrogateSweep",
    "core.cautions": "LifeWarning",
    "core.errors": "InputError RunError",
    "core.worked": "WorkedTable",
    "coupons": "fit_strain_life",
    "designs": "compare_designs",
    "fitting.job": "fit_distribution",
    "inputs": "Distribution Gumbel LogNormal Normal Tolerance Truncated Uniform Weibull",
    "inputs.correlation": "Correlation",
    "limit_state.probability": "failure_probability",
    "loading": "load",
    "result": "Published Result",
    "runs.external": "ExternalCommand",
    "runs.offline": "RunTable",
    "sampling": "BoxBehnken CentralComposite Extended Factorial LHS OptimalLHS RandomDesign Sobol",
    "screening.job": "Screening",
    "study": "Study",
}

__all__ = [
    "FORM",
    "LHS",
    "BoxBehnken",
    "CentralComposite",
    "Correlation",
    "Distribution",
    "Extended",
    "ExternalCommand",
    "Factorial",
    "Gumbel",
    "ImportanceSampling",
    "InputError",
    "LifeWarning",
    "LogNormal",
    "MonteCarlo",
    "Normal",
    "OptimalLHS",
    "Published",
    "RandomDesign",
    "Result",
    "RunError",
    "RunTable",
    "Screening",
    "Sobol",
    "Study",
    "SubsetSimulation",
    "SurrogateComparison",
    "SurrogateSweep",
    "Tolerance",
    "Truncated",
    "Uniform",
    "Weibull",
    "WorkedTable",
    "compare_designs",
    "failure_probability",
    "fit_distribution",
    "fit_strain_life",
    "load",
]

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        for home, names in _HOMES.items():
            if name in names.split():
                return getattr(import_module(f"reliability.{home}"), name)
        raise AttributeError(f"module 'reliability' has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted(__all__)
