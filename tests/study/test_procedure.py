from dataclasses import replace

import numpy as np
import pytest

from reliability import InputError, MonteCarlo, Normal, Procedure, Screening, Study, Tolerance, load

OUTER = [80.97, 81.02, 81.0, 80.99, 81.04, 81.01]


def ring(bore=23, outer=81, web=5, chamfer=1):
    return {"hoop": 0.15 * outer**2 + 0.03 * bore**2 - 200 * (web - 5) + 0.01 * chamfer}


def procedure(**changes):
    nominal = {"bore": 23, "outer": 81, "web": 5, "chamfer": 1}
    given = {
        "screening": Screening(model=ring, nominal=nominal, runs=12, trajectories=3),
        "measurements": {"outer": OUTER},
        "tolerances": {"web": Tolerance(5, 0.03), "chamfer": Tolerance(1, 0.1)},
        "study": Study(
            inputs={"load": Normal(1, 0.001)},
            model=ring,
            life=lambda hoop, load: 1e13 / (hoop * load) ** 3,
            analysis=MonteCarlo(50_000),
            explain=False,
        ),
        "models": ["RSM-2", "RBF"],
    }
    return Procedure(**given | changes)


def test_the_short_list_and_the_fits_reach_the_life(tmp_path):
    result = procedure(required_life=1e6).run()
    assert (list(result.study.inputs), result.unmeasured) == (["outer", "web", "load"], ["web"])
    mean = ring(outer=np.mean(OUTER))["hoop"]
    std = np.linalg.norm([0.3 * 81 * np.std(OUTER, ddof=1), 200 * 0.01, 0.001 * mean])
    assert result.study.safe_life == pytest.approx(1e13 / (mean + 3.0115 * std) ** 3, rel=1e-3)
    assert result.comparison.best["hoop"].name == "RSM-2"
    assert result._status() == 3
    assert all(result.warnings.count(f"Fit to outer: {line}") == 1 for line in result.fits["outer"].warnings)
    assert load(result.save(tmp_path)).to_dict() == result.to_dict()
    names = [figure.name for figure in result._page().figures]
    assert len(set(names)) == len(names)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"tolerances": {}}, "short list has web"),
        ({"measurements": {"outre": OUTER}}, "Did you mean 'outer'"),
        ({"measurements": {"outer": 2 * np.array(OUTER)}}, "diameter"),
        ({"measurements": {"outer": Normal(81, 0.02)}}, "belongs in tolerances"),
        ({"measurements": {"outer": [81.0]}}, "Measurements of 'outer'"),
        ({"study": replace(procedure().study, surrogate=None)}, "a model and a surrogate"),
        ({"study": replace(procedure().study, inputs={"load": Normal(1, 0.1), "outer": 81})}, "Give it once"),
    ],
)
def test_slips_are_refused(changes, message):
    with pytest.raises(InputError, match=message):
        procedure(**changes).run()
