"""Surrogate accuracy and speed beside SMT, OpenTURNS and scikit-learn, on one thread.

Run `python benchmarks/surrogate_fits.py`; add `--ours` to leave out the peers, which take some minutes.
Every model gets the same 200-point Latin hypercube and is scored on the same 5000 random points.
"""

import sys
import time
import tracemalloc
import warnings
from functools import partial

import numpy as np
from scipy.stats import qmc
from sklearn.gaussian_process import GaussianProcessRegressor, kernels
from threadpoolctl import threadpool_limits

from surrogates import PCE, RBF, RSM, Auto, Kriging


def paper(*x):
    x = np.array(x)
    return (x**2 + np.log(x.sum(axis=0) / x) + np.sin(x + np.roll(x, -1, axis=0))).sum(axis=0)


def borehole(rw, r, tu, hu, tl, hl, length, kw):
    log = np.log(r / rw)
    return 2 * np.pi * tu * (hu - hl) / (log * (1 + 2 * length * tu / (log * rw**2 * kw) + tu / tl))


def piston(m, s, v0, k, p0, ta, t0):
    a = p0 * s + 19.62 * m - k * v0 / s
    v = s / (2 * k) * (np.sqrt(a**2 + 4 * k * p0 * v0 * ta / t0) - a)
    return 2 * np.pi * np.sqrt(m / (k + s**2 * p0 * v0 * ta / (t0 * v**2)))


def wing_weight(sw, wfw, a, sweep, q, taper, tc, nz, wdg, wp):
    cos = np.cos(np.radians(sweep))
    shape = (a / cos**2) ** 0.6 * taper**0.04 * (100 * tc / cos) ** -0.3
    return 0.036 * sw**0.758 * wfw**0.0035 * q**0.006 * shape * (nz * wdg) ** 0.49 + sw * wp


def ishigami(a, b, c):
    return np.sin(a) * (1 + 0.1 * c**4) + 7 * np.sin(b) ** 2


BOXES = {
    paper: ([1] * 8, [5] * 8),
    borehole: (
        [0.05, 100, 63070, 990, 63.1, 700, 1120, 9855],
        [0.15, 5e4, 115600, 1110, 116, 820, 1680, 12045],
    ),
    piston: ([30, 0.005, 0.002, 1000, 9e4, 290, 340], [60, 0.02, 0.01, 5000, 11e4, 296, 360]),
    wing_weight: (
        [150, 220, 6, -10, 16, 0.5, 0.08, 2.5, 1700, 0.025],
        [200, 300, 10, 10, 45, 1, 0.18, 6, 2500, 0.08],
    ),
    ishigami: ([-np.pi] * 3, [np.pi] * 3),
}


def problem(function, seed=0):
    """Training and check points in the unit cube, each with its outputs."""
    d = len(BOXES[function][0])
    cubes = qmc.LatinHypercube(d, rng=seed).random(200), np.random.default_rng(99).random((5000, d))
    return [(u, function(*qmc.scale(u, *BOXES[function]).T)) for u in cubes]


def smt_kriging(x, y):
    from smt.surrogate_models import KRG

    model = KRG(print_global=False)
    model.set_training_values(x, y)
    model.train()
    return model.predict_values


def sklearn_kriging(x, y):
    kernel = kernels.ConstantKernel() * kernels.RBF(np.ones(x.shape[1])) + kernels.WhiteKernel(
        1e-6, (1e-12, 1)
    )
    return GaussianProcessRegressor(kernel, normalize_y=True).fit(x, y).predict


def openturns_kriging(x, y):
    import openturns as ot

    d = x.shape[1]
    basis = ot.ConstantBasisFactory(d).build()
    fitter = ot.GaussianProcessFitter(x, y[:, None], ot.SquaredExponential([1.0] * d), basis)
    fitter.setOptimizationBounds(ot.Interval([0.01] * d, [100.0] * d))
    fitter.run()
    regression = ot.GaussianProcessRegression(fitter.getResult())
    regression.run()
    return regression.getResult().getMetaModel()


def openturns_chaos(x, y):
    import openturns as ot

    d = x.shape[1]
    basis = ot.OrthogonalProductPolynomialFactory([ot.LegendreFactory()] * d)
    size = basis.getEnumerateFunction().getBasisSizeFromTotalDegree(14 if d == 3 else 4)
    lars = ot.LeastSquaresMetaModelSelectionFactory(ot.LARS(), ot.CorrectedLeaveOneOut())
    inputs = ot.JointDistribution([ot.Uniform(0, 1)] * d)
    chaos = ot.FunctionalChaosAlgorithm(
        x, y[:, None], inputs, ot.FixedStrategy(basis, size), ot.LeastSquaresStrategy(lars)
    )
    chaos.run()
    return chaos.getResult().getMetaModel()


def ours(model, x, y):
    return model.fit(x, y).predict


PEERS = [smt_kriging, sklearn_kriging, openturns_kriging, openturns_chaos]
MODELS = [
    RSM(2),
    RSM(4),
    RBF(),
    *map(Kriging, ["gaussian", "exponential", "matern32", "matern52"]),
    PCE(),
    Auto(),
]


def main():
    fits = {repr(model): partial(ours, model) for model in MODELS}
    if "--ours" not in sys.argv:
        fits |= {peer.__name__: peer for peer in PEERS}
    for function in BOXES:
        (x, y), (new, truth) = problem(function)
        print(f"\n{function.__name__:32}{'R²':>10}{'e_rms':>10}{'fit, CPU s':>12}")
        for name, fit in fits.items():
            start = time.process_time()
            predict = fit(x, y)
            seconds = time.process_time() - start
            mse = np.mean((np.ravel(predict(new)) - truth) ** 2)
            scores = f"{1 - mse / truth.var():10.6f}{mse**0.5 / np.ptp(truth):10.2e}"
            print(f"{name:32}{scores}{seconds:12.3f}", flush=True)
        print(MODELS[-1].describe())

    (x, y), _ = problem(paper)
    many = np.asfortranarray(np.random.default_rng(0).random((10**6, 8)))
    print(f"\n{'10⁶ predictions':32}{'CPU s':>10}{'peak MB':>10}")
    for model in MODELS:
        model.fit(x, y)
        start = time.process_time()
        model.predict(many)
        seconds = time.process_time() - start
        tracemalloc.start()
        model.predict(many)
        print(f"{model!r:32}{seconds:10.2f}{tracemalloc.get_traced_memory()[1] / 1e6:10.1f}")
        tracemalloc.stop()


if __name__ == "__main__":
    with threadpool_limits(1), warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="sklearn|smt")
        main()
