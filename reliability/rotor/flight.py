"""A flight: speed and gas temperatures against time, from rest to rest."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from typing import Any, Protocol, runtime_checkable

import numpy as np

from reliability.core.arrays import Floats
from reliability.core.checks import number, positive
from reliability.core.errors import InputError, suggest
from reliability.core.quantities import TEMPERATURE

AMBIENT = 20.0  # °C, at which the disk is also free of stress
RAMP = 10.0  # seconds
_SUDDEN = 1e-3  # seconds: a ramp of 0 takes this long
_FASTEST = 2.0


@dataclass(frozen=True)
class Phase:
    """A part of a flight. Speed and gas move linearly to its values in its first `ramp_seconds`, and then hold.

    Args:
        name: Such as "take-off".
        minutes: How long it lasts, the ramp included.
        speed: A fraction of the rotor's `rpm`.
        gas: The gas temperature in °C by face, or one number for all faces. Unless it is given, that on the
            "sides" is linear in radius between those of the "bore" and the "rim".
        ramp_seconds: How long the throttle takes to move. The last phase's also serves for the run-down.

    Example:
        >>> from reliability.rotor import Phase
        >>> Phase("take-off", minutes=2, speed=1.0, gas={"bore": 420, "rim": 640}).ramp_seconds
        10.0
    """

    name: str
    _: KW_ONLY
    minutes: float
    speed: float
    gas: Mapping[str, float] | float
    ramp_seconds: float = RAMP

    def __post_init__(self) -> None:
        if not isinstance(self.name, str):
            raise InputError(f"A phase starts with its name, such as 'take-off'; got {self.name!r:.60}.")
        of = f"of {self.name!r}"
        minutes, speed = positive(f"minutes {of}", self.minutes), number(f"speed {of}", self.speed)
        ramp = number(f"ramp_seconds {of}", self.ramp_seconds, least=0)
        if not 0 <= speed <= _FASTEST:
            likely = "" if speed < 0 else f", which looks like {'percent' if speed <= 200 else 'rpm'}"
            raise InputError(
                f"speed {of} is {speed:g}{likely}. Give a fraction of the rotor's rpm: 0.9 for 90 %."
            )
        if ramp > 60 * minutes * (1 + 1e-9):
            raise InputError(
                f"Phase {self.name!r} lasts {60 * minutes:g} s, so it ends before its ramp of {ramp:g} s. Give "
                "more minutes, or fewer ramp_seconds."
            )
        gas: dict[str, float] | float
        if isinstance(self.gas, Mapping):
            gas = {face: TEMPERATURE.number(f"gas[{face!r}] {of}", value) for face, value in self.gas.items()}
        else:
            gas = TEMPERATURE.number(f"gas {of}", self.gas)
        for name, value in {"minutes": minutes, "speed": speed, "ramp_seconds": ramp, "gas": gas}.items():
            object.__setattr__(self, name, value)


@dataclass(frozen=True, eq=False)
class Trace:
    """Recorded speed, as a fraction of full speed, and gas temperatures by face in °C. It is linear between rows."""

    seconds: Floats
    speed: Floats
    gas: Mapping[str, Floats]
    rpm: float | None = None  # full speed, if the recording says
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()

    def _as_flight(self) -> "Trace":
        return self


@runtime_checkable
class Recorded(Protocol):
    """What `read_recording` returns."""

    def _as_flight(self) -> Trace: ...


@dataclass(frozen=True, eq=False)
class Schedule:
    """A flight as straight lines between knots. It starts at rest, and its last knot ends the run-down."""

    seconds: Floats
    speed: Floats
    gas: Mapping[str, Floats]  # by face: °C (knots, 2) at the bore's radius and at the rim's
    phases: Sequence[tuple[str, float]] = field(default=())

    @classmethod
    def of(
        cls, flight: Sequence[Phase] | Trace, faces: Collection[str], wetted: Collection[str]
    ) -> "Schedule":
        """`faces` are the names that the rotor has, and `wetted` those with a film."""
        rest = _by_face(AMBIENT, faces, wetted, "")
        knots: list[tuple[float, float, dict[str, Any]]] = [(0.0, 0.0, rest)]
        if isinstance(flight, Trace):
            ramp, gas = RAMP, _by_face(flight.gas, faces, wetted, "the recording")
            # A recording that starts warm or turning is reached by a ramp.
            for i, time in enumerate(flight.seconds - flight.seconds[0] + ramp):
                knots.append((time, flight.speed[i], {face: (a[i], b[i]) for face, (a, b) in gas.items()}))
            phases = [("recording", 0.0)]
        else:
            phases = []
            for phase in flight:
                start, ramp = knots[-1][0], max(phase.ramp_seconds, _SUDDEN)
                gas = _by_face(phase.gas, faces, wetted, f"phase {phase.name!r}")
                phases.append((phase.name, start))
                knots.append((start + ramp, phase.speed, gas))
                if 60 * phase.minutes > ramp + _SUDDEN:
                    knots.append((start + 60 * phase.minutes, phase.speed, gas))
        phases.append(("shutdown", float(knots[-1][0])))
        seconds, speeds, gases = zip(*knots, (knots[-1][0] + ramp, 0.0, rest), strict=True)
        by_face = {face: np.array([gas[face] for gas in gases]) for face in wetted}
        return cls(np.array(seconds), np.array(speeds), by_face, tuple(phases))

    def cooled(self, seconds: float) -> "Schedule":
        """The same flight, followed by so long at rest."""
        return replace(
            self,
            seconds=np.append(self.seconds, self.seconds[-1] + seconds),
            speed=np.append(self.speed, 0),
            gas={face: np.vstack([gas, gas[-1]]) for face, gas in self.gas.items()},
        )

    @property
    def extremes(self) -> tuple[float, float]:
        """The coldest and hottest gas in °C, between which the metal stays."""
        gas = np.hstack(list(self.gas.values()))
        return float(gas.min()), float(gas.max())

    def gas_on(self, face: str, share: Callable[[Floats], Floats]) -> Callable[[float, Any], Floats]:
        """°C at a time and at points r + iz. `share` says how far a radius lies from the bore to the rim."""

        def gas(time: float, points: Any) -> Floats:
            inner, outer = (np.interp(time, self.seconds, column) for column in self.gas[face].T)
            return np.asarray(inner if inner == outer else inner + (outer - inner) * share(points.real))

        return gas


def _by_face(gas: Any, faces: Collection[str], wetted: Collection[str], where: str) -> dict[str, Any]:
    """Each wetted face's gas at the bore's radius and at the rim's."""
    if not isinstance(gas, Mapping):
        return dict.fromkeys(wetted, (gas, gas))
    known = list(dict.fromkeys(["bore", *faces, "rim"]))  # a solid disk's "bore" gas is that at its centre
    for face in gas:
        if face not in known:
            raise InputError(
                f"The gas of {where} names {face!r}, which is no face. {suggest(str(face), known)}"
            )
    found = {}
    for face in wetted:
        ends = ("bore", "rim") if face == "sides" and face not in gas else (face, face)
        if not all(end in gas for end in ends):
            other = ", or for both 'bore' and 'rim'" if face == "sides" else ""
            raise InputError(
                f"{face!r} has a film, but {where} has no gas for it. Give gas for {face!r}{other}."
            )
        found[face] = tuple(gas[end] for end in ends)
    return found


def read_flight(flight: Any) -> tuple[Phase, ...] | Trace:
    if isinstance(flight, Recorded):
        return flight._as_flight()
    if isinstance(flight, Sequence) and flight and all(isinstance(phase, Phase) for phase in flight):
        return tuple(flight)
    raise InputError(
        f"flight must be a list of Phase, or a recording from read_recording; got {flight!r:.60}."
    )
