"""The choice of a surrogate by cross-validation."""

import heapq
import math

import numpy as np
from numpy.typing import NDArray

from surrogates.base import Floats, Surrogate, distinct_rows, per_output
from surrogates.kernels import KERNELS
from surrogates.kriging import Kriging
from surrogates.pce import PCE
from surrogates.rbf import RBF
from surrogates.rsm import RSM

_FOLDS = 5
_EXACT = 1e-18  # a mean squared error that is only rounding, for a standardised output


def _candidates() -> list[Surrogate]:
    """Cheapest first, since the first exact fit wins."""
    return [RSM(1), RSM(2), RSM(4), PCE(), RBF(), *map(Kriging, KERNELS)]


def _choose(z: Floats, y: Floats, fold: NDArray[np.intp]) -> tuple[Surrogate, float] | None:
    """The candidate with the least squared error on held-out runs, fitted to all of y (runs, 1), and its RMSE.

    Everything is fitted afresh in each fold, length scales and terms included. A sum of squares only grows,
    so advancing whichever candidate has the least so far finds the winner without finishing the others.
    """
    models, folds = _candidates(), int(fold.max()) + 1
    queue = [(0.0, index, 0) for index, model in enumerate(models) if len(z) <= model.max_runs]
    while queue and folds > 1:
        total, index, done = heapq.heappop(queue)
        model, held = models[index], fold == done
        try:
            if model._learn(z[~held], y[~held]):
                continue  # These runs do not determine it.
        except ValueError:
            if not isinstance(model, RSM):
                raise
            continue  # It has too many terms for this table.
        if done == folds:  # Nothing was held out: that was the winner's final fit.
            return model, math.sqrt(total / len(z))
        error = float(np.sum((model._values(z[held]) - y[held].T) ** 2))
        if math.isfinite(error):
            heapq.heappush(queue, (total + (error if error > _EXACT * held.sum() else 0.0), index, done + 1))
    return None


class Auto(Surrogate):
    """For each output, the best by five-fold cross-validation of RSM 1, 2 and 4, PCE, RBF and the four Krigings.

    A candidate is left out if the table is too small or too large for it.

    After `fit`, `models_` holds each output's choice, fitted to the standardised data, and `cv_rmse_` its
    root-mean-square error on held-out runs, in the output's units (NaN if there were too few runs).
    """

    max_runs = RSM.max_runs

    def min_runs(self, n_inputs: int) -> int:
        """Enough to fit more than a plane with one fold held out. A sound fit wants ten runs for each input."""
        return math.ceil((n_inputs + 2) * _FOLDS / (_FOLDS - 1))

    def _fit(self, z: Floats, y: Floats) -> str | None:
        # Runs at one point share a fold: a twin in the training set would flatter the interpolators.
        first, group = distinct_rows(z)
        fold = np.random.default_rng(0).permutation(len(first))[group] % _FOLDS
        self.models_: list[Surrogate] = []
        self.cv_rmse_, self.n_runs_, doubt = self.y_scale_.copy(), len(z), None
        for k in range(y.shape[1]):
            choice = _choose(z, y[:, [k]], fold)
            if choice is None:
                choice = RSM(1), math.nan
                choice[0]._learn(z, y[:, [k]])
                doubt = (
                    f"{self} cannot cross-validate any model on {len(first)} different runs, and fits a plane. "
                    f"Give at least {self.min_runs(z.shape[1])}, with inputs that vary independently."
                )
            model, rmse = choice
            model.n_features_in_, model.y_shape_ = z.shape[1], np.array([], dtype=np.intp)
            self.models_.append(model)
            self.cv_rmse_[k] *= rmse
        return doubt

    def _predict(self, z: Floats) -> Floats:
        return np.vstack([model._values(z.T) for model in self.models_])

    def _floats_per_point(self) -> int:
        return len(self.varying_) + 2 * len(self.models_)  # Each model cuts its own chunks.

    def _describe(self) -> str:
        text = per_output(
            model._describe() + (" (not cross-validated)" if math.isnan(rmse) else "") if scale else "constant"
            for model, rmse, scale in zip(self.models_, self.cv_rmse_, self.y_scale_, strict=True)
        )
        skipped = dict.fromkeys(type(m).__name__ for m in _candidates() if self.n_runs_ > m.max_runs)
        return f"Auto: {text}" + (f" (too many runs to try {', '.join(skipped)})" if skipped else "")
