"""A rotor's section: its outline, its plane of symmetry and its named faces."""

import cmath
import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations
from numbers import Integral
from typing import Any, TypeAlias

import numpy as np

from reliability.core.arrays import Floats, Ints
from reliability.core.checks import number
from reliability.core.errors import InputError, suggest
from reliability.disk.faces import DEEP, end_face, radial_share, sampled
from reliability.disk.mesh import Mesh
from reliability.disk.offset import offset
from reliability.disk.outline import SHARP_TURN, Outline, Piece, Points, read_vertices, spelt
from reliability.rotor.drawing.drawing import Drawing, edges_by_layer, is_face

Faces: TypeAlias = Mapping[str, tuple[int, ...]]  # the numbers of each face's pieces of the outline


def read_points(outline: Any) -> tuple[tuple[float, ...], ...]:
    """The user's outline as tuples of floats: (r, z), or (r, z, fillet radius)."""
    try:
        points = [tuple(map(float, point)) for point in outline]
    except (TypeError, ValueError):
        points = []
    if not points or any(len(point) not in (2, 3) for point in points):
        raise InputError(
            "outline is a list of points in mm, each (r, z) or (r, z, fillet radius), or what read_outline "
            "returns for a file."
        )
    if len(points) > 1 and points[0][:2] == points[-1][:2]:
        points[0] = max(points[0], points.pop(), key=len)
    for point in points:
        if point[2:] and not 0 <= point[2] < math.inf:
            raise InputError(
                f"The fillet radius of the outline's point {point} must be positive, or 0 for none."
            )
    return tuple(points)


def outline_of(points: Sequence[Sequence[float]]) -> Outline:
    fillets = {i: point[2] for i, point in enumerate(points) if point[2:] and point[2]}
    return Outline(read_vertices([point[:2] for point in points]), fillets, {})


def read_offsets(offsets: Any) -> dict[str, float]:
    if not isinstance(offsets, Mapping):
        raise InputError(f"offsets gives mm by face, such as {{'bore': -0.02}}; got {offsets!r:.60}.")
    return {str(face): number(f"offsets[{face!r}]", mm, -1e4, 1e4) for face, mm in offsets.items()}


@dataclass(frozen=True, eq=False)
class CrossSection:
    """`cut` holds the edges on the plane of symmetry, and `named` the faces that were given by their edges."""

    outline: Outline
    cut: tuple[int, ...]
    named: Mapping[str, tuple[int, ...]]
    layers: Mapping[str, tuple[int, ...]]  # the edges that gas can reach, on each layer of a drawing

    @classmethod
    def of(
        cls,
        shape: Sequence[Sequence[float]] | Drawing,
        symmetric: bool,
        named: Mapping[str, Sequence[int | str]],
        wetted: Collection[str] = (),
    ) -> "CrossSection":
        """`wetted` holds the names that the films use."""
        outline = shape._boundary(symmetric) if isinstance(shape, Drawing) else outline_of(shape)
        if outline.outer_radius < 2:
            raise InputError(
                f"The outline's outer radius is {outline.outer_radius:g}, which looks like metres. Give it in mm."
            )
        cut = _cut(outline) if symmetric else ()
        if not isinstance(shape, Drawing):
            return cls(outline, cut, _named(named, outline, cut, {}), {})
        layers = edges_by_layer(shape, outline, cut, wetted)
        given = _named(named, outline, cut, layers)
        taken = {edge for edges in given.values() for edge in edges}
        for name, edges in layers.items():
            own = tuple(edge for edge in edges if edge not in taken)
            if own and name not in named and (name in wetted or is_face(name, outline, edges, cut)):
                given[name] = own
        return cls(outline, cut, given, layers)

    def offset(self, offsets: Mapping[str, float]) -> "CrossSection":
        """With these faces or layers moved out of the metal by so many mm."""
        moves = [(self.moved_by(name), distance) for name, distance in offsets.items()]
        for (one, (a, _)), (other, (b, _)) in combinations(zip(offsets, moves, strict=True), 2):
            if a == b:
                raise InputError(f"offsets names one face twice, as {one!r} and {other!r}. Keep one of them.")
        try:
            return replace(self, outline=offset(self.outline, moves))
        except InputError as error:
            listed = ", ".join(f"{name!r} by {distance:g} mm" for name, distance in offsets.items())
            raise InputError(f"The outline cannot be offset ({listed}). {error}") from None

    def moved_by(self, name: str) -> set[int]:
        """The pieces of the face or layer that an offset names."""
        known = {own: self._pieces(edges) for own, edges in self.layers.items()}
        known |= {own: set(pieces) for own, pieces in self.faces.items()}
        found = [name] if name in known else [own for own in known if own.casefold() == name.casefold()]
        if not found:
            raise InputError(
                f"offsets names {name!r}, which is no face of this rotor. {suggest(name, known)}"
            )
        return known[found[0]]

    @property
    def solid(self) -> bool:
        return self.outline.inner_radius <= self.outline.tolerance

    @property
    def halves(self) -> int:
        return 2 if self.cut else 1

    @property
    def volume(self) -> float:
        """The whole disk's, in mm³: π ∮ r² dz."""
        t, weights = np.polynomial.legendre.leggauss(10)
        total = sum(
            weight / 2 * piece.length * piece.point(s).real ** 2 * piece.tangent(s).imag
            for piece in self.outline.pieces
            for s, weight in zip((t + 1) / 2, weights, strict=True)
        )
        return float(self.halves * math.pi * abs(total))

    def share(self, radius: Floats) -> Floats:
        """How far each radius lies from the bore (0) to the rim (1)."""
        return radial_share(self.outline, radius)

    @cached_property
    def faces(self) -> Faces:
        """Each piece that gas can reach belongs to one face. Faces with no piece are left out."""
        pieces, tolerance = self.outline.pieces, self.outline.tolerance
        left = {
            i
            for i, piece in enumerate(pieces)
            if not (piece.kind == "edge" and piece.index in self.cut) and piece.point(0.5).real > tolerance
        }
        wanted = {name: self._pieces(edges) for name, edges in self.named.items()}
        wanted.setdefault("rim", end_face(self.outline, 1))
        wanted.setdefault("bore", set() if self.solid else end_face(self.outline, -1))
        faces: dict[str, tuple[int, ...]] = {}
        for name, own in [*wanted.items(), ("sides", set(left))]:
            faces[name] = (*faces.get(name, ()), *sorted(own & left))
            left -= own
        return {name: own for name, own in faces.items() if own}

    @cached_property
    def loaded(self) -> tuple[int, ...]:
        """The pieces that the blades pull on: the rim, with any part of it that has a name of its own."""
        return tuple(
            sorted(self._pieces(self.named["rim"]) if "rim" in self.named else end_face(self.outline, 1))
        )

    def seat(self) -> tuple[Points, float]:
        """Points of the surface that the blades pull on, and its area in mm² seen along a radius."""
        points, normals, lengths = (values[list(self.loaded)] for values in sampled(self.outline))
        area = 2 * math.pi * self.halves * points.real * lengths * np.maximum(normals.real, 0)
        ends = np.array([(self.outline.pieces[i].start, self.outline.pieces[i].end) for i in self.loaded])
        return np.hstack([points, ends]).ravel(), float(area.sum())

    def places(self, mesh: Mesh, faces: Faces) -> list[str]:
        """Where each node lies."""
        share = self.share(mesh.points.real)
        hub = "centre" if self.solid else "hub"
        places = np.select([share < 0.25, share > 0.85], [hub, "rim"], "web").astype(object)
        hollow = np.flatnonzero(self.outline.sweeps * self.outline.side < 0)
        places[mesh.sides_on(hollow.tolist())] = "fillet"
        for name, pieces in faces.items():
            if name != "sides":
                places[mesh.sides_on(pieces)] = name
        return list(places)

    def singular(self, mesh: Mesh) -> Ints:
        """The nodes at sharp re-entrant corners, with those that the mirror image makes."""
        corners, pieces = [piece.start for piece in self.outline.sharp_corners()], self.outline.pieces
        for before, after in zip([pieces[-1], *pieces], pieces, strict=False):
            if sum(piece.kind == "edge" and piece.index in self.cut for piece in (before, after)) == 1:
                turn = self.outline.side * cmath.phase(after.tangent(0) / before.tangent(1))
                if 2 * turn - math.pi < -SHARP_TURN:
                    corners.append(after.start)
        return np.unique([np.abs(mesh.points - corner).argmin() for corner in corners]).astype(np.intp)

    def _pieces(self, edges: Sequence[int]) -> set[int]:
        """These edges' pieces, and the fillets between them."""
        pieces = self.outline.pieces
        own = {i for i, piece in enumerate(pieces) if piece.kind == "edge" and piece.index in edges}
        fillets = (i for i, piece in enumerate(pieces) if piece.kind == "fillet")
        return own | {i for i in fillets if {(i - 1) % len(pieces), (i + 1) % len(pieces)} <= own}


def plane_edges(outline: Outline) -> list[Piece]:
    """The straight edges on z = 0."""
    near = 1e-6 * outline.span
    return [p for p in outline.pieces if not p.sweep and max(abs(p.start.imag), abs(p.end.imag)) <= near]


def _cut(outline: Outline) -> tuple[int, ...]:
    edges, near = plane_edges(outline), 1e-6 * outline.span
    lowest = min(piece.point(t).imag for piece in outline.pieces for t in (0, 0.5))
    reach = max((max(edge.start.real, edge.end.real) for edge in edges), default=-math.inf)
    if lowest < -near or reach < outline.outer_radius - DEEP * (outline.outer_radius - outline.inner_radius):
        fault = (
            f"it goes down to z = {lowest:g}" if lowest < -near else "it has no edge on z = 0 out to the rim"
        )
        raise InputError(
            f"With symmetric=True the outline is the half above z = 0, but {fault}. Draw that half, or give the "
            "whole section with symmetric=False."
        )
    for piece in outline.pieces:
        ends = [t for t in (0, 1) if abs(piece.point(t).imag) <= near and abs(piece.tangent(t).imag) < 1e-6]
        if piece.sweep and ends:
            where = (
                f"Point {piece.index}" if piece.kind == "fillet" else f"The corner near {spelt(piece.start)}"
            )
            raise InputError(
                f"{where} of the outline lies on the plane of symmetry, where a fillet would cut a "
                "crack into the whole disk. Take its radius off."
            )
    return tuple(edge.index for edge in edges)


def _named(given: Any, outline: Outline, cut: tuple[int, ...], layers: Faces) -> dict[str, tuple[int, ...]]:
    by_layer = {name.casefold(): edges for name, edges in layers.items()}
    try:
        named: dict[str, tuple[Any, ...]] = {
            str(name): tuple(
                edge
                for item in ([items] if isinstance(items, str) else items)
                for edge in by_layer.get(str(item).casefold() if isinstance(item, str) else "", [item])
            )
            for name, items in given.items()
        }
    except (AttributeError, TypeError):
        raise InputError(
            f"faces lists edges by name, such as {{'rim': [1, 2]}}; got {given!r:.60}."
        ) from None
    free = {piece.index for piece in outline.pieces if piece.kind == "edge"} - set(cut)
    for name, edges in named.items():
        if not edges or not all(isinstance(edge, Integral) and edge in free for edge in edges):
            raise InputError(
                f"faces[{name!r}] must list edges that no other face has, from {sorted(free)}; got {list(edges)}. "
                "Edge i runs from the outline's point i to the next, counting from 0."
                + (f" A layer stands for its edges: {', '.join(map(repr, layers))}." if layers else "")
            )
        free -= set(edges)
    return named
