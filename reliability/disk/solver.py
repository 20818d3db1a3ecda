"""Axisymmetric thermo-elasticity. Integrals are per radian; strains are ordered r, z, hoop, shear.

The element matrices are one batched product, because a study solves one small mesh hundreds of times.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from reliability.core.arrays import Floats, Ints
from reliability.core.errors import InputError
from reliability.core.quantities import TEMPERATURE
from reliability.disk.element import SIDE_N, N, along_sides, strain_matrix
from reliability.disk.linear import Solver
from reliability.disk.material import Elastic
from reliability.disk.mesh import Mesh
from reliability.disk.outline import Points

TONNES_PER_MM3 = 1e-12  # in a kg/m³
NORMAL = np.array([1.0, 1.0, 1.0, 0.0])


@dataclass(frozen=True, eq=False)
class NominalStiffness:
    """The stiffness of a disk that is solved many times with small changes. `lam` and `mu` are at Gauss points."""

    mesh: Mesh
    lam: Floats
    mu: Floats
    supports: tuple[int, ...]

    @classmethod
    def of(cls, mesh: Mesh, problem: "ElasticProblem") -> "NominalStiffness":
        temperature = problem.temperature_at(mesh.points[mesh.triangles] @ N.T)
        return cls(mesh, *problem.material._lame(temperature), problem.supports)


@lru_cache(maxsize=2)  # Factors do not pickle, so they are kept here and not with the model.
def _factorised(nominal: NominalStiffness) -> Solver:
    mesh = nominal.mesh
    samples, area, B = strain_matrix(mesh.points[mesh.triangles])
    stiffness = stiffness_matrices(B, samples.real * area, elasticity(nominal.lam, nominal.mu) @ B)
    return mesh.system.factorised(stiffness, held_unknowns(mesh, nominal.supports), many=True)


@dataclass(frozen=True)
class ElasticProblem:
    """All that decides the stress, apart from the mesh."""

    material: Elastic
    rpm: float
    rim_stress: float
    temperature: float | Callable[[Any, Any], Any]
    stress_free_temperature: float
    rim: tuple[int, ...]
    supports: tuple[int, ...]
    rim_warnings: tuple[str, ...] = ()  # they hold if there is a rim_stress
    near: NominalStiffness | None = None  # it speeds the solution on that mesh, and does not change it

    def temperature_at(self, points: Points) -> Floats:
        if callable(self.temperature):
            return TEMPERATURE.evaluate("temperature", self.temperature, points.real, points.imag)
        return np.full(points.shape, self.temperature)


def nodal_stress(mesh: Mesh, problem: ElasticProblem) -> Floats:
    """Stress (n, 4) in MPa."""
    material, system = problem.material, mesh.system
    if problem.rpm and material.density is None:
        raise InputError("Rotation needs the material's density, in kg/m³.")
    samples, area, B = strain_matrix(mesh.points[mesh.triangles])
    r = samples.real
    volume, temperature = r * area, problem.temperature_at(samples)
    lam, mu = material._lame(temperature)
    free_strain = material._thermal_strain(temperature, problem.stress_free_temperature)
    thermal = ((3 * lam + 2 * mu) * free_strain)[..., None] * NORMAL

    DB = elasticity(lam, mu) @ B
    loads = ((thermal * volume[..., None]).reshape(-1, 1, 12) @ B.reshape(-1, 12, 12))[:, 0]
    spin = (material.density or 0) * TONNES_PER_MM3 * (problem.rpm * math.pi / 30) ** 2
    loads[:, :6] += (spin * r * volume) @ N
    force = np.asarray(np.bincount(system.elements.ravel(), loads.ravel()), dtype=float)
    if problem.rim_stress:
        _pull(mesh, problem, force)

    near = problem.near
    similar = (
        _factorised(near)
        if near and near.mesh.system is system and near.supports == problem.supports
        else None
    )
    held = held_unknowns(mesh, problem.supports)
    displacement = system.solve(stiffness_matrices(B, volume, DB), force, held, similar)
    stress = (DB.reshape(-1, 12, 12) @ displacement[system.elements][..., None]).reshape(-1, 3, 4) - thermal
    return mesh.patches.recover(mesh.points, samples, stress)


def elasticity(lam: Floats, mu: Floats) -> Floats:
    """D (..., 4, 4), which turns strain into stress."""
    D = lam[..., None, None] * np.outer(NORMAL, NORMAL) + mu[..., None, None] * np.diag(1 + NORMAL)
    return np.asarray(D)


def stiffness_matrices(B: Floats, volume: Floats, DB: Floats) -> Floats:
    """∫ Bᵀ D B dV of each element, (m, 12, 12)."""
    return (B * volume[..., None, None]).reshape(-1, 12, 12).mT @ DB.reshape(-1, 12, 12)


def held_unknowns(mesh: Mesh, supports: tuple[int, ...]) -> Ints:
    """The displacements that are zero: radial on the axis, and axial on the edges `supports`."""
    # No load has an axial resultant, so holding one node stops the drift and carries no force.
    supported = mesh.boundary_sides(supports).ravel() if supports else mesh.loop[:1]
    on_axis = mesh.points.real <= mesh.outline.tolerance
    return np.concatenate([mesh.system.unknowns[on_axis, 0], mesh.system.unknowns[supported, 1]])


def _pull(mesh: Mesh, problem: ElasticProblem, force: Floats) -> None:
    sides = mesh.boundary_sides(problem.rim)
    if not len(sides):
        raise InputError(
            "rim_stress needs a face to pull on, and the outline has no straight edge at its largest radius. "
            "Name the loaded edges with Disk(..., rim=[edge])."
        )
    samples, steps = along_sides(mesh.points[sides])
    area = samples.real * np.abs(steps)
    np.add.at(force, mesh.system.unknowns[sides, 0], problem.rim_stress * area @ SIDE_N.T)
