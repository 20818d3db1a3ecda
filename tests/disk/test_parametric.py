"""Disks as study models."""

import inspect
import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from reliability.core.errors import InputError, RunError
from reliability.disk import Disk, Elastic, ParametricDisk, Region, TurbineDisk, linear

STEEL = Elastic(E=200_000, nu=0.3, density=8000)


def ring(bore=20.0, pull=100.0):
    return Disk([(bore, 0), (100, 0), (100, 10), (bore, 10)], STEEL), {"rim_stress": pull}


@pytest.fixture(scope="module")
def turbine():
    return TurbineDisk()


@pytest.mark.parametrize("bore", [18, 20, 23])
def test_regions_against_lames_solution(bore):
    regions = {"bore": Region("hoop"), "rim": Region("radial"), "outer": Region("hoop", r=(100, 100))}
    k = 100 / (1 - (bore / 100) ** 2)
    expected = {"bore": 2 * k, "rim": 100, "outer": 2 * k - 100}
    assert ParametricDisk(ring, regions)(bore=bore) == pytest.approx(expected, rel=0.003)


def test_a_region_is_cut_at_its_limit_and_not_at_a_node():
    model = ParametricDisk(ring, {"web": Region("hoop", r=(31.3, 60))})
    assert model()["web"] == pytest.approx(100 / 0.96 * (1 + (20 / 31.3) ** 2), rel=0.001)


def test_signature_and_outputs():
    model = TurbineDisk(rpm=30_000, hub_fillet=8)
    defaults = {name: p.default for name, p in inspect.signature(model).parameters.items()}
    assert defaults.items() >= {"rpm": 30_000, "hub_fillet": 8, "bore_radius": 23.0275, "nu": 0.37}.items()
    assert tuple(model()) == model.outputs == ("bore", "web", "rim")
    assert model(**defaults) == model()


def test_nominal_values_can_feed_any_keywords():
    model = ParametricDisk(lambda **values: ring(**values), nominal={"bore": 30})
    assert model() == ParametricDisk(ring, nominal={"bore": 30})()


@pytest.mark.parametrize("name", ["bore_radius", "outer_radius", "web_outer_thickness", "hub_fillet"])
def test_outputs_are_smooth(turbine, name):
    steps = np.linspace(-1, 1, 9)
    runs = [turbine(**{name: turbine.nominal[name] * (1 + step / 1000)}) for step in steps]
    stress = np.array([list(run.values()) for run in runs])
    residual = stress - np.vander(steps, 3) @ np.polyfit(steps, stress, 2)
    assert np.all(np.abs(residual).max(axis=0) < 1e-3 * np.ptp(stress, axis=0))


def test_a_moved_mesh_agrees_with_a_new_one(turbine):
    values = {"bore_radius": 24, "outer_radius": 83, "web_inner_thickness": 8, "rim_fillet": 5}
    moved, new = turbine(**values), TurbineDisk(**values)()
    # The rim's maximum lies on its region's limit, which moves with the mesh in one and not the other.
    for name in ("bore", "web"):
        assert moved[name] == pytest.approx(new[name], rel=0.003)


def test_the_default_mesh_is_converged(turbine):
    fine = turbine.refined()
    assert len(fine.field().triangles) == 4 * len(turbine.field().triangles)
    assert turbine() == pytest.approx(fine(), rel=0.005)


def test_hoop_force_balances_disk_and_blades(turbine):
    field, given = turbine.field(), turbine.nominal
    corners = field.nodes[field.triangles[:, :3]] @ [1, 1j]
    area = ((corners[:, 1] - corners[:, 0]).conj() * (corners[:, 2] - corners[:, 0])).imag / 2
    hoop, inertia = (
        area @ v[field.triangles[:, 3:]].mean(axis=1) for v in (field.nodal.hoop, field.nodes[:, 0] ** 2)
    )
    blades = 37 * given["blade_mass"] / 1000 * (given["outer_radius"] + given["blade_centroid"]) / (2 * np.pi)
    assert hoop == pytest.approx((8140e-12 * inertia + blades) * (given["rpm"] * np.pi / 30) ** 2, rel=0.001)


def test_pickles_and_threads_give_the_same_numbers(turbine):
    radii = np.linspace(22, 24, 6)
    copy = pickle.loads(pickle.dumps(turbine))
    with ThreadPoolExecutor(3) as pool:
        assert list(pool.map(lambda r: copy(bore_radius=r), radii)) == [turbine(bore_radius=r) for r in radii]


def test_an_inverted_element_names_the_inputs(turbine):
    with pytest.raises(RunError, match=r"inverted.*web_inner_radius=62"):
        turbine(web_inner_radius=62, hub_radius=60, hub_fillet=1)


@pytest.mark.parametrize(
    ("job", "message"),
    [
        (lambda: TurbineDisk(bore_radus=20), "Did you mean 'bore_radius'"),
        (lambda: TurbineDisk(bore_radius=40), "less than hub_radius"),
        (lambda: TurbineDisk(E=207e9), "like Pa"),
        (lambda: ParametricDisk(ring)(bor=20), "Did you mean 'bore'"),
        (lambda: ParametricDisk(ring)(bore=-1), "negative radius.*bore=-1"),
        (lambda: ParametricDisk(ring)(bore=0), "axis"),
        (lambda: ParametricDisk(lambda bore: ring(bore)), "no nominal value"),
        (lambda: ParametricDisk(lambda: ring()[0]), "must return"),
        (lambda: ParametricDisk(lambda: (ring()[0], {"rmp": 1})), "Did you mean 'rpm'"),
        (lambda: ParametricDisk(ring, {"far": Region(r=(200, 300))}), "misses"),
        (lambda: Region("mises"), "von_mises"),
    ],
)
def test_bad_input(job, message):
    with pytest.raises(InputError, match=message):
        job()


@pytest.mark.parametrize(
    ("change", "factorised"),
    [({"rpm": 0}, 0), ({"bore_radius": 23.1, "nu": 0.372}, 0), ({"bore_radius": 27, "nu": 0.2}, 1)],
)
def test_steps_from_the_nominal_disk_give_the_direct_solution(turbine, monkeypatch, change, factorised):
    turbine()
    calls, factorise = [], linear.System.factorised
    monkeypatch.setattr(linear.System, "factorised", lambda *a, **k: calls.append(1) or factorise(*a, **k))
    stepped = turbine.field(**change).stress.components
    assert len(calls) == factorised
    monkeypatch.setattr(turbine, "_near", None)
    assert stepped == pytest.approx(turbine.field(**change).stress.components, abs=1e-7)
