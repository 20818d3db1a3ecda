"""Axisymmetric thermo-elastic stress in a rotating disk. Units: mm, MPa, °C, rpm, kg/m³."""

from .detailed import DetailedDisk
from .field import Field, Stress
from .material import Elastic
from .model import Disk
from .parametric import ParametricDisk, Region
from .turbine import TurbineDisk

__all__ = ["DetailedDisk", "Disk", "Elastic", "Field", "ParametricDisk", "Region", "Stress", "TurbineDisk"]
