"""How often the lower bound lies below the true safe life, in simulated campaigns of ten measured parts.

Run: python benchmarks/lower_bound.py [CAMPAIGNS]
"""

import sys

import numpy as np
from scipy.special import ndtri

from reliability import MonteCarlo, Normal, Study, fit_distribution

# Standard deviations of log life from each measured input, and from one that is known.
CASES = {"one measured input": ([0.3], 0.1), "three measured inputs": ([0.3, 0.2, 0.1], 0.1)}


def covered(measured, known, seed):
    rng = np.random.default_rng(seed)
    inputs = {
        f"x{i}": fit_distribution(rng.normal(0, s, 10), "normal").distribution for i, s in enumerate(measured)
    }
    study = Study(
        inputs={**inputs, "known": Normal(0, known)},
        life=lambda **x: np.exp(sum(x.values())),
        analysis=MonteCarlo(100_000),
        explain=False,
        seed=seed,
    )
    result, truth = study.run(), np.exp(-ndtri(0.9987) * np.linalg.norm([*measured, known]))
    return result.lower_bound < truth, result.safe_life < truth


if __name__ == "__main__":
    campaigns = int(sys.argv[1]) if len(sys.argv) > 1 else 300
    for label, case in CASES.items():
        bound, estimate = np.mean([covered(*case, seed) for seed in range(campaigns)], axis=0)
        print(f"{label}: lower bound {bound:.1%}, safe life itself {estimate:.1%} of {campaigns} campaigns")
