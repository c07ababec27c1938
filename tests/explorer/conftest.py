import time

import pytest

from explorer.runs import race
from explorer.runs.stopwatch import QZ, Time


class ModelStopwatch:
    """Times from a formula, and a record of what was asked."""

    ready = True

    def __init__(self):
        self.asked, self.busy, self.delay = [], False, 0

    def prepare(self):
        pass

    def time(self, runner, polynomial, limit):
        assert not self.busy, "two solves are timed at once"
        self.busy = True
        time.sleep(self.delay)
        self.busy = False
        self.asked.append((runner, polynomial))
        order = max(polynomial.size * polynomial.degree, 1)
        return Time(1e-5 * order**3 if runner == QZ else 1e-3 + 1e-4 * order**2)


@pytest.fixture(autouse=True)
def stopwatch(monkeypatch):
    """So that a test which passes the Race panel does not spend seconds on a real race."""
    monkeypatch.setattr(race, "STOPWATCH", model := ModelStopwatch())
    monkeypatch.setattr(race, "_recent", {})
    return model
