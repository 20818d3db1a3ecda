"""Ordinary Kriging with a length scale for each input."""

from typing import Literal, overload

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import solve_triangular

from surrogates.base import Floats, Surrogate, distinct_rows, per_output
from surrogates.kernels import KERNELS, correlation, squared_distances
from surrogates.likelihood import search, solve


class Kriging(Surrogate):
    """A Gaussian process about a constant mean, fitted to each output by maximum likelihood.

    `kernel` is "gaussian", "exponential", "matern32" or "matern52", of r² = Σ (Δxi / li)².

    After `fit`, with one row for each output: `length_scale_` (outputs, varying inputs), in the inputs' units;
    `nugget_`, which is added to the diagonal of the correlation matrix and is at least 1e-12; and
    `noise_std_`, the scatter that the nugget stands for, in the output's units.
    """

    max_runs = 2000

    def __init__(self, kernel: str = "gaussian") -> None:
        self.kernel = kernel

    def min_runs(self, n_inputs: int) -> int:
        """One run for each length scale, the mean and the variance. A sound fit wants ten for each input."""
        self._kernel_name()
        return n_inputs + 2

    def _kernel_name(self) -> str:
        if not isinstance(self.kernel, str) or self.kernel not in KERNELS:
            raise ValueError(
                f"Kriging: kernel must be one of {', '.join(map(repr, KERNELS))}, not {self.kernel!r}."
            )
        return KERNELS[self.kernel]

    def _fit(self, z: Floats, y: Floats) -> None:
        self._kernel_name()
        # A copied row would pass for proof that there is no noise. A repeat with another output is kept.
        kept = distinct_rows(np.hstack([z, y]))[0]
        self.runs_ = z = z[kept]
        lengths, fits = [], []
        for column in y[kept].T:
            length, nugget = search(self.kernel, z, column)
            squared = squared_distances(z / length, (z / length).T, exact=True)
            lengths.append(length)
            fits.append(solve(correlation(self.kernel, squared), column, nugget))
        self.length_scale_ = np.array(lengths) * self.x_scale_
        self.factor_, self.weights_, self.mean_, self.variance_, self.nugget_ = map(
            np.array, zip(*fits, strict=True)
        )
        self.noise_std_ = np.sqrt(self.nugget_ * self.variance_) * self.y_scale_

    def _correlations(self, output: int, z: Floats) -> Floats:
        factor = self.x_scale_ / self.length_scale_[output]
        # The exponential kernel's cusp would turn a rounding error of 1e-16 in r² into 1e-8.
        squared = squared_distances(
            self.runs_ * factor, z * factor[:, None], exact=self.kernel == "exponential"
        )
        return correlation(self.kernel, squared)

    def _predict(self, z: Floats) -> Floats:
        return np.array([self.mean_[k] + w @ self._correlations(k, z) for k, w in enumerate(self.weights_)])

    @overload
    def predict(self, X: ArrayLike, return_std: Literal[False] = False) -> Floats: ...
    @overload
    def predict(self, X: ArrayLike, return_std: Literal[True]) -> tuple[Floats, Floats]: ...
    def predict(self, X: ArrayLike, return_std: bool = False) -> Floats | tuple[Floats, Floats]:
        """Outputs at X (points, inputs) and, with `return_std`, the standard deviation of a new run there.

        It includes the noise and the uncertainty of the mean, but takes the length scales as known.
        """
        x = self._checked(X)
        values = self._values(x)
        if not return_std:
            return self._shaped(values)
        std = np.empty_like(values)
        for k, factor in enumerate(self.factor_):
            ones = solve_triangular(factor, np.ones(len(factor)), lower=True)
            for rows, z in self._chunks(x):
                v = solve_triangular(factor, self._correlations(k, z), lower=True, check_finite=False)
                share = 1 - np.einsum("np,np->p", v, v) + (1 - ones @ v) ** 2 / (ones @ ones)
                variance = self.variance_[k] * (np.maximum(share, 0) + self.nugget_[k])
                std[k, rows] = self.y_scale_[k] * np.sqrt(variance)
        return self._shaped(values), self._shaped(std)

    def _floats_per_point(self) -> int:
        return int(3 * len(self.runs_) + self.runs_.shape[1] + len(self.weights_))

    def _describe(self) -> str:
        return f"Kriging, {self._kernel_name()} kernel, " + per_output(
            f"nugget {nugget:.1e} (noise {100 * (nugget * variance) ** 0.5:.2g} % of the output's std)"
            if scale
            else "constant"
            for nugget, variance, scale in zip(self.nugget_, self.variance_, self.y_scale_, strict=True)
        )
