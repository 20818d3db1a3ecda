"""Notches by critical distance: gradient search, calibration and specimen design."""

from reliability.notch.job import CriticalDistance
from reliability.notch.node_table import read_node_table
from reliability.notch.plate import NotchedPlate
from reliability.notch.search import search_gradient
from reliability.notch.specimen import SpecimenDesign

__all__ = [
    "CriticalDistance",
    "NotchedPlate",
    "SpecimenDesign",
    "read_node_table",
    "search_gradient",
]
