"""Panels about the problem, whichever run is on show."""
