"""A distribution with other scatter about the same median, or the same scatter about another."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from reliability.core.arrays import Floats
from reliability.uq.inputs.base import Distribution, floats


@dataclass(frozen=True)
class Scaled(Distribution):
    """Distances from the median times `factor`; on a log scale for a law that spans 0 to infinity."""

    law: Distribution
    factor: float

    @cached_property
    def _logarithmic(self) -> bool:
        with np.errstate(all="ignore"):
            return bool(self.law.from_normal(np.array([-np.inf, np.inf])).tolist() == [0, np.inf])

    def _stretch(self, x: Floats, factor: float) -> Floats:
        median = self.law.median
        if self._logarithmic:
            return median * (np.maximum(x, 0) / median) ** factor
        return median + factor * (x - median)

    def from_normal(self, u: ArrayLike) -> Floats:
        return self._stretch(self.law.from_normal(u), self.factor)

    def to_normal(self, x: ArrayLike) -> Floats:
        return self.law.to_normal(self._stretch(floats(x), 1 / self.factor))


@dataclass(frozen=True)
class Shifted(Distribution):
    """`law` plus `offset`. If it was fitted, what its data leave uncertain moves with it."""

    law: Distribution
    offset: float

    def from_normal(self, u: ArrayLike) -> Floats:
        return self.law.from_normal(u) + self.offset

    def to_normal(self, x: ArrayLike) -> Floats:
        return self.law.to_normal(floats(x) - self.offset)

    @property
    def mean(self) -> float:
        return self.law.mean + self.offset

    @property
    def std(self) -> float:
        return self.law.std

    def _plausible(self, rng: np.random.Generator, count: int) -> list[Distribution]:
        return [Shifted(law, self.offset) for law in self.law._plausible(rng, count)]

    def __str__(self) -> str:
        return f"{self.law}, moved by {self.offset:+.6g}"
