"""Peak memory and time of `Usage` against the number of flights, beside keeping every spectrum.

Run: python benchmarks/fleet.py [flights]. The flights are synthetic: two hours at 4 Hz, 28,800 rows each.
"""

import sys
import tempfile
import time
import tracemalloc
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np

from reliability.fatigue import LarsonMiller, SNCurve
from reliability.usage import Point, Usage
from reliability.usage.recording import read_recording

ROWS = 28_800
POINTS = [
    Point(
        name=name,
        stress=stress,
        metal_temperature=lambda t: 0.8 * t + 100,
        fatigue=SNCurve(points=((1e3, 900), (1e7, 350)), ultimate=1200),
        creep=LarsonMiller(coefficients=(-20, 48_750, -10_000), valid_stress=(100, 1000)),
    )
    for name, stress in (("bore", 800), ("web", 650), ("rim", 700))
]


def write_flights(folder: Path, count: int) -> list[Path]:
    rng, seconds = np.random.default_rng(1), np.arange(ROWS) / 4
    times = np.array([f"\n{t},".encode() for t in seconds], dtype=object)
    cells = np.array([f"{n / 100},{20 + 0.065 * n:.0f}".encode() for n in range(10_200)], dtype=object)
    files = [folder / f"flight_{i}.csv" for i in range(count)]
    for file in files:
        speed = np.interp(
            seconds, np.linspace(0, seconds[-1], 40), [0, 60, 99, *rng.uniform(60, 98, 35), 60, 0]
        )
        speed = np.clip(speed + rng.normal(0, 0.05, ROWS), 0, 101)
        file.write_bytes(b"time (s),speed (%),EGT (C)" + b"".join(times + cells[(100 * speed).astype(int)]))
    return files


def streamed(files: list[Path]) -> float:
    result = Usage(service=files, points=POINTS, reading={"temperature": "EGT"}).run()
    assert result.complete, result.warnings
    return result.points["bore"].fatigue


def kept(files: list[Path]) -> float:
    spectra = [read_recording(file, temperature="EGT").spectrum for file in files]
    return Usage(service=spectra, points=POINTS).run().points["bore"].fatigue


def peak_megabytes(work: Callable[[], float]) -> float:
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def main() -> None:
    most = int(sys.argv[1]) if len(sys.argv) > 1 else 500
    with tempfile.TemporaryDirectory() as folder:
        files = write_flights(Path(folder), most)
        assert streamed(files[:2]) == kept(files[:2])  # and the imports are done before measuring
        print(f"{'flights':>8}{'Usage, MB':>12}{'all kept, MB':>15}")
        for count in (max(most // 100, 1), max(most // 10, 1), most):
            ours = peak_megabytes(partial(streamed, files[:count]))
            other = f"{peak_megabytes(partial(kept, files[:count])):.1f}" if count < most else "not run"
            print(f"{count:>8}{ours:>12.2f}{other:>15}", flush=True)
        start = time.perf_counter()
        streamed(files)
        print(
            f"{most} flights, {most * ROWS:,} rows, {len(POINTS)} points: {time.perf_counter() - start:.1f} s"
        )


if __name__ == "__main__":
    main()
