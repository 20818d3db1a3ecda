"""Life used in service: recordings, spectra and damage."""

from reliability.usage.mission import Mission
from reliability.usage.point import Damage, Point

__all__ = ["Damage", "Mission", "Point"]
