"""Checks on the plain arguments of config objects."""

import math
from numbers import Real

from reliability.core.errors import InputError


def whole_number(name: str, value: object, *, least: int = 1, most: float = math.inf) -> int:
    """`value` as an int; 1e6 counts as whole."""
    if isinstance(value, Real) and not isinstance(value, bool) and float(value).is_integer():
        number = int(value)  # type: ignore[call-overload]
        if least <= number <= most:
            return int(number)
    allowed = f"{least:,} or more" if most == math.inf else f"from {least:,} to {most:,.0f}"
    raise InputError(f"{name} must be a whole number, {allowed}; got {value!r}.")


def fraction(name: str, value: object) -> float:
    """`value` as a float strictly between 0 and 1."""
    if isinstance(value, Real) and 0 < float(value) < 1:
        return float(value)
    raise InputError(
        f"{name} must be a fraction between 0 and 1 (0.9987 for 99.87 %, 0.01 for 1 %); got {value!r}."
    )


def positive(name: str, value: object) -> float:
    """`value` as a finite float above 0."""
    if isinstance(value, Real) and not isinstance(value, bool) and 0 < float(value) < math.inf:
        return float(value)
    raise InputError(f"{name} must be a positive number; got {value!r}.")
