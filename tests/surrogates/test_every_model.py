"""What every surrogate promises."""

import json
import pickle
import subprocess
import sys
import tracemalloc
import warnings
import zipfile
from concurrent.futures import ThreadPoolExecutor
from functools import cache

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.base import clone
from sklearn.exceptions import NotFittedError
from sklearn.utils.estimator_checks import check_estimator

from surrogates import PCE, RBF, RSM, Auto, Kriging, load

pytestmark = pytest.mark.filterwarnings("error::UserWarning", "error::RuntimeWarning")
MODELS = [RSM(4), RBF(), PCE(), *map(Kriging, ["gaussian", "exponential", "matern32", "matern52"]), Auto()]
every = pytest.mark.parametrize("model", MODELS, ids=str)
X = np.random.default_rng(0).uniform(-1, 1, (50, 3))
NEW = np.random.default_rng(1).uniform(-0.9, 0.9, (200, 3))


def f(x):
    return np.exp(0.5 * x[:, 0]) + np.sin(x[:, 1] * x[:, 2]) + x[:, 2]


@cache
def fitted(model):
    return clone(model).fit(X, f(X))


def rmse(model, x=NEW):
    return np.sqrt(np.mean((model.predict(x) - f(NEW)) ** 2))


@pytest.mark.parametrize("model", [RBF(), PCE(), Kriging(), Kriging("exponential"), Auto()], ids=str)
def test_is_a_scikit_learn_regressor(model, monkeypatch):
    # With all nine candidates, the checks' many fits take Auto half a minute.
    monkeypatch.setattr("surrogates.auto._candidates", lambda: [RSM(1), RSM(2), PCE()])
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*cannot be trusted")  # Some checks fit a handful of runs.
        check_estimator(model, on_skip=None)


@every
@settings(max_examples=3)
@given(st.integers(-9, 9), st.integers(-9, 9))
def test_units_and_offsets_do_not_matter(model, x_exponent, y_exponent):
    scale, offset, unit = np.array([0.01, 10.0**x_exponent, 2e9]), [81.385, 0, 2e11], 10.0**y_exponent
    scaled = clone(model).fit(X * scale + offset, (f(X) + 900) * unit)
    assert_allclose(scaled.predict(NEW * scale + offset) / unit - 900, fitted(model).predict(NEW), atol=1e-6)
    assert scaled.describe() == fitted(model).describe()


@every
def test_constant_columns_and_several_outputs(model):
    both = clone(model).fit(np.insert(X, 1, 0.1, axis=1), np.column_stack([np.full(50, 0.1), f(X)]))
    predicted = both.predict(np.insert(NEW, 1, 7, axis=1))
    assert_array_equal(predicted[:, 0], 0.1)
    assert_allclose(predicted[:, 1], fitted(model).predict(NEW), atol=1e-6)
    assert "\n" not in both.describe()
    assert_allclose(clone(model).fit(np.ones((3, 3)), [1, 2, 6]).predict(NEW), 3)


@every
def test_noise_is_smoothed_even_if_rows_are_copied(model):
    rng = np.random.default_rng(2)
    x = rng.uniform(-1, 1, (100, 3))
    y = f(x) + rng.normal(0, 0.2, 100)
    once, twice = clone(model).fit(x, y), clone(model).fit(np.vstack([x, x]), np.tile(y, 2))
    assert rmse(once) < 0.15
    assert_allclose(twice.predict(NEW), once.predict(NEW), atol=1e-6)


@every
def test_repeats_that_disagree_are_averaged(model):
    model = clone(model).fit(np.vstack([X, X]), np.concatenate([f(X) + 0.05, f(X) - 0.05]))
    assert np.mean(np.abs(model.predict(X) - f(X))) < 0.025


@every
def test_limits(model):
    many = np.arange(model.max_runs + 1.0)
    with pytest.raises(ValueError, match=f"limit is {model.max_runs}"):
        clone(model).fit(many[:, None], many)
    least = model.min_runs(3)
    clone(model).fit(X[:least], f(X[:least]))
    with pytest.warns(UserWarning, match=f"at least {least}"):
        clone(model).fit(X[: least - 1], f(X[: least - 1]))
    with pytest.raises(ValueError, match="too large"):
        clone(model).fit(X, [1e300, *f(X)[1:]])
    with pytest.raises(NotFittedError):
        model.describe()


@every
def test_threads_and_memory(model):
    model, many = fitted(model), np.tile(NEW, (400, 1))
    tracemalloc.start()
    predicted = model.predict(many)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < predicted.nbytes + 8e6
    with ThreadPoolExecutor(3) as pool:
        threaded = np.concatenate(list(pool.map(model.predict, np.split(many, 8))))
    assert_allclose(threaded, np.tile(model.predict(NEW), 400), atol=1e-7)


@every
def test_save_and_load(model, tmp_path):
    def frame(x):
        return pd.DataFrame(x, columns=["radius", "温度", "E"])

    model = clone(model).fit(frame(X), np.column_stack([f(X), X[:, 0]]))
    model.save(tmp_path / "model")
    restored = load(tmp_path / "model")
    assert [p.name for p in tmp_path.iterdir()] == ["model"]
    assert (repr(restored), restored.describe()) == (repr(model), model.describe())
    assert_array_equal(restored.predict(frame(NEW)), model.predict(frame(NEW)))
    with pytest.raises(ValueError, match="feature names"):
        restored.predict(frame(NEW).iloc[:, ::-1])


@given(st.floats(0, 1, exclude_max=True))
def test_damage_is_refused_or_harmless(tmp_path_factory, place):
    path, model = tmp_path_factory.mktemp("saved") / "model", fitted(MODELS[3])
    model.save(path)
    content = bytearray(path.read_bytes())
    at = int(place * len(content))
    path.write_bytes(content[:at])
    with pytest.raises(ValueError, match="damaged"):
        load(path)
    content[at] ^= 0x10
    path.write_bytes(content)
    try:
        restored = load(path)
    except ValueError as error:
        assert "damaged" in str(error)
    else:  # The byte was a date or suchlike.
        assert_array_equal(restored.predict(NEW, return_std=True), model.predict(NEW, return_std=True))


def test_foreign_files(tmp_path):
    path = tmp_path / "model.npz"
    for write in (lambda: path.write_bytes(pickle.dumps(RSM())), lambda: np.savez(path, x=X)):
        write()
        with pytest.raises(ValueError, match="not a saved surrogate"):
            load(path)
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("model.json", json.dumps({"format": "disklife surrogate", "version": 2}))
    with pytest.raises(ValueError, match="version 2"):
        load(path)
    with pytest.raises(NotFittedError):
        RBF().save(path)


def test_import_is_light():
    code = "import surrogates, sys; assert not {'chaospy', 'matplotlib', 'reliability'} & set(sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True)
