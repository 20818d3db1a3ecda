"""Scikit-learn regressors that stand in for an expensive model."""

from surrogates.auto import Auto
from surrogates.compare_models import Score, compare
from surrogates.kriging import Kriging
from surrogates.pce import PCE
from surrogates.rbf import RBF
from surrogates.rsm import RSM
from surrogates.storage import load

__all__ = ["PCE", "RBF", "RSM", "Auto", "Kriging", "Score", "compare", "load"]
