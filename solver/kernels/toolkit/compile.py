"""How every kernel is compiled: without the GIL, without fast-math, and cached on disk."""

import zlib
from collections.abc import Callable
from contextlib import nullcontext
from pathlib import Path
from typing import Any

import numba

from solver.kernels.toolkit.cache import intact_cache
from solver.kernels.toolkit.machine import refuse_uncompiled, warn_once_if_slow

# Numba notices edits to a kernel's own file only, but the kernels inline each other.
_SOURCES = sorted(Path(__file__).parents[1].rglob("*.py"))
_FINGERPRINT = f"{zlib.crc32(b''.join(path.read_bytes() for path in _SOURCES)):08x}"
_FLAGS: dict[str, Any] = {"error_model": "numpy", "no_cfunc_wrapper": True, "no_rewrites": True}
HELPER_FLAGS: Any = _FLAGS | {"no_cpython_wrapper": True}


def kernel(function: Callable[..., Any]) -> Any:
    """Compile a function that Python calls.

    It must not return an array: Ctrl-C during the call would then come out as a SystemError.
    """
    if numba.config.DISABLE_JIT:  # type: ignore[attr-defined]
        return refuse_uncompiled
    name = function.__qualname__ = f"{function.__name__}_{_FINGERPRINT}"  # of its cache files
    try:
        dispatcher: Any = numba.njit(cache=True, nogil=True, **_FLAGS)(function)
    except RuntimeError:  # no writable cache directory anywhere: compile in each process
        dispatcher = numba.njit(nogil=True, **_FLAGS)(function)
    load_or_compile, folder = dispatcher.compile, dispatcher.stats.cache_path

    def checked_compile(signature: Any) -> Any:
        warn_once_if_slow()
        with intact_cache(Path(folder), name) if folder else nullcontext():
            return load_or_compile(signature)

    dispatcher.compile = checked_compile  # a first call comes through here, and no later one
    return dispatcher


def allocating_helper(function: Callable[..., Any]) -> Any:
    """Compile a function that only kernels call."""
    return numba.njit(**HELPER_FLAGS)(function)


def helper(function: Callable[..., Any]) -> Any:
    """The same without reference counts, which cost time to compile and in every call."""
    return numba.njit(**HELPER_FLAGS | {"_nrt": False})(function)
