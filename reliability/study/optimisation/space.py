"""The designs within the bounds, as points of the unit cube: which can be built, and those that have been solved."""

import itertools
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np

from reliability.core.arrays import Floats
from reliability.core.warning import collect_warnings
from reliability.core.wiring import describe_error, describe_values
from reliability.study.config import Study
from reliability.study.follow import range_ends
from reliability.study.optimisation.result import Tried
from reliability.study.optimisation.shares import Shares
from reliability.study.optimisation.sizing import BURSTS, CENTRE, LIVES, OUTPUTS
from reliability.study.part import Builder
from reliability.uq.inputs import Tolerance
from reliability.uq.inputs.scaled import Shifted
from reliability.uq.runs.evaluate import Runner

_FIGURES = 4  # of the bounds' width, so that the report can show the very design that was studied
_CORNERS = 4  # up to this many inputs, each corner of their range is built too
_EDGE = 0.002  # of the bounds: a limit this near is active
_LIVES, _PLACES = slice(1, 1 + len(LIVES)), slice(1 + len(LIVES) + len(BURSTS), None)


def study_at(study: Study, design: Mapping[str, float]) -> Study:
    """The study of a design, whose values become the part's defaults and its inputs' medians."""
    inputs = dict(study.inputs)
    for name in design.keys() & inputs.keys():
        law, value = inputs[name], design[name]
        if isinstance(law, Tolerance):
            inputs[name] = replace(law, nominal=value)
        else:
            inputs[name] = value if isinstance(law, float) else Shifted(law, value - law.median)
    return replace(study, part=partial(study.part, **design), inputs=inputs)


class DesignSpace:
    """`names` and `fixed` are the varying and constant inputs of a `Sizing`."""

    def __init__(self, study: Study, vary: Mapping[str, tuple[float, float]]) -> None:
        self._build, self._medians, self._varied = Builder(study.part), study._plan.medians, tuple(vary)
        self.names = (*vary, *(name + CENTRE for name in vary))
        self.fixed = {name: x for name, x in self._medians.items() if name not in vary}
        self._low, self._high = np.array(list(vary.values())).T
        self._decimals = (_FIGURES - np.floor(np.log10(self._high - self._low))).astype(int).tolist()
        self._scatter = [{}, *([] if study.allow_failed else self._extremes(study))]
        self._faults: dict[tuple[float, ...], str] = {}  # by design; empty if it can be built
        self._outputs: dict[tuple[float, ...], Floats] = {}  # by design and centre

    def _extremes(self, study: Study) -> Iterator[dict[str, float]]:
        """How far from their medians a design's study will take the inputs."""
        ends = [(name, end - self._medians[name]) for name, end in range_ends(study._plan)]
        yield from (dict([end]) for end in ends)
        if 1 < len(ends) // 2 <= _CORNERS:
            yield from map(dict, itertools.product(*zip(ends[::2], ends[1::2], strict=True)))

    def coded(self, design: Mapping[str, float]) -> Floats:
        values = np.array([*design.values()])
        return np.asarray(np.clip((values - self._low) / (self._high - self._low), 0, 1))

    def design(self, point: Floats) -> dict[str, float]:
        return dict(zip(self._varied, self._values(point), strict=True))

    def _values(self, point: Floats) -> tuple[float, ...]:
        values = self._low * (1 - point) + self._high * point
        rounded = [
            round(x, decimals) + 0.0 for x, decimals in zip(values.tolist(), self._decimals, strict=True)
        ]
        return tuple(np.clip(rounded, self._low, self._high).tolist())

    def buildable(self, point: Floats) -> bool:
        """Whether the part can be built there, over the whole range of its inputs. It is not meshed."""
        if (key := self._values(point)) not in self._faults:
            self._faults[key] = self._fault(self.fixed | self.design(point))
        return not self._faults[key]

    def _fault(self, nominal: dict[str, float]) -> str:
        for offsets in self._scatter:
            moved = {name: nominal[name] + offset for name, offset in offsets.items()}
            try:
                with collect_warnings():
                    self._build(**nominal | moved)
            except Exception as error:  # the user's own geometry may fail in any way, and it is reported
                return f"scatter takes it to {describe_values(moved)}, where: " * bool(
                    moved
                ) + describe_error(error)
        return ""

    def massless(self, given: Mapping[str, float], mass: float) -> list[str]:
        """The names that leave the `given` design's `mass` as it is, all over their bounds."""
        found = []
        for name, values in zip(self._varied, np.linspace(self._low, self._high, 5).T, strict=True):
            masses = []
            for value in values.tolist():
                with suppress(Exception), collect_warnings():  # the search reports what cannot be built
                    masses.append(self._build(**{**self.fixed, **given, name: value}).mass)
            if len(masses) > 1 and np.allclose(masses, mass, rtol=1e-9, atol=0):
                found.append(name)
        return found

    def evaluate(self, runner: Runner, shares: Shares, points: Floats, centres: Floats, label: str) -> Floats:
        """A row for each point: its mass, the lower bound that each hot spot would give, and the burst margins."""
        keys = [self._values(p) + self._values(c) for p, c in zip(points, centres, strict=True)]
        possible = [key for key, point in zip(keys, points, strict=True) if self.buildable(point)]
        if new := [key for key in dict.fromkeys(possible) if key not in self._outputs]:
            runner.warnings.clear()
            found = runner.run(np.array(new), label)
            self._outputs.update(zip(new, np.column_stack([found[name] for name in OUTPUTS]), strict=True))
            for key in new:
                if not self._outputs[key][0]:
                    self._faults[key[: len(self._varied)]] = " Or: ".join(list(runner.warnings)[:2])
        return _bounded(np.array([self._outputs.get(key, np.zeros(len(OUTPUTS))) for key in keys]), shares)

    def spots(self, point: Floats) -> tuple[Floats, Floats]:
        """The nominal lives and the places of the hot spots of a design that was solved on its own mesh."""
        row = self._outputs[self._values(point) * 2]
        return row[_LIVES], row[_PLACES].reshape(-1, 2)

    def tried(self, shares: Shares) -> Tried:
        built = {key: row for key, row in self._outputs.items() if row[0]}
        rows, values = _bounded(np.array([*built.values()]), shares), np.array([*built]).T
        design = dict(zip(self._varied, values, strict=False))
        return Tried(design, rows[:, 0], rows[:, _LIVES].min(axis=1), rows[:, _LIVES.stop :].min(axis=1))

    def limits(self, point: Floats) -> Iterator[str]:
        """The bounds at which a design lies, and the names that could go no further in any case."""
        for name, x, step in zip(self._varied, point, _EDGE * np.eye(len(point)), strict=True):
            if min(x, 1 - x) <= _EDGE:
                yield f"the {'lower' if x < 0.5 else 'upper'} bound of {name}"
            elif not (self.buildable(point - step) and self.buildable(point + step)):
                yield f"the {'greatest' if self.buildable(point - step) else 'least'} {name} that can be built"

    def fault_near(self, point: Floats, within: float = np.inf) -> str:
        """The nearest design that cannot be built and the cause, or nothing. `within` is a share of the bounds."""
        designs = {
            key: dict(zip(self._varied, key, strict=True)) for key in self._faults if self._faults[key]
        }
        away = {key: float(np.abs(self.coded(design) - point).max()) for key, design in designs.items()}
        if not away or away[key := min(away, key=away.__getitem__)] > within:
            return ""
        return f"At {describe_values(designs[key])}: {self._faults[key].rstrip('.')}."


def _bounded(outputs: Floats, shares: Shares) -> Floats:
    found = outputs[:, : _PLACES.start].copy()
    found[:, _LIVES] *= shares.at(outputs[:, _PLACES].reshape(len(outputs), -1, 2))
    return found
