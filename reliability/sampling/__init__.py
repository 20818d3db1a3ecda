"""Designs of experiments in the unit cube."""

from reliability.sampling.classical import BoxBehnken as BoxBehnken
from reliability.sampling.classical import CentralComposite as CentralComposite
from reliability.sampling.classical import Factorial as Factorial
from reliability.sampling.extended import Extended as Extended
from reliability.sampling.lhs import OptimalLHS as OptimalLHS
from reliability.sampling.plain import LHS as LHS
from reliability.sampling.plain import RandomDesign as RandomDesign
from reliability.sampling.plain import Sobol as Sobol
from reliability.sampling.sampler import Sampler as Sampler
