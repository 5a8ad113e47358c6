"""Decides what a second time in each row is: the end of a spell of running, the end of a reading, or neither."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import polars as pl

from eohrules.data.grid import Grid
from eohrules.data.headers import find_column
from eohrules.data.options import ReadOptions
from eohrules.data.times import DAY, HOUR, SECOND
from eohrules.diagnostics import EohError
from eohrules.history.labels import words
from eohrules.history.stamp import MINUTE, Stamp

_ENDS = re.compile(
    r"(stop|end|off|shut|desync|until|finish|trip|open|arr[eê]t|parada)\w*|to|till|bis|aus|fin|fine|do|tot|slut|hasta"
)
_DURATION = r"duration|dauer|dur[ée]e|duraci|durata"
LENGTH_HEADER = re.compile(rf"(?i){_DURATION}|hours|stunden|minutes|[\[(](h|min)[\])]")
_BEGINS = re.compile(r"(start|beg|sync|anfang|d[ée]but|ini)\w*|from|von|on")
_LENGTHS = {"h": HOUR, "hr": HOUR, "hrs": HOUR, "hours": HOUR, "stunden": HOUR, "std": HOUR, "days": DAY}
_LENGTHS |= dict.fromkeys(("min", "mins", "minutes", "minuten"), MINUTE) | dict.fromkeys(
    ("s", "sec", "seconds"), SECOND
)


@dataclass(frozen=True)
class Pairing:
    start: Stamp
    stop: Stamp | None = None
    # Each row is a spell of running. Otherwise its values say what the unit did until its stop.
    spells: bool = False


def names_an_end(header: str) -> bool:
    return any(_ENDS.fullmatch(word) for word in words(header))


def with_length(
    stamps: list[Stamp], grid: Grid, sample: pl.DataFrame, unused: list[int], options: ReadOptions
) -> list[Stamp]:
    """A start and how long it lasted are as good as a start and a stop."""
    start = stamps[0]
    second = stamps[1].clock if len(stamps) == 2 and stamps[1].date == start.date else None
    if (len(stamps) > 1 and second is None) or start.is_date(sample):
        return stamps
    begins = any(_BEGINS.fullmatch(word) for column in start.columns for word in words(grid.headers[column]))
    for column in unused if second is None else [second]:
        header = grid.headers[column]
        sure = re.search(_DURATION, header, re.I) or find_column([header], options.columns.get("stop", "\0")) == 0
        if not (sure or (begins and LENGTH_HEADER.search(header))) or (second and not LENGTH_HEADER.search(header)):
            continue
        stop = replace(start, length=(column, next((_LENGTHS[w] for w in reversed(words(header)) if w in _LENGTHS), 0)))
        first, last = _times(start, stop, sample, options)
        if sure and not len(first):
            message, hint = "these lengths of time have no unit", "add [h], [min] or [s] to the header"
            raise EohError.of("header-unit", message, grid.cell(column=column), hint)
        if sure or _like_runs(first, last - first):
            return [start, stop]
    return stamps


def _like_runs(starts: np.ndarray, lengths: np.ndarray) -> bool:
    """Hours that are not called a duration may as well be an hour meter, or each hour's share of running."""
    gaps = np.diff(np.unique(starts))
    if not len(gaps):
        return bool(len(starts))
    rising = len(np.unique(lengths)) > 3 and (np.diff(lengths[np.argsort(starts)]) >= 0).all()
    return bool(not rising and np.median(gaps) > HOUR and np.median(lengths) <= 20 * np.median(gaps))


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
    ends = [names_an_end(grid.headers[column]) for column in stop.columns]
    is_end = "stop" in options.columns or bool(stop.length) or any(ends)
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
    lasting = stop.lengths(sample) if stop.length else 0
    readings = [
        pl.DataFrame(
            {"first": start.read(sample, order).local, "last": stop.read(sample, order).local + lasting}
        ).drop_nulls()
        for order in ((True, False) if options.day_first is None else (options.day_first,))
    ]
    best = max(readings, key=lambda times: (times.height, -(times["last"] - times["first"]).n_unique()))
    return best["first"].to_numpy(), best["last"].to_numpy()
