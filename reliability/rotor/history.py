"""What a part goes through in one flight, as plain data."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from reliability.core.arrays import Floats, Ints
from reliability.files.fields.field import MeshField


def extent_of(points: Floats) -> Floats:
    """The size along each axis. Rounding counts as 0: CalculiX writes a flat section with z up to 1e-14."""
    extent = np.ptp(points, axis=0)
    return np.asarray(np.where(extent > 1e-9 * extent.max(), extent, 0.0))


@dataclass(frozen=True, eq=False)
class Detail:
    """A place that the mesh does not hold, such as the edge of a bolt hole. Its arrays are like a `History`'s."""

    name: str
    points: Floats
    stress: Floats
    temperature: Floats
    life_factor: float = 1.0  # for the first of many equal features to fail


@dataclass(frozen=True, eq=False)
class History:
    """Elastic stress and temperature at each instant of a flight that repeats, the unloaded state included.

    Its rows are the mesh's nodes, followed by the points of each feature.
    """

    mesh: MeshField
    stress: Floats  # (instants, nodes, 6) in MPa, in a Tensor's order
    temperature: Floats  # (instants, nodes) in °C
    seconds: Floats | None = None  # of each instant; creep needs them
    features: Sequence[Detail] = ()
    places: Sequence[str] | None = None  # where each node lies, such as "bore" or "fillet"
    singular: Ints = field(default_factory=lambda: np.empty(0, dtype=np.intp))  # nodes at sharp inner corners
    phases: Sequence[tuple[str, float]] = ()  # each one's name, and its start in seconds
    facts: Mapping[str, str] = field(default_factory=dict)  # for the report, such as the mass with its unit
    warnings: Sequence[str] = ()
    notes: Sequence[str] = ()
    plastic: bool = False  # then `stress` is that of `yielded.pseudo_stress`

    @property
    def blocks(self) -> list["History | Detail"]:
        """What holds the `stress` and `temperature` of the rows, in their order."""
        return [self, *self.features]

    @property
    def points(self) -> Floats:
        """The position of each row, in mm."""
        return np.vstack([self.mesh.points, *(feature.points for feature in self.features)])
