"""Ansys's .rst results. The codes are those of "Description of the Results File" in its Programmer's Reference."""

import sys
import tempfile
from functools import partial
from importlib import metadata
from pathlib import Path
from typing import Any

import numpy as np

from reliability.core.arrays import Ints
from reliability.core.errors import InputError, RunError
from reliability.core.program import run_program
from reliability.files.fields.arrays import VTK_ORDER, Names
from reliability.files.fields.field import NODES_PER_CELL, MeshField
from reliability.files.fields.saved import Raw, ResultSet
from reliability.files.fields.tensor import Tensor
from reliability.files.fields.units import Units
from reliability.files.tables.units import factor

Arrays = dict[str, Any]

_UNITS = {  # by /UNITS: SI, CGS, BFT, BIN, MKS, MPA and uMKS
    1: Units.parse("m Pa K"),
    2: Units(10.0, 1e-7, "C"),
    3: Units(304.8, factor("psi", "stress") / 144, "F"),
    4: Units.parse("in psi F"),
    5: Units.parse("m Pa C"),
    6: Units.parse("mm MPa C"),
    7: Units.parse("um MPa C"),
}
_NO_LOAD = {1: "buckling modes", 2: "mode shapes", 3: "a harmonic response", 8: "a response spectrum"}
_UNCONVERGED = 999_999  # the substep under which Ansys saves its last attempt
_PLANE = (2, 13, 42, 82, 182, 183, 222, 223)
_SOLID = (5, 45, 65, 92, 95, 98, 185, 186, 187, 190, 225, 226, 227, 285)
_NO_STRESS = (
    14,
    21,
    151,
    152,
    153,
    154,
    156,
    *range(169, 180),
    184,
    200,
    201,
)  # springs, masses, loads, contact
_SHAPES = {5: "triangle", 9: "quad", 10: "tetra", 12: "hexahedron", 13: "wedge", 14: "pyramid"}
_CHILD = Path(__file__).with_name("rst_child.py")


def rst_sets(path: Path, names: Names) -> list[ResultSet]:
    if names != Names():
        raise InputError(
            "An .rst file fixes its own results and conventions. Give only step, increment and units."
        )
    model, sets = _copied(path)
    if path.stat().st_size < model["size"]:  # the reader would return whatever its memory holds
        raise InputError("It is truncated or still being written. Copy it again once the solver has ended.")
    if model["kan"] not in (0, 4):  # static and transient
        kind = _NO_LOAD.get(int(model["kan"]), f"an analysis of type {model['kan']}")
        raise InputError(f"It holds only {kind}, which cannot be a load. Give the result of a static step.")
    if model["Glbnnod"] not in (0, model["nnod"]):
        raise InputError(
            "It holds one part of a distributed solution. Combine the parts in Ansys with COMBINE,RST."
        )
    if model["harmonic"].any():
        raise InputError(
            "Its load differs from sector to sector, so its sets are harmonics and not states of the part. "
            "Expand them in Ansys with /CYCEXPAND, and export the stress."
        )
    mesh, rows = _mesh(model)
    return [
        ResultSet(
            int(step),
            int(substep),
            partial(_raw, model, mesh, rows, sets, i),
            "a solution that did not converge" if substep == _UNCONVERGED else None,
        )
        for i, (step, substep, _) in enumerate(model["ls_table"])
    ]


def _copied(path: Path) -> tuple[Arrays, list[Arrays]]:
    try:
        metadata.version("ansys-mapdl-reader")
    except metadata.PackageNotFoundError:
        raise InputError(
            "Reading an .rst file needs an extra package: pip install ansys-mapdl-reader"
        ) from None
    with path.open("rb") as file:
        if file.read(12)[8:] != (12).to_bytes(4, "little"):
            raise InputError("It is not an Ansys result file. Give the file.rst from the solver's folder.")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        try:
            run_program(
                [sys.executable, "-P", "-W", "ignore", _CHILD, path.absolute()], folder, folder / "log"
            )
        except RunError as error:
            said = (folder / "log").read_text(errors="replace")
            cause = (
                " ".join(said.rsplit("\n  ", 1)[-1].partition("\n")[2].split()) if "Traceback" in said else ""
            )
            raise InputError(
                f"The Ansys reader {'failed' if cause else 'crashed'} on it "
                f"({cause[:200] or str(error).partition('. See')[0]}). If it is truncated, copy it again. Otherwise "
                "solve with /FCOMP,RST,0, or export the stress as text."
            ) from None

        def load(stem: str) -> Arrays:
            with np.load(folder / f"{stem}.npz") as arrays:
                return dict(arrays)

        return load("mesh"), [load(f"set{i}") for i in range(len(list(folder.glob("set*"))))]


def _mesh(model: Arrays) -> tuple[MeshField, Ints]:
    """The corners of the solid elements, which alone have stress, and their rows among the file's nodes."""
    kinds, shapes = model["kinds"], model["shapes"]
    own = model["element_ids"] <= (model["csEls"] or np.inf)  # Ansys adds a duplicate of a cyclic sector
    solid = own & np.isin(kinds, _PLANE + _SOLID) & np.isin(shapes, list(_SHAPES))
    others = ", ".join(map(str, np.unique(kinds[own & ~solid & ~np.isin(kinds, _NO_STRESS)])))
    if not solid.any():
        raise InputError(
            f"It has no plane or solid structural elements, only type {others}. Export the stress as text."
        )
    cells, made_of = {}, []
    for code, kind in _SHAPES.items():
        if (chosen := solid & (shapes == code)).any():
            cells[kind] = model["nodes"][model["starts"][:-1][chosen, None] + np.arange(NODES_PER_CELL[kind])]
            made_of.append(np.repeat(model["materials"][chosen], NODES_PER_CELL[kind]))
    corners = np.concatenate([nodes.ravel() for nodes in cells.values()])
    rows = np.unique(corners)
    mesh = MeshField(
        model["points"][rows],
        cells={kind: np.searchsorted(rows, nodes) for kind, nodes in cells.items()},
        node_ids=model["node_ids"][rows],
        axisymmetric=bool((np.isin(kinds[solid], _PLANE) & (model["behaviour"][solid] == 1)).all()),
        notes=[
            "Ansys saves stress at the corners of elements, so only those nodes are used, averaged as by PRNSOL."
        ],
    )
    if model["nSector"] > 1:
        mesh.notes.append(f"The model is one of {model['nSector']} like sectors.")
    if others:
        mesh.warnings.append(
            f"Elements of type {others} are not plane or solid, so they have no life here. Where they share a "
            "node with a solid, their stress is averaged into it."
        )
    if len(np.unique(corners + len(model["points"]) * np.concatenate(made_of).astype(np.int64))) > len(rows):
        mesh.warnings.append(
            "Stress is averaged where two materials share a node, which can lower a peak there."
        )
    return mesh, rows


def _raw(model: Arrays, mesh: MeshField, rows: Ints, sets: list[Arrays], i: int) -> Raw:
    found = {name: values[rows].astype(float) for name, values in sets[i].items()}
    # Plastic and creep strain last, so a set that does not save them still has them.
    inelastic = [name for name in ("plastic", "creep") if any(_yielded(one, name) for one in sets[: i + 1])]
    field = MeshField(
        mesh.points,
        cells=mesh.cells,
        node_ids=mesh.node_ids,
        stress=Tensor(found["stress"]) if "stress" in found else None,
        step=int(model["ls_table"][i, 0]),
        increment=int(model["ls_table"][i, 1]),
        time=float(model["time_values"][i]),
        axisymmetric=mesh.axisymmetric,
        plastic=bool(inelastic),
        warnings=mesh.warnings,
        notes=mesh.notes,
    )
    field._no_stress = "This result set has no stress. Choose another step, or solve with OUTRES,STRS,ALL."
    if {"stress", "elastic", *inelastic} <= set(found):
        elastic = Tensor.from_strain(found["elastic"], order=VTK_ORDER, shear="engineering")
        if _same_axes(field.stress, elastic):
            total = found["elastic"] + sum(np.nan_to_num(found[name]) for name in inelastic)
            field._strain = Tensor.from_strain(total, order=VTK_ORDER, shear="engineering")
        else:
            field.notes.append("The strain is left out, because it is not in the axes of the stress.")
    if model["extrapolated"][i] == 0:
        field.warnings.append(
            "Stress was copied from the integration points and not extrapolated to the nodes (ERESX,NO). The "
            "surface's stress is higher, so life may be far too long. Solve again with ERESX,DEFA."
        )
    elif model["extrapolated"][i] == 1 and field.plastic:
        field.warnings.append(
            "In elements that have yielded, Ansys copies stress and strain from the integration points to the "
            "nodes. The surface's strain is higher, so life may be too long unless the mesh is fine there."
        )
    heats = [one["temperature"] for one in sets[: i + 1] if "temperature" in one]
    if heats and "temperature" not in found:
        field.notes.append("A result set with no temperatures has those last saved.")
    return Raw(
        field, heats[-1][rows, 0].astype(float) if heats else None, _UNITS.get(int(model["units"]), Units())
    )


def _yielded(arrays: Arrays, name: str) -> bool:
    return name in arrays and bool((np.abs(arrays[name]) > 0).any())


def _same_axes(stress: Tensor, elastic: Tensor) -> bool:
    """Whether the deviators are parallel where stress is high. The reader leaves strain in each element's axes."""
    high = stress.von_mises > 0.5 * np.fmax.reduce(stress.von_mises)
    s, e = (tensor.matrix[high] for tensor in (stress, elastic))
    product = np.einsum("nij,nij->n", s, e) - np.einsum("nii->n", s) * np.einsum("nii->n", e) / 3
    return bool((1.5 * product >= 0.95 * stress.von_mises[high] * elastic.von_mises[high]).all())
