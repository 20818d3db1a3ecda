"""The part: a disk with its blades, material and flight."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any

import numpy as np

from reliability.core.arrays import Floats
from reliability.core.errors import InputError
from reliability.core.quantities import SPEED
from reliability.core.warning import collect_warnings, warn
from reliability.files.fields.field import MeshField
from reliability.files.fields.tensor import Tensor
from reliability.materials.material import Material
from reliability.rotor import checks, solve
from reliability.rotor.blades import Blades
from reliability.rotor.burst import Burst, burst_of
from reliability.rotor.drawing.drawing import Drawing, as_read
from reliability.rotor.features import Cuts, read_holes
from reliability.rotor.flight import AMBIENT, Phase, Recorded, Schedule, Trace, read_flight
from reliability.rotor.grid import Grid
from reliability.rotor.history import History
from reliability.rotor.holes import Holes
from reliability.rotor.life_map import LifeMap, map_of
from reliability.rotor.section import CrossSection, read_offsets, read_points
from reliability.rotor.slots import Slots

_NOT_GIVEN: Any = ...
NO_SLOTS = "The blade slots were not assessed, and they often govern a disk's life. Give slots=Slots(...)."


@dataclass(frozen=True, kw_only=True)
class Rotor:
    """A disk with its blades, its material, and either a flight or a steady temperature.

    Args:
        outline: The section's points in mm, in order either way round: (r, z), or (r, z, fillet radius).
            Or what `read_outline` returns.
        symmetric: Whether the outline is the half above z = 0.
        material: A `Material`.
        rpm: Full speed, in revolutions a minute.
        blades: The `Blades`. It must be given, and None says that there are none.
        holes: Each ring of bolt `Holes`.
        slots: The blade `Slots`. With them, the outline ends at their bottoms.
        temperature: The metal's steady temperature at full speed, in °C: a number, {"bore": , "rim": } for
            one that is linear in radius, or a function of r and z in mm. Give this or `flight`.
        film: For a flight, the film coefficient of each face in W/m²/K. A face with none is insulated.
        flight: A list of `Phase`, or what `read_recording` returns when it is given `gas`. It starts from
            rest at 20 °C, and ends by running down and cooling to it.
        faces: Edges by the name of their face, where edge i runs from the outline's point i to the next,
            counting from 0. "bore", "rim" and "sides" are found from the outline unless they are given here.
            With a drawing, list layers in place of edges.
        offsets: How far to move each named face or layer along its normal, in mm. A positive offset adds
            metal, so it makes a bore smaller. Fillets stay tangent, and a study's mesh follows.

    Example:
        >>> from reliability.materials import Material
        >>> from reliability.rotor import Rotor
        >>> steel = Material(name="steel", density=8000, E=200_000, nu=0.3)
        >>> ring = [(20, 0), (100, 0), (100, 2), (20, 2)]
        >>> rotor = Rotor(outline=ring, material=steel, rpm=20_000, blades=None, temperature=20)
        >>> round(rotor.mass, 3), round(rotor.history()[-1].stress.von_mises.max())
        (0.483, 292)
    """

    outline: Sequence[Sequence[float]] | Drawing
    symmetric: bool = False
    material: Material
    rpm: float
    blades: Blades | None = _NOT_GIVEN
    holes: Sequence[Holes] = ()
    slots: Slots | None = None
    temperature: float | Mapping[str, float] | Callable[[Any, Any], Any] | None = None
    film: Mapping[str, float] | None = None
    flight: Sequence[Phase] | Recorded | None = None
    faces: Mapping[str, Sequence[int | str]] = field(default_factory=dict)
    offsets: Mapping[str, float] = field(default_factory=dict)

    def __post_init__(self) -> None:
        if not isinstance(self.material, Material):
            raise InputError(f"material must be a Material, such as IN718; got {self.material!r:.60}.")
        if self.blades is not None and not isinstance(self.blades, Blades):
            raise InputError(
                "Give blades=Blades(count=, mass=, radius=), or blades=None if the disk has none. Their pull is "
                "a large part of its load."
            )
        if not isinstance(self.symmetric, bool | np.bool_):
            raise InputError(f"symmetric is True or False, not {self.symmetric!r:.60}.")
        if (self.temperature is None) == (self.flight is None):
            raise InputError(
                "Give one of temperature= (the metal's, steady, in °C) and flight= (with film=, from which the "
                f"metal's temperature is found); {'neither was' if self.flight is None else 'both were'} given."
            )
        if self.flight is None and self.film is not None:
            raise InputError("film acts only in a flight. Give flight= in place of temperature=, or no film.")
        keep = self.__dict__.update  # the checked values, copied so that the caller's can change
        keep(outline=self.outline if isinstance(self.outline, Drawing) else read_points(self.outline))
        keep(rpm=SPEED.number("rpm", self.rpm), offsets=read_offsets(self.offsets))
        with as_read(self.outline):
            keep(faces={name: edges for name, edges in self._section.named.items() if name in self.faces})
        keep(temperature=checks.checked_temperature(self.temperature))
        if self.flight is not None:
            keep(film=checks.checked_film(self.film, self._section), flight=read_flight(self.flight))
            _ = self._schedule  # it checks the gas against the faces
        if isinstance(self.flight, Trace):
            list(checks.recording_warnings(self.flight, self.rpm))  # it refuses another full speed
        if self.blades is not None:
            with as_read(self.outline):
                checks.check_blades(self.blades, self._section, self.rpm)
        keep(holes=read_holes(self.holes))
        if self.holes or self.slots is not None:
            _ = self._cuts  # it checks them against the section

    def __getstate__(self) -> dict[str, Any]:
        # What is cached must not reach a worker, nor change a study's fingerprint.
        return {item.name: getattr(self, item.name) for item in fields(self)}

    @property
    def mass(self) -> float:
        """The whole disk's mass in kg, less its holes and without its blades."""
        return self._section.volume * 1e-9 * solve.density(self.material) + self._cuts.mass

    def history(self) -> list[MeshField]:
        """The elastic stress and the temperature at each instant, starting from rest.

        Returns:
            A `MeshField` for each instant, with its `time` in seconds. x is radial, y is axial and zz is the
            hoop stress. A steady temperature gives two, with no times: at rest, and at full speed.
        """
        history = self._history
        for message in history.warnings:
            warn(message)
        return [
            MeshField(
                history.mesh.points,
                cells=history.mesh.cells,
                stress=Tensor(stress.copy()),
                temperature=history.temperature[i].copy(),
                increment=i + 1,
                time=None if history.seconds is None else float(history.seconds[i]),
            )
            for i, stress in enumerate(history.stress)
        ]

    def life_map(self, criterion: str = "both") -> LifeMap:
        """The life at every node and feature, with the hot spots.

        Args:
            criterion: "von_mises", "normal", or "both" for the shorter life of the two.
        """
        return map_of(self._history, self.material, criterion)

    def burst_speed(self, *, utilisation: float) -> float:
        """The speed in rpm at which the disk bursts, by its average hoop stress or its weakest radial section.

        It counts the blades, posts and holes, and the material's `ultimate_strength` at the metal's temperature.

        Args:
            utilisation: The share of that strength which the section reaches on average before it bursts, up
                to 1. It depends on the alloy's ductility and the disk's shape, so take it from overspeed tests.
        """
        return self._burst(utilisation).speed

    def _burst(self, utilisation: float) -> Burst:
        return burst_of(self._cuts, self._history, self.material, self.rpm, utilisation)

    @cached_property
    def _drawn(self) -> CrossSection:
        """The section before its offsets."""
        wetted = [str(face) for face in self.film] if isinstance(self.film, Mapping) else []
        return CrossSection.of(self.outline, self.symmetric, self.faces, wetted)

    @cached_property
    def _section(self) -> CrossSection:
        return self._drawn.offset(self.offsets) if self.offsets else self._drawn

    @cached_property
    def _cuts(self) -> Cuts:
        return Cuts.of(self._section, self.holes, self.slots, self.blades, solve.density(self.material))

    @cached_property
    def _schedule(self) -> Schedule | None:
        if self.flight is None:
            return None
        wetted = [face for face, coefficient in (self.film or {}).items() if coefficient]
        return Schedule.of(read_flight(self.flight), self._section.faces, wetted)

    @cached_property
    def _grid(self) -> Grid:
        with collect_warnings():  # solving gives them again
            return solve.grid_for(self._section, self.material, self.film or {}, self._schedule)

    @cached_property
    def _history(self) -> History:
        return self._history_on(self._grid)

    def _history_on(self, grid: Grid) -> History:
        """The flight on a grid, which may be a similar rotor's. It is meshed anew only if that cannot follow."""
        section, schedule = self._section, self._schedule
        grid = grid.moved(section) or self._own_grid(grid.refinements)
        mesh, seconds = grid.mesh, None
        pull = self._cuts.pull(self.rpm)
        with collect_warnings() as raised:
            if schedule is None:
                speed, temperature = np.array([0.0, 1.0]), solve.steady(section, mesh, self.temperature)
            else:
                seconds, temperature = solve.transient(
                    section, grid, self.material, self.film or {}, schedule
                )
                speed = np.interp(seconds, schedule.seconds, schedule.speed)
            stress = solve.stresses(grid, self.material, self.rpm, pull / section.halves, speed, temperature)
            history = History(
                mesh=MeshField(
                    np.column_stack([mesh.points.real, mesh.points.imag]), cells={"triangle6": mesh.triangles}
                ),
                stress=stress,
                temperature=temperature,
                seconds=seconds,
                places=section.places(mesh, grid.faces),
                singular=section.singular(mesh),
                phases=schedule.phases if schedule else (),
                facts=self._facts(grid, len(speed)),
                warnings=tuple(self._warnings(grid, temperature)),
                notes=tuple(self._notes()),
            )
            rim = np.unique(mesh.sides_on(grid.loaded))
            history = self._cuts.added_to(history, self.material, rim, self.rpm * speed)
        return replace(history, warnings=(*history.warnings, *raised))

    def _own_grid(self, refinements: int) -> Grid:
        return self._own_grid(refinements - 1).refined() if refinements else self._grid

    def _facts(self, grid: Grid, instants: int) -> dict[str, str]:
        pull = "none: the disk has no blades"
        if blades := self.blades:
            points, area = self._section.seat()
            radii = " to ".join(dict.fromkeys(f"{r:.4g}" for r in (points.real.min(), points.real.max())))
            low = -points.imag.max() if self.symmetric else points.imag.min()
            pull = (
                f"{blades.pull(self.rpm) / 1000:,.1f} kN at full speed, from {blades.count} blades of "
                f"{blades.mass:.4g} kg at {blades.radius:.4g} mm. It is {blades.pull(self.rpm) / area:.3g} MPa on "
                f"the rim at r = {radii} mm, z = {low:.4g} to {points.imag.max():.4g} mm"
            )
        heat = "a given steady temperature" if self.flight is None else "transient heat conduction"
        half = ", on the half above z = 0" if self.symmetric else ""
        facts = {
            "Mass": f"{self.mass:.4g} kg, without blades",
            "Full speed": f"{self.rpm:,.0f} rpm",
            "Total blade pull": pull,
            "Stress method": f"Axisymmetric linear elastic finite elements, with {heat}",
            "Mesh": f"{len(grid.mesh.triangles):,} six-node triangles and {len(grid.mesh.points):,} nodes{half}",
            "Time steps": f"{instants} instants, from rest at {AMBIENT:g} °C",
        }
        if isinstance(self.outline, Drawing):
            facts["Outline"] = str(self.outline)
        for face, mm in self.offsets.items():
            length = sum(self._drawn.outline.pieces[i].length for i in self._drawn.moved_by(face))
            facts[f"Offset of {face}"] = (
                f"{abs(mm):.4g} mm of metal {'removed' if mm < 0 else 'added'}, along {length:.4g} mm of the outline"
            )
        if self.film:
            facts["Film"] = ", ".join(f"{face} {value:,.6g}" for face, value in self.film.items()) + " W/m²/K"
        for i, phase in enumerate(self.flight if isinstance(self.flight, tuple) else ()):
            facts[f"Phase {i + 1}, {phase.name}"] = (
                f"{phase.minutes:.4g} min at {100 * phase.speed:.4g} % speed, with a ramp of "
                f"{phase.ramp_seconds:.3g} s. Gas: {_celsius(phase.gas)}"
            )
        if self.temperature is not None:
            facts["Metal temperature"] = _celsius(self.temperature)
        return facts

    def _warnings(self, grid: Grid, temperature: Floats) -> Iterator[str]:
        if self.blades is not None:
            if self.slots is None:
                yield NO_SLOTS
            yield from checks.blade_warnings(self.blades, self._section, self.mass)
        if isinstance(self.outline, Drawing):
            yield from self.outline.warnings
            yield from checks.layer_warnings(self._section, self.film or {})
        yield from checks.offset_warnings(self._drawn, self.offsets)
        yield from checks.shape_warnings(self._section, self.rpm)
        given = [] if callable(self.temperature) else [self.temperature]
        if self._schedule is not None:
            yield from checks.flight_warnings(self._schedule, self.film or {})
            given = [phase.gas for phase in self.flight] if isinstance(self.flight, tuple) else []
        values = [v for item in given for v in (item.values() if isinstance(item, Mapping) else [item]) if v]
        yield from checks.heat_warnings(values, float(temperature.max()))
        if grid.coarse:
            yield (
                "The surface heats faster than the finest mesh can follow, so thermal stress there may be out by "
                "over 2 %. Check the film coefficients and ramp_seconds."
            )
        if isinstance(self.flight, Trace):
            yield from checks.recording_warnings(self.flight, self.rpm)

    def _notes(self) -> Iterator[str]:
        if isinstance(self.outline, Drawing):
            yield from self.outline.notes
        if self.flight is None:
            yield (
                f"A cycle runs from rest at {AMBIENT:g} °C to full speed at the steady temperature. Thermal stress "
                "during warming and cooling is not assessed, and can be larger; give a flight for that."
            )
        elif dry := [repr(face) for face in self._section.faces if not (self.film or {}).get(face)]:
            yield f"These faces have no film, and so are insulated: {', '.join(dry)}."
        if isinstance(self.flight, Trace):
            yield from self.flight.notes


def _celsius(given: Any) -> str:
    if isinstance(given, Mapping):
        return ", ".join(f"{face} {value:.4g} °C" for face, value in given.items())
    return "a function of r and z" if callable(given) else f"{given:.4g} °C"
