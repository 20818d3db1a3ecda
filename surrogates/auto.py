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
_CLOSE = 3  # The mean of two independent errors beats the smaller while their squares are within this ratio.
_EXACT = 1e-18  # a mean squared error that is only rounding, for a standardised output


def _candidates() -> list[Surrogate]:
    """Cheapest first, since the first exact fit wins."""
    return [RSM(1), RSM(2), RSM(4), PCE(), RBF(), *map(Kriging, KERNELS)]


def _ranked(z: Floats, y: Floats, fold: NDArray[np.intp]) -> list[tuple[Surrogate, Floats]]:
    """The candidate with the least squared error on held-out runs, then any close rival of another family.

    Each is fitted to all of y (runs, 1) and comes with its held-out errors, for which everything was fitted
    afresh in each fold, length scales and terms included. A sum of squares only grows, so advancing whichever
    candidate has the least so far finds the best without finishing the others.
    """
    models, folds = _candidates(), int(fold.max()) + 1
    errors = np.zeros((len(models), len(z)))
    queue = [(0.0, index, 0) for index, model in enumerate(models) if len(z) <= model.max_runs]
    found: list[tuple[Surrogate, Floats]] = []
    limit = math.inf
    while queue and folds > 1 and len(found) < 2 and queue[0][0] < limit:
        total, index, done = heapq.heappop(queue)
        model, held = models[index], fold == done
        if found and type(model) is type(found[0][0]):
            continue
        try:
            if model._learn(z[~held], y[~held]):
                continue  # These runs do not determine it.
        except ValueError:
            if not isinstance(model, RSM):
                raise
            continue  # It has too many terms for this table.
        if done == folds:  # Nothing was held out: that was its final fit.
            found.append((model, errors[index]))
            limit = _CLOSE * total
            continue
        errors[index, held] = model._values(z[held])[0] - y[held, 0]
        if math.isfinite(error := float(np.sum(errors[index, held] ** 2))):
            heapq.heappush(queue, (total + (error if error > _EXACT * held.sum() else 0.0), index, done + 1))
    return found


class Auto(Surrogate):
    """For each output, the best by five-fold cross-validation of RSM 1, 2 and 4, PCE, RBF and the four Krigings.

    Cross-validation cannot rank a near tie, so the mean of the best and a close rival of another family is a
    candidate too. A candidate is left out if the table is too small or too large for it.

    After `fit`, `models_` holds the choices, fitted to the standardised data, and `output_` the output that each
    serves. `cv_rmse_` is each output's error on held-out runs, in its units (NaN if there were too few runs).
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
        self.cv_rmse_, self.n_runs_, doubt, served = self.y_scale_.copy(), len(z), None, []
        for k in range(y.shape[1]):
            found = _ranked(z, y[:, [k]], fold)
            if not found:
                found = [(RSM(1), np.full(len(z), np.nan))]
                found[0][0]._learn(z, y[:, [k]])
                doubt = (
                    f"{self} cannot cross-validate any model on {len(first)} different runs, and fits a plane. "
                    f"Give at least {self.min_runs(z.shape[1])}, with inputs that vary independently."
                )
            alone, together = (
                np.mean(np.mean([e for _, e in part], axis=0) ** 2) for part in (found[:1], found)
            )
            for model, _ in found if together < alone * (1 - 1e-6) else found[:1]:
                model.n_features_in_, model.y_shape_ = z.shape[1], np.array([], dtype=np.intp)
                self.models_.append(model)
                served.append(k)
            self.cv_rmse_[k] *= math.sqrt(min(alone, together))
        self.output_ = np.array(served)
        return doubt if z.shape[1] else None

    def _predict(self, z: Floats) -> Floats:
        y = np.zeros((len(self.cv_rmse_), z.shape[1]))
        for model, k in zip(self.models_, self.output_, strict=True):
            y[k] += model._values(z.T)[0]
        y /= np.bincount(self.output_)[:, None]
        return y

    def _floats_per_point(self) -> int:
        return len(self.varying_) + 2 * len(self.models_)  # Each model cuts its own chunks.

    def _describe(self) -> str:
        def choice(k: int) -> str:
            texts = [self.models_[i]._describe() for i in np.flatnonzero(self.output_ == k)]
            text = texts[0] if len(texts) == 1 else f"mean of [{texts[0]}] and [{texts[1]}]"
            return text + (" (not cross-validated)" if math.isnan(self.cv_rmse_[k]) else "")

        text = per_output(choice(k) if scale else "constant" for k, scale in enumerate(self.y_scale_))
        skipped = dict.fromkeys(type(m).__name__ for m in _candidates() if self.n_runs_ > m.max_runs)
        return f"Auto: {text}" + (f" (too many runs to try {', '.join(skipped)})" if skipped else "")
