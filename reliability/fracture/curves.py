"""How many anomalies a part holds, and how likely an inspection is to find their cracks."""

from dataclasses import dataclass, field
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr, ndtri

from reliability.core.arrays import Floats
from reliability.core.checks import finite, number
from reliability.core.errors import InputError
from reliability.core.paths import PathName
from reliability.fracture.curve_tables import read_curve

PLACES = ("everywhere", "volume", "holes")
_TIMES = 24  # equally likely times that stand for a scattered one


class _AgainstSize:
    """A value against the size of a crack."""

    _value: ClassVar[str]  # what `read_curve` looks for
    notes: tuple[str, ...]

    @classmethod
    def read(
        cls, path: PathName, *, size: str | None = None, value: str | None = None, **options: Any
    ) -> Self:
        """Read a table whose headings state their units, such as "area (sq mils)", "per million lb" or "POD (%)".

        Args:
            path: The table.
            size: The column of areas, depths or lengths, if its heading does not say so.
            value: The column of expected numbers or of probabilities, if its heading does not say so.
            **options: Those of `read_table`, such as `units={"n": "per 1e6 lb"}`, and `where`, which keeps
                the rows with these cells, as in `where={"alloy": "Ti-6-4"}`.
        """
        arguments = read_curve(path, cls._value, size, value, options)
        try:
            return cls(**arguments)
        except InputError as error:
            raise InputError(f"{path}: {error}") from None

    def _one_of(self, *names: str) -> str:
        given = [name for name in names if getattr(self, name) is not None]
        if len(given) != 1:
            raise InputError(f"{type(self).__name__} takes one of {names[0]}= and {names[1]}=.")
        return given[0]

    def _checked(self, size: str, value: str) -> tuple[Floats, Floats]:
        """The curve in order of size. It is kept as tuples, so that the caller's arrays can change."""
        x, y = (finite(name, getattr(self, name))[0] for name in (size, value))
        if x.ndim != 1 or x.shape != y.shape or len(x) < 2:
            raise InputError(
                f"{size} and {value} must be equally long lists of two or more numbers; got {x.size} and {y.size}."
            )
        order = np.argsort(x, kind="stable")
        x, y = x[order], y[order]
        if x[0] <= 0:
            raise InputError(f"Each {size} must be above 0. Leave out the point at {x[0]:g}.")
        if (twice := x[1:][np.diff(x) == 0]).size:
            raise InputError(f"The {size} {twice[0]:g} is given twice. Give each once.")
        notes = (self.notes,) if isinstance(self.notes, str) else tuple(self.notes)
        vars(self).update({size: tuple(x.tolist()), value: tuple(y.tolist()), "notes": notes})
        return x, y


@dataclass(frozen=True, kw_only=True)
class Anomalies(_AgainstSize):
    """An exceedance curve: the expected number of anomalies larger than each size.

    Give `area` and `per_kg` for those within the metal, or `depth` and `per_m2` for those on the walls of bolt
    holes. Each is a sharp crack from the first flight. The curve is straight between its points on log-log
    axes, and goes on straight past both ends (FAA AC 33.14-1). By depth, only the number's axis is logarithmic
    (AC 33.70-2).

    Args:
        area: The anomaly's area in the plane of the crack, in mm².
        depth: In place of `area`, the depth of an anomaly on a hole's wall, in mm.
        per_kg: The expected number larger than each area, in a kilogram of metal.
        per_m2: In place of `per_kg`, the expected number larger than each size, on a square metre of wall.
        notes: Where the curve comes from, for the report.

    Example:
        >>> from reliability.fracture import Anomalies
        >>> curve = Anomalies(area=[0.01, 1, 100], per_kg=[1e-4, 1e-6, 1e-8])  # synthetic
        >>> curve.area
        (0.01, 1.0, 100.0)
    """

    _value: ClassVar[str] = "number"

    area: ArrayLike | None = None
    depth: ArrayLike | None = None
    per_kg: ArrayLike | None = None
    per_m2: ArrayLike | None = None
    notes: tuple[str, ...] = field(default=(), compare=False)

    def __post_init__(self) -> None:
        size, rate = self._one_of("area", "depth"), self._one_of("per_kg", "per_m2")
        if (size, rate) == ("depth", "per_kg"):
            raise InputError("An anomaly within the metal has no depth. Give area= with per_kg=.")
        x, y = self._checked(size, rate)
        if (y <= 0).any():
            raise InputError(
                f"Each {rate} must be above 0, as its logarithm is interpolated. Leave zeros out."
            )
        if (rises := np.flatnonzero(np.diff(y) > 0)).size:
            raise InputError(
                f"{rate} is the number of anomalies larger than each {size}, so it cannot rise, but it does at "
                f"{size} {x[rises[0] + 1]:g}. If these are counts by class of size, sum them from the largest down."
            )
        if x[0] > (100 if size == "area" else 10):
            raise InputError(f"The smallest {size} is {x[0]:g}, which looks like mils. Give mm² or mm.")

    def _exceeding(self, size: ArrayLike) -> Floats:
        """The expected number larger than each `size`, in the curve's own units."""
        x, y, at = self._sizes, np.log(self._numbers), np.asarray(size, dtype=float)
        if self.depth is None:
            x, at = np.log(x), np.log(at)
        i = np.clip(np.searchsorted(x, at) - 1, 0, len(x) - 2)
        return np.asarray(np.exp(y[i] + (at - x[i]) * (np.diff(y) / np.diff(x))[i]))

    @property
    def _kind(self) -> str:
        return "holes" if self.per_kg is None else "volume"

    def _described(self) -> str:
        size, per = "mm²" if self.depth is None else "mm deep", "kg" if self.per_m2 is None else "m²"
        ends = (f"{self._numbers[i]:.3g} per {per} over {self._sizes[i]:.3g} {size}" for i in (0, -1))
        return f"{len(self._sizes)} points, from {' to '.join(ends)}"

    @property
    def _sizes(self) -> Floats:
        return np.array(self.area if self.depth is None else self.depth)

    @property
    def _numbers(self) -> Floats:
        return np.array(self.per_kg if self.per_m2 is None else self.per_m2)


@dataclass(frozen=True, kw_only=True)
class Detection(_AgainstSize):
    """The probability that an inspection finds a crack, against its size.

    It is linear in the logarithm of size. It is 0 below the first point, and stays at the last point's value.

    Args:
        area: The crack's area in mm², as for ultrasound.
        length: In place of `area`, its length on the surface in mm, as for eddy currents or a penetrant.
            Such an inspection finds no crack that has yet to reach the surface.
        probability: Of finding a crack of each size, from 0 to 1.
        notes: Where the curve comes from, for the report.
    """

    _value: ClassVar[str] = "probability"

    area: ArrayLike | None = None
    length: ArrayLike | None = None
    probability: ArrayLike
    notes: tuple[str, ...] = field(default=(), compare=False)

    def __post_init__(self) -> None:
        found = self._checked(self._one_of("area", "length"), "probability")[1]
        if found.min() < 0 or found.max() > 1:
            raise InputError(
                "A probability of detection lies between 0 and 1. Give 0.9 for 90 %, or put % in a table's heading."
            )
        if found[-1] < found[0]:
            raise InputError(
                "The probability falls as cracks grow. Give that of finding one, not of missing it."
            )

    def _found(self, log_size: Floats) -> Floats:
        return np.asarray(np.interp(log_size, np.log(self._sizes), np.array(self.probability), left=0.0))

    @property
    def _sizes(self) -> Floats:
        return np.array(self.area if self.length is None else self.length)

    def _described(self) -> str:
        found, unit = np.array(self.probability), "mm² in area" if self.length is None else "mm long"
        half = int(np.argmax(found >= min(0.5, found.max())))
        return f"{100 * found[half]:.3g} % of cracks {self._sizes[half]:.3g} {unit}"


@dataclass(frozen=True, kw_only=True)
class Inspection:
    """One inspection in service. A disk in which it finds a crack is withdrawn.

    Args:
        at: When it is made, in flights from new.
        detection: Its `Detection` curve.
        share: The fraction of disks that get it. They are chosen afresh for each inspection.
        scatter: The standard deviation of its time, in flights. The time is normal about `at`, cut off at 0.
        where: "volume" or "holes" if it looks only for the anomalies there, or else "everywhere".
    """

    at: float
    detection: Detection
    share: float = 1
    scatter: float = 0
    where: str = "everywhere"

    def __post_init__(self) -> None:
        if not isinstance(self.detection, Detection):
            raise InputError(
                f"detection must be a Detection(area=, probability=); got {self.detection!r:.60}."
            )
        if self.where not in PLACES:
            raise InputError(f"where is one of {', '.join(map(repr, PLACES))}; got {self.where!r:.60}.")
        if hasattr(self.at, "ppf"):
            raise InputError(
                "For a scattered time, give its mean as at= and its standard deviation as scatter=."
            )
        vars(self).update(
            at=number("An inspection's at (flights)", self.at, 0),
            share=number("An inspection's share (0.9 for 90 %)", self.share, 0, 1),
            scatter=number("An inspection's scatter (flights)", self.scatter, 0),
        )

    def _described(self) -> str:
        when = f", with a standard deviation of {self.scatter:,.0f}" if self.scatter else ""
        looks = "" if self.where == "everywhere" else f", in the {self.where} only"
        return (
            f"At {self.at:,.0f} flights{when}, on {100 * self.share:.4g} % of disks{looks}. It finds "
            f"{self.detection._described()}"
        )

    def _covers(self, kind: str) -> bool:
        return self.where in (kind, "everywhere")

    def _times(self, before: Floats) -> tuple[Floats, Floats]:
        """The chance that it is made before each time, and (times, n) equally likely times if it is."""
        if not self.scatter:
            return np.where(self.at < before, 1.0, 0.0), np.full((len(before), 1), self.at)
        low, high = ndtr(-self.at / self.scatter), ndtr((before - self.at) / self.scatter)
        levels = low + (high - low)[:, None] * (np.arange(_TIMES) + 0.5) / _TIMES
        times = np.clip(self.at + self.scatter * ndtri(levels), 0, before[:, None])
        return (high - low) / (1 - low), times
