import math
from dataclasses import FrozenInstanceError, replace

import numpy as np
import pytest
from scipy.special import ndtri
from sklearn.dummy import DummyRegressor
from sklearn.gaussian_process import GaussianProcessRegressor

import reliability
from reliability import InputError, MonteCarlo, Normal, OptimalLHS, RunError, Study
from reliability.fatigue import GH720LI_650C
from surrogates import RSM


def stress(radius, rpm):
    return {"peak": 1000 * (radius / 80) ** 2.5 * (rpm / 45_000) ** 2}


def life(peak, mu2):
    return GH720LI_650C.life(peak, peak / 2, mu2=mu2)


STUDY = Study(
    inputs={"radius": Normal(80, 0.8), "rpm": Normal(45_000, 600), "mu2": Normal(0, 1)},
    model=stress,
    life=life,
    sampler=OptimalLHS(20),
    analysis=MonteCarlo(50_000),
)


def direct(study):
    """The same study with the model inside the life function."""
    return replace(study, model=None, life=lambda radius, rpm, mu2: life(**stress(radius, rpm), mu2=mu2))


@pytest.mark.parametrize("surrogate", [RSM(2), GaussianProcessRegressor(), None])
def test_safe_life_is_that_of_direct_evaluation(surrogate):
    study = replace(STUDY, surrogate=surrogate, analysis=MonteCarlo(10_000))
    assert study.run().safe_life == pytest.approx(direct(study).run().safe_life, rel=0.005)


def test_the_surrogate_spans_the_models_inputs_and_the_tail_asked_about():
    for level in (0.9987, 0.9999):
        result = replace(STUDY, reliabilities=[level]).run()
        ranges = result.surrogate.training_range
        assert list(ranges) == ["radius", "rpm"]
        assert ranges["radius"][1] == pytest.approx(80 + 0.8 * (ndtri(level) + 1.5))
        assert result.tail_outside < 0.02


def test_the_check_runs_are_separate_and_scored_by_the_book():
    result = STUDY.run()
    check, held_out = result.surrogate.outputs["peak"], np.array(result.runs.purpose) == "check"
    assert held_out.sum() == 5
    assert len(set(result.runs.inputs["radius"])) == len(held_out)
    actual = stress(**{name: x[held_out] for name, x in result.runs.inputs.items()})["peak"]
    squares = (check.predicted - actual) ** 2
    assert 1 - check.r2 == pytest.approx(squares.sum() / ((actual - actual.mean()) ** 2).sum())
    assert check.e_rms == pytest.approx(np.sqrt(squares.mean()) / np.ptp(actual))


def test_a_poor_surrogate_is_warned_of():
    study = replace(STUDY, surrogate=DummyRegressor())
    assert any("fits 'peak' poorly" in w for w in replace(study, tail_runs=0).run().warnings)
    assert any("It was refitted" in w for w in study.run().warnings)


def test_any_sampler_plugs_in():
    class Grid:
        def sample(self, d, *, rng=None):
            return np.stack(np.meshgrid(*[[0, 0.5, 1]] * d), axis=-1).reshape(-1, d)

    assert replace(STUDY, sampler=Grid()).run().safe_life == pytest.approx(STUDY.run().safe_life, rel=0.005)


def test_a_design_that_cannot_determine_the_surface_is_refused():
    class Line:
        def sample(self, d, *, rng=None):
            return np.tile(np.linspace(0, 1, 12)[:, None], d)

    with pytest.raises(InputError, match="determine only 3 of the 6 terms"):
        replace(STUDY, sampler=Line()).run()


def test_holding_inputs_is_the_same_both_ways():
    both = replace(STUDY, held={"No scatter": "mu2"}).run()
    alone = STUDY.hold("mu2").run()
    assert both.held["No scatter"].safe_life == pytest.approx(alone.safe_life, rel=1e-4)
    assert alone.safe_life > 3 * both.safe_life
    assert "mu2" in alone.notes[-1]


def test_holding_every_input_of_the_model_needs_one_run():
    result = STUDY.hold("radius", "rpm").run()
    assert result.life_at(0.5) == pytest.approx(138600.581, rel=0.02)
    assert result.surrogate is None


def test_a_default_left_in_the_life_function_is_said():
    result = replace(STUDY, life=lambda peak, mu2, knock_down=1.0: life(peak, mu2) * knock_down).run()
    assert "knock_down" in result.notes[0]


def test_a_study_is_frozen():
    with pytest.raises(FrozenInstanceError):
        STUDY.seed = 3


def test_every_public_name_resolves():
    assert [getattr(reliability, name).__name__ for name in reliability.__all__] == reliability.__all__


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"model": lambda raduis, rpm: {}}, "'raduis'.*Did you mean 'radius'"),
        ({"life": lambda peak, mu_2: peak}, "'mu2' is unused.*'mu_2'"),
        ({"inputs": {**STUDY.inputs, "spare": Normal(0, 1)}}, "'spare' is unused"),
        ({"inputs": {**STUDY.inputs, "rpm": "fast"}}, "Input 'rpm'"),
        ({"inputs": dict.fromkeys(STUDY.inputs, 1.0)}, "No input is random"),
        ({"sampler": OptimalLHS(5)}, "5 runs are fewer than the 6 terms"),
        ({"sampler": 200}, r"OptimalLHS\(200\)"),
        ({"surrogate": RSM}, r"RSM\(2\)"),
        ({"held": {"x": ["mu3"]}}, "Did you mean 'mu2'"),
        ({"reliabilities": [99.9]}, "fraction"),
        ({"seed": -1}, "seed"),
    ],
)
def test_bad_config_is_refused_when_built(change, message):
    with pytest.raises(InputError, match=message):
        replace(STUDY, **change)


def test_a_misspelt_output_costs_one_run():
    calls = []

    def model(radius, rpm):
        calls.append(radius)
        return {"peek": 1.0}

    with pytest.raises(InputError, match=r"'peak'.*Did you mean 'peek'"):
        replace(STUDY, model=model).run()
    assert len(calls) == 1


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        (lambda: 1 / 0, "ZeroDivisionError"),
        (lambda: {"peak": math.nan}, "peak=nan"),
        (lambda: {"peak": math.inf}, "peak=inf"),
        (lambda: 900.0, "dict"),
        (lambda: {"peak": 900.0, "other": 1.0}, "same names"),
    ],
)
def test_a_failed_run_is_named_with_its_inputs(fault, message):
    with pytest.raises(RunError, match=message) as caught:
        replace(STUDY, model=lambda radius, rpm: fault() if radius > 83 else stress(radius, rpm)).run()
    assert "radius=83." in str(caught.value)


def test_a_unit_slip_inside_a_study_is_bad_input():
    with pytest.raises(InputError, match="Pa"):
        replace(STUDY, life=lambda peak, mu2: GH720LI_650C.life(peak, 0, E=207e9, mu2=mu2)).run()
