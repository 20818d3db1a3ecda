"""`crack_life`: cycles to fracture of a given crack under one repeated cycle."""

from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from reliability.core.arrays import Floats
from reliability.core.checks import common_shape, finite
from reliability.core.errors import InputError, suggest
from reliability.core.quantities import STRESS, TEMPERATURE, Quantity
from reliability.core.warning import warn
from reliability.fatigue.paris import CrackGrowth, Paris, checked_growth, constants_between, cycle_ends
from reliability.fracture.cracks import Cracks, Loading
from reliability.fracture.growth import grow
from reliability.fracture.large_body import round_lives
from reliability.materials.material import Material, growth_laws

_SIZE = Quantity("mm", 1e-6, 1e5)
_METRES = 0.1  # a hole's radius or a gradient's depth below this is likely in metres
_FACES = {"embedded": 0, "surface": 1, "corner": 2, "through": 0}
_OPTIONS = {
    "embedded": {"length", "distance", "thickness", "width", "gradient"},
    "surface": {"length", "thickness", "width", "gradient", "hole_radius"},
    "corner": {"length", "thickness", "width", "gradient", "hole_radius"},
    "through": {"width"},
}
# Depths below a hole's wall in radii, closest where Kirsch's stress bends most. Chords lie just above it.
_FROM_HOLE = (1 - np.linspace(0, 0.995, 96)) ** -1 - 1


def crack_life(
    law: CrackGrowth | Material,
    *,
    stress_range: ArrayLike,
    size: ArrayLike,
    shape: Literal["embedded", "surface", "corner", "through"],
    ratio: ArrayLike = 0.0,
    length: ArrayLike | None = None,
    distance: ArrayLike | None = None,
    thickness: ArrayLike | None = None,
    width: ArrayLike | None = None,
    hole_radius: ArrayLike | None = None,
    gradient: ArrayLike | None = None,
    final_size: ArrayLike | None = None,
    temperature: ArrayLike | None = None,
) -> Floats | float:
    """Cycles until a crack runs, or reaches the far side of the section. Depth and length grow separately.

    Numbers and the law's constants may be arrays, which broadcast. A crack that is already critical has a life
    of 0. One that is below the threshold, or that stops in a falling stress, has an infinite life.

    Args:
        law: A `Paris` law, or a `Material` that has `crack_growth`.
        stress_range: The greatest less the least stress normal to the crack, in MPa, in the part without it.
        size: In mm: the radius of an embedded crack, the depth of a surface or corner crack, or the half-length
            of a through crack.
        shape: "embedded" (a circle), "surface" (a semicircle), "corner" (a quarter circle), or "through" the
            middle of a panel. The body is large unless you give its sizes.
        ratio: The least stress over the greatest. The default is a cycle from zero.
        length: The semi-axis along the width in mm, for a crack that starts as an ellipse.
        distance: From an embedded crack's centre to the nearest face, in mm. The crack breaks through there.
            By default it lies in the middle of `thickness`.
        thickness: Of the section in the direction of the depth, in mm. At a hole it is the metal beside the hole.
        width: The whole section's, in mm. The crack lies in its middle, or at its corner. At a hole it is the
            hole's length.
        hole_radius: In mm, for a surface or corner crack in the wall of a round hole. `stress_range` is then
            that far from the hole in a wide plate, and the wall has three times as much (Kirsch, 1898).
        gradient: Pairs of (depth below the face in mm, stress as a multiple of `stress_range`). They start at
            depth 0, and the last value holds beyond them.
        final_size: In mm. Life ends at this `size` if the crack has not run by then.
        temperature: In °C, for a material with laws by temperature.

    Example:
        >>> from reliability.fatigue import Paris
        >>> law = Paris(C=9.25e-13, m=3.87, toughness=64.5)  # the titanium of FAA AC 33.14-1
        >>> round(crack_life(law, stress_range=500, size=0.5, shape="embedded"), -1)
        30230.0
    """
    if not isinstance(shape, str) or shape not in _FACES:
        hole = " For a crack at a hole, add hole_radius=." if "hole" in str(shape) else ""
        raise InputError(f"There is no shape {shape!r}. {suggest(str(shape), _FACES)}{hole}")
    lengths = {"length": length, "distance": distance, "thickness": thickness, "width": width}
    lengths |= {"hole_radius": hole_radius, "final_size": final_size}
    mm = {name: _SIZE.array(name, value) for name, value in lengths.items() if value is not None}
    mm["size"] = _SIZE.array("size", size)
    _check_options(shape, mm, gradient is not None)
    laws = _laws(law)
    given = {"stress_range": STRESS.array("stress_range", stress_range), "ratio": finite("ratio", ratio)[0]}
    if temperature is not None:
        given["temperature"] = TEMPERATURE.array("temperature", temperature)
    arrays = ("C", "m", "toughness", "threshold") if isinstance(laws, Paris) else ()
    samples = common_shape({name: np.asarray(getattr(laws, name)) for name in arrays} | given | mm)
    peak, _ = cycle_ends("stress_range", given["stress_range"], given["ratio"])
    if set(mm) == {"size"} and gradient is None and shape != "through":
        (constants,) = constants_between(laws, None, given.get("temperature"))
        lives, steepest = round_lives(constants, _FACES[shape], mm["size"], peak, given["ratio"]), 1.0
        lives = np.broadcast_to(lives, samples).flatten()
    else:
        cracks = _cracks(shape, mm)
        loading, place = _loading(given, mm, gradient, cracks)
        grown = grow(laws, cracks, loading, place=np.broadcast_to(place, samples), scale=peak)
        lives, steepest = grown.flights, np.max(loading.high, initial=0)
        warn(
            "A crack spends over a tenth of its life outside the shapes and sizes of Newman and Raju's "
            "equations, so its stress intensity is extrapolated.",
            int((grown.extrapolated > 0.1).sum()),
        )
    _warn(law, laws, given, mm, peak * steepest, samples)
    return lives.reshape(samples) if samples else float(lives[0])


def _laws(law: CrackGrowth | Material) -> CrackGrowth:
    if isinstance(law, Material):
        return growth_laws(law)
    if not isinstance(law, Paris | dict):
        raise InputError(f"law must be a Paris law, or a Material with crack_growth; got {law!r:.60}.")
    return law if isinstance(law, Paris) else checked_growth(law)


def _check_options(shape: str, mm: dict[str, Floats], gradient: bool) -> None:
    named = {*mm, *(["gradient"] if gradient else [])}
    if unused := sorted(named - _OPTIONS[shape] - {"size", "final_size"}):
        shapes = " or ".join(repr(one) for one, options in _OPTIONS.items() if unused[0] in options)
        raise InputError(f"{unused[0]} has no meaning for shape {shape!r}. It goes with {shapes}.")
    if {"gradient", "hole_radius"} <= named:
        raise InputError("hole_radius brings its own gradient. Give one of the two.")
    if gradient and shape == "embedded" and not named & {"distance", "thickness"}:
        raise InputError("An embedded crack in a gradient needs distance=, the depth of its centre in mm.")


def _cracks(shape: str, mm: dict[str, Floats]) -> Cracks:
    thickness, width, final = (
        mm.get(name, np.array(np.inf)) for name in ("thickness", "width", "final_size")
    )
    x = mm.get("distance", thickness / 2)
    if (x > thickness / 2).any():
        raise InputError("distance is to the nearest face, so it cannot be over half of thickness.")
    faces = _FACES[shape]
    return Cracks(
        depth=mm["size"],
        length=mm.get("length", mm["size"]),
        x=0 if faces else x,
        y=0 if faces == 2 else width / 2,
        thickness=thickness,
        width=width,
        final=final,
        through=shape == "through",
    )


def _loading(
    given: dict[str, Floats], mm: dict[str, Floats], gradient: ArrayLike | None, cracks: Cracks
) -> tuple[Loading, ArrayLike]:
    """A cycle whose peak is 1, and each sample's row in it. Samples share a row where they can."""
    own = [
        given["ratio"],
        given.get("temperature", 0),
        mm.get("hole_radius", 0),
        0 if gradient is None else cracks.x,
    ]
    broadcast = np.broadcast_arrays(*own)
    ratio, heat, radius, centre = (one.reshape(-1, 1) for one in broadcast)
    high, depths = np.ones_like(ratio), None
    if "hole_radius" in mm:
        near = (1 + _FROM_HOLE) ** -2
        high, depths = high[..., None] * (1 + near / 2 + 1.5 * near**2), radius * _FROM_HOLE
    elif gradient is not None:
        table = finite("gradient", gradient)[0]
        if table.ndim != 2 or table.shape[1] != 2 or len(table) < 2 or table[0, 0] != 0:
            raise InputError(
                "gradient must be pairs of (depth in mm, multiple) from depth 0: [(0, 1), (5, 0.6)]."
            )
        if (np.diff(table[:, 0]) <= 0).any():
            raise InputError("gradient needs rising depths. For a step in stress, give two close depths.")
        if table[-1, 0] < _METRES:
            warn(f"The gradient ends within {_METRES:g} mm of the face. Are its depths in metres?")
        if np.abs(table[:, 1]).max() > 20:
            raise InputError(
                "gradient gives the stress as a multiple of stress_range, not in MPa or percent."
            )
        high, depths = high[..., None] * table[:, 1], table[:, 0] - centre
    low = high * (ratio if depths is None else ratio[..., None])
    loading = Loading(high=high, low=low, depths=depths, hottest=heat if "temperature" in given else None)
    return loading, np.arange(len(ratio)).reshape(broadcast[0].shape)


def _warn(
    law: CrackGrowth | Material,
    laws: CrackGrowth,
    given: dict[str, Floats],
    mm: dict[str, Floats],
    peak: Floats,
    samples: tuple[int, ...],
) -> None:
    def where(found: ArrayLike, message: str) -> None:
        warn(message, int(np.broadcast_to(found, samples).sum()))

    plain = [
        one.ratio for one in ([laws] if isinstance(laws, Paris) else laws.values()) if one.walker is None
    ]
    where(
        given["ratio"] > min(plain, default=1) + 0.1,
        "The stress ratio is above that of the law's tests, and the law has no Walker exponent, so life may be "
        "too long. Give Paris walker=, or constants for this ratio with ratio=.",
    )
    where(
        mm["size"] < 0.01,
        "A crack is under 0.01 mm. Is its size in metres? One so short grows faster than Paris's law says.",
    )
    where((peak > 0) & (peak < 10), "The stress is below 10 MPa. Is it in GPa?")
    where(
        mm.get("hole_radius", np.inf) < _METRES,
        f"A hole's radius is under {_METRES:g} mm. If it is in metres, life is too long.",
    )
    where(
        isinstance(law, Paris) and "temperature" in given,
        "temperature has no effect on a single Paris law. Give laws by temperature, as {°C: Paris}.",
    )
    if "hole_radius" in mm and "thickness" in mm:
        where(
            mm["thickness"] < 5 * mm["hole_radius"],
            "The metal beside the hole is under five radii wide, so its stress is above a wide plate's and life "
            "may be too long. Give the solved stress as gradient= in place of hole_radius=.",
        )
    if isinstance(law, Material) and law.yield_strength is not None:
        where(
            peak > law.at("yield_strength", given.get("temperature", 20.0)),
            "The peak stress is above yield, where elastic fracture mechanics may give too long a life.",
        )
