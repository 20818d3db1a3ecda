import json
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from reliability.core.errors import InputError
from reliability.fatigue import LarsonMiller, SNCurve
from reliability.usage import Damages, Point, Spectrum, Usage
from reliability.usage.recording import read_recording
from reliability.usage.result import UsageResult

CURVE = SNCurve(points=((1e3, 800), (1e7, 80)), ultimate=1000, reserve=1)  # N = 1000 (800 / amplitude)⁴
CREEP = LarsonMiller(coefficients=(-20, 48_000, -8000), valid_stress=(0.001, 1000))
BORE = Point(name="bore", stress=800, fatigue=CURVE)
RIM = Point(name="rim", stress=400, fatigue=CURVE, creep=CREEP, metal_temperature=lambda t: t + 100)
READING = {"temperature": "EGT"}
ONE_CYCLE = 1 / (1000 * (800 / (400 / 0.6)) ** 4)  # at the bore, from rest to full speed


def flight(path, top=100, *, rows=slice(None)):
    """An hour from rest to rest, sampled every minute."""
    speeds = [0, *[top] * 59, 0]
    lines = [f"{60 * i},{speed},600" for i, speed in enumerate(speeds)][rows]
    path.parent.mkdir(exist_ok=True, parents=True)
    path.write_text("\n".join(["time (s),speed (%),EGT", *lines]))
    return path


def run(service, **options):
    return Usage(service=service, points=[BORE, RIM], reading=READING, **options).run()


def test_a_spectrum_against_the_closed_form():
    spectrum = Spectrum(peak=[1], valley=[0], count=[50], speed=[1], temperature=[600], hours=[100])
    result = run(spectrum, damage_limit=0.5)
    fatigue = 50 / (1000 * (800 / (200 / 0.8)) ** 4)
    creep = 100 / 10 ** (-20 + (48_000 - 8000 * math.log10(400)) / 973.15)
    rim, bore = result.points["rim"], result.points["bore"]
    assert (rim.fatigue, rim.creep) == pytest.approx((fatigue, creep))
    assert rim.creep_share == pytest.approx(creep / (fatigue + creep))
    assert result.governing_point == "bore"
    assert bore.life_used == pytest.approx(100 * ONE_CYCLE)
    assert bore.hours_left == pytest.approx(0.5 / (50 * ONE_CYCLE) * 100 - 100)
    assert (rim.reference_cycles_per_hour, bore.reference_cycles_per_hour) == pytest.approx((0.5, 0.5))
    assert any("No creep law" in note and "bore" in note for note in result.notes)


def test_folder_pattern_and_list_agree(tmp_path):
    folder = tmp_path / "engine [2]"
    files = [flight(folder / name, top) for name, top in (("f2.csv", 100), ("f10.csv", 90), ("m/f1.csv", 80))]
    (folder / ".DS_Store").write_bytes(b"\0")
    sources = (folder, str(folder / "**" / "*.csv"), files, [read_recording(f, **READING) for f in files])
    results = [run(source) for source in sources]
    for result in results:
        assert result.complete
        assert [f.name for f in result.service.flights] == list(map(str, files))
        assert result.points == results[0].points
    first = results[0]
    assert first.service.hours == pytest.approx(3)
    assert first.service.flights[0].fatigue[0] == pytest.approx(ONE_CYCLE)
    assert first.service.cycles.values.sum() == 3
    assert first.service.dwell.values.sum() == pytest.approx(3)
    assert any(".DS_Store" in note for note in first.notes)
    assert "incomplete" not in str(first)


@pytest.mark.parametrize(
    "content", [b"", b"\0\1\2" * 50, b"a,b\n1,2\n", b"time,speed (%)\n0,0\n60,99\n120,0\n"]
)
def test_a_bad_file_is_named_and_the_rest_are_kept(tmp_path, content):
    flight(tmp_path / "good.csv")
    (tmp_path / "bad.log").write_bytes(content)
    result = run(tmp_path)
    assert result.points["bore"].total == pytest.approx(ONE_CYCLE)
    assert result.service.failed == [str(tmp_path / "bad.log")]
    assert str(result).splitlines()[1].startswith("The damage is incomplete (1 file left out)")
    assert "bad.log" in result.warnings[0]
    assert result.to_dict()["complete"] is False


def test_problems_carry_file_and_row_into_every_output(tmp_path):
    good, cut = flight(tmp_path / "in/good.csv"), flight(tmp_path / "in/&cut.csv", rows=slice(30))
    holed = flight(tmp_path / "in/holed.csv", 95)
    holed.write_text(holed.read_text().replace("\n600,95,", "\n600,NaN,"))
    result = run(good, tests={"bench": [cut, holed, tmp_path / "absent.csv"]})
    found = [(p.file, p.row) for p in result.tests["bench"].problems]
    assert found == [(str(cut), 31), (str(holed), 12), (str(tmp_path / "absent.csv"), None)]
    assert "incomplete (1 file left out, 2 with problems)" in repr(result)
    assert any("holed.csv, row 12" in line for line in result.warnings)
    loaded = UsageResult.load(result.save(tmp_path / "out"))
    assert loaded.to_dict() == result.to_dict()
    assert "holed.csv, row 12" in (tmp_path / "out/problems.csv").read_text("utf-8-sig")
    assert "&amp;cut.csv, row 31" in loaded.report(tmp_path / "report.html").read_text("utf-8")


def test_a_copy_is_counted_and_pointed_out(tmp_path):
    result = run([flight(tmp_path / "a.csv"), flight(tmp_path / "b.csv")])
    assert result.points["bore"].total == pytest.approx(2 * ONE_CYCLE)
    assert any("b.csv repeats" in line for line in result.warnings)


def test_no_usable_file_is_an_error(tmp_path):
    (tmp_path / "bad.csv").write_text("a,b\n1,2\n")
    with pytest.raises(InputError, match=r"None of the 1 file.*bad\.csv"):
        run(tmp_path)


def test_overload_leaves_no_life_and_no_damage_leaves_all(tmp_path):
    over = Spectrum(peak=[1.2], valley=[0], count=[1], duration=1)
    result = Usage(service=over, points=[BORE], tests={"t": over}).run()
    assert (result.points["bore"].total, result.points["bore"].hours_left) == (math.inf, 0)
    assert result.conversions["t"].points["bore"].hours_left == 0
    assert any("Overload" in line for line in result.warnings)
    assert UsageResult.load(result.save(tmp_path)).points["bore"].total == math.inf
    idle = Usage(service=Spectrum(duration=5), points=[BORE]).run()
    assert idle.points["bore"].hours_left == math.inf
    assert "No damage" in repr(idle)


def test_real_flights_sum_as_their_own_damages(data):
    reading = {"speed": "N2_pct", "temperature": "EGT_deg"}
    result = Usage(service=data / "flights", points=[RIM], reading=reading).run()
    alone = [read_recording(f.name, **reading).spectrum for f in result.service.flights]
    assert len(alone) == 2
    assert result.points["rim"].total == pytest.approx(RIM.damage(alone[0] + alone[1]).total)


damage = st.lists(st.floats(1e-6, 0.9), min_size=3, max_size=3)


@given(damage, damage, st.floats(1, 1e4))
def test_conversion_invariants(service, test, hours):
    def damages(values, length):
        return Damages(hours=length, points=dict(zip("abc", values, strict=True)))

    tests = {"test": damages(test, 150), "half": damages([d / 2 for d in service], hours / 2)}
    found = Usage(service=damages(service, hours), tests=tests).run().conversions
    assert found["half"].rate == pytest.approx(1)
    assert [p.hours for p in found["half"].points.values()] == pytest.approx([hours / 2] * 3)
    by_point = [p.hours for p in found["test"].points.values()]
    assert by_point == pytest.approx(np.divide(test, service) * hours)
    assert min(by_point) * (1 - 1e-12) <= found["test"].hours <= max(by_point) * (1 + 1e-12)
    # The paper's rule never leaves more life than the shortest point has.
    left = hours / max(service) - found["test"].hours
    assert left <= min(p.hours_left for p in found["test"].points.values()) * (1 + 1e-9)


GIVEN = Damages(hours=10, points={"a": 0.1, "b": (0.1, 0.2)})


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"service": "nowhere", "points": [BORE]}, "no recordings at nowhere"),
        ({"service": "nowhere/*.csv", "points": [BORE]}, "no recordings"),
        ({"service": [], "points": [BORE]}, "empty list"),
        ({"service": 3, "points": [BORE]}, "Give a folder"),
        ({"service": Spectrum()}, "needs points"),
        ({"service": Spectrum(), "points": [BORE, BORE]}, "Two points"),
        ({"reading": {"sped": "N2"}}, "Did you mean 'speed'"),
        ({"tests": {"t": Damages(hours=1, points={"a": 0.1})}}, "same points"),
        ({"tests": {"service": GIVEN}}, "cannot be named"),
        ({"tests": GIVEN}, "dict by name"),
        ({"parts": {"disk": ["a"]}}, "'b' is in no part"),
        ({"parts": {"disk": ["a", "b", "c"]}}, "no point 'c'"),
        ({"damage_limit": 100}, "up to 1"),
        ({"published": {"t": {"rate": 1}}}, "no test"),
    ],
)
def test_bad_jobs_are_refused_when_built(options, message):
    with pytest.raises(InputError, match=message):
        Usage(**{"service": GIVEN} | options)


@pytest.mark.parametrize("value", [-1, math.nan, "0.1", (), (0.1, 0.2, 0.5), (1, 2, 3, 4)])
def test_bad_damages_are_refused(value):
    with pytest.raises(InputError, match="'bore'"):
        Damages(hours=1, points={"bore": value})


def test_the_transcription_has_the_papers_totals():
    from studies.endurance import service, set_up, test

    assert [s.count.sum() for s in (service, test, set_up)] == [11161, 242, 120]
    assert [s.duration for s in (service, test, set_up)] == pytest.approx([1445.89, 160.30, 11.69], abs=0.005)


def test_the_endurance_study_gives_the_papers_times(tmp_path):
    from matplotlib.figure import Figure

    from studies.endurance import study

    result = study.run()
    found = json.loads(json.dumps(result.to_dict(), allow_nan=False))
    alone, both = found["conversions"].values()
    hours = [test["parts"][part]["hours"] for part in ("blade", "disk") for test in (alone, both)]
    assert hours == pytest.approx([140.32, 144.19, 162.07, 246.37], rel=3e-4)
    assert both["rate"] == pytest.approx(246.37 / 150, rel=3e-4)
    assert both["points"]["blade 1"]["hours"] == pytest.approx(1048, abs=0.5)
    assert any("ASSUMED" in note for note in found["beside"]["notes"])
    heat_map = result.plot("beside_cycles_service", ax=Figure().add_subplot())
    assert {"969", "2505", "74"} <= {text.get_text() for text in heat_map.texts}  # cells of Table 1
    assert "1,048 h" in str(result)
    assert UsageResult.load(result.save(tmp_path)).to_dict() == found
