"""Numerics on band matrices: finding the band, singular values, and null vectors."""
