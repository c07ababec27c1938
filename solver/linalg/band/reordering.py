"""Finding an order of the rows, and one of the columns, that brings the nonzeros into a band."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from solver.linalg.layouts import Band

_REFINEMENTS = 4  # each gains less than the one before
Orders = tuple[np.ndarray, np.ndarray]


def _graph(count: int, ends: np.ndarray, others: np.ndarray) -> Any:
    from scipy.sparse import csr_array

    links = np.append(ends, others), np.append(others, ends)
    return csr_array((np.ones(len(links[0])), links), shape=(count, count))


def _cuthill_mckee(count: int, ends: np.ndarray, others: np.ndarray) -> np.ndarray:
    """Each connected part in turn, breadth first from a far end, and low degrees first.

    SciPy's own starts from a node of least degree, which doubles the band if that is in the middle.
    """
    from scipy.sparse.csgraph import breadth_first_order, connected_components

    degrees = np.diff(_graph(count, ends, others).indptr)
    nodes = np.argsort(degrees, kind="stable")
    ends, others = np.argsort(nodes)[[ends, others]]
    parts = connected_components(_graph(count, ends, others), directed=False)[1]
    order = np.arange(count)[::-1]
    for _ in range(2):
        roots = order[::-1][np.unique(parts[order[::-1]], return_index=True)[1]]
        hub = np.full(len(roots), count)  # one more node, so that one search covers all the parts
        graph = _graph(count + 1, np.append(ends, hub), np.append(others, roots))
        order = breadth_first_order(graph, count, return_predecessors=False)[1:]
    return nodes[order[np.argsort(parts[order], kind="stable")]]


def _by_neighbours(own: np.ndarray, positions: np.ndarray, order: np.ndarray) -> np.ndarray:
    """The order, sorted by the middle of the first and the last position that each one meets."""
    first, last = np.full(len(order), len(order)), np.zeros(len(order), int)
    np.minimum.at(first, own, positions)
    np.maximum.at(last, own, positions)
    return order[np.argsort((first + last)[order], kind="stable")]


def _candidates(size: int, rows: np.ndarray, columns: np.ndarray) -> Iterator[Orders]:
    """Those that keep the diagonal come first."""
    yield np.arange(size), np.arange(size)
    order = _cuthill_mckee(size, rows, columns)
    yield order, order
    both = _cuthill_mckee(2 * size, rows, columns + size)
    row_order, column_order = both[both < size], both[both >= size] - size
    for _ in range(_REFINEMENTS):
        yield row_order, column_order
        row_order = _by_neighbours(rows, np.argsort(column_order)[columns], row_order)
        column_order = _by_neighbours(columns, np.argsort(row_order)[rows], column_order)


def narrowest_band(size: int, rows: np.ndarray, columns: np.ndarray) -> Band:
    """For nonzeros in these distinct places. It depends on the set of places alone."""
    least = max(np.bincount(lines, minlength=1).max() for lines in (rows, columns))
    best = None
    for row_order, column_order in _candidates(size, rows, columns):
        offsets = np.argsort(column_order)[columns] - np.argsort(row_order)[rows]
        band = Band(
            -int(offsets.min(initial=0)), int(offsets.max(initial=0)), row_order, column_order
        )
        if best is None or band.width < best.width:
            best = band
        if best.width <= least:
            break
    assert best
    if best.lower > best.upper:  # elimination has less to do, and in a triangle nothing
        return Band(best.upper, best.lower, best.rows[::-1], best.columns[::-1])
    return best
