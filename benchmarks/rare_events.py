"""Far-tail methods: calls and time beside OpenTURNS, stated c.o.v. against the spread, and the GH720Li safe life.

Run: python benchmarks/rare_events.py PROBLEMS.csv [SEEDS]
The table holds otbenchmark problems: name, g_failure_if_negative, independent_inputs, pf_mc and pf_exact.
Its formulas are run as Python, so use only a table that you trust.
"""

import csv
import re
import sys
import time
from functools import reduce
from pathlib import Path

import numpy as np

from reliability import (
    FORM,
    ImportanceSampling,
    LogNormal,
    MonteCarlo,
    Normal,
    Study,
    SubsetSimulation,
    Uniform,
    Weibull,
    failure_probability,
)
from reliability.fatigue import GH720LI_650C

LAWS = {"N": Normal, "LN": LogNormal, "U": Uniform, "Exp": lambda rate: Weibull(1, 1 / rate)}
FUNCTIONS = {"sqrt": np.sqrt, "sin": np.sin, "pi": np.pi}
FUNCTIONS |= {"min": lambda *x: reduce(np.minimum, x), "max": lambda *x: reduce(np.maximum, x)}
QUADRATURE = 6611  # the safe life of `gh720li`


def problems(path):
    """Name, g, inputs and reference probability of each row."""
    with Path(path).open(encoding="utf-8", newline="") as file:
        for row in csv.DictReader(file):
            inputs = {}
            for names, law, arguments in re.findall(
                r"([x\d.,]+) ~ (\w+)\((.*?)\)", row["independent_inputs"]
            ):
                numbers = [int(k) for k in re.findall(r"\d+", names)]
                for k in range(numbers[0], numbers[-1] + 1):
                    inputs[f"x{k}"] = LAWS[law](*map(float, arguments.split(",")))
            code = compile(row["g_failure_if_negative"], row["name"], "eval")
            yield row["name"], _function(code), inputs, float(row["pf_exact"] or row["pf_mc"])


def _function(code):
    return lambda **x: eval(code, dict(FUNCTIONS), x)


def gh720li(analysis, seed):
    """The result, and the life evaluations that the whole study really made."""
    calls = []

    def life(mu1, mu2):
        calls.append(np.size(mu1))
        return GH720LI_650C.life(stress_range=1000, mean_stress=500, E=207_000, mu1=mu1, mu2=mu2)

    inputs = {"mu1": Normal(0, 1), "mu2": Normal(0, 1)}
    return Study(inputs=inputs, life=life, analysis=analysis, explain=False, seed=seed).run(), sum(calls)


def ours(method):
    def run(g, inputs, seed):
        result = failure_probability(g, inputs, method, seed)
        return result.probability, result.cov, result.calls

    return run


def peer(g, inputs, seed):
    """OpenTURNS' subset sampling on the same vectorised g, with as many samples a level as ours."""
    import openturns as ot

    def batch(u):
        columns = zip(inputs.items(), np.asarray(u).T, strict=True)
        return g(**{name: law.from_normal(x) for (name, law), x in columns})[:, None]

    ot.RandomGenerator.SetSeed(seed)
    function = ot.PythonFunction(len(inputs), 1, func_sample=batch)
    vector = ot.CompositeRandomVector(function, ot.RandomVector(ot.Normal(len(inputs))))
    algorithm = ot.SubsetSampling(ot.ThresholdEvent(vector, ot.Less(), 0.0))
    algorithm.setMaximumOuterSampling(10)
    algorithm.setBlockSize(SubsetSimulation().n // 10)
    algorithm.run()
    result = algorithm.getResult()
    return (
        result.getProbabilityEstimate(),
        result.getCoefficientOfVariation(),
        function.getEvaluationCallsNumber(),
    )


def main(path, seeds):
    methods = {"default": ours(None), "subset": ours(SubsetSimulation()), "OpenTURNS subset": peer}
    print(f"{'problem':26}{'method':18}   calls      ms  mean/ref  c.o.v.  spread  beyond 3 s.e.")
    for name, g, inputs, reference in problems(path):
        for label, run in methods.items():
            count = seeds if run is not peer else max(2, seeds // 10)
            start = time.process_time()
            p, cov, calls = np.array([run(g, inputs, seed) for seed in range(count)]).T
            ms, far = 1000 * (time.process_time() - start) / count, np.sum(abs(p - reference) > 3 * cov * p)
            print(
                f"{name:26}{label:18}{calls.mean():8.0f}{ms:8.0f}{p.mean() / reference:10.3f}{cov.mean():8.2%}"
                f"{p.std(ddof=1) / p.mean():8.2%}  {far} of {count}"
            )
        form = failure_probability(g, inputs, FORM(), 0)
        print(
            f"{name:26}{'FORM':18}{form.calls:8}{'':8}{form.probability / reference:10.3f}  warns {bool(form.warnings)}"
        )
    print(
        "\nGH720Li safe life: evaluations, 95 % half-width, 1.96 x spread, coverage, plain samples for that width"
    )
    for analysis in (MonteCarlo(10**6), ImportanceSampling(), SubsetSimulation(), FORM()):
        runs = [gh720li(analysis, seed) for seed in range(seeds)]
        low, high = np.array([result.interval() for result, _ in runs]).T
        half, calls = np.mean(high - low) / 2 / QUADRATURE, np.mean([count for _, count in runs])
        spread = 1.96 * np.std([result.safe_life for result, _ in runs], ddof=1) / QUADRATURE
        if isinstance(analysis, MonteCarlo):
            cost = analysis.n * half**2
        print(
            f"{type(analysis).__name__:20}{calls:10,.0f}{half:8.2%}{spread:8.2%}"
            f"{np.mean((low <= QUADRATURE) & (high >= QUADRATURE)):7.0%}{cost / half**2:12,.0f}"
        )
    print(f"Plain Monte Carlo needs {cost / 0.01**2:,.0f} for 1 %.")


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    main(sys.argv[1], int(sys.argv[2]) if len(sys.argv) > 2 else 100)
