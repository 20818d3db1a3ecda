"""A distribution fitted to measurements, and its page."""

import math
from dataclasses import dataclass, fields
from functools import partial
from typing import Any, ClassVar

from reliability.core.arrays import Floats, Ints
from reliability.report.page import Figure, Page, Section, Table, number, rounded
from reliability.report.result import Csv, JobResult
from reliability.uq.fitting.candidates import Candidate
from reliability.uq.fitting.estimation import Fit
from reliability.uq.fitting.figures import cumulative, probability_plot
from reliability.uq.inputs import Distribution


@dataclass(frozen=True)
class _Chosen(Fit):
    """A study sees only the distribution, so this takes the result's warnings to it."""

    warnings: tuple[str, ...] = ()


@dataclass(frozen=True, repr=False, eq=False)
class FitResult(JobResult):
    """Distributions fitted to measurements. The test's figures are those of the first candidate.

    Attributes:
        name: The report's title.
        warnings: Rejection, few values, coarse rounding, or families that the data cannot tell apart.
        notes: What was assumed.
        count: The number of values, run-outs included.
        runouts: The number of run-outs.
        mean: The sample's mean in the values' unit, with run-outs at face value.
        std: The sample's standard deviation, likewise.
        alpha: The level of the test.
        critical: The classical D(n, α) for a law known in advance; None with run-outs.
        candidates: Every family in rank order, with its test and ±3σ points, or the reason in `failure`.
        values: The sorted values.
        censored: 1 at each run-out, and otherwise 0.
        seed: The seed of the test's simulation.
        versions: The versions of the software.
    """

    name: str
    warnings: list[str]
    notes: list[str]
    count: int
    runouts: int
    mean: float
    std: float
    alpha: float
    critical: float | None
    candidates: list[Candidate]
    values: Floats
    censored: Ints
    seed: int
    versions: dict[str, str]

    _kind: ClassVar[str] = "distribution fit"
    _bulk: ClassVar[tuple[str, ...]] = ("values", "censored")

    @property
    def distribution(self) -> Distribution:
        """The chosen law. As a study's input, it brings its fit's uncertainty and warnings with it."""
        fit = self.candidates[0].fit
        assert fit is not None
        return _Chosen(**vars(fit), warnings=tuple(self.warnings)).distribution

    @property
    def family(self) -> str:
        """The name of the chosen family."""
        return self.candidates[0].family

    @property
    def D(self) -> float:
        """The Kolmogorov-Smirnov distance between the sample and the fit."""
        return self.candidates[0].D

    @property
    def p_value(self) -> float:
        """The p-value that allows for the parameters having been fitted to these data. It decides."""
        return self.candidates[0].p_value

    @property
    def p_classical(self) -> float | None:
        """The exact p-value for a law known in advance, which is too lenient here. None with run-outs."""
        return self.candidates[0].p_classical

    @property
    def rejected(self) -> bool:
        """Whether `p_value` is below `alpha`."""
        return self.candidates[0].rejected

    def _page(self) -> Page:
        best, fitted = self.candidates[0], [c for c in self.candidates if c.fit]
        # Enough digits to show the scatter of 81.385 ± 0.01.
        digits = 3 + max(1, math.ceil(math.log10(max(abs(self.mean) / self.std, 1))))
        runouts = f", {self.runouts:,} of them run-outs" if self.runouts else ""
        lead = [
            f"{self.count:,} values{runouts}: mean {number(self.mean, digits)}, "
            f"standard deviation {number(self.std)}.",
            f"K-S test: {'rejected' if best.rejected else 'not rejected'} at the {100 * self.alpha:g} % level. "
            f"D = {best.D:.3g} against {best.critical_fitted:.3g}, p = {_p(best)}, "
            "allowing for the fitted parameters.".replace("= ≤", "≤"),
        ]
        if self.critical is not None:
            lead.append(
                f"Classical test, too lenient for a fitted law: D({self.count}, {self.alpha:g}) = "
                f"{self.critical:.3g}, p = {number(best.p_classical, 3)} "
                f"(asymptotic {number(best.p_asymptotic, 3)})."
            )
        rows = [
            [
                *(c.family, "rejected" if c.rejected else "passes", number(c.D, 3), _p(c)),
                *(number(c.p_classical, 3), f"{c.log_likelihood:.2f}"),
                *(number(c.low, digits), number(c.high, digits)),
            ]
            for c in fitted
        ]
        header = ["Family", "K-S", "D", "p", "Classical p", "Log-likelihood", "−3σ", "+3σ"]
        caption = "The chosen family comes first. ±3σ are the 0.135 % and 99.865 % points."
        ranking = Table(header, rows, caption, text_columns=(0, 1), summary=True)
        fits, sample = [c.fit for c in fitted if c.fit], (self.name, self.values, self.censored == 1)
        written = [[fit.family, str(fit.distribution)] for fit in fits]
        laws = Table(["Family", "Distribution"], written, text_columns=(0, 1))
        paper = partial(probability_plot, *sample)
        plots = [Figure(f"probability-{fit.family}", partial(paper, fit), size=(3.5, 3.1)) for fit in fits]
        overview = Figure("cumulative", partial(cumulative, *sample, fits), "The sample and each fit.")
        return Page(
            title=self.name,
            headline=rounded(str(self.distribution), digits),
            lead=lead,
            warnings=self.warnings,
            notes=[*self.notes, *(f"No {c.family} fit. {c.failure}" for c in self.candidates if c.failure)],
            sections=[
                Section("Candidates", [ranking, laws]),
                Section("Probability plots", ["Values from the family would lie along its line.", *plots]),
                Section("Distribution", [overview]),
            ],
        )

    def _derived(self) -> dict[str, Any]:
        names = ("family", "D", "p_value", "p_classical", "rejected")
        return {name: getattr(self, name) for name in names} | {
            "distribution": str(self.distribution),
            "parameters": _parameters(self.candidates[0]),
        }

    def _stored(self, omit: tuple[str, ...] = ()) -> dict[str, Any]:
        stored = super()._stored(omit)
        for entry, candidate in zip(stored["candidates"], self.candidates, strict=True):
            entry["parameters"] = _parameters(candidate)
        return stored

    def _csv(self) -> dict[str, Csv]:
        names = [f.name for f in fields(Candidate) if f.name not in ("family", "fit", "failure")]
        rows = [
            [c.family, str(c.fit.distribution), *(getattr(c, name) for name in names), ""]
            if c.fit
            else [c.family, "", *[""] * len(names), c.failure]
            for c in self.candidates
        ]
        return {"candidates": (["family", "distribution", *names, "failure"], rows)}


def _parameters(candidate: Candidate) -> dict[str, float]:
    law: Any = candidate.fit and candidate.fit.distribution
    return {f.name: getattr(law, f.name) for f in fields(law)} if law else {}


def _p(c: Candidate) -> str:
    at_floor = c.p_value * (c.simulations + 1) < 1.5
    return f"≤ {c.p_value:.1g}" if at_floor else f"{c.p_value:.2g}"
