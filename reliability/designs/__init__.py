"""Several studies' results side by side, against a required life."""

from reliability.designs.comparison import DesignComparison as DesignComparison
from reliability.designs.comparison import compare_designs as compare_designs
