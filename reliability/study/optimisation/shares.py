"""What turns a hot spot's nominal life into a lower bound, as whole studies have measured it."""

from dataclasses import dataclass, field

import numpy as np

from reliability.core.arrays import Floats, Ints
from reliability.study.result import Result

_LEAST, _MOST = 1e-3, 10.0


@dataclass(frozen=True, eq=False)
class Shares:
    """Each hot spot keeps its `own` share of life under scatter: a thin web's fillet far less than the bore.

    Hot spots change their names and order with the design, so they are known by their `places`, as (r, z) in mm.
    `common` is what is then left by the error budget, and by there being several places at which to fail.
    """

    places: Floats = field(default_factory=lambda: np.zeros((1, 2)))
    own: Floats = field(default_factory=lambda: np.ones(1))
    common: float = 1.0

    def at(self, places: Floats) -> Floats:
        """The lower bound over the nominal life, at each of `places` (..., 2)."""
        return np.asarray(self.common * self.own[_nearest(self.places, places)])

    def after(self, result: Result, lives: Floats, places: Floats) -> "Shares":
        """The shares that make the nominal `lives` at `places` give the lower bound of that design's study."""
        assert result.life_map
        safe = np.full(len(lives), np.inf)
        for spot in result.life_map.hot_spots:
            if (location := result.locations.get(spot.name)) and location.safe_life is not None:
                nearest = _nearest(places, np.array(spot.point[:2]))
                safe[nearest] = min(safe[nearest], location.safe_life)
        own, known = self.own[_nearest(self.places, places)], np.isfinite(safe)
        if known.any():
            # Hope for the best of a hot spot that was not followed. If it comes to govern, a study will measure it.
            measured = np.clip(safe / lives, _LEAST, _MOST)
            own = np.where(known, measured, np.minimum(own, measured[known].max()))
        return Shares(places, own, float(np.clip(result.lower_bound / (own * lives).min(), _LEAST, _MOST)))


def _nearest(known: Floats, places: Floats) -> Ints:
    return np.asarray(np.linalg.norm(places[..., None, :] - known, axis=-1).argmin(axis=-1))
