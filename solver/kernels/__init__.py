"""The compiled loops, and nothing else. `running.warmup` compiles them ahead of use."""
