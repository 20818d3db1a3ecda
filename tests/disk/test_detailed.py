import pickle

import numpy as np
import pytest

from reliability.core.errors import InputError
from reliability.disk import DetailedDisk


@pytest.fixture(scope="module")
def model():
    return DetailedDisk()


def test_the_41_dimensions_move_the_outline_independently(model):
    def ends(**values):
        pieces = model.build(**model.nominal | values)[0]._boundary.pieces
        return np.array([piece.start for piece in pieces]).view(float)

    moves = [(ends(**{name: model.nominal[name] + 1e-6}) - ends()) / 1e-6 for name in model.dimensions]
    assert len(moves) == np.linalg.matrix_rank(moves, tol=1e-3) == 41


def test_the_papers_dimensions_are_on_the_section(model):
    r, z = model.field().nodes.T
    assert [r.min(), r.max(), np.ptp(z[r > r.max() - 1e-9])] == pytest.approx([23.0275, 81.385, 10.005])


def test_a_finer_mesh_agrees(model):
    assert model() == pytest.approx(model.refined()(), rel=0.02)


def test_stress_grows_as_the_square_of_size(model):
    even = {"bore_temperature": 20, "rim_temperature": 20}
    lengths = {*model.dimensions, "blade_centroid"} - {"arm_taper"}
    larger = {name: 1.1 * model.nominal[name] for name in lengths} | {"blade_mass": 0.015 * 1.1**3}
    expected = {name: 1.21 * value for name, value in model(**even).items()}
    # The inner nodes do not scale exactly, so a little of the mesh error changes.
    assert pickle.loads(pickle.dumps(model))(**even, **larger) == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"rear_hub_radius": 50}, "less than rear_web_inner_radius"),
        ({"front_hub_fillet": 0}, "positive"),
        ({"bore_radus": 23}, "bore_radius"),
    ],
)
def test_bad_dimensions_are_named(values, message):
    with pytest.raises(InputError, match=message):
        DetailedDisk(**values)
