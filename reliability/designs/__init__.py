"""Several studies' results side by side, against a required life."""

from reliability.designs.comparison import DesignComparison, compare_designs

__all__ = ["DesignComparison", "compare_designs"]
