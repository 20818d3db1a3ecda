"""Which of a disk's 41 dimensions drive its stresses, by grouped hypercubes and Morris (Fan et al., 2017).

To screen your own model, give its function and `nominal={...}`.
"""

from reliability import Screening
from reliability.disk import DetailedDisk

study = Screening(
    name="Screening 41 dimensions of a turbine disk",
    model=DetailedDisk(),
    relative_band=0.001,
    groups=4,
    runs=156,
    trajectories=5,  # enough for a response this close to linear
    seed=1,
    notes=[
        "The procedure and the bore radius, outer radius and rim thickness are those of Fan et al. (2017). The "
        "other dimensions and the loads are synthetic, so the short list is this disk's. Stresses are in MPa.",
        "The paper kept five dimensions of its own disk, and measured the three named above.",
    ],
)
