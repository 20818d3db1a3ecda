"""Exceedance and detection curves from users' tables. A unit that a heading leaves open is a question."""

import re
import unicodedata
from typing import Any

import numpy as np

from reliability.core.errors import InputError, suggest
from reliability.core.paths import PathName
from reliability.files.tables.data_table import DataTable
from reliability.files.tables.header import Header
from reliability.files.tables.heading import heading_of, meaning
from reliability.files.tables.table import read_table
from reliability.files.tables.units import usual_scale

_SIZE = r"\b(area|depth|length|size)\b"
_VALUE = {
    "number": r"exceed|\bper\b|number|count|frequency|\brate\b",
    "probability": r"\bpod\b|probab|detect",
}
_NAMES = re.compile(
    r"\b(area|depth|length|size|crack|flaw|defect|anomal\w+|inclusions?|surface|initial|exceed\w+|expected"
    r"|number|count|frequency|rate|larger|of|n)\b"
)
_WORDS = {"thousand": 1e3, "million": 1e6, "billion": 1e9}
_SPELT = {"pound": "lb", "pounds": "lb", "lbs": "lb", "kilogram": "kg", "kilograms": "kg"}


def read_curve(
    path: PathName, kind: str, size: str | None, value: str | None, options: dict[str, Any]
) -> dict[str, Any]:
    """The arguments of `Anomalies` (kind "number") or of `Detection` (kind "probability")."""
    where = options.pop("where", None) or {}
    table = read_table(path, **options)
    for column, wanted in where.items():
        cells = table.text(column)
        if str(wanted) not in cells:
            raise InputError(
                f"{table.path} has no row whose {column!r} is {wanted!r}. {suggest(str(wanted), set(cells))}"
            )
        table = table.select(np.array(cells) == str(wanted))
    if len(table.names) < 2:
        raise InputError(f"{table.path} has one column. A curve needs a size, and a {kind} for each.")
    header = Header(table, [])
    value = _column(header, value, _VALUE[kind], "value", None)
    size = _column(header, size, _SIZE, "size", value)
    sizes, values = table.numbers(size), table.numbers(value)
    if len(np.unique(sizes)) < len(sizes) or (
        np.diff(sizes).min(initial=0) < 0 < np.diff(sizes).max(initial=0)
    ):
        labels = [n for n in table.names if n not in table.numeric and len(set(table.text(n))) > 1]
        if labels:
            raise InputError(
                f"{table.path} seems to hold several curves. Choose one, as in "
                f"where={{{labels[0]!r}: {table.text(labels[0])[0]!r}}}."
            )
    said = _said(table, size)
    power, mm = _measure(said) or ("", 0.0)
    named = f"{heading_of(table, size)} {said}".casefold()  # a unit that is given leaves the heading's word
    if power not in ("length", "area") or (power == "length" and "area" in named):
        raise _question(table, size, "mm2, sq mils or mm")
    line = "depth" if kind == "number" else "length"
    if power == "length":
        _check_line(table, size, named, line)
    found = {"area" if power == "area" else line: sizes * mm}
    if kind == "probability":
        share = meaning(table, value, "share")
        if share.unclear:
            raise _question(table, value, "fraction or %")
        found[kind] = values if table.percent(value) else share.applied(values)
    else:
        top, *under = re.split(r"(?<![a-z])per(?![a-z])|/", _said(table, value).casefold())
        basis, amount = (_measure(under[0]) if len(under) == 1 and _words(top) in ([], ["1"]) else None) or (
            "",
            0.0,
        )
        if basis not in ("mass", "area"):
            raise _question(table, value, "per kg, per million lb or per in2")
        found |= {"per_kg": values / amount} if basis == "mass" else {"per_m2": values / amount * 1e6}
    note = f"A curve was read from {table.path.name}, as {_said(table, value)!r} against {said!r}."
    return found | {"notes": (note, *table.notes)}


def _check_line(table: DataTable, name: str, named: str, line: str) -> None:
    """A crack's depth, half-length and length differ twofold, so a bare "size" is not guessed."""
    meant = "depth" if line == "depth" else "whole length on the surface"
    if re.search("half|semi|radius|diam", named) or (line not in named and re.search("depth|length", named)):
        raise InputError(
            f"{table.path}: this curve must be against a crack's area or its {meant}. Convert the column {name!r}."
        )
    if line not in named:
        raise InputError(
            f"{table.path}: is {name!r} the crack's {meant}? If so, put {line!r} in its heading, or before its "
            f"unit, as in units={{{name!r}: '{line} mm'}}."
        )


def _column(header: Header, given: str | None, pattern: str, option: str, taken: str | None) -> str:
    table = header.table
    if given is not None:
        return table.find(given)
    left = [name for name in table.numeric if name != taken]
    named = [name for name in header.having(pattern) if name != taken]
    fitting = [name for name in named if name in left] or named
    if not fitting and pattern == _VALUE["number"]:
        fitting = [name for name in left if "/" in _said(table, name)]
    if len(found := fitting or left) != 1:
        raise InputError(
            f"{table.path}: give {option}=NAME, from the columns {', '.join(found or table.names)}."
        )
    return found[0]


def _said(table: DataTable, name: str) -> str:
    """What states the column's unit: the user, else a column of units beside it, else its heading."""
    if name in table._units:
        return table._units[name]
    if table.has(f"{name} unit"):
        if len(units := set(table.text(f"{name} unit"))) > 1:
            raise InputError(
                f"{table.path}: the rows of {name!r} differ in unit. Choose one curve with where=."
            )
        return units.pop()
    return heading_of(table, name)


def _words(text: str) -> list[str]:
    """Without those that only name the quantity."""
    text = unicodedata.normalize("NFKC", re.sub("10([³⁶⁹])", r"10^\1", text)).casefold().replace("**", "^")
    text = re.sub(r"(?<=[a-z])\^2", "2", re.sub(r"10\^", "1e", re.sub(r",(?=000)", "", text)))
    words = _NAMES.sub(" ", re.sub(r"[_()\[\]{},:]|\.(?!\d)", " ", text)).split()
    return words[1:] if words[:1] == ["in"] and words[1:] not in ([], ["squared"]) else words


def _measure(text: str) -> tuple[str, float] | None:
    """What "million lb" or "sq mils" measures, and its size in kg, mm or mm². None if a word is left over."""
    words, times = _words(text), 1.0
    if words and (words[0] in _WORDS or re.fullmatch(r"10*|1e\+?\d\d?", words[0])):
        times = _WORDS.get(words[0]) or float(words[0])
        words = words[1:]
    units = [word for word in words if word not in ("sq", "square", "squared")]
    if len(units) != 1:
        return None
    squares = len(words) - 1 + units[0].endswith("2")
    unit = _SPELT.get(units[0], units[0].removesuffix("2"))
    if (scale := usual_scale(unit, "length")) and squares < 2:
        return ("area" if squares else "length"), times * scale[0] ** (1 + squares)
    scale = usual_scale(unit, "mass")
    return ("mass", times * scale[0]) if scale and not squares else None


def _question(table: DataTable, name: str, usual: str) -> InputError:
    return InputError(
        f"{table.path}: {_said(table, name)!r} does not settle the column's unit. Give units={{{name!r}: UNIT}}, "
        f"such as {usual}."
    )
