"""Errors, text, files and threads. There is no mathematics here."""
