"""A study to edit. Run it with: disklife run THIS_FILE

Units: mm, MPa, °C, rpm, kg and W/m²/K. The disk and its flight are synthetic.
To start from a drawing, measured dimensions and coupon tests: disklife new other.py --from from_drawing
"""

from reliability import Normal, Study, Tolerance
from reliability.materials import IN718
from reliability.rotor import Blades, Holes, Phase, Rotor, Slots

# Speed is a share of full speed, and gas is the temperature at each face. The flight starts and ends at rest.
flight = [
    Phase("idle", minutes=5, speed=0.6, gas={"bore": 300, "rim": 340}),
    Phase("take-off", minutes=2, speed=1.0, gas={"bore": 450, "rim": 540}),
    Phase("cruise", minutes=55, speed=0.9, gas={"bore": 430, "rim": 490}),
]


def disk(bore: float = 40, web: float = 9, rpm: float = 14_000) -> Rotor:
    """The defaults are the nominal values, and any argument can be an input."""
    return Rotor(
        # Each point of the half section is (r, z), or (r, z, fillet radius). It ends at the slots' bottoms.
        outline=[
            (bore, 0),
            (150, 0),
            (150, 12),
            (141, 12),
            (132, 7, 10),
            (80, web, 20),
            (58, 22),
            (bore, 22),
        ],
        symmetric=True,
        material=IN718,  # Its constants are from public sources, and are not design data.
        rpm=rpm,
        blades=Blades(count=48, mass=0.07, radius=178),  # the mass and centre of mass of one blade
        holes=[Holes(count=16, diameter=8, radius=100)],
        slots=Slots(kt=2.2, kt_pull=3.0, radius=150, depth=12, post_mass=0.025),
        film={"bore": 500, "sides": 300, "rim": 390},
        flight=flight,
    )


# The study finds the hot spots, and adds the material's own scatter.
study = Study(
    name="My disk",
    part=disk,
    inputs={
        "web": Tolerance(9, 0.1),  # nominal ± band, or fit_distribution(FILE, column=NAME).distribution
        "rpm": Normal(14_000, 50),  # mean, standard deviation
    },
    required_life=20_000,
    unit="flights",
    notes=["The disk, its flight and its inputs are synthetic."],
)
