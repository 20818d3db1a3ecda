"""A section that was read from a file."""

import re
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from reliability.core.errors import InputError
from reliability.disk.faces import end_face
from reliability.disk.outline import Outline, Piece, area_of, polygon_of

_FOUND = ("bore", "rim", "sides")
WHOLE = re.compile(r"0?|(dis[ck]|part|outline|profile?|section|[ck]onto?ur|visible|object|geometry|[ _-])+")
_STEPS = 512  # along an edge: a half circle then misses its furthest point by 5 parts in a million


@dataclass(frozen=True, repr=False)
class Drawing:
    """A section as `read_outline` returns it, for `Rotor(outline=)`. Print it to check its size.

    Attributes:
        notes: What was left out or assumed. The rotor's life map repeats them.
        warnings: What you should check. The rotor's life map repeats them.
    """

    _source: str  # the file's name
    _pieces: tuple[Piece, ...]
    _layers: tuple[str, ...]  # that of each edge
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    @property
    def area(self) -> float:
        """The area within the outline, in mm²."""
        return abs(area_of(self._pieces))

    def extent(self, layer: str | None = None) -> tuple[float, float, float, float]:
        """The least and greatest r, and then the least and greatest z, in mm.

        Args:
            layer: Only the edges on this layer, in any case. By default it is the whole outline.
        """
        points = [
            piece.point(step / _STEPS)
            for piece in self._pieces
            if layer is None or self._layers[piece.index].casefold() == str(layer).casefold()
            for step in range(_STEPS + 1)
        ]
        if not points:
            found = ", ".join(map(repr, dict.fromkeys(self._layers)))
            raise InputError(
                f"{self._source} has no edge on the layer {layer!r}, only on {found}. Trace that face on it."
            )
        r, z = sorted(float(p.real) for p in points), sorted(float(p.imag) for p in points)
        return r[0], r[-1], z[0], z[-1]

    def __str__(self) -> str:
        outline, heights = self._boundary(), polygon_of(self._pieces)[0].imag
        return (
            f"{self._source}: {len(self._layers)} edges round {self.area:,.6g} mm², from r = "
            f"{outline.inner_radius:.5g} to {outline.outer_radius:.5g} mm and z = {min(heights) + 0:.5g} to "
            f"{max(heights) + 0:.5g} mm"
        )

    def __repr__(self) -> str:
        return f"<Drawing {self}>"

    def _boundary(self, half: bool = False) -> Outline:
        """Either half of a symmetric section may have been drawn."""
        below = half and all(piece.point(t).imag <= 1e-9 for piece in self._pieces for t in (0, 0.5))
        return Outline.of([piece.mirrored(1) for piece in self._pieces] if below else self._pieces)


@contextmanager
def as_read(outline: object) -> Iterator[None]:
    """A wrong axis or unit shows only as a part that cannot be built, so say what was read."""
    try:
        yield
    except InputError as error:
        if not isinstance(outline, Drawing):
            raise
        raise InputError(
            f"{error} This was read from {outline}. If that is wrong, check axis= and units=."
        ) from None


def edges_by_layer(
    drawing: Drawing, outline: Outline, cut: Collection[int], spellings: Collection[str]
) -> dict[str, tuple[int, ...]]:
    """The edges that gas can reach. A layer's name has no case, so it takes the user's spelling."""
    spelt = {name.casefold(): name for name in (*drawing._layers, *spellings, *_FOUND)}
    free = {p.index for p in outline.pieces if p.kind == "edge" and p.point(0.5).real > outline.tolerance}
    found: dict[str, tuple[int, ...]] = {}
    for edge in sorted(free - set(cut)):
        if name := spelt[drawing._layers[edge].casefold()]:
            found[name] = (*found.get(name, ()), edge)
    return found


def is_face(layer: str, outline: Outline, edges: Collection[int], cut: Collection[int]) -> bool:
    """Whether a layer marks a face, and is not just the one on which the section was drawn."""
    if layer in _FOUND:
        return True
    lengths = {i: p.length for i, p in enumerate(outline.pieces) if p.kind != "edge" or p.index not in cut}
    own = {i for i in lengths if outline.pieces[i].index in edges}
    most = sum(lengths[i] for i in own) > sum(lengths.values()) / 2
    ends = sum(bool(own & end_face(outline, sign)) for sign in (1, -1))
    return not (WHOLE.fullmatch(layer.casefold()) or ends + most >= 2)
