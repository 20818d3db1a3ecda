"""The content of a study's report."""

from dataclasses import astuple
from functools import partial

from reliability.core.wiring import describe_values
from reliability.report.page import (
    Figure,
    Page,
    Section,
    Table,
    level,
    life,
    life_span,
    number,
    percent,
    rounded,
    span,
)
from reliability.rotor.page import audit_section, flight_section, map_section, spots_section
from reliability.study import figures as draw
from reliability.study import page_defence as defence
from reliability.study.findings import Role, StudyFindings
from reliability.study.worked import WorkedTable
from reliability.uq.analysis.curve import SAFE_RELIABILITY, Curve
from reliability.uq.analysis.sensitivity import Sensitivity
from reliability.uq.inputs import Normal

_SCATTER = {"mu1": "cyclic stress-strain curve", "mu2": "strain-life curve", "mu_creep": "creep life"}


def study_page(result: StudyFindings) -> Page:
    part, shares = result.life_map, {name: place.share for name, place in result.locations.items()}
    return Page(
        title=result.name,
        headline=f"Safe life {life(result.safe_life)} {result.unit}",
        lead=_lead(result),
        warnings=result.warnings,
        notes=result.notes,
        sections=[
            _failed(result),
            *map(_worked, result.tables),
            *([map_section(part)] if part else []),
            _curve(result),
            *([spots_section(part, shares), flight_section(part)] if part else []),
            defence.budget(result),
            *(_held(result, label) for label in result.held),
            _locations(result),
            _drivers(result),
            _stress(result),
            defence.widest(result),
            _sensitivity(result),
            defence.scatter(result),
            defence.life_fits(result),
            _surrogate(result),
            _inputs(result),
            *([audit_section(part)] if part else []),
            _record(result),
        ],
    )


def _lead(result: StudyFindings) -> list[str]:
    lines = [
        f"At reliability {level(SAFE_RELIABILITY)} (−3σ); 95 % sampling interval "
        f"{life_span(*result.interval(SAFE_RELIABILITY))}.",
        f"Lower bound (95 %) with the whole error budget: {life(result.lower_bound)}.",
    ]
    if result.required_life is not None:
        verdict = "Pass: the lower bound reaches" if result.passed else "FAIL: the lower bound is below"
        close = not result.passed and life(result.lower_bound) == life(result.required_life)
        by = f", by {percent(1 - result.lower_bound / result.required_life, 1)}" if close else ""
        lines.append(f"{verdict} the required {number(result.required_life)} {result.unit}{by}.")
    if len(result.locations) > 1 or result.life_map:
        lines.append(f"Governing location: {result.governing_location}.")
    if result.mass is not None:
        lines.append(f"Mass: {number(result.mass, 3)} kg, without blades.")
    if burst := result.burst:
        lines.append(
            f"Burst margin: {burst.margin:.2f}, for the nominal disk at a utilisation of {burst.utilisation:g}. It "
            f"bursts at {life(burst.hoop)} rpm by average hoop stress, or at {life(burst.radial)} rpm by the radial "
            f"section at r = {number(burst.radius, 3)} mm."
        )
    total = result.sensitivity.total
    leading = [name for name in result.sensitivity.ranked[:3] if total[name] >= 0.01]
    if leading:
        shares = ", ".join(f"{name} {percent(total[name])}" for name in leading)
        lines.append(f"Largest shares of the variance of log life: {shares}.{_meanings(result, leading)}")
    return lines


def _meanings(result: StudyFindings, names: list[str]) -> str:
    """A reviewer cannot know the laws' own names for their scatter."""
    standard = str(Normal(0, 1))
    known = [name for name in names if name in _SCATTER and result.inputs.get(name) == standard]
    return "".join(f" {name} is the scatter of the material's {_SCATTER[name]}." for name in known)


def _failed(result: StudyFindings) -> Section:
    failed = result.runs.failed if result.runs else []
    rows = [[describe_values(run.inputs), f"{run.reason} {run.log}".strip()] for run in failed]
    return Section("Failed runs", [Table(["Inputs", "Cause"], rows, text_columns=(0, 1))] if rows else [])


def _worked(table: WorkedTable) -> Section:
    rows, columns = [], table.columns
    for name, ours in table.rows.items():
        rows.append([name, *(number(ours.get(c), 5) for c in columns)])
        if theirs := table.published.get(name):
            gaps = [f"{100 * (ours[c] / theirs[c] - 1):+z.2f} %" if theirs.get(c) else "–" for c in columns]
            rows += [["– published", *(number(theirs.get(c), 5) for c in columns)], ["– difference", *gaps]]
    return Section(table.title, [Table(["", *columns], rows, table.note, summary=True)] if rows else [])


def _lives(result: StudyFindings, curve: Curve, label: str | None) -> Table:
    """The lives at each reliability, beside the published ones if they belong to this curve."""
    published = result.published if result.published and result.published.held == label else None
    rows = []
    for reliability in result.reliabilities:
        ours = curve.life_at(reliability)
        rows.append([level(reliability), life(ours), life_span(*curve.interval(reliability))])
        if published:
            theirs = published.lives.get(reliability)
            rows[-1] += [number(theirs), f"{100 * (ours / theirs - 1):+z.1f} %" if theirs else "–"]
    header = ["Reliability", f"Life ({result.unit})", "95 % interval"]
    if published:
        return Table(
            [*header, "Published", "Difference"], rows, f"Published: {published.source}", summary=True
        )
    return Table(header, rows, summary=True)


def _curve(result: StudyFindings) -> Section:
    named = {"All scatter": result.curve} | {label: held.curve for label, held in result.held.items()}
    flight = " One cycle is one whole flight." if result.life_map and result.unit == "cycles" else ""
    figure = Figure(
        "curve",
        partial(
            draw.curves,
            named,
            result.unit,
            result.published,
            required=result.required_life,
            lower=result.lower_bound,
        ),
        f"The share of disks that reach each life, with its 95 % sampling band. The dashed line is −3σ.{flight}",
    )
    note = [result.published.note] if result.published and result.published.held is None else []
    return Section("Life and reliability", [figure, _lives(result, result.curve, None), *filter(None, note)])


def _held(result: StudyFindings, label: str) -> Section:
    held, i = result.held[label], list(result.held).index(label) + 1
    published = result.published if result.published and result.published.held == label else None
    blocks: list[str | Table | Figure] = [
        f"The same study with {', '.join(held.inputs)} held at the median. It leaves real scatter out, so it "
        "explains the safe life and does not replace it.",
        _lives(result, held.curve, label),
    ]
    if published and published.note:
        blocks.append(published.note)
    half = (3.6, 2.7)
    blocks.append(
        Figure(
            f"held-{i}-curve",
            partial(draw.curves, {"Held": held.curve}, result.unit, published),
            "This curve on its own scale.",
            half,
        )
    )
    if draw.visible(held.sensitivity):
        blocks.append(
            Figure(
                f"held-{i}-sensitivity",
                partial(draw.sobol, held.sensitivity),
                "What drives the scatter that is left.",
                half,
            )
        )
    return Section(label, blocks)


def _locations(result: StudyFindings) -> Section:
    rows = [
        [name, life(place.median_life), life(place.safe_life), percent(place.share)]
        for name, place in result.locations.items()
    ]
    caption = "A disk's life is its shortest location's. Early failures are those before the safe life."
    table = Table(["Location", "Median life", "Safe life", "Share of early failures"], rows, caption)
    return Section("Locations", [table] if len(rows) > 1 else [], folded=bool(result.life_map))


def _effect(indices: Sensitivity, name: str) -> str:
    effect = indices.relative_effect.get(name)
    return "–" if effect is None else "+" * (effect >= 0) + percent(effect / 100)


def _index(indices: Sensitivity, name: str) -> list[str]:
    return [
        name,
        f"{indices.first_order[name]:.3f}",
        "{:.3f} to {:.3f}".format(*indices.first_order_interval[name]),
        f"{indices.total[name]:.3f}",
        "{:.3f} to {:.3f}".format(*indices.total_interval[name]),
        _effect(indices, name),
    ]


def _sensitivity(result: StudyFindings) -> Section:
    indices = result.sensitivity
    names = indices.ranked
    if not names:
        return Section("Sensitivity indices", [])
    rows = []
    for name in names:
        members = [[f"– {n}", "", "", "", "", _effect(indices, n)] for n in indices.dependent.get(name, ())]
        rows += [_index(indices, name), *members]
    rows += [
        [f"{label} ({', '.join(group)})", *_index(indices, label)[1:]]
        for label, group in indices.groups.items()
    ]
    table = Table(
        ["Input", "First order", "95 % interval", "Total", "95 % interval", "Life per +1 %"],
        rows,
        "Sobol indices rank inputs by the scatter that they have. The last column ranks them per unit of "
        "relative change at the medians, so a closely held dimension can be high there and nil here.",
    )
    return Section("Sensitivity indices", [table], folded=True)


def _drivers(result: StudyFindings) -> Section:
    indices = result.sensitivity
    shown = draw.visible(indices)
    rest = [name for name in indices.ranked if name not in shown]
    caption = f"Too small to draw: {', '.join(rest)}." if 0 < len(rest) <= 12 else ""
    figure = Figure("sensitivity", partial(draw.sobol, indices), caption, (7.2, 1.2 + 0.3 * len(shown)))
    return Section("What drives life", [figure] if shown else [])


def _stress(result: StudyFindings) -> Section:
    section = result.section
    if section is None:
        return Section("Stress", [])
    caption = (
        f"The section with every input at its median: {len(section.triangles):,} quadratic elements. The ring "
        f"marks the peak of {number(section.von_mises.max(), 3)} MPa, whose estimated mesh error is "
        f"{percent(section.mesh_error, 2)}."
    )
    return Section("Stress", [Figure("stress", partial(draw.contour, section), caption, (7.2, 3.0))])


def _surrogate(result: StudyFindings) -> Section:
    check = result.surrogate
    if check is None:
        return Section("Surrogate check", [])
    rows = [
        [name, output.regressor, f"{output.r2:.7f}", f"{output.e_rms:.2g}", f"{output.worst_error:.3g}"]
        for name, output in check.outputs.items()
    ]
    how = f"by {check.folds}-fold cross-validation" if check.folds else f"on {check.check_runs} others"
    return Section(
        "Surrogate check",
        [
            f"Fitted to {check.training_runs} runs ({check.sampler}) and checked {how}. "
            f"Outside the training range lie {percent(result.outside, 2)} of all samples and "
            f"{percent(result.tail_outside, 2)} of those that fail before the safe life.",
            Table(
                ["Output", "Surrogate", "R²", "e_rms", "Worst error"],
                rows,
                "e_rms is the root-mean-square error over the output's range.",
                text_columns=(0, 1),
            ),
            Figure(
                "surrogate", partial(draw.residuals, check), "Error on runs that were not fitted.", (7.2, 2.6)
            ),
        ],
        folded=True,
    )


def _inputs(result: StudyFindings) -> Section:
    ranges = result.surrogate.training_range if result.surrogate else {}
    rows = [
        [name, rounded(law, 7), span(*ranges[name], 7) if name in ranges else "–"]
        for name, law in result.inputs.items()
    ]
    header = ["Input", "Distribution", "Training range"]
    if result.roles:
        header += ["Unit", "What it changes"]
        for row, name in zip(rows, result.inputs, strict=True):
            row += [text or "–" for text in astuple(result.roles.get(name, Role("", "")))]
    pairs = "; ".join(f"{a} with {b} {value:g}" for a, b, value in result.correlation)
    caption = f"Correlations (Gaussian copula): {pairs}." if pairs else "The inputs are taken as independent."
    return Section("Inputs", [Table(header, rows, caption, (0, 1, 3, 4))], folded=True)


def _record(result: StudyFindings) -> Section:
    rows = [
        ["Analysis", f"{result.analysis}, {result.calls:,} life evaluations"],
        ["Seed", str(result.seed)],
        ["Versions", ", ".join(f"{name} {version}" for name, version in result.versions.items())],
    ]
    return Section("Record", [Table(["Item", "Value"], rows, text_columns=(0, 1))], folded=True)
