"""Sharp inner corners of a mesh, at which elastic stress has no limit."""

import numpy as np

from reliability.core.arrays import Floats, Ints
from reliability.files.fields.field import MeshField
from reliability.files.fields.shapes import KNOWN, shape
from reliability.rotor.history import extent_of

SHARP = 40.0  # degrees. A mesh's facets turn by less round a fillet.
# The corners that an edge joins to each corner.
_JOINED = {
    "triangle": "12 02 01",
    "quad": "13 02 13 02",
    "tetra": "123 023 013 012",
    "wedge": "123 024 015 045 135 234",
    "hexahedron": "134 025 136 027 057 146 257 346",
}


def around(mesh: MeshField, nodes: Ints) -> Ints:
    """Those nodes, and all that share a cell with one."""
    chosen = np.zeros(len(mesh.points), dtype=bool)
    chosen[nodes] = True
    touching = [
        cells[np.flatnonzero(chosen[cells]) // cells.shape[1]].ravel() for cells in mesh.cells.values()
    ]
    return np.unique(np.concatenate([nodes, *touching]))


def sharp_nodes(mesh: MeshField, among: Ints) -> Ints:
    """The nodes of `among` at which the metal spans over 180° + SHARP, about the node or about an edge from it."""
    dimension = 3 if extent_of(mesh.points).all() else 2
    wanted = np.zeros(len(mesh.points), dtype=bool)
    wanted[among] = True
    keys, angles = [np.empty((2, 0), dtype=np.intp)], [np.empty(0)]
    for kind, cells in mesh.cells.items():
        if kind.startswith("pyramid"):  # its angles would be missing from the sums
            wanted[cells] = False
    for kind, cells in mesh.cells.items():
        if kind not in KNOWN or (element := shape(kind)).dimension != dimension:
            continue
        for corner, digits in enumerate(_JOINED[kind.rstrip("0123456789")].split()):
            own, ends = cells[wanted[cells[:, corner]]], [int(digit) for digit in digits]
            slopes = (element.nodes[ends] - element.nodes[corner]) @ element.slopes(element.nodes[[corner]])[
                :, 0
            ]
            edges = np.einsum("en,cnx->ecx", slopes, mesh.points[own])
            if dimension == 2:
                keys.append(own[:, [corner, corner]].T)
                angles.append(_angle(*edges))
                continue
            for i, end in enumerate(ends):
                keys.append(own[:, [corner, end]].T)
                angles.append(_angle(np.cross(edges[i], edges[i - 1]), np.cross(edges[i], edges[i - 2])))
    node, end = np.hstack(keys)
    pairs, which = np.unique(node * len(mesh.points) + end, return_inverse=True)
    metal = np.bincount(which, np.concatenate(angles), len(pairs))
    return np.unique(pairs[(metal > 180 + SHARP) & (metal < 359)] // len(mesh.points))


def _angle(a: Floats, b: Floats) -> Floats:
    return np.asarray(np.degrees(np.arctan2(np.linalg.norm(np.cross(a, b), axis=-1), (a * b).sum(axis=-1))))
