"""The largest model beside QZ, which takes minutes. So this runs only when it is named."""

from tests.benchmarks.banded import warm_up_bands
from tests.benchmarks.dense import HEADER, row
from tests.benchmarks.timing import print_table
from tests.support import large_coefficients


def main():
    warm_up_bands()
    print_table("A long band", HEADER, [row("schrodinger", large_coefficients("schrodinger"))])
