import json
from functools import cache

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, stats

from reliability import MonteCarlo, Normal, Study
from reliability.core.errors import InputError
from reliability.core.trial import LifeTrial, trying
from reliability.core.warning import collect_warnings
from reliability.fatigue import FittedMaterial, StrainLife
from reliability.materials.coupons import StrainLifeFit, fit_strain_life

pytestmark = pytest.mark.filterwarnings("ignore::reliability.core.warning.LifeWarning")

TRUE = {"sigma_f": 1500.0, "b": -0.09, "eps_f": 0.4, "c": -0.65}
CURVE = StrainLife(E=200_000, **TRUE)
STRAIN = np.repeat([0.003, 0.004, 0.006, 0.01], 2)
LIFE = [90_000, 140_000, 17_000, 26_000, 3100, 4300, 800, 610]


def campaign(seed, *, tau=0.0, size=30):
    """Synthetic tests, stopped at a life that a fifth of them outlast on average."""
    rng, strain = np.random.default_rng(seed), np.geomspace(0.0025, 0.015, size)
    z = rng.standard_normal(size)
    life, stop = CURVE.life(strain * np.exp(-tau * z)) * np.exp(0.3 * z), CURVE.life(0.0025 * 6**0.19)
    stress = CURVE.cyclic_curve.stress(strain) * np.exp(0.02 * rng.standard_normal(size))
    return {
        "strain_amplitude": strain,
        "cycles": np.minimum(life, stop),
        "censored": life > stop,
        "stress_amplitude": stress,
        "E": 200_000,
    }


@cache
def fitted(stress=True):
    tests = campaign(1, tau=0.08) if stress else campaign(3, tau=0.08) | {"stress_amplitude": None}
    return fit_strain_life(**tests, temperature=650, name="Synthetic")


def test_constants_are_recovered_and_intervals_cover_with_run_outs():
    truth = TRUE | {"n": 0.09 / 0.65, "scatter_short": 0.3 / np.log(10)}
    fits = [fit_strain_life(**campaign(seed, size=20), constant_scatter=True) for seed in range(3)]
    assert np.mean([f.specimens.run_out for f in fits]) == pytest.approx(0.2, abs=0.03)
    covered = [f.intervals[k][0] < v < f.intervals[k][1] for f in fits for k, v in truth.items()]
    assert np.mean(covered) >= 0.85
    for name in ("sigma_f", "b", "c", "n"):
        assert np.mean([f.constants[name] for f in fits]) == pytest.approx(truth[name], rel=0.1)


def test_a_censored_line_matches_a_direct_maximisation(few_refits):
    strain, out = STRAIN[:6], np.array([0, 1, 0, 0, 0, 0], dtype=bool)

    def cost(p):
        z = (np.log(LIFE[:6]) - p[0] - p[1] * np.log(strain / 0.004)) / np.exp(p[2])
        return -np.where(out, stats.norm.logsf(z), stats.norm.logpdf(z) - p[2]).sum()

    p = optimize.minimize(cost, [10, -5, -1]).x
    fit = fit_strain_life(strain_amplitude=strain, cycles=LIFE[:6], censored=out)
    assert fit.material.life_from_strain(0.004) == pytest.approx(np.exp(p[0]), rel=1e-3)
    assert fit.constants["scatter_long"] * np.log(10) == pytest.approx(
        np.exp(p[2]) * (5 / 3) ** 0.5, rel=2e-3
    )
    assert fit.material.median is None
    with pytest.raises(InputError, match="life_from_strain"):
        fit.material.life(1000, 0)
    with pytest.raises(InputError, match="tensile mean"):
        fit.material.life_from_strain(0.004, 100)


def test_e739_line_and_small_sample_draws(data):
    fit = fit_strain_life(data / "coupons" / "astm_e739_example.csv")
    line, (_, b, _, _, sigma, *_) = fit.lines[0], fit.material.draws.T
    assert (line.intercept, line.slope, line.s) == pytest.approx((-0.24474, -1.45144, 0.1058), abs=1e-5)
    assert (1 / fit.constants["c"], fit.constants["scatter_long"]) == pytest.approx(
        (-1.45144, 0.1058), abs=1e-4
    )
    error = np.ptp(line.slope_interval) / 2 / stats.t.isf(0.025, 7)
    assert stats.kstest((1 / b - line.slope) / error, stats.t(7).cdf).pvalue > 0.01
    assert stats.kstest(7 * (line.s * np.log(10) / sigma) ** 2, stats.chi2(7).cdf).pvalue > 0.01


def test_shen_five_percent_lives(data):
    rows = np.loadtxt(data / "coupons" / "shen_inconel.csv", delimiter=",", skiprows=1)
    strain, cycles, out = rows[rows[:, 0] <= 0.007].T
    material = fit_strain_life(strain_amplitude=strain, cycles=cycles, censored=out).material
    lives = material.life_from_strain([0.004, 0.005, 0.006, 0.007], mu2=stats.norm.ppf(0.05))
    assert lives[1:] == pytest.approx([36_000, 21_600, 15_500], rel=0.2)
    assert 0.5 < lives[0] / 110_200 < 2


@given(st.booleans(), st.sampled_from([None, 0, 7, 398]), st.floats(-300, 500))
def test_life_is_monotonic_in_strain_and_rank(stress, number, mean):
    with trying(LifeTrial(fit=number)):
        life = fitted(stress).material.life_from_strain(
            np.geomspace(5e-4, 0.05, 60)[:, None], mean, mu2=np.linspace(-8, 8, 33)
        )
    assert (life[1:] <= life[:-1] * (1 + 1e-8)).all()
    assert (life[:, 1:] >= life[:, :-1] * (1 - 1e-8)).all()


@pytest.mark.parametrize("stress", [True, False])
def test_extrapolated_scatter_never_narrows(stress):
    m = fitted(stress).material
    assert fitted(stress).constants["scatter_long"] > 1.2 * fitted(stress).constants["scatter_short"]
    for edge, factor in zip(m.tested_strain, (0.6, 2), strict=True):
        tail, median = m.life_from_strain([edge, edge * factor], mu2=[[-3], [0]])
        assert tail[1] / median[1] <= tail[0] / median[0] * (1 + 1e-8)


def test_the_material_agrees_with_its_median_constants_and_warns():
    m = fitted().material
    assert m.life(1400, 700) == pytest.approx(m.median.life_from_elastic(1400, 700))
    assert m.life(1800, 0, mu1=2) < m.life(1800, 0)
    assert (m.life(0, 0), m.life_from_strain(0.004, 5000)) == (np.inf, 0)
    with collect_warnings() as heard:
        m.life_from_strain([0.001, 0.001, 0.005, 0.03], temperature=[650, 700, 700, 20])
    assert [
        (word in text, n)
        for word, (text, n) in zip(("below", "above", "temperature"), heard.items(), strict=True)
    ] == [(True, 2), (True, 1), (True, 3)]


def test_the_fit_reaches_a_studys_lower_bound():
    m = fitted().material
    result = Study(
        inputs={"mu2": Normal(0, 1)},
        life=lambda mu2: m.life(stress_range=1600, mean_stress=0, mu2=mu2, temperature=700),
        analysis=MonteCarlo(200_000),
        seed=1,
    ).run()
    tails = []
    for number in range(399):
        with trying(LifeTrial(fit=number)):
            tails.append(m.life(1600, 0, mu2=-3.0115))
    assert result.budget.fitted == ["Synthetic"]
    assert result.lower_bound == pytest.approx(sorted(tails)[19], rel=0.08)
    assert result.lower_bound < 0.9 * result.safe_life
    assert any("temperature" in w for w in result.warnings)


def test_an_elastic_term_found_without_stress_is_not_trusted(few_refits):
    with collect_warnings() as heard:
        fitted(False).material.life_from_strain(0.005, 100)
    assert any("mean-stress correction is uncertain" in text for text in heard)
    material = fit_strain_life(**campaign(1, tau=0.08) | {"stress_amplitude": None}).material
    with pytest.raises(InputError, match="no metal"):
        material.life(1500, 750)


def test_save_and_load(tmp_path):
    fitted().save(tmp_path)
    assert StrainLifeFit.load(tmp_path).to_dict() == fitted().to_dict()
    with trying(LifeTrial(fit=5)):
        assert FittedMaterial.load(tmp_path).life(1500, 100) == fitted().material.life(1500, 100)
    path = tmp_path / "material.json"
    path.write_text(json.dumps(json.loads(path.read_bytes()) | {"constants": [1.0] * 7}))
    with pytest.raises(InputError, match="damaged"):
        FittedMaterial.load(path)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"strain_amplitude": [0.005] * 8}, "single strain level"),
        ({"censored": [1] * 8}, "only run-outs"),
        ({"stress_amplitude": [900] * 8, "E": 2e5}, "plastic strain is negative in rows 1, 2, 3, 4"),
        ({"cycles": [0, *LIFE[1:]]}, "life is zero or negative in row 1"),
        ({"cycles": LIFE[::-1]}, "exponent is not physical"),
        ({"stress_amplitude": np.linspace(400, 300, 8), "E": 2e5}, "exponents are not physical"),
        ({"cycles": LIFE[1:]}, "one value for each test"),
    ],
)
def test_what_cannot_be_fitted_is_named(change, message):
    with pytest.raises(InputError, match=message):
        fit_strain_life(**{"strain_amplitude": STRAIN, "cycles": LIFE} | change)


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("shen_inconel", ["--strain-is"]),
        ("reliability_docs_example", ["--modulus"]),
        ("alloy617", ["--temperature", "--life", "--exclude 2"]),
        ("ni_superalloys_161", ["--alloy", "--temperature", "--life-is", "--strain-is"]),
    ],
)
def test_one_message_names_every_option(command, data, name, options):
    done = command("strain-life", data / "coupons" / f"{name}.csv")
    assert done.exit_code == 2
    assert all(option in done.stderr for option in options)


def test_a_mixed_table_in_other_units(command, tmp_path, few_refits):
    rows = [f"A,923.15,{200 * e:g},{2 * n},1" for e, n in zip(STRAIN[:6], LIFE, strict=False)]
    rows += [rows[0], "A,923.15,0.6,,1", "A,923.15,0.6,300000,0", "B,923.15,1,5,1", "A,293,1,5,1"]
    (tmp_path / "t.csv").write_text("\n".join(["Alloy,T (K),Strain range (%),2Nf,Failed", *rows]))
    done = command("strain-life", "t.csv", "--alloy", "a", "--temperature", 650, "--json", "--out", "o")
    result, tests = json.loads(done.stdout), StrainLifeFit.load(tmp_path / "o").specimens
    assert tests.strain_amplitude[:6] == pytest.approx(STRAIN[:6])
    assert tests.cycles.tolist() == [*LIFE[:6], LIFE[0], 150_000]
    assert (result["count"], result["runouts"]) == (8, 1)
    assert "row 9" in result["warnings"][0]
    assert "rows 2, 8" in result["warnings"][1]
    assert FittedMaterial.load(tmp_path / "o" / "material.json").temperature == 650
