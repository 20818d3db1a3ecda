"""A disk as a study's model: meshed once, with nodes that follow the dimensions."""

import copy
import inspect
import math
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import KW_ONLY, dataclass, replace
from typing import Any

import numpy as np

from reliability.core.arrays import Floats, Ints
from reliability.core.checks import number
from reliability.core.errors import InputError, RunError, suggest
from reliability.core.model import Setup
from reliability.core.warning import collect_warnings
from reliability.disk.element import side_maximum
from reliability.disk.field import COMPONENTS, LEFT_OUT, Field, Place, current_watch, solve
from reliability.disk.mesh import Mesh
from reliability.disk.model import Disk
from reliability.disk.setup_warnings import far_from_nominal, light_loads, missed_peak, overridden, rim_load
from reliability.disk.solver import ElasticProblem, NominalStiffness

_LOADS = ("rpm", "rim_stress", "temperature")


@dataclass(frozen=True)
class Region:
    """The maximum of one stress component in a box of the section.

    The box is drawn on the nominal disk, and then moves with the material. Put its limits clear of the
    peak, and give each place that may peak its own region, or the output has a kink.

    Args:
        component: "von_mises", "radial", "axial", "hoop" or "shear".
        r: The least and greatest radius, in mm. By default there is no limit.
        z: The least and greatest axial position, in mm. By default there is no limit.
    """

    component: str = "von_mises"
    _: KW_ONLY
    r: tuple[float, float] = (-math.inf, math.inf)
    z: tuple[float, float] = (-math.inf, math.inf)

    def __post_init__(self) -> None:
        if self.component not in COMPONENTS:
            raise InputError(
                f"No stress is called {self.component!r}. {suggest(str(self.component), COMPONENTS)}"
            )
        for name, limits in (("r", self.r), ("z", self.z)):
            if np.shape(limits) != (2,) or not limits[0] <= limits[1]:
                raise InputError(f"A region's {name} must be (low, high) in mm, not {limits!r}.")


class ParametricDisk:
    """A disk as a study's model: floats by name in, the peak stress (MPa) of each region out.

    It meshes the nominal disk once and moves the nodes for each call, so remeshing adds no noise to small
    changes. A change that inverts an element, removes an edge or closes the bore is an error. The model
    is safe to call from threads, and pickles if `build` does.

    Args:
        build: Takes the parameters by name, and returns a `Disk` and a dict of its loads, which are the
            keywords of `Disk.solve`. `rim_stress` does not follow `rpm` unless `build` scales it.
        regions: A `Region` for each output. By default, "peak" is the whole section's von Mises stress.
        nominal: Values in place of the defaults of `build`, or all of them for `build(**values)`.

    Attributes:
        nominal: Every parameter's nominal value, by name.
        outputs: The regions' names.

    Example:
        >>> from reliability.disk import Disk, Elastic, ParametricDisk, Region
        >>> def build(bore=20.0, rpm=20_000.0):
        ...     outline = [(bore, 0), (100, 0), (100, 2), (bore, 2)]
        ...     return Disk(outline, Elastic(E=200_000, nu=0.3, density=8000)), {"rpm": rpm}
        >>> model = ParametricDisk(build, {"bore": Region("hoop", r=(0, 30))})
        >>> round(model(rpm=21_000)["bore"])
        322
    """

    _leaves_out: tuple[str, ...] = LEFT_OUT

    def __init__(
        self,
        build: Callable[..., tuple[Disk, Mapping[str, Any]]],
        regions: Mapping[str, Region] | None = None,
        *,
        nominal: Mapping[str, float] | None = None,
    ) -> None:
        self.build = build
        self.nominal = nominal_values(build, nominal or {})
        self.regions = {"peak": Region()} if regions is None else dict(regions)
        if not self.regions or not all(isinstance(region, Region) for region in self.regions.values()):
            raise InputError(
                "regions must be a dict of one or more, such as {'bore': Region('hoop', r=(0, 30))}."
            )
        self.outputs = tuple(self.regions)
        keyword = inspect.Parameter.KEYWORD_ONLY
        self.__signature__ = inspect.Signature(
            [inspect.Parameter(name, keyword, default=value) for name, value in self.nominal.items()]
        )
        disk, problem = self._case(self.nominal)
        self._rim, self._rim_warnings = problem.rim, disk._rim_warnings
        self._use(disk._mesh)
        self._near = None
        with collect_warnings(), suppress(InputError, RunError):  # each run reports its own
            self._near = NominalStiffness.of(disk._mesh, problem)

    def __repr__(self) -> str:
        values = ", ".join(f"{name}={value!r}" for name, value in self.nominal.items())
        return f"<{type(self).__name__}: {len(self._mesh.triangles)} elements, {values}>"

    def __call__(self, **values: float) -> dict[str, float]:
        """Each region's peak stress in MPa. Parameters left out of `values` take their nominal values."""
        field = self.field(**values)
        if watch := current_watch():
            watch.named += self._places(field).items()
        return self._maxima(field)

    def field(self, **values: float) -> Field:
        """The solved `Field`. Parameters left out of `values` take their nominal values."""
        checked = checked_values(values, self.nominal)
        try:
            disk, problem = self._case(checked)
            # The loaded face stays the nominal one, even if a dimension tilts it.
            problem = replace(problem, rim=self._rim, rim_warnings=self._rim_warnings, near=self._near)
            return solve(self._mesh.moved(disk._boundary), problem)
        except (InputError, RunError) as error:
            given = ", ".join(f"{name}={checked[name]:.8g}" for name in values) or "nominal values"
            raise type(error)(f"{error} (Disk with {given}.)") from error

    def refined(self) -> "ParametricDisk":
        """The same model with elements of half the size."""
        finer = copy.copy(self)
        finer._use(self._mesh.refined())
        return finer

    def _maxima(self, field: Field) -> dict[str, float]:
        return {
            name: side_maximum(getattr(field.nodal, self.regions[name].component)[sides], low, high)
            for name, (sides, low, high) in self._spans.items()
        }

    def _places(self, field: Field) -> dict[str, Place]:
        return {name: field._peak_place(self.regions[name].component, s) for name, s in self._spans.items()}

    def check_setup(self, medians: Mapping[str, float], used: Sequence[str]) -> Setup:
        field = self.field(**medians)
        warnings = [*far_from_nominal(medians, self.nominal), *light_loads(field)]
        places = self._places(field)
        if set(used) <= set(places):  # a subclass may give outputs of its own
            warnings += missed_peak(field, max(places[name].stress for name in used))
        return Setup(
            warnings,
            [*overridden(medians, self.nominal), *rim_load(field)],
            field._problem.rpm,
            {name: place.temperature for name, place in places.items()},
            float(field.temperature.max()),
            tuple(name for name, place in places.items() if place.holds_hottest),
        )

    def store_identity(self) -> tuple[Any, ...]:
        return self.build, self.nominal, self.regions, len(self._mesh.triangles)

    def _use(self, mesh: Mesh) -> None:
        self._mesh = mesh
        self._spans = {name: _clip(mesh, name, region) for name, region in self.regions.items()}

    def _case(self, values: Mapping[str, float]) -> tuple[Disk, ElasticProblem]:
        match self.build(**values):
            case (Disk() as disk, Mapping() as loads):
                for name in loads:
                    if name not in _LOADS:
                        raise InputError(f"No load is called {name!r}. {suggest(name, _LOADS)}")
                return disk, disk._problem(**loads)
        raise InputError("build must return a Disk and its loads, such as `return disk, {'rpm': rpm}`.")


def checked_values(given: Mapping[str, Any], nominal: Mapping[str, Any]) -> dict[str, float]:
    """The `nominal` values as floats, with those `given` in their place."""
    for name in given:
        if name not in nominal:
            raise InputError(f"The disk has no parameter {name!r}. {suggest(name, nominal)}")
    values = {**nominal, **given}
    for name, value in values.items():
        if value is inspect.Parameter.empty:
            raise InputError(f"{name} has no nominal value. Give it a default, or list it in `nominal`.")
    return {name: number(name, value) for name, value in values.items()}


def nominal_values(build: Callable[..., Any], given: Mapping[str, float]) -> dict[str, float]:
    """The defaults of `build`, with those `given` in their place. If it takes **values, any name will do."""
    parameters = inspect.signature(build).parameters.values()
    defaults = {p.name: p.default for p in parameters if p.kind not in (p.VAR_KEYWORD, p.VAR_POSITIONAL)}
    takes_any = any(p.kind == p.VAR_KEYWORD for p in parameters)
    return checked_values(given, {**defaults, **given} if takes_any else defaults)


def _clip(mesh: Mesh, name: str, region: Region) -> tuple[Ints, Floats, Floats]:
    """The element sides that enter a region, and the fractions of each at which they enter and leave."""
    start, end = mesh.points[mesh.sides[:, 0]], mesh.points[mesh.sides[:, 2]]
    low, high = np.zeros(len(start)), np.ones(len(start))
    for part, limits in ((np.real, region.r), (np.imag, region.z)):
        widened = np.add(limits, [-mesh.outline.tolerance, mesh.outline.tolerance])
        with np.errstate(divide="ignore", invalid="ignore"):
            enter, leave = np.sort((widened[:, None] - part(start)) / part(end - start), axis=0)
        low, high = np.maximum(low, enter), np.minimum(high, leave)
    kept = low <= high
    if not kept.any():
        raise InputError(
            f"Region {name!r} misses the section or is smaller than an element. Widen its r and z."
        )
    return mesh.sides[kept], low[kept], high[kept]
