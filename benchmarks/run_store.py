"""The store's overhead for each run, and the gain from a second worker on a model that is bound by the processor.

Run: python benchmarks/run_store.py
"""

import tempfile
import time
from pathlib import Path

from reliability import LHS, MonteCarlo, Normal, Study


def instant(x):
    return {"s": 1000 + x}


def busy(x):
    return {"s": 1000 + x + 0 * sum(i * i for i in range(12_000_000))}


def seconds(model, runs, **options):
    # A quarter as many check runs are added.
    study = Study(
        inputs={"x": Normal(0, 1)},
        model=model,
        life=lambda s: s,
        sampler=LHS(runs * 4 // 5),
        analysis=MonteCarlo(3000),
        explain=False,
        tail_runs=0,
    )
    start = time.perf_counter()
    study.run(**options)
    return time.perf_counter() - start


with tempfile.TemporaryDirectory(dir=".") as folder:
    seconds(instant, 25)
    for runs in (200, 2000):
        plain, store = seconds(instant, runs), Path(folder, f"{runs}.sqlite")
        saving, resuming = (1000 * (seconds(instant, runs, store=store) - plain) / runs for _ in range(2))
        print(f"{runs:5} runs: {saving:.2f} ms a run to save, {resuming:.2f} ms to reuse")
    one, two = (seconds(busy, 40, workers=n, store=Path(folder, f"w{n}.sqlite")) for n in (1, 2))
    print(
        f"40 busy runs: {one:.1f} s on one worker, {two:.1f} s on two, start-up included: {one / two:.2f} times"
    )
