"""The values that a user constructs: polynomials, pairings and Möbius maps."""
