"""The spin-test equations of EGD-3 and DEF STAN 00-971, as Wei et al. give them (equations 2 and 3).

Stress and strength are in MPa. The engine's cycle runs from zero to `engine_stress`. A strength is the
ultimate strength at that place's temperature. Arguments broadcast, and scalars give a float.
"""

import numpy as np
from numpy.typing import ArrayLike

from reliability.core.arrays import Floats
from reliability.core.errors import InputError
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
    """K, the severity of the rig's cycle over the engine's. Needs 0 ≤ minimum < strength/1.1 and < maximum."""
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
    """The rig's peak stress that gives this load factor: the inverse of `spin_load_factor`."""
    K = _positive("load_factor", load_factor)
    low, unit_range = _unit_range(test_min_stress, test_strength, engine_stress, engine_strength)
    return evaluate("The test stress", lambda K, low, unit: low + K * unit, K=K, low=low, unit=unit_range)


def spin_safe_life(
    cycles: ArrayLike, *, load_factor: ArrayLike, scatter_factor: ArrayLike = ONE_DISK_SCATTER
) -> Values:
    """Fr = N · K^5.28 / Y, in engine cycles. Y = 4 is for one disk, and K should lie in 1.0 to 1.3.

    N is the rig's `cycles` without a crack or to a first crack. Divide cycles to burst by 1.5 first.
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
    """Crack-free rig cycles that show a safe life of `target_life`: the inverse of `spin_safe_life`."""
    return evaluate(
        "The cycles needed",
        lambda life, K, Y: life * Y / K**EXPONENT,
        life=_positive("target_life", target_life),
        K=_positive("load_factor", load_factor),
        Y=_scatter(scatter_factor),
    )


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
        given[name] = _positive(name, _checks.stress(name, value))
        if np.any(given[name] < _checks.MIN_STRENGTH):
            raise InputError(f"{name} = {given[name].min():g} looks like GPa. Give it in MPa.")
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
