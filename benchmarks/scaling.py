"""Time and peak memory at the usual size and at ten times it, each in a process of its own.

Run: python benchmarks/scaling.py
"""

import sys
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np
from monte_carlo import watch


def gh720li(runs=200, samples=10**6):
    from reliability import MonteCarlo, OptimalLHS
    from studies.gh720li import study

    replace(study, sampler=OptimalLHS(runs), analysis=MonteCarlo(samples)).run()


def inputs(count):
    from reliability import Normal, Study

    Study(
        inputs={f"x{i}": Normal(1, 0.01) for i in range(count)},
        model=lambda **x: {"peak": 1000 * sum(value**2 for value in x.values()) / count},
        life=lambda peak: 1e5 * (1000 / peak) ** 8,
    ).run()


def main():
    for case in (
        "gh720li",
        "gh720li runs=2000",
        "gh720li samples=10000000",
        "inputs count=5",
        "inputs count=50",
    ):
        print(f"{case:28}", watch(__file__, *case.split()), flush=True)
    rng = np.random.default_rng(0)
    with tempfile.TemporaryDirectory() as folder:
        for command, usual, options in (
            ("compare", 200, ["--output", "y"]),
            ("rainflow", 10**5, ["--column", "y"]),
        ):
            for rows in (usual, 10 * usual):
                x, path = rng.random((rows, 5)), Path(folder, "table.csv")
                table = np.column_stack([x, np.exp(x @ np.arange(1, 6) / 5)])
                np.savetxt(path, table, "%.8g", ",", header="a,b,c,d,e,y", comments="")
                print(
                    f"{f'{command}, {rows} rows':28}",
                    watch("-m", "disklife", command, path, *options),
                    flush=True,
                )


if __name__ == "__main__":
    if len(sys.argv) > 1:
        globals()[sys.argv[1]](**{k: int(v) for k, v in (word.split("=") for word in sys.argv[2:])})
    else:
        main()
