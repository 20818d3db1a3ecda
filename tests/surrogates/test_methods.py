"""Each method against something independent."""

import warnings

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.interpolate import RBFInterpolator
from scipy.optimize import approx_fprime
from sklearn.exceptions import ConvergenceWarning
from sklearn.gaussian_process import GaussianProcessRegressor, kernels
from sklearn.metrics import r2_score
from sklearn.model_selection import PredefinedSplit, cross_val_predict

from benchmarks.surrogate_fits import borehole, ishigami, paper, problem, sklearn_kriging, wing_weight
from surrogates import PCE, RBF, RSM, Auto, Kriging, load
from surrogates.auto import _candidates, _ranked
from surrogates.likelihood import deviance

pytestmark = pytest.mark.filterwarnings("error::UserWarning", "error::RuntimeWarning")
SMOOTHNESS = {"gaussian": np.inf, "exponential": 0.5, "matern32": 1.5, "matern52": 2.5}
X = np.random.default_rng(0).uniform(-1, 1, (40, 2))
NEW = np.random.default_rng(1).uniform(-1, 1, (300, 2))
Y = np.sin(4 * X[:, 0]) + np.cos(2 * X[:, 1]) + np.random.default_rng(2).normal(0, 0.05, 40)


@pytest.mark.parametrize(
    ("model", "r2", "e_rms"),
    [
        (RBF(), 0.99313, 0.01517),
        (RSM(4), 0.9917, 0.02109),
        (RSM(2), 0.99072, 0.02942),
        (Kriging(), 0.998, 0.01),
    ],
    ids=str,
)
def test_beats_the_published_figures(model, r2, e_rms):
    (x, y), (new, truth) = problem(paper)
    predicted = model.fit(x, y).predict(new)
    assert r2_score(truth, predicted) > r2
    assert np.sqrt(np.mean((predicted - truth) ** 2)) / np.ptp(truth) < e_rms


@pytest.mark.parametrize("kernel", SMOOTHNESS)
def test_kriging_matches_scikit_learn(kernel):
    model = Kriging(kernel).fit(X, Y)
    # An unknown mean is the limit of a constant kernel with a large variance.
    shape = model.variance_[0] * Y.var() * kernels.Matern(model.length_scale_[0], nu=SMOOTHNESS[kernel])
    covariance = kernels.ConstantKernel(1e6) + shape + kernels.WhiteKernel(model.noise_std_[0] ** 2)
    peer = GaussianProcessRegressor(covariance, optimizer=None).fit(X, Y)
    assert_allclose(model.predict(NEW, return_std=True), peer.predict(NEW, return_std=True), atol=1e-5)


@pytest.mark.parametrize("kernel", SMOOTHNESS)
def test_likelihood_gradient_and_optimum(kernel):
    logs = np.array([-0.5, 0.3, -5])
    numerical = approx_fprime(logs, lambda t: deviance(t, kernel, X, Y)[0], 1e-7)
    assert_allclose(deviance(logs, kernel, X, Y)[1], numerical, rtol=1e-4, atol=1e-4)
    covariance = 1.0 * kernels.Matern([0.5, 0.5], nu=SMOOTHNESS[kernel]) + kernels.WhiteKernel(0.01)
    warnings.simplefilter("ignore", ConvergenceWarning)  # The peer's nugget may reach its bound.
    peer = np.exp(GaussianProcessRegressor(covariance, normalize_y=True).fit(X, Y).kernel_.theta)
    model = Kriging(kernel).fit(X, Y)
    ours = deviance(np.log([*model.length_scale_[0], model.nugget_[0]]), kernel, X, Y)[0]
    assert ours <= deviance(np.log([*peer[1:3], peer[3] / peer[0]]), kernel, X, Y)[0] + 0.05


@pytest.mark.parametrize("runs", [150, 450])  # The second is searched on a subset first.
def test_kriging_finds_the_noise_and_the_idle_input(runs):
    rng = np.random.default_rng(3)
    x = rng.uniform(-1, 1, (runs + 1000, 2))
    y = 100 * np.sin(3 * x[:, 0]) + rng.normal(0, 5, len(x))
    model = Kriging().fit(x[:runs], y[:runs])
    mean, std = model.predict(x[runs:], return_std=True)
    assert model.noise_std_[0] == pytest.approx(5, rel=0.15)
    assert model.length_scale_[0, 1] > 10 * model.length_scale_[0, 0]
    assert 0.91 < np.mean(np.abs(mean - y[runs:]) < 1.96 * std) < 0.98
    assert f"nugget {model.nugget_[0]:.1e}" in model.describe()


def test_kriging_names_its_kernels():
    with pytest.raises(ValueError, match=r"'matern52', not 'cubic'"):
        Kriging("cubic").fit(X, Y)


def test_rbf_matches_scipy_and_has_the_least_leave_one_out_error():
    model = RBF().fit(X, Y)
    z, new = (X - X.mean(axis=0)) / X.std(axis=0), (NEW - X.mean(axis=0)) / X.std(axis=0)

    def peer(rows, shape, nugget):
        return RBFInterpolator(
            z[rows], Y[rows], kernel="multiquadric", epsilon=1 / shape, smoothing=nugget, degree=1
        )

    def left_out(*setting):
        return sum((peer(np.arange(40) != i, *setting)(z[[i]])[0] - Y[i]) ** 2 for i in range(40))

    shape, nugget = model.shape_[0], model.nugget_[0]
    assert_allclose(model.predict(NEW), peer(slice(None), shape, nugget)(new), atol=1e-6)
    others = [(shape * 2, nugget), (shape / 2, nugget), (shape, nugget * 10), (shape, nugget / 10)]
    assert left_out(shape, nugget) < min(left_out(*other) for other in others)


def test_pce_recovers_a_sparse_polynomial_from_fewer_runs_than_terms():
    def f(x):
        return 3 + x[:, 0] ** 5 + 2 * x[:, 1] * x[:, 2] ** 2 - x[:, 7]

    x = np.random.default_rng(4).uniform(-1, 1, (300, 10))  # A full quintic has 3003 terms.
    assert_allclose(PCE().fit(x[:100], f(x[:100])).predict(x), f(x), atol=1e-8)


def test_pce_gives_the_moments_of_the_ishigami_function():
    (x, y), _ = problem(ishigami)
    nodes, weights = np.polynomial.legendre.leggauss(25)
    grid = np.stack(np.meshgrid(*[(nodes + 1) / 2] * 3), axis=-1).reshape(-1, 3)
    weights = np.einsum("i,j,k->ijk", *[weights / 2] * 3).ravel()
    values = PCE().fit(x, y).predict(grid)
    variance = 49 / 8 + 0.1 * np.pi**4 / 5 + 0.01 * np.pi**8 / 18 + 0.5
    assert_allclose([weights @ values, weights @ (values - 3.5) ** 2], [3.5, variance], rtol=1e-6)


def test_pure_noise_does_not_look_predictable():
    rng = np.random.default_rng(5)
    x, y = rng.random((60, 6)), rng.normal(size=60)
    assert len(PCE().fit(x, y).degrees_) <= 3
    assert Auto().fit(np.vstack([x, x]), np.tile(y, 2)).cv_rmse_[0] > 0.9 * y.std()


def test_auto_agrees_with_exhaustive_cross_validation():
    fold = np.arange(40) % 5
    errors = {
        repr(model): np.sqrt(np.mean((cross_val_predict(model, X, Y, cv=PredefinedSplit(fold)) - Y) ** 2))
        for model in _candidates()
    }
    model, _, misses = _ranked(X, Y[:, None], fold)[0]
    assert repr(model) == min(errors, key=errors.get)
    assert np.sqrt(np.mean(misses**2)) == pytest.approx(min(errors.values()))


def test_auto_picks_for_each_output():
    def f(x):
        return np.column_stack([x[:, 0] * x[:, 1], x[:, 0] ** 7, np.exp(-3 * (x**2).sum(axis=1))])

    model = Auto().fit(NEW[:80], f(NEW[:80]))
    assert [type(part) for part in model.models_[:2]] == [RSM, PCE]
    assert model.log_.tolist() == [False, False, True]
    assert_allclose(model.predict(X), f(X), atol=1e-9)
    assert "output 1: RSM of degree 2" in model.describe()


def test_auto_averages_a_near_tie(tmp_path):
    (x, y), (new, truth) = problem(borehole)
    y, truth = -y, -truth  # so that no logarithm is tried
    model = Auto().fit(x, y)
    parts = [part.fit(x, y).predict(new) for part in (PCE(), Kriging())]
    assert "mean of" in model.describe()
    assert_allclose(model.predict(new), np.mean(parts, axis=0), rtol=1e-4)
    assert r2_score(truth, model.predict(new)) > max(r2_score(truth, part) for part in parts)
    model.save(tmp_path / "model")
    assert_allclose(load(tmp_path / "model").predict(new), model.predict(new), rtol=0, atol=0)


def test_auto_is_as_good_as_scikit_learn_on_a_power_law(tmp_path):
    (x, y), (new, truth) = problem(wing_weight)
    model = Auto().fit(x, y)
    assert "on the logarithm" in model.describe()
    warnings.simplefilter("ignore", ConvergenceWarning)
    assert r2_score(truth, model.predict(new)) > r2_score(truth, sklearn_kriging(x, y)(new))
    Auto().fit(x, 1e6 * y).save(tmp_path / "model")
    assert_allclose(load(tmp_path / "model").predict(new), 1e6 * model.predict(new), rtol=1e-8)


def test_auto_says_what_a_large_table_ruled_out():
    x = np.random.default_rng(6).random((2001, 2))
    assert "too many runs to try RBF, Kriging" in Auto().fit(x, np.exp(x[:, 0])).describe()
