"""Paris's law of crack growth, with Walker's correction, and its constants by temperature."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, fields
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from reliability.core.arrays import Floats
from reliability.core.checks import common_shape, finite, number
from reliability.core.errors import InputError, suggest
from reliability.core.quantities import TEMPERATURE, Quantity
from reliability.core.warning import warn
from reliability.fatigue.law import SAME_TEMPERATURE

_CONVERT = "Paris.from_units converts from other units"
_TOUGHNESS = Quantity("MPa√m", 3, 500, _CONVERT, above="MPa√mm, psi√in or Pa√m")
_THRESHOLD = Quantity("MPa√m", 0, 50, _CONVERT, above="MPa√mm, psi√in or Pa√m")
# C alone says little, as it moves with m. Structural metals grow 1e-8 to 1e-6 m a cycle at 20 MPa√m.
# Only the fast side has a margin, as a rate that is too slow lengthens life.
_AT, _USUAL, _POSSIBLE = 20.0, (1e-8, 5e-6), (2e-10, 3e-5)
_KSI = 6.894757293168361
_RATES = {"m/cycle": 1.0, "mm/cycle": 1e-3, "in/cycle": 0.0254}
_INTENSITIES = {"MPa√m": 1.0, "MPa√mm": 1e-3**0.5, "ksi√in": _KSI * 0.0254**0.5}


class GrowthConstants(NamedTuple):
    """A law restated for cycles from zero, as arrays that broadcast."""

    log_C: Floats
    m: Floats
    walker: Floats
    threshold: Floats
    toughness: Floats

    def driving(self, high: Floats, low: Floats) -> Floats:
        """The range from zero that does the same harm. A crack that never opens has none."""
        span = high - low
        if (self.walker != 1).any():
            span = np.maximum(span, 0) ** self.walker * np.maximum(high, 0) ** (1 - self.walker)
        return np.where(high <= 0, 0.0, np.maximum(span, 0))

    def rate(self, driving: Floats) -> Floats:
        """Metres a cycle, before the threshold."""
        with np.errstate(divide="ignore"):
            return np.asarray(np.exp(self.log_C + self.m * np.log(driving)))


@dataclass(frozen=True, kw_only=True)
class Paris:
    """Crack growth by da/dN = C ΔK^m (Paris and Erdogan, 1963), in m/cycle and MPa√m.

    Without `walker`, the constants serve every stress ratio, and the whole range counts, its compressive part
    too. That is too slow for cycles above the tests' ratio and too fast for those below it. A cycle that stays in
    compression grows nothing. Constants that no metal has are refused, as their unit must be wrong.

    Args:
        C: In m/cycle, for ΔK in MPa√m. Like `m`, `toughness` and `threshold`, it may be an array of samples.
        m: The exponent, from 1 to 10.
        toughness: The stress intensity at which the crack runs, in MPa√m.
        threshold: The range below which a cycle grows nothing, in MPa√m.
        walker: Walker's (1970) exponent γ, from 0 to 1. The range becomes ΔK^γ Kmax^(1−γ), also for the threshold.
        ratio: The least stress over the greatest in the tests that gave the constants.

    Example:
        >>> law = Paris(C=9.25e-13, m=3.87, toughness=64.5)  # the titanium of FAA AC 33.14-1
        >>> print(f"{law.rate(20):.2e}")
        1.00e-07
    """

    C: ArrayLike
    m: ArrayLike
    toughness: ArrayLike
    threshold: ArrayLike = 0.0
    walker: float | None = None
    ratio: float = 0.0

    def __post_init__(self) -> None:
        C, least, _ = finite("C", self.C)
        m, low, high = finite("m", self.m)
        if least <= 0:
            raise InputError(f"C must be positive, not {least:g}. Give C itself, not its logarithm.")
        if low < 1 or high > 10:
            raise InputError(f"m = {low if low < 1 else high:g} is outside 1 to 10. Metals have 2 to 5.")
        toughness = _TOUGHNESS.array("toughness", self.toughness)
        threshold = _THRESHOLD.array("threshold", self.threshold)
        arrays = {"C": C, "m": m, "toughness": toughness, "threshold": threshold}
        common_shape(arrays)
        if (threshold >= toughness).any():
            raise InputError("threshold must be below toughness. Give both in MPa√m.")
        for name, array in arrays.items():
            object.__setattr__(self, name, array.copy() if array.ndim else float(array))
        if self.walker is not None:
            object.__setattr__(self, "walker", number("walker", self.walker, 0, 1))
        object.__setattr__(self, "ratio", number("ratio", self.ratio, -3, 0.95))
        for text in rate_warnings(self):
            warn(text)

    @classmethod
    def from_units(cls, *, rate: str, intensity: str, **constants: Any) -> Self:
        """The law whose constants were published in other units.

        Args:
            rate: The unit of growth: "m/cycle", "mm/cycle" or "in/cycle".
            intensity: The unit of ΔK, toughness and threshold: "MPa√m", "MPa√mm" or "ksi√in". "sqrt" may stand
                for "√", as in "ksi sqrt(in)".
            **constants: The arguments of `Paris`, in those units.

        Example:
            >>> law = Paris.from_units(C=5.248e-11, m=3.87, toughness=58.7, rate="in/cycle", intensity="ksi√in")
            >>> print(f"{law.C:.1e} {law.toughness:.1f}")
            9.3e-13 64.5
        """
        metres, scale = _factor("rate", rate, _RATES), _factor("intensity", intensity, _INTENSITIES)
        if missing := [name for name in ("C", "m", "toughness") if name not in constants]:
            raise InputError(f"Paris.from_units also needs {', '.join(missing)}.")
        given = {
            name: finite(name, constants.get(name, 0))[0] for name in ("C", "m", "toughness", "threshold")
        }
        common_shape(given)
        converted: dict[str, Any] = {name: given[name] * scale for name in ("toughness", "threshold")}
        converted["C"] = given["C"] * metres / scale ** given["m"]
        return cls(**constants | converted)

    def rate(self, intensity_range: ArrayLike, ratio: ArrayLike = 0.0) -> Floats:
        """Growth in m/cycle: 0 below the threshold, and infinite once the peak reaches the toughness.

        Args:
            intensity_range: ΔK, in MPa√m.
            ratio: The cycle's least stress over its greatest, below 1.
        """
        high, low = cycle_ends("intensity_range", intensity_range, ratio)
        law = self._constants
        driving = law.driving(high, low)
        return np.where(high >= law.toughness, np.inf, law.rate(driving) * (driving >= law.threshold))[()]

    @property
    def _constants(self) -> GrowthConstants:
        walker = 1.0 if self.walker is None else self.walker
        from_zero = (1 - self.ratio) ** (walker - 1)
        C, m, threshold, toughness = map(np.asarray, (self.C, self.m, self.threshold, self.toughness))
        return GrowthConstants(
            np.log(C / from_zero**m), m, np.asarray(walker), threshold * from_zero, toughness
        )


CrackGrowth = Paris | Mapping[float, Paris]


def cycle_ends(name: str, span: ArrayLike, ratio: ArrayLike) -> tuple[Floats, Floats]:
    """The greatest and least of a cycle with this range and ratio."""
    (span, least, _), (ratio, _, most) = finite(name, span), finite("ratio", ratio)
    if least < 0:
        raise InputError(f"{name} is the greatest less the least, so it cannot be {least:g}.")
    if most >= 1:
        raise InputError(f"ratio is the least stress over the greatest, and must be below 1; got {most:g}.")
    common_shape({name: span, "ratio": ratio})
    return span / (1 - ratio), span * ratio / (1 - ratio)


def checked_growth(given: Any) -> CrackGrowth:
    """A material's one law, or its laws by rising temperature."""
    laws = list(given.values()) if isinstance(given, Mapping) else [given]
    if not laws or not all(isinstance(law, Paris) for law in laws):
        raise InputError(f"crack_growth must be a Paris law, or {{°C: Paris}}; got {given!r:.60}.")
    if any(np.ndim(getattr(law, one.name)) for law in laws for one in fields(law)):
        raise InputError("crack_growth has an array for a constant. Give a material one number for each.")
    if isinstance(given, Paris):
        return given
    return dict(sorted((TEMPERATURE.number("A key of crack_growth", t), law) for t, law in given.items()))


def describe_growth(law: Paris) -> str:
    """One law in words."""
    ratio = "used at every ratio" if law.walker is None else f"Walker's exponent {law.walker:g}"
    return (
        f"Paris, C = {np.asarray(law.C):.4g} m/cycle, m = {np.asarray(law.m):.4g}, "
        f"toughness {np.asarray(law.toughness):.4g} MPa√m, threshold {np.asarray(law.threshold):.4g} MPa√m; "
        f"tested at stress ratio {law.ratio:g}, {ratio}"
    )


def constants_between(
    law: CrackGrowth, coldest: ArrayLike | None, hottest: ArrayLike | None
) -> list[GrowthConstants]:
    """The constants at each temperature where a cycle may be at its worst: its two ends, and the laws between.

    Log rate, threshold and toughness are linear in temperature between laws. Beyond them the nearest is used.
    """
    if isinstance(law, Paris):
        return [law._constants]
    heats = sorted(law)
    if hottest is None:
        listed = ", ".join(f"{heat:g}" for heat in heats)
        raise InputError(f"The crack growth laws are for {listed} °C. Give the metal's temperature= in °C.")
    hot = TEMPERATURE.array("temperature", hottest)
    cold = hot if coldest is None else TEMPERATURE.array("temperature", coldest)
    warn(
        f"The metal is hotter than the hottest crack growth law, for {heats[-1]:g} °C. That law is used, so "
        "lives may be too long.",
        int((hot > heats[-1] + SAME_TEMPERATURE).sum()),
    )
    table = np.array([law[heat]._constants for heat in heats], dtype=float).T
    where = [hot] if coldest is None else [np.clip(heat, cold, hot) for heat in heats]
    return [GrowthConstants(*(np.asarray(np.interp(at, heats, row)) for row in table)) for at in where]


def _factor(name: str, unit: str, known: dict[str, float]) -> float:
    def bare(text: str) -> str:
        return "".join(filter(str.isalnum, text.lower().replace("√", "sqrt").replace("inch", "in")))

    for spelt, factor in known.items():
        if bare(str(unit)) in (bare(spelt), bare(spelt).removesuffix("cycle")):
            return factor
    raise InputError(f"{name} = {unit!r} is no unit that Paris knows. {suggest('', known)}")


def rate_warnings(law: Paris) -> Iterator[str]:
    """Warns of a rate that few metals have, and refuses one that none has."""
    rates = np.asarray(law.C) * _AT ** np.asarray(law.m)
    # A wrong unit moves every sample, while scatter may rightly put a few far out.
    rate = float(np.median(rates)) if rates.size else _USUAL[0]
    likely = "mm/cycle, or in inches and ksi√in" if rate > _USUAL[1] else "MPa√mm or Pa√m"
    if not _POSSIBLE[0] <= rate <= _POSSIBLE[1]:
        raise InputError(
            f"C and m give {rate:.2g} m/cycle at {_AT:g} MPa√m, where metals have about 1e-8 to 1e-6. They look "
            f"like constants in {likely}. Give them in m/cycle and MPa√m: {_CONVERT}."
        )
    if not _USUAL[0] <= rate <= _USUAL[1]:
        yield f"C and m give a crack growth rate that few metals have. Are they in {likely}? {_CONVERT}."
