"""Sentences and table rows that say what an iterate shows."""
