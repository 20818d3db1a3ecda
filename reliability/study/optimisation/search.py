"""The least mass by successive response surfaces (Stander and Craig, 2002), in the unit cube of the bounds.

A quadratic is fitted in a box about the present design, and SciPy's SLSQP finds its optimum. The box moves there,
with a fresh mesh, and shrinks once the optimum lies within it.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize
from scipy.stats import qmc

from reliability.core.arrays import Floats
from reliability.study.optimisation.sizing import BURSTS, LIVES
from surrogates import RSM

WIDE, NARROW = 0.25, 0.04  # half the box's width
_SHRINK = 0.4
_MOST_BOXES = 30
LIFE_EXPONENT = 10  # life goes with about this power of stress, so this puts all limits on one scale
_PENALTY = 50  # a limit missed by 1 % is as bad as 50 % more mass
_NOISE = 0.01  # by which a fresh mesh may miss a limit that a moved one met
_HALVINGS = 10  # of a step, to find where shapes stop being possible

# Mass, LIVES and BURSTS in a row for each point, on the mesh of its own centre. The mass is 0 if there is no such part.
Evaluate = Callable[[Floats, Floats, str], Floats]


@dataclass(frozen=True)
class MassSearch:
    """`life` is what each hot spot must reach, in flights, and `margin` the least burst margin."""

    evaluate: Evaluate
    buildable: Callable[[Floats], bool]
    life: float
    margin: float

    def start(self, given: Floats, rng: np.random.Generator) -> Floats | None:
        """The best of the given design and others all over the bounds, or None if no other can be built."""
        d = len(given)
        points = np.vstack([given, qmc.LatinHypercube(d, rng=rng).random(8 * d)])
        merits = self._merit(self.evaluate(points, points, "Trying the bounds"))
        return None if np.isinf(merits[1:]).all() else np.asarray(points[merits.argmin()])

    def descend(self, centre: Floats, reach: float, rng: np.random.Generator) -> tuple[Floats, bool]:
        """The best design that is found from `centre`, and whether the search settled there."""
        d, last = len(centre), np.zeros(len(centre))
        terms = RSM(2).min_runs(d)
        cube = qmc.LatinHypercube(d, optimization="random-cd", rng=rng).random(math.ceil(1.5 * terms))
        for number in range(1, _MOST_BOXES + 1):
            low, high = (self._side(centre, step) for step in (-reach, reach))
            points = np.vstack([centre, low + cube * (high - low)])
            found = self.evaluate(points, np.tile(centre, (len(points), 1)), f"Search step {number}")
            built = found[:, 0] > 0
            if built[0] and built.sum() > terms and (high - low).min() > reach / 100:
                best = self._towards(centre, self._optimum(points[built], found[built], low, high))
            else:
                best = points[self._merit(found).argmin()]
            fresh = self.evaluate(best[None], best[None], f"Search step {number}")
            better = self._merit(fresh, _NOISE)[0] <= self._merit(found[:1])[0] + _NOISE
            step = best - centre
            onward = (np.abs(step) > 0.99 * reach).any() and step @ last >= 0
            centre, last = (best, step) if better else (centre, last)
            if not (better and onward):
                if reach <= NARROW:
                    return centre, True
                reach = max(_SHRINK * reach, NARROW)
        return centre, False

    def _side(self, centre: Floats, step: float) -> Floats:
        """A corner of the box. Along each axis it stops at the bound, or where the part can no longer be built."""
        ends = np.clip(centre + step * np.eye(len(centre)), 0, 1)
        return np.array([self._towards(centre, end)[axis] for axis, end in enumerate(ends)])

    def _towards(self, good: Floats, goal: Floats) -> Floats:
        """`goal`, or the last design on the way there that can be built."""
        if self.buildable(goal):
            return goal
        for _ in range(_HALVINGS):
            middle = (good + goal) / 2
            good, goal = (middle, goal) if self.buildable(middle) else (good, middle)
        return good

    def _logs(self, outputs: Floats) -> Floats:
        """Log mass, and then the room within each limit, which is negative where the limit is missed."""
        needed = [1, *[self.life] * len(LIVES), *[self.margin] * len(BURSTS)]
        powers = [1, *[LIFE_EXPONENT] * len(LIVES), *[1] * len(BURSTS)]
        with np.errstate(divide="ignore"):
            return np.asarray(np.log(outputs / needed) / powers)

    def _merit(self, outputs: Floats, forgiven: float = 0.0) -> Floats:
        logs = self._logs(np.where(outputs[:, :1] > 0, outputs, 1.0))
        missed = np.maximum(-logs[:, 1:].min(axis=1) - forgiven, 0)
        return np.where(outputs[:, 0] > 0, logs[:, 0] + _PENALTY * missed, np.inf)

    def _optimum(self, points: Floats, outputs: Floats, low: Floats, high: Floats) -> Floats:
        """The first point is the centre. A slack variable lets a box with no feasible design give its nearest."""
        logs = self._logs(outputs)
        # A limit that is far off everywhere needs no surface, and one that is clipped would fit badly.
        near = np.append(True, logs[:, 1:].min(axis=0) < 0.3)
        surfaces = [RSM(2).fit(points, column) for column in logs.T[near]]

        def fitted(x: Floats) -> Floats:
            return np.array([surface.predict(x[None])[0] for surface in surfaces])

        offset = logs[0, near] - fitted(points[0])
        answer = minimize(
            lambda v: fitted(v[:-1])[0] + _PENALTY * v[-1],
            np.append(points[0], max(-logs[0, 1:].min(), 0)),
            method="SLSQP",
            bounds=[*zip(low, high, strict=True), (0, None)],
            constraints={
                "type": "ineq",
                "fun": lambda v: np.append((fitted(v[:-1]) + offset)[1:], 1) + v[-1],
            },
        )
        return np.asarray(np.clip(answer.x[:-1], low, high))
