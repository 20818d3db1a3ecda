"""Designs of experiments in the unit cube."""

from reliability.sampling.classical import BoxBehnken, CentralComposite, Factorial
from reliability.sampling.extended import Extended
from reliability.sampling.lhs import OptimalLHS
from reliability.sampling.plain import LHS, RandomDesign, Sobol
from reliability.sampling.sampler import Sampler

__all__ = [
    "LHS",
    "BoxBehnken",
    "CentralComposite",
    "Extended",
    "Factorial",
    "OptimalLHS",
    "RandomDesign",
    "Sampler",
    "Sobol",
]
