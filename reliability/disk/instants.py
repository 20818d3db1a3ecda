"""The equations of `solver`, for many instants on one mesh.

Stiffness changes a little with temperature, so one factorisation at the mean stiffness preconditions conjugate
gradients for every instant at once. Arrays have a column for each instant.
"""

import math

import numpy as np
from scipy.sparse import csr_array

from reliability.core.arrays import Floats, Ints
from reliability.core.errors import RunError
from reliability.disk.element import SIDE_N, N, along_sides, strain_matrix
from reliability.disk.linear import conjugate_gradients
from reliability.disk.material import Elastic
from reliability.disk.mesh import Mesh
from reliability.disk.solver import NORMAL, TONNES_PER_MM3, elasticity, held_unknowns, stiffness_matrices
from reliability.disk.surface import Surface

_TOLERANCE = 1e-4  # in the energy norm, before a last step that leaves about a twentieth of it
_AT_ONCE = 200_000  # Gauss points times instants, which bounds the memory


def _spread(mesh: Mesh, loaded: tuple[int, ...], pull: float) -> tuple[Floats, float]:
    """Nodal forces, and the radial stress in MPa, for a `pull` that is even over the pieces' axial width."""
    sides = mesh.sides_on(loaded)
    samples, steps = along_sides(mesh.points[sides])
    facing = samples.real * np.maximum(mesh.outline.side * steps.imag, 0)
    stress = pull and pull / (2 * math.pi * float(facing.sum()))
    forces = np.zeros(mesh.system.size)
    np.add.at(forces, mesh.system.unknowns[sides, 0], stress * facing @ SIDE_N.T)
    return forces, stress


def stress_history(
    mesh: Mesh,
    material: Elastic,
    *,
    rpm: float,
    pull: float,
    loaded: tuple[int, ...],
    speed: Floats,
    temperature: Floats,
    stress_free: float,
    supports: tuple[int, ...],
) -> Floats:
    """Stress (instants, nodes, 4) in MPa.

    `pull` is the radial force in N at `rpm`, all round the outline's pieces `loaded`. `speed` is the fraction of
    `rpm` at each instant, and `temperature` is in °C (instants, nodes).
    """
    system, held = mesh.system, held_unknowns(mesh, supports)
    samples, area, B = strain_matrix(mesh.points[mesh.triangles])
    volume = samples.real * area
    spin = (material.density or 0) * TONNES_PER_MM3 * (rpm * math.pi / 30) ** 2
    body = (spin * samples.real * volume) @ N
    on_rim, rim_stress = _spread(mesh, loaded, pull)
    force = on_rim + np.bincount(system.elements[:, :6].ravel(), body.ravel(), system.size)
    force[held] = 0
    columns = np.broadcast_to(system.elements[:, None, None, :], B.shape)
    free = np.where(np.isin(system.elements, held)[:, None, None, :], 0, B)
    to_strain = csr_array(
        (free.ravel(), columns.ravel(), np.arange(0, B.size + 1, 12)), (B.size // 12, system.size), copy=True
    )
    to_strain.eliminate_zeros()
    to_force = to_strain.multiply(np.repeat(volume, 4)[:, None]).T.tocsr()

    def at_samples(nodal: Floats) -> Floats:
        # Interpolation overshoots a little, which would take a table of properties beyond its end.
        return np.asarray(np.clip(N @ nodal.T[mesh.triangles], nodal.min(), nodal.max()))

    lam, mu = material._lame(at_samples(temperature.mean(axis=0, keepdims=True)))
    stiffness = stiffness_matrices(B, volume, elasticity(lam[..., 0], mu[..., 0]) @ B)
    approximate = system.factorised(stiffness, held, many=True)

    surface = Surface(mesh, loaded, supports)
    nodes = surface.nodes

    def solved(instants: Ints) -> Floats:
        T = at_samples(temperature[instants]).reshape(-1, len(instants))
        lam, mu = material._lame(T)
        expanded = material._thermal_strain(T, stress_free)
        thermal = (3 * lam + 2 * mu) * expanded
        moduli = mu[:, None] * (1 + NORMAL)[:, None]

        def hooke(displacement: Floats, less: Floats | float = 0.0) -> Floats:
            strain = (to_strain @ displacement).reshape(-1, 4, len(instants))
            pressure = lam * (strain[:, 0] + strain[:, 1] + strain[:, 2]) - less
            strain *= moduli
            strain[:, :3] += pressure[:, None]
            return np.asarray(strain.reshape(-1, len(instants)))

        heat = (thermal[:, None] * NORMAL[:, None]).reshape(-1, len(instants))
        loads = np.outer(force, speed[instants] ** 2) + to_force @ heat
        displacement = conjugate_gradients(lambda u: to_force @ hooke(u), approximate, loads, _TOLERANCE)
        if displacement is None:
            raise RunError(
                "The disk's displacements did not converge. Check the material's E, and the loads' units."
            )
        stress = hooke(displacement, thermal).reshape(len(T), 4, -1)
        sampled = np.concatenate([stress, expanded[:, None]], axis=1).reshape(*samples.shape, -1)
        nodal = mesh.patches.recover(mesh.points, samples, sampled).reshape(-1, 5, len(instants))

        T = temperature[instants][:, nodes].T
        own = material._thermal_strain(T, stress_free)
        nodal[nodes, :4] = surface.stress(
            nodal[nodes, :4],
            excess=nodal[nodes, 4] - own,
            hoop=displacement[system.unknowns[nodes, 0]] / mesh.points[nodes, None].real - own,
            pull=rim_stress * speed[instants] ** 2,
            E=material._at("E", T),
            nu=material._at("nu", T),
        )
        return nodal[:, :4].transpose(2, 0, 1)

    batches = min(len(speed), 1 + samples.size * len(speed) // _AT_ONCE)
    return np.concatenate([solved(instants) for instants in np.array_split(np.arange(len(speed)), batches)])
