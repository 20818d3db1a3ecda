"""Assembly and solution of the stiffness equations, with the ordering worked out once for a mesh."""

import numpy as np
from scipy.linalg import LinAlgError, solveh_banded
from scipy.sparse import coo_array
from scipy.sparse.csgraph import reverse_cuthill_mckee
from scipy.sparse.linalg import splu

from reliability.core.arrays import Floats, Ints
from reliability.core.errors import RunError

# A disk's section is slender, so a band solver is the quickest until the band outgrows this many numbers.
_MAX_BAND = 2_500_000


class System:
    """An element's twelve unknowns are its six radial displacements, then its six axial ones."""

    def __init__(self, triangles: Ints) -> None:
        index = (np.repeat(triangles, 6, axis=1).ravel(), np.tile(triangles, 6).ravel())
        graph = coo_array((np.ones(len(index[0])), index)).tocsr()
        rank = np.argsort(reverse_cuthill_mckee(graph, symmetric_mode=True))
        self.unknowns = np.column_stack([2 * rank, 2 * rank + 1])  # (nodes, 2)
        self.elements = np.hstack([self.unknowns[triangles, 0], self.unknowns[triangles, 1]])
        self.size = self.unknowns.size
        self.width = int(np.ptp(self.elements, axis=1).max()) + 1
        self.banded = self.size * self.width <= _MAX_BAND
        if self.banded:
            row, column = self._entries()
            self.lower = np.flatnonzero(row >= column)
            self.slots = (column * self.width + row - column)[self.lower]

    def solve(self, stiffness: Floats, force: Floats, held: Ints) -> Floats:
        """Displacements, with `held` unknowns at zero. Overwrites `stiffness` (m, 12, 12) and `force`."""
        element, local = np.nonzero(np.isin(self.elements, held))
        diagonal = stiffness[element, local, local]
        stiffness[element, local, :] = stiffness[element, :, local] = 0
        stiffness[element, local, local] = diagonal
        force[held] = 0
        try:
            if self.banded:
                band = np.bincount(self.slots, stiffness.ravel()[self.lower], self.size * self.width)
                band = band.reshape(self.size, self.width).T
                solution = solveh_banded(band, force, overwrite_ab=True, lower=True, check_finite=False)
            else:
                matrix = coo_array((stiffness.ravel(), self._entries())).tocsc()
                factors = splu(matrix, "MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True})
                solution = factors.solve(force)
        except (LinAlgError, RuntimeError) as error:
            raise RunError(
                "The disk's stiffness matrix is singular. Check the outline for slivers."
            ) from error
        if not np.isfinite(solution).all():
            raise RunError("The disk's displacements are not finite. Check the loads and their units.")
        return np.asarray(solution)

    def _entries(self) -> tuple[Ints, Ints]:
        return np.repeat(self.elements, 12, axis=1).ravel(), np.tile(self.elements, 12).ravel()
