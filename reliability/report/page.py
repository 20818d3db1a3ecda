"""A report's content, apart from how it is shown. All strings are plain text."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True)
class Table:
    """Cells as they are shown. `text_columns` align left, the rest right. `summary` also prints it."""

    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    caption: str = ""
    text_columns: Sequence[int] = (0,)
    summary: bool = False


@dataclass(frozen=True)
class Figure:
    """`name` is the file's stem, so it holds no user's text. `size` is in inches; narrow ones share a row."""

    name: str
    draw: Callable[[Axes], None]
    caption: str = ""
    size: tuple[float, float] = (7.2, 4.2)


@dataclass(frozen=True)
class Section:
    """A string is a paragraph. A `folded` section is supporting evidence, which opens on a click."""

    title: str
    blocks: Sequence[str | Table | Figure]
    folded: bool = False


@dataclass(frozen=True)
class Page:
    """The answer, the lines that qualify it, warnings and assumptions; then the evidence."""

    title: str
    headline: str
    lead: Sequence[str] = ()
    warnings: Sequence[str] = ()
    notes: Sequence[str] = ()
    sections: Sequence[Section] = ()

    @property
    def figures(self) -> list[Figure]:
        return [block for section in self.sections for block in section.blocks if isinstance(block, Figure)]

    def brief(self) -> Page:
        """Only the summary's tables and the first figure."""
        first = self.figures[:1]

        def kept(section: Section) -> list[str | Table | Figure]:
            return [
                b
                for b in section.blocks
                if (isinstance(b, Table) and b.summary) or any(b is f for f in first)
            ]

        return replace(self, sections=[Section(section.title, kept(section)) for section in self.sections])


def number(value: float | None, digits: int = 4) -> str:
    """A figure for reading: whole from 1000 up, else to `digits` significant digits."""
    if value is None or math.isnan(value):
        return "–"
    if math.isinf(value):
        return "∞" if value > 0 else "−∞"
    return f"{value:,.0f}" if 10 ** (digits - 1) <= abs(value) < 1e12 else f"{value:.{digits}g}"


def rounded(text: str, digits: int) -> str:
    """A distribution's description, with each long decimal cut to `digits` significant digits."""
    return re.sub(
        r"(?<==)-?\d+\.\d+(e[-+]\d+)?", lambda found: f"{float(f'{float(found[0]):.{digits}g}'):.10g}", text
    )


def life(value: float | None) -> str:
    """A life to three significant figures. No test supports more, or a life past 10⁹."""
    if value is None or not 0 <= value < math.inf:
        return "none" if value is not None and value < 0 else number(value)
    return "> 10⁹" if value > 1e9 else number(float(f"{value:.3g}"), 3)


def life_span(low: float, high: float) -> str:
    return life(low) if low > 1e9 else f"{life(low)} to {life(high)}"


def span(low: float, high: float, digits: int = 4) -> str:
    return f"{number(low, digits)} to {number(high, digits)}"


def percent(share: float, digits: int = 3) -> str:
    """Rounded to `digits` figures, and then written out: the format alone gives 1e+02 for 100."""
    return f"{float(f'{100 * share:.{digits}g}'):,.12g} %"


def level(reliability: float) -> str:
    """A reliability with all its nines."""
    return f"{100 * reliability:.10f}".rstrip("0").rstrip(".") + " %"
