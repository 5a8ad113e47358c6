"""Looks rows up in a table: a tree with one level for each of its keys."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from eohrules.engine.edges import moved, snapped
from eohrules.engine.program import Floats, Rows

# kind: choice, exact, bands or points. keys: numbers, or [low, high, low included, high included], ascending.
# labels: the keys as written. cells: a number, None for a hole, or the next level. outside: the policy.
Level = dict[str, Any]
_HUGE = 1.79e308


def look_up(level: Level, keys: Sequence[Any]) -> Floats:
    """NaN for a hole, and for a key that no row takes."""
    keys = np.broadcast_arrays(*keys) if len(keys) > 1 else [np.asarray(keys[0])]
    index, weight = locate(level, keys[0])
    low = _cells(level, index, keys[1:])
    if weight is None:
        return low
    # A key exactly on a point does not depend on its neighbour, which may be a hole.
    high = _cells(level, np.where(weight != 0, index + 1, index), keys[1:])
    return np.where(weight == 1, high, low + weight * (high - low))


def locate(level: Level, key: Floats) -> tuple[Rows, Floats | None]:
    """Each key's row, or -1; and between points, how far it lies towards the next row."""
    kind, count = level["kind"], len(level["keys"])
    if kind == "choice":
        return np.fmax(key, -1).astype(np.intp), None
    lenient = level["outside"] != "error"
    if kind == "bands":
        low, high, low_in, high_in = np.array(level["keys"], dtype=np.float64).T
        low, high = np.clip(low, -_HUGE, _HUGE), np.clip(high, -_HUGE, _HUGE)
        firsts = np.where(low_in, moved(low, -1), np.nextafter(moved(low, 1), np.inf))
        lasts = np.where(high_in, moved(high, 1), np.nextafter(moved(high, -1), -np.inf))
        key = np.clip(key, firsts[0], lasts[-1]) if lenient else key
        index = np.searchsorted(firsts, key, side="right") - 1
        return np.where(key <= lasts[index], index, -1), None
    points = np.array(level["keys"])
    if level["outside"] == "clamp":
        key = np.clip(key, points[0], points[-1])
    index = np.searchsorted(moved(points, -1), key, side="right") - 1
    key = snapped(key, points[index])
    if kind == "exact":
        return np.where(points[index] == key, index, -1), None
    index = np.clip(index, 0, count - 2)
    weight = (key - points[index]) / (points[index + 1] - points[index])
    known = ~np.isnan(key) if lenient else (key >= points[0]) & (key <= points[-1])
    return np.where(known, index, -1), np.where(known, weight, 0.0)


def matched(level: Level, keys: Sequence[float]) -> list[str]:
    """For one row, what each key matched, in words; shorter than `keys` where one matched nothing."""
    index, weight = locate(level, np.asarray(keys[0], dtype=np.float64))
    if index < 0:
        return []
    row = int(index) + (weight == 1)
    words = level["labels"][row]
    if weight is not None and weight not in (0, 1):
        words = f"{'between' if 0 < weight < 1 else 'extrapolated from'} {words} and {level['labels'][row + 1]}"
    elif level["outside"] == "clamp" and level["kind"] != "choice":
        strict, _ = locate(level | {"outside": "error"}, np.asarray(keys[0], dtype=np.float64))
        words += " (the nearest row)" * int(strict < 0)
    cell = level["cells"][row]
    return [words, *(matched(cell, keys[1:]) if isinstance(cell, dict) else [])]


def _cells(level: Level, index: Rows, rest: Sequence[Floats]) -> Floats:
    if not rest:
        return np.array([*level["cells"], None], dtype=np.float64).take(index)
    values = np.full(index.shape, np.nan)
    for row in np.unique(index[index >= 0]):
        if (cell := level["cells"][row]) is not None:
            chosen = index == row
            values[chosen] = look_up(cell, [key[chosen] for key in rest])
    return values
