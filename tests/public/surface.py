"""The public surface, as lines of text. Run this file to add what is new to record.txt."""

import ast
import importlib
import inspect
import sys
import textwrap
import typing
from pathlib import Path

from typer.main import get_command

from reliability.cli import app
from reliability.loading import _CLASSES
from reliability.report.result import JobResult

ROOT = Path(__file__).resolve().parents[2]
RECORD = Path(__file__).with_name("record.txt")
PARTS = ("fatigue", "materials", "disk", "usage", "spin", "notch", "files", "calculix", "rotor", "fracture")
MODULES = ("reliability", *(f"reliability.{part}" for part in PARTS), "surrogates")
SPECIAL = ("__call__", "__len__", "__add__")
# Working parts of results, which a user has no need to touch.
INTERNAL = {"Candidate.fit", "Runs.points", "Runs.where", "Specimens.check"}
INTERNAL |= {
    f"Mapped.{name}" for name in ("axisymmetric", "cells", "constants", "facts", "phases", "plastic")
}
# Users are handed these, and never build one.
RETURNED = {"Cycles", "Distribution", "Drawing", "Field", "HotSpot", "Recording", "Score", "Stress"}
# The methods by which a job works with its model and its analysis.
PROTOCOLS = {"store_identity", "cancel_runs", "reload_files", "check_setup"}
INTERNAL |= {
    f"{analysis}.{method}"
    for analysis in ("MonteCarlo", "FORM", "ImportanceSampling", "SubsetSimulation", "Analysis")
    for method in ("levels", "estimate", "probability")
}


def public_names():
    modules = [importlib.import_module(name) for name in MODULES]
    return {f"{m.__name__}.{name}": getattr(m, name) for m in modules for name in m.__all__}


def ready_studies():
    return sorted(path.stem for path in (ROOT / "studies").glob("[!_]*.py"))


def commands():
    return get_command(app).commands


def _ours(thing):
    return getattr(thing, "__module__", "").partition(".")[0] in ("reliability", "surrogates")


def _default(value):
    if value is None or isinstance(value, bool | int | float | str | tuple):
        return ascii(value)
    return ascii(value.as_posix()) if isinstance(value, Path) else "given"


def _signature(path, function, *, bound=False):
    yield f"{path}()", []
    if isinstance(getattr(function, "__signature__", None), property):  # that of a model's instances
        function, bound = function.__init__, True
    for place, p in enumerate(list(inspect.signature(function).parameters.values())[bound:]):
        if p.name.startswith("_"):
            continue
        if p.kind in (p.VAR_POSITIONAL, p.VAR_KEYWORD):
            yield f"{path}({'*' if p.kind == p.VAR_POSITIONAL else '**'})", []
            continue
        facts = [] if p.kind == p.KEYWORD_ONLY else [f"position {place}"]
        facts += [] if p.kind == p.POSITIONAL_ONLY else ["keyword"]
        yield (
            f"{path}({p.name})",
            [*facts, "required" if p.default is p.empty else f"= {_default(p.default)}"],
        )


def _types(annotation, module):
    """Our classes within an annotation."""
    if isinstance(annotation, str):
        try:
            annotation = eval(annotation, vars(sys.modules[module]))
        except NameError:  # imported for the type checker alone
            return
    origin = typing.get_origin(annotation) or annotation
    if inspect.isclass(origin) and _ours(origin):
        yield origin
    for argument in typing.get_args(annotation):
        if not isinstance(argument, str):
            yield from _types(argument, module)


def _attributes(cls):
    """What a handwritten __init__ sets."""
    init = vars(cls).get("__init__")
    if not inspect.isfunction(init) or hasattr(cls, "__dataclass_fields__"):
        return []
    if init.__qualname__ != f"{cls.__qualname__}.__init__":
        return []
    nodes = ast.walk(ast.parse(textwrap.dedent(inspect.getsource(init))))
    stores = [n for n in nodes if isinstance(n, ast.Attribute) and isinstance(n.ctx, ast.Store)]
    return [n.attr for n in stores if getattr(n.value, "id", "") == "self"]


def _members(path, cls, named):
    """A class without a public name is listed under each path that leads to it, so it may be renamed."""
    found = {}
    for base in filter(_ours, reversed(cls.__mro__)):
        found |= dict.fromkeys(_attributes(base), (None, None, base))
        found |= {name: (value, None, base) for name, value in vars(base).items()}
        found |= {name: (None, kind, base) for name, kind in inspect.get_annotations(base).items()}
    for name, (value, annotation, base) in found.items():
        hidden = name.startswith("_") and name not in SPECIAL
        if hidden or name.endswith("_request"):  # scikit-learn adds set_..._request
            continue
        if f"{base.__name__}.{name}" in INTERNAL or name in PROTOCOLS:
            continue
        member = f"{path}.{name}"
        function = getattr(value, "__func__", value)
        getter = getattr(value, "fget", None) or getattr(value, "func", None)
        if inspect.isfunction(function):
            yield from _signature(member, function, bound=not isinstance(value, staticmethod))
            member, annotation = f"{member}()", inspect.get_annotations(function).get("return")
        else:
            yield member, []
            annotation = inspect.get_annotations(getter).get("return") if getter else annotation
        yield from _returned(member, annotation, base.__module__, named | {cls})


def _returned(path, annotation, module, named):
    for cls in _types(annotation, module):
        if cls not in named and not issubclass(cls, JobResult):
            yield from _members(path, cls, named)


def _lines():
    names = public_names()
    named = {thing for thing in names.values() if inspect.isclass(thing)}
    for path, thing in names.items():
        yield path, []
        if inspect.isfunction(thing):
            yield from _signature(path, thing)
            returned = inspect.get_annotations(thing).get("return")
            yield from _returned(f"{path}()", returned, thing.__module__, named)
        elif not inspect.isclass(thing):
            yield from _members(path, type(thing), named)
        elif issubclass(thing, BaseException):
            yield path, [f"is {base.__name__}" for base in thing.__mro__[1:-2]]
        elif not issubclass(thing, JobResult):
            if path.rpartition(".")[2] not in RETURNED:
                yield from _signature(path, thing)
            yield from _members(path, thing, named)
    for kind, home in _CLASSES.items():
        module, _, name = home.rpartition(".")
        cls = getattr(importlib.import_module(f"reliability.{module}"), name)
        yield from _members(f"<{kind}>", cls, named)
    for name in ready_studies():
        yield f"studies.{name}.study", []
    for name, command in commands().items():
        yield f"disklife {name}()", []
        arguments = [p for p in command.params if p.param_type_name == "argument"]
        for p in command.params:
            facts = ["required" if p.required else f"= {_default(p.default)}"]
            facts += ["flag"] if getattr(p, "is_flag", False) else []
            for spelling in [arguments.index(p)] if p in arguments else [*p.opts, *p.secondary_opts]:
                yield f"disklife {name}({spelling})", facts


def current():
    return dict(sorted(_lines()))


def recorded():
    rows = [line.split("\t") for line in RECORD.read_text("utf-8").splitlines()]
    return {name: facts for name, *facts in rows}


def breaks(old, new):
    """What a program written against `old` would trip on."""
    found = [f"{name} is gone" for name in old if name not in new]
    for name, facts in new.items():
        before = old.get(name, [])
        found += [f"{name} has lost: {fact}" for fact in before if fact not in [*facts, "required"]]
        if "required" in facts and "required" not in before and f"{name.rpartition('(')[0]}()" in old:
            found.append(f"{name} is newly required")
    return found


if __name__ == "__main__":
    old, new = recorded() if RECORD.exists() else {}, current()
    if broken := breaks(old, new):
        sys.exit("\n".join(["Nothing was recorded, since these changes break programs:", *broken]))
    lines = ["\t".join([name, *facts]) + "\n" for name, facts in new.items()]
    RECORD.write_text("".join(lines), "utf-8", newline="\n")
    print(f"{sum(old.get(name) != facts for name, facts in new.items())} lines recorded.")
