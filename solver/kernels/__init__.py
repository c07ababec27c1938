"""The compiled loops, and nothing else. `solver.warmup` compiles them ahead of use."""
