"""A part as a study's model, whose outputs are the equivalent stresses of its hot spots."""

import inspect
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from os import PathLike
from typing import Any

import numpy as np
from scipy.spatial import KDTree

from reliability.core.arrays import Floats, Ints
from reliability.core.errors import InputError, RunError
from reliability.core.warning import collect_warnings
from reliability.files.fields.field import MeshField
from reliability.materials.material import Material, creep_factor
from reliability.rotor.damage import Counted
from reliability.rotor.history import History
from reliability.rotor.rotor import Rotor
from reliability.rotor.solved import Case, Key, SolvedPart
from reliability.study.equivalent import Harm, PartLife, Spot
from reliability.uq.runs.external import ExternalCommand

_SOLVED = (
    "For your own model, give part=SolvedPart(fields, material) from reliability.rotor, where fields is what "
    "read_fields returns, or a solver that returns that."
)
_MOVED = 0.05  # of the part's size. If a node moves further, the solver has numbered its mesh anew.


@dataclass(frozen=True)
class Builder:
    """`part` is a Rotor, a function of the inputs that returns one, or a SolvedPart with its `known` results."""

    part: Rotor | SolvedPart | Callable[..., Rotor]
    known: Mapping[Key, list[MeshField]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        part: Any = self.part
        first = part[0] if isinstance(part, list | tuple) and part else part
        if isinstance(first, MeshField | ExternalCommand | str | PathLike):
            raise InputError(f"A solver's result has no material. {_SOLVED}")
        if isinstance(part, type) or not (isinstance(part, Rotor | SolvedPart) or callable(part)):
            raise InputError(
                f"part must be a Rotor, or a function that returns one, or a SolvedPart; got {part!r:.60}."
            )

    @property
    def __signature__(self) -> inspect.Signature:
        if isinstance(self.part, SolvedPart):
            return _with_optional(self.part._solver_inputs.values(), self.part._own_inputs)
        return inspect.signature(self.part) if callable(self.part) else inspect.Signature()

    def store_identity(self) -> tuple[Any, ...]:
        return (self.part,)

    def __call__(self, **values: float) -> Any:
        """A `Rotor` or a `Case`. Each has a `material`, a `_grid`, and its `_history_on` the nominal one's grid."""
        if isinstance(self.part, SolvedPart):
            return Case(self.part, values, self.known)
        made = self.part(**values) if callable(self.part) else self.part
        if isinstance(made, SolvedPart):
            raise InputError(
                "part returned a SolvedPart. Let your function return only the fields, and give "
                "part=SolvedPart(function, material)."
            )
        if not isinstance(made, Rotor):
            raise InputError(f"part must return a Rotor, but it returned {made!r:.60}. {_SOLVED}")
        return made


def _with_optional(own: Iterable[inspect.Parameter], defaults: Mapping[str, float]) -> inspect.Signature:
    added = [
        inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=x) for name, x in defaults.items()
    ]
    return inspect.Signature(sorted([*own, *added], key=lambda parameter: parameter.kind))


@dataclass(frozen=True, eq=False)
class Places:
    """The hot spot that each row of the nominal history belongs to, and whether it lies in that spot's core."""

    points: Floats
    nodes: int  # the rows after these are the features'
    owner: Ints
    core: Any

    def of(self, history: History) -> tuple[Ints, Any]:
        rows = nominal_rows(self.points, self.nodes, history)
        return self.owner[rows], self.core[rows]

    def nearest(self, history: History, known: Any, spot: int) -> Ints:
        """For a mesh so coarse that no row lies in a hot spot: the `known` rows that are nearest to its core."""
        rows, core = np.flatnonzero(known), self.points[self.core & (self.owner == spot)]
        return np.unique(rows[KDTree(history.points[rows]).query(core)[1]])


def nominal_rows(points: Floats, nodes: int, history: History) -> Ints:
    """The nominal row for each row of `history`: the same one on a moved mesh, and the nearest on another."""
    own, count = history.points, len(history.mesh.points)
    if (len(own), count) == (len(points), nodes) and (
        history.places is not None or np.abs(own - points).max() <= _MOVED * np.ptp(points, axis=0).max()
    ):
        return np.arange(len(own))
    if not history.mesh.located:
        raise RunError("The runs have different nodes and no coordinates, so hot spots cannot be followed.")
    first = nodes if len(points) > nodes else 0
    on_mesh, on_features = (
        KDTree(points[:nodes]).query(own[:count]),
        KDTree(points[first:]).query(own[count:]),
    )
    return np.concatenate([on_mesh[1], first + on_features[1]])


@dataclass(frozen=True, eq=False)
class PartModel:
    """It solves the part on `grid`. The material's scatter variables are optional, and default to weak material."""

    build: Builder
    grid: Any  # a rotor's Grid, or a solved part's Pattern
    criterion: str
    places: Places
    life: PartLife

    @property
    def __signature__(self) -> inspect.Signature:
        return _with_optional(self.build.__signature__.parameters.values(), self.life.weak)

    def store_identity(self) -> tuple[Any, ...]:
        return self.build, self.grid, self.criterion, self.places, self.life

    def __call__(self, **values: float) -> dict[str, float]:
        scatter = {name: values.pop(name, default) for name, default in self.life.weak.items()}
        part = self.build(**values)
        history = part._history_on(self.grid)
        # The laws' warnings about nodes that cannot govern would bury those of the life function.
        with collect_warnings():
            counted = Counted.of(history, self.criterion)
            harm, known = Harm.of(counted, part.material, self.life.weak), counted.known
            if isinstance(part, Rotor) and not known.all():  # a solved part has checked its own
                raise RunError(f"{np.count_nonzero(~known)} nodes of the part have no result.")
            run = _Run(self.life, counted, part.material, harm, scatter)
            owner, core = self.places.of(history)
            # The worst row counts wherever it lies, so no run can be shorter than its hot spots say.
            core[np.vstack([harm.totals, run.fatigue + run.creep]).argmax(axis=1)] = True
            outputs: dict[str, float] = {}
            for number, spot in enumerate(self.life.spots):
                own = known & (owner == number)
                rows = np.flatnonzero(own & core if (own & core).any() else own)
                outputs |= run.outputs(
                    spot, rows if rows.size else self.places.nearest(history, known, number)
                )
        return outputs


class RotorModel(PartModel):
    """We mesh a rotor ourselves, so a finer mesh can show the error."""

    def refined(self) -> "RotorModel":
        return replace(self, grid=self.grid.refined())


@dataclass(frozen=True, eq=False)
class _Run:
    """One solved part in its own `material`. A sample's `scatter` makes the outputs exact for that sample."""

    life: PartLife
    counted: Counted
    material: Material
    harm: Harm
    scatter: Mapping[str, float]

    @cached_property
    def fatigue(self) -> Floats:
        same = self.scatter == self.life.weak
        if same:
            return self.harm.weak
        return np.where(self.counted.known, self.counted.fatigue(self.material, self.scatter), 0.0)

    @cached_property
    def creep(self) -> Floats:
        return np.asarray(self.harm.creep / creep_factor(self.material, self.scatter))

    def outputs(self, spot: Spot, rows: Ints) -> dict[str, float]:
        harm, weak, nominal = self.harm, self.life.weak, self.life.material
        worst = rows[harm.totals[:, rows].argmax(axis=1)].tolist()
        if self.scatter != weak or not spot.creeps:
            worst[1] = worst[2] = int(rows[(self.fatigue + self.creep)[rows].argmax()])
        span = self._range(spot, worst[1], self.fatigue, self.creep, self.scatter)
        outputs = {spot.output(): span}
        if spot.spreads:
            outputs = {
                spot.output(): self._range(spot, worst[1], harm.weak, harm.weak_creep, weak),
                spot.output("median material"): self._range(spot, worst[0], harm.median, harm.creep, {}),
            }
            correction = span / float(spot.stress_range(weak, outputs, self.scatter))
            outputs = {name: correction * value for name, value in outputs.items()}
        if spot.creeps:
            damage = float(self.creep[worst[2]] * creep_factor(nominal, self.scatter))
            outputs[spot.output("creep")] = spot.creep_stress_for(nominal, damage)
        return outputs

    def _range(
        self, spot: Spot, row: int, fatigue: Floats, creep: Floats, scatter: Mapping[str, float]
    ) -> float:
        damage = float(fatigue[row] + (0 if spot.creeps else creep[row]))
        least, greatest = spot.ranges_for(self.life.material, damage, scatter)
        if greatest < 1.0001 * least:
            return greatest
        # Many ranges do this damage, so the row's own is the best guide.
        return float(np.clip(self.counted.duty(row, self.material, scatter).stress_range, least, greatest))
