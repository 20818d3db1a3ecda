"""Nodal stress by patch recovery (Zienkiewicz and Zhu, 1992).

A quadratic is fitted to the Gauss-point stresses round each interior corner node. A node takes the mean
of the fits whose patches hold it.
"""

import numpy as np
from scipy.sparse import csc_array

from reliability.core.arrays import Floats, Ints
from reliability.disk.element import GAUSS, NODES
from reliability.disk.outline import Points

_EXTRAPOLATE = np.column_stack([np.ones(6), NODES]) @ np.linalg.inv(np.column_stack([np.ones(3), GAUSS]))


class Patches:
    def __init__(self, triangles: Ints, boundary: Ints) -> None:
        corners = triangles[:, :3].ravel()
        count = np.bincount(corners, minlength=triangles.max() + 1)
        first, by_node = np.cumsum(count) - count, np.argsort(corners, kind="stable") // 3
        count[boundary] = 0
        # Patches with the same number of elements are fitted together.
        self.groups = []
        covered = np.zeros(len(count), dtype=bool)
        for size in np.unique(count[count > 3]):
            centres = np.flatnonzero(count == size)
            elements = by_node[first[centres, None] + np.arange(size)]
            nodes = np.sort(triangles[elements].reshape(len(centres), -1), axis=1)
            nodes = nodes[np.diff(nodes, axis=1, prepend=-1) > 0].reshape(len(centres), -1)
            self.groups.append((centres, elements, nodes))
            covered[nodes] = True
        # A node in no patch, as at the tip of a corner, takes its own elements' extrapolation.
        self.lone = np.nonzero(~covered[triangles])
        self.targets = np.concatenate([triangles[self.lone], *(nodes.ravel() for *_, nodes in self.groups)])

    def recover(self, points: Points, samples: Points, stress: Floats) -> Floats:
        """Stress (n, c) at `points`, from its values (m, 3, c) at the Gauss points `samples` (m, 3)."""
        (element, local), columns = self.lone, stress.shape[-1]
        values = [np.einsum("kg,kgc->kc", _EXTRAPOLATE[local], stress[element])]
        weights = [np.ones(len(element))]
        for centres, elements, nodes in self.groups:
            centre = points[centres, None]
            offsets = samples[elements].reshape(len(centres), -1) - centre
            scale = 1 / np.sqrt(_squared(offsets)).mean(axis=1, keepdims=True)
            terms, distance = _terms(offsets * scale), (points[nodes] - centre) * scale
            sampled = stress[elements].reshape(len(centres), -1, columns)
            fit = np.linalg.inv(terms @ terms.mT) @ (terms @ sampled)
            values.append((_terms(distance).mT @ fit).reshape(-1, columns))
            # A fit is best near its centre.
            weights.append(1 / (0.1 + _squared(distance).ravel() ** 2))
        weight = np.concatenate(weights)
        share = weight / np.bincount(self.targets, weight)[self.targets]
        mean = csc_array((share, self.targets, np.arange(len(share) + 1)))
        return np.asarray(mean @ np.concatenate(values))


def _squared(offsets: Points) -> Floats:
    return offsets.real**2 + offsets.imag**2


def _terms(offsets: Points) -> Floats:
    """The quadratic's terms (patches, 6, points)."""
    x, y = offsets.real, offsets.imag
    return np.stack([np.ones_like(x), x, y, x * x, x * y, y * y], axis=1)
