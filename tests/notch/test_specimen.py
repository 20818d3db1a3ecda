import json

import numpy as np
import pytest

from reliability.core.errors import InputError
from reliability.fatigue.gradient import Gradient
from reliability.notch.plate import NotchedPlate
from reliability.notch.specimen import SpecimenDesign
from reliability.notch.specimen_result import SpecimenResult

ELASTIC = {"E": 200_000, "nu": 0.3}
SIZE = {"radius": 0.52, "depth": 0.98, "width": 8}


@pytest.fixture(scope="module")
def known():
    return NotchedPlate(**SIZE, thickness=2.5).gradient(400, **ELASTIC)


@pytest.fixture(scope="module")
def result(known):
    return SpecimenDesign(target=known, **ELASTIC, check_3d=False).run()


def test_a_known_specimen_is_matched_within_two_percent(known, result):
    distance = np.linspace(0, 1, 333)
    found = result.plate.gradient(result.net_stress, **ELASTIC).at(distance)
    assert found == pytest.approx(known.at(distance), rel=0.02)
    assert result.mismatch == pytest.approx(np.abs(found / known.at(distance) - 1).max(), abs=2e-4)
    assert result.plate.radius == pytest.approx(0.52, rel=0.02)
    assert not result.warnings
    assert any("not checked in 3-D" in note for note in result.notes)


def test_the_round_bar_has_the_same_kt_and_less_strain(result):
    assert result.round_bar.kt == pytest.approx(result.plate.kt, rel=0.001)
    # Hoop constraint puts the root between uniaxial stress and plane strain, or just past it.
    assert 0.89 < result.round_bar.strain[0] / result.plane_stress.strain[0] < 0.97


def test_kirschs_hole_is_matched():
    distance = np.linspace(0, 1, 101)
    q = (2 / (2 + distance)) ** 2
    strain = 1e-3 * (1 + q / 2 + 1.5 * q**2 - 0.3 * 1.5 * (q - q**2))
    assert SpecimenDesign(target=Gradient(distance, strain), **ELASTIC, check_3d=False).run().mismatch < 0.02


def test_a_limit_on_the_load_holds_and_missing_calculix_is_reported(known, monkeypatch, tmp_path):
    monkeypatch.delenv("DISKLIFE_CCX", raising=False)
    monkeypatch.setenv("PATH", str(tmp_path))
    result = SpecimenDesign(target=known, **ELASTIC, **SIZE, force=(100, 3020), bar_diameter=6.5).run()
    assert (result.force, result.net_stress) == pytest.approx((3020, 200))
    assert result.mismatch == pytest.approx(0.5, abs=1e-3)
    assert result.at_bounds == ["force"]
    assert result.solid is None
    for words in ("misses the target", "may outlive", "CalculiX (ccx) was not found"):
        assert any(words in warning for warning in result.warnings)
    assert "No 3-D check was made" in str(result)


def test_thickness_raises_the_stress_at_mid_thickness(known, ccx, monkeypatch):
    monkeypatch.setattr("reliability.notch.plate_solid._ELASTIC_SCALE", 3.0)  # for speed
    result = SpecimenDesign(target=known, **ELASTIC, **SIZE, chamfer=0.13, tolerance=0.005).run()
    assert result.net_stress == pytest.approx(400, rel=1e-3)
    assert 1.02 < result.solid.kt / result.plate.kt < 1.1
    assert result.solid.mismatch > result.tolerance
    assert any("In 3-D the plate misses" in warning for warning in result.warnings)


def test_the_result_is_saved_loaded_and_reported(result, tmp_path):
    loaded = SpecimenResult.load(result.save(tmp_path))
    assert loaded.plate == result.plate
    assert json.dumps(loaded.to_dict()) == json.dumps(result.to_dict())
    assert (
        loaded.report(tmp_path / "report.html").read_text(encoding="utf-8").count("Round bar of the same Kt")
    )


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"target": [1, 2]}, "must be a Gradient"),
        ({"radius": (2, 1)}, "in that order"),
        ({"depth": (0, 1)}, "lower bound of depth"),
        ({"width": (1, 2, 3)}, "one number"),
        ({"width": 2}, "No plate fits"),
        ({"length": 9}, "target ends"),
        ({"radius": 0.2, "chamfer": 0.5}, "chamfer"),
        ({"force": 1, "net_stress": 1}, "Give one"),
        ({"bar_diameter": 1}, "bar_diameter"),
    ],
)
def test_bad_input_is_refused_when_built(known, change, words):
    with pytest.raises(InputError, match=words):
        SpecimenDesign(**{"target": known, **ELASTIC} | change)
