"""A material from one table of synthetic tests at several temperatures."""

from dataclasses import replace

import numpy as np
import pytest

from reliability import InputError, fit_strain_life
from reliability.materials import Material

E = [(20, 205_000), (700, 171_000)]
HOT = [(0.4, 610, 9500), (0.4, 595, 15_000), (0.6, 710, 2700), (0.6, 690, 1900), (1.0, 815, 420)]
COLD = [(0.4, 680, 41_000), (0.4, 670, 29_000), (0.6, 790, 5200), (0.6, 805, 6900), (1.0, 905, 1150)]


def table(folder, *groups, heading="temperature (C)"):
    lines = [f"{heading},strain amplitude (%),stress amplitude (MPa),cycles"]
    for heats, tests in groups:
        each = zip(np.broadcast_to(heats, len(tests)), tests, strict=True)
        lines += [",".join(map(str, (heat, *test))) for heat, test in each]
    (path := folder / "tests.csv").write_text("\n".join(lines))
    return path


@pytest.fixture(scope="module")
def fitted(tmp_path_factory):
    groups = (np.array([649, 650, 650, 650, 652]) + 273.15, HOT), (673.15, COLD)
    path = table(tmp_path_factory.mktemp("coupons"), *groups, heading="temperature (K)")
    material = Material.from_coupons(path, name="Alloy", E=E, nu=0.3, warnings=["Mine"])
    return material, fit_strain_life(path, temperature=650, E=173_500)


def test_each_law_is_that_temperatures_fit_with_its_modulus_and_warnings(fitted):
    material, alone = fitted
    assert {heat: law.E for heat, law in material.fatigue.items()} == {400: 186_000, 650: 173_500}
    np.testing.assert_array_equal(material.fatigue[650].constants, alone.material.constants)
    assert (material.name, material.nu, material.scatter_variables) == ("Alloy", 0.3, ("mu1", "mu2"))
    assert alone.warnings
    assert material.warnings[0] == "Mine"
    assert material.warnings[-1] == f"Alloy: the fit at 650 °C warns: {' '.join(alone.warnings)}"


def test_it_saves_with_its_fits_uncertainty(fitted, tmp_path):
    material = fitted[0]
    again = Material.load(material.save(tmp_path / "alloy.json"))
    assert (again.warnings, again.notes) == (material.warnings, material.notes)
    for heat, law in material.fatigue.items():
        np.testing.assert_array_equal(again.fatigue[heat].draws, law.draws)
        assert again.fatigue[heat].cycles(1600, 800, mu2=-3) == law.cycles(1600, 800, mu2=-3)


def test_a_fits_own_file_opens_as_a_material(fitted, tmp_path):
    material = Material.load(fitted[1].material.save(tmp_path / "material.json"))
    assert list(material.fatigue) == [650]
    assert "Only 5 failures" in material.warnings[0]


def test_a_temperature_is_left_out_only_when_asked_and_then_said(tmp_path, few_refits):
    path = table(tmp_path, (400, COLD[:3]), (650, HOT))
    with pytest.raises(InputError, match=r"400 °C give no law.*4 failures.*temperatures=\[650.0\]"):
        Material.from_coupons(path, E=E)
    material = Material.from_coupons(path, E=[(20, 205_000), (600, 175_000)], temperatures=[650])
    assert "the 3 tests at 400 °C were left out" in material.warnings[0]
    assert "beyond the table of E" in material.warnings[1]


def test_an_open_question_is_asked_without_advice_to_drop_tests(tmp_path):
    with pytest.raises(InputError, match=r"--modulus MPA.*none\) \(In Python[^)]*\)$"):
        Material.from_coupons(table(tmp_path, (400, COLD), (650, HOT)))


def test_one_modulus_for_several_temperatures_draws_a_warning(tmp_path, few_refits):
    material = Material.from_coupons(table(tmp_path, (400, COLD), (650, HOT)), E=190_000)
    assert "one E serves" in material.warnings[0]


@pytest.mark.parametrize(
    ("heats", "heading", "options", "message"),
    [
        (650, "temperature", {}, "temperature-unit"),
        (1, "batch", {}, r"temperatures=\[650\]"),
        (1, "batch", {"temperatures": [400, 650]}, "does not give the tests' temperature"),
        ([640, 645, 650, 655, 660], "T (C)", {}, "nominal temperature"),
        (650, "T (C)", {"temperatures": [649, 651]}, "share their tests"),
        (650, "T (C)", {"temperatures": []}, "empty"),
        (650, "T (C)", {"temperatures": [500]}, "no test is at 500"),
        (650, "T (C)", {"temperature": 650}, "Did you mean 'temperatures'"),
        (650, "T (C)", {"stress": "none"}, "single power law"),
    ],
)
def test_refused(tmp_path, heats, heading, options, message):
    with pytest.raises(InputError, match=message):
        Material.from_coupons(table(tmp_path, (heats, HOT), heading=heading), E=E, **options)


@pytest.mark.parametrize("times", [1, 2])
def test_ranges_headed_as_amplitudes_show_against_the_strength(fitted, times):
    # Halving the strength stands for doubling the tests, and needs no second fit.
    material = replace(fitted[0], ultimate_strength=1100 / times)
    assert any("ranges were read as amplitudes" in line for line in material.warnings) == (times == 2)
