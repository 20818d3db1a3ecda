import gc
import os
import shutil
import sys
from importlib.util import find_spec
from pathlib import Path

import pytest
from hypothesis import settings

from disklife.__main__ import spare_memory_work

# Tests run side by side, and so do the processes that they start.
for name in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"):
    os.environ.setdefault(name, "1")

settings.register_profile("quick", derandomize=True, max_examples=25, deadline=None, database=None)
settings.load_profile("quick")


def pytest_configure(config):
    # If Python may not write bytecode, each process that a test starts compiles our source anew, which takes
    # seconds. uv installs none for SciPy and the rest either, so theirs then goes in pytest's cache.
    if sys.dont_write_bytecode and hasattr(config, "cache"):
        if not Path(find_spec("scipy").cached).exists():
            sys.pycache_prefix = os.environ["PYTHONPYCACHEPREFIX"] = str(config.cache.mkdir("bytecode"))
        sys.dont_write_bytecode = False
        os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    spare_memory_work()


def pytest_collection_finish():
    gc.freeze()


def _absent(reason):
    # CI provides everything, so a skip there would hide a test.
    (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(reason)


@pytest.fixture(scope="session")
def data():
    """The folder of public reference data beside the checkout."""
    folder = Path(__file__).resolve().parents[2] / "shared" / "data"
    if not folder.is_dir():
        _absent("the reference data folder ../shared/data is absent")
    return folder


@pytest.fixture(scope="session")
def ansys():
    """The `ansys` extra, which brings VTK with it."""
    return find_spec("ansys") or _absent("the ansys extra is not installed")


@pytest.fixture(scope="session")
def ccx():
    """The CalculiX executable."""
    return shutil.which("ccx") or _absent("CalculiX (ccx) is not installed")


@pytest.fixture
def command(tmp_path, monkeypatch):
    """The command, in an empty folder. Returns an object with exit_code, stdout and stderr."""
    from typer.testing import CliRunner

    from reliability.cli import app

    monkeypatch.chdir(tmp_path)
    return lambda *arguments: CliRunner().invoke(app, [str(a) for a in arguments], catch_exceptions=False)


@pytest.fixture(scope="session")
def gmsh():
    """The Gmsh executable."""
    return shutil.which("gmsh") or _absent("Gmsh is not installed")


@pytest.fixture
def few_refits(monkeypatch):
    """For a fitted law whose confidence bounds are not measured: 19 plausible fits, from short chains."""
    monkeypatch.setattr("reliability.uq.analysis.budget.FITS", 19)
    monkeypatch.setattr("reliability.fatigue._likelihood._SWEEPS", 50)


@pytest.fixture
def no_figures(monkeypatch):
    """Reports get empty images. Use it only where another test draws the same figures."""
    monkeypatch.setattr(
        "reliability.report.figure.render", lambda item, suffixes: dict.fromkeys(suffixes, b"")
    )
