"""What a life map warns of, and notes."""

from collections.abc import Iterator, Sequence

import numpy as np

from reliability.core.arrays import Floats, Ints
from reliability.core.errors import InputError
from reliability.core.quantities import STRENGTH
from reliability.fatigue.law import SAME_TEMPERATURE, neuber_notes
from reliability.materials.material import Material, curves, require_scatter
from reliability.materials.properties import interpolated
from reliability.rotor.history import History
from reliability.rotor.hot_spots import spot_names
from reliability.rotor.mapped import HotSpot
from reliability.rotor.tensors import deviator, length

_NAMED = 5  # places in one message
_SOME_CREEP = 0.05  # of the damage
_FAR_PAST = {"yield_strength": 1.8, "ultimate_strength": 1.5}  # the second serves only without the first
_WIDESPREAD = 0.2  # of a rotor's section


def listed(names: Sequence[str], count: int | None = None) -> str:
    more = (len(names) if count is None else count) - _NAMED
    return ", ".join(names[:_NAMED]) + (f" and {more:,} more" if more > 0 else "")


def _place(history: History, points: Floats, row: int) -> str:
    if not history.mesh.located:
        return spot_names(history, [row])[0]
    x, y, z = points[row].round(9) + 0.0
    where = f"r = {x:.4g}, z = {y:.4g}" if history.places is not None else f"{x:.4g}, {y:.4g}, {z:.4g}"
    return f"{spot_names(history, [row])[0]} ({where} mm)"


def of_missing(history: History, points: Floats, lives: Floats) -> Iterator[str]:
    if (rows := np.flatnonzero(np.isnan(lives))).size:
        ids = history.mesh.node_ids
        names = [
            f"node {ids[row]}" if row < len(ids) else _place(history, points, row) for row in rows[:_NAMED]
        ]
        yield (
            f"{len(rows):,} of {len(lives):,} nodes {'has' if len(rows) == 1 else 'have'} no result, and so no "
            f"life: {listed(names, len(rows))}. The part's life may be shorter there. `missing` lists them."
        )


def of_corners(history: History, points: Floats, corners: Ints, spots: Sequence[HotSpot]) -> Iterator[str]:
    if corners.size:
        hot = [spot.name for spot in spots if spot.singular]
        yield (
            "Stress is singular at a sharp inner corner: "
            f"{listed([_place(history, points, row) for row in corners[:_NAMED]], len(corners))}. It grows "
            "as the mesh is refined, so the life there means nothing and may be far too long"
            f"{f', which holds for the hot spot {listed(hot)}' if hot else ''}. Model the corner's fillet."
        )


def of_heat(
    history: History, points: Floats, hottest: Floats, material: Material, spots: Sequence[HotSpot]
) -> Iterator[str]:
    limit = curves(material)[-1].temperature
    if count := np.count_nonzero(hottest > limit + SAME_TEMPERATURE):
        row = int(np.nanargmax(hottest))
        hot = [
            f"{s.name} ({s.temperature:.0f} °C)" for s in spots if s.temperature > limit + SAME_TEMPERATURE
        ]
        yield (
            f"The metal reaches {hottest[row]:.0f} °C at {_place(history, points, row)}, but the hottest fatigue "
            f"law is for {limit:g} °C. That law is used, so life may be far too long at the {count:,} of "
            f"{len(hottest):,} nodes that are over {SAME_TEMPERATURE:g} °C hotter"
            f"{f', and at the hot spot {listed(hot)}' if hot else ''}. Add a hotter law to the material."
        )


def of_yielding(history: History, material: Material, spots: Sequence[HotSpot]) -> Iterator[str]:
    """Neuber's rule needs a small plastic zone in metal that stays elastic."""
    name = "ultimate_strength" if material.yield_strength is None else "yield_strength"
    if (strength := getattr(material, name)) is None or history.plastic:
        return
    called, most = name.replace("_", " "), _FAR_PAST[name]
    times = {s.name: (np.abs(s.stresses) / interpolated(strength, s.temperatures)).max() for s in spots}
    if far := [f"{spot} ({value:.1f} times)" for spot, value in times.items() if value > most]:
        yield (
            f"The elastic stress is over {most:g} times the {called} at {listed(far)}. Neuber's rule and creep "
            "on elastic stress mean little there, so the life may be far out either way. Check the loads and "
            "units, or lower the stress."
        )
    if history.places is not None and (cells := history.mesh.cells.get("triangle6")) is not None:
        one, other = (history.mesh.points[cells[:, i]] - history.mesh.points[cells[:, 0]] for i in (1, 2))
        von_mises = length(deviator(np.moveaxis(history.stress, -1, 0)))
        past = (von_mises > interpolated(strength, history.temperature))[:, cells[:, 3:]].mean(axis=2)
        if (
            share := np.average(past, axis=1, weights=np.abs(np.cross(one, other)[:, 2])).max()
        ) > _WIDESPREAD:
            yield (
                f"The elastic stress passes the {called} over {100 * share:.0f} % of the section at once. Neuber's "
                "rule holds only where yielding is local, so life may be far too long, and the disk may grow or burst."
            )


def of_material(history: History, material: Material, spots: Sequence[HotSpot]) -> Iterator[str]:
    try:
        require_scatter(material)
    except InputError as error:
        yield str(error)
    if material.creep is not None and history.plastic:
        yield "Creep is not assessed for elastic-plastic stress. Life may be too long where the metal is hot."
    elif material.creep is not None and history.seconds is None:
        yield (
            f"Creep is not assessed, though {material.name} has a creep law, because the time at load is not "
            "known. Life may be too long where the metal is hot. Give a Rotor a flight, or fields their seconds=."
        )
    # Creep is set against the part's worst damage, as it can be all of the damage at a harmless place.
    shortest = min((spot.median_life for spot in spots), default=np.inf)
    if material.creep is not None and any(
        s.creep_share * shortest > _SOME_CREEP * s.median_life for s in spots
    ):
        yield from material.creep._fit_warnings
    if max((spot.stress_range for spot in spots), default=0) < STRENGTH.low:
        yield (
            f"No hot spot has a stress range of {STRENGTH.low:g} MPa. If stress is in GPa or a load is missing, "
            "life is far too long."
        )
    yield from material.warnings


def notes(history: History, material: Material) -> Iterator[str]:
    limit = curves(material)[0].temperature
    coldest = min(np.fmin.reduce(own.temperature, axis=None) for own in history.blocks)
    if coldest < limit:
        yield (
            f"The metal is as cold as {coldest:.0f} °C, and the coldest fatigue law is for {limit:g} °C. That law "
            "is used wherever it is colder."
        )
    if material.creep is None:
        yield f"{material.name} has no creep law, so creep is not assessed."
    yield from neuber_notes(material.fatigue.values())
    yield from material.notes
