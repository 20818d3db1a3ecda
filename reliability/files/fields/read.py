"""Read a solver's results into `MeshField`s."""

import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TypeVar

from reliability.core.errors import InputError
from reliability.core.limits import MOST_FIELD_BYTES, SMALLER_FIELD, in_memory
from reliability.files.fields.arrays import Names
from reliability.files.fields.field import MeshField
from reliability.files.fields.frd_fields import frd_sets
from reliability.files.fields.msh import msh_sets
from reliability.files.fields.rst import rst_sets
from reliability.files.fields.saved import ResultSet, finished
from reliability.files.fields.text.read import is_listing, read_text
from reliability.files.fields.units import Units
from reliability.files.fields.via_meshio import meshio_sets
from reliability.files.fields.vtk_legacy import vtk_sets
from reliability.files.fields.vtu import vtu_sets

Paths = str | os.PathLike[str] | Sequence[str | os.PathLike[str]]
_Set = TypeVar("_Set", ResultSet, MeshField)
_TEXT = (".txt", ".csv", ".tsv", ".rpt", ".lis", ".lst", ".out", ".prn", ".xls", ".xlsx")
_READERS: dict[str, Callable[[Path, Names], list[ResultSet]]] = {
    ".frd": frd_sets, ".rst": rst_sets, ".msh": msh_sets, ".vtu": vtu_sets, ".pvtu": vtu_sets, ".pvd": vtu_sets,
    ".vtk": vtk_sets,
}  # fmt: skip
_INSTEAD = {
    ".odb": "Abaqus's own database. Export the stress as a field report (.rpt)",
    ".cdb": "an Ansys model, which holds no stress. Give the .rst file of its solve",
    ".op2": "Nastran's own database. Export a table of nodes with their stress",
    ".rth": "a thermal result. Give the .rst file of the structural solve, which holds the temperatures too",
    ".rstp": "a perturbation's result, which holds modes. Give the .rst file of the static solve",
}


def read_field(
    path: Paths,
    *,
    step: int = -1,
    increment: int | None = None,
    stress: str | None = None,
    strain: str | None = None,
    order: str | None = None,
    shear: str | None = None,
    average_cells: bool = False,
    temperature: str | None = None,
    units: str | None = None,
) -> MeshField:
    """One set of results from CalculiX (.frd), Ansys (.rst), VTK, Gmsh, a text export or meshio's formats.

    Mode shapes and buckling modes are left out. Components stay in the axes in which they were written.

    Args:
        path: The file, or a list of text exports that belong together.
        step: The solver's step number, from 1, or a count back from the last load step (-1).
        increment: The solver's number of an increment or substep within the step. By default, its last.
        stress: The name of the array that holds stress. By default, the one that is named as a stress. In a
            text table, a column of von Mises stress.
        strain: The name of the array that holds mechanical strain. From CalculiX, MESTRAIN by default.
        order: The order of four or six components, such as "xx yy zz xy yz zx". An array that you name
            needs it, unless the file names its components. See `Tensor.from_stress`. For Workbench's
            exports of one component each, the order of the files.
        shear: "tensor" or "engineering". It must be stated with `strain`, except for a .frd file.
        average_cells: Allow a result on cells to be averaged to the nodes. That lowers its peak, and
            draws a warning.
        temperature: The name of the array that holds temperature. By default, the one that is named so.
        units: The model's units of length, stress and perhaps temperature, such as "mm MPa", "m Pa K" or
            "in psi F". If the file states none either, mm and MPa are assumed, and `units_assumed` is set.

    Returns:
        A `MeshField` in mm, MPa and °C. Its `data` and `cell_data` hold the file's arrays, unconverted.

    Example:
        >>> import tempfile, meshio
        >>> from reliability.files import read_field
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     mesh = meshio.Mesh([(0.1, 0, 0)], {"vertex": [[0]]}, {"S": [[8e8, 0, 0, 0, 0, 0]]})
        ...     mesh.write(f"{folder}/job.vtu")
        ...     field = read_field(f"{folder}/job.vtu", units="m Pa")
        >>> field.points[:, 0], field.stress.von_mises
        (array([100.]), array([800.]))
    """
    files, given = _files(path), Units.parse(units)
    if _is_text(files):
        texts = read_text(files, given, Names(stress, strain, temperature, order, shear, average_cells))
        return _alone(_choose(texts, step, increment), texts, step)
    if len(files) > 1:
        raise InputError("read_field takes one result file. For a flight of several, use read_fields.")
    with _explained(file := files[0]):
        saved = _sets(file, Names(stress, strain, temperature, order, shear, average_cells))
        loads = _loads(saved)
        if step not in {one.step for one in loads} and (asked := [one for one in saved if one.step == step]):
            raise InputError(
                f"Step {step} holds {asked[0].no_load}, which cannot be a load. Choose another step."
            )
        return _alone(_field(_choose(loads, step, increment), saved, file, given), loads, step)


def read_fields(
    path: Paths,
    *,
    stress: str | None = None,
    strain: str | None = None,
    order: str | None = None,
    shear: str | None = None,
    average_cells: bool = False,
    temperature: str | None = None,
    units: str | None = None,
) -> list[MeshField]:
    """Every saved increment of a result file's load steps.

    Args:
        path: The file, or a list: result files in order, or text exports that belong together.
        stress, strain, temperature: The names of the arrays that hold them, as in `read_field`.
        order, shear, average_cells, units: As in `read_field`.

    Returns:
        A `MeshField` for each increment, in the file's order, with its `step`, `increment` and `time`.
    """
    files, given, fields = _files(path), Units.parse(units), []
    if _is_text(files):
        return read_text(files, given, Names(stress, strain, temperature, order, shear, average_cells))
    for file in files:
        with _explained(file):
            saved = _sets(file, Names(stress, strain, temperature, order, shear, average_cells))
            fields += [_field(one, saved, file, given) for one in _loads(saved)]
    return fields


def _files(path: Paths) -> list[Path]:
    files = [Path(path)] if isinstance(path, str | os.PathLike) else [Path(one) for one in path]
    if not files:
        raise InputError("The list of files is empty. Name a result file.")
    return files


def _is_text(files: list[Path]) -> bool:
    text = [
        file.suffix.lower() in _TEXT or (file.suffix.lower() not in _READERS and is_listing(file))
        for file in files
    ]
    if any(text) and not all(text):
        raise InputError(
            "Text exports and a solver's own result files cannot be read together. Give one kind."
        )
    return all(text)


def _sets(file: Path, names: Names) -> list[ResultSet]:
    if (suffix := file.suffix.lower()) in _INSTEAD:
        raise InputError(f"It is {_INSTEAD[suffix]}.")
    return _READERS.get(suffix, meshio_sets)(file, names)


def _loads(saved: list[ResultSet]) -> list[ResultSet]:
    if loads := [one for one in saved if not one.no_load]:
        return loads
    what = saved[0].no_load if saved else "a mesh"
    raise InputError(f"It holds only {what}, which cannot be a load. Give the result of a static step.")


def _field(one: ResultSet, saved: list[ResultSet], file: Path, given: Units) -> MeshField:
    raw = one.read()
    for what in dict.fromkeys(other.no_load for other in saved if other.no_load):
        # Without the step that failed, the flight may lack its highest load.
        said = raw.field.warnings if "converge" in what else raw.field.notes
        said.append(f"{file.name} also holds {what}, left out as no load.")
    return finished(raw, file.name, given)


@contextmanager
def _explained(file: Path) -> Iterator[None]:
    if not os.path.isfile(file):  # noqa: PTH113 (Path.is_file raises on an overlong name)
        raise InputError(f"There is no file {file}. Check the path.")
    try:
        with in_memory(file, SMALLER_FIELD, MOST_FIELD_BYTES):
            yield
    except InputError as error:
        if str(file) in str(error):
            raise
        raise InputError(f"{file}: {error}") from error
    except OSError as error:
        raise InputError(
            f"{file} cannot be opened: {error.strerror}. Check that no program locks it."
        ) from error
    except ValueError as error:
        raise InputError(f"{file} cannot be read: {error}. Run the solver or copy the file again.") from error


def _alone(field: MeshField, saved: list[_Set], step: int) -> MeshField:
    """The last step of a flight is often its mildest."""
    if step == -1 and (steps := len({one.step for one in saved})) > 1:
        field.warnings.append(
            f"Only the last of the {steps} load steps in {field.source} was read. If another is more severe, life "
            "may be far too long. Name the step by its number, or take them all with read_fields."
        )
    return field


def _choose(saved: list[_Set], step: int, increment: int | None) -> _Set:
    steps = list(dict.fromkeys(one.step for one in saved))
    number = steps[step] if step in range(-len(steps), 0) and not isinstance(step, float) else step
    if number not in steps:
        raise InputError(f"There is no step {step!r}. The steps saved are {steps}; -1 is the last.")
    within = [one for one in saved if one.step == number]
    chosen = [one for one in within if increment in (None, one.increment)]
    if not chosen:
        raise InputError(
            f"Step {number} has no increment {increment!r}. Saved: {[one.increment for one in within]}."
        )
    return chosen[-1]
