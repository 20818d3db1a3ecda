"""The model runs behind a study, the failed ones included."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from reliability.arrays import Floats
from reliability.errors import RunError
from reliability.wiring import describe_values

LISTED = 10  # failed runs spelt out in a message


@dataclass(frozen=True)
class FailedRun:
    """`log` is the solver's last output, if there is one."""

    inputs: dict[str, float]
    reason: str
    log: str = ""

    def __str__(self) -> str:
        return f"At {describe_values(self.inputs)}: {self.reason}"


@dataclass(frozen=True, eq=False)
class Runs:
    """Every finished run: what it was for, and its inputs and outputs by name."""

    purpose: list[str]
    inputs: dict[str, Floats]
    outputs: dict[str, Floats]
    failed: list[FailedRun] = field(default_factory=list)

    def points(self, names: Sequence[str]) -> Floats:
        return np.column_stack([self.inputs[name] for name in names])

    def where(self, *purposes: str) -> "Runs":
        kept = np.array([purpose in purposes for purpose in self.purpose], dtype=bool)
        return Runs(
            [purpose for purpose in self.purpose if purpose in purposes],
            {name: column[kept] for name, column in self.inputs.items()},
            {name: column[kept] for name, column in self.outputs.items()},
        )

    def __add__(self, other: "Runs") -> "Runs":
        def joined(ours: Mapping[str, Floats], theirs: Mapping[str, Floats]) -> dict[str, Floats]:
            return {name: np.append(column, theirs.get(name, [])) for name, column in ours.items()}

        return Runs(
            self.purpose + other.purpose,
            joined(self.inputs, other.inputs),
            joined(self.outputs, other.outputs),
            self.failed + other.failed,
        )


def require_finished(failed: Sequence[FailedRun], allowed: int, cure: str) -> None:
    if len(failed) <= allowed:
        return
    lines = [f"  {run}" for run in failed[:LISTED]]
    if len(failed) > LISTED:
        lines.append(f"  and {len(failed) - LISTED} more")
    raise RunError(
        "\n".join(
            [
                f"{len(failed)} of the model's runs failed or are missing:",
                *lines,
                f"No run is dropped, as it may be the shortest life. {cure} To go on without them, give the "
                f"study allow_failed={len(failed)}; the report then says so.",
            ]
        )
    )
