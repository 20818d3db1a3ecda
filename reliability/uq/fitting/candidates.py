"""Each family fitted and tested, the order among them, and the warnings on the first."""

import math
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
from scipy.special import kolmogi, kolmogorov

from reliability.core.arrays import Floats
from reliability.core.errors import InputError
from reliability.report.page import percent
from reliability.uq.fitting.estimation import Family, Fit
from reliability.uq.fitting.location_scale import (
    Censored,
    fit_censored,
    fit_complete,
    log_density,
    log_survival,
)
from reliability.uq.fitting.simulation import SamplingPlan, censored_distance, distance, null_distances
from reliability.uq.inputs.base import floats

# How much likelier the data must be before a family displaces the normal. The uniform has no tails at all.
ODDS = 20
UNIFORM_ODDS = 100
FEW = 30
REJECTED = "The K-S test rejects"
_EXACT = 10_000  # SciPy's exact law of D is slow beyond this, and the corrected limit is as good


@dataclass(frozen=True)
class Candidate:
    """One family's fit, or in `failure` why there is none.

    `p_value` and `critical_fitted` allow for the fitted parameters. `p_classical` (exact) and `p_asymptotic`
    do not, and are None with run-outs. `low` and `high` are the −3σ and +3σ points.
    """

    family: str
    failure: str | None = None
    fit: Fit | None = None
    D: float = math.nan
    p_value: float = math.nan
    p_classical: float | None = None
    p_asymptotic: float | None = None
    critical_fitted: float = math.nan
    simulations: int = 0
    rejected: bool = True
    log_likelihood: float = math.nan
    low: float = math.nan
    high: float = math.nan


def as_censored(values: Floats, runout: np.ndarray) -> Censored:
    limits, survived = np.unique(values[runout], return_counts=True)
    failures = values[~runout][None]
    return Censored(failures, np.ones_like(failures), limits[None], floats(survived)[None])


def classical_p(D: float, n: int) -> float:
    """The chance of a distance of D or more from a law that was known in advance."""
    from scipy.stats import kstwo

    return float(kstwo.sf(D, n) if n <= _EXACT else kolmogorov(math.sqrt(n) * (D + 1 / (6 * n))))


@lru_cache(maxsize=256)
def classical_critical(n: int, alpha: float) -> float:
    """D(n, α) of the usual tables."""
    from scipy.stats import kstwo

    return float(kstwo.isf(alpha, n) if n <= _EXACT else kolmogi(alpha) / math.sqrt(n) - 1 / (6 * n))


def fitted_p(D: float, null: Floats) -> float:
    """The share of the sorted `null` at or above D. The sample counts as one, so it is never zero."""
    return float((1 + len(null) - np.searchsorted(null, D)) / (1 + len(null)))


def assess(
    family: Family, values: Floats, runout: np.ndarray, plan: SamplingPlan, alpha: float, seed: int
) -> Candidate:
    """Fit and test one family on sorted values. Raises InputError if it cannot describe them."""
    y, kind, n = family.transform(values), family.kind, len(values)
    if not plan.runouts:
        location, scale = fit_complete(kind, y[None])
        D = float(distance(kind, (y[None] - location) / scale)[0])
    elif kind == "uniform":
        raise InputError("Run-outs leave the upper limit of a uniform open. Choose another family.")
    else:
        data = as_censored(y, runout)
        location, scale = fit_censored(kind, data)
        D = float(censored_distance(kind, data, location, scale)[0])
    fit = Fit(family.name, float(location[0]), float(scale[0]), plan)
    law, z = fit.distribution, fit.standardise(values)
    likelihood = (log_density(kind, z)[0] - math.log(fit.scale) - family.logarithmic * y)[~runout].sum()
    if plan.runouts:
        likelihood += log_survival(kind, z[runout])[0].sum()
    null = null_distances(kind, plan, fit.standardise(floats(plan.limits)), seed)
    p = fitted_p(D, null)
    return Candidate(
        family.name,
        fit=replace(fit, rejected=p < alpha),
        D=D,
        p_value=p,
        p_classical=None if plan.runouts else classical_p(D, n),
        p_asymptotic=None if plan.runouts else float(kolmogorov(math.sqrt(n) * D)),
        critical_fitted=float(np.quantile(null, 1 - alpha)),
        simulations=len(null),
        rejected=p < alpha,
        log_likelihood=float(likelihood),
        low=float(law.from_normal(-3.0)),
        high=float(law.from_normal(3.0)),
    )


def rank(candidates: list[Candidate]) -> list[Candidate]:
    """Those that pass the test, then those that do not, each by likelihood less its handicap; then failures."""
    fitted = [c for c in candidates if c.fit]
    best_other = max((c.log_likelihood for c in fitted if c.family != "uniform"), default=-math.inf)

    def place(c: Candidate) -> tuple[bool, bool, float]:
        unproven = c.family == "uniform" and c.log_likelihood < best_other + math.log(UNIFORM_ODDS)
        return unproven, c.rejected, (0 if c.family == "normal" else math.log(ODDS)) - c.log_likelihood

    return sorted(fitted, key=place) + [c for c in candidates if not c.fit]


def warnings_and_notes(
    ranked: list[Candidate], values: Floats, runout: np.ndarray, alpha: float
) -> tuple[list[str], list[str]]:
    """Warnings and notes on the first of `ranked`. `values` are sorted."""
    best, measured = ranked[0], values[~runout]
    assert best.fit is not None
    law = best.fit.distribution
    warnings: list[str] = []
    notes: list[str] = []
    others = [c for c in ranked[1:] if c.fit]
    if best.rejected:
        alone = others and all(c.rejected for c in others)
        warnings.append(
            f"{REJECTED} the {best.family} distribution at the {100 * alpha:g} % level"
            f"{', and every other family too' if alone else ''}. Its tails cannot be trusted. "
            "Look for outliers, mixed batches or rounding in the probability plot."
        )
    if len(measured) < FEW:
        warnings.append(
            f"Only {len(measured)} {'failures' if runout.any() else 'values'}: too few to tell the families "
            f"apart reliably, so the tails are an assumption. Measure {FEW} or more."
        )
    rivals = [c for c in others if not c.rejected and c.log_likelihood > best.log_likelihood - math.log(ODDS)]
    if rivals:
        lows, highs = [c.low for c in (best, *rivals)], [c.high for c in (best, *rivals)]
        matters = max(np.ptp(lows), np.ptp(highs)) > (best.high - best.low) / 24  # a quarter of a sigma
        (warnings if matters else notes).append(
            f"The data cannot tell {best.family} from {', '.join(c.family for c in rivals)}. Their −3σ points "
            f"run from {min(lows):.6g} to {max(lows):.6g}, and their +3σ points from {min(highs):.6g} to "
            f"{max(highs):.6g}." + (" Try each in the study, and keep the shortest life." if matters else "")
        )
    warnings += _rounding(measured, len(values), best)
    if values[0] > 0 and (negative := float(law.cdf(0))) > 1e-6:
        warnings.append(
            f"Every value is positive, yet the fit puts {percent(negative, 2)} below zero. If that is "
            "impossible, choose lognormal or weibull, or use Truncated."
        )
    if best.family == "uniform":
        warnings.append(
            "A uniform input has no tails, which lengthens the safe life. Use it only where inspection "
            "or the process enforces the limits."
        )
    if others and best.family == "normal":
        notes.append(
            "The normal is preferred unless the data tell the families apart, since a thinner tail that won "
            f"by chance would lengthen the safe life. Another must pass where it fails, or be {ODDS} times as "
            f"likely; the uniform must be {UNIFORM_ODDS} times as likely as any."
        )
    if runout.any():
        notes.append(
            "Run-outs are taken as stopped for reasons unrelated to their remaining life. The sample's mean and "
            "standard deviation count them at face value; the fit does not. The classical test does not apply."
        )
    return warnings, notes


def _rounding(measured: Floats, count: int, best: Candidate) -> list[str]:
    gaps = np.diff(measured)
    distinct = gaps > 1e-9 * np.ptp(measured)
    if distinct.all():
        return []
    ties = np.diff(np.flatnonzero(np.concatenate([[True], distinct, [True]])))
    # A continuous law misses a jump of the sample's distribution by at least half its height.
    added, step = ties.max() / (2 * count), gaps[distinct].min()
    chance_tie = len(ties) > 0.8 * len(measured)
    if step < 0.3 * measured.std(ddof=1) and (chance_tie or added < 0.15 * best.critical_fitted):
        return []
    return [
        f"The values look coarsely rounded: {len(ties)} distinct among {len(measured)}, no closer than "
        f"{step:.3g}. Ties alone make D at least {added:.2g}, so the test rejects too readily and cannot tell "
        "the families apart. Record more digits."
    ]
