"""The kernels' cache on disk, and what is said where they cannot run well."""

import os
import platform
import subprocess
import sys

import numba
import pytest

from solver.kernels.toolkit import machine
from solver.kernels.toolkit.compile import kernel
from tests.support import ROOT

DAMAGES = {
    "empty": lambda data: b"",
    "truncated": lambda data: data[: len(data) // 2],
    "garbage": lambda data: data[::-1],
    "one byte": lambda data: data[: len(data) // 2] + b"\xfe" + data[len(data) // 2 + 1 :],
}


def as_in_a_new_process():
    """Call a kernel that is not in memory. Returns whether it came from the cache."""

    @kernel
    def twice(x):
        return 2 * x

    assert twice(21) == 42
    return bool(twice.stats.cache_hits)


@pytest.mark.parametrize("ending", ["nbi", "nbc", "crc"])
@pytest.mark.parametrize("damage", DAMAGES)
def test_a_damaged_cache_is_rebuilt(damage, ending, tmp_path, monkeypatch):
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))
    assert [as_in_a_new_process(), as_in_a_new_process()] == [False, True]
    file = next(tmp_path.rglob(f"*.{ending}"))
    file.write_bytes(DAMAGES[damage](file.read_bytes()))
    assert [as_in_a_new_process(), as_in_a_new_process()] == [False, True]


def last_words(script, **settings):
    done = subprocess.run(
        [sys.executable, "-c", script],
        cwd=ROOT,
        env=os.environ | settings,
        capture_output=True,
        text=True,
    )
    return done.returncode, done.stderr


def test_without_the_compiler_the_solver_says_so():
    code, said = last_words("import solver; solver.solve([1, 2, 3])", NUMBA_DISABLE_JIT="1")
    assert code and "InputError" in said and "unset NUMBA_DISABLE_JIT" in said.splitlines()[-1]


@pytest.mark.skipif(platform.machine() != "x86_64", reason="other processors all have FMA")
def test_code_for_a_processor_without_fma_warns_once(tmp_path):
    script = (
        "import numpy as np; from solver.kernels.modular import taylor_shift as shift\n"
        "for kind in (np.int64, np.int32): shift(np.ones((2, 1), kind), 1, 1, 7)"
    )
    settings = {"NUMBA_CACHE_DIR": str(tmp_path), "PYTHONWARNINGS": "always"}
    code, said = last_words(script, NUMBA_CPU_NAME="generic", **settings)
    assert code == 0 and said.count("no fused multiply-add") == 1


@pytest.mark.parametrize(
    ("kind", "features", "slow"),
    [("x86_64", {"fma": False}, True), ("AMD64", {"fma": True}, False), ("arm64", {}, False)],
)
def test_the_processor_is_asked_for_fma(kind, features, slow, monkeypatch):
    monkeypatch.setattr(platform, "machine", lambda: kind)
    monkeypatch.setattr(machine.binding, "get_host_cpu_features", lambda: features)
    monkeypatch.setattr(numba.config, "CPU_FEATURES", None)
    assert machine._lacks_fma() == slow
