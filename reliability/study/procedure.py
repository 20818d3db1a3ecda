"""From a disk's many dimensions to its safe life: screening, fits, a study and a comparison of surrogates."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from numpy.typing import ArrayLike

from reliability.core.errors import InputError, suggest
from reliability.core.write import csv_bytes, write_bytes
from reliability.report.result import columns_csv
from reliability.study.config import Study
from reliability.study.procedure_result import ProcedureResult
from reliability.uq.comparison.job import SurrogateComparison, named_models
from reliability.uq.comparison.result import ComparisonResult
from reliability.uq.fitting.job import fit_distribution
from reliability.uq.fitting.result import FitResult
from reliability.uq.inputs import Distribution
from reliability.uq.runs.job import ModelJob, Running
from reliability.uq.runs.record import Runs
from reliability.uq.screening.job import Screening

_FAR = 0.1  # of the nominal value: more than a part is ever out, and less than a diameter for a radius


@dataclass(frozen=True, kw_only=True)
class Procedure(ModelJob[ProcedureResult]):
    """Screen the dimensions, fit the measured ones, find the safe life and compare surrogates, in one report.

    The steps are those of Fan et al. (Journal of Aerospace Power 32(1), 2017). The study gains every measured
    dimension as a random input, and the rest of the short list from `tolerances`. The surrogates are then ranked
    on its runs. The lives come from the study's own `surrogate`, whose error is in their budget.

    Args:
        screening: The `Screening` that finds the dimensions that matter.
        measurements: By dimension, its values in the model's unit, or a result of `fit_distribution`.
        study: A `Study` of the same disk, with the inputs that are not dimensions. Its model's defaults are the
            nominal dimensions.
        tolerances: By dimension, the distribution to use if it is on the short list and was not measured. A
            dimension on that list with neither is refused, since its scatter would be lost.
        models: The surrogates to compare, as for `SurrogateComparison`.
        required_life: In the study's unit. It replaces the study's own.

    Example:
        >>> from reliability import MonteCarlo, Normal, Procedure, Screening, Study
        >>> def ring(bore=23, outer=81):  # synthetic, as are the measurements
        ...     return {"hoop": 0.15 * outer**2 + 0.03 * bore**2}
        >>> def life(hoop, scatter):
        ...     return 1e13 / hoop**3 * 10**scatter
        >>> result = Procedure(
        ...     screening=Screening(model=ring, nominal={"bore": 23, "outer": 81}, runs=10),
        ...     measurements={"outer": [80.97, 81.02, 81.0, 80.99, 81.04, 81.01]},
        ...     study=Study(
        ...         inputs={"scatter": Normal(0, 0.1)}, model=ring, life=life, analysis=MonteCarlo(20_000)
        ...     ),
        ...     models=["RSM-2", "RBF"],
        ... ).run()
        >>> result.screening.short_list, round(result.study.safe_life, -3)
        (['outer'], 5000.0)
    """

    screening: Screening
    measurements: Mapping[str, ArrayLike | FitResult]
    study: Study
    tolerances: Mapping[str, Any] = field(default_factory=dict)
    models: Sequence[Any] = ()
    required_life: float | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.screening, Screening) or not isinstance(self.study, Study):
            raise InputError("screening must be a Screening, and study a Study. Give them without .run().")
        if self.study.surrogate is None or (self.study.model is None and self.study.part is None):
            raise InputError("Surrogates are compared on the study's runs. Give it a model and a surrogate.")
        dimensions = self.screening._band()
        for key in ("measurements", "tolerances"):
            if not isinstance(getattr(self, key), Mapping):
                raise InputError(f"{key} must be a dict by the name of the dimension.")
            for name in getattr(self, key):
                if name not in dimensions:
                    raise InputError(f"{name!r} in {key} is not screened. {suggest(str(name), dimensions)}")
                if name in self.study.inputs:
                    raise InputError(f"{name!r} is in {key} and in the study's inputs. Give it once.")
        named_models(self.models)

    def _run(self, how: Running) -> ProcedureResult:
        fits = {name: self._fit(name, values) for name, values in self.measurements.items()}
        screened = self.screening._run(how)
        unmeasured = [n for n in screened.short_list if n not in fits and n not in self.study.inputs]
        if lacking := [name for name in unmeasured if name not in self.tolerances]:
            raise InputError(
                f"The short list has {', '.join(lacking)}, with no scatter. Add each to measurements or tolerances."
            )
        inputs = {name: fit.distribution for name, fit in fits.items()}
        inputs |= {name: self.tolerances[name] for name in unmeasured}
        required = self.study.required_life if self.required_life is None else self.required_life
        result = replace(self.study, inputs={**inputs, **self.study.inputs}, required_life=required)._run(how)
        if result.runs is None:
            raise InputError("The study's model has no random input, so there are no surrogates to compare.")
        comparison = self._compare(result.runs, how.progress)
        return ProcedureResult(result.name, screened, fits, unmeasured, result, comparison)

    def _fit(self, name: str, values: ArrayLike | FitResult) -> FitResult:
        if isinstance(values, Distribution):
            raise InputError(
                f"The measurements of {name!r} are a distribution. Give the values, or their fit without "
                ".distribution. A distribution that was not measured belongs in tolerances."
            )
        try:
            fit = values if isinstance(values, FitResult) else fit_distribution(values, name=name)
        except InputError as error:
            raise InputError(f"Measurements of {name!r}: {error}") from None
        nominal = self.screening._nominal()[name]
        if nominal and abs(fit.mean - nominal) > max(_FAR * abs(nominal), 10 * self.screening._band()[name]):
            raise InputError(
                f"The measurements of {name!r} have a mean of {fit.mean:g}, but it is screened about {nominal:g}. "
                "Check for a diameter or another unit, or change the nominal value."
            )
        return fit

    def _compare(self, runs: Runs, progress: bool) -> ComparisonResult:
        """Fit to the training runs, and judge on the check runs, or by cross-validation if there are none."""
        with TemporaryDirectory() as folder:

            def table(purpose: str) -> Path:
                part = runs.where(purpose)
                return write_bytes(
                    Path(folder, f"{purpose}.csv"), csv_bytes(*columns_csv(part.inputs | part.outputs))
                )

            return SurrogateComparison(
                runs=table("training"),
                check=table("check") if runs.purpose.count("check") > 1 else None,
                inputs=list(runs.inputs),
                outputs=list(runs.outputs),
                models=self.models,
            ).run(progress=progress)
