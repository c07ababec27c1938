"""Timing a solve in a process of its own, on one core. These calls block.

There the processor time is the solve's alone, whatever the server's other visitors are doing, and
a call to LAPACK can be stopped. The process serves one solve at a time, and ends when it is idle.
"""

import json
import os
import pickle
import queue
import subprocess
import sys
import threading
import time
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from solver import InputError, MatrixPolynomial, gallery
from solver.evaluators.qz import qz_eigenvalues
from solver.running.solve import solve_quietly
from solver.running.warmup import warm_up
from solver.support.cancellation import checkpoint

ABERTH, QZ = "Aberth", "QZ"
_BRIEF, _ENOUGH = 0.1, 0.03  # seconds. A brief solve is repeated for long enough to be measured
_WARMING, _IDLE = 120, 60  # seconds that the process may take to be ready, and may go unused
_ONE_THREAD = ("ABERTH_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "OMP_NUM_THREADS")


class Time(NamedTuple):
    seconds: float | None  # of the processor, unless it gave no answer
    remark: str = ""  # a predicate for the runner's name


class Stopwatch:
    """Its caller sees to it that only one thread uses it at a time."""

    def __init__(self) -> None:
        self._process: Any = None
        self._answers: queue.SimpleQueue[bytes] = queue.SimpleQueue()
        self._idle: threading.Timer | None = None

    @property
    def ready(self) -> bool:
        process = self._process
        return bool(process and process.poll() is None and not process.stdin.closed)

    def prepare(self) -> None:
        """Have the process wait, with its kernels loaded."""
        if self._idle:
            self._idle.cancel()
        if self.ready:
            self._rest()
            return
        self.close()
        root = str(Path(__file__).resolve().parents[2])
        search = os.pathsep.join(filter(None, [root, os.environ.get("PYTHONPATH")]))
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | dict.fromkeys(_ONE_THREAD, "1") | {"PYTHONPATH": search},
        )
        self._answers = queue.SimpleQueue()
        threading.Thread(target=_listen, args=(self._process, self._answers), daemon=True).start()
        if not self._answer(_WARMING):
            raise InputError("The race cannot be run: the process that times it did not start.")

    def time(self, runner: str, polynomial: MatrixPolynomial, limit: float) -> Time:
        self.prepare()
        assert self._idle
        self._idle.cancel()
        with suppress(OSError):  # it has died, as the answer will tell
            pickle.dump((runner, pickle.dumps(polynomial)), self._process.stdin)
            self._process.stdin.flush()
        answer = self._answer(limit)
        if answer is None:
            return Time(None, f"was stopped after {limit:g} s")
        return Time(*json.loads(answer)) if answer else Time(None, "failed")

    def _answer(self, limit: float) -> bytes | None:
        """Unless one comes, the process is ended. It is empty if the process ended by itself."""
        deadline, answer = time.monotonic() + limit, None
        try:
            while answer is None and time.monotonic() < deadline:
                checkpoint()
                with suppress(queue.Empty):
                    answer = self._answers.get(timeout=0.05)
            return answer
        finally:
            if answer:
                self._rest()
            else:
                self.close()

    def _rest(self) -> None:
        self._idle = threading.Timer(_IDLE, self._process.stdin.close)
        self._idle.daemon = True
        self._idle.start()

    def close(self) -> None:
        if process := self._process:
            self._process = None
            process.kill()
            process.wait()
            with suppress(OSError):
                process.stdin.close()


def _listen(process: Any, answers: queue.SimpleQueue[bytes]) -> None:
    with process.stdout:
        for line in process.stdout:
            answers.put(line)
    answers.put(b"")
    process.wait()


def measured(runner: str, pickled: bytes) -> Time:
    """Each solve gets a new copy of the polynomial, which has remembered nothing."""

    def once() -> tuple[float, bool]:
        polynomial, converged = pickle.loads(pickled), True
        began = time.process_time()
        if runner == QZ:
            qz_eigenvalues(polynomial, scaled=False)
        else:
            converged = bool(solve_quietly(polynomial).converged.all())  # which takes the disks
        return time.process_time() - began, converged

    try:
        seconds, converged = once()
        if seconds < _BRIEF:
            repeats: list[float] = []
            while sum(repeats) < _ENOUGH:
                repeats.append(once()[0])
            seconds = sum(repeats) / len(repeats)
    except InputError:
        return Time(None, "cannot take this problem")
    return Time(seconds, "" if converged else "did not converge on every eigenvalue")


def _serve() -> None:
    warm_up()
    for size, degree in ((2, 20), (40, 2)):  # whatever is loaded on first use
        solve_quietly(polynomial := gallery.problem("random", size=size, degree=degree))
        qz_eigenvalues(polynomial)
    print("ready", flush=True)
    with suppress(EOFError):
        while True:
            print(json.dumps(measured(*pickle.load(sys.stdin.buffer))), flush=True)


if __name__ == "__main__":
    _serve()
