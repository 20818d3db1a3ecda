"""The result of a strain-life fit."""

from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, ClassVar

import numpy as np

from reliability.core.arrays import Floats
from reliability.core.paths import PathName
from reliability.fatigue._likelihood import Constants
from reliability.fatigue.fitted import FittedMaterial
from reliability.materials.coupons import figures as draw
from reliability.materials.coupons.estimate import Line
from reliability.materials.coupons.specimens import Specimens
from reliability.report.page import Figure, Page, Section, Table, number, span
from reliability.report.result import Csv, JobResult, columns_csv

_HALF = (3.5, 3.1)  # inches: two such figures share a row
_LABELS = {
    "sigma_f": "sigma_f (MPa)",
    "sigma_f_over_E": "sigma_f / E",
    "K": "K (MPa)",
    "scatter_K": "Scatter of log10 K",
    "scatter_long": "Scatter of log10 life, lowest strain",
    "scatter_short": "Scatter of log10 life, highest strain",
}


@dataclass(frozen=True, repr=False, eq=False)
class StrainLifeFit(JobResult):
    """What `fit_strain_life` found.

    Attributes:
        name: The material's name.
        warnings: What may make the fit wrong, such as outliers, duplicates and rows left out.
        notes: The columns that were used, and what was assumed.
        material: The fitted law with its scatter, for a study.
        lines: ASTM E739's lines of life on total, elastic and plastic strain. They leave out run-outs.
        specimens: The tests that were used, in fractions, cycles and MPa.
        residuals: Each specimen's distance from the median curve, in standard deviations.
        versions: The software that the numbers depend on.
    """

    name: str
    warnings: list[str]
    notes: list[str]
    material: FittedMaterial
    lines: list[Line]
    specimens: Specimens
    residuals: Floats
    versions: dict[str, str]

    _kind: ClassVar[str] = "strain-life fit"
    _bulk: ClassVar[tuple[str, ...]] = ("material", "specimens", "residuals")

    @property
    def constants(self) -> dict[str, float]:
        """Those that the tests fix. `scatter_short` and `scatter_long` are of log10 life, at the end strains."""
        return {name: float(value) for name, value in self._named(self.material.constants).items()}

    @property
    def intervals(self) -> dict[str, tuple[float, float]]:
        """The 95 % interval of each constant, for the chosen form of curve.

        The best fit can lie at a limit of b or c, beyond nearly all the draws. The interval then reaches to it.
        """
        named, best = self._named(self.material.draws.T), self.constants
        ends = {name: np.quantile(v, [0.025, 0.975], method="weibull") for name, v in named.items()}
        return {k: (min(float(low), best[k]), max(float(high), best[k])) for k, (low, high) in ends.items()}

    def save(self, folder: PathName) -> Path:
        """Also writes material.json, which `FittedMaterial.load` reads."""
        return super().save(folder)

    def _attachments(self) -> dict[str, bytes]:
        return {"material.json": self.material._json()}

    def _named(self, constants: Floats) -> dict[str, Any]:
        m, k = self.material, Constants(*constants)
        A, B = np.exp(k.log_A), np.exp(k.log_B)
        if not m._two_terms:
            named = {"eps_f": A + B, "c": k.c} if m.plastic else {"coefficient": A + B, "exponent": k.c}
        else:
            named = {"sigma_f_over_E": A} if m.E is None else {"sigma_f": A * m.E}
            named |= {"b": k.b, "eps_f": B, "c": k.c}
        if m.cyclic:
            named |= {"K": named["sigma_f"] / B ** (k.b / k.c), "n": k.b / k.c}
            named["scatter_K"] = k.cyclic_scatter / np.log(10)
        for name, x in zip(("scatter_long", "scatter_short"), np.log(m.tested_strain), strict=True):
            named[name] = (k.log_reversals(x) - k.log_reversals(x, -1.0)) / np.log(10)
        return named

    def _curves(self, points: int) -> dict[str, Floats]:
        """Lives over the tested range. Bounds: two-sided 95 % on the median, one-sided 95 % on −3σ."""
        m = self.material
        strain = np.geomspace(*m.tested_strain, points)
        best, x = Constants(*m.constants), np.log(strain)
        forms = [Constants(*draws.T[:, :, None]) for draws in (m.draws, m.rivals) if draws.size]

        def bound(z: float, share: float) -> Floats:
            """It holds whichever form is true, and never passes the best fit."""
            outer = np.min if share < 0.5 else np.max
            lives = outer([k.log_reversals(x, z) for k in forms], axis=0)
            ends = np.quantile(lives, share, axis=0, method="weibull"), best.log_reversals(x, z)
            return np.asarray(outer(ends, axis=0))

        logs = {
            "median": best.log_reversals(x),
            "median_low": bound(0.0, 0.025),
            "median_high": bound(0.0, 0.975),
            "minus_3_sigma": best.log_reversals(x, -3.0),
            "minus_3_sigma_low": bound(-3.0, 0.05),
        }
        return {"strain_amplitude": strain} | {name: np.exp(y) / 2 for name, y in logs.items()}

    def _page(self) -> Page:
        k, intervals, material, tests = self.constants, self.intervals, self.material, self.specimens
        terms = [(k.get("eps_f") or k["coefficient"], k.get("c") or k["exponent"])]
        if "b" in k:
            terms.insert(0, (k.get("sigma_f_over_E") or k["sigma_f"] / (material.E or 1), k["b"]))
        constants = Table(
            ["Constant", "Fit", "95 % interval"],
            [[_LABELS.get(name, name), number(value), span(*intervals[name])] for name, value in k.items()],
            summary=True,
        )
        c = self._curves(5)
        lives = Table(
            [draw.strain_label(material), "Median", "95 % interval", "−3σ", "−3σ, lower bound"],
            [
                [number(100 * strain), number(median), span(low, high), number(tail), number(bound)]
                for strain, median, low, high, tail, bound in zip(*c.values(), strict=True)
            ],
            "Cycles at zero mean stress. The lower bound has 95 % confidence.",
            text_columns=(),
            summary=True,
        )
        lines = Table(
            ["E739 line", "Tests", "A", "B", "s", "Coefficient", "Exponent"],
            [
                [
                    f.strain,
                    str(f.count),
                    f"{f.intercept:.5f}",
                    f"{f.slope:.5f}",
                    *map(number, (f.s, f.coefficient, f.exponent)),
                ]
                for f in self.lines
            ],
            "log10 N = A + B·log10(strain amplitude), or strain = coefficient·(2N)^exponent. For comparison: run-outs "
            "are left out, as are plastic strains below 0.0005 that were found by subtraction.",
            summary=True,
        )
        curves = partial(draw.curves, material, tests, self._curves(80))
        residuals = partial(draw.residuals, material, tests, self.residuals)
        figures = [
            Figure("strain-life", curves, "The curves span the strains at which tests failed."),
            Figure(
                "residuals", residuals, "Life about the median. A run-out's is at least that shown.", _HALF
            ),
        ]
        if material.cyclic:
            figures.append(
                Figure("cyclic", partial(draw.cyclic, material, tests), "The cyclic curve.", _HALF)
            )
        modulus = "" if material.E is None else f" E = {number(material.E)} MPa."
        return Page(
            title=self.name,
            headline=f"{'Plastic strain' if material.plastic else 'Strain'} amplitude = "
            + " + ".join(f"{number(a)}·(2N)^{number(exponent)}" for a, exponent in terms),
            lead=[
                f"{len(tests.rows)} tests, {tests.run_out.sum()} of them run-outs.{modulus}",
                material.limits,
            ],
            warnings=self.warnings,
            notes=self.notes,
            sections=[
                Section("Curves", [*figures, lives]),
                Section("Constants", [constants, *([lines] if self.lines else [])]),
            ],
        )

    def _derived(self) -> dict[str, Any]:
        stated = ("E", "temperature", "tested_strain", "limits")
        return {
            "count": len(self.specimens.rows),
            "runouts": int(self.specimens.run_out.sum()),
            **{name: getattr(self.material, name) for name in stated},
            "constants": self.constants,
            "intervals": self.intervals,
            "lives": self._curves(5),
        }

    def _csv(self) -> dict[str, Csv]:
        specimens = vars(self.specimens) | {"residual": self.residuals}
        return {"specimens": columns_csv(specimens), "curves": columns_csv(self._curves(50))}
