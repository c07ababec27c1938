"""The compiled loops, and nothing else. `running.warmup` compiles them ahead of use.

They are written for speed and range. `solver.textbook` is the same iteration, written to be read.
"""
