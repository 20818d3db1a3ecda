"""The life at every node of a part, and its hot spots."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from reliability.core.arrays import Floats, Ints
from reliability.core.checks import positive
from reliability.core.errors import InputError
from reliability.core.paths import PathName
from reliability.core.warning import collect_warnings
from reliability.core.write import Columns, write_bytes, write_csv
from reliability.files.fields.field import MeshField
from reliability.files.fields.write_vtu import vtu_bytes
from reliability.materials.material import Material, constants_table, curves, has_scatter, require_scatter
from reliability.report.page import Page
from reliability.report.result import NOT_MET, Csv, JobResult, versions
from reliability.rotor import map_warnings, yielded
from reliability.rotor.corners import around, sharp_nodes
from reliability.rotor.damage import batches, check_criterion
from reliability.rotor.duty import quietly
from reliability.rotor.from_fields import history_of
from reliability.rotor.history import History
from reliability.rotor.hot_spots import hot_rows, spot_names
from reliability.rotor.loops import per_group
from reliability.rotor.mapped import HotSpot, Mapped
from reliability.rotor.page import map_page
from reliability.rotor.safe_lives import Weakness

_LISTED = 10  # hot spots
_HEARD = 2.0  # the laws' warnings matter at hot spots within this factor of the shortest life
_RIVAL = 1.25  # more than a search of all planes has been seen to shorten a life by
_SEARCHED = 2000  # rows times instants
_SMALL_MESH = 20_000  # nodes. A larger one is searched for sharp corners only at its hot spots.


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class LifeMap(Mapped, JobResult):
    """The flights to a crack at every node, from `life_map` or `Rotor.life_map`. `print` gives its summary.

    A safe life is at reliability 0.9987 of the material's scatter alone. The arrays have a value for each node,
    and then for each point of a rotor's holes and slots. A node with no result has NaN.

    Attributes:
        points: (n, 3), in mm.
        median_lives: In flights.
        safe_lives: In flights, or None if the material has no scatter.
        temperatures: The highest at each point, in °C.
        hot_spots: Up to ten `HotSpot`s, shortest life first.
        node_ids: The solver's numbers of the nodes.
        required_life: In flights, or None.
        material: The material's name.
        criterion: The one that was asked for.
        seconds: The time of each instant of a hot spot's history, or None if it is not known.
        located: False if the fields had no coordinates, so that `points` mean nothing.
        warnings: What may make the lives wrong.
        notes: What was assumed.
    """

    _kind: ClassVar[str] = "life map"
    _bulk: ClassVar[tuple[str, ...]] = (
        "points",
        "median_lives",
        "safe_lives",
        "temperatures",
        "node_ids",
        "cells",
    )

    def export(self, path: PathName) -> Path:
        """Write the map for ParaView or for a spreadsheet, and return the path.

        Args:
            path: A file whose name ends in .vtu or .csv.
        """
        path = Path(path)
        if path.suffix.lower() == ".csv":
            return write_csv(path, *self._csv()["life_map"])
        if path.suffix.lower() != ".vtu":
            raise InputError(f"A life map is exported as .vtu or .csv, so it cannot write {path.name!r}.")
        return write_bytes(path, self._vtu())

    def _vtu(self) -> bytes:
        loose = np.ones(len(self.points), dtype=bool)
        for rows in self.cells.values():
            loose[rows] = False
        cells = dict(self.cells)
        cells["vertex"] = np.append(cells.get("vertex", np.empty(0, np.intp)), np.flatnonzero(loose))[:, None]
        # A colour scale cannot span an infinite life.
        data = {"log10_life": np.log10(np.clip(self._lives, 1, 1e9))} | self._columns()
        data["node"] = np.pad(self.node_ids, (0, len(self.points) - len(self.node_ids)), constant_values=-1)
        return vtu_bytes(self.points, cells, data)

    def save(self, folder: PathName) -> Path:
        """Write result.json, which `load` reads, the tables as CSV, and life_map.vtu. Return the `folder`."""
        return super().save(folder)

    def _attachments(self) -> dict[str, bytes]:
        return {"life_map.vtu": self._vtu()}

    def _status(self) -> int:
        return NOT_MET if self.passed is False else 0

    def _columns(self) -> dict[str, Any]:
        safe = {} if self.safe_lives is None else {"safe_life": self.safe_lives}
        return safe | {"median_life": self.median_lives, "temperature": self.temperatures}

    def _csv(self) -> dict[str, Csv]:
        columns = dict(zip("xyz", self.points.T, strict=True)) | self._columns()
        ids = [*self.node_ids.tolist(), *[""] * (len(self.points) - len(self.node_ids))]
        shown = [
            "stress_range",
            "mean_stress",
            "temperature",
            "safe_life",
            "median_life",
            "criterion",
            "singular",
        ]
        spots = [[s.name, *s.point, *(getattr(s, name) for name in shown)] for s in self.hot_spots]
        return {
            "life_map": (["node", *columns], Columns([ids, *columns.values()])),
            "hot_spots": (["name", *"xyz", *shown], spots),
        }

    def _derived(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in ("safe_life", "median_life", "passed", "missing")}

    def _page(self) -> Page:
        return map_page(self)


def life_map(
    field_or_fields: MeshField | Iterable[MeshField],
    material: Material,
    *,
    temperature: ArrayLike | None = None,
    criterion: str = "both",
    unloaded: bool = True,
    seconds: ArrayLike | None = None,
    required_life: float | None = None,
) -> LifeMap:
    """The life at every node of a solver's result, with its hot spots.

    Each node's signed stress is counted by rainflow, and its cycles are summed by Miner's rule. Stress is
    linear elastic, unless the fields are the two ends of an elastic-plastic cycle, with their strain.

    Args:
        field_or_fields: A `MeshField` with stress in MPa, or those of one flight in order of time.
        material: A `Material` with a fatigue law.
        temperature: The metal's, in °C: a number, or one value for each node. It replaces the fields' own.
        criterion: "von_mises" for the von Mises range of the tensor difference with a signed mean, "normal" for
            normal stress on the worst plane, or "both" for the shorter life of the two.
        unloaded: Whether to add a state of no stress to the flight, so that one field is a cycle from rest.
        seconds: The time of each field, which creep needs.
        required_life: In flights. The map has `passed` if its safe life reaches this.

    Example:
        >>> from reliability import life_map
        >>> from reliability.files import MeshField, Tensor
        >>> from reliability.materials import GH720LI
        >>> stress = Tensor([[1000, 0, 0, 0, 0, 0], [600, 0, 0, 0, 0, 0]])
        >>> found = life_map(MeshField([(0, 0), (1, 0)], stress=stress), GH720LI, temperature=650)
        >>> round(found.median_life, -2), round(found.safe_life, -2), found.hot_spots[0].name
        (138600.0, 6600.0, 'node 1')
    """
    check_material(material)
    if required_life is not None:
        required_life = positive("required_life", required_life)
        require_scatter(material)
    history = history_of(field_or_fields, material, temperature, seconds, unloaded)
    return replace(map_of(history, material, criterion), required_life=required_life)


def check_material(material: object) -> None:
    if not isinstance(material, Material):
        raise InputError(
            f"material must be a Material, not {material!r:.60}. A fatigue law goes into one as "
            "Material(fatigue={°C: law})."
        )
    curves(material)


def map_of(
    history: History, material: Material, criterion: str, spots: Mapping[str, int] | None = None
) -> LifeMap:
    """`spots` gives the row of each hot spot by name, in place of a search."""
    check_criterion(criterion)
    constants = constants_table(material)
    if history.plastic:
        material = yielded.by_strain(material)
    points, weakness, scattered = history.points, Weakness(material), has_scatter(material)
    median, safe = np.full((2, len(points)), np.nan)
    with quietly():  # the laws are heard at the hot spots, where it matters
        for batch in batches(history, criterion):
            median[batch.rows], safe[batch.rows], _ = weakness.lives(batch)
    require_result(~np.isnan(median))
    lives = safe if scattered else median
    if criterion != "von_mises" and len(history.stress) > 2:
        with quietly():
            for batch in batches(history, criterion, _shortest(lives, len(history.stress)), material):
                found_median, found_safe, _ = weakness.lives(batch)
                median[batch.rows] = np.minimum(median[batch.rows], found_median)
                safe[batch.rows] = np.minimum(safe[batch.rows], found_safe)
    if spots is None:
        rows = hot_rows(history, lives)[:_LISTED]
        rows = rows[np.isfinite(lives[rows])]
        spots = dict(zip(spot_names(history, rows), rows.tolist(), strict=True))
    corners = _corners(history, np.array([*spots.values()], dtype=np.intp))
    found, said = _hot_spots(history, points, material, criterion, spots, median, safe, corners)
    hottest = np.concatenate([own.temperature.max(axis=0) for own in history.blocks])
    warnings = [
        *history.warnings,
        *map_warnings.of_missing(history, points, median),
        *map_warnings.of_corners(history, points, corners, found),
        *map_warnings.of_heat(history, points, hottest, material, found),
        *map_warnings.of_yielding(history, material, found),
        *map_warnings.of_material(history, material, found),
        *(f"At {map_warnings.listed(names)}: {message}" for message, names in said.items()),
    ]
    return LifeMap(
        name=f"Life map in {material.name}",
        material=material.name,
        criterion=criterion,
        points=points,
        median_lives=median,
        safe_lives=safe if scattered else None,
        temperatures=hottest,
        hot_spots=found,
        node_ids=history.mesh.node_ids,
        cells=dict(history.mesh.cells),
        axisymmetric=history.places is not None or history.mesh.axisymmetric,
        located=history.mesh.located,
        plastic=history.plastic,
        seconds=history.seconds,
        phases=list(history.phases),
        constants=constants,
        facts=dict(history.facts),
        warnings=list(dict.fromkeys(warnings)),
        notes=list(dict.fromkeys([*history.notes, *map_warnings.notes(history, material)])),
        versions=versions(),
    )


def require_result(known: Any) -> None:
    if not known.any():
        raise InputError(
            "No node has a stress at every instant, so there is no life. Check the solver's output."
        )


def _shortest(lives: Floats, instants: int) -> Ints:
    """The rows that a search of all planes could make the worst, or as many as it has time for."""
    rows = np.flatnonzero(lives <= _RIVAL * np.nanmin(lives))
    return np.sort(rows[np.argsort(lives[rows], kind="stable")[: max(1, _SEARCHED // max(instants, 30))]])


def _corners(history: History, rows: Ints) -> Ints:
    """A rotor knows its own from its outline."""
    mesh, nodes = history.mesh, len(history.mesh.points)
    if history.places is not None or not mesh.cells:
        return history.singular
    among = np.arange(nodes) if nodes <= _SMALL_MESH else around(mesh, rows[rows < nodes])
    return np.union1d(history.singular, sharp_nodes(mesh, among))


def _hot_spots(
    history: History,
    points: Floats,
    material: Material,
    criterion: str,
    spots: Mapping[str, int],
    median: Floats,
    safe: Floats,
    corners: Ints,
) -> tuple[list[HotSpot], dict[str, list[str]]]:
    """The hot spots, and the names of those that drew each of the laws' warnings. Each solves its own `safe` life."""
    found, said = [], dict[str, list[str]]()
    lives = safe if has_scatter(material) else median
    singular, shortest = around(history.mesh, corners) if corners.size else corners, np.nanmin(lives)
    for batch in batches(history, criterion, np.unique(np.array([*spots.values()], dtype=np.intp)), material):
        paths, roots = batch.paths, batch.paths.loops.roots
        with quietly():
            middle, own, scatter = Weakness(material).lives(batch)
        with collect_warnings() as anything:
            damage, creep = batch.fatigue(material, scatter), batch.creep(material)
        creep_only = batch.lives(np.zeros(len(damage)), creep)
        median[batch.rows] = np.minimum(median[batch.rows], middle)
        safe[batch.rows] = np.minimum(safe[batch.rows], own)
        governs = damage == per_group(np.maximum, damage, paths.row)[paths.row]
        for name, row in spots.items():
            for i in np.flatnonzero(batch.rows == row).tolist():
                path = int(np.flatnonzero(governs & (paths.row == i))[0])
                found.append(
                    HotSpot(
                        name=name,
                        row=int(row),
                        point=tuple(points[row].tolist()),
                        stress_range=float(paths.loops.range[roots[path]]),
                        mean_stress=float(paths.loops.mean[roots[path]]),
                        temperature=float(batch.temperature[:, i].max()),
                        median_life=float(median[row]),
                        safe_life=float(safe[row]) if lives is safe else None,
                        criterion="von_mises" if paths.von_mises[path] else "normal",
                        creep_share=float(median[row] / creep_only[i]) if 0 < creep_only[i] < np.inf else 0.0,
                        singular=bool(row in singular),
                        stresses=paths.stress[path],
                        temperatures=batch.temperature[:, i].copy(),
                    )
                )
                if (anything or creep.any()) and lives[row] <= _HEARD * shortest:
                    weak = {variable: float(values[i]) for variable, values in scatter.items()}
                    with collect_warnings() as raised:
                        batch.duty(i, material, weak).lives(
                            material, 1.0, {k: [0.0, z] for k, z in weak.items()}
                        )
                    for message in raised:
                        said.setdefault(message, []).append(name)
    return sorted(found, key=lambda spot: lives[spot.row]), said
