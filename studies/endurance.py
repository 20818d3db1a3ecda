"""The life that a 150 h endurance test uses, as hours of service (Xu et al.).

The paper does not publish its material constants, so the conversion takes its damages (Table 9) as input.
Its matrices go through the damage chain beside that, with ASSUMED constants. For your own engine, start from
`recalculated`: replace the points, and give folders of recordings as `service` and `tests`.

Tables, stresses and published figures: Xu, Wang, Xia and Qin, Aeroengine 41(2), 2015,
doi 10.13477/j.cnki.aeroengine.2015.02.013.
"""

from reliability.fatigue import LarsonMiller, PowerLawCreep, SNCurve
from reliability.usage import Damages, Point, Spectrum, Usage

# Cycles by valley (down) and peak speed, in %. Seconds by speed (down) and exhaust temperature, in °C.
# Tables 1 and 2: 473 flights.
SERVICE_CYCLES = """
valley       ≥95    90~95    80~90    70~80    60~70      <60
≥90           74        -        -        -        -        -
80~90       1255     2505     1358        -        -        -
70~80        269      307     1075       10        -        -
60~70         47       52      146      112       17        -
50~60        924       26      202     1292      360       81
40~50         34        4       11        4        -        -
<40          969        5        9        1        -       12
"""
SERVICE_DWELL = """
speed       ≥750  700~750  650~700  600~650  550~600  500~550  450~500  400~450     <400
≥95          192    28005    55900    18099     1740     1131      718       44        -
90~95         17     2060    25025   114875   137078    78457     6666      241        -
85~90          -      354     3028    41012   522323  2186775   522056     3030        4
80~85          -       69     1902     3073     7284   187812   558434    34956      287
70~80          -       11     2380     3264     1698    21073    62853    15325    21445
60~70          -        5      724     4174     2332     7346    19909    14453    36540
50~60          -       20      177     5268    23392   120113   167710    26040    27181
40~50          -        -        -        4      122      892     2913     3072     8622
30~40          -        -        -        -       13      187     1222     2119    11372
<30            -        -       41        8      537      640     2141     5781    39439
"""

# Tables 3 and 4: the test without its set-up runs.
TEST_CYCLES = """
valley       ≥95    90~95    80~90    70~80    60~70      <60
≥90            7        -        -        -        -        -
80~90         50       11        4        -        -        -
70~80         17        3        4        -        -        -
60~70          1        1        4        7        1        -
50~60         49        5       19       17       11        1
40~50          1        -        -        1        -        1
<40           25        -        -        -        -        2
"""
TEST_DWELL = """
speed       ≥750  700~750  650~700  600~650  550~600  500~550  450~500  400~450     <400
≥95            -     1968   154739     8550       21        -        -        -        -
90~95          -        9    19379    43442     6497       32        -        -        -
85~90          -        -    11144    19204    18144     7045      125        -        -
80~85          -        2       34     1801    21540    22123    20666      402        -
70~80          -        9     1387    26815    28713    17086     4203       15        -
60~70          -        3     1390     4527    30185    10036     5340       60        -
50~60          -        -      475     7483    23494    48125     7109       38        -
40~50          -        -        -       65      250      275       14       20        2
30~40          -        -        -        -        5       28       48       67      183
<30            -        -        -        -        -        -        -        2     2761
"""

# Tables 5 and 6: the set-up runs alone.
SET_UP_CYCLES = """
valley       ≥95    90~95    80~90    70~80    60~70      <60
≥90            -        -        -        -        -        -
80~90          4        2        -        -        -        -
70~80          -        1        3        -        -        -
60~70          -        -        -        -        1        -
50~60          4        3        2        3        1        -
40~50          -        -        -        1        -        1
<40           15        1        4        5        1       68
"""
SET_UP_DWELL = """
speed       ≥750  700~750  650~700  600~650  550~600  500~550  450~500  400~450     <400
≥95            -        1     5245      542        1        -        -        -        -
90~95          -        -      193      856     1634       14        -        -        -
85~90          -        -        -       28     1064      770      286        -        -
80~85          -        -        -        -       69      684     1004        -        -
70~80          -        -        2       21      116     2486     2250        1        -
60~70          -        -        2       35       97      357      562        8        -
50~60          -        -        -       48     1960    12958     2400       17        -
40~50          -        2        3      150      436      195       34       58        5
30~40          -        -        -        8       42      102      167      210      564
<30            -        -        -        -        -        -       11       72     4327
"""


def spectrum(cycles: str, dwell: str) -> Spectrum:
    rows = [[line.split() for line in table.strip().splitlines()] for table in (cycles, dwell)]
    return Spectrum.from_matrices(cycles=rows[0], dwell=rows[1])


service = spectrum(SERVICE_CYCLES, SERVICE_DWELL)
test = spectrum(TEST_CYCLES, TEST_DWELL)
set_up = spectrum(SET_UP_CYCLES, SET_UP_DWELL)

PARTS = {"blade": ["blade 1", "blade 2", "blade 3"], "disk": ["disk 1", "disk 2", "disk 3"]}
ALONE, WITH_SET_UP = "Test alone", "Test with set-up"

# ASSUMED: round values of the size usual for nickel alloys. They are no alloy's data, and not fitted to Table 9.
BLADE_FATIGUE = SNCurve(points=((1e3, 800), (1e7, 300)), ultimate=1000, reserve=1.15)
DISK_FATIGUE = SNCurve(points=((1e3, 900), (1e7, 350)), ultimate=1200, reserve=1.15)
BLADE_CREEP = PowerLawCreep(
    lines={600: (3.1, -0.05), 700: (3.05, -0.07), 800: (2.9, -0.1), 900: (2.7, -0.13), 1000: (2.5, -0.16)}
)
DISK_CREEP = LarsonMiller(coefficients=(-20, 48_750, -10_000), valid_stress=(100, 1000))


def point(name: str, stress: float, slope: float, offset: float) -> Point:
    blade = name in PARTS["blade"]
    return Point(
        name=name,
        stress=stress,
        metal_temperature=lambda exhaust: slope * exhaust + offset,
        fatigue=BLADE_FATIGUE if blade else DISK_FATIGUE,
        creep=BLADE_CREEP if blade else DISK_CREEP,
    )


# MPa at full speed (Tables 7 and 8); then the ASSUMED slope and offset of metal against exhaust temperature.
POINTS = {
    "blade 1": (176.36, 1.0, 200),  # leading edge at mid-span
    "blade 2": (656.47, 0.8, 100),  # shank, near the root
    "blade 3": (481.13, 0.9, 100),  # fillet under the platform
    "disk 1": (644, 0.6, 100),  # web
    "disk 2": (670, 0.7, 80),  # first serration of the slot
    "disk 3": (724, 0.7, 50),  # second serration
}

recalculated = Usage(
    name="With assumed constants",
    points=[point(name, *values) for name, values in POINTS.items()],
    parts=PARTS,
    service=service,
    tests={ALONE: test, WITH_SET_UP: test + set_up},
    test_hours=150,
    notes=(
        "The matrices, stresses and reserve factor are the paper's. Every other constant is ASSUMED, so these "
        "damages show the method and do not check Table 9.",
        *(
            f"ASSUMED for the {part}: the S-N line through "
            + " and ".join(f"{amplitude:g} MPa at {cycles:,.0f} cycles" for cycles, amplitude in law.points)
            + ", ultimate strength "
            f"{law.ultimate:g} MPa; creep {creep}."
            for part, law, creep in (
                ("blade", BLADE_FATIGUE, f"power law (a, b) by °C {BLADE_CREEP.lines}"),
                ("disk", DISK_FATIGUE, f"Larson-Miller coefficients {DISK_CREEP.coefficients}"),
            )
        ),
        "ASSUMED metal temperatures from the exhaust temperature t, in °C: "
        + "; ".join(f"{name}: {slope:g} t + {offset:g}" for name, (_, slope, offset) in POINTS.items())
        + ".",
    ),
)


def table_9(hours: float, *rows: tuple[float, float, float]) -> Damages:
    """Fatigue, creep and total damage at each point, as printed."""
    return Damages(hours=hours, points=dict(zip(POINTS, rows, strict=True)))


study = Usage(
    name="150 h endurance test",
    parts=PARTS,
    service=table_9(
        1445.89,
        *[(0.0026, 0.2100, 0.2126), (1.5111, 0.0344, 1.5455), (0.1661, 0.0778, 0.2439)],
        *[(0.2957, 0.0019, 0.2976), (0.6037, 0.0858, 0.6895), (0.3645, 0.0308, 0.3953)],
    ),
    tests={
        ALONE: table_9(
            test.duration,
            *[(1.38e-4, 0.1499, 0.15), (0.042, 0.0306, 0.0726), (0.0027, 0.0732, 0.0759)],
            *[(0.0124, 0.0010, 0.0134), (0.0249, 0.0524, 0.0773), (0.0154, 0.0197, 0.0351)],
        ),
        WITH_SET_UP: table_9(
            test.duration + set_up.duration,
            *[(2.61e-4, 0.1539, 0.1541), (0.1138, 0.0313, 0.1451), (0.0067, 0.0751, 0.0818)],
            *[(0.0338, 0.0011, 0.0348), (0.0639, 0.0536, 0.1175), (0.0403, 0.0206, 0.0609)],
        ),
    },
    test_hours=150,
    beside=recalculated,
    published={
        ALONE: {"blade": 140.32, "disk": 162.07},
        WITH_SET_UP: {"blade": 144.19, "disk": 246.37, "rate": 1.642},
    },
    notes=(
        "The damages are Table 9 of Xu, Wang, Xia and Qin, Aeroengine 41(2), 2015. Its material constants are "
        "not published, so the table cannot be recalculated. It is rounded, which moves the hours and the "
        "rate by up to 0.02 %.",
        "The service damage is the sum over a fleet's 473 flights and not one engine's, so it may pass 1.",
        "The shares here follow from the damages. Table 9 misprints two: 2.33 % for 2.23 %, 31.56 % for 21.56 %.",
    ),
)
