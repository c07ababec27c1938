"""Lessons and the keyboard."""
