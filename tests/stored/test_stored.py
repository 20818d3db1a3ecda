"""What a release stored opens in every later one. Add a missing sample with: python tests/stored/samples.py"""

import json
import re
import runpy
import shutil
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

import reliability
import surrogates
from reliability.fatigue import FittedMaterial, fitted
from reliability.loading import _CLASSES
from reliability.materials import Material
from reliability.materials import storage as material_file
from reliability.uq.runs import store
from surrogates import storage

HERE = Path(__file__).parent
samples = SimpleNamespace(**runpy.run_path(str(HERE / "samples.py")))


def each(name):
    folders = sorted(path.parent for path in HERE.glob(f"v*/*/{name}"))
    return pytest.mark.parametrize("folder", folders, ids=lambda f: f"{f.parent.name}/{f.name}")


def read(path):
    return json.loads(path.read_bytes())


def assert_holds(now, then, where=""):
    """`now` may have gained keys. Derived figures may differ by rounding from machine to machine."""
    if isinstance(then, dict):
        for key, value in then.items():
            assert key in now, f"{where}.{key}"
            assert_holds(now[key], value, f"{where}.{key}")
    elif isinstance(then, list):
        assert len(now) == len(then), where
        for a, b in zip(now, then, strict=True):
            assert_holds(a, b, where)
    else:
        assert now == then or now == pytest.approx(then, rel=1e-9), where


@each("result.json")
def test_a_result_opens_whole(folder, tmp_path, monkeypatch):
    monkeypatch.setattr("matplotlib.figure.Figure.get_layout_engine", lambda figure: None)  # it draws twice
    result, then = reliability.load(folder), read(folder / "result.json")
    del then["version"]  # saving writes today's
    assert_holds(read(result.save(tmp_path) / "result.json"), then)
    assert then["name"] in str(result)
    assert then["name"] in result.report(tmp_path / "report.html").read_text("utf-8")


@each("material.json")
def test_a_material_gives_the_same_lives(folder):
    lives = samples.material_lives(FittedMaterial.load(folder / "material.json"))
    assert lives == pytest.approx(read(folder / "expected.json"), rel=1e-8)


@each("alloy.json")
def test_a_whole_material_opens_whole(folder, tmp_path):
    material = Material.load(folder / "alloy.json")
    assert samples.alloy_figures(material) == pytest.approx(read(folder / "expected.json"), rel=1e-8)
    assert_holds(
        read(material.save(tmp_path / "again.json"))["material"], read(folder / "alloy.json")["material"]
    )


@each("model.zip")
def test_a_surrogate_gives_the_same_predictions(folder):
    model = surrogates.load(folder / "model.zip")
    assert folder.name == f"surrogate-{type(model).__name__}"
    np.testing.assert_allclose(model.predict(samples.POINTS), read(folder / "expected.json"), rtol=1e-6)


@each("runs.sqlite")
def test_a_store_gives_back_its_runs(folder, tmp_path):
    expected = read(folder / "expected.json")
    assert len(expected["points"]) >= 12
    with store.open_store(Path(shutil.copy(folder / "runs.sqlite", tmp_path))) as runs:
        (model,), _ = runs.generations([expected["fingerprint"]])
        for rpm, web in expected["points"]:
            assert runs.find(model, {"rpm": rpm, "web": web}).outputs == pytest.approx(
                samples.stress(rpm, web)
            )


def test_every_format_has_a_sample_of_its_version():
    source = "".join(path.read_text("utf-8") for path in (HERE.parents[1] / "reliability").rglob("*.py"))
    assert set(re.findall(r'^    _kind\b.*= "(.*)"', source, re.M)) == set(_CLASSES) == set(samples.RESULTS)
    versions = {
        kind: reliability.load(max(HERE.glob(f"v*/{kind.replace(' ', '-')}")))._version for kind in _CLASSES
    }
    versions |= {
        fitted._KIND: fitted._VERSION,
        "run store": store.VERSION,
        material_file.KIND: material_file.VERSION,
    }
    page = (HERE.parents[1] / "docs" / "formats.md").read_text("utf-8")
    assert [kind for kind in _CLASSES if f"| `{kind}` | {versions[kind]} |" not in page] == []
    versions |= {f"surrogate {name}": storage.VERSION for name in storage._CLASSES}
    assert [kind for kind, version in versions.items() if not samples.place(kind, version).is_dir()] == []
