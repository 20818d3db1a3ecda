"""The results of a procedure's steps, as one report."""

from dataclasses import dataclass, field, replace
from typing import Any, ClassVar

from reliability.report.page import Figure, Page, Section, Table, number
from reliability.report.result import Csv, JobResult
from reliability.study.result import Result
from reliability.uq.comparison.result import ComparisonResult, measures
from reliability.uq.fitting.result import FitResult
from reliability.uq.screening.result import ScreeningResult


@dataclass(frozen=True, repr=False, eq=False)
class ProcedureResult(JobResult):
    """What `Procedure.run` returns. Each step's result also prints, plots and reports on its own.

    Attributes:
        name: The report's title, which is the study's.
        screening: The screening's result, with its `short_list`.
        fits: The fit to each measured dimension, by name.
        unmeasured: The dimensions on the short list that took their scatter from `tolerances`.
        study: The study's `Result`, with the curve and the sensitivities.
        comparison: The surrogates' `scores` on the study's runs.
        warnings, notes: Those of every step, the study's first.
    """

    _kind: ClassVar[str] = "procedure"

    name: str
    screening: ScreeningResult
    fits: dict[str, FitResult]
    unmeasured: list[str]
    study: Result
    comparison: ComparisonResult
    warnings: list[str] = field(init=False)
    notes: list[str] = field(init=False)
    versions: dict[str, str] = field(init=False)

    def __post_init__(self) -> None:
        gathered = {kind: self._gathered(kind) for kind in ("warnings", "notes")}
        self.__dict__.update(gathered, versions=self.study.versions)

    def to_dict(self) -> dict[str, Any]:
        """The study's reported figures as JSON types, with the other steps' under their names."""
        return self.study.to_dict() | {
            "warnings": self.warnings,
            "notes": self.notes,
            "screening": self.screening.to_dict(),
            "fits": {name: fit.to_dict() for name, fit in self.fits.items()},
            "unmeasured": self.unmeasured,
            "comparison": self.comparison.to_dict(),
        }

    def _steps(self) -> list[tuple[str, str, ScreeningResult | FitResult | ComparisonResult]]:
        """Those beside the study, each with the start of its files' names and its label."""
        fits = [(f"fit_{i}", f"Fit to {name}", fit) for i, (name, fit) in enumerate(self.fits.items(), 1)]
        return [
            ("screening", "Screening", self.screening),
            *fits,
            ("comparison", "Surrogates", self.comparison),
        ]

    def _gathered(self, kind: str) -> list[str]:
        own: list[str] = getattr(self.study, kind)
        labels: dict[str, list[str]] = {}
        for _, label, step in self._steps():
            for line in getattr(step, kind):
                if not any(said.endswith(line) for said in own):  # the study repeats its fits' warnings
                    labels.setdefault(line, []).append(label)
        return [*own, *(f"{'; '.join(by)}: {line}" for line, by in labels.items())]

    def _status(self) -> int:
        return self.study._status()

    def _attachments(self) -> dict[str, bytes]:
        return self.study._attachments()

    def _csv(self) -> dict[str, Csv]:
        return self.study._csv() | {
            f"{start}_{stem}": table
            for start, _, step in self._steps()
            for stem, table in step._csv().items()
        }

    def _page(self) -> Page:
        page, screening = self.study._page(), self.screening._page()
        steps = [
            Section(
                "Step 1: Screen the dimensions",
                [screening.headline + ".", *screening.lead, *screening.sections[0].blocks],
            ),
            Section("Step 2: Fit the measurements", self._fitted()),
            Section("Step 3: Compare surrogates", self._ranked()),
        ]
        first, *rest = [section for section in page.sections if section.blocks]
        evidence = [_folded(start, label, step._page()) for start, label, step in self._steps()]
        return replace(
            page,
            warnings=self.warnings,
            notes=self.notes,
            sections=[*steps, replace(first, title=f"Step 4: {first.title}"), *rest, *evidence],
        )

    def _fitted(self) -> list[str | Table]:
        rows = [
            [
                *(name, fit.family, "rejected" if fit.rejected else "passes", str(fit.count)),
                *(number(fit.mean, 6), number(fit.std, 3), number(fit.D, 3)),
                *(number(fit.p_value, 2), number(fit.p_classical, 2), number(fit.critical, 3)),
            ]
            for name, fit in self.fits.items()
        ]
        header = ["Dimension", "Family", "K-S", "n", "Mean", "Std", "D", "p", "Classical p", "D(n, α)"]
        caption = (
            "p allows for the fitted parameters, and decides. The last two are for a law known in advance."
        )
        assumed = (
            f"On the short list but not measured, so given their tolerances: {', '.join(self.unmeasured)}."
        )
        return [
            *([Table(header, rows, caption, text_columns=(0, 1, 2), summary=True)] if rows else []),
            *([assumed] if self.unmeasured else []),
            "Every other dimension stays at its nominal value, unless the study has it as an input.",
        ]

    def _ranked(self) -> list[str | Table]:
        scores = self.comparison.scores
        cells = {output: {score.name: measures(score) for score in scores[output]} for output in scores}
        rows = [
            [model, *(cell for output in scores for cell in cells[output][model])]
            for model in self.comparison.code
        ]
        header = ["Model", *(cell for output in scores for cell in (f"{output} R²", "e_rms"))]
        page = self.comparison._page()
        caption = "The lives come from the study's own surrogate, whose error is in their budget."
        return [f"{page.lead[0]} {page.headline}.", Table(header, rows, caption, summary=True)]


def _folded(start: str, label: str, page: Page) -> Section:
    """A step's whole report as one section, kept out of the summary."""
    blocks: list[str | Table | Figure] = [page.headline, *page.lead]
    for section in page.sections:
        blocks += [f"{section.title}:"] if section.blocks else []
        for block in section.blocks:
            if isinstance(block, Figure):
                block = replace(block, name=f"{start}-{block.name}")
            blocks.append(replace(block, summary=False) if isinstance(block, Table) else block)
    return Section(f"{label}, in full", blocks, folded=True)
