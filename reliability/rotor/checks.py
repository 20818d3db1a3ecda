"""Signs that a rotor is not the one that its author meant. What is impossible is refused; the rest is warned of."""

import math
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np

from reliability.core.checks import number
from reliability.core.errors import InputError, suggest
from reliability.core.quantities import TEMPERATURE
from reliability.disk.outline import area_of
from reliability.disk.setup_warnings import slow_rim
from reliability.report.page import percent
from reliability.rotor.blades import Blades
from reliability.rotor.flight import Schedule, Trace
from reliability.rotor.section import CrossSection, plane_edges

_UNBEARABLE = 3000.0  # MPa on the rim, more than any alloy's strength
_FASTEST_RIM = 750.0  # m/s
_HOTTEST_METAL = 800.0  # °C: the best disk alloys serve to about 750
_FILMS = (10.0, 50_000.0)  # W/m²/K: from still air to boiling water
_LARGE_OFFSET = 0.1  # of the section's area, which is far beyond any tolerance
_LONGEST = 24 * 3600.0


def checked_temperature(temperature: Any) -> Any:
    if temperature is None or callable(temperature):
        return temperature
    if not isinstance(temperature, Mapping):
        return TEMPERATURE.number("temperature", temperature)
    if set(temperature) != {"bore", "rim"}:
        raise InputError(
            f"temperature by face needs 'bore' and 'rim' and no others; got {list(temperature)}. For another "
            "field, give a function of r and z."
        )
    return {face: TEMPERATURE.number(f"temperature[{face!r}]", temperature[face]) for face in ("bore", "rim")}


def checked_film(film: Any, section: CrossSection) -> dict[str, float]:
    example = "in W/m²/K by face, such as film={'bore': 400, 'sides': 200, 'rim': 2500}"
    if film is not None and not isinstance(film, Mapping):
        raise InputError(f"film gives the film coefficients {example}; got {film!r:.60}.")
    checked = {}
    for face, value in (film or {}).items():
        if face not in section.faces:
            cure = "A solid disk has none." if face == "bore" else suggest(str(face), section.faces)
            raise InputError(f"film names {face!r}, which is no face of this rotor. {cure}")
        checked[face] = number(f"film[{face!r}]", value, 0, 1e12)
        if 0 < checked[face] < 0.1:
            raise InputError(
                f"film[{face!r}] = {value:g} looks like W/mm²/K. Give it in W/m²/K: multiply by 1e6."
            )
    if not any(checked.values()):
        raise InputError(f"A flight needs a film, or the gas never warms the disk. Give it {example}.")
    return checked


def check_blades(blades: Blades, section: CrossSection, rpm: float) -> None:
    points, area = section.seat()
    if area <= 1e-9 * section.outline.span**2:
        raise InputError("No edge of faces['rim'] faces outward, so the blades have nothing to pull on.")
    if blades.radius < 0.98 * points.real.min():
        raise InputError(
            f"The blades' radius of {blades.radius:g} mm lies inside the disk, whose rim is at "
            f"{points.real.max():.4g} mm. Give the radius of a blade's centre of mass, in mm from the axis."
        )
    if (stress := blades.pull(rpm) / area) > _UNBEARABLE:
        raise InputError(
            f"The blades would pull on the rim with {stress:,.0f} MPa, which no metal bears. Give the mass of one "
            f"blade in kg, not grams (it is {blades.mass:g}), and check their radius, rpm and the rim's width."
        )


def blade_warnings(blades: Blades, section: CrossSection, disk_mass: float) -> Iterator[str]:
    total, outer = blades.count * blades.mass, section.outline.outer_radius
    if not 0.005 < total / disk_mass < 3:
        yield (
            f"The blades weigh {total:.3g} kg in all, and the disk {disk_mass:.3g} kg. Check that mass is one "
            "blade's, in kg."
        )
    if blades.radius > 2 * outer:
        yield (
            f"The blades' radius, {blades.radius:g} mm, is over twice the rim's. Check that it is not a diameter."
        )
    ends, (points, area) = np.array([piece.start for piece in section.outline.pieces]), section.seat()
    width, near = area / (2 * math.pi * outer * section.halves), ends.imag[section.share(ends.real) > 0.75]
    cure = "If they sit elsewhere, name those edges with faces={'rim': [...]}."
    if "rim" in section.named:
        return
    if len(near) and width < 0.25 * np.ptp(near):
        yield f"The blades pull on only {width:.3g} mm of the {np.ptp(near):.3g} mm that the rim spans. {cure}"
    elif np.ptp(section.share(points.real)) > 0.1:
        yield f"The blades' pull is spread on surfaces from r = {points.real.min():.4g} to {outer:.4g} mm. {cure}"


def shape_warnings(section: CrossSection, rpm: float) -> Iterator[str]:
    outline = section.outline
    yield from slow_rim(rpm, outline.outer_radius)
    if (speed := rpm * math.pi / 30 * outline.outer_radius / 1000) > _FASTEST_RIM:
        yield f"The rim moves at {speed:,.0f} m/s. Check rpm, and that the outline gives radii, not diameters."
    heights = np.array([piece.start.imag for piece in outline.pieces])
    flat = sum(edge.length for edge in plane_edges(outline))
    stepped = np.any((heights > 0.01 * heights.max()) & (heights < 0.8 * heights.max()))
    if not section.cut and stepped and flat > 0.95 * (outline.outer_radius - outline.inner_radius):
        yield (
            "The outline is flat along z = 0 from bore to rim, as half a section is, but it was solved as the "
            "whole disk. If it is a half, give symmetric=True."
        )


def offset_warnings(drawn: CrossSection, offsets: Mapping[str, float]) -> Iterator[str]:
    """A measured size that is given as an offset adds metal, and so usually life."""
    pieces = drawn.outline.pieces
    for name, mm in offsets.items():
        share = abs(mm) * sum(pieces[i].length for i in drawn.moved_by(name)) / abs(area_of(pieces))
        if share > _LARGE_OFFSET:
            yield (
                f"An offset of {mm:g} mm changes the section's area by about {100 * share:.0f} %, at {name!r}. "
                "Check that it is the change from the drawn size, and not the size itself."
            )


def layer_warnings(section: CrossSection, film: Mapping[str, float]) -> Iterator[str]:
    """A layer that was drawn for another purpose takes its edges out of the sides, and so out of their film."""
    own = [name for name in section.layers if name in section.faces and name not in ("bore", "rim")]
    for name in (name for name in own if name not in film and film.get("sides")):
        yield (
            f"The layer {name!r} is a face of its own with no film, so it is insulated. Give it a film (0 to keep "
            f"it insulated), or make it part of the sides with faces={{'sides': [{name!r}]}}."
        )


def recording_warnings(trace: Trace, rpm: float) -> Iterator[str]:
    """A recording's speeds are fractions of the rotor's rpm, so that a study can vary it."""
    if trace.rpm is not None and not math.isclose(rpm, trace.rpm, rel_tol=0.002):
        text = (
            f"The recording was read with full_speed={trace.rpm:g}, but the rotor's rpm is {rpm:g}, so the rotor "
            f"turns at {100 * rpm / trace.rpm:.1f} % of each recorded speed. Give both the same value."
        )
        if not math.isclose(rpm, trace.rpm, rel_tol=0.1):
            raise InputError(text)
        yield text
    yield from trace.warnings


def heat_warnings(given: Iterable[float], hottest: float) -> Iterator[str]:
    """`given` are the temperatures that the user wrote, and `hottest` is the metal's."""
    values = [value for value in given if value != 20]
    if hottest > _HOTTEST_METAL:
        yield f"The metal reaches {hottest:.0f} °C, more than disk alloys bear. Check for kelvin or °F."
    elif values and all(math.isclose(value % 1, 0.15) or value in (288, 293) for value in values):
        yield f"A temperature of {values[0]:g} looks like kelvin, but it was taken as °C."


def flight_warnings(schedule: Schedule, film: Mapping[str, float]) -> Iterator[str]:
    for face, value in film.items():
        if value and not _FILMS[0] <= value <= _FILMS[1]:
            yield (
                f"The film coefficient of {face!r} is {value:g} W/m²/K, and a disk's lie from about 50 to 10,000. "
                "Check its unit: 1 kW/m²/K and 1 mW/mm²/K are both 1000."
            )
    if not 0.7 <= (fastest := schedule.speed.max()) <= 1.25:
        yield f"The flight's highest speed is {percent(fastest)} of rpm. Check that speed is a fraction of rpm."
    if schedule.seconds[-1] > _LONGEST:
        yield f"The flight lasts {schedule.seconds[-1] / 3600:.3g} hours. Check that its times are not in seconds."
