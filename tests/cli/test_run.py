import json
import math
from dataclasses import replace
from pathlib import Path

import ezdxf
import pytest

from reliability import InputError, Result
from reliability.cli.studies import load
from reliability.materials import IN718, Material

STUDY = """
import os
from reliability import *
def model(x):
    print("from Python"); os.write(1, b"from a solver")
    return {"y": RESULT}
study = Study(inputs={"x": Normal(10, STD)}, model=model, life=lambda y: 1e6 / y, analysis=MonteCarlo(5000))
"""


def write(folder, result="x * x", std="1"):
    (folder / "my.py").write_text(STUDY.replace("RESULT", result).replace("STD", std), "utf-8")
    return "my.py"


def test_json_is_one_document_whatever_the_model_prints(command, tmp_path, capfd, no_figures):
    run = command("run", write(tmp_path), "--json", "--out", "盘 1")
    assert json.loads(run.stdout)["safe_life"] == Result.load(tmp_path / "盘 1").safe_life
    descriptors = capfd.readouterr()
    assert (descriptors.out, "from a solver" in descriptors.err) == ("", True)


def test_the_summary_survives_a_windows_code_page(process, tmp_path):
    run = process("run", write(tmp_path), PYTHONIOENCODING="cp1252")
    assert (run.returncode, "Safe life" in run.stdout, "(-3 sigma)" in run.stdout) == (0, True, True)


@pytest.mark.parametrize(
    ("change", "status", "message"),
    [
        ({"std": "-1"}, 2, "must be positive"),
        ({"std": "oops"}, 2, "my.py, line 7"),
        ({"std": "(("}, 2, "SyntaxError"),
        ({"result": "1 / 0"}, 1, "x="),
        ({"result": "float('nan')"}, 1, "x="),
    ],
)
def test_errors_have_a_status_and_no_traceback(command, tmp_path, change, status, message):
    run = command("run", write(tmp_path, **change), "--json")
    assert run.exit_code == status
    assert message in run.stderr
    assert message in json.loads(run.stdout)["error"]
    assert "Traceback" not in run.stderr


def test_unknown_study_and_unwritable_folder(command, tmp_path):
    assert "Did you mean 'gh720li'" in command("run", "gh720").stderr
    assert command("run", "gh720li", "--out", write(tmp_path) + "/x").exit_code == 2


def test_new_overwrites_nothing(command):
    assert command("new").exit_code == 0
    assert command("new", "--from", "gh720li").exit_code == 2
    assert "My disk" in Path("study.py").read_text("utf-8")


def test_each_copy_has_its_own_files(command):
    for name in ("a", "sub/b.py"):
        assert command("new", name, "--from", "from_drawing").exit_code == 0
    assert [len(list(Path(folder).iterdir())) for folder in ("a_files", "sub/b_files")] == [4, 4]
    Path("a.py").unlink()
    Path("a_files/flight.csv").write_text("mine")
    assert "a_files exists already" in command("new", "a", "--from", "from_drawing").stderr
    assert (Path("a_files/flight.csv").read_text(), Path("a.py").exists()) == ("mine", False)


def test_another_drawing_gives_its_own_sizes(command, monkeypatch):
    monkeypatch.setattr(Material, "from_coupons", lambda *_, **__: IN718)  # the fit takes seconds
    command("new", "--from", "from_drawing")
    sheet = ezdxf.new(units=4)
    sheet.modelspace().add_lwpolyline([(35, 0), (150, 0), (150, 9), (35, 9)], close=True)
    sheet.saveas("study_files/section.dxf")
    assert "no edge on the layer 'web'" in command("run", "study.py").stderr
    sheet.modelspace().add_line((35, 9), (150, 9), dxfattribs={"layer": "WEB"})
    sheet.saveas("study_files/section.dxf")
    assert "averages 80.005, but it is drawn as 70 mm" in command("run", "study.py").stderr
    Path("study_files/gauge_sheet.csv").write_text(
        "bore diameter,web thickness\n69.9,17.9\n70,18\n70.1,18.1\n"
    )
    study = load("study.py")
    rotor = study.part(**{name: law.median for name, law in study.inputs.items()})
    assert rotor.mass == pytest.approx(8221e-9 * math.pi * (150**2 - 35**2) * 18 + 48 * 0.025)
    with pytest.raises(InputError, match=r"r = 35 to 150 mm .* check axis= and units="):
        replace(rotor, blades=replace(rotor.blades, radius=100))


def test_list(command):
    assert "GH720Li" in json.loads(command("list", "--json").stdout)["studies"]["gh720li"]


def test_the_other_reliability_package_is_named(process, tmp_path):
    (tmp_path / "site" / "reliability-0.9.0.dist-info").mkdir(parents=True)
    run = process("list", PYTHONPATH=str(tmp_path / "site"))
    assert (run.returncode, "unrelated package 'reliability'" in run.stderr) == (2, True)
