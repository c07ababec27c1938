"""The parts of the screen. Each reads the store, and never another view."""
