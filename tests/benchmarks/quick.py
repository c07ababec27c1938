"""A few rows of `dense`, for use while tuning."""

from solver.running.warmup import warm_up
from tests.benchmarks.dense import HEADER, quick_rows
from tests.benchmarks.timing import print_table


def main():
    warm_up()
    print_table("Against QZ", HEADER, quick_rows())
