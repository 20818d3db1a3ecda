"""Plan a cyclic spin test of a disk, and judge the safe life that it shows."""

from reliability.spin.from_disk import disk_features
from reliability.spin.job import SpinTest
from reliability.spin.parts import Feature, RigRun

__all__ = ["Feature", "RigRun", "SpinTest", "disk_features"]
