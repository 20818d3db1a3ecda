"""Assembly and solution of the stiffness equations, with the ordering worked out once for a mesh."""

from collections.abc import Callable
from functools import partial

import numpy as np
from scipy.linalg import LinAlgError, cho_solve_banded, cholesky_banded
from scipy.sparse import coo_array
from scipy.sparse.csgraph import reverse_cuthill_mckee
from scipy.sparse.linalg import splu

from reliability.core.arrays import Floats, Ints
from reliability.core.errors import RunError

# A disk's section is slender, so a band solver is the quickest until the band outgrows this many numbers.
_MAX_BAND = 2_500_000
_EXACT = 1e-10  # in the energy norm; the step after it leaves no more than a direct solution's rounding
Solver = Callable[[Floats], Floats]


class System:
    """An element's unknowns are its six radial displacements, then its six axial ones; or six temperatures."""

    def __init__(self, triangles: Ints, per_node: int = 2) -> None:
        index = (np.repeat(triangles, 6, axis=1).ravel(), np.tile(triangles, 6).ravel())
        graph = coo_array((np.ones(len(index[0])), index)).tocsr()
        rank = np.argsort(reverse_cuthill_mckee(graph, symmetric_mode=True))
        self.unknowns = per_node * rank[:, None] + np.arange(per_node)  # (nodes, per_node)
        self.elements = np.hstack([column[triangles] for column in self.unknowns.T])
        self.size = self.unknowns.size
        self.width = int(np.ptp(self.elements, axis=1).max()) + 1
        self.banded = self.size * self.width <= _MAX_BAND
        if self.banded:
            row, column = self._entries()
            self.lower = np.flatnonzero(row >= column)
            self.slots = (column * self.width + row - column)[self.lower]

    def solve(self, stiffness: Floats, force: Floats, held: Ints, similar: Solver | None = None) -> Floats:
        """Displacements, with `held` unknowns at zero. Overwrites `stiffness` (m, 12, 12) and `force`.

        `similar` solves nearly the same equations. A few steps from it are quicker than a new factorisation.
        """

        def product(displacement: Floats) -> Floats:
            pushed = np.bincount(self.elements.ravel(), (stiffness @ displacement[self.elements]).ravel())
            pushed[held] = 0
            return np.asarray(pushed[:, None], dtype=float)

        force[held] = 0
        steps = 10 if self.banded else 30  # about as long as factorising takes
        near = conjugate_gradients(product, similar, force[:, None], _EXACT, steps) if similar else None
        solution = self.factorised(stiffness, held)(force) if near is None else near[:, 0]
        if not np.isfinite(solution).all():
            raise RunError("The disk's displacements are not finite. Check the loads and their units.")
        return np.asarray(solution)

    def factorised(self, matrices: Floats, held: Ints | None = None, *, many: bool = False) -> Solver:
        """The solution for loads that are zero at `held`. Overwrites the elements' `matrices`.

        With `many` columns of loads at a time, the sparse solver is the quicker.
        """
        if held is not None:
            element, local = np.nonzero(np.isin(self.elements, held))
            diagonal = matrices[element, local, local]
            matrices[element, local, :] = matrices[element, :, local] = 0
            matrices[element, local, local] = diagonal
        try:
            if self.banded and not many:
                band = np.bincount(self.slots, matrices.ravel()[self.lower], self.size * self.width)
                band = band.reshape(self.size, self.width).T
                factor = cholesky_banded(band, overwrite_ab=True, lower=True, check_finite=False)
                return partial(cho_solve_banded, (factor, True), check_finite=False)
            matrix = coo_array((matrices.ravel(), self._entries())).tocsc()
            factors = splu(matrix, "MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True})
            return partial(factors.solve)
        except (LinAlgError, RuntimeError) as error:
            raise RunError(
                "The disk's stiffness matrix is singular. Check the outline for slivers."
            ) from error

    def _entries(self) -> tuple[Ints, Ints]:
        count = self.elements.shape[1]
        return np.repeat(self.elements, count, axis=1).ravel(), np.tile(self.elements, count).ravel()


def conjugate_gradients(
    product: Solver, approximate: Solver, loads: Floats, tolerance: float, steps: int = 200
) -> Floats | None:
    """Each column's solution, or None if it would take more `steps`.

    SciPy's routine takes one column at a time, which is several times slower.
    """

    def dot(a: Floats, b: Floats) -> Floats:
        return np.asarray(np.einsum("ij,ij->j", a, b) + 1e-200)  # an unloaded column must not give 0/0

    solution, residual = np.zeros_like(loads), loads.copy()
    direction = np.ascontiguousarray(approximate(residual))
    energy = dot(residual, direction)
    goal = tolerance**2 * energy.max() + 1e-100
    for left in range(steps, 0, -1):
        if energy.max() > 1000 * goal / tolerance ** (2 * left / steps):  # far behind the pace that it needs
            break
        pushed = product(direction)
        length = energy / dot(direction, pushed)
        solution += length * direction
        if energy.max() <= goal:
            return solution
        residual -= length * pushed
        correction = np.ascontiguousarray(approximate(residual))
        before, energy = energy, dot(residual, correction)
        direction = correction + energy / before * direction
    return None
