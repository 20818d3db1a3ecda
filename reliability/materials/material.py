"""`Material`: an alloy's properties against temperature, with its fatigue and creep laws."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

import numpy as np
from numpy.typing import ArrayLike

from reliability.core.arrays import Floats, Ints
from reliability.core.checks import number
from reliability.core.errors import InputError, suggest
from reliability.core.paths import PathName
from reliability.core.quantities import PROPERTIES, TEMPERATURE
from reliability.core.trial import LifeTrial, current_trial, trying
from reliability.core.warning import collect_warnings, warn
from reliability.fatigue._scatter import standard_normal
from reliability.fatigue.creep import CreepLaw
from reliability.fatigue.law import FatigueLaw, check_names
from reliability.fatigue.paris import CrackGrowth, Paris, checked_growth, describe_growth, rate_warnings
from reliability.materials.describe import describe_creep, describe_law, describe_property, law_warnings
from reliability.materials.laws import CREEP_SCATTER, checked_laws, wired, worst_lives
from reliability.materials.laws import LawAt as LawAt
from reliability.materials.properties import (
    Tabulated,
    check_strengths,
    checked_property,
    interpolated,
    property_at,
    unlike_a_metal,
)

if TYPE_CHECKING:
    from reliability.files.tables.data_table import DataTable

_NO_CREEP = 1e7  # hours: at this rupture life, 100,000 flying hours use 1 % of it


class _OwnWarning(str):
    """One that the material found in its own values. A copy with other values finds its own."""


@dataclass(frozen=True, kw_only=True, repr=False)
class Material:
    """An alloy: its properties against temperature, and its laws of fatigue, creep and crack growth.

    Each property is a number, or a table of (°C, value) pairs. A table is interpolated linearly; beyond it, its
    end value is used with a warning. Give only what your job uses: a missing one is named. A value that no
    such metal has is refused or draws a warning. `dataclasses.replace` makes a copy with other values.

    Args:
        name: What reports call the material.
        density: In kg/m³.
        E: Young's modulus, in MPa.
        nu: Poisson's ratio.
        expansion: The mean (secant) coefficient of thermal expansion, in 1/°C, as handbooks list it.
        expansion_reference: The temperature from which `expansion` is measured, in °C.
        conductivity: In W/m/K.
        specific_heat: In J/kg/K.
        yield_strength: The 0.2 % proof stress, in MPa.
        ultimate_strength: The tensile strength, in MPa.
        fatigue: A `FatigueLaw` for each temperature in °C. Log life is interpolated between them, and a cycle is
            charged at the worst temperature that it passes through. Colder metal uses the coldest law.
        life_scatter: The standard deviation of log10 life, from 0 to 1, for laws that have none of their own.
            A fatigue law with neither gives no safe life.
        creep: A `LarsonMiller` or `PowerLawCreep` law. Without one, creep is not assessed.
        crack_growth: A `Paris` law for every temperature, or one for each temperature in °C. Log growth rate is
            interpolated between them, and a cycle is charged at the worst temperature that it passes through.
        source: Where the values come from, for reports.
        notes: What was assumed, for reports.
        warnings: What may make lives wrong, for reports. The material adds those that it finds itself.

    Example:
        >>> from reliability.fatigue import StrainLife
        >>> from reliability.materials import Material
        >>> law = StrainLife(E=170_000, sigma_f=1400, b=-0.07, eps_f=0.3, c=-0.7, K=1550, n=0.1)  # synthetic
        >>> alloy = Material(E=[(20, 200_000), (620, 170_000)], fatigue={600: law}, life_scatter=0.15)
        >>> float(alloy.at("E", 320)), alloy.scatter_variables
        (185000.0, ('fatigue_scatter',))
    """

    name: str = "Unnamed material"
    density: Tabulated | None = None
    E: Tabulated | None = None
    nu: Tabulated | None = None
    expansion: Tabulated | None = None
    expansion_reference: float = 20.0
    conductivity: Tabulated | None = None
    specific_heat: Tabulated | None = None
    yield_strength: Tabulated | None = None
    ultimate_strength: Tabulated | None = None
    fatigue: Mapping[float, FatigueLaw] = field(default_factory=dict, hash=False)
    life_scatter: float | None = None
    creep: CreepLaw | None = field(default=None, hash=False)
    crack_growth: CrackGrowth | None = field(default=None, hash=False)
    source: str = ""
    notes: Sequence[str] = ()
    warnings: Sequence[str] = ()
    _curves: tuple[LawAt, ...] = field(init=False, compare=False)

    def __post_init__(self) -> None:
        def keep(name: str, value: object) -> None:
            object.__setattr__(self, name, value)

        for name in ("name", "source"):
            if not isinstance(getattr(self, name), str):
                raise InputError(f"{name} must be text, not {getattr(self, name)!r:.60}.")
        for name, value in self._properties.items():
            if callable(value):
                raise InputError(f"{name} must be a number or a table of (°C, value) pairs, not a function.")
            keep(name, checked_property(name, value))
        keep("expansion_reference", TEMPERATURE.number("expansion_reference", self.expansion_reference))
        check_strengths(self.yield_strength, self.ultimate_strength)
        if self.life_scatter is not None:
            keep(
                "life_scatter",
                number("life_scatter (a standard deviation of log10 life)", self.life_scatter, 0, 1),
            )
        if not isinstance(self.creep, CreepLaw | None):
            raise InputError(f"creep must be a LarsonMiller or PowerLawCreep law, not {self.creep!r:.60}.")
        if self.crack_growth is not None:
            keep("crack_growth", checked_growth(self.crack_growth))
        keep("fatigue", checked_laws({} if self.fatigue is None else self.fatigue))
        keep("_curves", wired(self.fatigue, self.life_scatter))
        odd = [f"{self.name}: {text}" for text in unlike_a_metal(self._properties)]
        for text in odd:
            warn(text)
        own = [*odd, *(f"{self.name}: {text}" for text in self._law_warnings())]
        keep("notes", _lines("notes", self.notes))
        keep("warnings", (*_lines("warnings", self.warnings), *map(_OwnWarning, own)))

    def __repr__(self) -> str:
        return f"<Material {self.name!r}>"

    def __str__(self) -> str:
        rows = [f"  {label}: {text}" for label, text in constants_table(self)]
        remarks = [*(f"Warning: {text}" for text in self.warnings), *(f"Note: {text}" for text in self.notes)]
        return "\n".join([self.name, *rows, *remarks])

    def at(self, name: str, temperature: ArrayLike) -> Floats:
        """A property at each temperature, in the unit in which it was given.

        Args:
            name: The property, such as "E".
            temperature: In °C; a number or an array.
        """
        return property_at(name, required(self, name), np.asarray(temperature, dtype=float))

    @property
    def scatter_variables(self) -> tuple[str, ...]:
        """The standard normal variables of its scatter, which a study of a part adds to its inputs."""
        names = [name for at in self._curves for _, name, _ in at.wiring]
        if self.life_scatter is not None:
            names += [at.shared for at in self._curves if not at.wiring]
        if self.creep is not None and (self.creep.scatter or self.life_scatter):
            names.append(CREEP_SCATTER)
        return tuple(dict.fromkeys(names))

    @classmethod
    def from_coupons(
        cls, path: "PathName | DataTable", *, temperatures: Sequence[float] | None = None, **options: Any
    ) -> Self:
        """Fit a fatigue law, with its scatter, at each temperature of a table of strain-controlled tests.

        Each law is that of `fit_strain_life`, and its warnings become the material's. A temperature whose tests
        give no law is refused by name.

        Args:
            path: A table with one row a test, as a file or from `read_table`.
            temperatures: Those to fit, in °C; by default all. For a table without any, the one of all its tests.
            **options: Any argument of `Material` but `fatigue`, and the options by which `fit_strain_life` reads
                a table. `E` also serves each fit, at that fit's temperature.

        Example:
            >>> alloy = Material.from_coupons("tests.csv", E=[(20, 204e3), (700, 162e3)])  # doctest: +SKIP
        """
        from reliability.materials.coupons.by_temperature import FIT_OPTIONS, fitted_arguments

        own = [one.name for one in fields(cls) if one.init and one.name != "fatigue"]
        check_names("from_coupons has no option", options, (*own, *FIT_OPTIONS, "temperatures"))
        given = {name: options.pop(name) for name in own if name in options}
        fitted = fitted_arguments(path, temperatures, given.get("name"), given.get("E"), options)
        for name in ("notes", "warnings"):
            fitted[name] += _lines(name, given.pop(name, ()))
        fitted["source"] = f"{fitted['source']} {given.get('source', '')}".strip()
        return cls(**given | fitted)

    def save(self, path: PathName) -> Path:
        """Write one JSON file at `path`, which `load` reads, and return its path. Your own law cannot be saved."""
        from reliability.materials.storage import write_material

        arguments = {one.name: getattr(self, one.name) for one in fields(self) if one.init}
        return write_material(Path(path), arguments | {"warnings": _lines("warnings", self.warnings)})

    @classmethod
    def load(cls, path: PathName) -> Self:
        """Read the file at `path` that `save` wrote, or the material.json of a strain-life fit."""
        from reliability.materials.storage import read_material

        try:
            return cls(**read_material(Path(path)))
        except (TypeError, ValueError, AttributeError) as error:
            if str(Path(path)) in str(error):
                raise
            raise InputError(f"{path} is damaged. {str(error).rstrip('.')}. Mend or restore it.") from error

    @property
    def _properties(self) -> dict[str, Any]:
        return {name: value for name in PROPERTIES if (value := getattr(self, name)) is not None}

    def _law_warnings(self) -> Iterator[str]:
        for heat, law in self.fatigue.items():
            given = (self.E, self.ultimate_strength)
            E, strength = (None if x is None else float(interpolated(x, heat)) for x in given)
            yield from law_warnings(heat, law, E, strength)
        if self.life_scatter == 0 and not all(at.wiring for at in self._curves):
            yield "life_scatter is 0, so a safe life is only that of median material."
        creep_needs_it = self.creep is not None and not self.creep.scatter
        if (
            self.life_scatter
            and self._curves
            and all(at.wiring for at in self._curves)
            and not creep_needs_it
        ):
            yield "life_scatter is not used, as every law has scatter of its own."
        if self.creep is not None:
            yield from self.creep.warnings
            if not (self.creep.scatter or self.life_scatter):
                yield "the creep law has no scatter, so a safe life counts median creep. Give the law scatter=."
        growth = self.crack_growth or {}
        for one in [growth] if isinstance(growth, Paris) else growth.values():
            yield from rate_warnings(one)


def _lines(name: str, given: Any) -> tuple[str, ...]:
    lines = [given] if isinstance(given, str) else given
    if not (isinstance(lines, Sequence) and all(isinstance(line, str) for line in lines)):
        raise InputError(f"{name} must be text, or a list of texts; got {given!r:.60}.")
    return tuple(line for line in lines if not isinstance(line, _OwnWarning))


def required(material: Material, name: str) -> Any:
    """The property as it is held: a float, or a tuple of (°C, value) pairs."""
    if name not in PROPERTIES:
        raise InputError(f"A material has no property {name!r}. {suggest(str(name), PROPERTIES)}")
    if (value := getattr(material, name)) is None:
        unit = PROPERTIES[name].unit
        raise InputError(
            f"{material.name} has no {name}, which this job needs. Give the Material {name}="
            f"{unit and f' in {unit}'}, or add it to a copy: dataclasses.replace(material, {name}=...)."
        )
    return value


def curves(material: Material) -> list[LawAt]:
    """The fatigue laws, coldest first. A material without any is refused."""
    if not material._curves:
        raise InputError(
            f"{material.name} has no fatigue law, so it gives no life. Give the Material fatigue={{°C: law}}, "
            "or add one to a copy: dataclasses.replace(material, fatigue=...)."
        )
    return list(material._curves)


def growth_laws(material: Material) -> CrackGrowth:
    """The crack growth law, or the laws by temperature. A material without any is refused."""
    if material.crack_growth is None:
        raise InputError(
            f"{material.name} has no crack growth law. Give the Material crack_growth=Paris(...), or add one "
            "to a copy: dataclasses.replace(material, crack_growth=...)."
        )
    return material.crack_growth


def has_scatter(material: Material) -> bool:
    """Whether every fatigue law has scatter, of its own or from `life_scatter`. If not, there is no safe life."""
    return all(at.wiring or material.life_scatter is not None for at in curves(material))


def require_scatter(material: Material) -> None:
    if not has_scatter(material):
        bare = ", ".join(f"{at.temperature:g}" for at in curves(material) if not at.wiring)
        raise InputError(
            f"{material.name} gives no safe life, as its fatigue law at {bare} °C has no scatter. Give the "
            "Material life_scatter=, the standard deviation of log10 life in your tests."
        )


def cycle_lives(
    material: Material, life_of: Callable[[LawAt, Ints], Floats], coldest: ArrayLike, hottest: ArrayLike
) -> Floats:
    """The life of each cycle, at the worst temperature from its `coldest` to its `hottest` (°C, one a cycle).

    `life_of(law_at, index)` gives that law's lives, factor included, for the cycles `index`. Those lie along its
    last axis, and any samples along the axes before it. Beyond the laws, the nearest one is used.
    """
    uses = current_trial().uses
    before = len(uses)
    lives = worst_lives(curves(material), life_of, coldest, hottest)
    if material.life_scatter:  # A law cannot know that its scatter is added here.
        uses[before:] = [replace(use, cure="") for use in uses[before:]]
    return lives


def creep_hours(
    material: Material, stress: ArrayLike, temperature: ArrayLike, scatter: Mapping[str, Any]
) -> Floats:
    """Hours to rupture at each stress (MPa) and temperature (°C); infinite without a creep law."""
    law = material.creep
    if law is None:
        return np.full(np.broadcast(stress, temperature).shape, np.inf)
    # Most of a disk is far colder than any creep test. The law warns only where creep could count.
    with collect_warnings(), trying(LifeTrial()):
        median = np.asarray(law.life(stress, temperature))
    tested = law._limits()[1] or (-np.inf, np.inf)
    counts = (median < _NO_CREEP) | (np.asarray(temperature) > tested[1])
    if counts.any():
        current_trial().warnings += law._fit_warnings
        with trying(LifeTrial()):
            law.life(*(np.broadcast_to(x, counts.shape)[counts] for x in (stress, temperature)))
    return np.asarray(median * creep_factor(material, scatter))


def creep_factor(material: Material, scatter: Mapping[str, Any]) -> Floats:
    """The multiplier on median rupture life."""
    spread = (material.creep and material.creep.scatter) or material.life_scatter or 0.0
    return np.asarray(10 ** (spread * standard_normal(CREEP_SCATTER, scatter.get(CREEP_SCATTER, 0.0))))


def constants_table(material: Material) -> list[list[str]]:
    """Rows of (what, its values in words), from which a reviewer can check the material."""
    rows = [describe_property(*item, material.expansion_reference) for item in material._properties.items()]
    for at in material._curves:
        rows.append([f"Fatigue at {at.temperature:g} °C", describe_law(at.law, material.life_scatter)])
    rows.append(["Creep", describe_creep(material.creep, material.life_scatter)])
    if isinstance(growth := material.crack_growth, Paris):
        rows.append(["Crack growth", describe_growth(growth)])
    elif growth:
        rows += [[f"Crack growth at {heat:g} °C", describe_growth(law)] for heat, law in growth.items()]
    return rows + ([["Source", material.source]] if material.source else [])
