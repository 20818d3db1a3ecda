"""What drives log life: Sobol indices, and the signed effect of a relative change.

First order by Saltelli's 2010 estimator and total by Jansen's, on scrambled Sobol points. The intervals
come from independent scrambles, since a bootstrap overstates the error of such points.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial

import numpy as np
from scipy.special import ndtri, stdtrit
from scipy.stats import qmc

from reliability.core.arrays import Floats
from reliability.core.streams import stream
from reliability.uq.analysis.chain import Chain
from reliability.uq.runs.pool import Pool

POINTS, SCRAMBLES = 2**11, 8


@dataclass(frozen=True)
class Sensitivity:
    """Shares of the variance of log life by input, with 95 % intervals.

    `relative_effect` is d ln(life) / d ln(input) at the medians: -5 means that 1 % more shortens life by
    5 %. It is None for an input centred on zero. `clipped` is the share of lives that were 0 or infinite,
    and so entered as the shortest or longest other life.

    Correlated inputs have one index together, under a name such as "E + nu" that `dependent` spells out.
    The study's own `groups` have theirs under their labels.
    """

    first_order: dict[str, float]
    total: dict[str, float]
    first_order_interval: dict[str, tuple[float, float]]
    total_interval: dict[str, tuple[float, float]]
    relative_effect: dict[str, float | None]
    clipped: float = 0.0
    groups: dict[str, list[str]] = field(default_factory=dict)
    dependent: dict[str, list[str]] = field(default_factory=dict)

    @property
    def ranked(self) -> list[str]:
        """Independent inputs and dependent sets, largest total index first."""
        return sorted((name for name in self.total if name not in self.groups), key=lambda n: -self.total[n])


def sensitivity(
    chain: Chain, asked: Mapping[str, Sequence[str]], seed: int, pool: Pool, wanted: bool
) -> Sensitivity:
    if not wanted or not chain.names:
        return Sensitivity({}, {}, {}, {}, {})
    dependent = {" + ".join(block): block for block in chain.correlation._blocks()}
    named = {label: [name for name in group if name in chain.inputs] for label, group in asked.items()}
    named = {label: group for label, group in named.items() if group}
    single = {name: [name] for name in chain.names if not any(name in block for block in dependent.values())}
    groups = {
        label: [chain.names.index(n) for n in group] for label, group in (single | dependent | named).items()
    }
    lives = np.array(list(pool.map(partial(_scramble, chain, list(groups.values()), seed), range(SCRAMBLES))))
    proper = (lives > 0) & np.isfinite(lives)
    y = _log(lives, lives[proper])
    y -= y.mean()
    a, b, mixed = y[:, :1], y[:, 1:2], y[:, 2:]
    # A life that varies by rounding alone has every index at 0.
    variance = y[:, :2].var() if np.ptp(y[:, :2]) > 1e-12 else np.inf
    first, first_interval = _pooled(np.mean(b * (mixed - a), axis=2) / variance, list(groups))
    total, total_interval = _pooled(np.mean((mixed - a) ** 2, axis=2) / (2 * variance), list(groups))
    return Sensitivity(
        first,
        total,
        first_interval,
        total_interval,
        _effects(chain),
        float(1 - proper.mean()),
        named,
        dependent,
    )


def _log(lives: Floats, proper: Floats) -> Floats:
    shortest, longest = (proper.min(), proper.max()) if proper.size else (1.0, 1.0)
    if shortest == longest:  # keep failure at once and run-out apart from a single other life
        shortest, longest = shortest / 2, longest * 2
    return np.log(np.clip(lives, shortest, longest))


def _scramble(chain: Chain, groups: list[list[int]], seed: int, index: int) -> Floats:
    """Lives at A, at B, and at A with each group taken from B: (2 + groups, points)."""
    d = len(chain.names)
    unit = qmc.Sobol(2 * d, rng=stream(seed, "sobol", index)).random(POINTS).T
    a, b = np.split(ndtri(unit + 2.0**-31, order="C"), 2)  # the centre of each cell, never 0
    from_b = [np.isin(np.arange(d), rows)[:, None] for rows in ([], range(d), *groups)]
    lives = [
        chain(np.hstack([np.where(rows, b, a) for rows in from_b[i : i + 16]])).shortest
        for i in range(0, len(from_b), 16)
    ]
    return np.concatenate(lives).reshape(-1, POINTS)


def _pooled(indices: Floats, names: list[str]) -> tuple[dict[str, float], dict[str, tuple[float, float]]]:
    mean = indices.mean(axis=0)
    half = stdtrit(SCRAMBLES - 1, 0.975) * indices.std(axis=0, ddof=1) / np.sqrt(SCRAMBLES)
    centre, low, high = (np.clip(v, 0, 1).tolist() for v in (mean, mean - half, mean + half))
    return dict(zip(names, centre, strict=True)), dict(zip(names, zip(low, high, strict=True), strict=True))


def _effects(chain: Chain) -> dict[str, float | None]:
    d = len(chain.names)
    values = chain.values(np.zeros((d, 2 * d)))
    for i, (name, law) in enumerate(chain.inputs.items()):
        values[name][2 * i : 2 * i + 2] = law.from_normal(np.array([-0.1, 0.1]))
    lives = chain.lives(values, 2 * d).shortest.reshape(d, 2)
    effects: dict[str, float | None] = {}
    for i, name in enumerate(chain.names):
        low, high = values[name][2 * i : 2 * i + 2]
        defined = low * high > 0 and low != high and np.all((lives[i] > 0) & np.isfinite(lives[i]))
        effects[name] = float(np.log(lives[i, 1] / lives[i, 0]) / np.log(high / low)) if defined else None
    return effects
