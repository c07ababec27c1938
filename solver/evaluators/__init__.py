"""The ways to get p/p' at a point."""
