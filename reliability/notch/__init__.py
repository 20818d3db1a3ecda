"""Notches by critical distance: gradient search, calibration and specimen design."""

from reliability.notch.job import CriticalDistance
from reliability.notch.plate import NotchedPlate
from reliability.notch.result import CriticalDistanceResult

__all__ = [
    "CriticalDistance",
    "CriticalDistanceResult",
    "NotchedPlate",
]
