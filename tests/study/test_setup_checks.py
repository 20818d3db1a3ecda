"""Honest slips in a study's set-up, each of which lengthens its life. All data are synthetic."""

from dataclasses import replace

import numpy as np
import pytest

from reliability import MonteCarlo, Normal, OptimalLHS, Study, fit_distribution, fit_strain_life
from reliability.core.errors import InputError
from reliability.core.warning import LifeWarning
from reliability.disk import Disk, Elastic, ParametricDisk, Region
from reliability.fatigue import GH720LI_650C, GH4169_650C, LarsonMiller, SNCurve
from reliability.usage import Mission, Point, Usage, read_recording
from surrogates import RSM

ALLOY = Elastic(E=180_000, nu=0.3, density=8200, expansion=14e-6)
STRESS, MU = {"s": Normal(1000, 10)}, {"mu2": Normal(0, 1)}


def run(life, inputs, **options):
    options |= {"sampler": OptimalLHS(5), "surrogate": RSM(1), "tail_runs": 0} if "model" in options else {}
    return Study(life=life, inputs=inputs, analysis=MonteCarlo(3000), explain=False, **options).run()


def said(result):
    return "\n".join(w for w in result.warnings if "poorly resolved" not in w and "mesh error" not in w)


def sound(s, mu2):
    return GH720LI_650C.life(s, s / 2, mu2=mu2)


def disk(region=None, scale=1, **loads):
    def build(width=9.0, rpm=30_000.0):
        outline = scale * np.array([(30, 0), (130, 0), (130, width), (30, width)])
        return Disk(outline, ALLOY, supports=[0], mesh_scale=3), {"rpm": rpm} | loads

    return ParametricDisk(build, {"s": region or Region(), "whole": Region()})


SPEED = {"rpm": Normal(30_000, 100)} | MU


def flight(folder, speeds=(0, 18_000, 30_000, 27_000, 0), step=900, time="time", **options):
    rows = [f"{i * step},{speed}" for i, speed in enumerate(speeds)]
    (folder / "f.csv").write_text("\n".join([f"{time},rpm", *rows]))
    return read_recording(folder / "f.csv", **{"full_speed": 30_000} | options)


def coupons(E=180_000):
    strain = np.repeat([0.0026, 0.004, 0.006, 0.01], 2)
    stress = [466, 462, 690, 700, 830, 845, 930, 945]
    cycles = [8e5, 5e5, 9000, 14_000, 1300, 900, 210, 290]
    return fit_strain_life(
        strain_amplitude=strain, stress_amplitude=stress, cycles=cycles, E=E, temperature=600
    )


def test_a_sound_study_draws_no_warning():
    result = run(sound, SPEED, model=disk(temperature=650))
    assert said(result) == ""
    assert result.notes[0] == "The life function does not assess these outputs of the model: whole."


@pytest.mark.parametrize(
    ("life", "inputs", "words"),
    [
        (lambda s: GH720LI_650C.life(s, s / 2), {}, "mu2 does not vary"),
        (lambda s, mu2: GH720LI_650C.life(s, s / 2), MU, "life asks for 'mu2', but no life changed"),
        (sound, {"mu2": Normal(0, 0.1)}, "mu2 is not a standard normal"),
        (sound, {"mu2": Normal(1, 1)}, "mu2 is not a standard normal"),
        (lambda s, mu2: {"a": sound(s, mu2), "b": sound(s, 0)}, MU, "mu2 does not vary"),
        (lambda s, mu2: sound(1000, mu2), MU, "life asks for 's'"),
        (
            lambda s: SNCurve(points=((1e3, 1000), (1e8, 100)), ultimate=1200, scatter=0.2).life(s),
            {},
            "S-N line",
        ),
    ],
)
def test_scatter_that_is_lost_on_the_way(life, inputs, words):
    assert words in said(run(life, STRESS | inputs))


def test_a_minimum_curve_is_no_slip():
    assert said(run(lambda s: sound(s, -3), STRESS)) == ""


def test_fixed_strain_life_constants_draw_a_warning():
    assert "not a safe life" in said(run(lambda s: GH4169_650C.life(s / 300_000), STRESS))
    varied = run(lambda s: GH4169_650C.with_constants(sigma_f=s).life(0.003), STRESS)
    assert "scatter" not in said(varied)


@pytest.mark.parametrize(
    ("options", "inputs", "words"),
    [
        ({"region": Region(r=(80, 130))}, {}, "The stress at r = 30,"),
        ({"region": Region("radial")}, {}, "The stress at r = 30,"),
        ({}, {"width": Normal(18, 0.01)}, "'width' is about 18, but the disk's nominal value is 9"),
        ({"scale": 1 / 25.4}, {}, "The rim moves at only 16.1 m/s"),
        ({"rim_stress": -100}, {}, "rim_stress is negative"),
        ({"temperature": lambda r, z: 570 + r}, {}, "reaches 700 °C, but the fatigue curve is for 650"),
    ],
)
def test_a_disk_that_is_not_the_one_meant(options, inputs, words):
    assert words in said(run(sound, SPEED | inputs, model=disk(**options)))


def test_an_input_that_overrides_an_edited_nominal_value_is_noted():
    assert "width 10 (nominal 9)" in run(sound, SPEED | {"width": 10}, model=disk()).notes[0]


def test_a_model_that_ignores_an_input():
    def model(rpm, width):
        return {"s": sum(rpm / 30 for _ in range(1))}

    warnings = said(run(sound, SPEED | {"width": Normal(9, 0.1)}, model=model))
    assert "asks for 'width' and never uses it" in warnings
    assert "'rpm'" not in warnings


def test_a_fit_is_not_yet_a_distribution():
    with pytest.raises(InputError, match=r"Give its \.distribution"):
        Study(inputs={"s": fit_distribution([1.0, 2.0, 2.5, 4.0], "normal")}, life=lambda s: s)


def test_a_modulus_for_room_temperature(few_refits):
    fit = coupons()
    assert not any("lower temperature" in w for w in fit.warnings)
    with pytest.warns(LifeWarning, match="E is over 5 % above the tests' 180,000"):
        assert fit.material.life(1400, 700, E=207_000) > 1.5 * fit.material.life(1400, 700)
    stiff = coupons(207_000).material
    result = run(lambda s, mu2: stiff.life(1.4 * s, 0.7 * s, mu2=mu2), STRESS | MU)
    assert "If E is for a lower temperature" in result.notes[0]


def test_an_option_that_contradicts_the_heading(tmp_path, few_refits):
    (tmp_path / "t.csv").write_text("strain range (%),Nf\n0.6,90000\n0.8,9500\n1.2,2700\n1.2,1900\n2,420\n")
    assert "heading says range" in fit_strain_life(tmp_path / "t.csv", strain_is="amplitude").warnings[0]
    assert not any("heading" in w for w in fit_strain_life(tmp_path / "t.csv", strain_is="range").warnings)


def test_a_mission_in_a_study(tmp_path):
    model = disk()
    point = Point(name="s", stress=model, fatigue=GH720LI_650C)

    def fly(mission, point=point, **options):
        return run(lambda s, mu2: mission.life(point, s, mu2=mu2), SPEED, model=model, **options)

    mission = Mission(flight(tmp_path))
    good = fly(mission, unit="flight hours")
    assert said(good) == ""
    assert set(mission.notes) <= set(good.notes)

    creep = LarsonMiller(coefficients=(-20, 38_000, -6000), valid_stress=(100, 1200), scatter=0.2)
    redline = Mission(flight(tmp_path, full_speed=33_000))
    bad = said(fly(redline, replace(point, creep=creep, metal_temperature=500)))
    assert "full_speed is 33000, but the stress is that at 30000 rpm, so life may be far too long" in bad
    assert 'Give it unit="flight hours"' in bad
    assert "mu_creep does not vary" in bad

    usage = Usage(service=[flight(tmp_path, full_speed=33_000)], points=[point]).run()
    assert any("full_speed is 33000" in w for w in usage.warnings)


def test_joined_recordings_keep_their_faults(tmp_path):
    point = Point(name="s", stress=900, fatigue=GH720LI_650C)
    whole, cut = flight(tmp_path), flight(tmp_path, (18_000, 30_000, 0))
    assert Mission([whole, whole]).hours == 2
    assert Mission([whole, whole]).life(point) == pytest.approx(Mission(whole).life(point), rel=0.01)
    for joined in ([whole, cut], whole.spectrum + cut.spectrum):
        with pytest.warns(LifeWarning) as caught:
            Mission(joined).life(point)
        assert any("not a whole mission" in str(w.message) for w in caught)
    with pytest.raises(InputError, match="or a list of those"):
        Mission([])


def test_hours_and_speeds_in_the_wrong_unit(tmp_path):
    point = Point(name="s", stress=900, fatigue=GH720LI_650C)
    with pytest.warns(LifeWarning, match="counts as 60 h, but only 1 h"):
        Mission(flight(tmp_path), hours=60).life(point)
    with pytest.warns(LifeWarning, match="never passes 66.7 %"):
        Mission(flight(tmp_path, full_speed=45_000)).life(point)
    assert [p.kind for p in flight(tmp_path, step=900_000).problems] == ["long"]
    assert [p.kind for p in flight(tmp_path, sample_rate=1e-5).problems] == ["long"]
    assert flight(tmp_path, step=900_000, time="time (s)").problems == ()
