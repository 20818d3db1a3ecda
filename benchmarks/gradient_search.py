"""Time the gradient search on a plate with a hole, up to a million nodes: python benchmarks/gradient_search.py

The field is Kirsch's, on bricks and as bare nodes. No open peer offers the search, so SciPy's k-d tree
of the same nodes, which any spatial search might build, is the yardstick.
"""

import time

import numpy as np
from scipy.spatial import KDTree

from reliability.files import MeshField, Tensor
from reliability.notch import search_gradient

E, NU = 200_000.0, 0.3


def kirsch(r: np.ndarray, t: np.ndarray) -> np.ndarray:
    """Stress (n, 6) round a hole of radius 1 mm, pulled along y by 100 MPa."""
    q, cos, sin = r**-2.0, np.cos(2 * t), np.sin(2 * t)
    rr = 50 * (1 - q) - 50 * (1 - 4 * q + 3 * q * q) * cos
    tt = 50 * (1 + q) + 50 * (1 + 3 * q * q) * cos
    rt = 50 * (1 + 2 * q - 3 * q * q) * sin
    mean, half, zero = (rr + tt) / 2, (rr - tt) / 2 * cos - rt * sin, np.zeros_like(r)
    return np.column_stack([mean + half, mean - half, zero, (rr - tt) / 2 * sin + rt * cos, zero, zero])


def plate(n: int, *, elements: bool) -> MeshField:
    """A quarter model with n nodes each way."""
    i, j, z = np.indices((n, n, n)).reshape(3, -1) / (n - 1)
    r, t = 4**i, j * np.pi / 2
    first = np.arange(n**3).reshape(n, n, n)[:-1, :-1, :-1].reshape(-1, 1)
    face = np.array([0, n * n, n * n + n, n])
    cells = {"hexahedron": first + np.r_[face, face + 1]} if elements else None
    points = np.column_stack([r * np.cos(t), r * np.sin(t), 2 * z])
    return MeshField(points, cells=cells, stress=Tensor(kirsch(r, t)))


def main() -> None:
    print(f"{'field':8}{'nodes':>11}{'CPU s':>8}{'s/10^6':>8}{'k-d tree s':>12}{'error %':>9}")
    for elements in (True, False):
        for n in (32, 50, 63, 79, 100):
            field = plate(n, elements=elements)
            began = time.process_time()
            found = search_gradient(field, depth=0.5, E=E, nu=NU)
            searched = time.process_time()
            KDTree(field.points)
            tree, took = time.process_time() - searched, searched - began
            exact = kirsch(1 + found.distance, 0 * found.distance)
            error = 100 * np.abs(found.strain * E / (exact[:, 1] - NU * exact[:, 0]) - 1).max()
            kind = "bricks" if elements else "nodes"
            print(f"{kind:8}{n**3:11,}{took:8.2f}{took / n**3 * 1e6:8.1f}{tree:12.2f}{error:9.3f}")


if __name__ == "__main__":
    main()
