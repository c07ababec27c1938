"""Numerics on arrays, which know no polynomial class."""
