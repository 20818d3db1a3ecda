"""The spin-test equations of EGD-3 and DEF STAN 00-971, as Wei et al. give them (equations 2 and 3).

Stress and strength are in MPa. The engine's cycle runs from zero to `engine_stress`. A strength is the
ultimate strength at that place's temperature. Arguments broadcast, and scalars give a float.
"""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtri

from reliability.core.arrays import Floats
from reliability.core.errors import InputError
from reliability.core.quantities import STRENGTH
from reliability.fatigue import _checks
from reliability.fatigue._samples import Values, evaluate

EXPONENT = 5.28
ONE_DISK_SCATTER = 4.0
BURST_FACTOR = 1.5
LOAD_FACTOR_RANGE = (1.0, 1.3)
_STRENGTH_MARGIN = 1.1


def spin_load_factor(
    *,
    test_max_stress: ArrayLike,
    test_min_stress: ArrayLike,
    test_strength: ArrayLike,
    engine_stress: ArrayLike,
    engine_strength: ArrayLike,
) -> Values:
    """K, the severity of the rig's cycle over the engine's (EGD-3, as Wei et al. give it).

    K = (test_max − test_min) / (engine_stress · (1 − 1.1·test_min/test_strength)) · engine_strength/test_strength.
    Arguments broadcast, and scalars give a float.

    Args:
        test_max_stress: The rig's peak stress, in MPa.
        test_min_stress: The rig's least stress, in MPa, from 0 to below test_strength/1.1.
        test_strength: The ultimate strength at the rig's temperature, in MPa.
        engine_stress: The peak of the engine's cycle, which runs from zero, in MPa.
        engine_strength: The ultimate strength at the engine's temperature, in MPa.

    Example:
        >>> place = dict(test_min_stress=0, test_strength=1200, engine_stress=800, engine_strength=1000)
        >>> round(spin_load_factor(test_max_stress=1056, **place), 3)
        1.1
    """
    peak = _checks.stress("test_max_stress", test_max_stress)
    low, unit_range = _unit_range(test_min_stress, test_strength, engine_stress, engine_strength)
    _checks.common_shape({"test_max_stress": peak, "the other arguments": unit_range})
    if np.any(peak <= low):
        raise InputError("test_max_stress must be above test_min_stress, or the rig applies no cycle.")
    return evaluate("The load factor", lambda span, unit: span / unit, span=peak - low, unit=unit_range)


def spin_test_stress(
    load_factor: ArrayLike,
    *,
    test_min_stress: ArrayLike,
    test_strength: ArrayLike,
    engine_stress: ArrayLike,
    engine_strength: ArrayLike,
) -> Values:
    """The rig's peak stress, in MPa, that gives a load factor: the inverse of `spin_load_factor`.

    Args:
        load_factor: K, a ratio, which should lie from 1.0 to 1.3.
        test_min_stress: The rig's least stress, in MPa, from 0 to below test_strength/1.1.
        test_strength: The ultimate strength at the rig's temperature, in MPa.
        engine_stress: The peak of the engine's cycle, which runs from zero, in MPa.
        engine_strength: The ultimate strength at the engine's temperature, in MPa.

    Example:
        >>> place = dict(test_min_stress=0, test_strength=1200, engine_stress=800, engine_strength=1000)
        >>> round(spin_test_stress(1.1, **place))
        1056
    """
    K = _positive("load_factor", load_factor)
    low, unit_range = _unit_range(test_min_stress, test_strength, engine_stress, engine_strength)
    return evaluate("The test stress", lambda K, low, unit: low + K * unit, K=K, low=low, unit=unit_range)


def spin_safe_life(
    cycles: ArrayLike, *, load_factor: ArrayLike, scatter_factor: ArrayLike = ONE_DISK_SCATTER
) -> Values:
    """The safe life Fr = N · K^5.28 / Y, in engine cycles (DEF STAN 00-971, as Wei et al. give it).

    Args:
        cycles: N, the rig's cycles without a crack or to a first crack. Divide cycles to burst by 1.5 first.
        load_factor: K, a ratio, which should lie from 1.0 to 1.3.
        scatter_factor: Y, 1 or more, which divides the life. It is 4 for a test of one disk.

    Example:
        >>> round(spin_safe_life(20_000, load_factor=1.1))
        8270
    """
    return evaluate(
        "The safe life",
        lambda N, K, Y: N * K**EXPONENT / Y,
        N=_positive("cycles", cycles),
        K=_positive("load_factor", load_factor),
        Y=_scatter(scatter_factor),
    )


def spin_cycles_needed(
    target_life: ArrayLike, *, load_factor: ArrayLike, scatter_factor: ArrayLike = ONE_DISK_SCATTER
) -> Values:
    """The crack-free rig cycles that show a safe life: the inverse of `spin_safe_life`.

    Args:
        target_life: The safe life to show, in engine cycles.
        load_factor: K, a ratio, which should lie from 1.0 to 1.3.
        scatter_factor: Y, 1 or more, which divides the life. It is 4 for a test of one disk.

    Example:
        >>> round(spin_cycles_needed(5000, load_factor=1.0))
        20000
    """
    return evaluate(
        "The cycles needed",
        lambda life, K, Y: life * Y / K**EXPONENT,
        life=_positive("target_life", target_life),
        K=_positive("load_factor", load_factor),
        Y=_scatter(scatter_factor),
    )


def like_scatter_factor(disks: int, *, shortest: bool) -> float:
    """The Y that gives `disks` results the protection that 4 gives one.

    4 is 6^((3 + 1.645)/6): lives span 6 to 1 over ±3σ, and one result is below +1.645σ with 95 % confidence. The
    geometric mean of n is as surely below 1.645σ/√n, and the shortest below the z at which Φ(−z)ⁿ is 0.05.
    """
    z = -ndtri(0.05 ** (1 / disks)) if shortest else ndtri(0.95) / disks**0.5
    return min(round(float(6 ** ((3 + z) / 6)), 2), ONE_DISK_SCATTER)


def _positive(name: str, value: ArrayLike) -> Floats:
    array, low, _ = _checks.finite(name, value)
    if low <= 0:
        raise InputError(f"{name} must be above 0, not {low:g}.")
    return array


def _scatter(value: ArrayLike) -> Floats:
    array, low, _ = _checks.finite("scatter_factor", value)
    if low < 1:
        raise InputError(
            f"scatter_factor divides the life, so it is 1 or more (4 for one disk), not {low:g}."
        )
    return array


def _unit_range(
    test_min_stress: ArrayLike, test_strength: ArrayLike, engine_stress: ArrayLike, engine_strength: ArrayLike
) -> tuple[Floats, Floats]:
    """The rig's minimum stress, and the stress range above it that gives K = 1."""
    given = {"test_min_stress": _checks.stress("test_min_stress", test_min_stress)}
    for name, value in (
        ("test_strength", test_strength),
        ("engine_stress", engine_stress),
        ("engine_strength", engine_strength),
    ):
        given[name] = STRENGTH.array(name, value)
    _checks.common_shape(given)
    low, rig_strength, stress, strength = given.values()
    if np.any(low < 0):
        raise InputError("test_min_stress is negative. A spinning disk's least stress is 0 or more.")
    limit = rig_strength / _STRENGTH_MARGIN
    if np.any(past := low >= limit):
        first = [np.broadcast_to(array, past.shape)[past][0] for array in (low, limit)]
        raise InputError(
            f"The test's minimum stress, {first[0]:g} MPa, is at or past the limit test_strength/1.1 = "
            f"{first[1]:g} MPa, where the load factor has no meaning. Lower the minimum speed or stress."
        )
    return low, stress * (1 - low / limit) * rig_strength / strength
