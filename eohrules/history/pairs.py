"""Decides what a second time in each row is: the end of a spell of running, the end of a reading, or neither."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import polars as pl

from eohrules.data.grid import Grid
from eohrules.data.options import ReadOptions
from eohrules.data.times import DAY, SECOND
from eohrules.history.clock import Stamp
from eohrules.history.labels import words

_ENDS = re.compile(
    r"(stop|end|off|shut|desync|until|finish|trip|open|arr[eê]t|parada)\w*|to|till|bis|aus|fin|fine|do|tot|slut|hasta"
)


@dataclass(frozen=True)
class Pairing:
    start: Stamp
    stop: Stamp | None = None
    # Each row is a spell of running. Otherwise its values say what the unit did until its stop.
    spells: bool = False


def names_an_end(header: str) -> bool:
    return any(_ENDS.fullmatch(word) for word in words(header))


def pair(
    stamps: Sequence[Stamp], grid: Grid, sample: pl.DataFrame, options: ReadOptions, values: str, has_off: bool
) -> Pairing:
    """`values` is "known" where a column is a signal, "possible" where one holds numbers, and else empty."""
    if len(stamps) == 1:
        return Pairing(stamps[0])
    start, stop = stamps[:2]
    if start.utc != stop.utc and "stop" not in options.columns:
        return Pairing(start if start.utc else stop)
    first, last = _times(start, stop, sample, options)
    if (last < first).sum() * 2 > len(first) and start.date != stop.date:
        start, stop, first, last = stop, start, last, first
    last = last + DAY * (last < first) if start.date == stop.date else last
    is_end = "stop" in options.columns or any(names_an_end(grid.headers[column]) for column in stop.columns)
    # From the 1st to the 31st, and then from the 1st: the last day is included.
    if is_end and stop.is_date(sample) and np.isin(last + DAY, first).sum() * 2 >= len(first):
        stop, last = replace(stop, whole_day=True), last + DAY
    lengths = np.unique(last - first, return_counts=True)[1]
    regular = lengths.max(initial=0) >= 0.9 * len(first)
    # Readings follow on from each other; 00:59 is the end of an hour too.
    abutting = np.any([np.isin(last + gap * SECOND, first) for gap in (0, 1, 60)], axis=0).sum() * 2 >= len(first)
    if not values:
        return Pairing(start, stop, spells=True)
    if not is_end and (values == "known" or regular or abutting or len(np.unique(last)) * 2 <= len(last)):
        return Pairing(stamps[0])
    if abutting or (values == "known" and has_off):
        return Pairing(start, None if regular else stop)
    return Pairing(start, stop, spells=True)


def _times(start: Stamp, stop: Stamp, sample: pl.DataFrame, options: ReadOptions) -> tuple[np.ndarray, np.ndarray]:
    """The date order is not settled yet, so it is the one that reads most rows and gives the likeliest lengths."""
    readings = [
        pl.DataFrame({"first": start.read(sample, order).local, "last": stop.read(sample, order).local}).drop_nulls()
        for order in ((True, False) if options.day_first is None else (options.day_first,))
    ]
    best = max(readings, key=lambda times: (times.height, -(times["last"] - times["first"]).n_unique()))
    return best["first"].to_numpy(), best["last"].to_numpy()
