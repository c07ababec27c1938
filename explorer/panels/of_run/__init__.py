"""Panels about the run on show."""
