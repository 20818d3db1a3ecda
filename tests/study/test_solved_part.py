"""A solver's result as the part of a study."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from scipy.stats import norm

from reliability import (
    ExternalCommand,
    InputError,
    MonteCarlo,
    Normal,
    OptimalLHS,
    RunError,
    Study,
    life_map,
    load,
)
from reliability.files import MeshField, Tensor, read_field
from reliability.materials import Material
from reliability.rotor import SolvedPart

SLOPE, SCATTER = 5, 0.05
QUICK = {"analysis": MonteCarlo(100_000), "explain": False}
FEW = {"analysis": MonteCarlo(5000), "sampler": OptimalLHS(12), "tail_runs": 0}


class Basquin:
    scatter_variables, temperature = (), None

    def cycles(self, stress_range, mean_stress):
        return 1e4 * (1000 / stress_range) ** SLOPE


ALLOY = Material(fatigue={600: Basquin()}, life_scatter=SCATTER)


def exact(peak, sigma):
    """The safe life if the logarithm of stress is normal."""
    return (
        1e4
        * (1000 / peak) ** SLOPE
        * np.exp(-norm.ppf(0.9987) * np.hypot(SLOPE * sigma, SCATTER * np.log(10)))
    )


def bar(left=900.0, right=700.0, nodes=41, **more):
    x = np.linspace(0, 100, nodes)
    peak = np.maximum(left * np.exp(-((x / 30) ** 2)), right * np.exp(-(((100 - x) / 30) ** 2)))
    return MeshField(np.outer(x, [1, 0]), stress=Tensor(np.outer(peak, [1, 0, 0, 0, 0, 0])), **more)


def study(fields, inputs, **settings):
    return Study(part=SolvedPart(fields, ALLOY, temperature=600), inputs=inputs, **QUICK | settings)


def test_scatter_of_load_and_speed_meets_the_closed_form(tmp_path):
    from scipy.stats import lognorm

    part = SolvedPart(bar(), ALLOY, temperature=600, rpm=10_000)
    inputs = {"load": lognorm(0.03), "rpm": lognorm(0.02, scale=10_500)}
    result = Study(part=part, inputs=inputs, **QUICK).run()
    assert result.safe_life == pytest.approx(exact(900 * 1.05**2, np.hypot(0.03, 0.04)), rel=0.02)
    assert any("thermal stress included" in note for note in result.notes)
    assert load(result.save(tmp_path)).life_map.hot_spots[0].name == "node 1"


def test_a_shift_of_temperature_moves_the_metal_between_laws():
    class Cold(Basquin):
        def cycles(self, stress_range, mean_stress):
            return 10 * super().cycles(stress_range, mean_stress)

    alloy = replace(ALLOY, fatigue={400: Cold(), 600: Basquin()})
    part = SolvedPart(bar(), alloy, temperature=500)
    found = Study(part=part, inputs={"temperature_shift": Normal(0, 15)}, **QUICK).run()
    assert found.safe_life == pytest.approx(10**0.5 * exact(900, 15 / 200 * np.log(10) / SLOPE), rel=0.02)


def test_a_second_hot_spot_is_followed_across_other_meshes():
    def solver(z):
        field = bar(700, 650 * np.exp(0.06 * z), nodes=30 + int(1e4 * z) % 17)
        order = np.random.default_rng(len(field.points)).permutation(len(field.points))
        return MeshField(field.points[order], stress=Tensor(field.stress.components[order]))

    result = study(solver, {"z": Normal(0, 1)}).run()
    z, scatter = np.random.default_rng(0).normal(size=(2, 2_000_000))
    lives = 1e4 * (1000 / np.maximum(700, 650 * np.exp(0.06 * z))) ** SLOPE * 10 ** (SCATTER * scatter)
    assert result.safe_life == pytest.approx(np.quantile(lives, 0.0013), rel=0.02)
    assert len(result.locations) == 2


def test_a_solver_with_no_random_input_runs_once():
    calls = []

    def solver(size):
        calls.append(size)
        return bar()

    study(solver, {"size": 3.0, "load": Normal(1, 0.02)}).run()
    assert calls == [3.0]


def test_an_input_that_does_not_reach_the_solver_draws_a_warning():
    inputs = {"used": Normal(900, 5), "lost": Normal(1, 0.1), "temperature_shift": Normal(-100, 5)}
    warnings = study(lambda used, lost: bar(used), inputs, **FEW).run().warnings
    assert ["'lost'" in line for line in warnings if "changes over the range" in line] == [True]


@pytest.mark.parametrize(
    ("rpm", "rise", "warns"), [(9000, 100, True), (10_000, 100, False), (9000, 0, False)]
)
def test_thermal_stress_that_is_scaled_to_another_speed_draws_a_warning(rpm, rise, warns):
    part = SolvedPart(bar(temperature=np.linspace(500, 500 + rise, 41)), ALLOY, rpm=10_000)
    warnings = Study(part=part, inputs={"rpm": Normal(rpm, 50)}, **QUICK | FEW).run().warnings
    assert sum("does not follow speed" in line for line in warnings) == warns


def test_a_nominal_run_that_stopped_early_draws_a_warning():
    def solver(z):
        return [bar(900 + z), bar(500, step=2)][: 2 if z else 1]

    assert "nominal run has only 1" in " ".join(study(solver, {"z": Normal(0, 1)}, **FEW).run().warnings)


def test_a_hotter_file_and_a_step_left_unread_draw_warnings(tmp_path):
    rows = [f"{step},1,0,0,0,{peak},0,0,0,0,0,650" for step, peak in ((1, 900), (2, 500))]
    path = tmp_path / "flight.csv"
    path.write_text("\n".join(["step,node,x,y,z,sxx,syy,szz,sxy,syz,szx,temperature", *rows, ""]))

    def said(temperature, **choice):
        field = read_field(path, units="mm MPa C", **choice)
        return " ".join(life_map(field, ALLOY, temperature=temperature).warnings)

    assert "last of the 2 load steps" in said(650) and "last of" not in said(650, step=2)
    assert "as hot as the file" in said(600) and "as hot as the file" not in said(650)


def holed(field, node):
    stress = field.stress.components.copy()
    stress[node] = np.nan
    return MeshField(field.points, stress=Tensor(stress))


def test_nodes_with_no_result_draw_a_warning_and_new_ones_fail_the_run():
    result = study(holed(bar(), 20), {"load": Normal(1, 1e-4)}).run()
    assert result.safe_life == pytest.approx(exact(900, 0), rel=0.02)
    assert any("no result" in line for line in result.warnings)
    with pytest.raises(RunError, match="no result, such as 1"):
        study(lambda z: holed(bar(), 0) if 1 < z < 3 else bar(), {"z": Normal(0, 1)}).run()


def test_a_run_that_lacks_a_step_fails():
    def solver(z):
        return [bar(500), bar(900 + z, step=2)][: 1 if z > 4 else 2]

    with pytest.raises(RunError, match="1 of the nominal run's 2 load steps"):
        study(solver, {"z": Normal(0, 1)}).run()
    allowed = study(solver, {"z": Normal(0, 1)}, allow_failed=3).run()
    assert any("load steps" in line and "hot spot" in line for line in allowed.warnings)


def test_an_allowed_failure_at_the_end_of_a_range_is_reported():
    def solver(z):
        assert z < 4.4, "no convergence"
        return bar(900 + z, warnings=["Not extrapolated."] * (1 < z < 3))

    said = " ".join(study(solver, {"z": Normal(0, 1)}, allow_failed=2).run().warnings)
    assert "no convergence" in said
    assert "In some runs: Not extrapolated." in said


@pytest.mark.parametrize(
    ("slip", "message"),
    [
        (lambda: Study(part=bar(), inputs={}), "SolvedPart"),
        (lambda: Study(part=lambda: [bar()], inputs={}), "SolvedPart"),
        (lambda: Study(part=lambda: SolvedPart(bar(temperature=600), ALLOY), inputs={}), "only the fields"),
        (lambda: SolvedPart(bar(), ALLOY), "no temperature"),
        (lambda: SolvedPart("disk.frd", ALLOY), "read_fields"),
        (lambda: SolvedPart(bar(plastic=True), ALLOY, temperature=600), "elastic-plastic"),
        (lambda: SolvedPart(bar(90e3, units_assumed=True), ALLOY, temperature=600), "units="),
        (lambda: SolvedPart(lambda rpm: bar(), ALLOY, rpm=9000), "twice"),
        (lambda: study(bar(), {"load": Normal(900, 10)}), "factor"),
        (lambda: study(bar(), {"laod": Normal(1, 0.01)}), "Did you mean 'load'"),
        (lambda: study(bar(), {"rpm": Normal(9000, 10)}), "speed that was solved"),
    ],
)
def test_a_slip_is_refused_with_its_cure(slip, message):
    with pytest.raises(InputError, match=message):
        slip()


RING = """*NODE, NSET=ALL
1, 100, 0
2, 100.1, 0
3, 100.1, 1
4, 100, 1
*ELEMENT, TYPE=CAX4, ELSET=RING
1, 1, 2, 3, 4
*MATERIAL, NAME=ALLOY
*ELASTIC
200000, 0.3
*DENSITY
<<density:20>>
*SOLID SECTION, ELSET=RING, MATERIAL=ALLOY
*BOUNDARY
1, 2
*STEP
*STATIC
*DLOAD
RING, CENTRIF, 1e7, 0, 0, 0, 0, 1, 0
*EL FILE
S
*END STEP
"""


def test_calculix_spins_a_thin_ring_and_its_runs_are_kept(ccx, tmp_path, monkeypatch):
    from scipy.stats import lognorm

    monkeypatch.chdir(tmp_path)
    Path("ring.inp").write_text(RING)
    solver = ExternalCommand(["ccx", "ring"], templates=["ring.inp"], output="ring.frd")
    job = study(solver, {"density": lognorm(0.03, scale=9e-9)}, sampler=OptimalLHS(5), tail_runs=0)
    result = job.run(store="runs.sqlite")
    assert result.safe_life == pytest.approx(exact(9e-9 * 1e7 * 100.05**2, 0.03), rel=0.03)
    made = len(list(Path("runs").iterdir()))
    assert made == 3 + len(result.runs.purpose)
    assert job.run(store="runs.sqlite").safe_life == result.safe_life
    assert len(list(Path("runs").iterdir())) <= made + 2  # the store repeats some, to check the model
    for file in Path("runs.sqlite.fields").iterdir():
        file.write_bytes(b"damaged")
    assert job.run(store="runs.sqlite").safe_life == result.safe_life
