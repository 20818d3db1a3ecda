"""Synthetic samples of every stored format. Run this file to add those that are missing.

A sample that exists is never made again: it stands for the files that users of that release hold.
"""

import contextlib
import json
import sqlite3
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np

import reliability as r
import surrogates
from reliability.fatigue import Gradient, LarsonMiller, Paris, SNCurve, StrainLife, critical_distance_life
from reliability.files import MeshField, Tensor, read_table
from reliability.fracture import Anomalies, DamageTolerance, Detection, Inspection, crack_life
from reliability.materials import IN718, Material
from reliability.materials import storage as material_file
from reliability.notch import CriticalDistance, NotchedPlate, SpecimenDesign
from reliability.rotor import Blades, Holes, Rotor
from reliability.spin import Feature, RigRun, SpinTest
from reliability.uq.runs import store
from reliability.usage import Point, Usage
from reliability.usage.counting import count_table
from surrogates import storage

HERE = Path(__file__).resolve().parent
X = np.random.default_rng(0).uniform(1, 2, (16, 2))
POINTS = [[1.25, 1.5], [1.5, 1.75], [1.875, 1.125]]


def peak(x):
    return 500 * x[:, 0] ** 2 / x[:, -1] + 100 * x[:, 0]


def stress(rpm, web):
    return {"peak": 1000 * (rpm / 45_000) ** 2 * 6 / web}


def table(name, header, *columns):
    np.savetxt(name, np.column_stack(columns), "%.6g", ",", header=header, comments="")
    return name


def study(web=6.0, **options):
    speed = r.fit_distribution(np.random.default_rng(0).normal(45_000, 200, 10), "normal").distribution
    return r.Study(
        name="Synthetic disk",
        inputs={"rpm": speed, "web": r.Tolerance(web, 0.1), "scatter": r.Normal(0, 0.1)},
        model=stress,
        life=lambda peak, scatter: {"bore": 1e5 * (1000 / peak) ** 8 * np.exp(scatter), "rim": peak * np.inf},
        sampler=r.OptimalLHS(12),
        analysis=r.MonteCarlo(4000),
        **options,
    )


def life_map():
    law = StrainLife(E=180_000, sigma_f=1500, b=-0.07, eps_f=0.3, c=-0.7, K=1650, n=0.1)
    shape = np.outer([1.0, 0.8, 0.6, 0.9, np.nan], [1, 0.3, 0, 0.1, 0, 0])
    fields = [
        MeshField(X[:5], cells={"triangle": [[0, 1, 2]]}, stress=Tensor(load * shape), temperature=600)
        for load in (1100, 500, 1000)
    ]
    return r.life_map(fields, Material(name="Synthetic", fatigue={600: law}, life_scatter=0.2))


def optimisation():
    def ring(width=4.0):
        outline, blades = (
            [(90, 0), (100, 0), (100, width), (90, width)],
            Blades(count=20, mass=0.01, radius=110),
        )
        return Rotor(outline=outline, material=IN718, rpm=20_000, blades=blades, temperature=400)

    job = r.Study(part=ring, required_life=20_000, analysis=r.MonteCarlo(5000), explain=False)
    return r.Optimisation(study=job, vary={"width": (2, 6)}, burst_margin=1.2, utilisation=0.85).run()


def full_study():
    return study(
        correlation={("rpm", "web"): 0.3},
        required_life=50_000,
        mesh_error=0.002,
        held={"Without scatter": ["scatter"]},
        published=r.Published("Synthetic", {0.5: 100_000}),
        tables=[r.WorkedTable(title="Synthetic", rows={"row": {"column": 1.5}})],
    ).run()


def coupons():
    return r.fit_strain_life(
        strain_amplitude=[0.003, 0.004, 0.004, 0.006, 0.006, 0.01, 0.01],
        stress_amplitude=[520, 610, 595, 710, 690, 815, 800],
        cycles=[100_000, 9500, 15_000, 2700, 1900, 420, 560],
        censored=[1, 0, 0, 0, 0, 0, 0],
        E=200_000,
        temperature=650,
    )


def critical_distance():
    alloy = StrainLife(E=200_000, sigma_f=2000, b=-0.09, eps_f=0.15, c=-0.75, K=2500, n=0.12)
    x, loads = np.linspace(0, 1, 21), np.repeat([600.0, 700.0, 800.0], 2)
    elastic = 700 * (1 + 0.5 / (1 + x) ** 2 + 1.5 / (1 + x) ** 4)
    gradient = Gradient(x, elastic / 200_000, stress=elastic)
    lives = critical_distance_life(gradient, alloy, 0.2, load_ratio=0.05, scale=loads / 700)
    cycles = lives * [0.8, 1.2, 1.1, 0.9, 0.7, 1.3]
    return CriticalDistance(
        material=alloy, gradient=gradient, reference_load=700, loads=loads, cycles=cycles, load_ratio=0.05
    ).run()


def specimen():
    target = NotchedPlate(radius=0.6, depth=1, width=8, thickness=2).gradient(400, E=200_000, nu=0.3)
    return SpecimenDesign(target=target, E=200_000, nu=0.3, radius=(0.3, 2), width=(6, 12)).run()


def spin_test():
    bore = Feature(engine_stress=700, engine_strength=1200, test_stress=720, test_rpm=50_000)
    runs = [RigRun(cycles=20_000, rpm=51_000, outcome="no crack")]
    return SpinTest(
        features={"bore": bore}, test_strength=1250, min_rpm=2000, target_life=5000, tests=runs
    ).run()


def usage():
    for name, cruise in {"flight.csv": 85, "bench.csv": 99}.items():
        speed = np.array([0, 60, 100, cruise, np.nan, cruise, 60, 0])
        table(name, "time (s),N2 (%),EGT (C)", 60 * np.arange(8), speed, 20 + 6.5 * speed)
    rim = Point(
        name="rim",
        stress=720,
        metal_temperature=lambda egt: 0.7 * egt + 120,
        fatigue=SNCurve(points=((1e3, 900), (1e7, 350)), ultimate=1200),
        creep=LarsonMiller(coefficients=(-20, 48_750, -10_000), valid_stress=(100, 1000)),
    )
    reading = {"speed": "N2", "temperature": "EGT"}
    return Usage(service="flight.csv", tests={"bench": "bench.csv"}, points=[rim], reading=reading).run()


def damage_tolerance():
    material = Material(density=4450, E=120_000, nu=0.36, crack_growth=Paris(C=1e-12, m=3.8, toughness=60))
    outline, holes = [(300, 0), (425, 0), (425, 10), (300, 10)], [Holes(count=20, diameter=10, radius=360)]
    return DamageTolerance(
        part=Rotor(
            outline=outline,
            symmetric=True,
            material=material,
            rpm=5000,
            blades=None,
            holes=holes,
            temperature=20,
        ),
        anomalies=[
            Anomalies(area=[0.01, 100], per_kg=[1e-4, 1e-8]),
            Anomalies(depth=[0.01, 5], per_m2=[8e-3, 5e-8]),
        ],
        flights=20_000,
        inspections=[Inspection(at=8000, detection=Detection(length=[0.5, 1.5], probability=[0, 0.98]))],
        target=1e-9,
        tolerance=0.2,
    ).run()


RESULTS = {
    "comparison sweep": lambda: r.SurrogateSweep(
        function=peak, domain=(1, 2), runs=[12, 16], inputs=[2, 3], models=["RSM-2"]
    ).run(),
    "comparison": lambda: r.SurrogateComparison(
        runs=table("runs.csv", "radius,web,peak", X, peak(X)), outputs=["peak"], models=["RSM-2", "RBF"]
    ).run(),
    "critical-distance result": critical_distance,
    "damage tolerance": damage_tolerance,
    "design comparison": lambda: r.compare_designs(
        {f"Web {web}": study(web, explain=False).run() for web in (6.0, 6.2)}, required_life=60_000
    ),
    "distribution fit": lambda: r.fit_distribution(80 + X[:, 0]),
    "failure probability": lambda: r.failure_probability(
        lambda load: 1200 - load, {"load": r.Normal(1000, 50)}, seed=0
    ),
    "life map": life_map,
    "optimisation": optimisation,
    "procedure": lambda: r.Procedure(
        screening=r.Screening(model=stress, nominal={"rpm": 45_000, "web": 6}, dimensions=["web"], runs=12),
        measurements={"web": 6 + X[:, 0] / 100},
        study=r.Study(
            inputs={"rpm": r.Normal(45_000, 100)},
            model=lambda rpm, web=6.0: stress(rpm, web),
            life=lambda peak: 1e14 / peak**3,
            analysis=r.MonteCarlo(20_000),
            explain=False,
        ),
        models=["RSM-2", "RBF"],
    ).run(),
    "rainflow count": lambda: count_table(
        read_table(table("series.csv", "stress", 100 * X[:, 0])), None, residue="half", gate=0
    ),
    "screening": lambda: r.Screening(model=stress, nominal={"rpm": 45_000, "web": 6}, runs=12).run(),
    "specimen design": specimen,
    "spin-test result": spin_test,
    "strain-life fit": coupons,
    "study result": full_study,
    "usage result": usage,
}


def place(kind, version):
    return HERE / f"v{version}" / kind.replace(" ", "-")


def material_lives(material):
    return material.life(np.array([1200.0, 1400.0, 1600.0]), 600, mu1=1, mu2=-3).tolist()


def alloy():
    laws = {
        20: SNCurve(points=((1e3, 900), (1e7, 350)), ultimate=1200, scatter=0.2),
        400: StrainLife(E=180_000, sigma_f=1500, b=-0.07, eps_f=0.3, c=-0.7, K=1650, n=0.1),
    }
    return replace(IN718, name="Synthetic alloy", fatigue=laws | IN718.fatigue, warnings=["Synthetic"])


def cracking_alloys():
    """By the names of their folders: one law of crack growth, and laws by temperature."""
    cold = Paris(C=1e-12, m=3.8, toughness=60)
    hot = Paris(C=2e-11, m=3.1, toughness=70, threshold=4, walker=0.6, ratio=0.1)
    growth = {"material crack growth": hot, "material crack growth by temperature": {20: cold, 400: hot}}
    return {
        kind: Material(name="Synthetic alloy", density=4450, crack_growth=laws)
        for kind, laws in growth.items()
    }


def alloy_figures(material):
    if material.crack_growth:
        crack = {"size": 0.5, "shape": "embedded", "ratio": 0.05}
        return crack_life(material, stress_range=500, temperature=[20, 300], **crack).tolist()
    lives = [float(law.cycles(900.0, 450.0)) for law in material.fatigue.values()]
    return [*lives, material.creep.life(700, 650, mu=-3), float(material.at("E", 300))]


def _expect(folder, figures):
    (folder / "expected.json").write_text(json.dumps(figures, separators=(",", ":")) + "\n", "utf-8")


def _add_results():
    for kind, make in RESULTS.items():
        result = make()
        folder = place(kind, result._version)
        if not folder.exists():
            saved = result.save(kind) / "result.json"
            folder.mkdir(parents=True)
            (folder / saved.name).write_bytes(saved.read_bytes())


def _add_models():
    from reliability.fatigue.fitted import _KIND, _VERSION

    if not (folder := place(_KIND, _VERSION)).exists():
        material = coupons().material
        material.save(folder / "material.json")
        _expect(folder, material_lives(material))
    for kind, material in {material_file.KIND: alloy(), **cracking_alloys()}.items():
        if not (folder := place(kind, material_file.VERSION)).exists():
            material.save(folder / "alloy.json")
            _expect(folder, alloy_figures(material))
    for name in storage._CLASSES:
        if not (folder := place(f"surrogate {name}", storage.VERSION)).exists():
            model = getattr(surrogates, name)().fit(X, np.column_stack([peak(X), X.sum(axis=1)]))
            model.save(folder / "model.zip")
            _expect(folder, model.predict(POINTS).tolist())


def _add_store():
    if not (folder := place("run store", store.VERSION)).exists():
        runs = study(tail_runs=0, explain=False).run(store=folder / "runs.sqlite").runs
        with contextlib.closing(sqlite3.connect(folder / "runs.sqlite")) as database:
            # Free pages may keep a claim, which names the machine.
            database.executescript("PRAGMA page_size = 512; VACUUM")
            (fingerprint,) = database.execute("SELECT fingerprint FROM fingerprints").fetchone()
        _expect(
            folder, {"fingerprint": fingerprint, "points": np.column_stack([*runs.inputs.values()]).tolist()}
        )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
        _add_results()
        _add_models()
        _add_store()
