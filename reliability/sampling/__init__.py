"""Designs of experiments in the unit cube."""

from reliability.sampling.lhs import OptimalLHS
from reliability.sampling.sampler import Sampler

__all__ = ["OptimalLHS", "Sampler"]
