"""Plain Monte Carlo, in chunks whose random numbers do not depend on who computes them."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import NDArray

from reliability.analysis.chain import Chain, Lives
from reliability.analysis.curve import SAFE_RELIABILITY, require_samples
from reliability.analysis.estimate import Estimate, Location
from reliability.analysis.ranks import Ranks
from reliability.core.arrays import Floats, Ints
from reliability.core.checks import whole_number
from reliability.core.errors import InputError
from reliability.core.progress import stage
from reliability.core.streams import stream
from reliability.runs.pool import Pool

CHUNK = 2**15  # small enough for the cache, large enough that threads seldom wait for each other
BLOCK = 32  # chunks sorted together
TAIL = 4 * (1 - SAFE_RELIABILITY)  # share of each chunk whose inputs are kept, with room for chance
MOST = 10**10


@dataclass(frozen=True)
class _Chunk:
    lives: Lives
    shortest: Floats
    tail: Ints
    tail_u: Floats


@dataclass(frozen=True)
class MonteCarlo:
    """`n` independent samples, in memory that does not grow with `n` (at most 10¹⁰)."""

    n: int = 1_000_000

    def __post_init__(self) -> None:
        object.__setattr__(self, "n", whole_number("MonteCarlo's n", self.n, most=MOST))

    def _levels(self, reliabilities: Sequence[float]) -> tuple[float, ...]:
        require_samples(self.n, max(reliabilities, key=lambda level: abs(level - 0.5)))
        return tuple(reliabilities)

    def _estimate(self, chain: Chain, reliabilities: Sequence[float], seed: int, pool: Pool) -> Estimate:
        count = math.ceil(self.n / CHUNK)
        disk, cautions, outside = Ranks(), Counter[str](), 0
        places: dict[str, Ranks] = {}
        with stage("Monte Carlo", self.n) as advance:
            for start in range(0, count, BLOCK):
                chunks = []
                for chunk in pool.map(
                    partial(_chunk, chain, seed, self.n), range(start, min(start + BLOCK, count))
                ):
                    chunks.append(chunk)
                    cautions += chunk.lives.cautions
                    outside += int(np.count_nonzero(chunk.lives.outside))
                    advance(len(chunk.shortest))
                if not start:
                    names = chunks[0].lives.locations
                    places = {name: Ranks() if len(names) > 1 else disk for name in names}
                if any(chunk.lives.locations != names for chunk in chunks):
                    raise InputError("life must return the same locations, in the same order, on every call.")
                if not start:
                    tail, governing, tail_outside = _tail(chunks)
                columns = [[chunk.shortest for chunk in chunks]]
                if len(names) > 1:
                    columns += [[chunk.lives.each[i] for chunk in chunks] for i in range(len(names))]
                for ranks, ordered in zip(
                    [disk, *places.values()], pool.local(_sorted, columns), strict=False
                ):
                    ranks.add(ordered)
        curve = disk.curve()
        locations = {}
        for i, (name, ranks) in enumerate(places.items()):
            median, safe = (curve if ranks is disk else ranks.curve()).life_at([0.5, SAFE_RELIABILITY])
            locations[name] = Location(float(np.mean(governing == i)), float(median), float(safe))
        return Estimate(
            curve, locations, tail, outside / self.n, float(tail_outside.mean()), cautions, self.n
        )


def _chunk(chain: Chain, seed: int, n: int, index: int) -> _Chunk:
    u = np.empty((len(chain.names), min(CHUNK, n - index * CHUNK)))
    for name, row in zip(chain.names, u, strict=True):
        stream(seed, "monte carlo", name, index).standard_normal(out=row)
    lives = chain(u)
    shortest = lives.shortest
    kept = math.ceil(TAIL * len(shortest))
    tail = np.argpartition(shortest, kept - 1)[:kept].copy()
    return _Chunk(lives, shortest, tail, u[:, tail])


def _sorted(parts: list[Floats]) -> Floats:
    joined = np.concatenate(parts)
    joined.sort()
    return joined


def _tail(chunks: list[_Chunk]) -> tuple[Floats, Ints, NDArray[np.bool_]]:
    """Of the samples that fail before the safe life: inputs, governing location, and extrapolation."""
    each = np.hstack([chunk.lives.each[:, chunk.tail] for chunk in chunks])
    size = math.ceil((1 - SAFE_RELIABILITY) * sum(len(chunk.shortest) for chunk in chunks))
    order = np.argsort(each.min(axis=0), kind="stable")[:size]
    outside = np.concatenate([chunk.lives.outside[chunk.tail] for chunk in chunks])
    return np.hstack([chunk.tail_u for chunk in chunks])[:, order], each.argmin(axis=0)[order], outside[order]
