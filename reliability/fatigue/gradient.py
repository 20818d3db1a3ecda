"""How strain falls with distance from a notch root."""

from __future__ import annotations

from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from reliability.errors import InputError

__all__ = ["Gradient"]


@dataclass(frozen=True, eq=False)
class Gradient:
    distance: NDArray[np.float64]
    strain: NDArray[np.float64]
    _: KW_ONLY
    stress: NDArray[np.float64] | None = None
    path: NDArray[np.float64] | None = None
    notes: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        for name in ("distance", "strain", "stress", "path"):
            if getattr(self, name) is not None:
                object.__setattr__(self, name, np.array(getattr(self, name), dtype=float))
        object.__setattr__(self, "notes", tuple(self.notes))

    def at(self, distance: ArrayLike) -> Any:
        d = np.asarray(distance, dtype=float)
        if not np.all((d >= 0) & (d <= self.distance[-1])):
            raise InputError(f"The distance lies beyond the data, which end at {self.distance[-1]:g} mm.")
        return np.interp(d, self.distance, self.strain)
