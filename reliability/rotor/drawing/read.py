"""`read_outline`: a section from a DXF drawing or from a table of points."""

import cmath
import os
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from reliability.core.checks import number
from reliability.core.errors import InputError, suggest
from reliability.disk.outline import area_of
from reliability.rotor.drawing.axis import axis_warnings
from reliability.rotor.drawing.choose import Chooser, layers_of
from reliability.rotor.drawing.drawing import Drawing
from reliability.rotor.drawing.dxf import DxfFile
from reliability.rotor.drawing.points import read_points_table
from reliability.rotor.drawing.strokes import Placement, Stroke, pieces_of, points_of
from reliability.rotor.drawing.traces import trace_warnings
from reliability.rotor.drawing.units import millimetres, size_warnings

_NOT_DXF = (".dwg", ".step", ".stp", ".igs", ".iges", ".svg", ".pdf", ".stl", ".sldprt", ".prt", ".catpart")
# A layer's whole name, so that "centre bore" is still a face.
_CENTRE = re.compile(r"(cent(er|re)|axis|axes|cl)(line|mark)?s?")
_ANNOTATION = re.compile(
    r"(dim|dimension|hatch|hatching|text|note|annotation|frame|border|title|titleblock|sheet|construction|hidden"
    r"|defpoint)(line)?s?"
)


def read_outline(
    path: str | os.PathLike[str],
    *,
    axis: str | None = None,
    layer: str | Sequence[str] | None = None,
    units: str | None = None,
    origin: Sequence[float] | None = None,
    inside: Sequence[float] | None = None,
    tolerance: float = 0.003,
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    odd_rows: str | None = None,
) -> Drawing:
    """Read a disk's section for `Rotor(outline=)`, from a DXF drawing or from a table of points.

    A drawing's lines, arcs, polylines, splines, ellipses and blocks may come in any order and direction. The
    section may lie on either side of the axis, or on both. Its layers name faces. A table lists the points in
    order under r and z, or x and y. It may add `fillet` radii, and the `face` of the edge that starts at each.

    Args:
        path: A DXF file, or any table that `read_table` reads.
        axis: The drawing's axis of rotation, "x" or "y". Only a table of r and z needs none.
        layer: The layer or layers that hold the section, where the drawing has a choice of loops.
        units: The unit of length, such as "mm" or "in". It replaces the one that a drawing states. A file
            with none is taken as mm, with a warning, if its outer radius is at least 50; otherwise you are asked.
        origin: The point (x, y) of the drawing that is on the axis at z = 0. The default is (0, 0).
        inside: A point (x, y) of the drawing in the section's metal, to choose between loops on one layer.
        tolerance: Ends that are closer than this are joined, in mm.
        sheet: For a table, as for `read_table`.
        encoding: For a table, as for `read_table`.
        decimal: For a table, as for `read_table`.
        odd_rows: For a table, as for `read_table`.

    Returns:
        A `Drawing`. Print it to check its size.

    Example:
        >>> from pathlib import Path
        >>> from reliability.rotor import read_outline
        >>> _ = Path("ring.csv").write_text("r (in),z (in)\\n1,0\\n4,0\\n4,1\\n1,1\\n")
        >>> print(read_outline("ring.csv"))
        ring.csv: 4 edges round 1,935.48 mm², from r = 25.4 to 101.6 mm and z = 0 to 25.4 mm
    """
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"read_outline takes the path of a DXF file or a table; got {path!r:.60}.")
    path, zero, point = Path(path), _point("origin", origin), _point("inside", inside)
    tolerance, drawn = number("tolerance", tolerance, 1e-9, 0.5), _is_dxf(path)
    if str(axis).lower() not in ("x", "y") and (drawn or axis is not None):
        raise InputError(
            f"Give axis='x' if the disk turns about the drawing's horizontal axis, or axis='y' if about its "
            f"vertical one; got {axis!r:.60}."
        )
    view = Placement(str(axis).lower(), zero or 0j, 1.0)
    if not drawn:
        if layer is not None or inside is not None:
            raise InputError(f"{path} is a table, which holds one loop. layer= and inside= are for drawings.")
        options = {"sheet": sheet, "encoding": encoding, "decimal": decimal, "odd_rows": odd_rows}
        return _checked(read_points_table(path, view if axis else None, units, options))
    file = DxfFile(path)
    stated = file.unit
    view = replace(view, scale=millimetres(path.name, stated, units))
    strokes = file.strokes(view)
    kept, aside = _sorted(file, strokes, layer)
    centres = [stroke for stroke in aside if stroke.aside == "centre" and stroke.straight]
    wanted = None if point is None else complex(view.place(np.array([point]))[0])
    chooser = Chooser(path.name, view, tolerance, wanted, centres)
    try:
        loop = chooser.section(kept)
    except InputError as error:
        if (reach := np.abs(points_of(kept).real).max()) < 50 or (stated and reach > 20_000):
            list(size_warnings(path.name, reach, stated, units))  # a wrong unit makes false gaps
        raise InputError(f"{error} {_left_out(aside, Counter())}".strip()) from None
    chooser.warnings += trace_warnings(chooser, loop, kept)
    loop = _standard(loop)
    if origin is None:
        chooser.warnings += axis_warnings(chooser, loop, [*kept, *aside], file.guides(view))
    warnings = [*size_warnings(path.name, points_of(loop).real.max(), stated, units), *chooser.warnings]
    if scales := file.dimension_scales():
        warnings.append(
            f"{path.name} has dimensions that show {scales[0]:g} times the length drawn. The section was read at "
            "the size that it is drawn, so check that this is its true size."
        )
    notes = [f"{path.name}: {note}" for note in (*chooser.notes, _left_out(aside, file.others)) if note]
    layers = tuple(stroke.layer for stroke in loop)
    return _checked(Drawing(path.name, tuple(pieces_of(loop)), layers, tuple(notes), tuple(warnings)))


def _point(name: str, given: Any) -> complex | None:
    if given is None:
        return None
    try:
        x, y = map(float, () if isinstance(given, str) else given)
    except (TypeError, ValueError):
        x = y = np.nan
    if not cmath.isfinite(complex(x, y)):
        raise InputError(f"{name} is a point (x, y) in the drawing's own units; got {given!r:.60}.")
    return complex(x, y)


def _is_dxf(path: Path) -> bool:
    try:
        with path.open("rb") as file:
            start = file.read(1000)
    except (OSError, ValueError) as error:
        raise InputError(
            f"{path} cannot be opened: {getattr(error, 'strerror', error)}. Check the path."
        ) from None
    if path.suffix.lower() in _NOT_DXF or re.match(rb"AC10\d\d", start):
        raise InputError(f"{path} is neither DXF nor a table. Save the section as DXF from your CAD program.")
    return path.suffix.lower() == ".dxf" or bool(re.search(rb"^AutoCAD Binary DXF|0\s+SECTION\s+2\s", start))


def _sorted(file: DxfFile, strokes: list[Stroke], layer: Any) -> tuple[list[Stroke], list[Stroke]]:
    """Those that may be the section, and the rest, each with its reason."""
    known = {stroke.layer.casefold(): stroke.layer for stroke in strokes}
    names = [] if layer is None else layer if isinstance(layer, list | tuple | set) else [layer]
    wanted = {str(name).casefold() for name in names}
    for name in (str(name) for name in names if str(name).casefold() not in known):
        raise InputError(
            f"{file.path} has no curves on a layer {name!r}. {suggest(name, list(known.values()))}"
        )
    # A layer that the user names is read even if it is all dashed or switched off.
    shown = {stroke.layer for stroke in strokes if not stroke.aside}

    def reason(stroke: Stroke) -> str:
        if stroke.layer.casefold() in wanted:
            return stroke.aside if stroke.layer in shown or "plane" in stroke.aside else ""
        word = re.sub(r"[\W\d_]", "", stroke.layer.casefold())
        if _CENTRE.fullmatch(word):
            return "centre"
        return stroke.aside or (
            "not chosen" if wanted else "annotation" if _ANNOTATION.fullmatch(word) else ""
        )

    marked = [replace(stroke, aside=reason(stroke)) for stroke in strokes]
    kept, aside = [s for s in marked if not s.aside], [s for s in marked if s.aside]
    if not kept:
        raise InputError(
            f"{file.path} has no lines, arcs or splines of a section in its model space. Draw it there in the x-y "
            f"plane, explode any region, or name its layer with layer=. {_left_out(aside, file.others)}".strip()
        )
    return kept, aside


def _left_out(aside: Sequence[Stroke], others: Counter[str]) -> str:
    parts = [f"{count} {kind}" for kind, count in sorted(others.items())]
    for why in sorted({stroke.aside for stroke in aside}):
        own = [stroke for stroke in aside if stroke.aside == why]
        parts.append(f"{len(own)} line(s) on {layers_of(own)} ({why})")
    return f"These were left out: {'; '.join(parts)}." if parts else ""


def _standard(loop: list[Stroke]) -> list[Stroke]:
    """At r > 0 and anticlockwise from the bore, so that the mesh does not depend on how it was drawn."""
    if points_of(loop).real.mean() < 0:
        loop = [stroke.mirrored() for stroke in loop]
    if area_of(pieces_of(loop)) < 0:
        loop = [stroke.reversed() for stroke in loop[::-1]]
    first = min(range(len(loop)), key=lambda i: (round(loop[i].ends[0].real, 6), loop[i].ends[0].imag))
    return loop[first:] + loop[:first]


def _checked(drawing: Drawing) -> Drawing:
    outline = drawing._boundary()
    if outline.span <= 2 * outline.outer_radius:
        return drawing
    warning = (
        f"{drawing._source}: the section is {outline.span:.4g} mm long and only {outline.outer_radius:.4g} mm in "
        "radius, like a shaft. Check axis=."
    )
    return replace(drawing, warnings=(warning, *drawing.warnings))
