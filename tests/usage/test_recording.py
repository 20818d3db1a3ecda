import numpy as np
import pytest

from reliability.core.errors import InputError
from reliability.usage.matrices import Matrices
from reliability.usage.recording import read_recording
from reliability.usage.spectrum import Spectrum

SPEED = [*range(0, 90, 5), *[90] * 20, *range(85, -1, -5)]  # one row a second; sample i is on row i + 2


@pytest.fixture
def read(tmp_path):
    def reader(cells=(), rows=slice(None), header="time_s,N2_pct,EGT", speeds=SPEED, **options):
        table = [[i, n, 600] for i, n in enumerate(speeds)]
        for i, j, value in cells:
            table[i][j] = value
        path = tmp_path / "f.csv"
        path.write_text("\n".join([header, *(",".join(map(str, row)) for row in table[rows])]))
        return read_recording(path, temperature="EGT", **options)

    return reader


def loads(recording):
    s = recording.spectrum
    return np.array([s.count @ (s.peak**2 - s.valley**2) ** 5.28, s.hours @ (s.speed**10 * s.temperature)])


@pytest.mark.parametrize(("engine", "cycles", "total"), [(1, 1420, 0.584842), (2, 1330, 0.498366)])
def test_real_flights(data, engine, cycles, total):
    flight = read_recording(
        data / f"flights/dashlink_engine{engine}.csv", speed="N2_pct", temperature="EGT_deg"
    )
    assert flight.complete
    assert not flight.problems
    assert flight.spectrum.count.sum() == cycles
    assert loads(flight)[0] == pytest.approx(total, abs=5e-7)


@pytest.mark.parametrize(
    ("cells", "rows", "expected"),
    [
        ([(25, 1, "NaN"), (26, 1, "")], slice(None), [("missing speed", 27, 28)]),
        ([(25, 2, "NaN")], slice(None), [("missing temperature", 27, 27)]),
        ([(25, 0, "NaN")], slice(None), [("missing time", 27, 27)]),
        ([(25, 0, 22)], slice(None), [("time backwards", 27, 27)]),
        ([(25, 0, 24)], slice(None), [("time repeated", 27, 27)]),
        ([(i, 0, i + 100) for i in range(25, 56)], slice(None), [("gap", 27, 27)]),
        ([(25, 1, 120), (28, 1, 0)], slice(None), [("spike", 27, 27), ("spike", 30, 30)]),
        ([(25, 1, -9999)], slice(None), [("spike", 27, 27)]),
        ([(i, 1, 0) for i in range(22, 30)], slice(None), [("jump", 24, 24), ("jump", 32, 32)]),
        ([], slice(10, None), [("no start", 2, 2)]),
        ([], slice(45), [("no shutdown", 46, 46)]),
    ],
)
def test_faults_are_placed_and_keep_the_largest_cycle(read, cells, rows, expected):
    found = read(cells, rows)
    assert [(p.kind, p.row, p.last_row) for p in found.problems] == expected
    assert all("f.csv, row" in str(p) for p in found.problems)
    assert found.complete == (rows == slice(None))
    assert loads(found)[0] >= 0.81**5.28 * (1 - 1e-12)
    if found.complete and expected[0][0] not in ("spike", "jump"):
        assert loads(found)[1] >= loads(read())[1] * (1 - 1e-12)


def test_a_gap_is_charged_but_earns_no_hours(read):
    gap = read([(i, 0, i + 100) for i in range(25, 56)]).spectrum
    assert 3600 * read().spectrum.duration == pytest.approx(53)  # 55 steps, two of them below 10 %
    assert (3600 * gap.duration, 3600 * gap.hours.sum()) == pytest.approx((52, 153))


def test_spike_removed_on_request(read):
    cleaned = read([(25, 1, 120)], spikes="remove")
    assert loads(cleaned) == pytest.approx(loads(read()))
    assert "removed" in cleaned.problems[0].message


def test_units(read):
    same = [
        read(speeds=[150 * n for n in SPEED], header="time,rpm,EGT", full_speed=15000),
        read(speeds=[f"{n}%" for n in SPEED], header="time,speed,EGT", full_speed=100),
        read(full_speed=15000),
        read([(i, 0, f"2024-01-31 13:05:{i:02}") for i in range(56)]),
        read([(i, 0, 1000 * i) for i in range(56)], header="time (ms),N2 (%),EGT"),
        read([(i, 2, 1112) for i in range(56)], header="t,N2_pct,EGT (degF)"),
        read(header="frame,N2_pct,EGT", sample_rate=1),
    ]
    for found in same:
        assert loads(found) == pytest.approx(loads(read()))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"header": "time,speed,EGT"}, "Give full_speed"),
        ({"header": "time,speed,EGT", "full_speed": 1}, "impossible"),
        ({"header": "time,speed,EGT", "full_speed": 15000}, "highest speed is only"),
        ({"rows": slice(None, None, -1)}, "oldest first"),
        ({"rows": slice(1)}, "two or more"),
        ({"gate": 1}, "fraction"),
    ],
)
def test_refused(read, options, message):
    with pytest.raises(InputError, match=message):
        read(**options)


CYCLES = [["valley", "≥95", "90~95", "<60"], ["≥90", 7, 3, "—"], ["50~60", "—", "—", 1], ["<40", 25, "-", 0]]
DWELL = {"≥95": {"≥750": 360, "700~750": "—"}, "90~95": {"700~750": 7200, "<400": 3600}}


def test_tables_stand_for_edges_or_middles():
    s = Spectrum.from_matrices(cycles=CYCLES, dwell=DWELL)
    expected = [[1, 0.95, 0.6, 1], [0.9, 0.9, 0.5, 0], [7, 3, 1, 25]]
    np.testing.assert_allclose([s.peak, s.valley, s.count], expected)
    np.testing.assert_allclose(
        [s.speed, s.temperature, s.hours], [[1, 0.95, 0.95], [800, 750, 400], [0.1, 2, 1]]
    )
    m = Spectrum.from_matrices(cycles=CYCLES, dwell=DWELL, bin_value="middle")
    assert (m.peak[1], m.valley[1], m.peak[3], m.valley[3]) == pytest.approx((2.8 / 3, 2.75 / 3, 0.975, 0.2))
    binned = Matrices().add(s + m)
    assert (binned.cycles[6, 4], binned.cycles[0, 5], binned.cycles[2, 0], binned.cycles.sum()) == (
        6,
        50,
        2,
        72,
    )
    assert (binned.dwell[8, 7], binned.dwell[8, 0], (s + m).duration) == pytest.approx((4, 2, 6.2))


@pytest.mark.parametrize("first", [["≥90", 7, 3, "—"], ["≥90", "—", "—", "—"], ["≥90", 0, 0, 0]])
def test_table_file(tmp_path, first):
    rows = [CYCLES[0], first, *CYCLES[2:]]
    (tmp_path / "m.csv").write_text("\n".join(",".join(map(str, row)) for row in rows), encoding="utf-8")
    found, expected = (Spectrum.from_matrices(cycles=table) for table in (tmp_path / "m.csv", rows))
    np.testing.assert_equal(
        [found.peak, found.valley, found.count], [expected.peak, expected.valley, expected.count]
    )


def test_bad_spectra():
    for table, message in [
        ({"≥95": {"<40": 1}}, "valleys down the side"),
        ({"<40": {"90~95": np.nan}}, "not a number"),
        ({"<40": {"95": 1, "90~95": 1}}, "one value among ranges"),
        ({"<40": {"≥90": 1, "90~95": 1}}, "overlap"),
        ({"<0.4": {"≥0.9": 1}}, "full_speed"),
    ]:
        with pytest.raises(InputError, match=message):
            Spectrum.from_matrices(cycles=table)
    with pytest.raises(InputError, match="lose creep"):
        Spectrum(speed=[1], hours=[1]) + Spectrum(speed=[1], hours=[1], temperature=[600])
    with pytest.raises(InputError, match="fractions of full speed"):
        Spectrum(peak=[95], valley=[0], count=[1])
