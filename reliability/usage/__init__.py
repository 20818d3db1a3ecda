"""Life used in service: recordings, spectra and damage."""

from reliability.usage.given import Damages
from reliability.usage.job import Usage
from reliability.usage.matrices import Matrices
from reliability.usage.mission import Mission
from reliability.usage.point import Damage, Point
from reliability.usage.recording import Problem, Recording, read_recording
from reliability.usage.result import UsageResult
from reliability.usage.spectrum import Spectrum

__all__ = [
    "Damage",
    "Damages",
    "Matrices",
    "Mission",
    "Point",
    "Problem",
    "Recording",
    "Spectrum",
    "Usage",
    "UsageResult",
    "read_recording",
]
