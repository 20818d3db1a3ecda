"""`SolvedPart`: a solver's result, or the solver itself, as the part of a study."""

import inspect
import math
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import KW_ONLY, dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from reliability.core.arrays import Ints
from reliability.core.checks import positive
from reliability.core.errors import InputError, RunError
from reliability.core.quantities import TEMPERATURE
from reliability.core.warning import warn
from reliability.core.wiring import Wanted
from reliability.files.fields.field import MeshField
from reliability.materials.material import Material
from reliability.rotor.from_fields import fields_of, history_of
from reliability.rotor.history import History
from reliability.rotor.life_map import check_material

Key = tuple[tuple[str, float], ...]  # the solver's inputs
_FACTORS = (0.1, 10.0)  # on the solved stress
_SAME_SPEED = 0.002
_EVEN = 1.0  # °C: a smaller difference across the part gives only a few MPa
_MORE_MISSING = 1.1  # times the nominal mesh's share of nodes with no result, on another mesh


@dataclass(frozen=True, eq=False)
class SolvedPart:
    """Your own finite-element model, as the `part` of a `Study`.

    The study may give it these inputs, which cost no wiring: `load`, a factor on all its stress; `rpm`, if you
    state the speed that it was solved at; and `temperature_shift`, in °C, which is added to the metal's
    temperature and leaves stress as it is. A solver also gets the inputs that it names, and then applies them itself.

    Args:
        fields: A linear-elastic `MeshField`, or those of one flight in order of time. Or a solver that returns
            them for each design point: an `ExternalCommand`, or a function of the inputs.
        material: A `Material` with a fatigue law and its scatter.
        temperature: The metal's, in °C. It replaces the fields' own, as in `life_map`.
        rpm: The speed at which the fields were solved. An input `rpm` then scales all stress by its square.
        seconds: The time of each field, which creep needs.
        unloaded: Whether to add a state of no stress to the flight, so that one field is a cycle from rest.

    Example:
        >>> from reliability import MonteCarlo, Normal, Study
        >>> from reliability.files import MeshField, Tensor
        >>> from reliability.materials import GH720LI
        >>> from reliability.rotor import SolvedPart
        >>> field = MeshField([(0, 0)], stress=Tensor([[1000, 0, 0, 0, 0, 0]]))  # read_field gives a solver's
        >>> part = SolvedPart(field, GH720LI, temperature=650)
        >>> study = Study(part=part, inputs={"load": Normal(1, 0.02)}, analysis=MonteCarlo(20_000), explain=False)
        >>> 5000 < study.run().safe_life < 7000
        True
    """

    fields: MeshField | Iterable[MeshField] | Callable[..., Any]
    material: Material
    _: KW_ONLY
    temperature: ArrayLike | None = None
    rpm: float | None = None
    seconds: ArrayLike | None = None
    unloaded: bool = True

    def __post_init__(self) -> None:
        check_material(self.material)
        if self.rpm is not None:
            object.__setattr__(self, "rpm", positive("rpm", self.rpm))
        if not callable(self.fields):
            object.__setattr__(self, "fields", elastic(self.fields))
            self._history(self.fields, ask=True)
        elif Wanted.by(self.fields, "The solver").everything:
            raise InputError("The solver takes **keywords, so its inputs are unknown. Name each of them.")
        elif self.rpm is not None and "rpm" in self._solver_inputs:
            raise InputError("The solver takes rpm itself, so it would be applied twice. Leave out rpm=.")

    @property
    def _solver_inputs(self) -> Mapping[str, inspect.Parameter]:
        return inspect.signature(self.fields).parameters if callable(self.fields) else {}

    @property
    def _own_inputs(self) -> dict[str, float]:
        """Those that need no new solution, each with the value that changes nothing."""
        own = {"load": 1.0, "rpm": self.rpm, "temperature_shift": 0.0}
        return {name: x for name, x in own.items() if x is not None and name not in self._solver_inputs}

    def _key(self, values: Mapping[str, float]) -> Key:
        return tuple((name, values[name]) for name in self._solver_inputs if name in values)

    def _history(self, fields: Any, ask: bool) -> History:
        return history_of(fields, self.material, self.temperature, self.seconds, self.unloaded, ask=ask)

    def store_identity(self) -> tuple[Any, ...]:
        """What its lives depend on, for the run store."""
        given: Any = self.fields
        if not callable(given):
            given = [(f.points, f.stress.components, f.temperature, f.time) for f in given]
        return given, self.material, self.temperature, self.rpm, self.seconds, self.unloaded


def elastic(given: Any) -> list[MeshField]:
    fields = fields_of(given, "SolvedPart")
    if any(field.plastic for field in fields):
        raise InputError(
            "A study scales stress and puts it through Neuber's rule, but this stress is elastic-plastic "
            "already. Solve the model again with an elastic material."
        )
    return fields


@dataclass(frozen=True, eq=False)
class Pattern:
    """What the nominal run was like, so that another can be known to be incomplete. It stands for a rotor's grid."""

    size: tuple[int, int]  # nodes, and load steps
    missing: Ints  # the numbers of the nodes that have no result
    warnings: frozenset[str]


@dataclass(frozen=True, eq=False)
class Case:
    """A solved part at these `values` of the inputs. The solver runs only if its result is not `known`."""

    part: SolvedPart
    values: Mapping[str, float]
    known: Mapping[Key, list[MeshField]]

    def __post_init__(self) -> None:
        if not _FACTORS[0] <= self._factor <= _FACTORS[1]:
            raise InputError(
                f"The inputs scale the solved stress by {self._factor:.4g}. load is a factor on that stress, such "
                "as Normal(1, 0.02), and an input rpm must be near the speed that was solved."
            )

    @property
    def material(self) -> Material:
        return self.part.material

    @property
    def _own(self) -> dict[str, float]:
        return {name: self.values.get(name, value) for name, value in self.part._own_inputs.items()}

    @property
    def _factor(self) -> float:
        speed = self._own["rpm"] / self.part.rpm if self.part.rpm else 1.0
        return self._own.get("load", 1.0) * speed**2

    @cached_property
    def _fields(self) -> list[MeshField]:
        key, given = self.part._key(self.values), self.part.fields
        return self.known.get(key) or elastic(given(**dict(key)) if callable(given) else given)

    @cached_property
    def _grid(self) -> Pattern:
        history = self.part._history(self._fields, ask=True)
        return Pattern(self._size, _missing(history), frozenset(map(kind_of, history.warnings)))

    @property
    def _size(self) -> tuple[int, int]:
        return len(self._fields[0].points), len({(field.source, field.step) for field in self._fields})

    def _history_on(self, nominal: Pattern) -> History:
        first = nominal is vars(self).get("_grid")  # the nominal run, which settles the units
        history = self.part._history(self._fields, ask=first)
        (nodes, steps), missing = self._size, _missing(history)
        if steps < nominal.size[1]:
            raise RunError(f"The result has {steps} of the nominal run's {nominal.size[1]} load steps.")
        if steps > nominal.size[1]:
            warn(
                f"Some runs have {steps} load steps, and the nominal run has only {nominal.size[1]}. If the "
                "solver stopped early in that or any other run, life may be far too long."
            )
        new = np.setdiff1d(missing, nominal.missing)
        alike = len(missing) / nodes <= _MORE_MISSING * len(nominal.missing) / nominal.size[0]
        if new.size and (nodes == nominal.size[0] or not alike):
            raise RunError(
                f"{len(new):,} more nodes than in the nominal run have no result, such as {new[0]}."
            )
        for message in history.warnings:
            if kind_of(message) not in nominal.warnings:
                warn(f"In some runs: {message}")
        notes = list(history.notes)
        if scaled := [name for name in ("load", "rpm") if name in self.values and name in self._own]:
            notes.append(
                f"All the solved stress scales with {' and '.join(scaled)}, thermal stress included."
            )
        heat = history.temperature
        if shift := self._own.get("temperature_shift"):
            TEMPERATURE.array("The shifted temperature", (heat := heat + shift)[np.isfinite(heat)])
        stress, warnings = self._factor * history.stress, [*history.warnings, *first * self._other_speed()]
        return replace(history, stress=stress, temperature=heat, notes=notes, warnings=warnings)

    def _other_speed(self) -> list[str]:
        """Only the stress of rotation follows speed, and a field does not say which share that is."""
        solved = self.part.rpm
        even = self.part.temperature is None and all(
            field.temperature is not None and np.ptp(field.temperature) < _EVEN for field in self._fields
        )
        if solved is None or even or math.isclose(self._own["rpm"], solved, rel_tol=_SAME_SPEED):
            return []
        return [
            f"The fields were solved at {solved:,.0f} rpm, and are scaled to {self._own['rpm']:,.0f} rpm. Any "
            "thermal stress in them is scaled too, although it does not follow speed, so life may be far too "
            "long. Solve them at the study's speed, or let the solver take rpm."
        ]


def kind_of(warning: str) -> str:
    """A warning without its figures."""
    return re.sub(r"[-+\d.,]+", "", warning)


def _missing(history: History) -> Ints:
    known = np.isfinite(history.stress).all(axis=(0, 2)) & np.isfinite(history.temperature).all(axis=0)
    return np.asarray(history.mesh.node_ids[~known])
