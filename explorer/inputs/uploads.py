"""Files that arrive from the browser in pieces. The cap is kept here, whatever the browser says."""

from typing import Any

from explorer.runs.problem import LIMITS
from solver import InputError
from solver.support.limits import byte_count

MOST_FILES = 2000


class Upload:
    """One selection of files, announced with their names and sizes."""

    def __init__(self, names: list[Any], sizes: list[Any]) -> None:
        if len(names) > MOST_FILES:
            raise InputError(f"At most {MOST_FILES:,} files go up at once. Put them in a zip file.")
        if len(sizes) != len(names) or not all(type(size) is int and size >= 0 for size in sizes):
            raise InputError("The upload was garbled. Try again.")
        if sum(sizes) > LIMITS.input_bytes:
            raise InputError(
                f"The upload has {byte_count(sum(sizes))}, and the limit is "
                f"{byte_count(LIMITS.input_bytes)}. Save the coefficients alone, in a compressed "
                "format such as .mat or .npz."
            )
        self._names, self._sizes = [str(name)[:255] for name in names], sizes
        self._data = bytearray()

    def add(self, piece: bytes) -> None:
        """The next bytes of all the files, joined in order."""
        if len(self._data) + len(piece) > sum(self._sizes):
            raise InputError("The upload is longer than it was said to be. Try again.")
        self._data += piece

    @property
    def complete(self) -> bool:
        return len(self._data) == sum(self._sizes)

    def files(self) -> list[tuple[str, bytes]]:
        files, start, data = [], 0, memoryview(self._data)
        for name, size in zip(self._names, self._sizes, strict=True):
            files.append((name, bytes(data[start : start + size])))
            start += size
        return files
