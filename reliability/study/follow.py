"""Find the hot spots that could govern a part anywhere in its inputs' range."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
from scipy.spatial import KDTree

from reliability.core.arrays import Floats, Ints
from reliability.core.errors import InputError, RunError
from reliability.core.progress import stage
from reliability.core.warning import collect_warnings
from reliability.core.wiring import describe_error, describe_values
from reliability.fatigue.law import SAME_TEMPERATURE
from reliability.files.fields.field import MeshField
from reliability.materials.laws import CREEP_SCATTER
from reliability.materials.material import Material, curves
from reliability.rotor.burst import Burst
from reliability.rotor.damage import Counted, Duty, safe_scatter
from reliability.rotor.history import History
from reliability.rotor.hot_spots import basins, spot_names
from reliability.rotor.life_map import LifeMap, map_of, require_result
from reliability.rotor.quantile import BETA
from reliability.rotor.solved import Key, SolvedPart, kind_of
from reliability.study.equivalent import Harm, PartLife, Spot
from reliability.study.findings import Role
from reliability.study.part import Builder, PartModel, Places, RotorModel, nominal_rows
from reliability.study.plan import StudyPlan
from reliability.study.roles import roles
from reliability.uq.runs.design import training_range
from reliability.uq.runs.pool import Pool

FOLLOWED = 2.0  # a hot spot whose life comes within this factor of the shortest could govern
CORE = 1.5  # a hot spot's core holds the rows within this factor of its life
LISTED = 8  # hot spots in the report, unless more could govern
_FAINT = 100.0  # a spot this much longer-lived than the nominal part takes its duty from where it is worst
_SLIGHT = 0.01  # creep that never does this share of fatigue's damage needs no output of its own
_MISS = 0.02  # nor does median material, if its life is never missed by this share
_ENDLESS = 1e100  # flights


@dataclass(frozen=True)
class Followed:
    """`study` now has the part's model and life function. `life_map` is that of the nominal part."""

    study: StudyPlan
    life_map: LifeMap
    roles: dict[str, Role]
    warnings: list[str]
    mass: float | None
    burst: Burst | None


@dataclass(frozen=True, eq=False)
class _Probe:
    """The part at `values`, at each nominal row. `hottest` is in °C, and `moved` is the input not at its median."""

    values: Mapping[str, float]
    moved: str
    harm: Harm
    hottest: Floats
    warnings: Sequence[str]

    @property
    def relative(self) -> Floats:
        """Each row's life over the shortest, in the material in which it comes closest."""
        totals = np.clip(self.harm.totals, 1 / _ENDLESS, 10)
        ratios = totals.max(axis=1, keepdims=True) / totals
        return np.asarray(np.where(totals > 1 / _ENDLESS, ratios, _ENDLESS).min(axis=0))


def follow(study: StudyPlan, pool: Pool, known: Mapping[Key, list[MeshField]] | None = None) -> Followed:
    """Solve the part with all inputs at their medians, and with each at both ends of its training range.

    `known` holds those results for a part that has a solver of its own.
    """
    medians, ends, solved = study.medians, [*range_ends(study)], isinstance(study.part, SolvedPart)
    known = known or {}
    build = Builder(study.part, known)
    nominal = build(**medians)
    history, material = nominal._history_on(nominal._grid), nominal.material
    burst = None if study.utilisation is None else nominal._burst(study.utilisation)
    # The solver's failures at the ends have been reported, and are not tried again.
    ends = [end for end in ends if not known or study.part._key(medians | dict([end])) in known]
    require_result(np.isfinite(history.stress.sum(axis=(0, 2)) + history.temperature.sum(axis=0)))
    with collect_warnings():  # the map and the life function give those that matter
        counted = Counted.of(history, study.criterion)
        weak = weak_scatter(counted, history, material)
        probe = partial(_probe, study, build, nominal._grid, history, weak)
        probes = [_measured(medians, "", history, history, counted, material, weak)]
        failures = []
        with stage("Finding hot spots", len(ends), pool.progress) as advance:
            for end in pool.local(probe, ends):
                if isinstance(end, str):
                    failures.append(end)
                else:
                    probes.append(end)
                advance(1)
        relative = np.array([found.relative for found in probes])
        envelope = np.where(counted.known, relative.min(axis=0), np.nan)
        if not np.nanmin(envelope) < _ENDLESS:
            raise InputError("No cycle of the flight harms this part. Check its speed, loads and units.")
        basin = basins(history, envelope)
        seeds = np.unique(basin[np.isfinite(envelope)])
        nearest = _at_corners(probes, relative)[seeds]
        seeds, count = seeds[np.lexsort([envelope[seeds], nearest > FOLLOWED])], int(sum(nearest <= FOLLOWED))
        found = roles(build, medians)
        seeds, core = seeds[: max(count, LISTED)], envelope <= CORE * envelope[basin]
        rows = [_worst(relative[0], core & (basin == seed), seed) for seed in seeds]

        def duty_at(number: int, row: int) -> Duty:
            if not number:
                return counted.duty(row, material, weak)
            other = build(**probes[number].values)._history_on(nominal._grid)
            at = nominal_rows(other.points, len(other.mesh.points), history)[row]
            return Counted.of(other, study.criterion).duty(at, material, weak)

        names = spot_names(history, rows)
        spots = [
            _spot(name, seed, row, probes, duty_at, material, weak)
            for name, seed, row in zip(names[:count], seeds, rows, strict=False)
        ]
    life = PartLife(material, weak, tuple(spots))
    places = _places(history, basin, seeds[:count], core)
    # Later runs are at other inputs, unless none of the solver's is random.
    build = build if len(known) == 1 else Builder(study.part)
    model = (PartModel if solved else RotorModel)(build, nominal._grid, study.criterion, places, life)
    # Without a surrogate each sample is solved with its own scatter, which is exact.
    unspanned = () if study.surrogate is None and study.model_inputs else material.scatter_variables
    life_map = map_of(history, material, study.criterion, dict(zip(names, rows, strict=True)))
    hot = _too_hot(probes, material, dict(zip(names[:count], seeds, strict=False)))
    return Followed(
        replace(study, model=model, life=life, unspanned=unspanned),
        life_map,
        found | dict.fromkeys(material.scatter_variables, Role("σ", "the material's life")),
        [*failures, *life_map.warnings, *hot, *_new_warnings(probes), *_idle_inputs(probes)],
        None if solved else nominal.mass,
        burst,
    )


def weak_scatter(counted: Counted, history: History, material: Material) -> dict[str, float]:
    """The material's scatter at the nominal part's safe life in fatigue, and at that in creep."""
    scatter: dict[str, float] = {}
    for _ in range(2):  # weak material may fail elsewhere than median
        damage = counted.fatigue(material, scatter)
        if not np.nanmax(damage):  # then the most stressed node is the first to be harmed
            damage = np.ptp(history.stress, axis=0).max(axis=1)
        scatter = safe_scatter(
            counted.duty(int(np.nanargmax(damage)), material, scatter).without_creep, material
        )
    return scatter | ({CREEP_SCATTER: -BETA} if CREEP_SCATTER in scatter else {})


def _at_corners(probes: list[_Probe], relative: Floats) -> Floats:
    """Each row's relative life with every input at its worse end at once, if their effects multiply."""
    nearest, moved = np.log(relative[0]), np.array([found.moved for found in probes])
    for name in dict.fromkeys(moved[1:]):
        nearest += np.log(relative[moved == name].min(axis=0) / relative[0]).clip(max=0)
    # The product can round to either side of a value that was solved for.
    return np.asarray(np.minimum(np.exp(nearest), relative.min(axis=0)))


def _spot(
    name: str,
    seed: int,
    row: int,
    probes: list[_Probe],
    duty_at: Callable[[int, int], Duty],
    material: Material,
    weak: Mapping[str, float],
) -> Spot:
    """The hot spot with as few outputs as serve. `seed` is its row where it is worst, and `row` the nominal one."""
    nearness = np.array([found.relative[seed] for found in probes])
    duty = duty_at(0, row) if probes[0].relative[row] <= _FAINT else duty_at(int(nearness.argmin()), seed)
    harms = [found.harm for found in probes]
    creep = np.array([harm.weak_creep[seed] for harm in harms])
    creeps = len(probes) > 1 and any(harm.weak_creep[seed] > _SLIGHT * harm.median[seed] for harm in harms)
    if creeps and not _FAINT**2 * harms[0].weak_creep[row] > creep.max():
        hot = duty_at(int(creep.argmax()), seed)
        duty = replace(duty, creep_stress=hot.creep_stress, temperature=hot.temperature, hours=hot.hours)
    spot = Spot(name, duty, bool(creeps and duty.creep_stress.any()))

    def misses_the_median(harm: Harm) -> bool:
        folded = not spot.creeps
        damage = harm.weak[seed] + (harm.weak_creep[seed] if folded else 0)
        median = harm.median[seed] + (harm.creep[seed] if folded else 0)
        if not (median > 0 and damage < 1):
            return False
        scale = spot.ranges_for(material, damage, weak)[1] / duty.stress_range
        return bool(
            abs(median * (duty if folded else duty.without_creep).lives(material, scale, {}) - 1) > _MISS
        )

    scatters = any(z for variable, z in weak.items() if variable != CREEP_SCATTER)
    return replace(spot, spreads=scatters and any(map(misses_the_median, harms[1:])))


def range_ends(study: StudyPlan) -> Iterator[tuple[str, float]]:
    laws = {name: study.random[name] for name in study.model_inputs}
    for name, ends in zip(
        laws, training_range(laws, study.analysis.levels(study.reliabilities)).T, strict=True
    ):
        yield from ((name, float(end)) for end in ends)


def _probe(
    study: StudyPlan,
    build: Builder,
    grid: Any,
    base: History,
    weak: Mapping[str, float],
    end: tuple[str, float],
) -> _Probe | str:
    """The part at one end of an input's range, or the warning that it failed there."""
    values = study.medians | dict([end])
    try:
        with collect_warnings():
            part = build(**values)
            history = part._history_on(grid)
            counted = Counted.of(history, study.criterion)
            return _measured(values, end[0], base, history, counted, part.material, weak)
    except Exception as error:
        if study.allow_failed:
            return (
                f"The part fails at the end of an input's range, at {describe_values(values)}, so a hot spot that "
                f"governs there may be missed: {describe_error(error)}"
            )
        raise (InputError if isinstance(error, InputError) else RunError)(
            f"The part fails at the end of its inputs' range, at {describe_values(values)}: "
            f"{describe_error(error)} Mend it there, or truncate that input."
        ) from error


def _measured(
    values: Mapping[str, float],
    moved: str,
    base: History,
    history: History,
    counted: Counted,
    material: Material,
    weak: Mapping[str, float],
) -> _Probe:
    hottest = np.concatenate([own.temperature.max(axis=0) for own in history.blocks])
    rows = nominal_rows(history.points, len(history.mesh.points), base)
    return _Probe(values, moved, Harm.of(counted, material, weak).at(rows), hottest[rows], history.warnings)


def _worst(lives: Floats, among: Ints, seed: int) -> int:
    row = int(np.where(among, lives, np.inf).argmin())
    return row if lives[row] < _ENDLESS else int(seed)


def _places(history: History, basin: Ints, seeds: Ints, core: Any) -> Places:
    """A row whose own hot spot is not followed goes to the nearest one that is."""
    points, followed = history.points, np.isin(basin, seeds)
    owner = KDTree(points[seeds]).query(points)[1]
    for spot, seed in enumerate(seeds):
        owner[basin == seed] = spot
    return Places(points, len(history.mesh.points), owner, core & followed)


def _too_hot(probes: list[_Probe], material: Material, spots: Mapping[str, int]) -> Iterator[str]:
    """The nominal map warns of its own temperatures, but scatter can take a hot spot past the laws."""
    limit = curves(material)[-1].temperature
    for name, row in spots.items():
        hottest = max(found.hottest[row] for found in probes)
        if probes[0].hottest[row] <= limit + SAME_TEMPERATURE < hottest:
            yield (
                f"Within the inputs' range, {name} reaches {hottest:.0f} °C, and the hottest fatigue law is for "
                f"{limit:g} °C. The lives of those disks may be too long. Add a hotter law to the material."
            )


def _idle_inputs(probes: list[_Probe]) -> Iterator[str]:
    """A part that ignores an input, or a solver whose old result is read, would only narrow the scatter."""
    results = [np.vstack([found.harm.totals, found.hottest]) for found in probes]
    for name in dict.fromkeys(found.moved for found in probes[1:]):
        own = [result for found, result in zip(probes, results, strict=True) if found.moved == name]
        if all(np.allclose(result, results[0], rtol=1e-8, atol=0, equal_nan=True) for result in own):
            yield (
                f"No life or temperature in the part changes over the range of {name!r}, so the safe life may be "
                "too long. Check that the part or its solver uses that input, and that no old result is read."
            )


def _new_warnings(probes: list[_Probe]) -> Iterator[str]:
    """Each kind of warning that the part gives at an end of its range, but not at the medians."""
    kinds = set()
    for found in probes:
        for message in found.warnings:
            kind = kind_of(message)
            if found.moved and kind not in kinds:
                end = describe_values({found.moved: found.values[found.moved]})
                yield f"At {end}, the end of its range: {message}"
            kinds.add(kind)
