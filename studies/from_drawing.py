"""Safe life, life map, mass and burst margin from a drawing, a gauge sheet, coupon tests and a recording.

The four files are synthetic. `disklife new --from from_drawing` copies them with this study. Replace them with
your own, and then go through the values and notes below.
Units: mm, MPa, °C, rpm, kg and W/m²/K.
"""

from pathlib import Path
from typing import Any

from reliability import InputError, MonteCarlo, OptimalLHS, Study, fit_distribution
from reliability.materials import IN718, Material
from reliability.rotor import Blades, Rotor, Slots, read_outline
from reliability.usage import read_recording

FILES = Path(__file__).with_name(f"{Path(__file__).stem}_files")  # study.py reads study_files
RPM = 19_000  # full speed

# The half section, up to the slots' bottoms. A line on the layer "web" marks the face that the gauge measures.
drawing = read_outline(FILES / "section.dxf", axis="y")  # axis is that of rotation
BORE = 2 * drawing.extent()[0]  # the bore's diameter, as drawn
WEB = 2 * max(map(abs, drawing.extent("web")[2:]))  # the thickness there, or the greatest if it tapers


def measured(column: str, drawn: float) -> Any:
    """The fit to a column of the gauge sheet. A face moves by its difference from the size as drawn."""
    fit = fit_distribution(FILES / "gauge_sheet.csv", column=column)
    if abs(fit.mean - drawn) > 0.05 * drawn:  # more than any part is out
        raise InputError(
            f"The gauge sheet's {column!r} averages {fit.mean:.5g}, but it is drawn as {drawn:.5g} mm ({drawing}). "
            "Give whole sizes in mm, not radii, halves or deviations, and check the drawing's axis= and units=."
        )
    return fit


bore, web = measured("bore diameter", BORE), measured("web thickness", WEB)

# The coupons give the fatigue law and its scatter. They cannot give the other properties.
alloy = Material.from_coupons(
    FILES / "coupons.csv",
    name="Coupon alloy",
    density=IN718.density,
    E=IN718.E,
    nu=IN718.nu,
    expansion=IN718.expansion,
    expansion_reference=IN718.expansion_reference,
    conductivity=IN718.conductivity,
    specific_heat=IN718.specific_heat,
    yield_strength=IN718.yield_strength,
    ultimate_strength=IN718.ultimate_strength,
    notes=["All properties but the fatigue law are IN718's, from public sources, and are not design data."],
)

# The gas at the bore was not recorded, so it is given as (share of full speed, °C).
flight = read_recording(
    FILES / "flight.csv", full_speed=RPM, gas={"rim": "rim gas", "bore": [(0, 20), (0.6, 300), (1.02, 460)]}
)


def disk(bore_diameter: float = BORE, web_thickness: float = WEB) -> Rotor:
    return Rotor(
        outline=drawing,
        symmetric=True,
        offsets={"bore": (BORE - bore_diameter) / 2, "web": (web_thickness - WEB) / 2},  # each adds metal
        faces={"sides": ["web"]},
        material=alloy,
        rpm=RPM,
        blades=Blades(count=48, mass=0.07, radius=178),
        slots=Slots(kt=2.0, kt_pull=2.0, radius=150, depth=12, post_mass=0.025),
        film={"bore": 500, "sides": 300, "rim": 390},
        flight=flight,
    )


study = Study(
    name="A disk from its drawing",
    part=disk,
    inputs={"bore_diameter": bore.distribution, "web_thickness": web.distribution},
    utilisation=0.85,  # the share of the ultimate strength that is reached at burst
    sampler=OptimalLHS(12),  # Each run solves the whole flight. More inputs need more runs.
    tail_runs=8,
    analysis=MonteCarlo(200_000),
    unit="flights",
    notes=["The drawing, gauge sheet, coupons and flight are synthetic, as are the blades, slots and films."],
)
