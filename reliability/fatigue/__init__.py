"""Fatigue life as plain array mathematics. Stress in MPa, strain as a fraction, life in cycles."""

from reliability.fatigue.cyclic import LocalCycle, RambergOsgood
from reliability.fatigue.gh720li import GH720LI_650C
from reliability.fatigue.strain_life import StrainLife

__all__ = ["GH720LI_650C", "LocalCycle", "RambergOsgood", "StrainLife"]
