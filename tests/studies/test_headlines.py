"""Each ready study's headline, against a calculation that is written out here.

Stresses come from the studies' own finite elements, which tests/disk and tests/calculix check. Inputs are
typed again on purpose: one read from the study would follow it into a mistake.
"""

import json
from dataclasses import replace
from importlib import import_module
from inspect import Parameter, Signature
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import rainflow
from scipy.stats import kstest

from reliability import MonteCarlo, Normal, Result
from reliability.core.warning import collect_warnings
from tests.studies.reference import gh720li, gh4169, life_at, linearised, morrow, normal_grid, root

SAFE = 0.9987
MATERIAL = {"E": (207_000, 1776), "mu1": (0, 1)}


def ready(name):
    return import_module(f"studies.{name}").study


def sampled(study, samples):
    return replace(study, analysis=MonteCarlo(samples), explain=False).run()


def sampling_band(level, samples):
    """The reliabilities three binomial standard errors above and below `level`."""
    return level + 3 * np.sqrt(level * (1 - level) / samples) * np.array([1, -1])


def assert_quantile(found, level, samples, life, laws):
    low, high = (life_at(edge, life, laws, "mu2") for edge in sampling_band(level, samples))
    assert low < found < high


def assert_first_of_41_slots(result, samples, one_slot, weights):
    """Each slot's life is Weibull about the median `one_slot`, and the disk survives only if all do."""
    for level in (0.5, SAFE):
        slot_survives = 0.5 ** ((result.life_at(level) / one_slot.ravel()) ** 3.571)
        high, low = sampling_band(level, samples)
        assert low < weights @ slot_survives**41 < high


def from_rest(stresses):
    """Cycles of a GH720Li disk that goes from rest to its peak stresses."""

    def life(mu1, mu2, **values):
        peak = np.max(list(stresses(values).values()), axis=0)
        return gh720li(peak, peak / 2, values["E"], mu1, mu2)

    return life


def test_every_ready_study_has_a_test_here():
    names = {path.stem.strip("_") for path in (Path(__file__).parents[2] / "studies").glob("*.py")}
    assert {name for name in names - {"init"} if f"test_{name}" not in globals()} == set()


def test_template(command, no_figures):
    assert command("new").exit_code == 0
    smaller = "study = replace(study, inputs={}, mesh_error=0, explain=False)"
    with Path("study.py").open("a", encoding="utf-8") as file:
        file.write(f"from dataclasses import replace\n{smaller}\n")
    found = json.loads(command("run", "study.py", "--json").stdout)
    assert (found["passed"], found["governing_location"], found["warnings"]) == (True, "slots", [])

    # The slot's stress is uniaxial, and its largest cycle does nearly all the damage.
    slot = Result.load("results/study").life_map.hot_spots[0]
    high, low, E = max(slot.stresses), min(slot.stresses), 146_000
    K, n = 1163 / 0.298 ** (0.059 / 0.681), 0.059 / 0.681

    def neuber(elastic):
        return root(lambda s: elastic**2 / E - s * (s / E + (s / K) ** (1 / n)), 0, elastic)

    half = (high - low) / 2
    median = gh4169(2 * half**2 / E / neuber(half), neuber(high) - neuber(half)) * 48 ** (-1 / 3.571)
    assert found["safe_life"] == pytest.approx(median * 10 ** (-3.0115 * 0.35), rel=0.03)
    assert found["safe_life"] == pytest.approx(29_000, rel=0.03)  # as the tutorial says


def test_from_drawing(command, no_figures, few_refits):
    assert command("new", "--from", "from_drawing").exit_code == 0
    # Twice the lives in the copied table must show in the answer.
    coupons = pd.read_csv("study_files/coupons.csv", comment="#")
    coupons.assign(cycles=2 * coupons.cycles).to_csv("study_files/coupons.csv", index=False)
    smaller = "study = replace(study, inputs={}, sampler=None, mesh_error=0, explain=False)"
    with Path("study.py").open("a", encoding="utf-8") as file:
        file.write(f"from dataclasses import replace\n{smaller}\n")
    found = json.loads(command("run", "study.py", "--json").stdout)

    # The section's thickness, with its two fillets, and the 48 posts between the slots.
    r = np.linspace(40, 150, 22_001)
    hub = 22 - np.sqrt(15**2 - (73 - np.clip(r, 58, 73)) ** 2)
    thickness = 2 * (hub + 5 - np.sqrt(5**2 - (np.clip(r, 138, 143) - 138) ** 2))
    assert found["mass"] == pytest.approx(
        8221e-9 * np.trapezoid(2 * np.pi * r * thickness, r) + 48 * 0.025, rel=1e-3
    )
    blade = 0.07 * 178 * (np.cos(np.pi / 48) + np.sin(np.pi / 48))  # with the squeeze of the slots' flanks
    pull = 8221e-12 * np.trapezoid(r**2 * thickness, r) + 48e-3 * (blade + 0.025 * 156) / (2 * np.pi)
    rpm = 30 / np.pi * np.sqrt(0.85 * 1120 * np.trapezoid(thickness, r) / pull)  # the strength near 470 °C
    assert found["burst"]["hoop"] == pytest.approx(rpm, rel=0.01)
    assert found["burst"]["margin"] == pytest.approx(min(rpm, found["burst"]["radial"]) / 19_000, rel=0.01)

    # The law that the synthetic coupons were drawn from, which 40 of them give to about a fifth.
    slot = Result.load("results/study").life_map.hot_spots[0]
    high, low, E = max(slot.stresses), min(slot.stresses), 174_906
    K, n = 1450 / 0.3 ** (0.085 / 0.62), 0.085 / 0.62

    def neuber(elastic):
        return root(lambda s: elastic**2 / E - s * (s / E + (s / K) ** (1 / n)), 0, elastic)

    half = (high - low) / 2
    median = morrow(half**2 / E / neuber(half), neuber(high) - neuber(half), E, 1450, -0.085, 0.3, -0.62)
    expected = 2 * median * 48 ** (-1 / 3.571) * 10 ** (-3.0115 * 0.13)
    assert found["governing_location"] == "slots"
    assert found["safe_life"] == pytest.approx(expected, rel=0.25)
    assert found["lower_bound"] < expected


def test_whole_procedure(few_refits):
    whole = ready("whole_procedure")
    disk = whole.study.model
    laws = {name: (disk.nominal[name], 0.001 * disk.nominal[name]) for name in disk.dimensions}
    laws |= {"E": MATERIAL["E"], "nu": (0.37, 0.00074)}
    planes, centre = linearised(disk, laws), {name: mean for name, (mean, _) in laws.items()}

    def model(**values):  # The planes stand in for over 1000 solves.
        return planes(centre | values)

    model.__signature__ = Signature(
        [Parameter(name, Parameter.KEYWORD_ONLY, default=centre[name]) for name in laws]
    )
    result = replace(
        whole,
        screening=replace(whole.screening, model=model, nominal=centre, dimensions=disk.dimensions, runs=24),
        study=replace(whole.study, model=model, analysis=MonteCarlo(100_000), explain=False, held={}),
        models=["RSM-2"],
    ).run()

    scatter = {name: (centre[name], 0.01) for name in result.screening.short_list} | {"nu": laws["nu"]}
    for name, values in whole.measurements.items():
        scatter[name] = np.mean(values), np.std(values, ddof=1)
        assert pytest.approx(kstest(values, "norm", scatter[name]).statistic) == result.fits[name].D
    assert set(result.study.inputs) == {*scatter, "E", "mu1", "mu2"}
    means = {name: mean for name, (mean, _) in scatter.items()}
    peak = model(**means)["peak_von_mises"]
    steps = [model(**means | {name: sum(law)})["peak_von_mises"] - peak for name, law in scatter.items()]

    def life(shift, E, mu1, mu2):
        stress = model(**means, E=E)["peak_von_mises"] + shift
        return gh720li(stress, stress / 2, E, mu1, mu2)

    assert_quantile(
        result.study.safe_life, SAFE, 100_000, life, {"shift": (0, np.linalg.norm(steps))} | MATERIAL
    )
    assert result.comparison.best["peak_von_mises"].r2 == pytest.approx(1)


def test_gh720li(command):
    run = command("run", "gh720li", "--json")
    assert run.exit_code == 0, run.stderr
    found = json.loads(run.stdout)
    laws = {
        "bore_radius": (23.0275, 0.003765),
        "outer_radius": (81.385, 0.01075),
        "rim_thickness": (10.005, 0.00246),
        "nu": (0.37, 0.00074),
    }
    life = from_rest(linearised(ready("gh720li").model, laws | {"E": MATERIAL["E"]}))
    assert found["interval"][0] < life_at(SAFE, life, laws | MATERIAL, "mu2") < found["interval"][1]

    def without_scatter(z, **values):
        return life(**values, E=207_000 + 1776 * z + 0 * values["nu"], mu1=0, mu2=0)

    (held,) = found["held"].values()
    ours = [row["life"] for row in held["lives"]]
    levels = (0.5, 0.9, 0.99, SAFE)
    assert ours == pytest.approx([life_at(level, without_scatter, laws, "z") for level in levels], rel=1e-3)
    assert ours[0] == pytest.approx(134_098, rel=1e-3)  # calibrated
    assert ours == pytest.approx(list(found["published"]["lives"].values()), rel=0.05)
    assert held["sensitivity"]["total"]["E"] > 0.9
    assert (found["governing_location"], found["warnings"]) == ("bore", [])
    assert "calibrated" in found["notes"][0]
    assert Result.load("results/gh720li").safe_life == found["safe_life"]
    assert Path("results/gh720li/figures/stress.png").stat().st_size > 10_000


def test_flight_hours():
    from studies.flight_hours import LEGS, study

    minutes, speed, exhaust = np.array(list(LEGS.values())).T
    seconds = (60 * minutes).astype(int)
    noisy = np.round(np.repeat(speed, seconds) + np.random.default_rng(1).normal(0, 0.001, seconds.sum()), 3)
    # The cycles of the noise itself do no damage that counts.
    cycles = [cycle[:3] for cycle in rainflow.extract_cycles(np.r_[0, noisy, 0] ** 2) if cycle[0] > 0.05]
    laws = {"rpm": (45_000, 150), "outer_radius": (81.385, 0.01075), "E": MATERIAL["E"]}
    stresses = linearised(study.model, laws)

    def hours(stress, metal, E, mu1, mu2, mu_creep):
        damage = sum(n / gh720li(stress * span, stress * mean, E, mu1, mu2) for span, mean, n in cycles)
        for time, share, gas in zip(minutes / 60, speed, exhaust, strict=True):
            kelvin = metal + (gas - 700) / 2 + 273.15
            lg_rupture = -24 + (32_500 - 800 * np.log10(stress * share**2) ** 2) / kelvin
            damage = damage + time / 10 ** (lg_rupture + 0.15 * mu_creep)
        return minutes.sum() / 60 / damage

    # The mission's reduction may shorten a life by 1 %.
    peaks, scatter = {"bore": 1000, "web": 750, "rim": 450}, {"E": 2e5, "mu1": 2, "mu2": -1, "mu_creep": -2}
    with collect_warnings():
        found = study.life(**peaks, **scatter)
    for name, metal in {"bore": 550, "web": 610, "rim": 650}.items():
        assert found[name] == pytest.approx(hours(peaks[name], metal, **scatter), rel=0.015)

    def bore(mu1, mu2, **values):  # it governs, by fatigue
        return hours(stresses(values)["bore"], 550, values["E"], mu1, mu2, 0)

    assert_quantile(sampled(study, 100_000).safe_life, SAFE, 100_000, bore, laws | MATERIAL)
    # The safe life hardly feels these two, so a sample could not show that they were lost.
    assert [study.inputs[name] for name in ("mu1", "mu_creep")] == [Normal(0, 1)] * 2


def test_slotted_sector():
    def sector(rpm, slot_radius):
        """A closed form stands in for the 17 elastic-plastic solves, which take minutes."""
        load = (rpm / 12_300) ** 2 * (2.2 / slot_radius) ** 0.5
        return {"strain_range": 0.0061 * load, "mean_stress": 346 * load}

    result = sampled(replace(ready("slotted_sector"), model=sector), 200_000)
    points, weights = normal_grid({"rpm": (12_300, 123), "slot_radius": (2.2, 0.03)}, order=15)
    assert_first_of_41_slots(result, 200_000, gh4169(*sector(**points).values()), weights)


def test_remanufactured():
    def lognormal(mean, cov):
        return np.log(mean / np.hypot(1, cov)), np.sqrt(np.log1p(cov**2))

    points, weights = normal_grid({"load": lognormal(1, 0.02), "limit": lognormal(550, 0.03)}, order=15)
    load, limit = np.exp(points["load"]), np.exp(points["limit"])
    cruise = [
        np.interp(9000**2, [3800**2, 12_300**2], ends) for ends in ([5.621e-4, 0.005843], [85.11, 883.9])
    ]
    damage = sum(
        count / gh4169(load * (0.005843 - strain), load * (883.9 + stress) / 2)
        for count, strain, stress in [(1301, 0, 0), (1942, 5.621e-4, 85.11), (23_296, *cruise)]
    )
    result = sampled(ready("remanufactured"), 200_000)
    assert_first_of_41_slots(result, 200_000, 1000 / damage * limit / 639, weights)


def test_spin_test():
    strength = 1247.46 / 1.1
    K = (746.15 - 1.08) * strength / (742.7 * (strength - 1.08)) * 1242.3 / 1247.46  # of the bore, by EGD-3
    assert ready("spin_test").run().safe_life == pytest.approx(26_000 * K**5.28 / 4, rel=1e-9)


def test_endurance():
    # The disk's worst point in Table 9 of Xu et al., in the test with its set-up runs and in service.
    hours = 1445.89 * 0.1175 / 0.6895
    found = ready("endurance").run().conversions["Test with set-up"]
    assert [found.parts["disk"].hours, found.rate] == pytest.approx([hours, hours / 150], rel=1e-6)


def test_critical_distance():
    from studies.critical_distance import PLATE, TESTS, study

    E, depth = 200_000, np.linspace(0, 0.5, 1001)
    unit = PLATE.gradient(100, E=E, nu=0.3)
    net_stress = 1000 * np.array(list(TESTS))[:, None] / ((8 - 2 * 0.98) * 2.5)
    strain, stress = (
        net_stress * np.interp(depth, unit.distance, y) / 100 for y in (unit.strain, unit.stress)
    )

    def neuber(elastic):
        return root(lambda s: elastic**2 / E - s * (s / E + (s / 2500) ** (1 / 0.12)), 0, elastic)

    # Neuber's rule acts on E times the strain, and the mean is scaled back to the analysis's own stress.
    half = E * strain * (1 - 0.05) / 2
    mean = (neuber(E * strain) - neuber(half)) * stress / (E * strain)
    lives = morrow(half**2 / E / neuber(half), mean, E, 2000, -0.09, 0.15, -0.75)
    tested = np.array(list(TESTS.values()))
    error = np.abs(lives[:, None] / tested[..., None] - 1).sum(axis=(0, 1))
    assert study.run().distance == pytest.approx(depth[error.argmin()], abs=depth[1])


def test_screening():
    study = ready("screening")
    laws = {
        name: (study.model.nominal[name], 0.001 * study.model.nominal[name])
        for name in study.model.dimensions
    }
    planes, centre = linearised(study.model, laws), {name: mean for name, (mean, _) in laws.items()}
    base = planes(centre)
    moved = [planes(centre | {name: 1.001 * centre[name]}) for name in laws]
    expected = set()
    for output, nominal in base.items():
        squares = np.array([(step[output] - nominal) ** 2 for step in moved])
        order = np.argsort(-squares)
        needed = np.searchsorted(np.cumsum(squares[order]), 0.95 * squares.sum()) + 1
        expected |= set(np.array(list(laws))[order[:needed]])

    # The planes stand in for the study's 835 solves. tests/uq/screening screens the solver itself.
    quick = replace(study, model=lambda **values: planes(values), nominal=centre, runs=24)
    assert set(quick.run().short_list) == expected


def test_surrogate_comparison():
    study, calls = ready("surrogate_comparison"), []

    def recorded(x):
        calls.append((x, study.function(x)))
        return calls[-1][1]

    def quadratic(x):
        x = np.c_[np.ones(len(x)), x]
        i, j = np.triu_indices(x.shape[1])
        return x[:, i] * x[:, j]

    result = replace(study, function=recorded, runs=[200], inputs=[8], models=["RSM-2"]).run()
    (x, y), (check, actual) = calls[:2]
    miss = quadratic(check) @ np.linalg.lstsq(quadratic(x), y)[0] - actual
    (score,) = result.by_runs[-1].scores
    assert 1 - score.r2 == pytest.approx(np.mean(miss**2) / actual.var())
    assert score.e_rms == pytest.approx(np.sqrt(np.mean(miss**2)) / np.ptp(actual))


def test_faa_ring(tmp_path):
    # The ranges that AC 33.14-1 accepts hold at every refinement.
    ring = replace(ready("faa_ring"), target=1e-9).run()
    assert len(ring.zones.counts) >= 3
    assert ring.error < 0.01
    assert all(1.27e-9 < p / 20_000 < 1.93e-9 for p in [*ring.zones.uninspected, ring.uninspected])
    assert all(8.36e-10 < p < 1.53e-9 for p in [*ring.zones.probability / 20_000, ring.per_flight])
    assert ring.sources[0].point[0] < 301
    assert ring.sources[0].flights[-1] == pytest.approx(20_000, rel=0.02)
    early = ring.times <= 10_000
    assert ring.probability_by[early] == pytest.approx(ring.uninspected_by[early], rel=1e-12)
    assert "misses the target" in str(ring)
    assert str(ring.load(ring.save(tmp_path))) == str(ring)
