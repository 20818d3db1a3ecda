"""The safe life of many variants of one chain, each from a few thousand evaluations.

All variants share one importance sample, so that small differences between them are not lost in noise.
It is a mixture of unit normals: at the short-life regions, at the origin, and three units out along
each axis, where a variant may wake another region. A variant whose tail it covers thinly gets its own.
"""

import math
import warnings
from dataclasses import dataclass

import numpy as np
from scipy.cluster.vq import kmeans2
from scipy.special import logsumexp, ndtri
from scipy.stats import qmc

from reliability.core.arrays import Floats, Ints
from reliability.core.errors import InputError, RunError
from reliability.core.streams import stream
from reliability.uq.analysis.chain import Chain
from reliability.uq.analysis.curve import SAFE_RELIABILITY

P = 1 - SAFE_RELIABILITY
POINTS, PLAIN = 2**13, 2**15
LEAST_EFFECTIVE = 300  # effective samples in the tail
ROUNDS = 4


@dataclass(frozen=True)
class Variant:
    """`ratio` is its safe life over the chain's own. `outside` is the extrapolated share of its tail."""

    ratio: float
    outside: float
    tail: Floats  # standard normal points (inputs, samples), spread like the disks that fail early


@dataclass(frozen=True)
class ShortLives:
    """A plain sample that depends on the seed alone: points (inputs, samples), and their order by life."""

    u: Floats
    order: Ints

    @classmethod
    def of(cls, chain: Chain, seed: int) -> "ShortLives":
        u = np.array([stream(seed, "short lives", name).standard_normal(PLAIN) for name in chain.names])
        return cls(u, np.argsort(chain(u).shortest))

    @property
    def tail(self) -> Floats:
        return self.u[:, self.order[: math.ceil(P * PLAIN)]]


class WhatIf:
    def __init__(self, chain: Chain, tail: Floats, seed: int) -> None:
        """`tail` holds standard normal points (inputs, samples) that fail before the chain's safe life."""
        d = len(chain.names)
        unit = qmc.Sobol(d + 1, rng=stream(seed, "what if")).random(POINTS).T + 2.0**-31
        self._choice, self._normal, self._seed = unit[0], ndtri(unit[1:]), seed
        self._shared = self._sample(tail)
        self.safe_life = 1.0
        own = self(chain)
        self._shared = self._sample(own.tail)
        self.safe_life = self(chain).ratio

    @property
    def usable(self) -> bool:
        return 0 < self.safe_life < math.inf

    def attempt(self, chain: Chain, effective: int = LEAST_EFFECTIVE) -> Variant | None:
        """None if the variant takes the life function where it raises."""
        try:
            return self(chain, effective)
        except (InputError, RunError):
            return None

    def __call__(self, chain: Chain, effective: int = LEAST_EFFECTIVE) -> Variant:
        u, weight = self._shared
        for _ in range(ROUNDS):
            with np.errstate(all="ignore"):
                lives = chain.lenient()(u)
            order = np.argsort(lives.shortest)
            upto = np.cumsum(weight[order])
            early = order[: np.searchsorted(upto, P) + 1]
            share = weight[early] / weight[early].sum()
            tail = u[:, early[np.searchsorted(np.cumsum(share), (np.arange(400) + 0.5) / 400)]]
            if 1 / np.sum(share**2) >= effective:
                break
            u, weight = self._sample(tail)
        # The mean over a narrow band of probability moves smoothly with the variant; one quantile would not.
        band = np.diff(np.clip(upto, 0.95 * P, 1.05 * P), prepend=0.95 * P)
        life = np.average(lives.shortest[order][band > 0], weights=band[band > 0])
        return Variant(float(life / self.safe_life), float(share @ lives.outside[early]), tail)

    def _sample(self, tail: Floats) -> tuple[Floats, Floats]:
        """Points and their probabilities."""
        d, n = tail.shape
        count = min(4, np.unique(tail, axis=1).shape[1], max(1, n // 20))
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "One of the clusters is empty")
            found, label = kmeans2(tail.T, count, minit="++", rng=stream(self._seed, "regions"))
        centres = np.vstack([found, np.zeros(d), 3 * np.eye(d), -3 * np.eye(d)])
        regions = 0.7 * (np.bincount(label, minlength=count) / n + 1 / count) / 2
        share = np.concatenate([regions, [0.05], np.full(2 * d, 0.25 / (2 * d))])
        u = self._normal + centres[np.searchsorted(np.cumsum(share), self._choice).clip(max=len(share) - 1)].T
        u = np.ascontiguousarray(u)  # every variant reads it input by input
        density = logsumexp(centres @ u + (np.log(share) - (centres**2).sum(axis=1) / 2)[:, None], axis=0)
        return u, np.exp(-density) / POINTS
