"""The root of a sum of two power laws: the form of strain-life, Ramberg-Osgood and Neuber alike."""

import numpy as np

from reliability.core.arrays import Floats, Ints
from reliability.fatigue._scratch import scratch

# Halley's method is cubic, so stopping at (k1 + k2)·|step| below this leaves x within 3e-10/(k1 + k2).
_LAST_STEP = 1e-3
_MAX_STEPS = 60


def solve_two_powers(a1: Floats, k1: Floats, a2: Floats, k2: Floats) -> Floats:
    """The x at which exp(a1 − k1·x) + exp(a2 − k2·x) = 1, for 1-D arrays of one length and k > 0.

    Each sample stops on its own test, so its root does not depend on the others. One that does
    not converge is NaN. The caller silences floating-point warnings.
    """
    work = scratch("step", 5, a1.size)
    x = _lower_bound(a1, k1, a2, k2, work[0])
    _step(x, a1, k1, a2, k2, work)
    _step(x, a1, k1, a2, k2, work)
    late = _unfinished(k1, k2, work)
    for _ in range(_MAX_STEPS):
        if not late.size:
            break
        subset, part = scratch("subset", 5, late.size), scratch("step", 5, late.size)
        for whole, row in zip((x, a1, k1, a2, k2), subset, strict=True):
            whole.take(late, out=row, mode="clip")  # The default mode copies through a buffer.
        rest, b1, m1, b2, m2 = subset
        _step(rest, b1, m1, b2, m2, part)
        x[late] = rest
        late = late.take(_unfinished(m1, m2, part))
    x[late] = np.nan
    return x


def _lower_bound(a1: Floats, k1: Floats, a2: Floats, k2: Floats, spare: Floats) -> Floats:
    """Where the slower term alone falls to 1. From here on neither exponential can overflow."""
    x = a1 / k1
    np.maximum(x, np.divide(a2, k2, out=spare), out=x)
    return x


def _unfinished(k1: Floats, k2: Floats, work: Floats) -> Ints:
    """Positions whose last step was too long to stop on. A NaN step has made its root NaN already."""
    step, scale = work[0], work[1]
    np.abs(step, out=step)
    step *= np.add(k1, k2, out=scale)
    return np.flatnonzero(step > _LAST_STEP)


def _step(x: Floats, a1: Floats, k1: Floats, a2: Floats, k2: Floats, work: Floats) -> None:
    """One Halley step in place on g = ln(u + v), which is convex and nearly straight. Left in work[0]."""
    u, v, total, slope, g = work
    terms = work[:2]
    np.subtract(a1, np.multiply(k1, x, out=u), out=u)
    np.subtract(a2, np.multiply(k2, x, out=v), out=v)
    np.exp(terms, out=terms)
    np.add(u, v, out=total)
    np.log(total, out=g)
    u *= k1
    v *= k2
    np.add(u, v, out=slope)
    u *= k1
    v *= k2
    u += v
    # With slope = −g′ and u = g″/slope, the step is g / (slope − g·u/2).
    u /= slope
    slope /= total
    u -= slope
    u *= g
    u *= 0.5
    slope -= u
    np.divide(g, slope, out=u)
    x += u
