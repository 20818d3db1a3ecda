"""The short summary for a terminal."""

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
    return "\n\n".join(parts)


def _wrap(line: str) -> str:
    return textwrap.fill(line, WIDTH, subsequent_indent="  ", break_long_words=False, break_on_hyphens=False)


def _width(cell: str) -> int:
    return sum(2 if unicodedata.east_asian_width(character) in "WF" else 1 for character in cell)


def _table(table: Table) -> str:
    rows = [table.header, *table.rows]
    widths = [max(map(_width, column)) for column in zip(*rows, strict=True)]
    lines = []
    for row in rows:
        pads = [" " * (width - _width(cell)) for cell, width in zip(row, widths, strict=True)]
        cells = [cell + pads[i] if i in table.text_columns else pads[i] + cell for i, cell in enumerate(row)]
        lines.append(("  " + "   ".join(cells)).rstrip())
    return "\n".join(lines)
