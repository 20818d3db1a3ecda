"""Work arrays that each thread reuses. Fresh ones are paged in on every call, which doubles a life solve."""

import threading

import numpy as np

from reliability.core.arrays import Floats

_local = threading.local()


def scratch(owner: str, rows: int, size: int) -> Floats:
    """A contiguous (rows, size) array, valid until this thread asks for `owner` again. Never return it."""
    store: dict[str, Floats] = _local.__dict__
    need = rows * size
    if owner not in store or store[owner].size < need:
        # Vector loads are quickest from the start of a 64-byte cache line.
        raw = np.empty(need + 8)
        store[owner] = raw[-raw.ctypes.data % 64 // 8 :]
    return store[owner][:need].reshape(rows, size)
