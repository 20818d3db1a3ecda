"""Faces moved along their normals, against the same disks typed with those dimensions."""

import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from reliability import InputError
from reliability.rotor.checks import offset_warnings
from reliability.rotor.section import outline_of
from reliability.study.part import Builder
from reliability.study.roles import roles
from tests.rotor.sheets import BOX, PIECES, POINTS, draw, kinks, rotor, spline_disk


def test_an_offset_is_the_disk_typed_with_those_dimensions(sheet):
    def typed(bore=60, web=10, fillet=12):
        return [
            (bore, 0),
            (250, 0),
            (250, 25),
            (225, 25),
            (225, web, fillet),
            (110, web, fillet),
            (110, 45),
            (bore, 45),
        ]

    draw(sheet.space, outline_of(typed()).pieces, layers={5: "web"})
    moved = rotor(sheet.read(), offsets={"bore": -0.3, "WEB": 0.5})
    expected = [(p.start, p.sweep) for p in outline_of(typed(60.3, 10.5)).pieces]
    np.testing.assert_allclose(
        [(p.start, p.sweep) for p in moved._section.outline.pieces], expected, atol=1e-8
    )
    assert moved.mass == pytest.approx(rotor(typed(60.3, 10.5)).mass, rel=1e-10)
    with pytest.raises(InputError, match=r"'web' by 4 mm.*edge near \(225, .*vanish"):
        replace(moved, offsets={"web": 4})
    with pytest.raises(InputError, match=r"'wbe'.*web"):
        replace(moved, offsets={"wbe": 0.1})


@given(*[st.floats(-0.5, 0.5)] * 4)
def test_offsets_keep_every_angle_and_the_plane_of_symmetry(web, sides, bore, rim):
    offsets = {"web": web, "sides": sides, "bore": bore, "rim": rim}
    outline = rotor(POINTS, faces={"web": [4]}, offsets=offsets)._section.outline
    np.testing.assert_allclose(kinks(outline), kinks(outline_of(POINTS)), atol=1e-8)
    assert outline.pieces[0].start == pytest.approx(60 - bore) and outline.pieces[0].end == pytest.approx(
        250 + rim
    )
    assert PIECES[5].locate(outline.pieces[5].start)[1] == pytest.approx(abs(web), abs=1e-9)


def test_a_step_in_a_straight_edge_is_refused():
    points = [(60, 0), (250, 0), (250, 20), (150, 20), (60, 20)]
    with pytest.raises(InputError, match=r"step near \(150, 20"):
        rotor(points, faces={"land": [2]}, offsets={"land": 0.1})


def test_stress_is_smooth_in_an_offset_because_the_mesh_moves(sheet):
    nominal, offsets = rotor(spline_disk(sheet)), np.linspace(-0.3, 0.3, 7)
    histories = [replace(nominal, offsets={"web": mm})._history_on(nominal._grid) for mm in offsets]
    stress = np.array([history.stress[-1].ravel() for history in histories])  # so each has the same nodes
    misfit = np.vander(offsets, 4) @ np.polyfit(offsets, stress, 3) - stress
    assert np.abs(misfit).max() < 1e-3 * np.ptp(stress, axis=0).max()
    thinner = replace(nominal, offsets={"web": -0.3})
    assert stress[0].max() == pytest.approx(thinner._history.stress.max(), rel=2e-3)
    np.testing.assert_allclose(kinks(thinner._section.outline), kinks(nominal._section.outline), atol=1e-8)


def test_a_study_knows_the_unit_of_an_offset(sheet):
    draw(sheet.space)
    drawing = sheet.read()
    found = roles(Builder(lambda bore: rotor(drawing, offsets={"bore": (120 - bore) / 2})), {"bore": 120.0})
    assert found["bore"].unit == "mm"


def test_a_fillet_offset_alone_changes_its_radius(sheet):
    draw(sheet.space, layers={6: "blend"})
    growth = 0.05 / (1 / math.cos(PIECES[6].sweep / 2) - 1)
    larger = [(*point[:2], 30 + growth) if point[0] == 140 else point for point in POINTS]
    moved = rotor(sheet.read(), offsets={"blend": 0.05})
    assert moved.mass == pytest.approx(rotor(larger).mass, rel=1e-10)
    assert moved.mass > rotor(POINTS).mass
    assert PIECES[6].distance(moved._section.outline.pieces[6].point(0.5)) == pytest.approx(0.05)


def test_a_curve_that_its_neighbour_would_hold_back_is_refused(sheet):
    sheet.space.add_lwpolyline([(60, 45), (60, 0), (250, 0), (250, 10), (200, 10)])
    sheet.space.add_open_spline([(200, 10), (100, 10), (60, 45)], 2, dxfattribs={"layer": "web"})
    with pytest.raises(InputError, match="hold it back"):
        rotor(sheet.read(), offsets={"web": 0.1})


def test_a_size_given_as_an_offset_draws_a_warning_and_a_face_is_named_once():
    def said(**offsets):
        part = rotor(POINTS, faces={"web": [4]}, offsets=offsets)
        return " ".join(offset_warnings(part._drawn, part.offsets))

    assert "at 'bore'" in said(bore=30) and not said(bore=-0.5, web=0.5)
    with pytest.raises(InputError, match="twice, as 'web' and 'WEB'"):
        said(web=0.1, WEB=0.1)


def test_the_report_says_what_an_offset_moved():
    part = rotor(BOX, offsets={"bore": -0.2, "sides": 3})
    assert part._history.facts["Offset of bore"] == "0.2 mm of metal removed, along 20 mm of the outline"
    assert any("about 15 %" in line for line in part._history.warnings)


@pytest.mark.parametrize(
    ("layer", "z", "message"),
    [("web", 0, None), ("web", -0.05, "0.05 mm off"), ("land", 20, "both layer 'web' and layer 'land'")],
)
def test_a_trace_that_does_not_name_its_edge_draws_a_warning(sheet, layer, z, message):
    sheet.space.add_lwpolyline(BOX, close=True, dxfattribs={"layer": "T-104"})
    sheet.space.add_line((60, 20), (250, 20), dxfattribs={"layer": "web"})
    sheet.space.add_line((150, z), (250, z), dxfattribs={"layer": layer})
    assert [message in line for line in sheet.read().warnings] == [True] * bool(message)
