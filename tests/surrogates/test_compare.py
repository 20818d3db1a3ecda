import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from sklearn.dummy import DummyRegressor
from sklearn.linear_model import LinearRegression
from sklearn.metrics import max_error, r2_score, root_mean_squared_error
from sklearn.neighbors import KNeighborsRegressor

from surrogates import RBF, RSM, compare
from surrogates.compare_models import fold_numbers

X = np.random.default_rng(0).random((40, 3))
Y = np.sin(3 * X[:, 0]) + X[:, 1] * X[:, 2]


def test_leave_one_out_matches_the_hat_matrix():
    a = np.column_stack([np.ones(40), X])
    hat = a @ np.linalg.pinv(a)
    (score,) = compare(X, Y, models={"plane": RSM(1)}, folds=40)
    assert_allclose(score.predicted, Y - (Y - hat @ Y) / (1 - hat.diagonal()))


def test_check_points_match_scikit_learn():
    expected = LinearRegression().fit(X[:30], Y[:30]).predict(X[30:])
    best, plane = compare(X[:30], Y[:30], models={"plane": RSM(1), "RBF": RBF()}, check=(X[30:], Y[30:]))
    assert (best.name, plane.name) == ("RBF", "plane")
    assert plane.r2 == pytest.approx(r2_score(Y[30:], expected))
    assert plane.e_rms == pytest.approx(root_mean_squared_error(Y[30:], expected) / np.ptp(Y[30:]))
    assert plane.worst_error == pytest.approx(max_error(Y[30:], expected))
    assert plane.fit_seconds > 0 and plane.predict_seconds > 0


def test_repeated_runs_do_not_flatter_a_model_that_memorises():
    noise = np.random.default_rng(1).normal(size=40)
    x = np.vstack([X, X, X * (1 + 1e-12)])
    (score,) = compare(x, np.tile(noise, 3), models={"nearest": KNeighborsRegressor(1)})
    assert score.r2 < 0


@given(st.integers(3, 40), st.integers(2, 50), st.integers(0, 99))
def test_folds_are_even_and_keep_repeats_together(n, folds, seed):
    fold = fold_numbers(np.vstack([X[:n], X[:n]]), folds, seed)
    assert (fold[:n] == fold[n:]).all()
    sizes = np.bincount(fold[:n])
    assert len(sizes) == min(n, folds) and np.ptp(sizes) <= 1


def test_the_order_of_rows_and_columns_does_not_matter():
    (one,), (other,) = (compare(X[::k, ::k], Y[::k], models={"m": RSM(2)}) for k in (1, -1))
    assert_allclose(one.predicted, other.predicted[::-1])


def test_units_do_not_matter():
    (mpa,), (pa,) = (compare(X * k + 81, Y * k, models={"m": RSM(2)}) for k in (1, 1e6))
    assert (pa.r2, pa.e_rms, pa.worst_error) == pytest.approx((mpa.r2, mpa.e_rms, 1e6 * mpa.worst_error))


def test_models_that_cannot_be_fitted_come_last_with_the_reason():
    class Small(RSM):
        max_runs = 10

    models = {"few": RSM(6, interactions="all"), "fold": RSM(4, interactions="all"), "many": Small(1)}
    models |= {"broken": RSM(0), "mean": DummyRegressor()}
    scores = {s.name: s for s in compare(X, Y, models=models, folds=2)}
    assert next(iter(scores)) == "mean"
    assert "84 different runs" in scores["few"].not_fitted and scores["few"].r2 is None
    assert "a fold leaves 20" in scores["fold"].not_fitted
    assert "at most 10 runs" in scores["many"].not_fitted
    assert "degree" in scores["broken"].not_fitted
    (tied,) = compare(np.column_stack([X, 2 * X[:, 0]]), Y, models={"m": RSM(1)})
    assert "only 4 of its 5 terms" in tied.not_fitted


def test_exact_fits_tie_and_the_first_leads():
    for y in (X[:, 0] ** 2, np.full(40, 7.0)):
        first, second = compare(X, y, models={"RSM-2": RSM(2), "RSM-4": RSM(4)})
        assert (first.name, first.r2, second.r2) == ("RSM-2", pytest.approx(1), pytest.approx(1))


def test_bad_arrays():
    with pytest.raises(ValueError, match=r"indices \[3\]"):
        compare(X, np.where(np.arange(40) == 3, np.nan, Y))
    with pytest.raises(ValueError, match="3 different runs"):
        compare(np.ones((9, 2)), Y[:9])
    with pytest.raises(ValueError, match="2 inputs"):
        compare(X, Y, check=(X[:, :2], Y))
