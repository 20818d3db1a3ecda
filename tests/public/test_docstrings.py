"""`help(name)` is enough to use a public name, and the reference says the same."""

import doctest
import importlib
import inspect
import re
import runpy
from pathlib import Path
from types import SimpleNamespace

import pytest

from reliability.report.result import JobResult

ROOT = Path(__file__).parents[2]
reference = SimpleNamespace(**runpy.run_path(str(ROOT / "docs" / "make_reference.py")))
NAMES = reference.surface.public_names()
# A job is a class with `run`, or one of these functions, which return a result directly.
JOB_FUNCTIONS = ("compare_designs", "failure_probability", "fit_distribution", "fit_strain_life")
SOURCES = sorted(path for top in ("reliability", "surrogates") for path in (ROOT / top).rglob("*.py"))
WITH_EXAMPLES = [
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")
    for path in SOURCES
    if ">>> " in path.read_text("utf-8")
]


def unexplained(thing):
    """The arguments that have no entry in its docstring. A result's fields are not the user's to give."""
    if inspect.isclass(thing) and issubclass(thing, JobResult | BaseException):
        return []
    entries = re.findall(r"^    ([*\w, ]+):", reference.docstring(thing), re.MULTILINE)
    return [
        p.name for p in reference.parameters(thing) if p.name not in re.findall(r"\w+", " ".join(entries))
    ]


def test_the_reference_is_up_to_date():
    fresh = reference.PAGE.read_text("utf-8") == reference.page()
    assert fresh, "The reference is out of date. Run: python docs/make_reference.py"


def test_every_name_has_a_docstring_that_explains_each_argument():
    assert [name for name, thing in NAMES.items() if not reference.docstring(thing)] == []
    assert {name: missing for name, thing in NAMES.items() if (missing := unexplained(thing))} == {}


def test_a_missing_argument_is_found():
    def function(given, mentioned):
        """The word mentioned is no entry.

        Args:
            given: This is one.
        """

    assert unexplained(function) == ["mentioned"]


def test_every_job_has_an_example():
    jobs = [name for name, thing in NAMES.items() if inspect.isclass(thing) and hasattr(thing, "run")]
    jobs += [f"reliability.{name}" for name in JOB_FUNCTIONS]
    assert "reliability.Study" in jobs
    assert [name for name in jobs if ">>> " not in reference.docstring(NAMES[name])] == []


@pytest.mark.parametrize("module", WITH_EXAMPLES)
def test_examples_run(module, tmp_path, monkeypatch, few_refits):
    monkeypatch.chdir(tmp_path)
    # An example starts with the public names of its own module alone, so it cannot lean on a private import.
    found = importlib.import_module(module)
    public = {name.rpartition(".")[2] for name in NAMES}
    own = {n: v for n, v in vars(found).items() if n in public or getattr(v, "__module__", None) == module}
    flags = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
    failed, attempted = doctest.testmod(found, globs=own, optionflags=flags)
    assert attempted and not failed
