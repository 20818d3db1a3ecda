"""Scikit-learn regressors that stand in for an expensive model."""

from surrogates.rsm import RSM

__all__ = ["RSM"]
