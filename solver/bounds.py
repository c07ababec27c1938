"""Where the eigenvalues must lie, by the theorems of Rouché and Pellet."""

from solver.facts.bounds import Ring, pellet_rings, rouche_annulus

__all__ = ["Ring", "pellet_rings", "rouche_annulus"]
