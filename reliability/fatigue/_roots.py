"""The root of a sum of two power laws: the form of strain-life, Ramberg-Osgood and Neuber alike."""

import numpy as np

from reliability.arrays import Floats, Ints

# Halley's method is cubic, so a scaled step this small leaves an error near 1e-12.
_LAST_STEP = 1e-4
_MAX_STEPS = 60


def solve_two_powers(a1: Floats, k1: Floats, a2: Floats, k2: Floats) -> Floats:
    """The x at which exp(a1 − k1·x) + exp(a2 − k2·x) = 1, for 1-D arrays of one length and k > 0.

    Each sample stops on its own test, so its root does not depend on the others. One that does
    not converge is NaN. The caller silences floating-point warnings.
    """
    work = np.empty((5, a1.size))
    x = _lower_bound(a1, k1, a2, k2, work[0])
    _step(x, a1, k1, a2, k2, work)
    _step(x, a1, k1, a2, k2, work)
    late = _unfinished(k1, k2, work)
    for _ in range(_MAX_STEPS):
        if not late.size:
            break
        rest, part = x.take(late), work[:, : late.size]
        b1, m1, b2, m2 = a1.take(late), k1.take(late), a2.take(late), k2.take(late)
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
    return (step > _LAST_STEP).nonzero()[0]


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
    # With s = u + v: −g′ = −s′/s, g″ = s″/s − g′², and the step is 1 / (−g′/g + g″/(2g′)).
    u /= slope
    slope /= total
    u -= slope
    u *= g
    u *= 0.5
    slope -= u
    np.divide(g, slope, out=u)
    x += u
