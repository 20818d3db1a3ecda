"""From the tensors at a surface's nodes to the cycle that a life model needs."""

import numpy as np

from reliability.arrays import Floats


def matrices(tensors: Floats) -> Floats:
    """(n, 6) as xx, yy, zz, xy, yz, zx with tensor shears, to (n, 3, 3)."""
    return tensors[:, [[0, 3, 5], [3, 1, 4], [5, 4, 2]]]


def worst_cycle(strain_change: Floats, loaded: Floats, unloaded: Floats) -> dict[str, float]:
    """The cycle where strain range times greatest stress is largest. All arguments are (n, 3, 3).

    Each node's three principal directions of the change in strain compete; stress is the normal stress there.
    """
    change, axes = np.linalg.eigh(strain_change)
    ends = np.einsum("nia,snij,nja->sna", axes, np.stack([loaded, unloaded]), axes)
    worst = np.unravel_index(np.argmax(np.abs(change) * ends.max(axis=0)), change.shape)
    return {
        "strain_range": float(abs(change[worst])),
        "mean_stress": float(ends.mean(axis=0)[worst]),
        "slot_stress": float(ends.max(axis=0)[worst]),
    }
