"""Identities among the coefficients that pair the eigenvalues."""

from solver.facts.structure import Structure, detect, squared_polynomial

__all__ = ["Structure", "detect", "squared_polynomial"]
