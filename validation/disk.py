"""Disk stress against closed forms, two published benchmarks and CalculiX."""

import json
import tempfile
import warnings
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from benchmarks.disk_solve import ASYMMETRIC, LOADS, read_stress, run_calculix, write_deck
from reliability.calculix.programs import find_program
from reliability.disk import Elastic
from tests.disk.test_accuracy import NU, RPM, B, error, heat, le11, ring, rotating, thermal
from validation.rows import DATA, Row, Table, at_least, at_most, relative

CASES = {"Rotating ring": (20, True), "Rotating solid disk": (0, True), "Thermal ring": (20, False)}


def closed_forms() -> Iterator[Row]:
    for name, (bore, spins) in CASES.items():
        load, r = {"rpm": RPM} if spins else {"temperature": heat}, np.linspace(bore, B, 101)
        width = 0.5 if spins else 2
        found = ring(bore, width=width).solve(**load).at(r, width / 2)
        exact = rotating(r, bore, NU) if spins else thermal(r, bore)
        yield relative(
            f"{name}: innermost hoop stress, MPa", "Closed form", exact[1][0], found.hoop[0], 0.005
        )
        yield at_most(
            f"{name}: largest error, % of the peak", "Closed form", 0, 100 * error(found, exact), 0.5
        )

        errors = []
        for level in (0, 2):
            field = ring(bore, width=20, supports=[0, 2], mesh_scale=2, refinements=level).solve(**load)
            r = field.nodes[:, 0]
            exact = rotating(r, bore, NU / (1 - NU)) if spins else np.divide(thermal(r, bore), 1 - NU)
            errors.append(error(field.nodal, exact))
        yield at_least(f"{name}: order of convergence", "Theory", 2, np.log2(errors[0] / errors[1]) / 2, 1.8)


def published() -> Iterator[Row]:
    case = json.loads((DATA / "disks/ac33_14_ring.json").read_bytes())
    a, b, width = (1000 * case[f"{name}_m"] for name in ("bore_radius", "outer_radius", "axial_width"))
    material = Elastic(E=120_000, nu=case["poisson"], density=case["density_kg_m3"])  # E cancels
    field = ring(a, b, width, material).solve(rpm=case["rpm"], rim_stress=case["outward_rim_traction_MPa"])
    basis, target = "Published, second-hand", case["published_bore_stress_MPa"]
    yield relative("FAA AC 33.14-1 ring: bore hoop stress, MPa", basis, target, field.peak.hoop, 0.01)

    case = json.loads((DATA / "disks/nafems_le11.json").read_bytes())
    disk = le11(case)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*re-entrant")  # the corners are far from the target
        axial = disk.solve(temperature=lambda r, z: (r + z) / 1000).at(1000, 0).axial
    yield relative("NAFEMS LE11: axial stress, MPa", basis, case["target"]["sigma_z"], axial, 0.01)


def calculix() -> Iterator[Row]:
    field, fine = ASYMMETRIC.solve(**LOADS), replace(ASYMMETRIC, mesh_scale=0.6).solve(**LOADS)
    with tempfile.TemporaryDirectory() as path:
        write_deck(Path(path), fine.nodes, fine.triangles, ASYMMETRIC.material, **LOADS)
        run_calculix(find_program("ccx"), Path(path))
        theirs = read_stress(Path(path))
    ours, r = field.at(*fine.nodes.T), fine.nodes[:, 0]
    for place, part, first in (
        ("Bore", r < 30, "hoop"),
        ("Inner fillets", (r > 30) & (r < 70), "radial"),
        ("Outer fillets", r > 70, "radial"),
    ):
        for name, label in ((first, first), ("von_mises", "von Mises")):
            peaks = theirs[name][part].max(), getattr(ours, name)[part].max()
            yield relative(f"{place}: peak {label} stress, MPa", "CalculiX", *peaks, 0.01)


TABLES = [Table(closed_forms), Table(published, ("data",)), Table(calculix, ("ccx",))]
