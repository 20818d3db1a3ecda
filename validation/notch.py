"""The gradient search, notched plates and the critical distance."""

from collections.abc import Iterator

import numpy as np
from scipy.spatial.transform import Rotation

from reliability.notch import NotchedPlate, SpecimenDesign, search_gradient
from studies import critical_distance
from tests.notch.test_critical_distance import job
from tests.notch.test_search import ELASTIC, PLATES, kirsch_strain, plate
from validation.rows import Row, Table, at_most, relative

MESHES = {
    "quadratic": "Quadratic quadrilaterals",
    "linear quarter": "Linear quadrilaterals",
    "brick quarter": "Quadratic bricks",
    "nodes": "2-D nodes alone",
    "nodes in layers": "3-D nodes alone",
}
DISTANCE = np.linspace(0, 1, 333)


def worst(quantity: str, basis: str, reference: np.ndarray, ours: np.ndarray, limit: float) -> Row:
    i = np.abs(ours / reference - 1).argmax()  # a NaN counts as the largest
    return relative(quantity, basis, reference[i], ours[i], limit)


def kirsch() -> Iterator[Row]:
    options, turn = (
        {"depth": 0.5, "step": 0.07, **ELASTIC},
        Rotation.from_rotvec([0.4, -1.1, 0.7]).as_matrix(),
    )
    for key, name in MESHES.items():
        found = search_gradient(plate(**PLATES[key]), **options)
        exact = kirsch_strain(1 + found.distance, 0.0)
        yield worst(f"{name}: strain", "Closed form", exact, found.strain, 0.01)
        turned = search_gradient(plate(**PLATES[key], turn=turn), **options)
        change, limit = np.abs(turned.strain / found.strain - 1).max(), 1e-3 if "nodes" in key else 1e-6
        yield at_most(f"{name}: relative change on turning", "Invariance", 0, round(change, 10), limit)


def specimen() -> Iterator[Row]:
    for width in (400, 16, 8, 4):
        x = 2 / width
        handbook = 3.065 - 3.472 * x + 1.009 * x**2 + 0.405 * x**3
        kt = NotchedPlate(radius=1, depth=1, width=width, thickness=1).kt
        yield relative(
            f"Kt of semicircular notches, x = {x}", "Peterson's fit, second-hand", handbook, kt, 0.01
        )
    yield Row("Kt of the plate of Dong et al., plane stress", "Published", 3.0, critical_distance.PLATE.kt)

    known = NotchedPlate(radius=0.52, depth=0.98, width=8, thickness=2.5)
    target = known.gradient(400, **ELASTIC)
    design = SpecimenDesign(target=target, **ELASTIC, check_3d=False).run()
    found = design.plate.gradient(design.net_stress, **ELASTIC).at(DISTANCE)
    yield worst("Designed specimen: strain", "The known plate", target.at(DISTANCE), found, 0.02)
    yield relative(
        "Designed specimen: notch radius, mm", "The known plate", known.radius, design.plate.radius, 0.02
    )


def thin_plate() -> Iterator[Row]:
    thin, distance = NotchedPlate(radius=0.52, depth=0.98, width=8, thickness=0.05), np.linspace(0, 3, 61)
    solid, plane = thin.gradient_3d(500, **ELASTIC), thin.gradient(500, **ELASTIC)
    yield relative("Plate 0.05 mm thick: Kt", "CalculiX in 3-D", solid.stress[0] / 500, thin.kt, 0.005)
    yield worst(
        "Plate 0.05 mm thick: strain", "CalculiX in 3-D", solid.at(distance), plane.at(distance), 0.01
    )


def distance() -> Iterator[Row]:
    yield relative(
        "Distance from synthetic tests without scatter, mm", "Known", 0.2, job().run().distance, 1e-4
    )
    result, paper = critical_distance.study.run(), critical_distance.study.published
    for name, label in (
        ("distance", "distance, mm"),
        ("factor", "worst factor on mean lives"),
        ("factor_at_peak", "the same by peak strain"),
    ):
        yield Row(
            f"FGH95: {label}", "Published; our constants **assumed**", paper[name], getattr(result, name)
        )


TABLES = [Table(kirsch), Table(specimen), Table(thin_plate, ("ccx",)), Table(distance)]
