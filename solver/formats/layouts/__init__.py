"""What a rectangle of numbers stands for: blocks, a scalar polynomial, or a list of entries."""
