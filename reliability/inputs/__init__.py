"""Distributions of a study's uncertain inputs."""

from reliability.inputs.distributions import Distribution as Distribution
from reliability.inputs.distributions import Gumbel as Gumbel
from reliability.inputs.distributions import LogNormal as LogNormal
from reliability.inputs.distributions import Normal as Normal
from reliability.inputs.distributions import Tolerance as Tolerance
from reliability.inputs.distributions import Truncated as Truncated
from reliability.inputs.distributions import Uniform as Uniform
from reliability.inputs.distributions import Weibull as Weibull
from reliability.inputs.distributions import as_distribution as as_distribution
