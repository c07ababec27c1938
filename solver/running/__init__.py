"""Driving a run to its end, and the solution that it gives."""
