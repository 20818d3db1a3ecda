"""`crack_life` and the integrator behind it."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from reliability import InputError, LifeWarning
from reliability.fatigue import Paris
from reliability.fracture import crack_life
from reliability.fracture.cracks import Cracks, Loading
from reliability.fracture.growth import grow
from reliability.materials import IN718, Material
from tests.fracture import references as known
from tests.fracture.references import TITANIUM

FAR = {"final_size": 1e5}  # it changes nothing, but the crack is then stepped
SHAPES = ["embedded", "surface", "corner", "through"]
FALLING = Loading(high=[[[750, 600, 300]]], depths=[-5, 0, 20])


def life(law=TITANIUM, **changes):
    return crack_life(law, **{"stress_range": 500, "size": 0.5, "shape": "embedded"} | changes)


@pytest.mark.parametrize("options", [{}, FAR])
@pytest.mark.parametrize("m", [1.5, 2, 3.87, 8])
@pytest.mark.parametrize(
    ("shape", "factor"), [("embedded", known.PENNY), ("corner", known.CORNER), ("through", 1)]
)
def test_closed_forms(shape, factor, m, options):
    law = Paris(C=1e-7 / 20**m, m=m, toughness=60, ratio=0.2)
    size = np.array([0.002, 0.1, 0.9, 0.999]) * 1e3 / np.pi * (48 / 300 / factor) ** 2
    exact = known.closed_form(law.C, m, 60, factor, 300, size, 0.2)
    assert life(law, stress_range=300, ratio=0.2, size=size, shape=shape, **options) == pytest.approx(
        exact, rel=1e-3
    )


@given(st.floats(1, 10), st.floats(50, 1500), st.floats(0.02, 5))
def test_the_table_of_surface_cracks_is_what_stepping_gives(m, stress, size):
    law, case = (
        Paris(C=1e-7 / 20**m, m=m, toughness=60),
        {"stress_range": stress, "size": size, "shape": "surface"},
    )
    assert life(law, **case) == pytest.approx(life(law, **case, **FAR), rel=1e-3)


@pytest.mark.parametrize(
    ("loading", "room"),
    [
        (FALLING, {"x": 0, "thickness": 30, "width": 80, "y": 40}),
        (known.kirsch(5, 300), {"x": 0, "y": 0, "width": 25}),
    ],
)
def test_against_a_plain_ode_solve(loading, room):
    grown = grow(TITANIUM, Cracks(depth=0.4, length=0.4, **room), loading)
    ours = np.concatenate([grown.flights, grown.depth, grown.length])
    assert ours == pytest.approx(known.by_ode(TITANIUM, loading, 0.4, **room), rel=1e-3)


def test_breakthrough_joins_an_embedded_life_to_a_surface_one():
    hidden, a, c = known.by_ode(TITANIUM, FALLING, 0.4, x=1)
    after = grow(TITANIUM, Cracks(depth=2 * a, length=2 * c, x=0), replace(FALLING, depths=[-4, 1, 21]))
    grown = grow(TITANIUM, Cracks(depth=0.4, length=0.4, x=1), FALLING, path=True)
    assert grown.flights == pytest.approx(hidden + after.flights, rel=1e-3)
    assert grown.path.flights[grown.path.faces == 1][0] == pytest.approx(hidden, rel=1e-3)


def test_a_path_follows_the_closed_form_and_never_shrinks():
    cracks = Cracks(depth=0.3, length=0.3, x=[np.inf, 1, 1, 0.1], y=[np.inf, np.inf, 2.5, 0.1])
    grown = grow(TITANIUM, cracks, Loading(high=[[400]]), path=True)
    path, left = grown.path, known.closed_form(9.25e-13, 3.87, 64.5, known.PENNY, 400, grown.path.depth[0])
    assert path.flights[0] + left == pytest.approx(grown.flights[0], rel=1e-3)
    assert path.flights[:, -1] == pytest.approx(grown.flights)
    assert path.faces[:, -1].tolist() == [0, 1, 2, 2]
    assert (np.diff(path.area[:3]) >= 0).all() and (np.diff(grown.flights) < 0).all()


def test_a_flight_s_cycles_add_and_small_ones_join_at_the_threshold():
    flight = Loading(high=[[500, 500, 900, -10]], low=[[0, 400, 0, -900]], count=[1, 200, 0, 5])
    size, joins = np.linspace(0.1, 1.9, 200), 1e3 / np.pi * (5 / 100 / known.PENNY) ** 2
    whole, rest = (known.closed_form(9.25e-13, 3.87, 64.5, known.PENNY, 500, one) for one in (size, joins))
    grown = grow(replace(TITANIUM, threshold=5), Cracks(depth=size, length=size), flight)
    assert grown.flights == pytest.approx(whole - rest + rest / (1 + 200 * 0.2**3.87), rel=1e-3)


@pytest.mark.parametrize("options", [{}, FAR])
@pytest.mark.parametrize("shape", SHAPES)
def test_critical_and_dormant_cracks(shape, options):
    law = replace(TITANIUM, threshold=5)
    lives = life(law, stress_range=[900, 50, 0], size=[20, 0.1, 1], shape=shape, **options)
    assert lives.tolist() == [0, np.inf, np.inf]
    assert life(size=[], shape=shape, **options).shape == (0,)


def test_a_crack_stops_where_the_stress_dies_away():
    law = replace(TITANIUM, threshold=8)
    spot = Loading(
        high=[[[500, 500, 0]]], depths=[0, 1, 1.2], across=[0, 1, 1, 0], lengths=[-1.2, -1, 1, 1.2]
    )
    stopped = grow(law, Cracks(depth=0.5, length=0.5, x=0), spot)
    assert stopped.flights == np.inf and 1 < stopped.depth < 5


@given(st.sampled_from(SHAPES[:3]), st.floats(0.05, 2), st.floats(200, 700), st.floats(5, 60))
def test_more_size_stress_or_nearness_never_lengthens_life(shape, size, stress, thickness):
    sizes, stresses = size * np.array([1, 1.1, 1, 1]), stress * np.array([1, 1, 1.1, 1])
    walls = thickness * np.array([1, 1, 1, 0.8])
    cracks = Cracks(
        depth=sizes,
        length=sizes,
        thickness=walls,
        x=walls / 2 * (shape == "embedded"),
        y=0 if shape == "corner" else np.inf,
    )
    first, *others = grow(TITANIUM, cracks, Loading(high=[[1]]), scale=stresses).flights
    assert max(others) <= first * 1.001


@pytest.mark.parametrize("options", [{}, {"hole_radius": np.array([4, 9]), "ratio": np.array([[0], [-0.5]])}])
def test_arrays_give_what_each_sample_gives(options):
    m, stress = np.array([[3.6], [3.9]]), np.array([200, 250])
    lives = life(replace(TITANIUM, m=m), stress_range=stress, shape="corner", **options)
    for i, j in np.ndindex(2, 2):
        own = {name: np.broadcast_to(value, (2, 2))[i, j] for name, value in options.items()}
        one = life(replace(TITANIUM, m=m[i, 0]), stress_range=stress[j], shape="corner", **own)
        assert lives[i, j] == pytest.approx(one, rel=1e-9)


def test_holes_and_gradients_have_their_limits():
    plain = life(shape="corner", stress_range=600)
    assert life(shape="corner", stress_range=200, hole_radius=1e5) == pytest.approx(plain, rel=1e-3)
    assert life(shape="corner", stress_range=300, gradient=[(0, 2), (1, 2)]) == pytest.approx(plain, rel=1e-3)
    stepped = grow(TITANIUM, Cracks(depth=0.5, length=0.5, x=0), known.kirsch(5, 250)).flights
    assert life(shape="surface", stress_range=250, hole_radius=5) == pytest.approx(stepped[0], rel=2e-3)
    profile = {"stress_range": 600, "gradient": [(0, 1.25), (5, 1), (25, 0.5)], "distance": 5}
    assert life(**profile) == pytest.approx(
        grow(TITANIUM, Cracks(depth=0.5, length=0.5, x=5), FALLING).flights[0]
    )


@pytest.mark.parametrize("options", [{}, FAR])
def test_laws_by_temperature(options):
    alloy = Material(crack_growth={20: TITANIUM, 420: replace(TITANIUM, C=4 * 9.25e-13)})
    assert life(alloy, temperature=[20, 220, 420], **options) == pytest.approx(
        life() / np.array([1, 2, 4]), rel=1e-4
    )
    with pytest.raises(InputError, match="temperature="):
        life(alloy, **options)


def test_a_panel_and_virkler_s_tests(data):
    law = Paris(C=5e-11, m=3.1, toughness=100, ratio=0.2)
    assert crack_life(law, **known.PANEL, final_size=49.8) == pytest.approx(
        known.panel_by_quadrature(5e-11, 3.1, 49.8), rel=1e-3
    )
    measured, predicted = known.virkler(data)
    assert predicted.mean() == pytest.approx(measured.mean(), rel=0.05)
    assert predicted.std() == pytest.approx(measured.std(ddof=1), rel=0.25)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"size": [1, np.nan]}, "NaN"),
        ({"stress_range": np.nan}, "NaN"),
        ({"size": 0}, "positive"),
        ({"stress_range": 5e8}, "Pa"),
        ({"stress_range": -5}, "cannot be"),
        ({"ratio": 1}, "below 1"),
        ({"shape": "hole"}, "hole_radius="),
        ({"shape": "surfce"}, "'surface'"),
        ({"hole_radius": 5}, "'surface' or 'corner'"),
        ({"distance": 8, "thickness": 10}, "half"),
        ({"gradient": [(0, 1), (1, 0.5)]}, "distance="),
        ({"shape": "surface", "gradient": [(0, 500), (1, 400)]}, "multiple"),
        ({"shape": "surface", "gradient": [(0, 1), (2, 1), (1, 1)]}, "rising"),
        ({"size": [1, 2], "stress_range": [1, 2, 3]}, "broadcast"),
        ({"law": IN718}, "crack_growth="),
        ({"law": 3}, "Paris"),
    ],
)
def test_slips_are_refused(change, message):
    with pytest.raises(InputError, match=message):
        life(**change)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"ratio": 0.5}, "Walker"),
        ({"shape": "surface", "hole_radius": 0.005}, "in metres"),
        ({"shape": "surface", "gradient": [(0, 1), (0.02, 0.6)]}, "in metres"),
        ({"temperature": 600}, "no effect"),
        ({"size": 5e-4}, "metres"),
        ({"stress_range": 0.5}, "GPa"),
        ({"shape": "surface", "length": 50}, "extrapolated"),
        ({"shape": "corner", "hole_radius": 5, "thickness": 10}, "five radii"),
        (
            {"law": Material(crack_growth=TITANIUM, yield_strength=834), "shape": "corner", "hole_radius": 5},
            "yield",
        ),
    ],
)
def test_what_may_make_a_life_too_long_draws_a_warning(change, message):
    with pytest.warns(LifeWarning, match=message):
        life(**change)
