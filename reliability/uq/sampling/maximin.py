"""The exchange search behind `OptimalLHS` and `Extended`.

It lowers the energy Σ distance⁻ᵖ over pairs of points, Morris and Mitchell's φp criterion,
which tends to the smallest distance as p grows. Each step takes the most crowded point, scores a batch of
swaps of one of its coordinates with another point's, and keeps the best. A swap keeps the design Latin.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.linalg.blas import dgemm

from reliability.core.arrays import Floats, Ints

_BATCH = 32
# The stages: p = 2^(squarings + 1), and how far a swap may move a coordinate, as a share of its range.
# A soft energy and long moves arrange the whole design; a hard one and short moves part the closest pairs.
_STAGES = ((2, 0.3), (3, 0.2), (3, 0.15), (3, 0.1), (4, 0.1), (4, 0.05))
# A point that is picked again and again without success gives way to the next most crowded.
_PATIENCE = 1.1
# Where neighbours' squared distances exceed _FAR·d·n², a swap changes each so little that tangents rule most out.
_FAR = 0.03
_ROUNDING = 1e-8  # of the largest energy, which is far more than the running sums lose


class _Lattice:
    """Points on a whole-number grid, arranged so that one matrix product gives squared distances.

    Every sum in that product is exact, so it does not depend on the BLAS library or its threads.
    No table of all distances is kept: memory grows as n·d.
    The first `n` points move, and `ranks` holds their order along each input. The others stay.
    """

    def __init__(self, strata: Ints, fixed: Ints) -> None:
        self.n, self.d = strata.shape
        self.owner = np.argsort(strata, axis=0)
        self.ranks = np.argsort(self.owner, axis=0)
        size = self.n + len(fixed)
        exact = np.float32 if self.d * size * size < 2**24 else np.float64
        x: NDArray[Any] = (np.vstack([strata, fixed]) - size // 2).astype(exact)
        square, one = (x * x).sum(axis=1, keepdims=True), np.ones_like(x[:, :1])
        self.left = np.hstack([x, square, one])
        self.right = np.hstack([-2 * x, one, square]).T.copy()

    def distances(self, rows: Ints) -> NDArray[Any]:
        """Squared distances from the given points to all points; infinite to themselves."""
        squared: NDArray[Any] = self.left[rows] @ self.right
        squared[np.arange(len(rows)), rows] = np.inf
        return squared

    def distances_from(self, point: int) -> NDArray[Any]:
        squared: NDArray[Any] = self.left[point] @ self.right
        squared[point] = np.inf
        return squared

    def swap(self, i: int, j: int, column: int) -> None:
        for point, rank, value in zip(
            (j, i), self.ranks[[i, j], column], self.left[[i, j], column], strict=True
        ):
            self.ranks[point, column], self.owner[rank, column] = rank, point
            self.left[point, -2] += value**2 - self.left[point, column] ** 2
            self.left[point, column] = value
            self.right[column, point], self.right[-1, point] = -2 * value, self.left[point, -2]


class _Swaps:
    """The energy of each point, its `crowding`, kept up to date while swaps lower it."""

    def __init__(self, design: _Lattice, squarings: int, reference: float) -> None:
        self.design, self.squarings, self.reference = design, squarings, reference
        self.crowding = np.empty(design.n)
        for rows in np.array_split(np.arange(design.n), design.n // _BATCH + 1):
            self._start(rows, design.distances(rows))

    def _start(self, rows: Ints, squared: NDArray[Any]) -> None:
        self.crowding[rows] = self.energy(squared, out=squared).sum(axis=1, dtype=float)

    def energy(self, squared: NDArray[Any], out: NDArray[Any] | None = None) -> NDArray[Any]:
        energy: NDArray[Any] = np.divide(self.reference, squared, out=out)
        for _ in range(self.squarings):
            energy *= energy
        return energy

    def improve(self, i: int, others: Ints, columns: Ints) -> bool:
        """Make the best swap of point `i` with one of `others`, in its column, if that lowers the energy."""
        design, batch = self.design, np.arange(len(others))
        pair = np.empty((2, len(others)), dtype=np.intp)
        pair[0], pair[1] = i, others
        rows = design.left.take(pair, axis=0)
        mine, theirs = rows[0, batch, columns], rows[1, batch, columns]
        rows[0, batch, columns], rows[1, batch, columns] = theirs, mine
        growth = theirs * theirs - mine * mine
        rows[0, :, -2] += growth
        rows[1, :, -2] -= growth
        squared = rows.reshape(pair.size, -1) @ design.right
        # The two points' distance from each other is not changed by their swap, so it is counted apart.
        squared[:, i] = squared[np.arange(pair.size), np.concatenate((others, others))] = np.inf
        after = self.energy(squared, out=squared).reshape(*pair.shape, -1)
        own = self.energy(design.distances_from(i))
        totals = after.sum(axis=2) + own[others]
        change = totals[0] + totals[1] - self.crowding[others]
        change[others == i] = np.inf
        best = int(change.argmin())
        if not change[best] < self.crowding[i]:
            return False
        before = own + self.energy(design.distances_from(others[best]))
        self._swap(i, int(others[best]), int(columns[best]), before, after[:, best], totals[:, best])
        return True

    def _swap(self, i: int, j: int, column: int, before: Floats, after: Floats, totals: Floats) -> None:
        n = self.design.n
        self.crowding += after[0, :n] + after[1, :n]
        self.crowding -= before[:n]
        self.crowding[i], self.crowding[j] = totals
        self.design.swap(i, j, column)


class _BoundedSwaps(_Swaps):
    """The same swaps, found by scoring two or three of each batch.

    Energy is convex in the squared distance s, so its tangent bounds a swap's change from below. With
    w = energy / s, it needs only −2 Σ w·x and Σ w over all other points, which `slopes` holds for each point.
    """

    def __init__(self, design: _Lattice, squarings: int, reference: float) -> None:
        self.slopes = np.empty((design.n, design.d + 2), order="F")  # columns as in design.right.T
        super().__init__(design, squarings, reference)
        self.rounding = _ROUNDING * self.crowding.max()

    def _start(self, rows: Ints, squared: Floats) -> None:
        energy = self.energy(squared)
        self.crowding[rows] = energy.sum(axis=1)
        self.slopes[rows] = np.divide(energy, squared, out=energy) @ self.design.right.T

    def improve(self, i: int, others: Ints, columns: Ints) -> bool:
        design, slopes = self.design, self.slopes
        mine = design.distances_from(i)
        own = self.energy(mine)
        # Point i moves from a to b, so its s to a point at x grows by (b − a)(b + a − 2x). Its partner's falls.
        a, b = design.left[i, columns], design.left[others, columns]
        sums, moments = slopes[i, -2] - slopes[others, -2], slopes[i, columns] - slopes[others, columns]
        mutual = own[others] / mine[others]  # their own distance stays
        gain = 2**self.squarings * (b - a) * ((b + a) * sums + moments + 2 * (b - a) * mutual)
        least = self.crowding[i] - gain - self.rounding
        best, found = (self.crowding[i], -1), None
        for swap in least.argsort().tolist():
            if least[swap] > best[0]:
                break
            if (j := int(others[swap])) == i:
                continue
            theirs = design.distances_from(j)
            growth = (b[swap] - a[swap]) * (b[swap] + a[swap] + design.right[columns[swap]])
            squared = np.array([mine + growth, theirs - growth])
            squared[0, j] = squared[1, i] = np.inf
            after = self.energy(squared)
            totals = after.sum(axis=1) + own[j]
            if (change := (totals[0] + totals[1] - self.crowding[j], swap)) < best:
                best, found = change, (j, theirs, squared, after, totals)
        if found is None:
            return False
        j, theirs, squared, after, totals = found
        other, rows = self.energy(theirs), design.right.T[[i, j, i, j]]
        self._swap(i, j, int(columns[best[1]]), own + other, after, totals)
        rows[:2], rows[2:] = design.right.T[[i, j]], -rows[2:]
        w = np.array([*(after / squared), own / mine, other / theirs])
        w[0, j] = w[1, i] = w[2, j]
        dgemm(1, w[:, : design.n].T, rows, 1, slopes, overwrite_c=True)  # slopes += wᵀ rows, with no copy
        slopes[i], slopes[j] = design.right @ w[0], design.right @ w[1]
        return True


def _descend(design: _Lattice, steps: int, squarings: int, reach: float, rng: np.random.Generator) -> None:
    n, d = design.n, design.d
    some = np.array_split(np.arange(n), n // 128 + 1)[0]
    reference = float(np.median(design.distances(some).min(axis=1)))
    far = design.left.dtype == np.float64 and reference > _FAR * d * len(design.left) ** 2
    search = (_BoundedSwaps if far else _Swaps)(design, squarings, reference)
    tries = np.ones(n)
    columns = rng.integers(d, size=(steps, _BATCH))
    moves = rng.integers(1, min(n - 1, max(4, int(reach * n))), size=columns.shape, endpoint=True)
    moves *= rng.choice([-1, 1], size=columns.shape)
    # A move past either end is reflected; negative indices reach the end of this table.
    reflect = np.r_[0:n, n - 2 : -1 : -1, n - 1 : 0 : -1]
    for column, move in zip(columns, moves, strict=True):
        i = int((search.crowding / tries).argmax())
        others = design.owner[reflect[design.ranks[i, column] + move], column]
        tries[i] = 1 if search.improve(i, others, column) else tries[i] * _PATIENCE


def spread(strata: Ints, rng: np.random.Generator, fixed: Ints | None = None) -> Ints:
    """An (n, d) design, n ≥ 2, with each column reordered to part its points from each other and from `fixed`.

    Strata count from 0 to one less than the number of points of both kinds. No moving point shares one.
    """
    design = _Lattice(strata, strata[:0] if fixed is None else fixed)
    n, size = design.n, len(design.left)
    # Small designs settle in few steps; for large ones the total work is capped.
    steps = min(max(n * n // 24, 2 * n), 1000, 400_000_000 // (size * (design.d + 100)))
    with np.errstate(over="ignore", under="ignore"):  # A swap onto a neighbour may score infinity.
        for squarings, reach in _STAGES:
            _descend(design, steps, squarings, reach, rng)
    return np.take_along_axis(np.sort(strata, axis=0), design.ranks, axis=0)
