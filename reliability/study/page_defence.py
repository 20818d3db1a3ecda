"""The parts of a study's report on how sure the safe life is, and what would change it."""

from reliability.report.page import Section, Table, life, number, percent, rounded
from reliability.study.findings import MOST_OUTSIDE, StudyFindings
from reliability.uq.analysis.tolerances import WIDEST, Widest


def _share(share: float | None) -> str:
    return "not assessed" if share is None else percent(share, 3) if share >= 1e-4 else "< 0.01 %"


def budget(result: StudyFindings) -> Section:
    errors, check = result.budget, result.tail_check
    rows = [["Sampling", _share(errors.sampling), f"{result.calls:,} life evaluations"]]
    if errors.mesh is not None:
        rows.append(["Mesh", _share(errors.mesh), "The outputs' mesh error, carried to the safe life"])
    elif check:
        rows.append(["Mesh", _share(None), "State the solver's as the study's mesh_error"])
    if check:
        basis = (
            f"{check.runs} model runs at short-life samples"
            if check.runs
            else "Estimated from the other runs"
        )
        if len(check.errors) > 1:
            basis += f"; {percent(check.errors[0], 2)} before refitting"
        rows.append(["Surrogate", _share(errors.surrogate), basis])
    basis = f"Fitted: {', '.join(errors.fitted)}" if errors.fitted else "All distributions are taken as known"
    rows.append(["Fits to few data", _share(errors.fits), basis])
    rows.append(["All", _share(errors.total), f"Lower bound {life(result.lower_bound)} {result.unit}"])
    caption = (
        "The share of the safe life that each cause could take away, at 95 %. It does not cover a wrong load, "
        "life model or choice of distribution."
    )
    return Section("Error budget", [Table(["Cause", "Share", "Basis"], rows, caption, (0, 2), summary=True)])


def _widest(answer: Widest, name: str) -> list[str]:
    if not answer.factor:
        return ["none meets it", "–"]
    mark = " *" if answer.outside > MOST_OUTSIDE and not answer.confirmed else ""
    more = "≥ " if answer.factor >= WIDEST else ""
    return [f"{more}×{answer.factor:.3g}{mark}", f"±{number(answer.bands[name], 3)}"]


def _changed(value: float | None, safe: float) -> list[str]:
    if value is None:
        return ["undefined", "–"]
    return [life(value), f"{100 * (value / safe - 1):+z.1f} %" if 0 < value < 10 * safe else "–"]


def scatter(result: StudyFindings) -> Section:
    safe = result.safe_life
    rows = [
        [name, *_changed(s.halved, safe), *_changed(s.doubled, safe), _share(s.outside) if s.outside else "–"]
        for name, s in sorted(result.tolerances.scatter.items(), key=lambda item: item[1].doubled or 0.0)
    ]
    header = ["Input", "Scatter halved", "Change", "Scatter doubled", "Change", "Extrapolated"]
    caption = (
        "The safe life with one input's scatter changed, and no new model runs. The last column is the share "
        "of early failures that the doubled scatter takes outside the training range."
    )
    return Section("Scatter halved and doubled", [Table(header, rows, caption)] if rows else [], folded=True)


def widest(result: StudyFindings) -> Section:
    found = result.tolerances
    if not found.together:
        return Section("Tolerances", [])
    header = ["Input", "All together", "Band", *(["This one alone", "Band"] if found.alone else [])]
    rows = [
        [name, *_widest(found.together, name), *(_widest(found.alone[name], name) if found.alone else [])]
        for name in found.together.bands
    ]
    runs = f" {found.runs} more model runs were made, as the training range was left." if found.runs else ""
    caption = (
        f"The widest scatter whose safe life is still {number(result.required_life)} {result.unit}, with no "
        "margin for the error budget. A band is the tolerance, or else 3 standard deviations. A star marks "
        f"an extrapolation.{runs}"
    )
    return Section("Tolerances", [Table(header, rows, caption, summary=True)])


def life_fits(result: StudyFindings) -> Section:
    rows = [
        [rounded(fit.distribution, 4), f"{fit.D:.4f}", *_changed(fit.safe_life, result.safe_life)]
        for fit in result.life_fits.values()
    ]
    caption = (
        "A fit follows the bulk of the lives, and can be far out at −3σ. The safe life above uses none of them. "
        "D is the largest gap in probability. A fit that falls below zero there gives none."
    )
    table = Table(["Distribution", "D", "Life at −3σ", "Error"], rows, caption)
    return Section("Distributions fitted to the lives", [table] if rows else [], folded=True)
