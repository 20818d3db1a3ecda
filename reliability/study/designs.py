"""Designs on one life-reliability plot, each judged by the lower bound of its safe life."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from os import PathLike
from pathlib import Path
from typing import Any, ClassVar

from reliability.core.arrays import Floats
from reliability.core.checks import positive
from reliability.core.errors import InputError
from reliability.core.paths import PathName
from reliability.core.stored import read_json
from reliability.report.folder import RESULT
from reliability.report.page import Figure, Page, Section, Table, life, life_span, number
from reliability.report.result import NOT_MET, Csv, JobResult, versions
from reliability.rotor.figures import draw_outlines, outline_lines
from reliability.study import figures as draw
from reliability.study.optimisation.result import OptimisationResult
from reliability.study.result import Result
from reliability.uq.analysis.curve import SAFE_RELIABILITY, Curve

MOST = 8  # as many as the plot has colours
Given = Result | OptimisationResult | PathName


@dataclass(frozen=True)
class DesignVerdict:
    """`passed` is None where no life is required."""

    median_life: float
    safe_life: float
    interval: tuple[float, float]
    lower_bound: float
    passed: bool | None
    governing_location: str
    mass: float | None = None


@dataclass(frozen=True, repr=False, eq=False)
class DesignComparison(JobResult):
    """What `compare_designs` returns.

    Attributes:
        name: The report's title.
        warnings: Every design's warnings, each with the designs that it is about.
        notes: Every design's notes, likewise.
        unit: The unit of every life.
        required_life: The life that the designs are judged by, or None.
        designs: By label, each with `median_life`, `safe_life`, `interval`, `lower_bound`, `passed`,
            `governing_location` and a rotor's `mass` (kg).
        curves: The life-reliability curves, by label.
        versions: The software that the numbers depend on.
        outlines: Each rotor's section, as a line of (r, z) in mm that is broken by NaN.
    """

    name: str
    warnings: list[str]
    notes: list[str]
    unit: str
    required_life: float | None
    designs: dict[str, DesignVerdict]
    curves: dict[str, Curve]
    versions: dict[str, str]
    outlines: dict[str, Floats] = field(default_factory=dict)

    _kind: ClassVar[str] = "design comparison"
    _bulk: ClassVar[tuple[str, ...]] = ("curves", "outlines")

    @property
    def passed(self) -> bool | None:
        """Whether every design's lower bound reaches the required life; None if none is required."""
        return None if self.required_life is None else all(design.passed for design in self.designs.values())

    def _status(self) -> int:
        return NOT_MET if self.passed is False else 0

    def _page(self) -> Page:
        designs, required = self.designs, self.required_life
        best = max(designs, key=lambda label: designs[label].lower_bound)
        longest = f"Highest lower bound: {best}, {life(designs[best].lower_bound)} {self.unit}"
        header = ["Design", "Median life", "Safe life", "95 % interval", "Lower bound"]
        rows = [
            [label, life(d.median_life), life(d.safe_life), life_span(*d.interval), life(d.lower_bound)]
            for label, d in designs.items()
        ]
        if self.outlines:
            header[1:1] = ["Governed by", "Mass (kg)"]
            for row, design in zip(rows, designs.values(), strict=True):
                row[1:1] = [design.governing_location, number(design.mass, 3)]
        headline, lead = longest, []
        if required is not None:
            header += ["Margin", "Verdict"]
            for row, design in zip(rows, designs.values(), strict=True):
                row += [
                    f"{100 * (design.lower_bound / required - 1):+z.1f} %",
                    "pass" if design.passed else "FAIL",
                ]
            count = sum(bool(design.passed) for design in designs.values())
            verdict = "Pass" if self.passed else "Fail"
            headline = f"{verdict}: {count} of {len(designs)} reach {number(required)} {self.unit}"
            lead = [f"{longest}.", "Each design is judged by the 95 % lower bound of its safe life (−3σ)."]
        bounds = {label: design.lower_bound for label, design in designs.items()}
        figure = Figure(
            "curves",
            partial(draw.curves, self.curves, self.unit, None, required=required, bounds=bounds),
            "The share of disks that reach each life, with its 95 % sampling band. On the dashed −3σ line, a dot is "
            "the safe life and a triangle its lower bound.",
        )
        table = Table(header, rows, f"Lives are in {self.unit}.", (0, 1) if self.outlines else (0,), True)
        shapes = Figure("outlines", partial(draw_outlines, self.outlines), "", (7.2, 2.8))
        return Page(
            self.name,
            headline,
            lead,
            self.warnings,
            self.notes,
            [
                Section("Life and reliability", [figure, table]),
                Section("Sections", [shapes] if self.outlines else []),
            ],
        )

    def _derived(self) -> dict[str, Any]:
        return {"passed": self.passed}

    def _csv(self) -> dict[str, Csv]:
        rows = [
            [
                label,
                d.median_life,
                d.safe_life,
                *d.interval,
                d.lower_bound,
                d.passed,
                d.mass,
                d.governing_location,
            ]
            for label, d in self.designs.items()
        ]
        return {
            "designs": (
                [
                    "design",
                    "median_life",
                    "safe_life",
                    "low",
                    "high",
                    "lower_bound",
                    "passed",
                    "mass",
                    "governing_location",
                ],
                rows,
            )
        }


def compare_designs(
    results: Mapping[str, Given] | Sequence[Given],
    *,
    required_life: float | None = None,
    name: str = "Designs",
) -> DesignComparison:
    """Put designs on one life-reliability plot, and judge each by the 95 % lower bound of its safe life.

    Args:
        results: Up to 8 results of studies or optimisations, or the folders that they were saved to. A dict gives
            their labels, and a list uses their own names.
        required_life: The life to reach, in the studies' unit. The default is the studies' own.
        name: The report's title.

    Example:
        >>> from reliability import LogNormal, MonteCarlo, Study, compare_designs
        >>> def run(mean):  # synthetic
        ...     inputs = {"N": LogNormal(mean, 0.2 * mean)}
        ...     return Study(inputs=inputs, life=lambda N: N, analysis=MonteCarlo(20_000), explain=False).run()
        >>> compared = compare_designs({"thin": run(15_000), "thick": run(30_000)}, required_life=10_000)
        >>> {label: design.passed for label, design in compared.designs.items()}
        {'thin': False, 'thick': True}
    """
    found = _labelled([results] if isinstance(results, JobResult | str | PathLike) else results)
    units = {result.unit for result in found.values()}
    if len(units) > 1:
        raise InputError(
            f"These lives are in different units ({', '.join(sorted(units))}). Compare like with like."
        )
    own = {result.required_life for result in found.values()} - {None}
    if required_life is None and len(own) > 1:
        raise InputError(
            "The studies require different lives. Give the one to judge by as required_life (--required-life)."
        )
    required = next(iter(own), None) if required_life is None else positive("required_life", required_life)
    designs = {
        label: DesignVerdict(
            result.life_at(0.5),
            result.safe_life,
            result.interval(SAFE_RELIABILITY),
            result.lower_bound,
            None if required is None else result.lower_bound >= required,
            result.governing_location,
            result.mass,
        )
        for label, result in found.items()
    }
    notes = _gathered({label: result.notes for label, result in found.items()})
    if len({(r.budget.mesh is None, r.budget.fits is None) for r in found.values()}) > 1:
        notes.append(
            "The lower bounds do not all cover the same causes of error. See each design's error budget."
        )
    return DesignComparison(
        name=str(name),
        warnings=_gathered({label: result.warnings for label, result in found.items()}),
        notes=notes,
        unit=units.pop(),
        required_life=required,
        designs=designs,
        curves={label: result.curve for label, result in found.items()},
        versions=versions(),
        outlines={label: outline_lines(r.life_map) for label, r in found.items() if r.life_map and r.mass},
    )


def _labelled(results: Mapping[str, Any] | Sequence[Any]) -> dict[str, Result]:
    given = list(results.values() if isinstance(results, Mapping) else results)
    if not 1 <= len(given) <= MOST:
        raise InputError(f"Give from 1 to {MOST} results to compare; got {len(given)}.")
    loaded = [_study_result(item) for item in given]
    if isinstance(results, Mapping):
        return dict(zip(map(str, results), loaded, strict=True))
    names = [result.name for result in loaded]
    if len(set(names)) < len(names):
        folders = [None if isinstance(item, JobResult) else str(item) for item in given]
        names = [
            f"{n} ({f if f and folders.count(f) == 1 else i + 1})"
            for i, (n, f) in enumerate(zip(names, folders, strict=True))
        ]
    return dict(zip(names, loaded, strict=True))


def _study_result(item: Any) -> Result:
    if isinstance(item, str | PathLike):
        file = Path(item) if Path(item).is_file() else Path(item, RESULT)
        optimised = read_json(file).get("format") == f"disklife {OptimisationResult._kind}"
        item = (OptimisationResult if optimised else Result).load(file)
    if isinstance(item, OptimisationResult):  # its warnings say if the design misses its burst margin
        return replace(item.result, name=item.name, warnings=item.warnings, notes=item.notes)
    if not isinstance(item, Result):
        raise InputError(
            f"Give a study's result or its folder, not a {type(item).__name__}. Call run() first."
        )
    return item


def _gathered(lines: Mapping[str, list[str]]) -> list[str]:
    """Each line once, with the designs that it is about unless that is all of them."""
    owners: dict[str, list[str]] = {}
    for label, own in lines.items():
        for line in own:
            owners.setdefault(line, []).append(label)
    return [
        line if len(labels) == len(lines) else f"{', '.join(labels)}: {line}"
        for line, labels in owners.items()
    ]
