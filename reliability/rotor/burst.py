"""The speed at which a rotor bursts, by limit analysis.

A part of the section gives way when its centrifugal force reaches what its hoop stress and the cylinder that joins
it to the rest can carry, both at u σ, the utilisation times the ultimate strength:

    ω² (ρ ∫ r² dA + Σ m R / 2π) = u (∫ σ dA + r ∫ σ dz)

For the whole section there is no cylinder, and this is the average hoop stress rule (Robinson, 1944).
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import breadth_first_order

from reliability.core.arrays import Floats, Ints
from reliability.core.checks import number
from reliability.core.errors import InputError
from reliability.materials.material import Material
from reliability.rotor.features import Cuts, sampled
from reliability.rotor.history import History
from reliability.rotor.walls import crossings, polygon_of

_STRIPS = 500
_DEPTHS, _WEIGHTS = np.polynomial.legendre.leggauss(3)


@dataclass(frozen=True)
class Burst:
    """Burst speeds in rpm, each at the temperatures of the flight that make it least.

    Attributes:
        hoop: By the average hoop stress.
        radial: That at which the weakest cylindrical section lets go of the metal outside it.
        radius: That section's, in mm.
        margin: The lower speed over the rotor's `rpm`.
        utilisation: The share of the ultimate strength that was counted on.
    """

    hoop: float
    radial: float
    radius: float
    margin: float
    utilisation: float

    @property
    def speed(self) -> float:
        """The lower of the two, in rpm."""
        return min(self.hoop, self.radial)


def checked_utilisation(utilisation: Any) -> float:
    return number(
        "utilisation, the share of the ultimate strength that is reached at burst (0.85 for 85 %),",
        utilisation,
        0.1,
        1,
    )


def burst_of(cuts: Cuts, history: History, material: Material, rpm: float, utilisation: float) -> Burst:
    utilisation = checked_utilisation(utilisation)
    if material.ultimate_strength is None:
        raise InputError(
            f"A burst speed needs the ultimate_strength of {material.name}. Give it in MPa, as in "
            "dataclasses.replace(material, ultimate_strength=...)."
        )
    strip, edges, low, high = _cells(cuts)
    r, width = (edges[strip] + edges[strip + 1]) / 2, np.diff(edges)[strip]
    z = (low + high)[:, None] / 2 + (high - low)[:, None] / 2 * _DEPTHS
    points = np.column_stack([np.repeat(r, len(_DEPTHS)), z.ravel()])
    temperature = sampled(history, points, history.temperature[..., None]).reshape(-1, *z.shape)
    strength = utilisation * material.at("ultimate_strength", temperature) @ _WEIGHTS / 2  # (instants, cells)
    area, metal = width * (high - low), _share_of_metal(cuts, r, low, high)

    # Forces are in N for each radian, at 1 rpm. The weakest meridian runs through a hole of every ring.
    load = cuts.density * 1e-12 * (math.pi / 30) ** 2 * r**2 * area * metal
    rim = max(cuts.section.seat()[0], key=lambda point: point.real)
    seat = np.hypot(r - rim.real, np.clip(rim.imag, low, high) - rim.imag).argmin()
    load[seat] += cuts.pull(1.0) / cuts.section.halves / (2 * math.pi)
    hoop = strength * area * (metal == 1)
    order, parent = _tree(strip, low, high)
    for cell in order[:0:-1]:  # so that each cell holds the sums of all that hangs on it
        load[parent[cell]] += load[cell]
        hoop[:, parent[cell]] += hoop[:, cell]

    outer = order[1:][strip[order[1:]] > strip[parent[order[1:]]]]
    inner = parent[outer]
    joint = np.minimum(high[outer], high[inner]) - np.maximum(low[outer], low[inner])
    cylinder = strength[:, outer] * edges[strip[outer]] * joint * np.minimum(metal[outer], metal[inner])
    radial = np.sqrt((hoop[:, outer] + cylinder).min(axis=0) / load[outer])
    whole, weakest = math.sqrt(hoop[:, 0].min() / load[0]), int(radial.argmin())
    least = float(radial[weakest])
    return Burst(whole, least, float(edges[strip[outer[weakest]]]), min(whole, least) / rpm, utilisation)


def _cells(cuts: Cuts) -> tuple[Ints, Floats, Floats, Floats]:
    """Each wall of each thin strip: the strip's number, the strips' edges, and the wall's lower and upper face."""
    polygon, outline = polygon_of(cuts.section.outline), cuts.section.outline
    holes = [ring.holes.radius + ring.holes.diameter / 2 * np.linspace(-1, 1, 41) for ring in cuts.rings]
    even = np.linspace(polygon.real.min(), polygon.real.max(), _STRIPS)
    edges = np.unique(np.concatenate([polygon.real, even, *holes]))
    edges = edges[np.append(True, np.diff(edges) > outline.tolerance)]
    faces = crossings(polygon, (edges[:-1] + edges[1:]) / 2).reshape(len(edges) - 1, -1, 2)
    strip, wall = np.nonzero(~np.isnan(faces[..., 0]))
    return strip, edges, faces[strip, wall, 0], faces[strip, wall, 1]


def _share_of_metal(cuts: Cuts, r: Floats, low: Floats, high: Floats) -> Floats:
    """The share of each cell's circumference that the holes leave."""
    share = np.ones(len(r))
    for ring in cuts.rings:
        R, a, (under, over) = ring.holes.radius, ring.holes.diameter / 2, ring.wall.faces(r)
        half_angle = np.arccos(np.minimum((r**2 + R**2 - a**2) / (2 * r * R), 1))
        share -= ring.holes.count * half_angle / math.pi * (np.minimum(high, over) > np.maximum(low, under))
    return share


def _tree(strip: Ints, low: Floats, high: Floats) -> tuple[Ints, Ints]:
    """The cells in order from the bore, and the one that each hangs on. A flange so lends the web no strength."""
    touch = (strip[:, None] + 1 == strip) & (np.minimum.outer(high, high) > np.maximum.outer(low, low))
    order, parent = breadth_first_order(coo_array(touch).tocsr(), 0, directed=False)
    if len(order) < len(strip):
        raise InputError("A wall of the section is too thin and steep for a burst speed. Check the outline.")
    return order, parent
