"""The far tail: FORM, importance sampling and subset simulation."""

from reliability.analysis.rare.form import FORM
from reliability.analysis.rare.importance import ImportanceSampling
from reliability.analysis.rare.subset import SubsetSimulation

__all__ = ["FORM", "ImportanceSampling", "SubsetSimulation"]
