"""Checksums beside numba's cache files, which it would load however damaged they are."""

import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path


def _checksum(file: Path) -> bytes:
    return b"%08x" % zlib.crc32(file.read_bytes())


def _seal(file: Path) -> Path:
    return file.with_name(f"{file.name}.crc")


def _is_intact(file: Path) -> bool:
    try:
        return _seal(file).read_bytes() == _checksum(file)
    except OSError:
        return False


@contextmanager
def intact_cache(folder: Path, kernel_name: str) -> Iterator[None]:
    """Discard a kernel's files if any is not as it was written, and seal those written within.

    A process that finds another's file before its seal only compiles once more.
    """
    pattern = f"*.{kernel_name}-*.nb[ic]"
    files = list(folder.glob(pattern))
    if not all(map(_is_intact, files)):
        for file in files:
            with suppress(OSError):
                file.unlink()
    yield
    for file in folder.glob(pattern):
        if not _is_intact(file):
            with suppress(OSError):
                _seal(file).write_bytes(_checksum(file))
