"""A repeat disk solve beside CalculiX on the same mesh, each on one thread.

Run `python benchmarks/disk_solve.py`, with `ccx` on the path. The tests use the CalculiX deck too.
"""

import os
import shutil
import subprocess
import tempfile
import time
from functools import partial
from pathlib import Path

import numpy as np
from threadpoolctl import threadpool_limits

from reliability.disk import Disk, Elastic, TurbineDisk

# Synthetic: the web is off-centre, so it bends.
OUTLINE = [
    *[(20, -18), (38, -18), (44, -2), (95, 0), (98, -8), (112, -8)],
    *[(112, 13), (97, 13), (97, 6), (42, 8), (42, 22), (20, 22)],
]
ASYMMETRIC = Disk(
    OUTLINE, Elastic(E=200_000, nu=0.3, density=8200, expansion=13e-6), fillets={2: 5, 3: 3, 8: 2, 9: 4}
)
LOADS = {"rpm": 20_000, "rim_stress": 90, "temperature": lambda r, z: 300 + 250 * (r / 112) ** 2 + 1.5 * z}


def write_deck(folder, nodes, triangles, material, *, rpm, rim_stress, temperature):
    """CAX6 elements for a bored disk with constant properties."""
    on_rim = np.isclose(nodes[:, 0], nodes[:, 0].max())[triangles[:, :3]]
    faces = np.argwhere(on_rim & np.roll(on_rim, -1, axis=1)) + 1
    lines = [
        "*NODE, NSET=NALL",
        *(f"{i}, {r:.12g}, {z:.12g}, 0" for i, (r, z) in enumerate(nodes, 1)),
        "*ELEMENT, TYPE=CAX6, ELSET=EALL",
        *(", ".join(map(str, [i, *row])) for i, row in enumerate(triangles + 1, 1)),
        f"*MATERIAL, NAME=M\n*ELASTIC\n{material.E}, {material.nu}",
        f"*DENSITY\n{material.density * 1e-12:.9e}\n*EXPANSION, ZERO=20\n{material.expansion:.9e}",
        "*SOLID SECTION, ELSET=EALL, MATERIAL=M\n*INITIAL CONDITIONS, TYPE=TEMPERATURE\nNALL, 20",
        "*BOUNDARY\n1, 2, 2\n*STEP\n*STATIC\n*DLOAD",
        f"EALL, CENTRIF, {(rpm * np.pi / 30) ** 2:.12g}, 0, 0, 0, 0, 1, 0",
        *(f"{element}, P{face}, {-rim_stress}" for element, face in faces),
        "*TEMPERATURE",
        *(f"{i}, {value:.12g}" for i, value in enumerate(temperature(*nodes.T), 1)),
        "*EL FILE\nS\n*END STEP\n",
    ]
    (folder / "disk.inp").write_text("\n".join(lines), encoding="ascii")


def run_calculix(ccx, folder):
    environment = os.environ | {"OMP_NUM_THREADS": "1"}
    subprocess.run([ccx, "disk"], cwd=folder, env=environment, check=True, capture_output=True)


def read_stress(folder):
    """Nodal stress by component name."""
    block = (folder / "disk.frd").read_text(encoding="ascii").split(" -4  STRESS")[1].split("\n -3")[0]
    rows = [line for line in block.splitlines() if line.startswith(" -1")]
    r, z, hoop, shear = np.array([[float(row[i : i + 12]) for i in (13, 25, 37, 49)] for row in rows]).T
    von_mises = np.sqrt(r * r + z * z + hoop * hoop - r * z - z * hoop - hoop * r + 3 * shear * shear)
    return {"radial": r, "axial": z, "hoop": hoop, "shear": shear, "von_mises": von_mises}


def best_time(job, repeats):
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        job()
        times.append(time.perf_counter() - start)
    return min(times)


def main():
    ccx = shutil.which("ccx")
    if ccx is None:
        raise SystemExit("This benchmark needs CalculiX (ccx) on the path.")
    turbine = TurbineDisk()
    cases = {
        "asymmetric disk": (partial(ASYMMETRIC.solve, **LOADS), ASYMMETRIC, LOADS),
        "the same, refined": (partial(ASYMMETRIC.refined().solve, **LOADS), ASYMMETRIC, LOADS),
        "TurbineDisk, moved": (partial(turbine.field, bore_radius=23.1), *turbine.build(bore_radius=23.1)),
    }
    print(f"{'case':20}{'elements':>9}{'ours ms':>9}{'ccx ms':>9}{'ratio':>7}{'peak MPa':>10}{'ccx MPa':>9}")
    for name, (solve, disk, loads) in cases.items():
        field = solve()
        with tempfile.TemporaryDirectory() as path, threadpool_limits(1):
            folder = Path(path)
            write_deck(folder, field.nodes, field.triangles, disk.material, **loads)
            ours, theirs = best_time(solve, 7), best_time(partial(run_calculix, ccx, folder), 3)
            peak = read_stress(folder)["von_mises"].max()
        print(
            f"{name:20}{len(field.triangles):9}{1e3 * ours:9.1f}{1e3 * theirs:9.0f}{theirs / ours:7.1f}"
            f"{field.peak.von_mises:10.1f}{peak:9.1f}"
        )


if __name__ == "__main__":
    main()
