"""What the material laws and missions were given in one trial call of a study's life function."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

# A standard normal sample of the trial's size is well clear of these.
_LEAST_SPREAD, _MOST_MEAN = 0.7, 0.35
_MINIMUM_CURVE = -1.0  # a variable fixed below this is a deliberate choice of a weak material
_SAME_SPEED = 0.005  # 1 % of stress


@dataclass
class Audit:
    """`size` is the number of samples in the trial, and `full_speeds` are the missions', in rpm."""

    size: int
    warnings: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    full_speeds: set[float] = field(default_factory=set)
    tested_at: set[float] = field(default_factory=set)  # °C, of each fatigue curve that states it
    gave_hours: bool = False


_audit: ContextVar[Audit | None] = ContextVar("audit", default=None)


def current() -> Audit | None:
    return _audit.get()


@contextmanager
def auditing(audit: Audit | None) -> Iterator[None]:
    token = _audit.set(audit)
    try:
        yield
    finally:
        _audit.reset(token)


def scatter_given(law: str, name: str, values: ArrayLike, lives: int) -> None:
    """Record it if `values`, from which `law` gave `lives` lives, are not the standard normal that it needs."""
    audit = current()
    if audit is None or lives < audit.size:  # a call for one sample shows no spread
        return
    scores = np.asarray(values, dtype=float)
    mean, spread = scores.mean(), scores.std()
    if mean < _MINIMUM_CURVE or (spread > _LEAST_SPREAD and mean < _MOST_MEAN):
        return
    fault = "does not vary" if spread < 1e-12 else "is not a standard normal variable"
    audit.warnings.append(
        f"The scatter of {law} is not fully counted, as its {name} {fault}, so the safe life may be far too "
        f"long. Give the study an input that is Normal(0, 1), and pass it on in life as {name}=."
    )


def curve_used(temperature: float | None, note: str = "") -> None:
    """Record a fatigue curve's temperature, and what the report should say of it."""
    if audit := current():
        audit.tested_at |= set() if temperature is None else {temperature}
        audit.notes += [note] if note else []


def speed_mismatch(full_speeds: Iterable[float], rpm: float | None) -> Iterator[str]:
    """Recorded speeds are scaled by full speed, so the stress must be that at the same speed."""
    for full in sorted(full_speeds):
        if rpm and abs(full / rpm - 1) > _SAME_SPEED:
            yield (
                f"The recordings' full_speed is {full:g}, but the stress is that at {rpm:g} rpm, so life may be "
                f"far too {'long' if full > rpm else 'short'}. Give both the same speed, of the same shaft."
            )
