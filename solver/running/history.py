"""The iterates of a run, in bounded memory."""

import operator
import threading
from collections.abc import Sequence
from typing import Any

from solver.stepping.iterate import Iterate
from solver.stepping.iteration import advance

BUDGET = 128 * 2**20  # bytes
_PER_POINT, _PER_ITERATE = 260, 3000  # bytes, once every lazy field has been used
_AT_LEAST = 8  # iterates, however large they are


class History(Sequence[Iterate]):
    """Keeps every iterate while they fit, then every second, fourth, … and recomputes the rest."""

    def __init__(self, first: Iterate) -> None:
        self._kept = {0: first}
        self._last = self._recent = first
        self._stride = 1
        self._capacity = max(_AT_LEAST, BUDGET // (_PER_POINT * len(first.points) + _PER_ITERATE))
        self._lock = threading.Lock()

    def __len__(self) -> int:
        return self._last.index + 1

    def __getitem__(self, index: Any) -> Any:
        last = self._last
        if isinstance(index, slice):
            return [self[position] for position in range(last.index + 1)[index]]
        if not -last.index - 1 <= operator.index(index) <= last.index:
            raise IndexError(f"There is no iterate {index}: this run has 0 to {last.index}.")
        index %= last.index + 1
        if index == last.index:
            return last
        with self._lock:
            iterate = self._kept.get(index) or self._kept[max(j for j in self._kept if j < index)]
            if iterate.index < self._recent.index <= index:
                iterate = self._recent
        while iterate.index < index:
            self._recent = iterate = Iterate(advance(iterate._state)[0])
        return iterate

    def _append(self, iterate: Iterate) -> None:
        with self._lock:
            self._last = iterate
            if self._belongs(iterate):
                self._kept[iterate.index] = iterate
            if len(self._kept) > self._capacity and self._stride <= iterate.index:
                self._stride *= 2
                self._kept = {j: kept for j, kept in self._kept.items() if self._belongs(kept)}

    def _belongs(self, iterate: Iterate) -> bool:
        return iterate.index % self._stride == 0 or iterate.kind == "edit"

    def _until(self, index: int) -> "History":
        """A history of its own that ends at `index`."""
        copy = History(self[0])
        copy._last = self[index]
        with self._lock:
            copy._kept = {j: kept for j, kept in self._kept.items() if j <= index}
            copy._stride = self._stride
        return copy

    def __getstate__(self) -> dict[str, Any]:
        with self._lock:
            state = vars(self) | {"_kept": dict(self._kept)}
        del state["_lock"]
        return state

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, _lock=threading.Lock())

    def __repr__(self) -> str:
        return f"<History: iterates 0 to {len(self) - 1}>"
