"""Guided lessons: plain data files, and the state of a lecture that follows one."""

from explorer.lessons.model import Lesson, Slide
from explorer.lessons.reading import LARGEST_FILE, built_in, read, titles

__all__ = ["LARGEST_FILE", "Lesson", "Slide", "built_in", "read", "titles"]
