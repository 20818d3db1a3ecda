import numpy as np
import pytest

from reliability import InputError
from reliability.fracture import Anomalies, Detection, Inspection

MIL2, LB = 0.0254**2, 0.45359237
FOUND = Detection(area=[1, 100], probability=[0.2, 0.8])


def written(tmp_path, header, rows="1,8\n10,2\n"):
    (tmp_path / "curve.csv").write_text(f"{header}\n{rows}", "utf-8")
    return tmp_path / "curve.csv"


def test_a_power_law_and_an_exponential_are_exact_within_and_beyond_their_points():
    sizes = np.array([0.001, 0.3, 7, 40])
    assert Anomalies(area=[4, 1], per_kg=[0.125, 1])._exceeding(sizes) == pytest.approx(sizes**-1.5)
    by_depth = Anomalies(depth=[0.1, 1], per_m2=np.exp([-0.2, -2]))
    assert by_depth._exceeding(sizes) == pytest.approx(np.exp(-2 * sizes), rel=1e-9, abs=0)


def test_detection_gets_no_credit_beyond_its_points():
    assert FOUND._found(np.log([0.99, 10, 1e6])) == pytest.approx([0, 0.5, 0.8])


@pytest.mark.parametrize(
    ("header", "size", "rate", "factors"),
    [
        ("area_sq_mils,exceedance_per_million_lb", "area", "per_kg", (MIL2, 1e-6 / LB)),
        ("Area (mm²),Exceedance (1/kg)", "area", "per_kg", (1, 1)),
        ("area_mm2,per_kg", "area", "per_kg", (1, 1)),
        ("Area [in^2],Number per 10^6 lb", "area", "per_kg", (645.16 / 100, 1e-6 / LB)),
        ("Area in square mils,Count per tonne", "area", "per_kg", (MIL2, 1e-3)),
        ("Depth (mils),Exceedance per in2", "depth", "per_m2", (0.0254, 1 / 0.0254**2)),
        ("depth (µm),number per m²", "depth", "per_m2", (1e-3, 1)),
    ],
)
def test_units_come_from_the_headings(tmp_path, header, size, rate, factors):
    rows = "0.01,8\n0.1,2\n" if "in^2" in header else "1,8\n10,2\n"
    curve = Anomalies.read(written(tmp_path, header, rows))
    assert getattr(curve, size) == pytest.approx(np.array([1, 10]) * factors[0])
    assert getattr(curve, rate) == pytest.approx(np.array([8, 2]) * factors[1])
    assert "curve.csv" in curve.notes[0]


@pytest.mark.parametrize(
    "header",
    [
        "area,per kg",
        "area (mils),per kg",
        "area (mm2),exceedance",
        "area (mm2),exceedance x1000 per kg",
        "log area (mm2),per kg",
        "area (mm2),per ton",
        "diameter (mm),per m2",
        "area (mm2),per kg per year",
    ],
)
def test_an_open_unit_is_a_question_that_units_settles(tmp_path, header):
    path = written(tmp_path, header)
    with pytest.raises(InputError, match="units="):
        Anomalies.read(path)
    units = dict(zip(header.split(","), ("sq mils", "per 1000 kg"), strict=True))
    assert Anomalies.read(path, units=units).per_kg == pytest.approx([8e-3, 2e-3])


def test_detection_in_percent_and_one_curve_of_several(tmp_path, data):
    for header, rows in (("length (mils),POD (%)", "10,5\n50,90\n"), ("Length [mil],POD", "10,5%\n50,90%\n")):
        found = Detection.read(written(tmp_path, header, rows))
        assert (*found.length, *found.probability) == pytest.approx([0.254, 1.27, 0.05, 0.9])
    with pytest.raises(InputError, match="its whole length"):
        Detection.read(written(tmp_path, "depth (mm),POD", "1,0.1\n2,0.9\n"))
    file = data / "cracks" / "ac33_14_pod.csv"
    with pytest.raises(InputError, match="where="):
        Detection.read(file)
    assert Detection.read(file, where={"curve": "ut-3fbh-cal"}).area[0] == pytest.approx(1718 * MIL2)


def test_a_size_that_may_not_be_the_whole_length_is_never_taken_for_it(tmp_path):
    rows = "1,0.1\n2,0.9\n"
    for name in ("Half length", "Depth", "Diameter"):
        with pytest.raises(InputError, match="Convert the column"):
            Detection.read(written(tmp_path, f"{name},POD", rows), units={name: "mm"})
    path = written(tmp_path, "Crack size (mm),POD", rows)
    with pytest.raises(InputError, match="'length mm'"):
        Detection.read(path)
    assert Detection.read(path, units={"Crack size (mm)": "length mm"}).length == (1, 2)


def test_a_table_from_excel_and_one_that_is_refused_by_name(tmp_path):
    path = tmp_path / "excel.csv"
    path.write_bytes(
        "Area (mil²);Number per million lb;Number per kg\r\n10;30,5;3\r\n1000;0,5;0\r\n".encode("cp1252")
    )
    with pytest.raises(InputError, match="value=NAME"):
        Anomalies.read(path)
    curve = Anomalies.read(path, value="Number per million lb")
    assert np.array(curve.per_kg) * 1e6 * LB == pytest.approx([30.5, 0.5])
    with pytest.raises(InputError, match=r"excel\.csv: .*Leave zeros out"):
        Anomalies.read(path, value="Number per kg")


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: Anomalies(area=[1, 2], per_kg=[1, 2]), "cannot rise"),
        (lambda: Anomalies(area=[1, 2], per_kg=[1, 0]), "Leave zeros out"),
        (lambda: Anomalies(area=[1, 2], per_kg=[1]), "equally long"),
        (lambda: Anomalies(area=[1, np.nan], per_kg=[2, 1]), "NaN"),
        (lambda: Anomalies(area=[1, 2]), "per_kg= and per_m2="),
        (lambda: Anomalies(depth=[1, 2], per_kg=[2, 1]), "no depth"),
        (lambda: Detection(area=[0, 2], probability=[0, 1]), "Leave out the point at 0"),
        (lambda: Detection(area=[2, 2], probability=[0, 1]), "2 is given twice"),
        (lambda: Detection(area=[1, 2], probability=[10, 90]), "0.9 for 90"),
        (lambda: Detection(area=[1, 2], probability=[0.9, 0.1]), "not of missing"),
        (lambda: Inspection(at=100, detection=0.9), "must be a Detection"),
        (lambda: Inspection(at=100, detection=FOUND, share=90), "0.9 for 90"),
        (lambda: Inspection(at=-1, detection=FOUND), "between 0"),
        (lambda: Inspection(at=1, detection=FOUND, scatter=-5), "scatter"),
        (lambda: Inspection(at=1, detection=FOUND, where="bore"), "where is one of"),
    ],
)
def test_mistakes_are_refused(make, words):
    with pytest.raises(InputError, match=words):
        make()
