"""Write docs/reference.md from the docstrings and the commands' help: python docs/make_reference.py"""

import ast
import importlib
import inspect
import re
import runpy
import textwrap
from pathlib import Path
from types import SimpleNamespace

from reliability.loading import _CLASSES
from reliability.materials import Material
from reliability.report.result import JobResult

PAGE = Path(__file__).resolve().with_name("reference.md")
surface = SimpleNamespace(**runpy.run_path(str(PAGE.parents[1] / "tests" / "public" / "surface.py")))

OPENING = """# Reference

This page lists every command and every public name. Anything that you import from a deeper module may change.
`python docs/make_reference.py` writes it from the docstrings. `help(name)` adds an example and each method's
arguments. Units are mm, MPa, °C, rpm, kg/m³ and hours, with strain as a fraction."""
COMMANDS = """## Commands

Wherever a command has a result, `--out DIR` writes it with its report and figures. With `--json` after any
command's name, standard output is one JSON document: the result's `to_dict()`, or `{"error": message}`. Set
the environment variable `DISKLIFE_TRACEBACK=1` to see where an error came from. A command that reads a
[table](files.md) also takes `--sheet` for a workbook with several, `--encoding` for a code page such as
cp1251, and `--decimal` to settle 1,234.

| Exit status | Meaning |
| --- | --- |
| 0 | The command finished. |
| 1 | A run failed, or the result is incomplete. |
| 2 | The input was bad. |
| 3 | A required life, burst margin or risk is not met. |
| 130 | The command was interrupted. |"""
SHARED_OPTIONS = {"--json", "--sheet", "--encoding", "--decimal"}
RESULTS = """## Results

A job is a frozen object that takes keyword arguments and checks them when it is built. `dataclasses.replace`
makes a changed copy, and `run()` returns the result. `fit_distribution`, `fit_strain_life`,
`failure_probability` and `compare_designs` return one directly. A result prints as a summary, and shows as
HTML with its first figure in a notebook. Read its `warnings` before you quote a figure; its `notes` say what
was assumed. `reliability.load(folder)` opens a [saved result](formats.md)."""
EVERY_RESULT = "Every result"
STUDIES = """## Ready studies

`disklife run NAME` runs one of these, and `disklife new --from NAME` copies it for you to edit.

| Name | What it does |
| --- | --- |"""


def docstring(thing):
    """Its own docstring. The one that `dataclass` makes up from the signature does not count."""
    if isinstance(thing, Material):
        return " ".join([f"A [`Material`](#material). {thing.source}", *thing.notes])
    text = inspect.cleandoc(thing.__doc__ or "")
    return "" if text.startswith(f"{getattr(thing, '__name__', '')}(") else text


def parameters(thing):
    """The arguments that a user can give."""
    if getattr(thing, "_is_protocol", False):
        return []
    if inspect.isclass(thing):
        thing = thing.__init__
    if not inspect.isfunction(thing):
        return []
    found = inspect.signature(thing).parameters.values()
    return [p for p in found if p.name not in ("self", "cls") and not p.name.startswith("_")]


def signature(name, thing):
    """Without annotations, and the same in every version of Python."""

    def plain(p):
        simple = p.default is p.empty or isinstance(p.default, int | float | str | tuple | None)
        return p.replace(annotation=p.empty, default=p.default if simple else ...)

    return f"`{name}{inspect.Signature([plain(p) for p in parameters(thing)])}`".replace("Ellipsis", "...")


def members(cls):
    """Documented methods and properties by name, with those of our own base classes."""
    bases = [base for base in reversed(cls.__mro__) if surface._ours(base)]
    for name, value in {name: value for base in bases for name, value in vars(base).items()}.items():
        value = getattr(value, "__func__", value)
        getter = getattr(value, "fget", None) or getattr(value, "func", None)
        shown = not name.endswith("_request") and (name == "__call__" or not name.startswith("_"))
        if shown and inspect.isfunction(getter or value) and (getter or value).__doc__:
            yield name, value


def markdown(text):
    """A Google-style docstring as Markdown, without its examples."""

    def section(match):
        title, body = match[1], textwrap.dedent(match[2]).strip()
        if title.startswith("Example"):
            return ""
        if title not in ("Args", "Attributes", "Raises"):
            return f"\n*{title}:* {' '.join(body.split())}\n\n"
        entries = [" ".join(entry.split()) for entry in re.split(r"\n(?=\S)", body)]
        body = "\n".join("- " + re.sub(r"^([*\w, ]+):", r"`\1`:", entry) for entry in entries)
        return f"\n{body}\n\n" if title == "Args" else f"\n*{title}:*\n\n{body}\n\n"

    def equation(match):
        return f"```text\n{textwrap.dedent(match[0])}```\n"

    text = re.sub(r"^([A-Z][a-z]+):\n((?:    .*\n|\n)+)", section, text + "\n", flags=re.MULTILINE)
    text = re.sub(r"(?<=\n\n)(?:    .*\n)+", equation, text)
    return re.sub(r"\n{3,}", "\n\n", text).strip()


def entry(name, thing, seen):
    """`seen` maps each member that the page has described to the entry that did, so none is repeated."""
    yield f"### {name}"
    built = not (inspect.isclass(thing) and issubclass(thing, JobResult | BaseException))
    if parameters(thing) and built and name not in surface.RETURNED:
        yield signature(name, thing)
    yield markdown(docstring(thing))
    if inspect.isfunction(thing):
        return
    lines, shared = [], {}
    for member, value in members(thing if inspect.isclass(thing) else type(thing)):
        if value in seen:
            shared.setdefault(seen[value], []).append(f"`.{member}`")
            continue
        seen[value] = name
        title = signature(f".{member}", value) if inspect.isfunction(value) else f"`.{member}`"
        lines.append(f"- {title}: " + " ".join(docstring(value).partition("\n\n")[0].split()))
    shared.pop(EVERY_RESULT, None)
    lines += [f"- {', '.join(names)}: As for `{owner}`." for owner, names in shared.items()]
    if lines:
        yield "\n".join(["*Members:*", "", *lines])


def command(name, found):
    yield f"### disklife {name}"
    yield inspect.cleandoc(found.help)
    lines = []
    for p in found.params:
        spelling = p.name.upper() if p.param_type_name == "argument" else ", ".join(p.opts + p.secondary_opts)
        default = p.default.as_posix() if isinstance(p.default, Path) else p.default
        ending = "" if default is None or default is False else f" The default is {default}."
        if spelling not in SHARED_OPTIONS:
            lines.append(
                f"- `{spelling}`: {' '.join((p.help or '').split())}{' Required.' if p.required else ending}"
            )
    yield "\n".join(lines)


def results():
    """Each result's class, by the kind under which it is saved."""
    homes = {kind: home.rpartition(".") for kind, home in _CLASSES.items()}
    return {
        kind: getattr(importlib.import_module(f"reliability.{m}"), c) for kind, (m, _, c) in homes.items()
    }


def blocks():
    names = surface.public_names()
    modules = {
        m: {n: names[f"{m}.{n}"] for n in sorted(importlib.import_module(m).__all__)} for m in surface.MODULES
    }
    yield OPENING
    links = ["[Commands](#commands)", "[Ready studies](#ready-studies)", "[Results](#results)"]
    yield "\n".join(f"- {link}" for link in [*links, *(f"[`{m}`](#{m.replace('.', '')})" for m in modules)])
    yield COMMANDS
    for name, found in surface.commands().items():
        yield from command(name, found)
    files = [surface.ROOT / "studies" / f"{name}.py" for name in surface.ready_studies()]
    summaries = {file.stem: ast.get_docstring(ast.parse(file.read_bytes())).splitlines()[0] for file in files}
    yield "\n".join([STUDIES, *(f"| `{name}` | {summary} |" for name, summary in summaries.items())])
    yield RESULTS
    seen = {}
    yield from entry(EVERY_RESULT, JobResult, seen)
    for kind, cls in results().items():
        if cls not in filter(inspect.isclass, names.values()):
            yield from entry(f"The {kind}", cls, seen)
    for module, things in modules.items():
        yield f"## `{module}`"
        yield markdown(docstring(importlib.import_module(module)))
        for name, thing in things.items():
            yield from entry(name, thing, seen)


def page():
    return "\n\n".join(filter(None, blocks())) + "\n"


if __name__ == "__main__":
    PAGE.write_text(page(), "utf-8", newline="\n")
