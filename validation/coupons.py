"""Strain-life fits to public coupon tests."""

from collections.abc import Iterator

import numpy as np
from scipy.special import ndtri

from reliability import fit_strain_life
from validation.rows import DATA, Row, Table, absolute, factor, relative

E739 = {"intercept": -0.24474, "slope": -1.45144, "s": 0.1058}
SHEN = {0.004: 110_200, 0.005: 36_000, 0.006: 21_600, 0.007: 15_500}
EXAMPLE = {"K": 1462.46, "n": 0.198104, "sigma_f": 1097.41, "b": -0.088983, "eps_f": 0.236645, "c": -0.450108}


def fits() -> Iterator[Row]:
    line = fit_strain_life(DATA / "coupons/astm_e739_example.csv").lines[0]
    for name, expected in E739.items():
        yield absolute(f"ASTM E739 example: {name}", "Recomputed", expected, getattr(line, name), 1e-5)

    tests = np.loadtxt(DATA / "coupons/shen_inconel.csv", delimiter=",", skiprows=1)
    strain, cycles, out = tests[tests[:, 0] <= 0.007].T
    material = fit_strain_life(strain_amplitude=strain, cycles=cycles, censored=out).material
    for level, expected in SHEN.items():
        ours = material.life_from_strain(level, mu2=ndtri(0.05))
        row = f"Shen: 5 % life at strain {level}", "Published, second-hand", expected, ours
        yield factor(*row, 2) if level == 0.004 else relative(*row, 0.2)

    lines = fit_strain_life(DATA / "coupons/sae1137.csv").lines
    line = next(line for line in lines if line.strain == "plastic")
    yield Row("SAE 1137, plastic line: `c`", "Recomputed", -0.6126, line.exponent)
    yield Row("SAE 1137, plastic line: `eps_f`", "Recomputed", 1.040, line.coefficient)

    constants = fit_strain_life(DATA / "coupons/reliability_docs_example.csv", E=216_000).constants
    for name, expected in EXAMPLE.items():
        yield Row(f"Another program's example: `{name}`", "Its documentation", expected, constants[name])


TABLES = [Table(fits, ("data",))]
