"""An outline from a table of points."""

import pytest

from reliability import InputError
from reliability.rotor import read_outline
from tests.rotor.sheets import POINTS, assert_is_the_disk, rotor


def table(folder, heading, row, points=POINTS):
    rows = [row(r, z, fillet[0] if fillet else 0) for r, z, *fillet in points]
    (folder / "disk.csv").write_text("\n".join([heading, *rows]).strip(), encoding="utf-8")
    return folder / "disk.csv"


@pytest.mark.parametrize(
    ("heading", "row", "options"),
    [
        ("r (mm),z (mm),fillet (mm)", lambda r, z, f: f"{r},{z},{f or ''}", {}),
        (
            "Fillet radius [mm];Axial [m];Diameter [cm]",
            lambda r, z, f: f"{f};{z / 1000};{r / 5}",
            {"axis": "x"},
        ),
        ("x_in,y_in,z_in,fillet_in", lambda r, z, f: f"{z / 25.4},{-r / 25.4},0,{f / 25.4}", {"axis": "x"}),
        (
            "x,y,fillet\ncm,cm,cm",
            lambda r, z, f: f"{r / 10 + 3},{z / 10},{f / 10}",
            {"axis": "y", "origin": (3, 0)},
        ),
        ("# Units: inches\nr,z,fillet", lambda r, z, f: f"{r / 25.4},{z / 25.4},{f / 25.4}", {}),
        ("r,z,fillet", lambda r, z, f: f"{r / 1000},{z / 1000},{f / 1000}", {"units": "m"}),
    ],
)
def test_a_table_of_points(tmp_path, heading, row, options):
    drawing = read_outline(table(tmp_path, heading, row, [*POINTS, POINTS[0]]), **options)
    assert_is_the_disk(drawing)
    assert not drawing.warnings


@pytest.mark.parametrize("last", ["bore", "mean"])
def test_no_point_is_lost_for_the_name_of_its_face(tmp_path, last):
    path = table(
        tmp_path, "face,r,z,fillet", lambda r, z, f: f"{last if (r, z) == (60, 45) else 'sides'},{r},{z},{f}"
    )
    assert_is_the_disk(read_outline(path, odd_rows="keep"))
    if last == "bore":
        assert_is_the_disk(read_outline(path))
    else:
        with pytest.raises(InputError, match="odd_rows="):
            read_outline(path)


def test_a_table_names_faces(tmp_path):
    path = table(tmp_path, "r,z,fillet,face", lambda r, z, f: f"{r},{z},{f},{'web' * (r in (222, 236))}")
    assert rotor(read_outline(path))._section.faces == rotor(POINTS, faces={"web": [3, 4]})._section.faces


@pytest.mark.parametrize(
    ("heading", "message"),
    [
        ("r,z,radius", "both 'r' and 'radius'"),
        ("r,z,bulge", "'bulge' is not understood"),
        ("r/10,z,fillet", "'r/10'"),
        ("r (kg),z,fillet", "kg"),
        ("x,y,fillet", "axis="),
        ("", "no headings"),
    ],
)
def test_a_table_that_leaves_a_doubt_is_refused(tmp_path, heading, message):
    with pytest.raises(InputError, match=message):
        read_outline(table(tmp_path, heading, lambda r, z, f: f"{r},{z},{f}"))
