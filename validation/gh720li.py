"""The GH720Li life equation, its quantiles, and the study against the table of Fan et al."""

from collections.abc import Iterator
from dataclasses import replace

from benchmarks.rare_events import gh720li
from reliability import ImportanceSampling, MonteCarlo
from reliability.fatigue import GH720LI_650C
from tests.fatigue.test_gh720li import QUANTILES, TABLE
from validation.rows import Row, Table, covered, relative


def equation() -> Iterator[Row]:
    for span, mean, mu1, mu2, expected in TABLE:
        ours = GH720LI_650C.life(span, mean, E=207_000, mu1=mu1, mu2=mu2)
        yield relative(
            f"Life at Δσ {span}, σm {mean}, μ1 {mu1}, μ2 {mu2}", "Recomputed", expected, ours, 1e-6
        )
    result = gh720li(MonteCarlo(10**6), 1)[0]
    for level, expected in QUANTILES:
        label = f"Monte Carlo life at reliability {level}"
        yield covered(label, "Quadrature", expected, result.life_at(level), result.interval(level))
    safe = gh720li(ImportanceSampling(), 1)[0].safe_life
    yield relative("Safe life by importance sampling", "Quadrature", dict(QUANTILES)[0.9987], safe, 0.01)


def disk_study() -> Iterator[Row]:
    from studies.gh720li import HELD, PUBLISHED, study  # importing it calibrates the speed

    result = replace(study, explain=False).run()
    for level, expected in PUBLISHED.items():
        basis, limit = ("Published; **calibrated**", 0.001) if level == 0.5 else ("Published", 0.05)
        ours = result.held[HELD].curve.life_at(level)
        yield relative(f"Without material scatter: life at {level}", basis, expected, ours, limit)
    label = "With material scatter: safe life"
    yield Row(label, "Published, without that scatter", PUBLISHED[0.9987], result.safe_life)
    yield covered(
        label, "Recomputed at the published median", 6497, result.safe_life, result.interval(0.9987)
    )


TABLES = [Table(equation), Table(disk_study)]
