"""Maximum-likelihood length scales and nugget for ordinary Kriging."""

from typing import NamedTuple

import numpy as np
from scipy.linalg.lapack import dpotrf, dpotri, dpotrs
from scipy.optimize import minimize

from surrogates.base import Floats
from surrogates.kernels import correlation, slope, squared_distances

# The least nugget that lets the largest correlation matrix be factorised in double precision.
LEAST_NUGGET = 1e-12
_LOG_LENGTH = (np.log(0.03), np.log(1e5))  # in standard deviations of an input
_LOG_NUGGET = (np.log(LEAST_NUGGET), np.log(100.0))
_SEARCH_RUNS = 400


class Solution(NamedTuple):
    factor: Floats  # lower Cholesky factor of R + nugget·I
    weights: Floats
    mean: float
    variance: float
    nugget: float


def solve(matrix: Floats, y: Floats, nugget: float) -> Solution:
    """Generalised least squares for the mean and variance. The nugget is raised if rounding demands it."""
    while True:
        shifted = matrix.copy().T
        np.fill_diagonal(shifted, 1 + nugget)
        factor, failed = dpotrf(shifted, lower=True, overwrite_a=True)
        if not failed:
            break
        if nugget > 1:
            raise ValueError("Kriging: the correlation matrix cannot be factorised. Check the inputs.")
        nugget *= 10
    of_y, of_ones = dpotrs(factor, np.column_stack([y, np.ones(len(y))]), lower=True)[0].T
    mean = of_y.sum() / of_ones.sum()
    weights = of_y - mean * of_ones
    return Solution(factor, weights, mean, max((y - mean) @ weights / len(y), 1e-100), nugget)


def deviance(logs: Floats, kernel: str, z: Floats, y: Floats) -> tuple[float, Floats]:
    """n·ln σ² + ln det R and its gradient, at the logarithms of the length scales and then of the nugget."""
    u = z * np.exp(-logs[:-1])
    squared = squared_distances(u, u.T, exact=True)
    matrix = correlation(kernel, squared.copy())
    fit = solve(matrix, y, float(np.exp(logs[-1])))
    value = len(y) * np.log(fit.variance) + 2 * np.log(fit.factor.diagonal()).sum()

    # The gradient is Σ W∘dR with W = R⁻¹ − w wᵀ/σ². Expanding (ui − uj)² avoids a runs × runs × inputs array.
    lower = dpotri(fit.factor, lower=True, overwrite_c=True)[0]
    by_nugget = fit.nugget * (lower.trace() - fit.weights @ fit.weights / fit.variance)
    w = lower + lower.T
    w -= np.outer(fit.weights, fit.weights / fit.variance)
    w *= slope(kernel, squared, matrix)
    np.fill_diagonal(w, 0)
    by_length = 2 * (w.sum(axis=1) @ u**2 - np.einsum("nd,nd->d", u, w @ u))
    return float(value), np.append(by_length, by_nugget)


def search(kernel: str, z: Floats, y: Floats) -> tuple[Floats, float]:
    """The length scales and nugget of the greatest likelihood found from two fixed starts."""
    runs, d = z.shape
    if not d or not y.any():
        return np.ones(d), 1.0 if y.any() else LEAST_NUGGET
    # The optimum is flat, so the last bits of the data would move it. Without them, all units give one search.
    z, y = np.round(z * 2**22) / 2**22, np.round(y * 2**22) / 2**22

    def descend(start: Floats, rows: slice | np.ndarray, calls: int) -> tuple[float, Floats]:
        some_z, some_y = z[rows], y[rows]

        def per_run(logs: Floats) -> tuple[float, Floats]:  # of order one, so that the first step is modest
            value, gradient = deviance(logs, kernel, some_z, some_y)
            return value / len(some_y), gradient / len(some_y)

        found = minimize(
            per_run,
            start,
            jac=True,
            method="L-BFGS-B",
            bounds=[_LOG_LENGTH] * d + [_LOG_NUGGET],
            options={"maxfun": calls, "ftol": 1e-5, "gtol": 1e-4, "maxls": 8, "maxcor": 20},
        )
        return found.fun, found.x

    rows = np.random.default_rng(0).permutation(runs)[:_SEARCH_RUNS]
    # One start sees fine detail and little noise; the other a smooth trend and more noise.
    starts = [np.log([length * d**0.5] * d + [nugget]) for length, nugget in [(0.4, 1e-6), (2.0, 1e-3)]]
    logs = min((descend(start, rows, 150) for start in starts), key=lambda found: found[0])[1]
    if runs > _SEARCH_RUNS:
        # The subset may have taken detail for noise, so the fine start is given every run too.
        logs = min((descend(start, slice(None), 30) for start in (logs, starts[0])), key=lambda f: f[0])[1]
    return np.exp(logs[:-1]), float(np.exp(logs[-1]))
