"""Rainflow counting beside the rainflow package and pyLife: python benchmarks/rainflow_count.py [POINTS].

Processor seconds. The package gets a list, its fastest input, made outside the timing.
"""

import sys
import time
from collections import deque

import numpy as np
import rainflow as package
from pylife.stress.rainflow import FourPointDetector, LoopValueRecorder

from reliability.fatigue import rainflow


def ours(series):
    cycles = rainflow(series)
    return cycles.range, cycles.mean, cycles.count


def pylife(series):
    return FourPointDetector(recorder=LoopValueRecorder()).process(series)


def seconds(function, series, repeats=1):
    times = []
    for _ in range(repeats):
        start = time.process_time()
        function(series)
        times.append(time.process_time() - start)
    return min(times)


def cases(n):
    rng, i = np.random.default_rng(1), np.arange(n, dtype=float)
    swing = 1 - 2 * (i % 2)
    yield "white noise", rng.normal(size=n)
    yield "quantised random walk", rng.normal(size=n).cumsum().round()
    yield "growing oscillation", swing * i
    yield "decaying oscillation", swing * (n - i)
    yield "decaying, then growing", swing * (np.abs(i - n / 2) + 1)
    yield "constant, inside one cycle", np.concatenate([[-9, 9], swing[3:], [-9]])


if __name__ == "__main__":
    n = int(float(sys.argv[1])) if len(sys.argv) > 1 else 10**7
    print(f"{n:<28,}{'disklife':>9}{'a tenth':>9}{'rainflow':>9}{'ratio':>7}{'pyLife':>9}")
    for name, series in cases(n):
        own = seconds(ours, series, 3)
        tenth = seconds(ours, next(s for label, s in cases(n // 10) if label == name), 3)
        peer = seconds(lambda values: deque(package.extract_cycles(values), maxlen=0), series.tolist())
        compiled = seconds(pylife, series, 3)
        print(f"{name:<28}{own:9.3f}{tenth:9.3f}{peer:9.2f}{peer / own:7.1f}{compiled:9.3f}", flush=True)
