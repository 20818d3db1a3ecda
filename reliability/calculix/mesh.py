"""Gmsh meshes half a sector in the plane. That mesh is morphed, mirrored and swept through the thickness."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from reliability.arrays import Floats, Ints

from . import geometry

_LINE, _TRIANGLE, _QUAD = 8, 9, 16  # Gmsh's numbers for its quadratic elements


def script(slot_radius: float, scale: float) -> str:
    """The input for Gmsh."""
    curves = geometry.outline(slot_radius)
    count, lines = len(curves), []
    for i, curve in enumerate(curves, start=1):
        lines.append(f"Point({i}) = {{{curve.start.real!r}, {curve.start.imag!r}, 0}};")
    for i, curve in enumerate(curves, start=1):
        if curve.centre is None:
            lines.append(f"Line({i}) = {{{i}, {i % count + 1}}};")
        else:
            lines.append(f"Point({100 + i}) = {{{curve.centre.real!r}, {curve.centre.imag!r}, 0}};")
            lines.append(f"Circle({i}) = {{{i}, {100 + i}, {i % count + 1}}};")
    size = "Min(Min(0.9 + 0.6 * F1, 0.35 + 0.55 * F2), Min(1.6 + 0.8 * F3, 6))"
    for i, near in enumerate(("2", "6", "4, 8, 12"), start=1):
        lines.append(f"Field[{i}] = Distance; Field[{i}].CurvesList = {{{near}}};")
    return "\n".join(
        [
            *lines,
            f"Curve Loop(1) = {{1:{count}}}; Plane Surface(1) = {{1}}; Recombine Surface{{1}};",
            f"Physical Curve(1) = {{1:{count}}}; Physical Surface(2) = {{1}};",
            f'Field[4] = MathEval; Field[4].F = "{scale!r} * {size}"; Background Field = 4;',
            "Mesh.CharacteristicLengthExtendFromBoundary = 0; Mesh.Algorithm = 6;",
            "Mesh.ElementOrder = 2; Mesh.SecondOrderIncomplete = 1;",
            "Mesh.MshFileVersion = 2.2; Mesh.Binary = 0;\n",
        ]
    )


@dataclass(frozen=True)
class Plane:
    """Complex points; anticlockwise cells, corners first; the nodes on each curve of the outline."""

    points: Any
    cells: list[list[int]]
    curves: list[set[int]]
    slot_radius: float

    @classmethod
    def read(cls, text: str, slot_radius: float) -> "Plane":
        """From Gmsh's text format 2.2."""
        nodes, elements = (
            [line.split() for line in text.split(f"${name}")[1].split("$")[0].strip().splitlines()[1:]]
            for name in ("Nodes", "Elements")
        )
        index = {row[0]: i for i, row in enumerate(nodes)}
        points = np.array([complex(float(row[1]), float(row[2])) for row in nodes])
        cells: list[list[int]] = []
        curves: list[set[int]] = [set() for _ in geometry.outline(slot_radius)]
        for row in elements:
            members = [index[tag] for tag in row[3 + int(row[2]) :]]
            if int(row[1]) == _LINE:
                curves[int(row[4]) - 1].update(members)
            elif int(row[1]) in (_TRIANGLE, _QUAD):
                cells.append(members)
        return cls(points, cells, curves, slot_radius)

    def morphed(self, slot_radius: float) -> Any:
        """Boundary nodes keep their place along each curve; a thin-plate spline carries the others."""
        from scipy.interpolate import RBFInterpolator

        if slot_radius == self.slot_radius:
            return self.points
        shift = np.zeros_like(self.points)
        pairs = zip(geometry.outline(self.slot_radius), geometry.outline(slot_radius), strict=True)
        for (old, new), members in zip(pairs, self.curves, strict=True):
            on = list(members)
            shift[on] = new.at(old.fraction(self.points[on])) - self.points[on]
        edge = sorted(set().union(*self.curves))
        xy = np.column_stack([self.points.real, self.points.imag])
        spline = RBFInterpolator(xy[edge], np.column_stack([shift.real, shift.imag])[edge])
        return self.points + spline(xy) @ [1, 1j]


class Solid:
    """Quadratic bricks and wedges from the mid-plane up. Nodes count from 0."""

    def __init__(self, plane: Plane, values: Mapping[str, float], *, layers: int, whole: bool) -> None:
        flat, cells = plane.morphed(values["slot_radius"]), plane.cells
        twin = np.arange(len(flat))
        if whole:
            off = np.setdiff1d(twin, list(plane.curves[geometry.CENTRE_LINE]))
            twin[off] = len(flat) + np.arange(len(off))
            flat = np.concatenate([flat, flat[off].conj()])
            turn = {6: [0, 2, 1, 5, 4, 3], 8: [0, 3, 2, 1, 7, 6, 5, 4]}
            cells = cells + [twin[cell][turn[len(cell)]].tolist() for cell in cells]

        # Between the layers' faces only the corners have nodes.
        used = np.ones((2 * layers + 1, len(flat)), dtype=bool)
        used[1::2] = np.isin(np.arange(len(flat)), [n for cell in cells for n in cell[: len(cell) // 2]])
        number = np.where(used, used.cumsum().reshape(used.shape) - 1, -1)
        level, below = np.nonzero(used)
        r = np.abs(flat)
        moved = (flat / r * geometry.moved_radius(r, values))[below]
        z = geometry.half_thickness(r, values)[below] * level / (2 * layers)
        self.points: Floats = np.column_stack([moved.real, moved.imag, z])

        def both(*curves: int) -> list[int]:
            members = [n for curve in curves for n in plane.curves[curve]]
            return sorted({*members, *twin[members].tolist()})

        def column(members: Any) -> Ints:
            return np.asarray(number[:, members][used[:, members]])

        side = sorted(plane.curves[geometry.SIDE])
        self.side, self.other_side = column(side), column(twin[side])
        self.centre_line = column(sorted(plane.curves[geometry.CENTRE_LINE]))
        self.slot, self.bore = column(both(*geometry.SLOT)), column(both(geometry.BORE_CURVE))
        self.mid_plane, self.whole = number[0], whole

        flanks = set(both(*geometry.FLANKS))
        self.elements: list[list[int]] = []
        self.flank_faces: list[tuple[int, int]] = []  # element, and CalculiX's number of the face
        for cell in cells:
            n = len(cell) // 2
            corners, middles = cell[:n], cell[n:]
            for k in range(0, 2 * layers, 2):
                self.flank_faces += [(len(self.elements), 3 + i) for i in range(n) if middles[i] in flanks]
                parts = ((k, corners), (k + 2, corners), (k, middles), (k + 2, middles), (k + 1, corners))
                self.elements.append([int(node) for at, part in parts for node in number[at, part]])
