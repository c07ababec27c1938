"""What the kernels need of the processor and of numba's settings."""

import platform
import warnings
from functools import cache
from typing import Any, NoReturn

import numba
from llvmlite import binding

from solver.support.errors import InputError

_X86 = ("x86_64", "amd64", "x86", "i386", "i686")  # the 64-bit others all have FMA


def _lacks_fma() -> bool:
    """Whether the code that numba makes here must call a library for each fused multiply-add."""
    if platform.machine().lower() not in _X86:
        return False
    settings: Any = numba.config
    if settings.CPU_FEATURES is None:
        return not binding.get_host_cpu_features().get("fma", True)
    features = settings.CPU_FEATURES.split(",")
    return "-fma" in features or (settings.CPU_NAME == "generic" and "+fma" not in features)


@cache
def warn_once_if_slow() -> None:
    if _lacks_fma():
        warnings.warn(
            "This processor offers no fused multiply-add (FMA), so the solver gives the same "
            "results 20 to 300 times more slowly; a virtual machine or NUMBA_CPU_NAME may hide it.",
            RuntimeWarning,
            stacklevel=1,
        )


def refuse_uncompiled(*_: object) -> NoReturn:
    raise InputError(
        "The solver's kernels cannot run as plain Python, so unset NUMBA_DISABLE_JIT and try again."
    )
