"""Distributions of a study's uncertain inputs."""

from reliability.inputs.distributions import (
    Distribution,
    Gumbel,
    LogNormal,
    Normal,
    Tolerance,
    Truncated,
    Uniform,
    Weibull,
    as_distribution,
)

__all__ = [
    "Distribution",
    "Gumbel",
    "LogNormal",
    "Normal",
    "Tolerance",
    "Truncated",
    "Uniform",
    "Weibull",
    "as_distribution",
]
