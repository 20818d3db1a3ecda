"""Paris's law, its units, and its place in a material."""

from dataclasses import replace

import numpy as np
import pytest

from reliability import InputError, LifeWarning
from reliability.fatigue import Paris
from reliability.fatigue.paris import constants_between
from reliability.materials import GH720LI, IN718, TI64, Material

LAW = Paris(C=1e-11, m=3, toughness=60, threshold=4)


def test_the_rate_has_a_threshold_and_a_toughness():
    assert LAW.rate([0, 3.9, 4, 10, 60]) == pytest.approx([0, 0, 64e-11, 1e-8, np.inf])
    assert LAW.rate(30, ratio=0.5) == np.inf


@pytest.mark.parametrize("ratio", [-1, 0, 0.5])
def test_walker_s_rule_and_the_whole_range_without_it(ratio):
    assert LAW.rate(10, ratio) == pytest.approx(1e-8)
    assert replace(LAW, walker=0.6).rate(10, ratio) == pytest.approx(1e-11 * (10 / (1 - ratio) ** 0.4) ** 3)
    tested = replace(LAW, walker=0.6, ratio=ratio)
    assert tested.rate([3.99, 4.01, 10], ratio) == pytest.approx([0, 1e-11 * 4.01**3, 1e-8], rel=1e-9, abs=0)


@pytest.mark.parametrize(
    ("C", "scale", "rate", "intensity"),
    [
        (5.248e-11, 1.0988, "in/cycle", "ksi√in"),  # AC 33.70-2 gives this law in both units
        (5.248e-11, 1.0988, "inch", "ksi*sqrt(in)"),
        (9.25e-10, 1, "mm/cycle", "MPa√m"),
        (9.25e-10 / 1000 ** (3.87 / 2), 1000**-0.5, "mm/cycle", "MPa sqrt(mm)"),
    ],
)
def test_other_units(C, scale, rate, intensity):
    law = Paris.from_units(
        C=C, m=3.87, toughness=64.5 / scale, threshold=3 / scale, rate=rate, intensity=intensity
    )
    assert (law.C * 1e13, law.toughness, law.threshold) == pytest.approx((9.25, 64.5, 3), rel=1e-3)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"C": 1e-8}, "mm/cycle"),
        ({"C": 1e-20}, "Pa√m"),
        ({"C": -25}, "logarithm"),
        ({"C": [1e-11, np.nan]}, "NaN"),
        ({"C": [1e-11] * 2, "m": [3] * 3}, "broadcast"),
        ({"m": 0.3}, "outside 1 to 10"),
        ({"toughness": 2040}, "MPa√mm"),
        ({"toughness": 4}, "below toughness"),
        ({"walker": 2}, "walker"),
    ],
)
def test_slips_are_refused(change, message):
    with pytest.raises(InputError, match=message):
        replace(LAW, **change)


def test_doubtful_and_unknown_units():
    with pytest.warns(LifeWarning, match="inches"):
        Paris(C=5.248e-11, m=3.87, toughness=58.7)
    with pytest.raises(InputError, match="MPa√mm"):
        Paris.from_units(C=1e-11, m=3, toughness=60, rate="m/cycle", intensity="MPa")
    with pytest.raises(InputError, match="no unit"):
        Paris.from_units(C=1e-8, m=3, toughness=60, rate="10^-3 mm/cycle", intensity="MPa√m")


def test_a_cycle_is_charged_at_its_worst_temperature():
    laws = {20: LAW, 300: replace(LAW, C=9e-11), 600: replace(LAW, C=4e-11)}

    def rate(cold, hot):
        return 1e8 * max(one.rate(10.0) for one in constants_between(laws, cold, hot))

    assert [rate(None, 160), rate(None, -40), rate(20, 600), rate(450, 600)] == pytest.approx([3, 1, 9, 6])
    with pytest.warns(LifeWarning, match="hotter than"):
        assert rate(None, 700) == pytest.approx(4)


@pytest.mark.parametrize("growth", [LAW, {500: replace(LAW, walker=0.5), 20: LAW}])
def test_a_material_keeps_its_laws(growth, tmp_path):
    material = Material(crack_growth=growth)
    assert Material.load(material.save(tmp_path / "alloy.json")).crack_growth == growth
    assert "C = 1e-11 m/cycle" in str(material)


def test_a_material_has_only_real_single_laws():
    assert [one.crack_growth for one in (GH720LI, IN718)] == [None, None]
    for wrong in (3, {}, {20: 3}, {"hot": LAW}, replace(LAW, m=[3, 3.1])):
        with pytest.raises(InputError, match="crack_growth"):
            replace(TI64, crack_growth=wrong)
