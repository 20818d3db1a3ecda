"""The short summary for a terminal."""

import re
import textwrap
import unicodedata

from reliability.report.page import Page, Table

WIDTH = 100


def render(page: Page) -> str:
    parts = ["\n".join([page.title, page.headline, *(_wrap(line) for line in page.lead)])]
    for label, lines in (("Warning", page.warnings), ("Note", page.notes)):
        if lines:
            parts.append("\n".join(_wrap(f"{label}: {line}") for line in lines))
    for section in page.sections:
        tables = [_table(block) for block in section.blocks if isinstance(block, Table) and block.summary]
        if tables:
            parts.append(section.title + "\n" + "\n\n".join(tables))
    return printable("\n\n".join(parts))


def printable(text: str) -> str:
    """Without the control characters that a terminal would obey and that SVG forbids."""
    return re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f\ud800-\udfff]", " ", text)


def _wrap(line: str) -> str:
    return textwrap.fill(line, WIDTH, subsequent_indent="  ", break_long_words=False, break_on_hyphens=False)


def width(cell: str) -> int:
    return sum(2 if unicodedata.east_asian_width(character) in "WF" else 1 for character in cell)


def _table(table: Table) -> str:
    rows = [table.header, *table.rows]
    widths = [max(map(width, column)) for column in zip(*rows, strict=True)]
    lines = []
    for row in rows:
        pads = [" " * (most - width(cell)) for cell, most in zip(row, widths, strict=True)]
        cells = [cell + pads[i] if i in table.text_columns else pads[i] + cell for i, cell in enumerate(row)]
        lines.append(("  " + "   ".join(cells)).rstrip())
    return "\n".join(lines)
