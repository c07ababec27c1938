"""Arrays of what was read, dense and sparse, which may hold exact numbers."""
