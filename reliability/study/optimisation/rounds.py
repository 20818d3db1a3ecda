"""The search and the whole study take turns, until a study confirms a design and nothing lighter is in sight."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from reliability.core.arrays import Floats
from reliability.core.errors import InputError, RunError
from reliability.core.streams import stream
from reliability.core.wiring import describe_values
from reliability.study.config import Study
from reliability.study.optimisation.search import LIFE_EXPONENT, NARROW, WIDE, MassSearch
from reliability.study.optimisation.shares import Shares
from reliability.study.optimisation.sizing import LIVES, Sizing
from reliability.study.optimisation.space import DesignSpace, study_at
from reliability.study.result import Result
from reliability.uq.runs.evaluate import Runner
from reliability.uq.runs.job import Running

_MOST_STUDIES = 6
_AIM, _BURST_AIM = 1.02, 1.0005  # over what is required, so that a study of the search's design can pass
_SPARE = 1.04  # a hot spot with this much more life than the search counted on may allow a lighter design
_SAVING = 0.005  # of the mass: less is not worth another study
_STILL = 0.002  # of the bounds: a design that moves less is the same design


@dataclass(frozen=True, eq=False)
class Studied:
    """`room` is the least of the limits' ratios to what is required, on the scale of stress. From 1 up, it passes."""

    point: Floats
    result: Result
    room: float


def run_rounds(
    study: Study, model: Sizing, space: DesignSpace, given: Floats, burst_margin: float | None, how: Running
) -> tuple[list[Studied], Shares, bool]:
    """The designs that were studied, what the last one measured, and whether the search settled."""
    required, least = float(study.required_life or 0), burst_margin or 0.1
    rng, shares, aim, burst_aim = stream(study.seed or 0, "optimisation"), Shares(), _AIM, _BURST_AIM
    studied: list[Studied] = []
    while len(studied) < _MOST_STUDIES:
        with how.opened() as (_, session):
            evaluate = partial(space.evaluate, Runner(model, space.names, space.fixed, session), shares)
            search = MassSearch(evaluate, space.buildable, aim * required, burst_aim * least)
            if (start := studied[-1].point if studied else search.start(given, rng)) is None:
                raise InputError(
                    f"None of the designs that were tried over the bounds can be built. {space.fault_near(given)} "
                    "Narrow the bounds, and vary only what can take any value between them."
                )
            at, settled = search.descend(start, NARROW if studied else WIDE, rng)
            mass, *limits = evaluate(at[None], at[None], "Checking")[0]
            if any(one.room >= 1 and mass > (1 - _SAVING) * (one.result.mass or 0) for one in studied):
                return studied, shares, settled
            hopeless = min(limits[: len(LIVES)]) < required or min(limits[len(LIVES) :]) < least
            if hopeless and any(np.abs(at - one.point).max() < _STILL for one in studied):
                return studied, shares, settled
            session.say(
                f"Study {len(studied) + 1} of at most {_MOST_STUDIES}: {describe_values(space.design(at))}."
            )
        how = replace(how, alone=False)
        result = _result(study, space.design(at), how)
        burst = result.burst.margin / burst_margin if result.burst and burst_margin else np.inf
        room = min((result.lower_bound / required) ** (1 / LIFE_EXPONENT), burst)
        studied.append(Studied(at, result, room if result.passed else min(room, np.nextafter(1, 0))))
        lives, places = space.spots(at)
        before, shares = shares, shares.after(result, lives, places)
        if studied[-1].room >= 1 and (shares.at(places) <= _SPARE * before.at(places)).all():
            return studied, shares, settled
        if studied[-1].room < 1 and len(studied) > 1:
            # A fresh mesh has moved the answer, so leave it more room.
            aim, burst_aim = aim * _AIM, burst_aim * _BURST_AIM**4
    return studied, shares, False


def _result(study: Study, design: dict[str, float], how: Running) -> Result:
    try:
        return study_at(study, design)._run(how)
    except (InputError, RunError) as error:
        raise (InputError if isinstance(error, InputError) else RunError)(
            f"The search chose {describe_values(design)}, and the study of that design stopped. "
            f"If the design is at fault, narrow the bounds to leave it out. {error}"
        ) from error
