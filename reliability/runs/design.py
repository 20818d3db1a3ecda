"""Where the model is run: a box that covers the tail, filled by the sampler."""

from collections.abc import Mapping, Sequence

import numpy as np
from scipy.special import ndtri
from scipy.stats import qmc

from reliability.arrays import Floats
from reliability.errors import InputError
from reliability.inputs import Distribution
from reliability.sampling import Sampler
from reliability.streams import stream

# When one input alone drives life, 0.3 % of the disks that fail before the safe life lie further out.
MARGIN = 1.5


def training_range(inputs: Mapping[str, Distribution], reliabilities: Sequence[float]) -> Floats:
    """Low and high of each input, (2, inputs): MARGIN standard normal units past the furthest reliability."""
    reach = np.abs(ndtri(reliabilities)).max() + MARGIN
    return np.array([law.from_normal(np.array([-reach, reach])) for law in inputs.values()]).reshape(-1, 2).T


def training_points(sampler: Sampler, box: Floats, seed: int) -> Floats:
    d = box.shape[1]
    unit = np.asarray(sampler.sample(d, rng=stream(seed, "design")), dtype=float)
    if unit.ndim != 2 or unit.shape[1] != d or not len(unit) or not np.all((unit >= 0) & (unit <= 1)):
        raise InputError(
            f"The sampler must return points in the unit cube, as an array of shape (runs, {d})."
        )
    return np.asarray(box[0] + unit * (box[1] - box[0]))


def check_points(count: int, box: Floats, seed: int) -> Floats:
    unit = qmc.LatinHypercube(box.shape[1], rng=stream(seed, "check")).random(count)
    return np.asarray(box[0] + unit * (box[1] - box[0]))
