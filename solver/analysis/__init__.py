"""Explaining a run: its steps, its speed, its errors and its troubles."""
