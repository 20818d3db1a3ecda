"""Seven surrogates on a test function, against the number of runs and of inputs (Fan et al., 2017).

It redoes the paper's figures 3 to 5. To compare surrogates on your own runs, use `disklife compare`.
"""

import numpy as np
from numpy.typing import NDArray

from reliability import SurrogateSweep

KRIGING = ["Kriging-gaussian", "Kriging-exponential", "Kriging-matern32", "Kriging-matern52"]
PUBLISHED = {
    "RBF": {"r2": 0.99313, "e_rms": 0.01517},
    "RSM-4": {"r2": 0.9917, "e_rms": 0.02109},
    "RSM-2": {"r2": 0.99072, "e_rms": 0.02942},
    **{name: {"r2_low": 0.8, "r2_high": 0.9} for name in KRIGING},
}


def function(x: NDArray[np.float64]) -> NDArray[np.float64]:
    """The paper's equation 2, for x of shape (points, inputs)."""
    terms = x**2 + np.log(x.sum(axis=1, keepdims=True) / x) + np.sin(x + np.roll(x, -1, axis=1))
    return np.asarray(terms.sum(axis=1))


study = SurrogateSweep(
    name="Surrogates on the test function of Fan et al. (2017)",
    function=function,
    domain=(1, 5),
    runs=range(70, 201, 10),
    inputs=range(8, 14),
    models=["RSM-2", "RSM-4", "RBF", *KRIGING],
    published=PUBLISHED,
    seed=1,
    notes=[
        "The paper does not state the domain or the last term's neighbour. Assumed: each input from 1 to 5, and the "
        "last input's neighbour is the first. So the published figures are a guide, not the same experiment.",
        "Assumed: convergence at 200 runs, and RSM-4 as the full quadratic with pure cubes and fourth powers.",
    ],
)
