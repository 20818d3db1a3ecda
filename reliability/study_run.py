"""The chain in order: design, model runs, surrogate, analysis, result."""

from __future__ import annotations

import secrets
from concurrent.futures import Executor
from dataclasses import replace
from typing import TYPE_CHECKING

from reliability import review
from reliability.analysis.chain import Chain
from reliability.analysis.sensitivity import sensitivity
from reliability.cautions import collect_cautions
from reliability.job import versions
from reliability.result import Held, Result
from reliability.runs.pool import open_pool
from reliability.study_model import prepare
from reliability.wiring import Wanted

if TYPE_CHECKING:
    from reliability.study import Study


def run_study(study: Study, workers: int | None, executor: Executor | None) -> Result:
    seed = secrets.randbits(32) if study.seed is None else study.seed
    levels = study.analysis.levels(study.reliabilities)
    with open_pool(workers, executor) as pool, collect_cautions() as cautions:
        model = prepare(study, seed, executor)
        chain = Chain(
            study._random, study._constants, model.response, study.life, Wanted.by(study.life, "life")
        )
        trained = model.trained
        warnings = [*model.warnings, *(model.runner.cautions if model.runner else ()), *cautions]
        estimate = study.analysis.estimate(chain, levels, seed, pool)
        held = {}
        for label, group in study.held.items():
            partial = chain.holding(group)
            curve = study.analysis.estimate(partial, levels, seed, pool).curve
            held[label] = Held(list(group), curve, sensitivity(partial, seed, pool))
        indices = sensitivity(chain, seed, pool)

    result = Result(
        name=str(study.name),
        unit=study.unit,
        warnings=[],
        notes=[*study.notes, *model.notes, *review.defaults(chain, model.outputs)],
        reliabilities=list(levels),
        curve=estimate.curve,
        locations=estimate.locations,
        sensitivity=indices,
        held=held,
        published=study.published,
        surrogate=trained.check if trained else None,
        outside=estimate.outside,
        tail_outside=estimate.tail_outside,
        runs=trained.runs if trained else None,
        section=model.section,
        inputs={name: str(law) for name, law in study.inputs.items()},
        analysis=repr(study.analysis),
        calls=estimate.calls,
        seed=seed,
        versions=versions(),
    )
    return replace(
        result,
        warnings=[
            *review.failed_runs(result),
            *dict.fromkeys(warnings),
            *review.warnings(result, estimate, chain),
        ],
    )
