"""Run the model at given inputs, and refuse anything but finite numbers from it."""

import math
from collections import Counter
from collections.abc import Callable, Collection, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from reliability.arrays import Floats
from reliability.cautions import collect_cautions
from reliability.errors import InputError, RunError
from reliability.progress import stage
from reliability.runs.record import Runs
from reliability.wiring import describe_error, describe_values

Accept = Callable[[Collection[str]], None]


def run_once(model: Callable[..., Any], values: Mapping[str, float]) -> tuple[dict[str, float], list[str]]:
    """One run's outputs and cautions."""
    try:
        with collect_cautions() as cautions:
            returned = model(**values)
    except (Exception, SystemExit) as error:
        kind = InputError if isinstance(error, InputError) else RunError
        raise kind(f"The model failed at {describe_values(values)}: {describe_error(error)}") from error
    if not isinstance(returned, Mapping) or not returned:
        raise RunError(
            f"The model returned {returned!r} at {describe_values(values)}. "
            'Return a dict of numbers by name, such as {"peak": 950.0}.'
        )
    outputs = {}
    for name, value in returned.items():
        number = np.asarray(value)
        if number.size != 1 or number.dtype.kind not in "fiu" or not math.isfinite(number.item()):
            raise RunError(
                f"The model returned {name}={value!r} at {describe_values(values)}, where one finite number "
                "is needed (no NaN). No run is dropped, as it may be the shortest life: mend the model there, or "
                "truncate the input that goes out of its range."
            )
        outputs[str(name)] = float(number.item())
    return outputs, list(cautions)


def as_columns(
    points: Sequence[Mapping[str, float]], outputs: Sequence[Mapping[str, float]]
) -> dict[str, Floats]:
    for values, found in zip(points, outputs, strict=True):
        if found.keys() != outputs[0].keys():
            raise RunError(
                f"The model returned {sorted(found)} at {describe_values(values)}, but {sorted(outputs[0])} "
                f"at {describe_values(points[0])}. Return the same names from every run."
            )
    return {name: np.array([found[name] for found in outputs]) for name in outputs[0]}


@dataclass
class Runner:
    """A model with its constant inputs. `names` are the random ones, in the order of a point's columns."""

    model: Callable[..., Any]
    names: tuple[str, ...]
    constants: Mapping[str, float]
    executor: Executor | None = None
    cautions: Counter[str] = field(default_factory=Counter)

    def point(self, row: Floats) -> dict[str, float]:
        return {**dict(zip(self.names, row.tolist(), strict=True)), **self.constants}

    def stored(self, x: Floats) -> NDArray[np.bool_]:
        """Which points cost no new run."""
        return np.zeros(len(x), dtype=bool)

    def runs(
        self, x: Floats, purpose: list[str], label: str = "Model runs", *, accept: Accept | None = None
    ) -> tuple[Runs, NDArray[np.bool_]]:
        """The record of the runs at `x`, and which of them finished."""
        outputs = self.run(x, label, accept=accept)
        return Runs(purpose, dict(zip(self.names, x.T, strict=True)), outputs), np.ones(len(x), dtype=bool)

    def run(self, x: Floats, label: str = "Model runs", *, accept: Accept | None = None) -> dict[str, Floats]:
        """Outputs by name at points `x` of shape (runs, names). `accept` sees the first run's names."""
        points = [self.point(row) for row in x]
        outputs: list[dict[str, float]] = []
        once = partial(run_once, self.model)
        with stage(label, len(points)) as advance:
            for found, cautions in self.executor.map(once, points) if self.executor else map(once, points):
                if accept and not outputs:
                    accept(found)
                outputs.append(found)
                self.cautions.update(cautions)
                advance(1)
        return as_columns(points, outputs)
