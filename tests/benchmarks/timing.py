"""What the benchmarks share: a timer, and tables in Markdown."""

import time


def best_time(action, budget=0.5, at_least=1):
    """The shortest of repeated runs, which is the one least disturbed by other work."""
    times, began = [], time.perf_counter()
    while len(times) < at_least or time.perf_counter() - began < budget:
        start = time.perf_counter()
        action()
        times.append(time.perf_counter() - start)
    return min(times)


def duration(seconds):
    return f"{seconds * 1e3:.3g} ms" if seconds < 0.9995 else f"{seconds:.3g} s"


def print_table(title, header, rows):
    print(f"\n### {title}\n")
    for row in [header, ["---"] * len(header)]:
        print("| " + " | ".join(row) + " |")
    for row in rows:
        print("| " + " | ".join(map(str, row)) + " |", flush=True)
