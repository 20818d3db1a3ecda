"""A history from a solver's fields."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from reliability.core.arrays import Floats
from reliability.core.checks import finite
from reliability.core.errors import InputError
from reliability.core.quantities import STRESS
from reliability.disk.field import NO_SLOTS, Field
from reliability.fatigue.creep import celsius
from reliability.files.fields.field import MeshField
from reliability.materials.material import Material
from reliability.rotor import yielded
from reliability.rotor.assumed_units import assumed_units
from reliability.rotor.history import History

_ROOM = 20.0  # °C
_SAME_PLACE = 0.01  # of the mesh's size, so that a solver may write displaced nodes


def history_of(
    given: Any,
    material: Material,
    temperature: ArrayLike | None,
    seconds: ArrayLike | None,
    unloaded: bool,
    *,
    ask: bool = True,
) -> History:
    """The arguments are those of `life_map`. Unless it is to `ask`, units that were assumed stand."""
    fields = fields_of(given)
    if not isinstance(unloaded, bool | np.bool_):
        raise InputError(f"unloaded must be True or False, not {unloaded!r:.60}.")
    if plastic := any(field.plastic for field in fields):
        yielded.require_cycle(fields, material, unloaded, seconds is not None)
    if len(fields) == 1 and not unloaded:
        raise InputError("One field has no cycle without the unloaded state. Give every state of the flight.")
    warnings, notes = assumed_units(fields if ask else [], material, not replaces(fields, temperature))
    warnings += [line for field in fields for line in field.warnings]
    notes += [line for field in fields for line in field.notes]
    stress = np.zeros((unloaded + len(fields), len(fields[0].points), 6))
    for instant, field in zip(stress[int(unloaded) :], fields, strict=True):
        instant[:] = field.stress.components
        if not STRESS.low <= instant.min() <= instant.max() <= STRESS.high:  # or some is NaN
            STRESS.array("A stress", instant[np.isfinite(instant)])
    heats = _temperatures(fields, temperature, warnings)
    times, raised = _seconds(fields, seconds, material.creep is not None and not plastic)
    warnings += raised
    if plastic:
        stress = yielded.pseudo_stress(fields, material, heats)
        warnings.append(yielded.WARNING)
    if temperature is None and all(map(_unheated, fields)):
        warnings.append(
            f"The disk was solved at {_ROOM:g} °C, which is Disk.solve's default. If the metal is hotter, life may "
            "be far too long: solve it with its temperature, or give temperature=."
        )
    if solved := [field for field in fields if isinstance(field, Field)]:
        notes.append(NO_SLOTS)
        warnings += dict.fromkeys(w for f in solved if f._problem.rim_stress for w in f._problem.rim_warnings)
    if unloaded:
        heats = [heats[0], *heats]
        times = None if times is None else np.append(times[0], times)
        if stress[1].any():
            notes.append("Each flight starts and ends with no stress, at the first field's temperature.")
    kind = "elastic-plastic" if plastic else "taken as linear elastic"
    return History(
        fields[0],
        stress,
        np.array(heats),
        times,
        facts={"Stress": f"{len(fields):,} given field{'s' * (len(fields) > 1)}, {kind}"},
        warnings=list(dict.fromkeys(warnings)),
        notes=list(dict.fromkeys(notes)),
        plastic=plastic,
    )


def fields_of(given: Any, taker: str = "life_map") -> list[MeshField]:
    """One field or several, which must share a mesh."""
    fields = list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    if not fields or not all(isinstance(field, MeshField) for field in fields):
        raise InputError(
            f"{taker} needs a MeshField, or a list of them in order of time; got {given!r:.60}. Open a file "
            "with read_fields. A Rotor has its own life_map()."
        )
    first = fields[0]
    for i, field in enumerate(fields[1:], start=2):
        same = np.array_equal(field.node_ids, first.node_ids) and (
            np.array_equal(field.points, first.points)
            or np.abs(field.points - first.points).max() <= _SAME_PLACE * np.ptp(first.points, axis=0).max()
        )
        if not same:
            raise InputError(
                f"Field {i}{f' ({field.source})' if field.source else ''} has other nodes than the first. Give "
                "results of one mesh, in one order and one system of units."
            )
    return fields


def _unheated(field: MeshField) -> bool:
    """Whether its temperature may be a default, and not the metal's."""
    return isinstance(field, Field) and bool((field.temperature == _ROOM).all())


def replaces(fields: list[MeshField], temperature: ArrayLike | None) -> bool:
    """Whether a given temperature takes the place of those that were read from files."""
    return temperature is not None and all(field.source and field.temperature is not None for field in fields)


def _temperatures(fields: list[MeshField], given: ArrayLike | None, warnings: list[str]) -> list[Floats]:
    nodes, own = len(fields[0].points), [field.temperature for field in fields]
    if given is not None:
        own = [None if _unheated(field) else field.temperature for field in fields]
        if replaces(fields, given):
            heats = np.array(own)
            hotter = heats.max() > celsius("temperature", given).max() + 0.5
            warnings.append(
                f"temperature= replaces the file's own, of {heats.min():.5g} to {heats.max():.5g}."
                + " If the metal is as hot as the file says, life may be far too long." * bool(hotter)
            )
            own = [None] * len(fields)
    lapsed = {line for f, heat in zip(fields, own, strict=True) if heat is None for line in f._heat_warnings}
    warnings[:] = [line for line in warnings if line not in lapsed]
    bare = [i for i, heat in enumerate(own, start=1) if heat is None]
    if given is None and bare:
        if why := fields[bare[0] - 1]._no_temperature:
            raise InputError(f"{why} Or give temperature=, the metal's in °C.")
        raise InputError(
            f"{'The field' if len(fields) == 1 else f'Field {bare[0]}'} has no temperature, and life depends on "
            "it. Give temperature=, the metal's in °C."
        )
    if given is not None:
        if not bare:
            raise InputError(
                "Every field has its own temperature, so temperature= would not be used. Leave it out, or give "
                "the fields the right one."
            )
        if (given := celsius("temperature", given)).shape not in ((), (nodes,)):
            raise InputError(f"temperature must be a number, or {nodes} values in °C, one for each node.")
    return [np.broadcast_to(given if heat is None else heat, nodes) for heat in own]  # type: ignore[arg-type]


def _seconds(
    fields: list[MeshField], given: ArrayLike | None, creeps: bool
) -> tuple[Floats | None, list[str]]:
    if given is not None:
        times = finite("seconds", given)[0]
        if times.shape != (len(fields),) or not _in_order(times):
            raise InputError(
                f"seconds must hold the time of each of the {len(fields)} fields, in rising order. To hold one "
                "field for an hour, give it twice, with seconds=[0, 3600]."
            )
        return times, []
    times = np.array([np.nan if field.time is None else field.time for field in fields], dtype=float)
    if not (creeps and _in_order(times)):
        return None, []
    return times, [
        f"For creep, the fields' own times are taken as seconds, so a flight lasts {np.ptp(times):,.4g} s. If "
        "they are load steps or hours, life may be far too long. Give seconds= to settle it."
    ]


def _in_order(times: Floats) -> bool:
    return bool((np.diff(times) >= 0).all() and times[-1] > times[0])
