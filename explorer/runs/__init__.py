"""A problem, its runs and the way they are looked at, as plain values."""
