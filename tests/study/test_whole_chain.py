"""The manual's walk from `disklife new` to a safe life in flight hours, on synthetic data."""

import re
import runpy
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from reliability import MonteCarlo, OptimalLHS
from surrogates import RSM

PAGE = Path(__file__).parents[2] / "docs" / "study.md"


def test_from_your_own_data(command):
    rng = np.random.default_rng(0)
    pd.DataFrame({"Web thickness": rng.normal(10, 0.03, 12)}).to_excel("parts.xlsx", index=False)
    reversals = np.repeat([1e3, 1e4, 1e5, 1e6], 4)
    stress = 1500 * reversals**-0.08
    pd.DataFrame(
        {
            "strain amplitude": stress / 180_000 + 0.2 * reversals**-0.65,
            "stress amplitude": stress * rng.lognormal(0, 0.01, 16),
            "cycles": reversals / 2 * rng.lognormal(0, 0.2, 16),
        }
    ).to_csv("coupons.csv", index=False)
    Path("flights").mkdir()
    speeds = [0, 17_000, 28_000, 28_000, 17_000, 0]
    pd.DataFrame({"time (s)": 1440 * np.arange(6), "rpm": speeds}).to_csv("flights/1.csv", index=False)

    assert command("new").exit_code == 0
    assert command("strain-life", "coupons.csv", "--modulus", "180000", "--out", "alloy").exit_code == 0
    (addition,) = re.findall(r"^```py\n(.*?)^```", PAGE.read_text("utf-8"), re.DOTALL | re.MULTILINE)
    Path("study.py").write_text(Path("study.py").read_text("utf-8") + addition, "utf-8")
    names = runpy.run_path("study.py")
    small = {"sampler": OptimalLHS(8), "surrogate": RSM(1), "analysis": MonteCarlo(4000), "explain": False}
    result = replace(names["study"], **small, tail_runs=0).run()

    # The flight is one cycle from rest to full speed, in two hours.
    peak = max(names["model"](E=180_000).values())
    assert result.life_at(0.5) == pytest.approx(2 * names["material"].life(peak, peak / 2), rel=0.1)
    assert result.unit == "flight hours"
    assert 0 < result.lower_bound < result.safe_life
