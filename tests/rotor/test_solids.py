"""A life map of a 3-D mesh: its surface, its picture, its VTU, and stress that has yielded."""

from dataclasses import replace

import numpy as np
import pytest

from reliability import life_map
from reliability.files import MeshField, Tensor
from reliability.files.fields.shapes import shape
from reliability.files.fields.skin import skin
from reliability.materials import GH720LI, IN718
from reliability.report.raster import Raster
from reliability.rotor.figures import View

AREAS = {"tetra": 1.5 + 3**0.5 / 2, "wedge": 3 + 2**0.5, "hexahedron": 6}


def area(corners):
    return np.linalg.norm(np.cross(*(corners[:, i] - corners[:, 0] for i in (1, 2))), axis=1).sum() / 2


@pytest.mark.parametrize(
    "kind", ["tetra", "tetra10", "wedge", "wedge15", "hexahedron", "hexahedron20", "hexahedron27"]
)
def test_a_skin_has_the_element_s_area(kind):
    nodes = shape(kind).nodes
    triangles = skin({kind: np.arange(len(nodes))[None]}, np.ones(len(nodes), bool))
    assert area(nodes[triangles]) == pytest.approx(AREAS[kind.rstrip("0123456789")])


def test_a_shared_face_is_no_part_of_the_skin():
    nodes = np.vstack([shape("hexahedron").nodes, shape("hexahedron").nodes[4:] + np.array([0, 0, 1])])
    cells = {"hexahedron": np.array([range(8), range(4, 12)])}
    assert area(nodes[skin(cells, np.ones(12, bool))]) == pytest.approx(10)


def test_the_nearer_triangle_hides_the_other():
    near, far = [(0, 0, 1), (1, 0, 1), (0, 1, 1)], [(0, 0, 0), (2, 0, 0), (0, 2, 0)]
    raster = Raster.of(np.array([near, far], float), 400)
    shown = [np.count_nonzero(raster.triangle == i) * raster.pixel**2 for i in (0, 1)]
    assert shown == pytest.approx([0.5, 1.5], rel=0.02)
    assert not raster.sees(np.array([0.2, 0.2, 0]))
    assert raster.sees(np.array([1.2, 0.2, 0]))


def test_vtk_opens_the_export_with_the_same_cells_and_lives(tmp_path):
    pyvista = pytest.importorskip("pyvista")
    nodes = shape("wedge15").nodes
    stress = Tensor(np.outer([np.nan, 0, *np.linspace(500, 1000, 13)], [1, 0, 0, 0, 0, 0]))
    found = life_map(
        MeshField(nodes, cells={"wedge15": [range(15)]}, stress=stress), GH720LI, temperature=650
    )
    grid = pyvista.read(found.export(tmp_path / "map.vtu"))
    assert abs(grid.volume) == pytest.approx(0.5)
    np.testing.assert_array_equal(grid["safe_life"], found.safe_lives)


@pytest.mark.parametrize("criterion", ["von_mises", "normal"])
def test_a_yielded_cycle_has_the_life_of_its_own_strain_range(criterion):
    def state(stress, plastic):
        strain = stress / 207e3 * np.array([1, -0.37, -0.37]) + plastic * np.array([1, -0.5, -0.5])
        tensors = {"stress": Tensor([[stress, 0, 0, 0, 0, 0]]), "strain": Tensor([[*strain, 0, 0, 0]])}
        return MeshField([(0, 0)], plastic=True, **tensors)

    cycle = [state(1050, 0.006), state(-700, 0.004)]
    found = life_map(
        cycle, replace(IN718, E=207e3, nu=0.37), temperature=650, unloaded=False, criterion=criterion
    )
    assert found.median_life == pytest.approx(IN718.fatigue[650].local_cycles(1750 / 207e3 + 0.002, 175))


def test_the_rows_of_an_unaveraged_node_are_one_hot_spot_and_the_worst_governs():
    x, ids = np.repeat(np.arange(30.0), 2), np.repeat(np.arange(30), 2)
    stress = Tensor(np.outer(np.tile([500, 1000], 30) - 10 * x, [1, 0, 0, 0, 0, 0]))
    field = MeshField(np.outer(x, [1, 0]), node_ids=ids, stress=stress, warnings=["Of the reader."])
    found = life_map(field, GH720LI, temperature=650)
    assert [(spot.name, spot.stress_range) for spot in found.hot_spots] == [("node 0", 1000)]
    assert "Of the reader." in found.warnings


def test_vtk_finds_a_wedge_s_volume_positive_whichever_way_round_it_came(tmp_path):
    pyvista = pytest.importorskip("pyvista")
    stress = Tensor([[900, 0, 0, 0, 0, 0]] * 6)
    field = MeshField(shape("wedge").nodes, cells={"wedge": [range(6), [0, 2, 1, 3, 5, 4]]}, stress=stress)
    grid = pyvista.read(life_map(field, GH720LI, temperature=650).export(tmp_path / "map.vtu"))
    assert grid.compute_cell_sizes()["Volume"] == pytest.approx([0.5, 0.5])


def test_a_section_that_is_flat_but_for_rounding_has_its_corner_found_and_is_drawn_flat():
    x, y = np.array([(0, 0), (1, 0), (2, 0), (0, 1), (1, 1), (2, 1), (0, 2), (1, 2)], dtype=float).T
    points = np.column_stack([x + 50, y, (x + 50) * np.cos(np.pi / 2)])  # as CalculiX writes a section
    stress = Tensor(np.outer(900 - 100 * np.hypot(x - 1, y - 1), [1, 0, 0, 0, 0, 0]))
    field = MeshField(points, cells={"quad": [[0, 1, 4, 3], [1, 2, 5, 4], [3, 4, 7, 6]]}, stress=stress)
    found = life_map(field, GH720LI, temperature=650)
    assert found.hot_spots[0].singular and "(51, 1, 0 mm)" in " ".join(found.warnings)
    assert View.of(found).flat
