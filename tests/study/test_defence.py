"""The error budget and tolerances, mostly on lognormal lives, whose quantiles have closed forms."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from scipy.special import ndtri

from reliability import (
    Correlation,
    InputError,
    LogNormal,
    MonteCarlo,
    Normal,
    OptimalLHS,
    Result,
    Study,
    Tolerance,
    Truncated,
    Uniform,
    Weibull,
    fit_distribution,
)
from reliability.core.trial import which_fit
from reliability.disk import TurbineDisk
from reliability.uq.inputs.scaled import Scaled

Z = ndtri(0.9987)
SUM = Study(
    inputs={"a": Tolerance(0, 0.3), "b": Tolerance(0, 0.6), "c": Normal(0, 0.2)},
    life=lambda a, b, c: 1e4 * np.exp(a + b + c),
    analysis=MonteCarlo(200_000),
)


def safe(*stds):
    return 1e4 * np.exp(-Z * np.linalg.norm(stds))


def test_halved_and_doubled_scatter():
    result = SUM.run()
    found = result.tolerances.scatter
    ratios = [life / result.safe_life for life in (found["a"].halved, found["a"].doubled, found["b"].doubled)]
    exact = np.array([safe(0.05, 0.2, 0.2), safe(0.2, 0.2, 0.2), safe(0.1, 0.4, 0.2)]) / safe(0.1, 0.2, 0.2)
    assert ratios == pytest.approx(exact, rel=0.01)


def test_doubling_wakes_a_location_that_never_governed():
    def life(a, b):
        return {"bore": np.exp(0.3 * a), "web": np.exp(2 + 0.5 * b)}

    result = replace(SUM, inputs={"a": Normal(0, 1), "b": Normal(0, 1)}, life=life).run()
    lives = np.linspace(0.2, 0.5, 3000)
    exact = np.interp(
        0.0013, 1 - stats.norm.sf(np.log(lives) / 0.3) * stats.norm.sf(np.log(lives) - 2), lives
    )
    assert result.locations["web"].share == 0
    assert result.tolerances.scatter["b"].doubled == pytest.approx(exact, rel=0.03)


def test_an_input_without_effect_changes_nothing_and_a_constant_life_is_fine():
    result = replace(SUM, life=lambda a, b, c: np.exp(a + b + 0 * c)).run()
    assert result.tolerances.scatter["c"].doubled == result.safe_life
    result = replace(SUM, life=lambda a, b, c: 5 + 0 * (a + b + c)).run()
    assert (result.lower_bound, result.tolerances.scatter["a"].halved) == pytest.approx((5, 5))


def test_widest_tolerances_meet_the_required_life():
    found = replace(SUM, required_life=safe(0.15, 0.3, 0.2)).run().tolerances
    assert found.together.bands == pytest.approx({"a": 0.45, "b": 0.9}, rel=0.02)
    assert found.alone["a"].factor == pytest.approx(np.sqrt(0.15**2 + 0.3**2 - 0.2**2) / 0.1, rel=0.02)
    tighter = replace(SUM, required_life=safe(0.05, 0.1, 0.2)).run().tolerances
    assert tighter.together.factor == pytest.approx(0.5, rel=0.05)
    assert tighter.alone["a"].factor == 0


def test_new_runs_are_made_only_when_the_training_range_is_left():
    def model(x):
        return {"s": x + 0.3 * max(abs(x) - 5, 0) ** 2}  # plain within the range

    study = Study(
        inputs={"x": Normal(0, 1)}, model=model, life=lambda s: np.exp(-s / 4), analysis=SUM.analysis
    )
    assert replace(study, required_life=np.exp(-3.3 / 4)).run().tolerances.runs == 0
    found = replace(study, required_life=np.exp(-model(6.5)["s"] / 4)).run().tolerances
    assert 0 < found.runs <= study.tail_runs
    assert found.together.factor == pytest.approx(6.5 / Z, rel=0.02)
    offline = replace(study, required_life=np.exp(-2), tail_runs=0).run()
    assert any("unconfirmed" in warning for warning in offline.warnings)


@given(st.sampled_from([Normal(5, 1), Uniform(-1, 3), LogNormal(5, 2), Weibull(3, 7)]), st.floats(0.1, 8))
def test_scaling_keeps_the_median_and_inverts(law, factor):
    scaled, u = Scaled(law, factor), np.linspace(-3, 3, 7)
    assert scaled.median == pytest.approx(law.median)
    assert scaled.to_normal(scaled.from_normal(u)) == pytest.approx(u, abs=1e-6)


def test_scaling_widens_a_band_and_keeps_a_positive_law_positive():
    assert Scaled(Uniform(1, 3), 2).ppf([0, 1]) == pytest.approx([0, 4])
    u = np.linspace(-6, 6, 5)
    assert Scaled(Weibull(4, 1), 2).from_normal(u) == pytest.approx(
        Weibull(2, np.log(2) ** -0.25).from_normal(u)
    )


def kinked(a, b):
    along = (a + b) / 2**0.5
    return {"s": 1000 + 30 * a + 30 * b + 14 * np.maximum(along - 1.5, 0) - 14 * np.maximum(along - 3.2, 0)}


def true_safe_life(study):
    """From the model itself at the same samples. It takes whole arrays, so it can stand in the life function."""
    direct = replace(study, model=None, life=lambda a, b: study.life(**study.model(a, b)), explain=False)
    return direct.run().safe_life


KINKED = Study(
    inputs={"a": Normal(0, 1), "b": Normal(0, 1)},
    model=kinked,
    life=lambda s: 1e5 * (1000 / s) ** 12,
    analysis=MonteCarlo(100_000),
)


@pytest.mark.parametrize("seed", [0, 1, 2])
def test_a_kink_in_the_tail_is_corrected(seed):
    study = replace(KINKED, seed=seed)
    truth = true_safe_life(study)
    plain = replace(study, tail_runs=0).run()
    assert plain.surrogate.outputs["s"].r2 > 0.99
    assert plain.safe_life > 1.05 * truth
    assert any("surrogate may put the safe life out" in warning for warning in plain.warnings)
    result = study.run()
    assert result.safe_life == pytest.approx(truth, rel=0.015)
    assert result.tail_check.errors[0] > 0.04
    assert result.lower_bound < truth
    assert (
        result.runs.purpose.count("tail") + result.runs.purpose.count("tail check")
        == result.tail_check.runs
        <= 40
    )


@pytest.mark.parametrize("seed", [0, 1, 2])
def test_a_kink_away_from_the_surrogates_own_tail_is_found(seed):
    def model(a, b):
        return {"bore": 1000 + 30 * a, "web": 900 + 260 * np.clip(b - 2.1, 0, 0.9)}

    study = replace(
        KINKED, model=model, life=lambda bore, web: (1000 / np.maximum(bore, web)) ** 12, seed=seed
    )
    truth = true_safe_life(study)
    assert replace(study, tail_runs=0).run().safe_life > 1.3 * truth
    result = study.run()
    assert result.lower_bound < 1.02 * truth
    assert result.warnings


def test_the_lower_bound_covers_in_campaigns_of_ten_parts(monkeypatch):
    # Ten parts leave far more doubt than a quarter of the points does.
    monkeypatch.setattr("reliability.uq.analysis.what_if.POINTS", 2**11)
    rng, covered = np.random.default_rng(1), []
    for seed in range(40):
        inputs = {"a": fit_distribution(rng.normal(0, 0.3, 10), "normal").distribution, "b": Normal(0, 0.1)}
        study = Study(
            inputs=inputs,
            life=lambda a, b: 1e4 * np.exp(a + b),
            analysis=MonteCarlo(20_000),
            explain=False,
            seed=seed,
        )
        result = study.run()
        covered.append([life < safe(0.3, 0.1) for life in (result.lower_bound, result.safe_life)])
    bound, estimate = np.mean(covered, axis=0)
    assert bound >= 0.875
    assert estimate < 0.7


def test_a_rejected_fit_is_warned_of_in_the_study(few_refits):
    law = fit_distribution([0, 0.001, 0.002, 0.003, 0.004, 0.005, 0.5], "normal").distribution
    warnings = replace(SUM, inputs={**SUM.inputs, "c": law}, explain=False).run().warnings
    assert any("rejects the normal fit of 'c'" in warning for warning in warnings)


def test_a_fit_brings_its_other_warnings_to_the_study(few_refits):
    fit = fit_distribution([0.012, 0.031, 0.025, 0.019, 0.042, 0.028, 0.021, 0.034])
    inputs = {**SUM.inputs, "b": fit.distribution, "c": Truncated(fit.distribution, low=0)}
    warnings = replace(SUM, inputs=inputs, explain=False).run().warnings
    assert any("cannot tell normal from" in line for line in fit.warnings)
    assert [line for line in warnings if line.startswith("Fit")] == [
        f"Fit to b, c: {w}" for w in fit.warnings
    ]


def test_an_exact_surrogate_costs_one_batch():
    result = replace(KINKED, model=lambda a, b: {"s": 1000 + 30 * a + b * b}).run()
    assert (result.tail_check.runs, result.warnings) == (10, [])
    assert result.budget.surrogate < 1e-9


def test_a_stated_mesh_error_is_carried_through_the_power_law():
    study = replace(KINKED, model=lambda a, b: {"s": 1000 + 30 * a + b})
    assert study.run().budget.mesh is None
    result = replace(study, mesh_error=0.01).run()
    assert result.budget.mesh == pytest.approx(1 - 1.01**-12)
    assert result.lower_bound == pytest.approx(result.safe_life * 1.01**-12 * (1 - result.budget.sampling))


def test_a_disk_measures_its_own_mesh_error():
    disk = TurbineDisk()
    study = Study(
        inputs={"rpm": Normal(45_000, 100)},
        model=disk,
        life=lambda web: web**-8,
        sampler=OptimalLHS(5),
        analysis=MonteCarlo(3000),
        explain=False,
        tail_runs=0,
    )
    change = abs(disk.refined()()["web"] / disk()["web"] - 1)
    assert study.run().budget.mesh == pytest.approx(1 - (1 + 2 * change) ** -8, rel=1e-4)


def test_the_sampling_bound_covers():
    study = replace(SUM, analysis=MonteCarlo(20_000), explain=False)
    covered = [replace(study, seed=seed).run().lower_bound < safe(0.1, 0.2, 0.2) for seed in range(150)]
    assert 0.9 <= np.mean(covered) < 1


def test_a_fit_inside_the_life_function_reaches_the_bound():
    offsets = 0.1 * ndtri((np.arange(399) + 1) / 400)

    def life(a, b, c):
        number = which_fit("my alloy")
        return np.exp(a + b + c + (0 if number is None else offsets[number]))

    budget = replace(SUM, life=life).run().budget
    assert (budget.fitted, budget.fits) == (["my alloy"], pytest.approx(1 - np.exp(-0.1 * ndtri(0.95))))


def test_correlated_inputs_are_one_group(tmp_path):
    study = replace(
        SUM,
        correlation={("a", "b"): 0.5},
        groups={"All": ["a", "b", "c"]},
        held={"No b": "b"},
        required_life=3000,
    )
    result = Result.load(study.run().save(tmp_path))
    joint = 0.1**2 + 0.2**2 + 0.1 * 0.2
    low, high = result.interval()
    assert low < safe(joint**0.5, 0.2) < high
    shares = {"a + b": joint / (joint + 0.04), "c": 0.04 / (joint + 0.04), "All": 1}
    assert result.sensitivity.first_order == pytest.approx(shares, abs=0.005)
    assert result.held["No b"].safe_life == pytest.approx(safe(0.1, 0.2), rel=0.02)
    assert study.hold("b").run().safe_life == pytest.approx(result.held["No b"].safe_life)
    assert "a with b 0.5" in result.report(tmp_path / "r.html").read_text("utf-8")


def test_the_copula_keeps_the_margins_and_sets_the_rank_correlation():
    seen = {}

    def life(a, b):
        seen.setdefault("ab", (a, b))
        return a + b

    inputs = {"a": Weibull(1.5, 2), "b": Uniform(0, 1)}
    correlation = Correlation(["b", "a"], [[1, -0.7], [-0.7, 1]])
    Study(inputs=inputs, life=life, correlation=correlation, analysis=MonteCarlo(30_000)).run(workers=1)
    assert stats.spearmanr(*seen["ab"]).statistic == pytest.approx(6 / np.pi * np.arcsin(-0.35), abs=0.01)
    assert stats.kstest(seen["ab"][0], stats.weibull_min(1.5, scale=2).cdf).pvalue > 0.01


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"correlation": {("a", "b"): 0.9, ("b", "c"): 0.9}}, "not positive definite"),
        ({"correlation": {("a", "b"): 1}}, "strictly between"),
        ({"correlation": {("a", "b"): np.nan}}, "strictly between"),
        ({"correlation": {("a", "B"): 0.1}}, "Did you mean 'b'"),
        ({"correlation": {("a", "b"): 0.1, ("b", "a"): 0.2}}, "twice"),
        ({"correlation": {("a", "b"): 0.1}, "groups": {"G": ["a", "c"]}}, "splits a, b"),
        ({"correlation": np.eye(3)}, "names, matrix"),
        ({"groups": {"a": ["b"]}}, "name of an input"),
        ({"adjustable": ["d"]}, "Cannot adjust"),
        ({"mesh_error": 2}, "fraction"),
    ],
)
def test_bad_settings(changes, message):
    with pytest.raises(InputError, match=message):
        replace(SUM, **changes)


def test_a_matrix_is_checked():
    for matrix, message in (
        ([[1, 0.2], [0.3, 1]], "mirror"),
        ([[2, 0], [0, 1]], "must be 1"),
        ([[1]], "2 × 2"),
    ):
        with pytest.raises(InputError, match=message):
            Correlation(["a", "b"], matrix)


def test_fits_to_the_lives_show_their_error_in_the_tail():
    fits = SUM.run().life_fits
    assert next(iter(fits)) == "lognormal"
    assert abs(fits["lognormal"].error) < 0.02
    normal = stats.lognorm(0.3, scale=1e4)
    assert fits["normal"].safe_life == pytest.approx(normal.mean() - Z * normal.std(), abs=60)
