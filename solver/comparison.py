"""Runs side by side."""

from solver.analysis.comparison import Comparison, compare_runs

__all__ = ["Comparison", "compare_runs"]
