"""Parameters of a family from data."""

from reliability.arrays import Floats
from reliability.errors import InputError
from reliability.inputs import Distribution, Normal


def estimate(family: str, values: Floats) -> Distribution:
    if family != "normal":
        raise InputError(f"Unknown family {family!r}.")
    return Normal(float(values.mean()), float(values.std(ddof=1)))
