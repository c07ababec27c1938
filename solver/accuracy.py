"""The error of each eigenvalue under QZ, the plain iteration and the polished one."""

from solver.analysis.accuracy import Accuracy, compare

__all__ = ["Accuracy", "compare"]
