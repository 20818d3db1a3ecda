"""Drawings of synthetic disks, against the same disks typed as points, and real files against their areas."""

import math
import pickle
import random
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from reliability import InputError
from reliability.disk.outline import area_of
from reliability.rotor import Holes, Phase, read_outline
from tests.rotor.sheets import (
    BOX,
    PIECES,
    POINTS,
    Sheet,
    assert_is_the_disk,
    draw,
    kinks,
    rotor,
    spline_disk,
    xy,
)


def peak(part):
    return part.history()[-1].stress.von_mises.max()


def bulged(pieces=PIECES):
    return [(*xy(piece.start), math.tan(piece.sweep / 4)) for piece in pieces]


@pytest.mark.filterwarnings("ignore:The blade slots")
def test_a_drawn_disk_has_the_mass_stress_and_life_of_the_typed_one(sheet):
    draw(sheet.space)
    holes = [Holes(count=24, diameter=10, radius=170)]
    drawn, typed = rotor(sheet.read(), holes=holes), rotor(POINTS, holes=holes)
    ours, theirs = pickle.loads(pickle.dumps(drawn)).life_map(), typed.life_map()
    assert drawn.mass == pytest.approx(typed.mass, rel=1e-10)
    assert peak(drawn) == pytest.approx(peak(typed), rel=1e-4)
    assert ours.safe_life == pytest.approx(theirs.safe_life, rel=1e-3)
    assert [spot.name for spot in ours.hot_spots] == [spot.name for spot in theirs.hot_spots]
    assert ours.warnings == theirs.warnings
    assert "from r = 60 to 250 mm" in drawn._history.facts["Outline"]


@settings(max_examples=12)
@given(st.integers(0, 10**6), st.sampled_from("xy"), st.sampled_from([[1], [-1], [1, -1]]), st.booleans())
def test_order_direction_side_unit_and_duplicates_change_nothing(tmp_path_factory, seed, axis, sides, inches):
    chance, sheet = random.Random(seed), Sheet(tmp_path_factory.mktemp("any"), units=1 if inches else 4)
    parts = [
        p.part(*span)
        for p in PIECES
        for span in chance.choice([[(0, 1)], [(0, 0.6), (0.3, 1)], [(1, 0)] * 2])
    ]
    chance.shuffle(parts)
    for side in sides:

        def place(p, side=side):
            r, z = side * p.real, p.imag
            return (complex(r, z) if axis == "y" else complex(z, r)) / (25.4 if inches else 1)

        draw(sheet.space, parts, place)
        sheet.space.add_line(xy(place(60 + 0j)), xy(place(60 + 0j)))
    assert_is_the_disk(sheet.read(axis), 1e-6)


@pytest.mark.parametrize("form", ["light", "heavy", "flipped", "nested", "binary", "rational", "rounded"])
def test_each_way_to_store_the_curves(sheet, form):
    space, down = sheet.space, {"extrusion": (0, 0, -1)}
    if form in ("light", "binary"):
        space.add_lwpolyline(bulged() + bulged()[:1], "xyb", close=True)
    elif form == "heavy":
        space.add_polyline2d(bulged([p.mirrored(-1) for p in PIECES]), "xyb", close=True, dxfattribs=down)
    elif form == "nested":
        inner, outer = sheet.doc.blocks.new("inner", base_point=(5, 5)), sheet.doc.blocks.new("outer")
        draw(inner, place=lambda p: p / 6 + 5 + 5j)
        outer.add_blockref("inner", (0, 10), {"xscale": -2, "yscale": 2, "rotation": 90})
        space.add_blockref("outer", (30, 0), {"xscale": -3, "yscale": 3, "rotation": 90})
    elif form == "rounded":
        draw(space, place=lambda p: complex(round(p.real, 3), round(p.imag, 3)))
    else:
        draw(space)
        for arc in space.query("ARC"):
            if form == "rational":
                arc.to_spline()
            else:
                own = arc.dxf
                own.update(
                    down
                    | {
                        "center": (-own.center.x, own.center.y),
                        "start_angle": 180 - own.end_angle,
                        "end_angle": 180 - own.start_angle,
                    }
                )
    drawing = sheet.read(fmt="bin" if form == "binary" else "asc")
    assert_is_the_disk(drawing, 2e-3 if form == "rounded" else 1e-6)


def test_a_whole_sheet_with_everything_on_one_layer(sheet):
    space = sheet.space
    for side in (1, -1):
        draw(
            space,
            place=lambda p, side=side: complex(side * p.real, p.imag),
            layers=dict.fromkeys(range(10), "0"),
        )
    space.add_line((-60, 45), (60, 45))  # the bore's edge, behind the section
    space.add_lwpolyline([(-300, -100), (300, -100), (300, 150), (-300, 150)], close=True)
    space.add_lwpolyline([(150, -100), (300, -100), (300, -60), (150, -60)], close=True)
    space.add_line((150, -80), (300, -80))
    space.add_line((0, -20), (0, 70))
    space.add_circle((120, 90), 12)
    sheet.centre((170, -5), (170, 20))
    space.add_hatch().paths.add_polyline_path(bulged())
    space.add_text("SECTION A-A").set_placement((0, 100))
    space.add_linear_dim((0, -30), (60, 0), (250, 0)).render()
    space.add_linear_dim((0, 70), (60, 45), (95, 45)).render().dimension.explode()
    drawing = sheet.read()
    assert_is_the_disk(drawing)
    assert not drawing.warnings
    assert all(word in " ".join(drawing.notes) for word in ("frame", "HATCH", "both sides"))


def test_arcs_that_are_no_fillets_keep_their_mass(sheet):
    sheet.space.add_circle((200, 0), 30)
    torus = rotor(sheet.read(), symmetric=False, blades=None)
    assert torus._section.volume == pytest.approx(2 * math.pi**2 * 200 * 30**2, rel=1e-9)
    mesh = torus._grid.mesh
    np.testing.assert_allclose(np.abs(mesh.points[mesh.loop] - 200), 30, rtol=1e-9)
    sheet.space.delete_all_entities()
    sheet.space.add_lwpolyline(
        [(60, 0, 0), (250, 0, 0), (250, 20, 0), (160, 20, -1), (140, 20, 0), (60, 20, 0)], "xyb", close=True
    )
    grooved = 2 * math.pi * (155 * 190 * 20 - 150 * math.pi * 50)  # Pappus
    assert rotor(sheet.read())._section.volume == pytest.approx(2 * grooved, rel=1e-9)


def test_a_squeezed_block_and_an_ellipse_agree_with_the_closed_form(sheet):
    sheet.doc.blocks.new("round").add_circle((0, 0), 10)
    sheet.space.add_blockref("round", (200, 0), {"xscale": 4, "yscale": -1.5, "rotation": 30})
    assert sheet.read().area == pytest.approx(math.pi * 40 * 15, rel=2e-5)
    sheet.space.delete_all_entities()
    sheet.space.add_ellipse((200, 0), (40, 0), 15 / 40, 0, math.pi)
    sheet.space.add_line((160, 0), (240, 0))
    assert sheet.read().area == pytest.approx(math.pi * 40 * 15 / 2, rel=2e-5)


def test_a_spline_gives_no_corner(sheet):
    drawn = rotor(spline_disk(sheet))
    assert len(drawn.outline._pieces) > len(PIECES) and not drawn._history.singular.size
    assert sorted(np.abs(kinks(drawn._section.outline)))[-7] < 1e-8  # all but the six drawn corners


@pytest.mark.parametrize("form", ["across", "open", "below"])
def test_a_solid_disk(sheet, form):
    if form == "across":
        sheet.space.add_lwpolyline(
            [(-250, 0, 0), (250, 0, 0), (250, 20, 0), (-250, 20, 0)], "xyb", close=True
        )
    else:
        z = 20 if form == "open" else -20
        sheet.space.add_lwpolyline([(0, 0), (250, 0), (250, z), (0, z)])
        sheet.centre((0, -30), (0, 30))
    part = rotor(sheet.read())
    assert part._section.solid and part._section.volume == pytest.approx(math.pi * 250**2 * 40)


def test_layers_name_the_faces_of_film_and_gas(sheet):
    draw(sheet.space, layers={1: "RIM", 9: "Bore"})
    draw(sheet.space, [PIECES[8].part(0.0, 1.0)], layers={0: "SEAL"})  # traced over the outline
    flight = [Phase("run", minutes=1, speed=1, gas={"bore": 300, "rim": 500, "seal": 450})]
    film = {"bore": 400, "rim": 900, "sides": 200, "seal": 800}
    drawn = rotor(sheet.read(), film=film, flight=flight)
    assert drawn._section.faces == rotor(POINTS, film=film, flight=flight, faces={"seal": [6]})._section.faces
    plain = {"film": {"sides": 200}, "flight": [Phase("run", minutes=1, speed=1, gas=300)]}
    dry = replace(drawn, **plain)
    assert "'SEAL' is a face of its own" in " ".join(dry._warnings(dry._grid, np.array([300.0])))
    assert set(replace(dry, faces={"sides": ["seal"]})._section.faces) == {"bore", "rim", "sides"}


def test_a_gap_is_found_even_beside_a_loop_that_closes(sheet):
    draw(sheet.space, [*PIECES[:2], PIECES[2].part(0, 1 - 0.2 / 14), *PIECES[3:]])
    message = r"gap of 0.2 mm between \(236(.2)?, 18\) and \(236(.2)?, 18\), on layer 'PART'.*tolerance=0.24"
    with pytest.raises(InputError, match=message):
        sheet.read()
    assert sheet.read(tolerance=0.24).area == pytest.approx(area_of(PIECES), rel=1e-3)
    sheet.space.add_lwpolyline([(20, -50), (300, -50), (300, 90), (20, 90)], close=True)
    with pytest.raises(InputError, match=message):
        sheet.read()


@pytest.mark.parametrize(
    ("extra", "message"),
    [
        (
            [(60, 60), (250, 60), (250, 90), (60, 90), (60, 60)],
            r"2 closed loops:(?s:.*)'other'(?s:.*)inside=",
        ),
        ([(70, 10), (74, 10), (74, 14), (70, 10)], "2 closed loops"),  # a cavity
        ([(60, 45), (250, 0)], r"branches at .*\(60, 45\).*layer="),
    ],
)
def test_a_choice_of_loops_is_asked(sheet, extra, message):
    draw(sheet.space)
    sheet.space.add_lwpolyline(extra, dxfattribs={"layer": "other"})
    with pytest.raises(InputError, match=message):
        sheet.read()
    assert_is_the_disk(sheet.read(layer="part"))
    with pytest.raises(InputError, match="PART"):
        sheet.read(layer="prat")


def test_a_crossing_and_an_untrimmed_groove_are_refused(sheet):
    sheet.space.add_lwpolyline([(60, 0), (260, 40), (260, 0), (60, 40)], close=True)
    with pytest.raises(InputError, match=r"crosses or touches itself near \(160, 20\)"):
        sheet.read()
    sheet.space.delete_all_entities()
    sheet.space.add_lwpolyline(BOX, close=True)
    sheet.space.add_line((60, 17), (63, 20))
    assert "chamfer" in sheet.read().warnings[0]
    sheet.space.add_arc((150, 20), 5, 180, 360)
    with pytest.raises(InputError, match=r"from \(145, 15.*meets it again"):
        sheet.read()


def test_a_section_elsewhere_on_the_sheet_needs_its_origin(sheet):
    draw(sheet.space, place=lambda p: p + 100 + 70j)
    sheet.centre((100, 50), (100, 130))
    with pytest.raises(InputError, match=r"centre line from \(100, 50\).*origin="):
        sheet.read()
    assert_is_the_disk(sheet.read(origin=(100, 70)))


def test_units_are_asked_for_unless_only_millimetres_fit(tmp_path):
    for code, size, message in [
        (0, 25.4, "does not give its unit"),
        (6, 1, "in m,"),
        (1, 1, "6,350 mm"),
        (4, 1e3, "0.25"),
    ]:
        sheet = Sheet(tmp_path, code)
        draw(sheet.space, place=lambda p, size=size: p / size)
        with pytest.raises(InputError, match=f"{message}.*units="):
            sheet.read()
        assert_is_the_disk(sheet.read(units={1: "mm", 25.4: "in", 1e3: "m"}[size]))
    sheet = Sheet(tmp_path, 0)
    draw(sheet.space)
    assert "taken as mm" in " ".join(rotor(sheet.read()).life_map().warnings)
    assert "like a shaft" in sheet.read("x", units="mm").warnings[0]
    sheet.space.add_linear_dim((0, -30), (60, 0), (250, 0), override={"dimlfac": 2}).render()
    assert "2 times the length drawn" in sheet.read(units="mm").warnings[0]


@pytest.mark.parametrize(
    ("name", "options", "area", "within"),
    [
        ("import-dxf-1.dxf", {}, 1920155, 0.5),
        ("spline.DXF", {"inside": (100, 110)}, 6824.03, 0.1),
        ("spline.DXF", {"inside": (85, 60)}, 1929.04, 0.05),
        ("spline.DXF", {"inside": (230, 40)}, 450.29, 0.02),
        ("spline.DXF", {"inside": (160, 45)}, 393.30, 0.005),
        ("insert.dxf", {"inside": (400, 300)}, 54075 / 2, 1e-6),
        ("LM2.dxf", {"layer": "IZREZ", "origin": (-300, 0)}, 158010.378, 0.001),
        ("LM2.dxf", {"inside": (15, 178), "origin": (-300, 0)}, 160.918, 0.001),
    ],
)
def test_real_drawings(data, name, options, area, within):
    assert read_outline(data / "drawings" / name, axis="y", **options).area == pytest.approx(area, abs=within)


def test_bad_files_and_options(data, sheet, tmp_path):
    (tmp_path / "empty.dxf").write_text("")
    (tmp_path / "disk.dwg").write_bytes(b"AC1032")
    sheet.doc.blocks.new("again").add_blockref("again", (0, 0))
    sheet.space.add_blockref("again", (0, 0))
    sheet.doc.saveas(sheet.path)
    (tmp_path / "cut.dxf").write_bytes(sheet.path.read_bytes()[:3000])
    for path, options, message in [
        (data / "drawings/spline_1.dxf", {}, "save it again"),
        (data / "drawings/spline.DXF", {}, "4 closed loops"),
        (data / "drawings/LM2.dxf", {}, "'IZREZ'(?s:.*)'HOLES'"),
        (data / "drawings/import-dxf-1.dxf", {"axis": "x"}, "crosses the axis"),
        (tmp_path / "empty.dxf", {}, "cannot be read"),
        (tmp_path / "cut.dxf", {}, "cannot be read"),
        (tmp_path / "disk.dwg", {}, "as DXF"),
        (tmp_path / "none.dxf", {}, "cannot be opened"),
        (sheet.path, {}, "contains itself"),
        (sheet.path, {"axis": None}, "axis='x'"),
        (sheet.path, {"origin": 3}, r"point \(x, y\)"),
        (sheet.path, {"units": "kg"}, "not a unit of length"),
    ]:
        with pytest.raises(InputError, match=message):
            read_outline(path, **{"axis": "y"} | options)


def test_a_small_notch_in_a_long_spline_is_kept(sheet):
    r = np.r_[250, 200, 152, 151.5, 151.2, 151, 150.8, 150.5, 150, 100, 60]
    notched = sheet.space.add_open_spline(np.column_stack([r, 20 - 0.015 * (r == 151)]), knots=None)
    notched.knots = [0] * 4 + list(250 - r[2:-2]) + [190] * 4
    sheet.space.add_lwpolyline([(60, 20), (60, 0), (250, 0), (250, 20)])
    lowest = min(point.y for point in notched.construction_tool().points(np.linspace(98, 100, 201)))
    found = min(p.point(t).imag for p in sheet.read()._pieces if p.sweep for t in np.linspace(0, 1, 9))
    assert 20 - found == pytest.approx(20 - lowest, rel=0.02)


def test_a_splined_notch_has_the_stress_of_a_much_closer_fit(sheet, monkeypatch):
    sheet.space.add_lwpolyline([(140, 15), (140, 45), (60, 45), (60, 0), (250, 0), (250, 10), (152, 10)])
    sheet.space.add_ellipse((152, 15), (12, 0), 5 / 12, math.pi, 1.5 * math.pi).to_spline()

    def notch(part):
        history = part._history
        return history.stress[-1, history.mesh.points[:, 0] > 130, 0].max()

    usual = rotor(sheet.read())
    monkeypatch.setattr("reliability.disk.biarcs._SLOPE", 2e-4)
    close = rotor(sheet.read())
    assert len(close.outline._pieces) > 1.5 * len(usual.outline._pieces)
    assert notch(usual) == pytest.approx(notch(close), rel=0.004)
