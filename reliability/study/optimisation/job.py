"""The optimisation: its settings, and the steps from them to its result."""

import inspect
import secrets
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from reliability.core.checks import number
from reliability.core.errors import InputError, suggest
from reliability.core.warning import collect_warnings
from reliability.core.wiring import Wanted
from reliability.report.result import versions
from reliability.rotor.burst import checked_utilisation
from reliability.rotor.damage import Counted
from reliability.study.config import Study
from reliability.study.follow import weak_scatter
from reliability.study.optimisation.result import OptimisationResult, SearchRecord
from reliability.study.optimisation.rounds import run_rounds
from reliability.study.optimisation.sizing import Sizing
from reliability.study.optimisation.space import DesignSpace
from reliability.study.part import Builder
from reliability.study.result import Result
from reliability.uq.runs.job import ModelJob, Running

MOST_VARIABLES = 12
# A limit is active within these ratios to what is required. Any one hot spot outlives the disk, so it has its own.
_NEAR_LIFE, _NEAR_SPOT, _NEAR_BURST = 1.1, 1.25, 1.01
_BESIDE = 0.01  # of the bounds: a design this near that cannot be built may have stopped the search


@dataclass(frozen=True, kw_only=True)
class Optimisation(ModelJob[OptimisationResult]):
    """The lightest rotor whose safe life's lower bound meets the study's `required_life`.

    The search uses response surfaces of the nominal part. Its answer is confirmed by the whole study, on a fresh mesh.

    Args:
        study: A `Study` with a `required_life`, whose `part` is a function that returns a `Rotor`.
        vary: The (low, high) of up to 12 arguments of that function, by name, in their own units. Each needs
            a default, or else to be an input. An input keeps its scatter, about the new value as its median.
        burst_margin: The least burst speed over `rpm` for the nominal disk, such as 1.2. By default there is none.
        utilisation: That of `Rotor.burst_speed`; by default the study's. `burst_margin` needs one.

    Example:
        >>> from reliability import Optimisation, Study
        >>> from reliability.materials import IN718
        >>> from reliability.rotor import Blades, Rotor
        >>> def disk(width=30.0):  # synthetic
        ...     outline = [(30, 0), (100, 0), (100, width), (30, width)]
        ...     blades = Blades(count=40, mass=0.1, radius=120)
        ...     return Rotor(outline=outline, material=IN718, rpm=20_000, blades=blades, temperature=400)
        >>> study = Study(part=disk, required_life=20_000, explain=False)
        >>> best = Optimisation(study=study, vary={"width": (5, 40)}).run()
        >>> best.passed, best.mass < disk().mass
        (True, True)
    """

    study: Study
    vary: Mapping[str, tuple[float, float]]
    burst_margin: float | None = None
    utilisation: float | None = None

    def __post_init__(self) -> None:
        study = self.study
        if not isinstance(study, Study) or not callable(study.part):
            raise InputError(
                "study must be a Study whose part is a function of the dimensions that returns a Rotor."
            )
        if study.required_life is None:
            raise InputError("The lightest disk needs a life to meet. Give the study a required_life.")
        if not isinstance(self.vary, Mapping) or not 1 <= len(self.vary) <= MOST_VARIABLES:
            raise InputError(
                f"vary gives (low, high) for 1 to {MOST_VARIABLES} names, such as {{'web': (6, 12)}}."
            )
        keep = self.__dict__.update
        keep(vary={name: self._bounds(name, bounds) for name, bounds in self.vary.items()})
        utilisation = study.utilisation if self.utilisation is None else checked_utilisation(self.utilisation)
        keep(utilisation=utilisation)
        if self.burst_margin is not None:
            what = "burst_margin, the burst speed over rpm (1.2 for 20 % above it),"
            keep(burst_margin=number(what, self.burst_margin, 1, 5))
            if utilisation is None:
                raise InputError(
                    "burst_margin needs utilisation=, the share of the strength reached at burst."
                )

    def _bounds(self, name: str, bounds: Any) -> tuple[float, float]:
        wanted = Wanted.by(self.study.part, "part")
        arguments = dict.fromkeys([*wanted.optional, *self.study.inputs])
        if name not in arguments:
            raise InputError(f"vary names {name!r}, which the part does not take. {suggest(name, arguments)}")
        if np.shape(bounds) != (2,):
            raise InputError(f"vary[{name!r}] must be (low, high); got {bounds!r:.60}.")
        low, high = (number(f"vary[{name!r}]", bound) for bound in bounds)
        if low >= high:
            raise InputError(f"vary[{name!r}] must be (low, high), but {low:g} is not below {high:g}.")
        return low, high

    def _run(self, how: Running) -> OptimisationResult:
        study = replace(self.study, utilisation=self.utilisation)
        study = replace(study, seed=secrets.randbits(32)) if study.seed is None else study
        build, medians, space = Builder(study.part), study._plan.medians, DesignSpace(study, self.vary)
        defaults = {name: one.default for name, one in inspect.signature(study.part).parameters.items()}
        given = {name: number(f"The part's default {name}", (defaults | medians)[name]) for name in self.vary}
        with collect_warnings():
            rotor = build(**medians)
            if len(massless := space.massless(given, rotor.mass)) == len(self.vary):
                raise InputError(
                    f"The disk's mass does not change with {' or '.join(massless)}, so no design is the lightest. "
                    "Vary a dimension, and check that the part uses it."
                )
            if self.utilisation is not None:
                rotor._burst(self.utilisation)  # it names a missing strength
            weak = weak_scatter(Counted.of(rotor._history, study.criterion), rotor._history, rotor.material)
            given_map = rotor.life_map(study.criterion)
        model = Sizing(build, study.criterion, weak, self.utilisation if self.burst_margin else None)
        studied, shares, settled = run_rounds(study, model, space, space.coded(given), self.burst_margin, how)
        best = max(studied, key=lambda one: (min(one.room, 1), -(one.result.mass or 0)))

        warnings = []
        if best.room < 1:
            warnings.append(
                "This design misses the requirements, and is only the nearest that was found. Widen the bounds, "
                "or ease the loads or the requirements."
            )
        if not settled:
            warnings.append("The search had not settled when it stopped, so a better design may exist.")
        notes = [
            f"The mass does not change with {name}, so other values of it may serve as well."
            for name in massless
        ]
        limits = [*self._limits(best.result), *space.limits(best.point)]
        if fault := space.fault_near(best.point, _BESIDE):
            warnings.append(
                f"Designs close to this one cannot be built, which may hide a better one. {fault}"
            )
        elif fault := space.fault_near(best.point):
            notes.append(f"The search left out designs that cannot be built. {fault}")
        return OptimisationResult(
            name=f"{study.name}: the {'lightest' if best.room >= 1 else 'nearest'} design",
            warnings=[*warnings, *best.result.warnings],
            notes=[*notes, *best.result.notes],
            design=space.design(best.point),
            result=best.result,
            active_limits=limits,
            versions=versions(),
            _search=SearchRecord(
                bounds=dict(self.vary),
                required_burst_margin=self.burst_margin,
                given_design=given,
                given_mass=rotor.mass,
                given_map=given_map,
                tried=space.tried(shares),
                studied=[(one.result.mass or 0.0, one.result.lower_bound) for one in studied],
            ),
        )

    def _limits(self, result: Result) -> Iterator[str]:
        """The requirements that a design just meets, or misses."""
        if (room := result.lower_bound / float(result.required_life or 1)) <= _NEAR_LIFE:
            lives = {name: at.safe_life for name, at in result.locations.items() if at.safe_life is not None}
            near = [name for name in lives if room * lives[name] <= _NEAR_SPOT * min(lives.values())]
            yield from (f"life at {name}" for name in near or [result.governing_location])
        if (burst := result.burst) and self.burst_margin:
            for how, speed in (("by hoop stress", burst.hoop), ("of the radial section", burst.radial)):
                if burst.margin * speed / burst.speed <= _NEAR_BURST * self.burst_margin:
                    yield f"burst {how}"
