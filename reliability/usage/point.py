"""An assessed point of a part, and the damage that a spectrum does to it."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from reliability.core.arrays import Floats
from reliability.core.checks import number, positive
from reliability.core.errors import InputError
from reliability.core.trial import current_trial, speed_mismatch
from reliability.core.warning import collect_warnings, warn
from reliability.fatigue import _checks
from reliability.fatigue._samples import Values, plain_number
from reliability.fatigue.creep import CreepLaw, celsius
from reliability.fatigue.gh720li import GH720Li
from reliability.fatigue.law import (
    SAME_TEMPERATURE,
    FatigueLaw,
    check_law,
    checked_cycles,
    neuber_notes,
    record_use,
)
from reliability.usage.from_disk import OnDisk, read_disk
from reliability.usage.spectrum import Spectrum

FULL_CYCLE = Spectrum(peak=np.ones(1), valley=np.zeros(1), count=np.ones(1))
SCALED = (
    "Stress goes with speed squared, and so does any thermal stress that a point does not give as thermal_stress. "
    "That understates the range where thermal stress is compressive, as at a hot rim, and creep at part speed where "
    "it is tensile. Thermal transients and multiaxial stress are left out. Each may make life too long."
)
_RESTING = 0.1  # of full speed
_THERMAL_MATTERS = 1.1  # times the damage


@dataclass(frozen=True)
class Damage:
    """Fractions of life used: floats, or from a `Mission` one a sample. Overload gives infinity.

    `error_bound` is the most by which any of them is above the unreduced sum, relative to it.
    """

    fatigue: Values
    creep: Values
    error_bound: float = 0.0

    @property
    def total(self) -> Values:
        """Fatigue and creep damage added, with no interaction. Life ends at 1."""
        return self.fatigue + self.creep

    @property
    def fatigue_share(self) -> Values:
        """Of the total, 0 to 1. Both shares are 0 where there is no damage."""
        return _share(self.fatigue, self.creep)

    @property
    def creep_share(self) -> Values:
        """Of the total, 0 to 1."""
        return _share(self.creep, self.fatigue)


def _share(part: Values, other: Values) -> Values:
    with np.errstate(all="ignore"):
        share = np.where(part == other, 0.5 * (part > 0), 1 / (1 + np.divide(other, part)))
    return plain_number(share)


@dataclass(frozen=True, kw_only=True, eq=False)
class Point:
    """A place where fatigue and creep damage are summed, as in Xu et al. (2015), Aeroengine 41(2).

    Its stress goes with speed squared, except for `thermal_stress`. Give it `fatigue`, `creep` or both.

    Args:
        name: What reports call the point.
        stress: The stress at full speed, in MPa. It may also be a solved disk field (its peak von Mises
            stress), `field.at(r, z)` (von Mises stress there), or a parametric disk such as `TurbineDisk()`
            (its output called `name`). It is kept as a float.
        metal_temperature: In °C: a number, or a function of an array of recorded temperatures. Creep needs
            it. Metal over 10 °C hotter than the fatigue law's temperature draws a warning. A disk that
            gives `stress` is checked too, at its own temperature there.
        fatigue: Any `FatigueLaw`: an `SNCurve`, a `StrainLife`, a `FittedMaterial`, `GH720LI_650C`, or an
            object of your own class.
        creep: A `LarsonMiller` or a `PowerLawCreep`.
        thermal_stress: The part of `stress` that is thermal, in MPa; it is negative at a hot rim. It stays while
            the engine runs, and a compressive one stays through shutdown. Without it, all of `stress` goes with
            speed squared, with a warning if the disk that gives `stress` shows that this understates damage.

    Example:
        >>> from reliability.fatigue import SNCurve
        >>> line = SNCurve(points=((1e3, 1000), (1e8, 100)), ultimate=1200, scatter=0.2)  # synthetic
        >>> rim = Point(name="rim", stress=800, fatigue=line)
        >>> flight = Spectrum(peak=[1, 1], valley=[0, 0.5], count=[1, 4])
        >>> round(1 / rim.damage(flight).total)  # flights
        2243
    """

    name: str
    stress: Any
    metal_temperature: float | Callable[[Floats], ArrayLike] | None = None
    fatigue: FatigueLaw | GH720Li | None = None  # The released record of this field lists GH720Li's members.
    creep: CreepLaw | None = None
    thermal_stress: float | None = None
    _disk: OnDisk = field(default=OnDisk(), init=False, repr=False)

    def __post_init__(self) -> None:
        if not isinstance(self.name, str) or not self.name.strip():
            raise InputError(f"A point needs a name, such as 'bore'; got {self.name!r}.")
        stress = positive(f"The stress of {self.name!r} (MPa at full speed)", self._from_disk(self.stress))
        object.__setattr__(self, "stress", float(_checks.strength(f"The stress of {self.name!r}", stress)))
        if self.thermal_stress is not None:
            thermal = number(f"thermal_stress of {self.name!r} (MPa)", self.thermal_stress)
            if _checks.stress("thermal_stress", thermal) >= stress:
                raise InputError(
                    f"thermal_stress of {self.name!r} is {thermal:g} MPa, which leaves no centrifugal stress. It is "
                    f"a part of stress ({stress:g} MPa), so give stress as the sum of both."
                )
            object.__setattr__(self, "thermal_stress", thermal)
        if self.fatigue is None and self.creep is None:
            raise InputError(f"Point {self.name!r} could take no damage. Give it fatigue=, creep= or both.")
        if self.fatigue is not None:
            check_law("fatigue", self.fatigue)
        if not isinstance(self.creep, CreepLaw | None):
            raise InputError(f"creep must be a LarsonMiller or a PowerLawCreep, not {self.creep!r:.60}.")
        if any(np.ndim(getattr(self.fatigue, name, 0)) for name in getattr(self.fatigue, "_keywords", ())):
            raise InputError(
                "A point's material has one value a constant. Give arrays to Mission.life by name."
            )
        if isinstance(self.metal_temperature, Real):
            celsius("metal_temperature", float(self.metal_temperature))
        elif not callable(self.metal_temperature) and (self.creep or self.metal_temperature is not None):
            raise InputError(
                f"Point {self.name!r} needs metal_temperature in °C: a number, or a function of the recorded "
                "temperature such as lambda t: 0.8 * t + 90."
            )

    def _from_disk(self, stress: Any) -> Any:
        if isinstance(stress, Real):
            return stress
        if isinstance(stress, np.ndarray | list):
            raise InputError(
                "A point has one nominal stress. Give an array to Mission.life(point, stress=...)."
            )
        stress, disk = read_disk(self.name, stress)
        object.__setattr__(self, "_disk", disk)
        return stress

    def damage(self, spectrum: Spectrum) -> Damage:
        """Miner's sum over every cycle and Robinson's over every dwell, unbinned, for the median material.

        Args:
            spectrum: A `Spectrum`, or what `read_recording` returns.

        Returns:
            The fractions of life used: `fatigue`, `creep` and `total`, with `fatigue_share` and `creep_share`.
        """
        spectrum = getattr(spectrum, "spectrum", spectrum)
        for message in speed_mismatch(spectrum._full_speeds, self._disk.rpm):
            warn(message)
        damage = self._median(spectrum)
        self._check(spectrum)
        return damage

    def _median(self, spectrum: Spectrum) -> Damage:
        fatigue, creep = 0.0 if self.fatigue is None else self._fatigue(spectrum, {}), 0.0
        if self.creep is not None:
            load, metal, hours = self._dwell(spectrum)
            creep = float(used(hours, self.creep.life(self.stress * load, metal)).sum())
        return Damage(fatigue, creep)

    def _fatigue(self, spectrum: Spectrum, scatter: Mapping[str, Floats]) -> float:
        span, mean, count = self._unit_cycles(spectrum)
        return float(used(count, self._cycles(self.stress * span, self.stress * mean, scatter)).sum())

    def _record_use(self, given: Mapping[str, Floats], damage: Damage, spectrum: Spectrum) -> None:
        if self.fatigue is not None:
            record_use(self.fatigue, f"the fatigue law at {self.name!r}", given, damage.fatigue)
            current_trial().notes += neuber_notes([self.fatigue])
        if self.creep is not None:
            label, mu = f"the creep law at {self.name!r}", given.get("mu_creep", 0.0)
            self.creep._record_use(label, "mu_creep", mu, self._metal(spectrum), damage.creep)

    def _load(self, speed: Floats) -> Floats:
        """Stress over that at full speed, while the disk is hot."""
        thermal = (self.thermal_stress or 0.0) / self.stress
        return np.asarray((1 - thermal) * speed**2 + thermal)

    def _unit_cycles(self, spectrum: Spectrum) -> tuple[Floats, Floats, Floats]:
        """Stress range and mean over the stress at full speed, and the count, of each cycle that occurs."""
        occurs = spectrum.count > 0
        ends = spectrum.peak[occurs], spectrum.valley[occurs]
        high, low = np.maximum(*ends), np.minimum(*ends)
        peak, valley = self._load(high), self._load(low)
        if self.thermal_stress:  # A stop is first hot and then cold, and its cycle spans both.
            resting, cold = low < _RESTING, (1 - self.thermal_stress / self.stress) * low**2
            peak = np.where(resting, np.maximum(peak, cold), peak)
            valley = np.where(resting, np.minimum(valley, cold), valley)
        return peak - valley, (peak + valley) / 2, spectrum.count[occurs]

    def _cycles(self, stress_range: Floats, mean_stress: Floats, scatter: Mapping[str, Floats]) -> Floats:
        assert self.fatigue is not None
        return checked_cycles(self.fatigue, stress_range, mean_stress, **scatter)

    def _dwell(self, spectrum: Spectrum) -> tuple[Floats, Floats, Floats]:
        """Stress over that at full speed, metal temperature and hours, for each dwell that takes time."""
        held = spectrum.hours > 0
        if not held.any() and spectrum.count.any():
            raise InputError(
                f"Point {self.name!r} has a creep law, but the spectrum has no dwell times. "
                "Give the dwell matrix, or leave creep out."
            )
        return self._load(spectrum.speed[held]), self._metal(spectrum), spectrum.hours[held]

    def _metal(self, spectrum: Spectrum) -> Floats:
        held, rule = spectrum.hours > 0, self.metal_temperature
        if not callable(rule) or not held.any():
            return np.full(np.count_nonzero(held), np.nan if callable(rule) else rule, dtype=float)
        if spectrum.temperature is None:
            raise InputError(
                f"The metal temperature of {self.name!r} follows the recorded one, and none was recorded. "
                "Name the temperature column, or give metal_temperature as a number."
            )
        recorded = spectrum.temperature[held]
        try:
            metal = rule(recorded.copy())
        except (TypeError, ValueError):  # written for one number, with `if` or `max`
            values, index = np.unique(recorded, return_inverse=True)
            metal = np.array([rule(value) for value in values])[index]
        metal = celsius(f"The metal temperature of {self.name!r}", metal)
        if metal.shape not in ((), recorded.shape):
            raise InputError(
                f"metal_temperature of {self.name!r} must return one value for each that it gets."
            )
        return np.broadcast_to(metal, recorded.shape)

    def _check(self, spectrum: Spectrum) -> None:
        for message in (*self._disk.warnings, *self._too_hot(spectrum), *self._thermal_scaled(spectrum)):
            warn(message)

    def _too_hot(self, spectrum: Spectrum) -> Iterator[str]:
        """Fatigue curves hold at one temperature, so say when the metal runs hotter than a known one."""
        rule, on_disk = self.metal_temperature, self._disk.temperature
        if callable(rule):
            heats = [] if spectrum.temperature is None else self._metal(spectrum).tolist()
        else:
            heats = [] if rule is None else [rule]
            if heats and self.creep and on_disk is not None and on_disk > heats[0] + SAME_TEMPERATURE:
                yield (
                    f"The disk is at {on_disk:.0f} °C there, which is hotter than metal_temperature "
                    f"({rule:g} °C), so creep life may be too long."
                )
        tested = None if self.fatigue is None else self.fatigue.temperature
        if tested is not None and max([*heats, on_disk or tested]) > tested + SAME_TEMPERATURE:
            yield (
                f"The metal runs over {SAME_TEMPERATURE:g} °C hotter than the fatigue curve's {tested:g} °C, "
                "so fatigue life may be too long."
            )

    def _thermal_scaled(self, spectrum: Spectrum) -> Iterator[str]:
        """The damage is worked again with the disk's own thermal stress kept apart."""
        thermal = self._disk.thermal_stress
        if self.thermal_stress is not None or abs(thermal) < 1:
            return
        with collect_warnings():
            apart = replace(self, thermal_stress=min(thermal, 0.99 * self.stress))._median(spectrum)
            matters = apart.total > _THERMAL_MATTERS * self._median(spectrum).total
        if matters:
            yield (
                f"The disk's thermal stress of {thermal:.0f} MPa is scaled with speed squared, which understates "
                f"the damage, so life may be far too long. Give the Point thermal_stress={thermal:.0f}, or "
                "describe the part as a Rotor."
            )

    def _notes(self) -> tuple[str, ...]:
        if self.thermal_stress is None:
            return self._disk.notes
        share = f"{self.thermal_stress:.4g} of the {self.stress:.4g} MPa"
        return (f"At {self.name}, {share} is thermal, and stays while the engine runs.", *self._disk.notes)


def used(amount: ArrayLike, life: ArrayLike) -> Values:
    """The fraction of `life` that a positive `amount` uses; infinite where life is 0."""
    with np.errstate(divide="ignore", over="ignore"):
        return np.divide(amount, life)
