"""The blade slots, assessed from the stress at the rim of the disk without them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

import numpy as np

from reliability.core.arrays import Floats
from reliability.core.checks import finite, number, positive
from reliability.core.errors import InputError
from reliability.disk.loads import centrifugal_pull, wedge_factor
from reliability.fatigue.corrections import weakest_link_factor
from reliability.rotor.blades import Blades
from reliability.rotor.history import Detail

if TYPE_CHECKING:
    from reliability.calculix.sector import SlottedSector

_WANG_SHAPE = 3.571  # it gives the 0.3535 that Wang et al. (2019) use for 41 slots
_STATIONS = np.linspace(0, 1, 5)  # across the rim's width
_LARGEST = 30.0  # no slot concentrates stress more, so this must be a stress
_FEWEST = 6
_SPUN = {"rpm": 1e4, "blade_mass": 0.2, "bore_temperature": 20.0, "rim_temperature": 20.0, "expansion": 1e-5}


@dataclass(frozen=True, kw_only=True)
class Slots:
    """One slot for each blade. The rotor's outline must end at their bottoms, and leave out the posts.

    The stress in a slot is `kt` × the hoop stress at the outline's rim + `kt_pull` × the rim's mean radial
    stress, which is the pull of blades and posts over the rim's area. Both are those of the axisymmetric disk,
    at each instant. Life is multiplied by count^(−1/shape), for the first slot to fail (Wang et al., 2019).
    The stress is taken as uniaxial, so a law that uses Neuber's rule may give too long a life: up to 2.3 times
    that of an elastic-plastic solve of `SlottedSector`.

    Args:
        kt: The slot's peak stress over the rim's hoop stress, with no pull on the rim. It is 1 or more.
        kt_pull: Its peak stress over the rim's mean radial stress, with no hoop stress. Two numbers are taken
            to peak at one place, which errs well to the safe side. Two lists give a pair for each place in the
            slot, such as its bottom and a lobe's fillet.
        radius: That of the slots' bottoms, in mm. It is checked against the outline's rim.
        depth: From a slot's bottom to the top of the posts, in mm.
        post_mass: The metal between two slots, in kg. It pulls from half the depth, and adds to the disk's mass.
        flank_angle: Between the loaded flanks and the hoop direction, in degrees. A steeper flank squeezes the
            posts outward harder.
        shape: The Weibull shape of one slot's life. The default is that implied by Wang et al., for GH4169.
        kt_posts: What takes the place of `kt_pull` for the posts' own share of the pull. By default it is the same.

    Example:
        >>> from reliability.rotor import Slots
        >>> Slots(kt=2.8, kt_pull=4.5, radius=250, depth=18, post_mass=0.06).shape
        3.571
    """

    kt: float | Sequence[float]
    kt_pull: float | Sequence[float]
    radius: float
    depth: float
    post_mass: float
    flank_angle: float = 45.0
    shape: float = _WANG_SHAPE
    kt_posts: float | Sequence[float] | None = None
    _found_for: int | None = field(default=None, repr=False)  # the number of slots in `from_sector`'s model

    def __post_init__(self) -> None:
        keep = self.__dict__.update
        for name in ("kt", "kt_pull", "kt_posts")[: 2 if self.kt_posts is None else 3]:
            factors, low, high = finite(name, getattr(self, name))
            if factors.shape != np.shape(self.kt) or factors.ndim > 1 or not factors.size:
                raise InputError(
                    f"kt and {'kt_pull' if name == 'kt' else name} are two numbers, or two lists with an entry for "
                    "each place in the slot."
                )
            if high < 1 or max(high, -low) > _LARGEST:
                raise InputError(
                    f"{name} is {high:g}, but it must lie from 1 to {_LARGEST:g}. Give the slot's peak stress "
                    f"divided by the {'hoop' if name == 'kt' else 'mean radial'} stress at the outline's rim."
                )
            keep({name: tuple(factors.tolist()) if factors.ndim else float(factors)})
        keep(
            {
                name: positive(f"The slots' {name}", getattr(self, name))
                for name in ("radius", "depth", "post_mass")
            }
        )
        keep(flank_angle=number("flank_angle (degrees)", self.flank_angle, 10, 75))
        keep(shape=number("shape, the Weibull shape of one slot's life,", self.shape, 1, 1e6))
        if not 0.005 < self.depth / self.radius < 0.5:
            raise InputError(
                f"Slots {self.depth:g} mm deep do not suit a radius of {self.radius:g} mm. depth runs from a "
                "slot's bottom to the top of the posts, and radius from the axis to a slot's bottom."
            )

    @classmethod
    def from_sector(cls, sector: "SlottedSector", *, shape: float = _WANG_SHAPE) -> "Slots":
        """The slots of a `SlottedSector`, from three elastic solves by CalculiX.

        Call it once, outside the function that builds a study's part.

        Args:
            sector: An elastic `SlottedSector`. Its nominal values give the slot's dimensions.
            shape: The Weibull shape of one slot's life.
        """
        from scipy.spatial import ConvexHull

        from reliability.calculix import geometry, references
        from reliability.calculix.sector import SlottedSector

        if not isinstance(sector, SlottedSector) or sector._plastic:
            raise InputError(
                "from_sector needs an elastic SlottedSector(), since a stress concentration is elastic. The life "
                "map allows for yielding itself."
            )
        values = sector.nominal | _SPUN
        slots = cls(
            kt=1,
            kt_pull=1,
            radius=geometry.SLOT_BOTTOM,
            depth=geometry.RIM - geometry.SLOT_BOTTOM,
            post_mass=references.post_integral(values, 0),
            flank_angle=references.flank_angle(values),
            shape=shape,
            _found_for=geometry.SLOTS,
        )
        one_kg = Blades(count=geometry.SLOTS, mass=1, radius=geometry.BLADE_RADIUS)
        disk, width = references.live_disk(values), values["rim_thickness"]
        nominal, tensors = [], []
        # These load the hoop, the blades and the posts in three different proportions.
        for case in (values, values | {"blade_mass": 0.0}, values | {"rpm": 0.0, "bore_temperature": 220.0}):
            pulls = (
                slots._pulls(one_kg, case["rpm"])
                * [case["blade_mass"], 1]
                / (2 * math.pi * slots.radius * width)
            )
            heat = references.temperature_field(case)
            solved = disk.solve(rpm=case["rpm"], rim_stress=pulls.sum(), temperature=heat)
            nominal.append([solved.at(slots.radius, width / 2 * _STATIONS).hoop.mean(), *pulls])
            solid, stress, _ = sector._solve(case)
            tensors.append(stress[0, solid.slot, :2, :2])
        # The stress that matters runs along the slot's profile: the larger principal stress in the disk's plane.
        sizes, axes = np.linalg.eigh(tensors[0])
        along = axes[np.arange(len(axes)), :, np.abs(sizes).argmax(axis=1)]
        factors = np.linalg.solve(nominal, np.einsum("ni,cnij,nj->cn", along, np.array(tensors), along))
        # Under any load, the extreme stress is at a corner of the factors' convex hull.
        kt, kt_pull, kt_posts = factors[:, ConvexHull(factors.T).vertices]
        return replace(slots, kt=kt, kt_pull=kt_pull, kt_posts=kt_posts)

    def _pulls(self, blades: Blades, rpm: float) -> Floats:
        """The radial forces on the outline's rim in N: the blades', with the flanks' squeeze, and the posts'."""
        posts = blades.count * centrifugal_pull(self.post_mass, self.radius + self.depth / 2, rpm)
        return np.array([wedge_factor(blades.count, self.flank_angle) * blades.pull(rpm), posts])

    def _life_factor(self, blades: Blades) -> float:
        return float(weakest_link_factor(blades.count, shape=self.shape))

    def _check(self, blades: Blades | None, seat: Floats, area: float, density: float) -> None:
        """`seat` holds the radii of the outline's rim in mm, and `area` is its area in mm²."""
        if blades is None:
            raise InputError(
                "Slots take their count and load from the blades. Give blades=Blades(...), or no slots."
            )
        if blades.count < _FEWEST:
            raise InputError(
                f"Slots need {_FEWEST} blades or more, not {blades.count}. Give the whole disk's count."
            )
        if not seat.min() - self.depth / 20 <= self.radius <= seat.max() + self.depth / 20:
            raise InputError(
                f"The slots' bottoms are at r = {self.radius:g} mm, but the outline's rim is at {seat.max():.5g} mm. "
                "End the outline at the slots' bottoms: the posts between them carry no hoop stress, and "
                "post_mass stands for them."
            )
        ring = area * self.depth * (1 + self.depth / 2 / self.radius) * density * 1e-9 / blades.count
        if not 0.05 < self.post_mass / ring < 1.5:
            raise InputError(
                f"post_mass is {self.post_mass:g} kg, but a whole pitch of the rim, {self.depth:g} mm deep, weighs "
                f"{ring:.3g} kg. Give the mass in kg of the metal between two slots, which is about half of that."
            )
        if blades.radius < self.radius + self.depth / 2:
            raise InputError(
                f"The blades' centre of mass, at {blades.radius:g} mm, lies inside their slots. Check their radius "
                "and the slots' depth."
            )

    def _assess(self, blades: Blades, rim: Floats, hoop: Floats, temperature: Floats, pull: Floats) -> Detail:
        """`rim` holds the rim's nodes, with `hoop` and `temperature` (instants, nodes). `pull` is in MPa."""
        order = np.argsort(rim[:, 1], kind="stable")
        z = rim[order, 1]
        weights = np.array([np.interp(z[0] + np.ptp(z) * _STATIONS, z, unit) for unit in np.eye(len(z))])
        on_blades, on_posts = self._pulls(blades, 1.0)
        kt_posts = self.kt_pull if self.kt_posts is None else self.kt_posts
        kt, kt_pull = (
            np.array(self.kt),
            np.average([self.kt_pull, kt_posts], axis=0, weights=[on_blades, on_posts]),
        )
        if not kt.ndim:  # where the two stresses oppose, a place that feels only one of them is the worst
            kt, kt_pull = kt * [1, 1, 0], kt_pull * np.array([1, 0, 1])
        along = (hoop[:, order] @ weights)[..., None] * kt + pull[:, None, None] * kt_pull
        stress = np.zeros((len(pull), along[0].size, 6))
        stress[..., 2] = along.reshape(len(pull), -1)
        return Detail(
            "slots",
            np.repeat(weights.T @ rim[order], len(kt), axis=0),
            stress,
            np.repeat(temperature[:, order] @ weights, len(kt), axis=1),
            self._life_factor(blades),
        )
