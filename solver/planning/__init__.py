"""What the options decide, and no step changes."""
