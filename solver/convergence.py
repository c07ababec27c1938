"""How fast a run converges, and how well its starts fit."""

from solver.analysis.convergence import ModulusCounts, modulus_counts, observed_orders

__all__ = ["ModulusCounts", "modulus_counts", "observed_orders"]
