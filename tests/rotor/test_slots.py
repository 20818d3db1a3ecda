import math
from dataclasses import replace

import numpy as np
import pytest

from reliability import InputError
from reliability.calculix import SlottedSector
from reliability.materials import Material
from reliability.rotor import Blades, Rotor, Slots
from validation.features import ALLOY, slotted_rotor

SLOTS = {"kt": 2.5, "kt_pull": 4, "radius": 200, "depth": 20, "post_mass": 0.01}


def rotor(slots=(), **changes):
    given = {
        "outline": [(50, 0), (200, 0), (200, 4), (50, 4)],
        "material": Material(name="synthetic", **ALLOY),
        "rpm": 10_000,
        "blades": Blades(count=41, mass=0.03, radius=250),
        "slots": Slots(**SLOTS | dict(slots)),
        "temperature": 20,
    }
    return Rotor(**given | changes)


def test_slot_stress_is_its_two_nominal_stresses_by_lame():
    spin, half = (10_000 * math.pi / 30) ** 2, math.pi / 41
    force = 41 * spin * (0.03 * 0.25 * (math.cos(half) + math.sin(half)) + 0.01 * 0.21)
    pull = force / (2 * math.pi * 200 * 4)
    hoop = 8200e-12 * spin / 4 * (3.3 * 50**2 + 0.7 * 200**2) + pull * (200**2 + 50**2) / (200**2 - 50**2)
    (slots,) = rotor()._history.features
    assert slots.stress[1, :3, 2] == pytest.approx([2.5 * hoop + 4 * pull, 2.5 * hoop, 4 * pull], rel=2e-3)
    assert not slots.stress[0].any()
    assert slots.life_factor == pytest.approx(0.3535, abs=5e-5)  # Wang et al., 2019
    assert rotor().mass - replace(rotor(), slots=None).mass == pytest.approx(0.41)
    assert not rotor()._history.warnings


def test_a_hot_rim_does_not_hide_the_blades_pull():
    cold, hot = (
        rotor(temperature=T)._history.features[0].stress[1, :, 2] for T in (20, {"bore": 20, "rim": 600})
    )
    assert hot.min() < -500
    assert hot.max() == pytest.approx(cold[2])


def test_slots_from_a_sector_predict_it_under_other_loads(ccx, gmsh):
    sector = SlottedSector(half=True, mesh_scale=2, layers=1)
    changes = {"blade_mass": 0.07, "web_thickness": 12, "rim_temperature": 400, "rpm": 9000}
    found = slotted_rotor(sector.nominal | changes, Slots.from_sector(sector))._history.features[0]
    assert found.stress.max() == pytest.approx(sector(**changes)["slot_stress"], rel=0.02)


@pytest.mark.parametrize(
    ("slots", "changes", "message"),
    [
        ({}, {"blades": None}, "from the blades"),
        ({"kt": 0.8}, {}, "kt is 0.8"),
        ({"kt": 900}, {}, "kt is 900"),
        ({"kt_pull": 0}, {}, "kt_pull is 0"),
        ({"kt": [2, 1]}, {}, "two lists"),
        ({"kt": np.nan}, {}, "NaN"),
        ({"radius": 180}, {}, "End the outline at the slots' bottoms"),
        ({"depth": 220}, {}, "do not suit"),
        ({"post_mass": 10}, {}, "whole pitch"),
        ({"post_mass": 0.41}, {}, "whole pitch"),
        ({"flank_angle": 0.78}, {}, "degrees"),
        ({"shape": 0.28}, {}, "Weibull"),
        ({}, {"blades": Blades(count=41, mass=0.03, radius=203)}, "inside their slots"),
        ({}, {"slots": 2.5}, "must be Slots"),
    ],
)
def test_impossible_slots_are_refused(slots, changes, message):
    with pytest.raises(InputError, match=message):
        rotor(slots, **changes) if "slots" not in changes else replace(rotor(), **changes)


def test_factors_found_for_another_count_draw_a_warning():
    assert "found for 60 slots" in rotor({"_found_for": 60})._history.warnings[0]


def test_a_plastic_sector_is_refused():
    with pytest.raises(InputError, match="elastic"):
        Slots.from_sector(SlottedSector(plastic=True))
