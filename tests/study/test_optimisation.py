"""The lightest design, against a grid search and a closed form."""

import json
import math
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from scipy.interpolate import RectBivariateSpline

from reliability import (
    InputError,
    LogNormal,
    MonteCarlo,
    Optimisation,
    Study,
    Tolerance,
    compare_designs,
    fit_distribution,
    load,
)
from reliability.materials import IN718
from reliability.rotor import Blades, Rotor
from reliability.study.optimisation.shares import Shares
from reliability.study.optimisation.space import study_at

ALLOY = replace(IN718, creep=None, ultimate_strength=1100, yield_strength=900)
QUICK = {"analysis": MonteCarlo(300_000), "explain": False, "mesh_error": 0, "required_life": 20_000}


def disk(hub=22.0, web=5.0):
    return Rotor(
        outline=[(40, 0), (150, 0), (150, 12), (141, 12), (132, web, 12), (85, 7, 20), (52, hub), (40, hub)],
        symmetric=True,
        material=ALLOY,
        rpm=21_000,
        blades=Blades(count=48, mass=0.07, radius=178),
        temperature={"bore": 450, "rim": 520},
    )


def ring(width=12.0):
    outline, blades = [(30, 0), (100, 0), (100, width), (30, width)], Blades(count=40, mass=0.1, radius=120)
    return Rotor(outline=outline, material=ALLOY, rpm=20_000, blades=blades, temperature=400)


RING = Study(part=ring, **QUICK | {"analysis": MonteCarlo(20_000)})


def test_the_mass_is_that_of_a_grid_search_where_two_places_govern():
    vary = {"hub": (16, 30), "web": (2.5, 5)}
    found = Optimisation(study=Study(part=disk, **QUICK), vary=vary).run()
    hubs, webs = (np.linspace(*bounds, 5) for bounds in vary.values())
    columns = []
    for rotor in (disk(hub, web) for hub in hubs for web in webs):
        mapped = rotor.life_map()
        outer = mapped.points[:, 0] > 110
        columns.append(np.log([rotor.mass, mapped.safe_lives[outer].min(), mapped.safe_lives[~outer].min()]))
    fine = [np.linspace(*bounds, 400) for bounds in vary.values()]
    mass, *lives = (
        np.exp(RectBivariateSpline(hubs, webs, column.reshape(5, 5))(*fine)) for column in np.array(columns).T
    )
    feasible = np.min(lives, axis=0) * (1 - found.result.budget.total) >= 20_000
    assert found.mass == pytest.approx(mass[feasible].min(), rel=0.01)
    assert found.mass == pytest.approx(disk(**found.design).mass)
    assert found.passed and found.result.lower_bound >= 20_000
    assert [limit[:12] for limit in sorted(found.active_limits)] == ["life at bore", "life at fill"]


def test_a_burst_margin_sets_the_width_of_the_closed_form(tmp_path):
    found = Optimisation(study=RING, vary={"width": (5, 60)}, burst_margin=1.7, utilisation=0.8).run()
    omega = 1.7 * 20_000 * math.pi / 30
    spare = 0.8 * 1100 * 70 / omega**2 - 8221e-12 * (100**3 - 30**3) / 3
    assert found.design["width"] == pytest.approx(40 * 0.1 * 120e-3 / (2 * math.pi) / spare, rel=0.005)
    assert found.result.burst.margin >= 1.7
    assert found.active_limits == ["burst by hoop stress"]
    again = load(found.save(tmp_path))
    assert (str(again), again.to_dict()) == (str(found), found.to_dict())

    compared = compare_designs({"_given": RING.run(), "lightest": tmp_path})
    assert [design.mass for design in compared.designs.values()] == [ring().mass, found.mass]
    assert np.nanmax(compared.outlines["lightest"][:, 1]) == pytest.approx(found.design["width"])
    assert " _given" in [text.get_text() for text in compared.plot("outlines").get_legend().get_texts()]


def test_when_nothing_passes_the_command_gives_the_nearest_and_resumes(command, tmp_path, no_figures):
    (tmp_path / "thin.py").write_text(
        "from tests.study.test_optimisation import RING, Optimisation\n"
        "study = Optimisation(study=RING, vary={'width': (-1, 6)})\n"
    )
    first, second = (command("run", "thin.py", "--json") for _ in range(2))
    found = json.loads(first.stdout)
    assert (first.exit_code, found["passed"], found["design"]) == (3, False, {"width": pytest.approx(6)})
    assert "the upper bound of width" in found["active_limits"]
    assert ("not used" in first.stderr + second.stderr, json.loads(second.stdout)) == (False, found)
    eased = command("run", "thin.py", "--json", "--required-life", "5")
    assert (eased.exit_code, json.loads(eased.stdout)["result"]["required_life"]) == (0, 5)


def test_the_search_stops_where_scatter_would_make_a_design_impossible():
    def limited(width=22.0):
        if width < 17:
            raise ValueError("too thin")
        return ring(width)

    study = replace(RING, part=limited, inputs={"width": Tolerance(22, 0.2)})
    found = Optimisation(study=study, vary={"width": (5, 40)}).run()
    assert found.design["width"] == pytest.approx(17 + 4.5 * 0.2 / 3, abs=0.02)
    assert found.passed and found.active_limits == ["the least width that can be built"]
    assert "cannot be built" in found.warnings[0] and "too thin" in found.warnings[0]
    with pytest.raises(InputError, match=r"None of the designs.*too thin"):
        Optimisation(study=study, vary={"width": (5, 10)}).run()


def test_a_name_that_moves_no_mass_is_refused():
    study = replace(RING, part=lambda rpm=20_000: replace(ring(), rpm=rpm))
    with pytest.raises(InputError, match="mass does not change with rpm"):
        Optimisation(study=study, vary={"rpm": (15_000, 22_000)}).run()


def test_each_hot_spot_keeps_its_own_share_of_life():
    spots = [SimpleNamespace(name="bore", point=(40, 0)), SimpleNamespace(name="fillet", point=(130, 4))]
    result = SimpleNamespace(
        life_map=SimpleNamespace(hot_spots=spots),
        locations={"bore": SimpleNamespace(safe_life=900), "fillet": SimpleNamespace(safe_life=1000)},
        lower_bound=810,
    )
    places = np.array([[129.0, 4], [40, 1], [150, 12]])
    shares = Shares().after(result, np.array([2000.0, 1000, 1e6]), places)
    assert shares.at(places + 1) == pytest.approx([0.5 * 0.9, 0.9 * 0.9, 0.9 * 0.9])


def test_a_varied_input_keeps_its_scatter():
    fitted = fit_distribution([12.02, 11.97, 12.05, 11.99, 12.01, 11.95]).distribution
    for law in (Tolerance(12, 0.1, inspected=True), LogNormal(12, 0.3), fitted):
        moved = study_at(replace(RING, inputs={"width": law}), {"width": 20.0}).inputs["width"]
        assert moved.ppf([0.001, 0.5, 0.9]) == pytest.approx(law.ppf([0.001, 0.5, 0.9]) - law.median + 20)
    assert np.median([one.median for one in moved._plausible(np.random.default_rng(0), 50)]) == pytest.approx(
        20, abs=0.02
    )
    assert study_at(replace(RING, inputs={"width": 12}), {"width": 20.0}).inputs == {"width": 20}


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"vary": {"widht": (5, 9)}}, "Did you mean 'width'"),
        ({"vary": {"width": (9, 5)}}, "not below"),
        ({"vary": {"width": 9}}, r"\(low, high\)"),
        ({"vary": {}}, "1 to 12"),
        ({"burst_margin": 1.2}, "needs utilisation"),
        ({"burst_margin": 22, "utilisation": 0.8}, "burst speed over rpm"),
        ({"study": replace(RING, required_life=None)}, "required_life"),
        ({"study": replace(RING, part=ring())}, "function"),
    ],
)
def test_slips_are_refused(settings, message):
    with pytest.raises(InputError, match=message):
        Optimisation(**{"study": RING, "vary": {"width": (5, 9)}} | settings)
