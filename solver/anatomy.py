"""One point's step, taken apart."""

from solver.analysis.anatomy import Anatomy, anatomy

__all__ = ["Anatomy", "anatomy"]
