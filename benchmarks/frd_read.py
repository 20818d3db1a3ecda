"""Time to read a synthetic text .frd, beside NumPy's fixed-width reader on its stress block alone."""

import tempfile
import time
from pathlib import Path

import numpy as np

from reliability.files import read_field


def write(path: Path, count: int) -> list[str]:
    """Write `count` nodes and an eighth as many bricks; return the stress lines."""
    pool = ["".join(f"{x:12.5E}" for x in row) for row in np.random.default_rng(0).normal(size=(1000, 6))]
    stress = [f" -1{n:10}{pool[n % 1000]}" for n in range(1, count + 1)]
    lines = [
        f"    2C{count:30}{1:38}",
        *(line[:49] for line in stress),
        " -3",
        f"    3C{count // 8:30}{1:38}",
    ]
    for n in range(count // 8):
        lines += [f" -1{n + 1:10}    1    0    1", " -2" + "".join(f"{8 * n + k:10}" for k in range(1, 9))]
    lines += [" -3", f"  100CL  101 1.000000000{count:12}{1:27}{1:12}", " -4  STRESS      6    1"]
    lines += [f" -5  S{name}" for name in ("XX", "YY", "ZZ", "XY", "YZ", "ZX")]
    path.write_text("\n".join([*lines, *stress, " -3", " 9999"]), newline="\n")
    return stress


if __name__ == "__main__":
    for count in (10**5, 10**6):
        with tempfile.TemporaryDirectory() as folder:
            stress = write(path := Path(folder) / "a.frd", count)
            start = time.process_time()
            field = read_field(path)
            read = time.process_time()
            peak = field.stress.principal.max()
            solved = time.process_time()
            peer = np.genfromtxt(stress, delimiter=[3, 10, *[12] * 6], usecols=range(2, 8))
            np.testing.assert_array_equal(field.stress.components, peer)
            print(
                f"{count} nodes, CPU: read {read - start:.2f} s, principal values {solved - read:.2f} s "
                f"(peak {peak:.3g}); genfromtxt, stress alone {time.process_time() - solved:.2f} s"
            )
