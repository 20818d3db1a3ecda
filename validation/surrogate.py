"""Surrogates against the figures of Fan et al., and against evaluating a model directly."""

from collections.abc import Iterator
from dataclasses import replace

from reliability import MonteCarlo
from studies.surrogate_comparison import PUBLISHED, study
from surrogates import RSM
from tests.study.test_study import STUDY, direct
from validation.rows import Row, Table, at_least, at_most, relative


def scores() -> Iterator[Row]:
    result = replace(study, runs=[200], inputs=[8]).run()
    for trial in (result.by_runs[-1], result.large_check):
        found, points = {score.name: score for score in trial.scores}, f"{trial.check_points} check points"
        for name, paper in PUBLISHED.items():
            label, ours = f"{name}: R², {points}", found[name]
            if "r2" in paper:
                yield at_least(label, "Published", paper["r2"], ours.r2, paper["r2"])
                yield at_most(
                    f"{name}: e_rms, {points}", "Published", paper["e_rms"], ours.e_rms, paper["e_rms"]
                )
                continue
            row = label, f"Published as {paper['r2_low']} to {paper['r2_high']}", paper["r2_high"], ours.r2
            yield at_least(*row, 0.998) if name == "Kriging-gaussian" else Row(*row, as_share=False)


def safe_life() -> Iterator[Row]:
    cheap = replace(STUDY, surrogate=RSM(2), analysis=MonteCarlo(10**6), explain=False)
    lives = direct(cheap).run().safe_life, cheap.run().safe_life
    yield relative("Safe life through RSM-2", "The model at every sample", *lives, 0.005)


TABLES = [Table(scores), Table(safe_life)]
