"""Thirty visitors who open the page at the same instant, each with an empty browser cache."""

import asyncio
import tempfile
import time
from pathlib import Path

import numpy as np

from tests.benchmarks.classroom import CLASS, Student, spread, together
from tests.benchmarks.timing import duration, print_table
from tests.browser.conftest import ABERTH, running


async def arrive(address, processes):
    for seed in range(3 * processes):  # the lecturer has been there
        (await Student(seed).join(address)).leave()
    students = [Student(seed) for seed in range(CLASS)]
    await asyncio.sleep(12)  # until those visits are cleared away
    start = time.perf_counter()
    waits = await together(student.enter(address) for student in students)
    for student in students:
        await student.until(lambda student=student: student.has("correction_plot"))
    whole = duration(time.perf_counter() - start)
    for student in students:
        student.check()
        student.leave()
    return (
        *spread(processes, waits),
        whole,
        f"{np.mean([s.downloaded for s in students]) / 1e6:.1f} MB",
    )


def main():
    rows = []
    for processes in (1, 2):
        command = [*ABERTH, "--processes", processes]
        with tempfile.TemporaryDirectory() as logs, running(command, Path(logs) / "log") as address:
            rows.append(asyncio.run(arrive(address, processes)))
    header = ["Processes", "Median", "95%", "Longest", "Last panel", "Page and scripts"]
    print_table(f"The wait of {CLASS} visitors for their first picture", header, rows)
