"""The expected number of fractures, as an integral over each place's table of cracks.

An anomaly bursts the disk if its life ends in service and every inspection before then has missed it. So the
anomalies are sorted into classes by their life, and each class is weighted by its chance of being missed.
"""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from reliability.core.arrays import Floats, Ints
from reliability.fracture.curves import Anomalies, Inspection

STAGES = 1 - np.linspace(1, 0, 49) ** 2  # shares of a life; they crowd at its end, where a crack runs
NEVER = 1e30  # flights
NO_LENGTH = -30.0  # the log of the surface length of a crack that is still embedded
_CLASSES = 60


def log_life(life: Any, flights: float) -> Floats:
    """A scale on which life is near straight against log size, right down to 0."""
    return np.asarray(np.log(np.minimum(life, NEVER) + flights / 30))


@dataclass(frozen=True, eq=False)
class CrackTable:
    """Cracks from a range of anomalies at each place.

    Attributes:
        size: (places, sizes): the log of each anomaly's size, rising.
        life: (places, sizes): the flights to fracture, which never rise.
        area: (places, sizes, stages): the log of the crack's area in mm² at `STAGES` of its life.
        length: The same for its length on the surface, in mm.
        severed: (places,): 1 if a crack that about lasts the service life ends at a far face, and not by running.
        extrapolated: (places,): the share of that crack's life outside the range of its stress intensity's equations.
    """

    size: Floats
    life: Floats
    area: Floats
    length: Floats
    severed: Floats
    extrapolated: Floats

    def __getitem__(self, places: Any) -> "CrackTable":
        return CrackTable(*(getattr(self, f.name)[places] for f in fields(self)))

    @classmethod
    def joined(cls, tables: Sequence["CrackTable"]) -> "CrackTable":
        return cls(*(np.concatenate([getattr(t, f.name) for t in tables]) for f in fields(cls)))

    def between(self, lives: Floats, flights: float) -> tuple[Ints, Floats]:
        """(places, lives): the size below the one that lasts so long, and the share of the way to the next."""
        rows, scale = np.arange(len(self.size))[:, None], log_life(self.life, flights)
        below = np.clip((self.life[:, None] > lives[:, None]).sum(axis=2) - 1, 0, self.size.shape[1] - 2)
        longer, shorter = scale[rows, below], scale[rows, below + 1]
        share = np.clip((longer - log_life(lives, flights)) / np.maximum(longer - shorter, 1e-12), 0, 1)
        # Life jumps at the threshold of growth, and the whole of that narrow step is counted as growing.
        return below, np.where(self.life[rows, below] >= NEVER, 0.0, share)

    def critical(self, lives: Floats, flights: float) -> Floats:
        """(places, lives): the smallest anomaly that bursts the disk so soon, or infinity if none does."""
        rows, (below, share) = np.arange(len(self.size))[:, None], self.between(lives, flights)
        size = self.size[rows, below] * (1 - share) + self.size[rows, below + 1] * share
        return np.where(self.life[:, -1:] > lives, np.inf, np.exp(size))


def edges_for(flights: float, inspections: Sequence[Inspection]) -> Floats:
    """The ends of the classes of life. An inspection at a fixed time falls between two classes."""
    times = [one.at for one in inspections if 0 < one.at < flights]
    even = np.linspace(0, flights, max(_CLASSES, 3 * (len(times) + 1)) + 1)
    return np.unique(np.concatenate([even, times]))


def expected(
    table: CrackTable, anomalies: Anomalies, edges: Floats, inspections: Sequence[Inspection], rate: float
) -> Floats:
    """(2, places, classes): the fractures in a kg or m² without and with inspection, at `rate` times the growth."""
    flights = float(edges[-1])
    size = table.critical(edges[1:] * rate, flights)
    possible = np.isfinite(size)
    exceeding = np.where(possible, anomalies._exceeding(np.where(possible, size, 1.0)), 0.0)
    number = np.maximum(np.diff(exceeding, axis=1, prepend=0.0), 0.0)
    lives, missed = (edges[1:] + edges[:-1]) / 2, np.ones(number.shape)
    below, share = table.between(lives * rate, flights)
    # A crack that never grows has no path to lend.
    share = np.where(np.take_along_axis(table.life, below, axis=1) >= NEVER, 1.0, share)
    first = (np.arange(len(size))[:, None] * table.size.shape[1] + below) * len(STAGES)
    for inspection in inspections:
        chance, times = inspection._times(lives)
        if not (later := np.flatnonzero(chance > 1e-9)).size:
            continue
        sizes = (table.area if inspection.detection.length is None else table.length).ravel()
        at, blend, found = first[:, later], share[:, later], np.zeros((len(size), len(later)))
        for time in times[later].T:
            stage = np.interp(time / lives[later], STAGES, np.arange(len(STAGES)))
            whole = np.minimum(stage.astype(np.intp), len(STAGES) - 2)
            small, large = (
                sizes[i] + (stage - whole) * (sizes[i + 1] - sizes[i])
                for i in (at + whole, at + whole + len(STAGES))
            )
            found += inspection.detection._found(small + blend * (large - small))
        missed[:, later] *= 1 - inspection.share * chance[later] * found / times.shape[1]
    return np.stack([number, number * missed])
