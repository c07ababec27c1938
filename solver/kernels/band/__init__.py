"""The kernels for banded problems. Arrays are in the layout of `linalg.layouts.Band`."""
