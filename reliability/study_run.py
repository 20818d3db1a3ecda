"""The chain in order: design, model runs, surrogate, analysis, result."""

from __future__ import annotations

import secrets
from concurrent.futures import Executor
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from reliability import review
from reliability.analysis.chain import Chain
from reliability.analysis.sensitivity import sensitivity
from reliability.cautions import collect_cautions
from reliability.job import versions
from reliability.result import Held, Result
from reliability.runs.design import training_range
from reliability.runs.evaluate import Runner
from reliability.runs.pool import open_pool
from reliability.runs.response import Direct
from reliability.runs.section import section_of
from reliability.runs.training import default_sampler, train
from reliability.wiring import Wanted

if TYPE_CHECKING:
    from reliability.study import Study


def run_study(study: Study, workers: int | None, executor: Executor | None) -> Result:
    seed = secrets.randbits(32) if study.seed is None else study.seed
    levels = study.analysis.levels(study.reliabilities)
    chain = Chain(study._random, study._constants, None, study.life, Wanted.by(study.life, "life"))
    trained, section, outputs = None, None, list[str]()
    warnings: list[str] = []
    with open_pool(workers, executor) as pool, collect_cautions() as cautions:
        if study.model is not None:
            names = study._model_inputs
            constants = {
                n: chain.constants[n] for n in Wanted.by(study.model, "model").among(chain.constants)
            }
            runner = Runner(study.model, names, constants, executor)
            medians = np.array([[chain.inputs[name].median for name in names]])
            if study.surrogate is None or not names:
                outputs = list(runner.run(medians, accept=study._check_outputs))
                chain = replace(chain, response=Direct(study.model, names, constants))
            else:
                box = training_range({name: chain.inputs[name] for name in names}, levels)
                sampler = study.sampler or default_sampler(study.surrogate, len(names))
                trained = train(runner, box, sampler, study.surrogate, seed, study._check_outputs)
                outputs = list(trained.runs.outputs)
                chain = replace(chain, response=trained.response)
            section = section_of(study.model, runner.point(medians[0]))
            warnings += list(runner.cautions | cautions)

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
        notes=[*study.notes, *review.defaults(chain, outputs)],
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
        section=section,
        inputs={name: str(law) for name, law in study.inputs.items()},
        analysis=repr(study.analysis),
        calls=estimate.calls,
        seed=seed,
        versions=versions(),
    )
    return replace(result, warnings=warnings + review.warnings(result, estimate, chain))
