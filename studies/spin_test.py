"""Plan a spin test of a free-turbine disk, and judge its safe life (Wei et al.).

Every input is the paper's. For your own disk, replace the features and remove `published`; leave `tests`
out until a disk has been run.
"""

from reliability.spin import Feature, RigRun, SpinTest

study = SpinTest(
    name="Free-turbine disk spin test",
    features={
        "bore": Feature(
            engine_stress=742.7,
            engine_strength=1242.3,
            test_stress=746.15,
            test_rpm=52_618,
            test_min_stress=1.08,
        ),
        "rim": Feature(
            engine_stress=630.9,
            engine_strength=1212.54,
            test_stress=649.55,
            test_rpm=48_208,
            test_min_stress=1.08,
        ),
    },
    test_strength=1247.46,  # at 480 °C
    min_rpm=2000,
    load_factor=1.0,
    target_life=6500,
    tests=[RigRun(cycles=26_000, rpm=52_618, outcome="no crack")],
    published={
        "bore": {"test_stress": 746.15, "rpm": 52_618, "load_factor": 1.0, "safe_life": 6500},
        "rim": {"test_stress": 649.55, "rpm": 48_208, "load_factor": 1.19, "safe_life": 16_285},
    },
    notes=(
        "Inputs and published figures: Wei, Chen, Peng, Hou, Lei and Fu, Test Study on Low Cycle Fatigue Life of "
        "Aeroengine Free Turbine Disk. The target here is the life that the paper arrives at.",
        "Each feature's rig stress and speed are a pair from the paper's finite elements. The stress for K = 1 is "
        "calculated afresh, but its speed is scaled from that pair and so is no independent check.",
        "The paper rounds the rim's load factor to 1.19 before raising it to the power 5.28. Here it is not rounded.",
    ),
)
