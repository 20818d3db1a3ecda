"""A material's properties and laws, in words for a report."""

from collections.abc import Iterator
from dataclasses import fields, is_dataclass
from numbers import Real
from typing import Any

from reliability.core.quantities import PROPERTIES
from reliability.fatigue.creep import CreepLaw
from reliability.fatigue.fitted import FittedMaterial
from reliability.fatigue.law import FatigueLaw

_LABELS = {"E": "Young's modulus E", "nu": "Poisson's ratio"}
_IN_MPA = {"E", "sigma_f", "K", "ultimate", "valid_stress"}
_SAID_ELSEWHERE = {"temperature", "name", "source", "quality"}
_STIFFER = 1.1
_HOTTEST_LAW = 1000.0  # °C


def describe_property(name: str, value: Any, expansion_reference: float) -> list[str]:
    label, unit = _LABELS.get(name, name.replace("_", " ").capitalize()), PROPERTIES[name].unit
    if name == "expansion":
        label = f"Mean expansion from {expansion_reference:g} °C"
    text = f"{value:g}" if isinstance(value, float) else "; ".join(f"{v:g} at {t:g} °C" for t, v in value)
    return [f"{label} ({unit})" if unit else label, text]


def describe_law(law: FatigueLaw, life_scatter: float | None) -> str:
    own = f"Its scatter is its own ({', '.join(law.scatter_variables)})."
    constants = _constants(getattr(law, "median", None) or law)
    parts = [
        f"{getattr(law, 'name', type(law).__name__)}{constants and f': {constants}'}.",
        own if law.scatter_variables else _added(life_scatter),
        getattr(law, "source", ""),
    ]
    return " ".join(str(part) for part in parts if part)


def describe_creep(law: CreepLaw | None, life_scatter: float | None) -> str:
    if law is None:
        return "Not assessed: the material has no creep law."
    parts = [
        f"{type(law).__name__}: {_constants(law)}.",
        not law.scatter and _added(life_scatter),
        law.quality,
    ]
    return " ".join(str(part) for part in parts if part)


def law_warnings(heat: float, law: FatigueLaw, E: float | None, strength: float | None) -> Iterator[str]:
    """What is amiss with a law at `heat` (°C), beside the material's `E` and ultimate `strength` (MPa)."""
    if found := getattr(law, "_fit_warnings", ""):
        yield f"the fit at {heat:g} °C warns: {found}"
    curve: Any = law.median if isinstance(law, FittedMaterial) else None  # its constants are floats
    if curve and strength and (amplitude := curve.sigma_f * 2000**curve.b) > strength:
        yield (
            f"the fit at {heat:g} °C bears a stress amplitude of {amplitude:,.0f} MPa for 1,000 cycles, which is over "
            f"the ultimate strength of {strength:,.0f} MPa. If the tests' ranges were read as amplitudes, lives are "
            "far too long."
        )
    if heat > _HOTTEST_LAW:
        yield f"a fatigue law at {heat:g} °C is hotter than any disk alloy works. Give the key in °C, not K or °F."
    own = getattr(law, "E", None)
    if E is not None and isinstance(own, Real) and float(own) > _STIFFER * E:
        yield (
            f"the fatigue law at {heat:g} °C has E = {float(own):,.0f} MPa, and the material {E:,.0f} MPa. The "
            "law's E turns stress into strain, so lives may be too long. Give both the value at that temperature."
        )


def _added(life_scatter: float | None) -> str:
    if life_scatter is None:
        return "It has no scatter."
    return f"The standard deviation of log10 life is {life_scatter:g}."


def _constants(law: Any) -> str:
    names = [one.name for one in fields(law)] if is_dataclass(law) else list(getattr(law, "__dict__", ()))
    shown = {
        name: _text(getattr(law, name)) for name in names if name[0] != "_" and name not in _SAID_ELSEWHERE
    }
    return ", ".join(f"{name} = {text}{' MPa' * (name in _IN_MPA)}" for name, text in shown.items() if text)


def _text(value: Any) -> str:
    """Plain numbers and words; anything else is left out."""
    if isinstance(value, dict):
        return "{" + ", ".join(f"{_text(key)}: {_text(item)}" for key, item in value.items()) + "}"
    if isinstance(value, tuple):
        return f"({', '.join(map(_text, value))})"
    return f"{value:.7g}" if isinstance(value, Real) else value if isinstance(value, str) else ""
