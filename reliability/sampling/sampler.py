"""What a study asks of a design."""

from numbers import Integral
from typing import Protocol, runtime_checkable

import numpy as np

from reliability.arrays import Floats
from reliability.errors import InputError


@runtime_checkable
class Sampler(Protocol):
    """Any object with this method can be a study's `sampler`."""

    def sample(self, d: int, *, rng: int | np.random.Generator | None = None) -> Floats:
        """An (n, d) array of points in the unit cube. `rng` is a seed (0 included) or a generator."""
        ...


def checked_count(label: str, value: object, limit: int) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or not 1 <= int(value) <= limit:
        raise InputError(f"{label} must be a whole number from 1 to {limit}, not {value!r}.")
    return int(value)


def generator(rng: int | np.random.Generator | None) -> np.random.Generator:
    try:
        return np.random.default_rng(rng)
    except (TypeError, ValueError) as error:
        raise InputError(
            f"rng must be a whole number, 0 or more, or a NumPy Generator, not {rng!r}."
        ) from error
