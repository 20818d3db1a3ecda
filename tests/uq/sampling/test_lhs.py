from itertools import permutations

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy.spatial.distance import pdist

from reliability.core.errors import InputError
from reliability.uq.sampling import OptimalLHS, Sampler, maximin

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


@given(st.integers(1, 40), st.integers(1, 12), st.integers(0, 2**32))
@example(1, 1, 0)
@example(1, 4, 0)
@example(2, 3, 0)
@example(3, 2, 0)
@example(9, 1, 0)
@example(1500, 8, 0)  # Past the range in which single precision is exact.
def test_one_point_in_each_stratum(n, d, seed):
    points = OptimalLHS(n).sample(d, rng=seed)
    assert points.shape == (n, d)
    assert_allclose(np.sort(points, axis=0).T, np.tile((np.arange(n) + 0.5) / n, (d, 1)))


@pytest.mark.parametrize("seed", [0, 1])
@pytest.mark.parametrize(("n", "d", "required"), [(200, 5, 0.38), (156, 10, 0.86)])
def test_smallest_distance(n, d, required, seed):
    points = OptimalLHS(n).sample(d, rng=seed)
    assert pdist(points).min() >= required
    assert np.abs(np.corrcoef(points.T) - np.eye(d)).max() < 0.1


def test_reaches_the_optimum_found_by_enumeration():
    best = max(pdist(np.column_stack([range(6), order])).min() for order in permutations(range(6))) / 6
    assert max(pdist(OptimalLHS(6).sample(2, rng=seed)).min() for seed in range(5)) == pytest.approx(best)


def test_seeds():
    sampler = OptimalLHS(20)
    assert isinstance(sampler, Sampler)
    first = sampler.sample(3, rng=0)
    assert_array_equal(sampler.sample(3, rng=0), first)
    assert_array_equal(sampler.sample(3, rng=np.random.default_rng(0)), first)
    assert not np.array_equal(sampler.sample(3, rng=1), first)


@pytest.mark.parametrize("n", [0, -3, 2.5, "20", True, 10_001])
def test_bad_size(n):
    with pytest.raises(InputError, match="number of runs"):
        OptimalLHS(n)


def test_bad_arguments():
    with pytest.raises(InputError, match="number of inputs"):
        OptimalLHS(5).sample(0)
    with pytest.raises(InputError, match="rng"):
        OptimalLHS(5).sample(2, rng=-1)


@pytest.mark.parametrize(("n", "d"), [(42, 5), (100, 8), (156, 10)])
def test_a_quadratic_is_well_determined_at_the_centre(n, d):
    x = OptimalLHS(n).sample(d, rng=0) - 0.5
    terms = np.column_stack([np.ones(n), x, x**2])
    # The variance of the fitted constant, in units of one run's.
    assert np.linalg.inv(terms.T @ terms)[0, 0] < 1


def test_ruling_out_swaps_by_their_tangents_changes_no_point(monkeypatch):
    def spread():
        rng = np.random.default_rng(0)
        strata = rng.permuted(np.tile(np.arange(700), (40, 1)), axis=1).T
        design = maximin._Lattice(strata, strata[:0])
        for squarings, reach in maximin._STAGES:
            maximin._descend(design, 40, squarings, reach, rng)
        assert (design.ranks != strata).sum() > 100
        return design.ranks

    bounded = spread()
    monkeypatch.setattr(maximin, "_FAR", np.inf)
    assert np.array_equal(bounded, spread())
