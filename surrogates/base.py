"""Validation, scaling and chunked prediction, shared by every surrogate."""

from abc import ABC, abstractmethod
from typing import Any, Self, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray
from sklearn.base import BaseEstimator, MultiOutputMixin, RegressorMixin
from sklearn.utils.validation import check_is_fitted, validate_data

Floats: TypeAlias = NDArray[np.float64]

# Floats of working memory for one chunk of a prediction: 2 MB, to stay in the processor's cache.
_WORKSPACE = 2**18


def _standardise(columns: Floats) -> tuple[Floats, Floats]:
    """Each column's mean and standard deviation; the latter is zero if it varies only by rounding."""
    centre = columns[0] + (columns - columns[0]).mean(axis=0)
    varies = np.ptp(columns, axis=0) > 8 * np.finfo(float).eps * np.abs(centre)
    return centre, np.where(varies, (columns - centre).std(axis=0), 0.0)


class Surrogate(MultiOutputMixin, RegressorMixin, BaseEstimator, ABC):  # type: ignore[misc]
    """A regressor whose fit does not depend on the units or offsets of its data.

    A subclass sees standardised outputs, and only the inputs that vary, standardised too. It keeps
    what it learns in numeric arrays with names that end in "_", so that it can be saved without pickle.
    `predict` changes no state and may be called from several threads.
    """

    @abstractmethod
    def min_runs(self, n_inputs: int) -> int:
        """The fewest runs that determine the model."""

    @abstractmethod
    def _fit(self, z: Floats, y: Floats) -> None:
        """Learn from z (runs, inputs) and y (runs, outputs). There may be no inputs."""

    @abstractmethod
    def _predict(self, z: Floats) -> Floats:
        """A new (outputs, points) array from z (inputs, points): points last, so that rows are long."""

    @abstractmethod
    def _floats_per_point(self) -> int:
        """The working memory of `_predict`, which sets the size of a chunk."""

    def fit(self, X: ArrayLike, y: ArrayLike) -> Self:
        """Fit to finite X (runs, inputs) and y (runs,) or (runs, outputs), in any units."""
        self.__dict__.pop("y_shape_", None)  # A refit that fails must not leave half of the old model in use.
        x, values = validate_data(self, X, y, dtype=np.float64, multi_output=True, y_numeric=True)
        if not isinstance(values, np.ndarray):
            raise ValueError("Sparse outputs are not supported; give y as a dense array.")
        outputs = values.astype(np.float64).reshape(len(x), -1)
        if not np.isfinite(outputs).all():  # scikit-learn lets None through in a list.
            raise ValueError("Input y contains NaN or infinity; every run needs a finite output.")
        centre, scale = _standardise(x)
        self.varying_ = np.flatnonzero(scale)
        self.x_centre_, self.x_scale_ = centre[self.varying_], scale[self.varying_]
        self.y_centre_, self.y_scale_ = _standardise(outputs)
        self._fit(
            (x[:, self.varying_] - self.x_centre_) / self.x_scale_,
            (outputs - self.y_centre_) / np.where(self.y_scale_ > 0, self.y_scale_, np.inf),
        )
        self.y_shape_ = np.array(values.shape[1:], dtype=np.intp)
        return self

    def predict(self, X: ArrayLike) -> Floats:
        """Outputs at X (points, inputs), as (points,) or (points, outputs) like the fitted y.

        Fastest for a float64 array in Fortran order. Inputs that were constant in the fit are ignored.
        """
        x = self._checked(X)
        result = np.empty((len(self.y_centre_), len(x)))
        inputs = slice(None) if len(self.varying_) == x.shape[1] else self.varying_
        centre, factor = self.x_centre_[:, None], 1 / self.x_scale_[:, None]
        step = max(64, _WORKSPACE // self._floats_per_point())
        for start in range(0, len(x), step):
            z = np.subtract(x[start : start + step, inputs].T, centre, order="C")
            z *= factor
            part = result[:, start : start + step]
            np.multiply(self._predict(z), self.y_scale_[:, None], out=part)
            part += self.y_centre_[:, None]
        return result.T if len(self.y_shape_) else result[0]

    def __sklearn_is_fitted__(self) -> bool:
        return hasattr(self, "y_shape_")

    def _checked(self, X: Any) -> Floats:
        # scikit-learn's checks hold the interpreter lock, so an array that plainly passes skips them.
        if (
            type(X) is np.ndarray
            and self.__sklearn_is_fitted__()
            and not hasattr(self, "feature_names_in_")
            and X.dtype == np.float64
            and X.shape[1:] == (self.n_features_in_,)
            and np.isfinite(X).all()
        ):
            return X
        check_is_fitted(self)
        x: Floats = validate_data(self, X, dtype=np.float64, reset=False)
        return x
