"""What the kernels are made with: the compiler's settings, its cache, and lanes of numbers."""
