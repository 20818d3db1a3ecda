"""The far tail: FORM, importance sampling and subset simulation."""

from reliability.analysis.rare.form import FORM as FORM
from reliability.analysis.rare.importance import ImportanceSampling as ImportanceSampling
from reliability.analysis.rare.subset import SubsetSimulation as SubsetSimulation
