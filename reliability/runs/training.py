"""Fit a surrogate to the design's runs, and check it on runs that it has not seen."""

import math
from collections.abc import Callable, Collection
from dataclasses import dataclass
from typing import Any

import numpy as np

from reliability.arrays import Floats
from reliability.errors import InputError
from reliability.runs.design import check_points, training_points
from reliability.runs.evaluate import Runner
from reliability.runs.response import Fitted, fit, label
from reliability.sampling import OptimalLHS, Sampler

LEAST_CHECK_RUNS = 5


@dataclass(frozen=True, eq=False)
class OutputCheck:
    """R² = 1 − SSE/SST and e_rms = RMSE / (largest − smallest), on the check runs."""

    regressor: str
    r2: float
    e_rms: float
    worst_error: float
    actual: Floats
    predicted: Floats


@dataclass(frozen=True)
class SurrogateCheck:
    sampler: str
    training_runs: int
    check_runs: int
    training_range: dict[str, tuple[float, float]]
    outputs: dict[str, OutputCheck]


@dataclass(frozen=True, eq=False)
class Runs:
    """Every model run: what it was for, and its inputs and outputs by name."""

    purpose: list[str]
    inputs: dict[str, Floats]
    outputs: dict[str, Floats]


@dataclass(frozen=True)
class Trained:
    response: Fitted
    check: SurrogateCheck
    runs: Runs


def least_runs(surrogate: Any, d: int) -> int:
    return int(surrogate.min_runs(d)) if hasattr(surrogate, "min_runs") else 2


def require_runs(surrogate: Any, d: int, runs: int) -> None:
    least = least_runs(surrogate, d)
    if runs < least:
        raise InputError(
            f"{runs} runs are fewer than the {least} terms of {label(surrogate)} in {d} inputs. Give the sampler "
            f"at least {least} runs (better {2 * least}), or choose a simpler surrogate."
        )


def default_sampler(surrogate: Any, d: int) -> Sampler:
    # Fixed by the inputs alone where it can be, so that another surrogate reuses the same runs.
    return OptimalLHS(max(20 * d, (d + 1) * (d + 2), least_runs(surrogate, d)))


def train(
    runner: Runner,
    box: Floats,
    sampler: Sampler,
    surrogate: Any,
    seed: int,
    accept: Callable[[Collection[str]], None],
) -> Trained:
    """`accept` sees the first run's output names, and raises before more is spent if they will not do."""
    design = training_points(sampler, box, seed)
    n = len(design)
    require_runs(surrogate, len(runner.names), n)
    x = np.vstack([design, check_points(max(math.ceil(n / 4), LEAST_CHECK_RUNS), box, seed)])
    y = runner.run(x, accept=accept)
    response = fit(surrogate, runner.names, box, design, {name: y[name][:n] for name in y}, seed)
    predicted = response.predict(x[n:])
    check = SurrogateCheck(
        sampler=repr(sampler),
        training_runs=n,
        check_runs=len(x) - n,
        training_range={
            name: (low, high) for name, (low, high) in zip(runner.names, box.T.tolist(), strict=True)
        },
        outputs={name: _score(label(surrogate), y[name][n:], predicted[name]) for name in y},
    )
    purpose = ["training"] * n + ["check"] * (len(x) - n)
    return Trained(response, check, Runs(purpose, dict(zip(runner.names, x.T, strict=True)), y))


def _score(regressor: str, actual: Floats, predicted: Floats) -> OutputCheck:
    error = predicted - actual
    worst, rounding = float(np.abs(error).max()), 1e-12 * float(np.abs(actual).max())
    if np.ptp(actual) <= rounding:  # a constant output has no range to divide by
        r2, e_rms = (1.0, 0.0) if worst <= 10 * rounding else (0.0, math.inf)
    else:
        r2, e_rms = 1 - np.mean(error**2) / actual.var(), np.sqrt(np.mean(error**2)) / np.ptp(actual)
    return OutputCheck(regressor, float(r2), float(e_rms), worst, actual, predicted)
