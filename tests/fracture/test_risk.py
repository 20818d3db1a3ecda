import json
from dataclasses import replace

import numpy as np
import pytest
from scipy import integrate, stats

from reliability import InputError, LifeWarning
from reliability.fatigue import Paris
from reliability.fracture import Anomalies, DamageTolerance, Detection, Inspection
from reliability.fracture.events import STAGES, CrackTable, edges_for, expected
from reliability.materials import IN718, TI64
from reliability.rotor import Holes, Phase
from studies import faa_ring
from validation import risk

CERTAIN = Detection(area=[1e-9, 1e-8], probability=[1, 1])
HOLES = DamageTolerance(
    part=replace(faa_ring.ring(25.4, 5000, 33), holes=[Holes(count=40, diameter=12.7, radius=362.5)]),
    anomalies=Anomalies(depth=[0.01, 5], per_m2=[8e-3, 5e-8]),
    flights=20_000,
    inspections=[
        Inspection(at=8000, share=0.9, detection=Detection(length=[0.5, 1.4], probability=[0, 0.98]))
    ],
)


def test_the_ready_ring_holds_the_circulars_curves(data):
    case, ready = risk.ring_case(), faa_ring.study
    assert ready.anomalies.per_kg == pytest.approx(case.anomalies._exceeding(ready.anomalies.area), rel=1e-6)
    assert ready.inspections[0].detection.area == pytest.approx(case.inspections[0].detection.area)
    assert ready.inspections[0].detection.probability == case.inspections[0].detection.probability


def test_the_faas_holes_are_accepted(data):
    result = risk.holes_case().run()
    assert 2.58e-4 < result.uninspected < 3.22e-4
    assert 7.29e-5 < result.probability < 2.25e-4
    assert any("within the metal were not assessed" in text for text in result.warnings)


def test_the_risk_is_that_of_plain_monte_carlo():
    job = risk.synthetic(threshold=20, rate_scatter=0.15, tolerance=0.1)
    result = job.run()
    for ours, (mean, error) in zip(
        (result.uninspected, result.probability), risk.sampled(job, 3000, 2), strict=True
    ):
        assert error < 0.07 * mean
        assert ours == pytest.approx(mean, abs=3 * error)


def power_law_table():
    """Life is 1000 / √area, so a crack with n flights left has an area of (1000 / n)²."""
    size = np.linspace(-4, 14, 200)[None]
    area = size[..., None] - 2 * np.log(np.maximum(1 - STAGES, 1e-9))
    return CrackTable(size, 1000 * np.exp(-size / 2), area, area, np.zeros(1), np.zeros(1))


@pytest.mark.parametrize(("at", "scatter"), [(400, 0), (400, 300), (1100, 200)])
def test_an_inspection_counts_only_before_the_burst(at, scatter):
    curve = Anomalies(area=[1, 10], per_kg=[1, 0.1])  # so (n / 1000)² have burst by n flights
    inspection = Inspection(at=at, scatter=scatter, share=0.8, detection=CERTAIN)
    plain, inspected = expected(power_law_table(), curve, edges_for(1000, [inspection]), [inspection], 1).sum(
        axis=(1, 2)
    )
    made = stats.truncnorm(-at / scatter, np.inf, at, scatter).cdf if scatter else lambda n: n > at
    assert plain == pytest.approx(1, rel=1e-3)
    exact = integrate.quad(lambda n: 2e-6 * n * (1 - 0.8 * made(n)), 0, 1000, points=[min(at, 999)])[0]
    assert inspected == pytest.approx(exact, rel=1e-3)


def test_an_inspection_sees_the_crack_as_it_has_grown():
    found = Detection(area=[2, 50], probability=[0, 1])
    plan, curve = [Inspection(at=300, detection=found)], Anomalies(area=[1, 10], per_kg=[1, 0.1])
    life = np.arange(0.05, 1000, 0.1)
    seen = (life > 300) * np.clip(np.log((1000 / (life - 300)) ** 2 / 2) / np.log(25), 0, 1)
    ours = expected(power_law_table(), curve, edges_for(1000, plan), plan, 1)[1].sum()
    assert ours == pytest.approx((2e-7 * life * (1 - seen)).sum(), rel=2e-3)


def test_the_longest_interval_meets_the_target_and_a_longer_one_does_not():
    job = replace(HOLES, target=2e-9)
    result = job.run()

    def every(interval):
        plan = [replace(job.inspections[0], at=at) for at in np.arange(interval, 20_000, interval)]
        return replace(HOLES, inspections=plan).run().per_flight

    assert every(result.interval) <= 2e-9 < every(1.01 * result.interval)
    assert f"{result.interval:,.0f} flights" in str(result)
    hopeless = replace(job, inspections=[replace(job.inspections[0], share=0.01)]).run()
    assert hopeless.interval == 0
    assert "No interval" in str(hopeless)


def test_scatter_in_stress_is_the_mean_over_disks():
    # Stress goes with the square of speed. Three Gauss points suffice for so small a scatter.
    job, sigma = replace(HOLES, inspections=()), np.sqrt(np.log1p(0.06**2))
    risks = [
        replace(job, part=replace(job.part, rpm=5000 * np.exp(sigma * z / 2))).run().probability
        for z in (-(3**0.5), 0, 3**0.5)
    ]
    scattered = replace(job, stress_scatter=0.06).run().probability
    assert scattered - risks[1] == pytest.approx(np.dot(risks, [1, 4, 1]) / 6 - risks[1], rel=0.15)


def test_what_was_left_out_or_extrapolated_is_said():
    job = replace(
        HOLES,
        anomalies=Anomalies(area=[50, 60], per_kg=[1e-6, 9e-7]),
        inspections=[Inspection(at=30_000, detection=CERTAIN)],
        tolerance=0.2,
    )
    result = job.run()
    assert result.probability == result.uninspected
    for words in ("slots were not", "holes were not", "under 50 mm²", "at 30,000 flights does nothing"):
        assert any(words in text for text in result.warnings), words


def scratches(mm=1.0, times=1.0):
    return {"anomalies": Anomalies(depth=[0.01 * mm, 5 * mm], per_m2=[8e-3 * times, 5e-8 * times])}


@pytest.mark.parametrize(
    ("slip", "words"),
    [
        (scratches(mm=1e-4), "the risk is 0"),
        (scratches(mm=1e-3), "extrapolated. Check that its sizes are in mm."),
        (scratches(mm=1 / 25.4), "ends at only 0.197 mm"),
        (scratches(times=1e6), "million pounds"),
        (
            {
                "inspections": Inspection(
                    at=8000, detection=Detection(length=[0.02, 0.055], probability=[0, 1])
                )
            },
            "inches",
        ),
        (
            {"inspections": Inspection(at=80_000, scatter=500, detection=HOLES.inspections[0].detection)},
            "does nothing",
        ),
    ],
)
def test_a_slip_of_unit_draws_a_warning_that_the_right_job_lacks(slip, words, right):
    assert words in " ".join(replace(HOLES, **slip).run().warnings)
    assert words not in " ".join(right.warnings)


@pytest.fixture(scope="module")
def right():
    return HOLES.run()


def test_what_is_doubtful_in_the_material_reaches_the_result(right):
    with pytest.warns(LifeWarning, match="few metals"):
        slow = Paris(C=5.21e-13, m=3, toughness=60)  # a steel's, in mm/cycle and MPa√mm
    material = replace(HOLES.part.material, crack_growth=slow, warnings="One heat only.", notes="Forged.")
    result = replace(HOLES, part=replace(HOLES.part, material=material)).run()
    assert "few metals" in " ".join(result.warnings)
    assert ("One heat only." in result.warnings, "Forged." in result.notes) == (True, True)
    hot = replace(HOLES.part, material=replace(HOLES.part.material, expansion=9e-6), temperature=400)
    assert "up to 400 °C" in " ".join(replace(HOLES, part=hot).run().notes)
    assert "every temperature" not in " ".join(right.notes)


@pytest.mark.parametrize(
    ("dip", "change", "warned"),
    [(0.7, {}, True), (0.7, {"walker": 0.6}, False), (0.7, {"ratio": 0.5}, False), (0.2, {}, False)],
)
def test_a_high_stress_ratio_without_walker_s_exponent_draws_a_warning(dip, change, warned):
    # A dip to 70 % of full speed is a cycle at a ratio of 0.49.
    flight = [
        Phase(f"{i}", minutes=1, speed=x, gas={"bore": 20, "rim": 20}) for i, x in enumerate((1, dip, 1))
    ]
    material = replace(TI64, crack_growth=replace(HOLES.part.material.crack_growth, **change))
    part = replace(HOLES.part, material=material, temperature=None, flight=flight, film={"sides": 200})
    assert ("walker=" in " ".join(replace(HOLES, part=part).run().warnings)) == warned


@pytest.mark.parametrize(("target", "status"), [(1e-6, 0), (1e-12, 3)])
def test_the_command_exits_with_3_if_the_target_is_missed(command, monkeypatch, no_figures, target, status):
    monkeypatch.setattr(faa_ring, "study", replace(HOLES, inspections=(), target=target))
    done = command("run", "faa_ring", "--json")
    assert (done.exit_code, json.loads(done.stdout)["meets_target"]) == (status, not status)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"part": faa_ring.ring}, "Call the function"),
        ({"part": replace(HOLES.part, material=replace(IN718, crack_growth=None))}, "no crack growth"),
        ({"part": faa_ring.ring()}, "has none"),
        ({"anomalies": []}, "one of each"),
        ({"anomalies": "curve.csv"}, "must be of the class Anomalies"),
        ({"inspections": [10_000]}, "must be of the class Inspection"),
        ({"flights": 0}, "flights"),
        ({"target": 2e-5}, "per flight"),
        ({"stress_scatter": 5}, "0.05 for 5"),
    ],
)
def test_mistakes_are_refused(change, words):
    with pytest.raises(InputError, match=words):
        replace(HOLES, **change)
