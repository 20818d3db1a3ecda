"""What a reviewer must be told about a study's result."""

from collections.abc import Iterator, Sequence

import numpy as np

from reliability.report.page import life_span, number, percent
from reliability.study.findings import MOST_OUTSIDE, StudyFindings
from reliability.uq.analysis.chain import Chain
from reliability.uq.analysis.estimate import Estimate
from reliability.uq.fitting.candidates import REJECTED
from reliability.uq.inputs import Truncated
from reliability.uq.inputs.scaled import Shifted

LEAST_R2 = 0.99
MOST_MESH_ERROR = 0.01
WIDEST_INTERVAL = 0.1  # each side of the safe life


def defaults(chain: Chain, outputs: Sequence[str]) -> list[str]:
    """A misspelt name with a default would pass unseen otherwise."""
    left = [name for name in chain.wanted.optional if name not in (*chain.inputs, *chain.constants, *outputs)]
    return [f"The life function uses its own default for: {', '.join(left)}."] if left else []


def failed_runs(result: StudyFindings) -> Iterator[str]:
    if result.runs and result.runs.failed:
        count = len(result.runs.failed)
        yield (
            f"{count} of {count + len(result.runs.purpose)} model runs failed and were left out, as allow_failed "
            "permits. They may be the shortest lives, so the safe life may be too long."
        )


def warnings(result: StudyFindings, chain: Chain) -> list[str]:
    return [
        *_fitted(chain),
        *_unmoved(result, chain),
        *_lives(result),
        *_model(result, chain),
        *_defence(result),
    ]


def with_counts(warnings: Sequence[str], estimate: Estimate) -> list[str]:
    """Each warning once, with those of the samples. One that the life map gave at a place gains the count."""
    said = list(dict.fromkeys(warnings))
    for message, count in estimate.warnings.items():
        times = f" ({count:,} times in {estimate.calls:,} life evaluations)"
        if same := [i for i, text in enumerate(said) if text.endswith(message)]:
            said[same[0]] += times
        else:
            said.append(message + times)
    return said


def _unmoved(result: StudyFindings, chain: Chain) -> Iterator[str]:
    runs = result.runs
    if not runs or result.life_map or not any(np.ptp(x) for x in runs.inputs.values() if len(x)):
        return
    used = chain.wanted.among(runs.outputs)
    if used and not any(np.ptp(runs.outputs[name]) for name in used):
        yield (
            f"Every run gave the same {', '.join(used)}, whatever its inputs, so the safe life may be too long. "
            "Check that the inputs reach the solver, and that the answer is not read from an old file."
        )


def _fitted(chain: Chain) -> Iterator[str]:
    """The lower bound covers a fit's parameters, and none of what its warnings are about."""
    inputs: dict[str, list[str]] = {}
    for name, law in chain.inputs.items():
        while isinstance(law, Truncated | Shifted):
            law = law.distribution if isinstance(law, Truncated) else law.law
        fit = getattr(law, "_fit", None)
        if fit and fit.rejected:
            yield f"The K-S test rejects the {fit.family} fit of {name!r}, so its tail may be wrong. Look at its data."
        for line in getattr(fit, "warnings", ()):
            if not line.startswith(REJECTED):
                inputs.setdefault(line, []).append(name)
    yield from (f"Fit to {', '.join(names)}: {line}" for line, names in inputs.items())


def _lives(result: StudyFindings) -> Iterator[str]:
    curve, safe = result.curve, result.safe_life
    low, high = result.interval()
    if curve.life[0] == 0:
        share = curve.probability[curve.life == 0].max()
        yield f"About {percent(share, 2)} of the disks fail at once (life 0). They count as failures."
    if np.isinf(curve.life[-1]):
        share = 1 - curve.probability[np.isinf(curve.life)].min()
        yield f"About {percent(share, 2)} of the disks never fail (infinite life). Check that this is physical."
    if result.sensitivity.clipped:
        yield "In the Sobol indices, lives of 0 and infinity stand as the shortest and longest other life."
    if np.isfinite(safe) and max(safe - low, high - safe) > WIDEST_INTERVAL * safe:
        yield f"The safe life is poorly resolved: its 95 % interval is {life_span(low, high)}. Use more samples."


def _model(result: StudyFindings, chain: Chain) -> Iterator[str]:
    if result.burst and result.burst.margin <= 1:
        yield "The disk bursts before it reaches full speed, so its fatigue life means nothing. Strengthen it."
    for name, output in (result.surrogate.outputs if result.surrogate else {}).items():
        # R² says nothing of an output that only rounding moves.
        missed = output.worst_error > 1e-7 * np.abs(output.actual).max()
        if output.r2 < LEAST_R2 and missed and chain.wanted.among([name]):
            yield (
                f"The surrogate fits {name!r} poorly on runs that it has not seen (R² {output.r2:.3f}, e_rms "
                f"{number(output.e_rms, 2)}), so lives may be too long. Add runs or choose another surrogate."
            )
    if result.tail_outside > MOST_OUTSIDE:
        yield (
            f"{percent(result.tail_outside, 2)} of the samples that fail before the safe life lie outside the "
            "training range, where the surrogate is extrapolated. Train over a wider range."
        )
    if result.section and np.isinf(result.section.mesh_error):
        yield "The section has a sharp inner corner, where stress has no finite value. Give it a fillet."
    elif result.section and result.section.mesh_error > MOST_MESH_ERROR:
        yield (
            f"The peak stress has a mesh error near {percent(result.section.mesh_error, 2)}. Refine the mesh, "
            "with model=model.refined()."
        )


def _defence(result: StudyFindings) -> Iterator[str]:
    check, fits, together = result.tail_check, result.budget.fits, result.tolerances.together
    if check and check.errors[-1] > check.tolerance:
        how = f"after {check.runs} runs at short-life samples" if check.runs else "going by the other runs"
        yield (
            f"The surrogate may put the safe life out by {percent(check.errors[-1], 2)} ({how}), and the tolerance "
            f"is {percent(check.tolerance, 2)}. The lower bound allows for it. Add runs or choose another surrogate."
        )
    if check and len(check.errors) > 1:
        yield (
            f"As first fitted, the surrogate could put the safe life out by {percent(check.errors[0], 2)}. It was "
            "refitted with runs at the short-life samples, and a Kriging model of any residuals was added."
        )
    if fits is not None and fits > WIDEST_INTERVAL:
        yield (
            f"The fits ({', '.join(result.budget.fitted)}) rest on so few data that the safe life could be "
            f"{percent(fits, 2)} shorter. Quote the lower bound, or measure more."
        )
    if together and together.outside > MOST_OUTSIDE and not together.confirmed:
        yield (
            f"At the widest tolerances, {percent(together.outside, 2)} of the early failures lie outside the "
            "training range, unconfirmed by model runs. Run the study with those tolerances before adopting them."
        )
