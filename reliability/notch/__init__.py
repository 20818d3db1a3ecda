"""Notches by critical distance: gradient search, calibration and specimen design."""

from reliability.notch.job import CriticalDistance
from reliability.notch.node_table import read_node_table
from reliability.notch.plate import NotchedPlate
from reliability.notch.result import CriticalDistanceResult
from reliability.notch.search import search_gradient
from reliability.notch.specimen import SpecimenDesign
from reliability.notch.specimen_result import SpecimenResult

__all__ = [
    "CriticalDistance",
    "CriticalDistanceResult",
    "NotchedPlate",
    "SpecimenDesign",
    "SpecimenResult",
    "read_node_table",
    "search_gradient",
]
