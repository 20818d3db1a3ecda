import json
from collections import Counter
from pathlib import Path

import numpy as np
import pytest
import rainflow as package
from hypothesis import given
from hypothesis import strategies as st

from reliability.core.errors import InputError
from reliability.fatigue import rainflow, rainflow_count
from reliability.usage.counting import RainflowResult

series = st.lists(st.integers(0, 9), max_size=60).map(lambda values: np.array(values, dtype=float))


def ours(values, **options):
    c = rainflow(values, **options)
    return sorted(zip(c.range.tolist(), c.mean.tolist(), c.count.tolist(), strict=True))


def theirs(values):
    return sorted(cycle[:3] for cycle in package.extract_cycles(values.tolist()) if cycle[0])


def tally(cycles):
    total = Counter()
    for size, mean, count in cycles:
        total[size, mean] += count
    return total


def test_reference_counts(data):
    for case in json.loads((data / "rainflow/reference_counts.json").read_text()).values():
        assert ours(case["series"]) == sorted(tuple(cycle[:3]) for cycle in case["cycles"])
    values = np.loadtxt(data / "rainflow/rfcnt_long_series.csv")
    assert ours(values) == theirs(values)


@pytest.mark.parametrize("block", [7, 1000, 1 << 16])
def test_equals_the_package(block, monkeypatch):
    monkeypatch.setattr(rainflow_count, "_BLOCK", block)
    rng, i = np.random.default_rng(block), np.arange(3000.0)
    swing = 1 - 2 * (i % 2)
    cases = [rng.normal(size=5000), rng.normal(size=5000).cumsum().round(), swing * i, swing * i[::-1]]
    cases += [swing * abs(i - 1400), swing * np.sin(i / 300), np.r_[-9, 9, swing, -9]]
    cases += [rng.integers(0, 5, n).astype(float) for n in range(3, 100)]
    for _ in range(30):  # trains of constant amplitude
        trains = [np.resize(rng.integers(-4, 5, 2), n) for n in rng.choice([3, 150, 301], 5)]
        cases.append(np.concatenate(trains).astype(float))
    for values in cases:
        assert ours(values) == theirs(values)
        assert ours(-values) == theirs(-values)


def test_a_long_beat_takes_few_passes(monkeypatch):
    sizes, real = [], rainflow_count._shrinking
    monkeypatch.setattr(rainflow_count, "_shrinking", lambda p: sizes.append(len(p)) or real(p))
    i = np.arange(100_000)
    assert rainflow((1 - 2 * (i % 2)) * (abs(i - 50_000) + 1)).count.sum() == 99_999 / 2
    assert sum(sizes) < 5 * len(i)


def test_short_series():
    for residue in ("half", "repeat"):
        assert ours([], residue=residue) == ours([3], residue=residue) == ours([3, 3], residue=residue) == []
    assert ours([1, 3]) == [(2, 2, 0.5)]
    assert ours([0, 4, 0]) == [(4, 2, 0.5)] * 2
    assert ours([0, 4, 0], residue="repeat") == ours([0, 4], residue="repeat") == [(4, 2, 1)]


@given(series)
def test_plateaus_and_sign(values):
    assert ours(np.repeat(values, 1 + np.arange(len(values)) % 3)) == ours(values)
    assert sorted((size, -mean, count) for size, mean, count in ours(-values)) == ours(values)


@given(series)
def test_repeat_is_what_one_more_mission_adds(values):
    added = tally(theirs(np.tile(values, 4))) - tally(theirs(np.tile(values, 3)))
    assert tally(ours(values, residue="repeat")) == added


@given(series, st.sampled_from(["half", "repeat"]))
def test_speed_pairs_the_same_points_as_its_square(values, residue):
    c = rainflow(values, residue=residue)
    high, low = c.peak**2, c.valley**2
    assert sorted(zip(high - low, (high + low) / 2, c.count, strict=True)) == ours(values**2, residue=residue)


def test_a_gate_or_a_change_of_sign_does_not_carry_over_to_the_square():
    speed = np.array([0, 2, 1, 10, 9, 10, 0])
    assert rainflow(speed, gate=1.5).gated == 2
    assert rainflow(speed**2, gate=4).gated == 1
    assert len(rainflow([-1, 0, 1])) == 1
    assert len(rainflow([1, 0, 1])) == 2


def test_gate_keeps_a_range_equal_to_it():
    assert rainflow([0, 0.3, 0.2, 1, 0.95, 1, 0], gate=0.1).count.sum() == 2


@pytest.mark.parametrize(
    ("values", "options", "message"),
    [
        ([0, np.nan, 1], {}, "index 1"),
        ([[0, 1]], {}, "one dimension"),
        (["a"], {}, "real numbers"),
        (np.ma.array([0, 1], mask=[0, 1]), {}, "masked"),
        ([0], {"gate": np.nan}, "gate"),
        ([0], {"residue": "drop"}, "'repeat'"),
    ],
)
def test_refused(values, options, message):
    with pytest.raises(InputError, match=message):
        rainflow(values, **options)


def test_command(command):
    Path("a.csv").write_text("load\n-2\n1\n-3\n5\n-1\n3\n-4\n4\n-2\n")
    found = json.loads(command("rainflow", "a.csv", "--json", "--out", "out").stdout)
    assert found["range_counts"] == [[3, 0.5], [4, 1.5], [6, 0.5], [8, 1], [9, 0.5]]
    assert Path("out/figures/matrix.png").is_file()
    assert RainflowResult.load("out").to_dict() == found
    Path("a.csv").write_text("load\n2\n")
    assert "0 cycles" in command("rainflow", "a.csv").stdout
    Path("a.csv").write_text("load\n2\nNaN\n3\n")
    refused = command("rainflow", "a.csv")
    assert refused.exit_code == 2
    assert "a.csv, row 3" in refused.stderr
