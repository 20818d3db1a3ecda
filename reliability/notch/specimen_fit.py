"""The search for a plate that matches a gradient, and for the round bar of its Kt."""

from collections.abc import Mapping
from typing import TypeAlias

import numpy as np
from scipy.optimize import least_squares

from reliability.core.arrays import Floats
from reliability.core.errors import InputError, RunError
from reliability.disk.mesh import Mesh
from reliability.notch import plate_section as section
from reliability.notch.plate import DEPTH_RANGE, RADIUS_RANGE

Bounds: TypeAlias = tuple[float, float]

_SEARCH_SCALE = 1.5  # of the mesh; the answer is solved again on the plate's own
_STEP = 1e-3  # of the unit cube, for slopes
_MOST_SOLVES = 25  # from each start, slopes apart
_GOOD = 0.002  # r.m.s. mismatch at which no other start is tried
_STARTS = ((0.4, 0.5, 0.5), (0.15, 0.15, 0.85), (0.7, 0.85, 0.2))


class Space:
    """Maps the unit cube onto the plates within the bounds whose net section holds the matched length."""

    def __init__(
        self, radius: Bounds, depth: Bounds, width: Bounds, *, length: float, chamfer: float
    ) -> None:
        self.radius, self.depth = (max(radius[0], chamfer), radius[1]), depth
        self.half_net = max(length, 2.001 * chamfer)
        least = (2 * (depth[0] + self.half_net), depth[0] / DEPTH_RANGE[1], self.radius[0] / RADIUS_RANGE[1])
        most = (depth[1] / DEPTH_RANGE[0], radius[1] / RADIUS_RANGE[0])
        self.width = (max(width[0], *least), min(width[1], *most))
        if chamfer > radius[1]:
            raise InputError(f"A chamfer of {chamfer:g} mm needs a notch radius at least as large. Lower it.")
        if self.width[0] > self.width[1]:
            raise InputError(
                f"No plate fits these bounds: the radius, depth and matched length need a width from "
                f"{max(least):.4g} to {min(most):.4g} mm, and width allows {width[0]:g} to {width[1]:g}. "
                "Widen the bounds or shorten length."
            )

    def __call__(self, unit: Floats) -> dict[str, float]:
        width = _between(*self.width, unit[2])
        radii = np.clip(np.multiply(RADIUS_RANGE, width), *self.radius)
        deepest = min(DEPTH_RANGE[1] * width, width / 2 - self.half_net)
        depths = np.clip([min(DEPTH_RANGE[0] * width, deepest), deepest], *self.depth)
        return {
            "radius": _between(radii[0], radii[1], unit[0]),
            "depth": _between(depths[0], depths[1], unit[1]),
            "width": width,
        }


def _between(low: float, high: float, share: float) -> float:
    return float(np.clip(low * (high / low) ** share, low, high))


def best_stress(ratio: Floats, allowed: Bounds) -> float:
    """The net stress s within `allowed` with the least Σ(s·ratio − 1)²."""
    return float(np.clip(ratio.sum() / (ratio @ ratio), *allowed))


def allowed_stress(net_stress: Bounds | None, force: Bounds | None, area: float) -> Bounds:
    """The range of net stress that the one bound given, if any, leaves on this net `area`."""
    return (force[0] / area, force[1] / area) if force else net_stress or (0.0, np.inf)


class Search:
    """Bounded least squares on the relative error of strain. The load is linear, so it is solved for."""

    def __init__(
        self,
        space: Space,
        distance: Floats,
        target: Floats,
        *,
        E: float,
        nu: float,
        thickness: float,
        net_stress: Bounds | None,
        force: Bounds | None,
    ) -> None:
        self.space, self.distance, self.target = space, distance, target
        self.E, self.nu, self.thickness, self.net_stress, self.force = E, nu, thickness, net_stress, force
        self.solves = 0
        self._last: tuple[bytes, Mesh, Floats] | None = None

    def run(self) -> tuple[dict[str, float], bool]:
        """The best dimensions, and whether the search for them converged."""
        fits = []
        for start in _STARTS:
            fit = least_squares(
                lambda unit: self._base(unit)[1],
                np.array(start),
                self._slopes,
                bounds=(0, 1),
                xtol=1e-3,
                ftol=1e-3,
                gtol=1e-9,
                max_nfev=_MOST_SOLVES,
            )
            fits.append(fit)
            if good := np.sqrt(np.mean(fit.fun**2)) < _GOOD:
                break
        best = min(fits, key=lambda fit: fit.cost)
        return self.space(best.x), bool(best.success or good)

    def _base(self, unit: Floats) -> tuple[Mesh, Floats]:
        if self._last is None or self._last[0] != unit.tobytes():
            size = self.space(unit)
            mesh = Mesh.of(section.outline(size["radius"], size["depth"], size["width"]), _SEARCH_SCALE)
            self._last = (unit.tobytes(), mesh, self._errors(mesh, size))
        return self._last[1:]

    def _slopes(self, unit: Floats) -> Floats:
        """Differences on one mesh, moved: a new mesh's noise would swamp them."""
        mesh, errors = self._base(unit)
        slopes = np.zeros((len(errors), 3))
        for i, step in enumerate(np.where(unit > 0.5, -_STEP, _STEP)):
            size = self.space(unit + step * np.eye(3)[i])
            if size != self.space(unit):
                shape = section.outline(size["radius"], size["depth"], size["width"], like=mesh.outline)
                slopes[:, i] = (self._errors(mesh.moved(shape), size) - errors) / step
        return slopes

    def _errors(self, mesh: Mesh, size: Mapping[str, float]) -> Floats:
        self.solves += 1
        stress = section.on_ligament(mesh, section.unit_stress(mesh, self.nu), self.distance)
        ratio = section.principal(stress, self.E, self.nu)[0] / self.target
        area = (size["width"] - 2 * size["depth"]) * self.thickness
        return best_stress(ratio, allowed_stress(self.net_stress, self.force, area)) * ratio - 1


def round_bar(
    kt: float, radius: float, depth: float, diameter: float, nu: float
) -> tuple[float, Mesh, Floats]:
    """The groove radius that gives a round bar this `kt`, from a first guess; its mesh and unit stress."""
    for _ in range(20):
        mesh = Mesh.of(section.outline(radius, depth, diameter), 1.0)
        stress = section.unit_stress(mesh, nu, round_bar=True)
        found = section.on_ligament(mesh, stress, np.zeros(1))[0, 1]
        if abs(found / kt - 1) < 1e-3:
            return radius, mesh, stress
        # Kt − 1 falls about as the radius to the power 0.7.
        radius *= float(np.clip((found - 1) / (kt - 1), 0.2, 5) ** (1 / 0.7))
    raise RunError(f"No groove {depth:.3g} mm deep gives a {diameter:g} mm round bar a Kt of {kt:.3f}.")
