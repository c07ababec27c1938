"""A class on one server: waits, memory, and what the largest problems do to the others.

The server is `aberth`, started here on 127.0.0.1. Each visitor has a problem of its own, and every
iterate that it is sent is compared with the solver's. It takes about seven minutes.
"""

import asyncio
import random
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

import numpy as np

from solver import EhrlichAberth, gallery
from tests.benchmarks.timing import duration, print_table
from tests.browser.conftest import ABERTH, process_at, running
from tests.visitor import PATIENCE, Visitor

CLASS, VISITS, STEPS = 30, 100, 5
LARGEST = {
    "n = 5, k = 6,000": "problem=random&size=5&degree=6000",
    "n = 500, k = 60": "problem=random&size=500&degree=60",
    "the QZ start at n·k = 2,000": "problem=random&size=5&degree=400&start=qz",
}


@contextmanager
def classroom(folder):
    """The address and the process of a server, whose log must stay free of tracebacks."""
    with running(ABERTH, Path(folder) / "log") as address:
        yield address, process_at(address)


class Student(Visitor):
    def __init__(self, seed):
        super().__init__()
        self._query, self._random = f"problem=random&seed={seed}", random.Random(seed)
        self._run = EhrlichAberth(gallery.problem("random", seed=seed))
        list(self._run)

    async def join(self, address):
        await self.arrive(address, self._query)
        return await self.opened()

    async def enter(self, address):
        """The wait for the first picture."""
        start = time.perf_counter()
        await self.join(address)
        return [time.perf_counter() - start]

    def check(self):
        assert not self.errors, self.errors
        np.testing.assert_array_equal(self.points, self._run.history[self.cursor].points)

    async def step(self, count, pause=1.0):
        """The wait for each step, after `pause` seconds of thought on average."""
        waits = []
        for _ in range(count):
            await asyncio.sleep(2 * pause * self._random.random())
            if self.cursor == self._run.current.index:
                waits.append(await self.go("Reset", 0))
            else:
                waits.append(await self.go("Step", self.cursor + 1))
            self.check()
        return waits

    async def play(self):
        """From the start to the end. Gives the wait between two iterates."""
        await self.go("Reset", 0)
        self.press("Play")
        await self.until(lambda: self.cursor)  # two iterates may come together
        start, last = time.perf_counter(), self._run.current.index
        await self.until(lambda: self.check() or self.cursor == last)
        return [(time.perf_counter() - start) / (last - 1)]


async def together(actions):
    return [wait for waits in await asyncio.gather(*actions) for wait in waits]


async def until_idle(process):
    """The seconds until the server uses less than a fifth of a core."""
    start = time.perf_counter()
    while time.perf_counter() - start < PATIENCE:
        process.cpu_percent()
        await asyncio.sleep(0.5)
        if process.cpu_percent() < 20:
            return time.perf_counter() - start
    raise TimeoutError("The server is still at work.")


def megabytes(process):
    return process.memory_info().rss / 1e6


def spread(name, waits):
    return name, *map(duration, np.percentile(waits, [50, 95, 100]))


async def lesson(address, process):
    first = await Student(0).join(address)
    await first.step(STEPS, 0.2)
    await until_idle(process)
    rows = [spread("One visitor alone", await first.step(10, 0.1))]
    students = [Student(seed) for seed in range(1, CLASS)]
    before = megabytes(process)
    await together(student.enter(address) for student in students)
    students.append(first)
    waits = await together(s.step(STEPS) for s in students)
    rows.append(spread(f"{CLASS} stepping while their controls arrive", waits))
    for student in students:
        await student.until(lambda student=student: student.has("correction_plot"))
    await until_idle(process)
    rows.append(spread(f"{CLASS} stepping", await together(s.step(STEPS) for s in students)))
    waits = await together(s.step(1, 0) for s in students)
    rows.append(spread(f"{CLASS} clicking at the same instant", waits))
    waits = await together(s.play() for s in students)
    rows.append(spread(f"{CLASS} playing at 2 a second: between iterates", waits))
    each = (megabytes(process) - before) / (CLASS - 1)
    facts = [
        ("Memory with one visitor", f"{before:.0f} MB"),
        ("Each further one", f"{each:.1f} MB"),
    ]

    after_closing = []
    for name, query in LARGEST.items():
        heavy = await Visitor().arrive(address, query)
        runner = asyncio.create_task(run_when_open(heavy))
        waits = await together(s.step(2 * STEPS) for s in students)
        rows.append(spread(f"{CLASS} stepping beside {name}", waits))
        assert not heavy.errors, heavy.errors
        memory = megabytes(process)
        runner.cancel()
        heavy.leave()
        idle = duration(await until_idle(process))
        facts.append((f"With {name}", f"{memory:.0f} MB; idle {idle} after its tab closes"))
        # Long enough for Panel's garbage collection, which would otherwise fall in the next row.
        after_closing += await together(s.step(4 * STEPS) for s in students)
    rows.append(spread(f"{CLASS} stepping just after a tab has closed", after_closing))
    for student in students:
        student.leave()
    print_table("Waits in a class", ["Click to answer", "Median", "95%", "Longest"], rows)
    print_table("The server", ["", "Measured"], facts)


async def run_when_open(visitor):
    (await visitor.opened()).press("Run")


async def passers_by(address, process):
    async def visit(seed):
        student = await Student(seed).join(address)
        waits = await student.step(1, 0)
        student.leave()
        return waits

    rows = []
    for first in range(0, VISITS, 5):
        await together(map(visit, range(first, first + 5)))
        if (first + 5) % 20 == 0:
            rows.append((first + 5, f"{megabytes(process):.0f} MB"))
    print_table("Opened and closed visits", ["Visits", "Memory"], rows)


def main():
    for scenario in (lesson, passers_by):
        with tempfile.TemporaryDirectory() as folder, classroom(folder) as server:
            asyncio.run(scenario(*server))
