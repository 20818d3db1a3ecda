"""A rotor's holes and slots: their checks, their mass, and their rows of its history."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import combinations
from typing import Any

import numpy as np

from reliability.core.arrays import Floats, Ints
from reliability.core.errors import InputError, RunError
from reliability.files.fields.interpolation import InElements
from reliability.materials.material import Material
from reliability.rotor.blades import Blades
from reliability.rotor.history import History
from reliability.rotor.holes import Drilled, Holes
from reliability.rotor.section import CrossSection
from reliability.rotor.slots import Slots

_OFF_FACE = 0.2  # of an element: its side only approximates an arc
_APART = 2.0  # diameters of metal between two rings, within which each disturbs the other


def read_holes(holes: Any) -> tuple[Holes, ...]:
    rings = tuple(holes) if isinstance(holes, list | tuple) else () if holes is None else (holes,)
    if not all(isinstance(ring, Holes) for ring in rings):
        raise InputError(
            f"holes is a list such as [Holes(count=24, diameter=10, radius=170)]; got {holes!r:.60}."
        )
    return rings


@dataclass(frozen=True, eq=False)
class Cuts:
    """What is cut out of a section, checked against it."""

    section: CrossSection
    rings: Sequence[Drilled]
    slots: Slots | None
    blades: Blades | None
    density: float

    @classmethod
    def of(
        cls, section: CrossSection, holes: Sequence[Holes], slots: Any, blades: Blades | None, density: float
    ) -> "Cuts":
        if slots is not None:
            if not isinstance(slots, Slots):
                raise InputError(f"slots must be Slots(kt=, kt_pull=, ...), or None; got {slots!r:.60}.")
            points, area = section.seat()
            slots._check(blades, points.real, area, density)
        cuts = cls(section, [Drilled.of(ring, section.outline) for ring in holes], slots, blades, density)
        for first, second, gap in cuts._neighbours():
            if gap <= 0:
                raise InputError(
                    f"{first._label} overlap in radius with those at r = {second.radius:g} mm. Move one ring. If "
                    "the two alternate on one circle, give them as one ring of the larger diameter."
                )
        return cuts

    @property
    def mass(self) -> float:
        """What the posts add to the outline's mass, less the holes', in kg."""
        posts = self.blades.count * self.slots.post_mass if self.slots and self.blades else 0.0
        return posts - self.section.halves * sum(ring.volume for ring in self.rings) * 1e-9 * self.density

    def pull(self, rpm: float) -> float:
        """The radial force on the outline's whole rim, in N."""
        if self.blades is None:
            return 0.0
        return float(self.slots._pulls(self.blades, rpm).sum()) if self.slots else self.blades.pull(rpm)

    def added_to(self, history: History, material: Material, rim: Ints, rpm: Floats) -> History:
        """`history` with these features. `rim` are the nodes that the blades pull on, and `rpm` is at each instant."""
        features, facts, warnings, notes = [], dict(history.facts), list(self._warnings()), []
        for i, ring in enumerate(self.rings, start=1):
            name, holes = "bolt holes" + f" {i}" * (len(self.rings) > 1), ring.holes
            nu = float(material.at("nu", history.temperature.mean()))
            feature, raised = ring.assess(name, lambda points: _sampled(history, points), nu)
            features.append(feature)
            warnings += raised
            facts[name.capitalize()] = (
                f"{holes.count} of {holes.diameter:.4g} mm, at r = {holes.radius:.4g} mm"
            )
        if self.rings:
            notes.append(
                "Bolt holes are open and unloaded, and leave the temperature as it is. Their life has no count "
                "correction, and no credit for the small volume under stress."
            )
        if (slots := self.slots) and (blades := self.blades):
            area, hoop = self.section.seat()[1], history.stress[:, rim, 2]
            pull = self.pull(1.0) * rpm**2 / area
            features.append(
                slots._assess(blades, history.mesh.points[rim], hoop, history.temperature[:, rim], pull)
            )
            facts["Slots"] = (
                f"{blades.count}, {slots.depth:.4g} mm deep. Kt is up to {np.max(slots.kt):.3g} on the rim's hoop "
                f"stress and {np.max(slots.kt_pull):.3g} on its mean radial stress. With posts of "
                f"{slots.post_mass:.3g} kg and flanks at {slots.flank_angle:.3g}°, that is {pull.max():.3g} MPa at most"
            )
            notes.append(
                f"The slots' life is multiplied by {slots._life_factor(blades):.3g}, for the first of "
                f"{blades.count} to fail with a Weibull shape of {slots.shape:g}. They take the temperature of the "
                "outline's rim. Contact and fretting on their flanks are not assessed."
            )
        return replace(
            history,
            features=tuple(features),
            facts=facts,
            warnings=(*history.warnings, *warnings),
            notes=(*history.notes, *notes),
        )

    def _neighbours(self) -> Iterator[tuple[Holes, Holes, float]]:
        """Each two rings in one wall, and the radial gap between them in diameters."""
        for first, second in combinations(self.rings, 2):
            a, b = first.holes, second.holes
            (low, high), (under, over) = (ring.wall.faces(np.array(a.radius)) for ring in (first, second))
            if min(high, over) > max(low, under):
                gap = abs(a.radius - b.radius) - (a.diameter + b.diameter) / 2
                yield a, b, gap / max(a.diameter, b.diameter)

    def _warnings(self) -> Iterator[str]:
        for first, second, gap in self._neighbours():
            if gap < _APART:
                yield (
                    f"{first._label} lie within {_APART:g} diameters of those at r = {second.radius:g} mm. Each "
                    "ring is assessed alone, so their lives may be too long."
                )
        if self.slots and self.blades and self.slots._found_for not in (None, self.blades.count):
            yield (
                f"The slots' stress concentrations were found for {self.slots._found_for} slots, but there are "
                f"{self.blades.count} blades. They hold only if the slot is scaled with the pitch."
            )


def _sampled(history: History, points: Floats) -> tuple[Floats, Floats]:
    """Stress (instants, points, 6) and temperature (instants, points) between the nodes."""
    found = sampled(history, points, history.stress, history.temperature[..., None])
    return found[..., :6], found[..., 6]


def sampled(history: History, points: Floats, *nodal: Floats) -> Floats:
    """Arrays of (instants, nodes, components) between the nodes, side by side."""
    nodes = history.mesh.points[:, :2]
    cells = history.mesh.cells["triangle6"]
    r = nodes[cells, 0]
    reach = np.ptp(r, axis=1)
    # Only the elements near the points are searched, and only their nodes' histories copied.
    near = cells[
        (r.max(axis=1) + reach >= points[:, 0].min()) & (r.min(axis=1) - reach <= points[:, 0].max())
    ]
    used, local = np.unique(near, return_inverse=True)
    values = np.concatenate([array[:, used] for array in nodal], axis=2)
    found, inside = InElements(nodes[used], {"triangle6": local.reshape(near.shape)}).sample(
        points, values.transpose(1, 0, 2).reshape(len(used), -1), _OFF_FACE
    )
    if not inside.all():
        raise RunError("The mesh does not hold a point of the section. Move any bolt holes clear of a step.")
    return np.asarray(found.reshape(len(points), len(values), -1).transpose(1, 0, 2))
