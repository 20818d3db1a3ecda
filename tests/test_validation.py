"""The tolerances and exit status of validation/run.py, on made-up rows."""

import math

import pytest

from validation import run
from validation.rows import Row, Table, absolute, at_least, at_most, covered, factor, relative

PAGE = "Before\n<!-- summary -->\n<!-- end -->\nBetween\n<!-- test_validation.case -->\nstale\n<!-- end -->\nAfter\n"
CASES = [  # a row from our value, values within its tolerance, and values outside it
    (lambda ours: relative("q", "b", -200, ours, 0.01), [-201.9, -198.1], [-202.1, -197.9]),
    (lambda ours: absolute("q", "b", 200, ours, 0.5), [199.5, 200.5], [199.4, 200.6]),
    (lambda ours: at_least("q", "b", 2, ours, 1.8), [1.8, 9], [1.7]),
    (lambda ours: at_most("q", "b", 0, ours, 0.5), [0.5, 0], [0.6]),
    (lambda ours: factor("q", "b", 100, ours, 2), [51, 199], [49, 201]),
    (lambda ours: covered("q", "b", 100, ours, (ours - 1, ours + 3)), [97.5, 100.5], [96.5, 101.5]),
    (lambda ours: Row("q", "b", 1, ours), [1, 1000], []),
]


def test_only_a_whole_page_is_written_and_a_row_outside_fails_the_run(tmp_path, monkeypatch):
    path, rows = tmp_path / "validation.md", []

    def case():
        return rows

    path.write_text(PAGE)
    monkeypatch.setattr(run, "DATA", tmp_path / "absent")
    monkeypatch.setenv("DISKLIFE_CCX", str(tmp_path / "absent"))
    assert run.update(path, [Table(case)]) == 2  # no rows
    rows.append(relative("sound", "b", 100, 100.5, 0.01))
    for tables in ([Table(case, ("data",))], [Table(case, ("ccx",))], [], [Table(case), Table(dict)]):
        assert run.update(path, tables) == 2
    with pytest.raises(ZeroDivisionError):
        run.update(path, [Table(case)], lambda *_: (1 / 0 for _ in rows))
    assert path.read_text() == PAGE

    for row, within, outside in CASES:
        for ours in (*within, *outside, math.nan, math.inf):
            rows[1:] = [row(ours)]
            status, text = run.update(path, [Table(case)]), path.read_text("utf-8")
            assert status == text.count("OUTSIDE") == (ours not in within)
            assert f"{status} outside it" in text
    assert text.count("| sound | b | 100 | 100.5 | +0.5 % | 1 % | within |") == 1
    assert [word for word in ("Before", "Between", "stale", "After") if word not in text] == ["stale"]
