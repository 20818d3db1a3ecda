"""Life used in service: recordings, spectra and damage."""

from reliability.usage.given import Damages
from reliability.usage.job import Usage
from reliability.usage.mission import Mission
from reliability.usage.point import Damage, Point
from reliability.usage.result import UsageResult
from reliability.usage.spectrum import Spectrum

__all__ = ["Damage", "Damages", "Mission", "Point", "Spectrum", "Usage", "UsageResult"]
