"""det P of the exact coefficients, and its values at whatever precision they take."""
