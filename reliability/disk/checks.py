"""Checks of the numbers and functions that a user hands to the disk model."""

import math
from collections.abc import Callable
from numbers import Real
from typing import Any

import numpy as np

from reliability.core.arrays import Floats
from reliability.core.errors import InputError

# Wide enough for any disk material, and narrow enough to catch a wrong unit.
_RANGES = {
    "E": (1e3, 2e6, "Give it in MPa, not Pa or GPa: steel is 210000."),
    "nu": (0.0, 0.49, "Give Poisson's ratio, about 0.3 for a metal."),
    "density": (100.0, 25e3, "Give it in kg/m³, not t/mm³ or g/cm³: steel is 7850."),
    "expansion": (-1e-4, 1e-3, "Give it in 1/°C: steel is 12e-6."),
    "temperature": (-273.15, 3000.0, "Give it in °C."),
    "stress_free_temperature": (-273.15, 3000.0, "Give it in °C."),
    "rpm": (0.0, 2e6, "Give the speed in revolutions a minute."),
    "rim_stress": (-1e5, 1e5, "Give it in MPa, not Pa."),
    "mesh_scale": (0.1, 4.0, "It multiplies the default element size."),
}


def number(name: str, value: object) -> float:
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    if isinstance(value, bool) or not isinstance(value, Real) or not math.isfinite(value):
        raise InputError(f"{name} must be one finite number, not {value!r}.")
    return float(value)


def check_range(name: str, values: float | Floats) -> None:
    low, high, cure = _RANGES[name]
    array = np.asarray(values)
    wrong = array[~((array >= low) & (array <= high))]
    if wrong.size:
        raise InputError(f"{name} = {wrong[0]:g} is outside {low:g} to {high:g}. {cure}")


def in_range(name: str, value: object) -> float:
    checked = number(name, value)
    check_range(name, checked)
    return checked


def evaluate(name: str, function: Callable[..., Any], *arguments: Floats) -> Floats:
    """A user's function at each point, whether it was written for arrays or for floats."""
    flat = [argument.flatten() for argument in arguments]
    try:
        values = function(*flat)
    except (TypeError, ValueError):
        try:
            values = [function(*point) for point in zip(*flat, strict=True)]
        except (TypeError, ValueError) as error:
            raise InputError(f"The {name} function failed: {error}") from error
    array = np.asarray(values)
    if array.dtype.kind not in "fiu" or array.shape not in ((), flat[0].shape):
        raise InputError(f"The {name} function must return one real number for each point.")
    check_range(name, array)
    return np.broadcast_to(array.astype(float), flat[0].shape).reshape(arguments[0].shape)
