"""Life used in service: recordings, spectra and damage."""

from reliability.usage.given import Damages
from reliability.usage.job import Usage
from reliability.usage.matrices import Matrices
from reliability.usage.mission import Mission
from reliability.usage.point import Point
from reliability.usage.recording import Recording, read_recording
from reliability.usage.spectrum import Spectrum

__all__ = [
    "Damages",
    "Matrices",
    "Mission",
    "Point",
    "Recording",
    "Spectrum",
    "Usage",
    "read_recording",
]
