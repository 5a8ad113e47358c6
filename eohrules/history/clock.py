"""Finds a history's time columns by their content, and turns them into instants."""

import re
from collections.abc import Collection
from dataclasses import dataclass, replace
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import numpy as np
import polars as pl
from numpy.typing import NDArray

from eohrules.data.cells import as_text
from eohrules.data.grid import Grid
from eohrules.data.headers import find_column, fold
from eohrules.data.numbers import tidy
from eohrules.data.options import ReadOptions
from eohrules.data.times import DAY, HOUR, SECOND, Times, parse_clocks, parse_times, read_date
from eohrules.diagnostics import EohError, did_you_mean, listed
from eohrules.formula.units import DAYS_TO_1970

Instants = NDArray[np.int64]
_HOUR_HEADER = re.compile(r"(op)?(hour|hr|he|stunde|heure|hora|ora|uur|godzina|hodina)(ending|beginning|ofday)?")
_TIME_HEADER = re.compile(r"time|dat[eu]|zeit|epoch|unix|^ts$")
_DATE_START = r"^\s*(?:[0-9]{1,4}[-/. ]|[^\W\d]{3,9}\.?,? |(?:19|20)[0-9]{6})"


@dataclass(frozen=True)
class Stamp:
    """Where a row's time stands: a date and time, or a date with a clock time or an hour number beside it."""

    date: int
    clock: int | None = None
    hour: int | None = None
    # For a column of plain numbers: microseconds a unit, and the instant of 0.
    epoch: tuple[int, int] | None = None
    utc: bool = False
    minute: int | None = None
    # The date stands for the end of its day.
    whole_day: bool = False

    @property
    def columns(self) -> list[int]:
        return [column for column in (self.date, self.minute, self.clock, self.hour) if column is not None]

    def is_date(self, sample: pl.DataFrame) -> bool:
        """Whether it gives days without times."""
        cells = sample[str(self.date)]
        return len(self.columns) == 1 and not self.epoch and not as_text(cells).str.contains(":|[0-9]{9}").any()

    def read(self, batch: pl.DataFrame, day_first: bool | None, hours_from_one: bool = False) -> Times:
        cells = batch[str(self.date)]
        if self.epoch:
            local = _numbers(cells) * self.epoch[0] + self.epoch[1]
            times = Times((local / 1000).round().cast(pl.Int64, strict=False) * 1000)
        else:
            times = parse_times(cells, day_first)
        if self.clock is not None:
            clocks = parse_clocks(batch[str(self.clock)])
            times = Times(times.local + clocks.local, clocks.offset, times.ambiguous)
        if self.hour is not None:
            hours = hour_numbers(batch[str(self.hour)])
            times = Times(times.local + (hours - hours_from_one) * HOUR, times.offset, times.ambiguous)
        if self.minute is not None:
            minutes = _numbers(batch[str(self.minute)]).cast(pl.Int64, strict=False)
            times = replace(times, local=times.local + minutes * 60 * SECOND)
        if self.whole_day:
            times = replace(times, local=times.local + DAY)
        if self.utc and (times.offset is None or times.offset.null_count() == len(cells)):
            return Times(times.local, pl.zeros(len(cells), pl.Int64, eager=True), times.ambiguous)
        return times


def _numbers(cells: pl.Series) -> pl.Series:
    text = cells.dtype == pl.String
    return (cells.str.replace(",", ".", literal=True) if text else cells).cast(pl.Float64, strict=False)


def hour_numbers(cells: pl.Series) -> pl.Series:
    hours = tidy(as_text(cells)).str.replace("^(?i)HE? ?", "").cast(pl.Float64, strict=False)
    return pl.select(pl.when((hours % 1 == 0) & hours.is_between(0, 25)).then(hours).cast(pl.Int64)).to_series()


def holds_date(cell: str) -> bool:
    text = re.sub(r"[T ,_]*\b\d{1,2}:\d\d.*|T\d.*", "", cell.strip())
    parts = [text[:8]] if text.isdigit() and len(text) in (10, 12, 14) else [text, *cell.split()[:2]]
    return any(read_date(part) != (None, None) for part in parts)


def _kind(cells: pl.Series) -> str | None:
    if cells.dtype == pl.Time:
        return "clock"
    if not cells.dtype.is_temporal():
        # Nearly all columns of a wide file are small numbers, and this is the quick way to see it.
        if (as_text(cells).cast(pl.Float64, strict=False).abs() < 1e7).sum() * 2 > len(cells):
            return None
        cells = tidy(as_text(cells)).drop_nulls()
        if not len(cells) or cells.str.contains(r"^[-+]?[0-9]{0,7}([.,][0-9]*)?$").all():
            return None
        if cells.str.contains(r"^[0-9]{1,2}:[0-9]{2}").sum() * 2 >= len(cells):
            if not cells.str.contains(r" [0-9]+[-/.][0-9]+[-/.][0-9]+$").all():
                return "clock"
        elif cells.str.contains(_DATE_START).sum() * 2 < len(cells):
            return None
    local = parse_times(cells, True).local.fill_null(parse_times(cells, False).local)
    if cells.dtype == pl.Duration or local.null_count() * 2 > len(cells):
        return None
    return "date" if (local % DAY == 0).all() else "moment"


def _epoch(cells: pl.Series) -> tuple[int, int] | None:
    """Spreadsheet serial days, or Unix time; their sizes are far apart for any date since 1973."""
    middle = _numbers(cells).median()
    if not isinstance(middle, float):
        return None
    if 20_000 < middle < 80_000:
        return DAY, -DAYS_TO_1970 * DAY
    return next(((unit, 0) for unit in (SECOND, 1000, 1) if 1e14 < middle * unit < 4e15), None)


def _counts_hours(cells: pl.Series, dates: pl.Series) -> bool:
    hours = hour_numbers(cells).drop_nulls()
    steps = hours.diff().drop_nulls().abs()
    steps = steps.filter(steps != 0)
    plausible = len(hours) >= 0.9 * len(cells) and hours.n_unique() > 2 and dates.n_unique() < len(dates)
    return plausible and steps.is_in([1, 23]).sum() >= 0.8 * len(steps)


def find_stamps(grid: Grid, sample: pl.DataFrame, options: ReadOptions, taken: Collection[int]) -> list[Stamp]:
    """Each row's time, and then its end if the table has one."""
    headers = grid.headers
    named = {}
    for role in ("date", "time", "hour", "start", "stop"):
        if role in options.columns:
            named[role] = find_column(headers, options.columns[role])
            if named[role] is None:
                hint = did_you_mean(options.columns[role], headers) or f"the columns are {listed(headers)}"
                raise EohError.of(
                    "unknown-column", f'no single column is called "{options.columns[role]}"', grid.place, hint
                )
    order = [*(c for c in named.values() if c is not None), *(c for c in range(len(headers)) if c not in taken)]
    kinds = {column: _kind(sample[str(column)]) for column in dict.fromkeys(order)}
    dates, clocks, moments = (
        [c for c, kind in kinds.items() if kind == wanted] for wanted in ("date", "clock", "moment")
    )

    for column in (*dates, *moments):
        _refuse_year_first(grid, sample[str(column)], column)

    def utc(*columns: int) -> bool:
        return any(re.search(r"(?<![a-z])(utc|gmt)(?![a-z]| ?[+-])", headers[column].lower()) for column in columns)

    if dates and clocks and not moments:
        # Of a start and an end time, the earlier is the row's; the other is checked by the caller.
        pairs = zip(dates * 2 if len(dates) == 1 else dates, clocks[:2], strict=False)
        return [Stamp(date, clock, utc=utc(date, clock)) for date, clock in pairs]
    if dates and not moments:
        free = [column for column, kind in kinds.items() if kind is None]
        hours = [c for c in free if c == named.get("hour") or _HOUR_HEADER.fullmatch(fold(headers[c]))]
        hours = hours or [c for c in free if _counts_hours(sample[str(c)], sample[str(dates[0])])]
        if hours:
            minute = next((c for c in free if fold(headers[c]) in ("minute", "min")), None)
            return [Stamp(dates[0], hour=hours[0], minute=minute, utc=utc(dates[0], hours[0]))]
    if found := [
        c for c in kinds if c in moments or (c in dates and (not moments or _varies_like(sample, c, moments[0])))
    ]:
        # A column that never changes, such as the time of the export, is not the row's time.
        found.sort(key=lambda column: column not in named.values() and sample[str(column)].n_unique() == 1)
        return [Stamp(column, utc=utc(column)) for column in found]
    for column in kinds:
        if (column in named.values() or _TIME_HEADER.search(fold(headers[column]))) and (
            epoch := _epoch(sample[str(column)])
        ):
            return [Stamp(column, epoch=epoch, utc=epoch[0] != DAY)]
    hint = 'write times as 2025-01-31 14:30, or name their column with --column time="HEADER"'
    raise EohError.of("no-time-column", f"no column holds dates or times; they are {listed(headers)}", grid.place, hint)


def _refuse_year_first(grid: Grid, cells: pl.Series, column: int) -> None:
    """25-01-13, 25-01-14: it is hardly the year that changes while day and month stand still."""
    if cells.dtype == pl.String:
        parts = cells.str.extract_groups(r"^\s*([0-9]{2}[-/.][0-9]{2})[-/.]([0-9]{2})\b").struct.unnest().drop_nulls()
        if parts["2"].n_unique() > parts["1"].n_unique():
            message, hint = "these dates seem to begin with a two-digit year", "write the year with four digits"
            raise EohError.of("ambiguous-date", message, grid.cell(column=column), hint)


def _varies_like(sample: pl.DataFrame, dates: int, moments: int) -> bool:
    """Midnights only, yet a time in its own right: not just the day of the column beside it."""
    day, moment = (parse_times(sample[str(column)], True).local for column in (dates, moments))
    return not (day == moment - moment % DAY).all()


def to_instants(times: Times, timezone: str | None) -> tuple[pl.Series, pl.Series | None]:
    """UTC, null for a time that the clocks skipped; and for a time that they repeated, how much later it recurs."""
    stated = times.offset is not None and times.offset.null_count() < len(times.local)
    if stated and times.offset is not None and not times.offset.null_count():
        return times.local - times.offset, None
    early = late = times.local
    if timezone:
        local = times.local.cast(pl.Datetime("us"))
        early, late = (
            local.dt.replace_time_zone(timezone, ambiguous=which, non_existent="null").dt.epoch("us")
            for which in ("earliest", "latest")
        )
    if stated and times.offset is not None:
        early, late = ((times.local - times.offset).fill_null(values) for values in (early, late))
    return early, late - early if timezone else None


def wall_clock(instant: int, timezone: str | None) -> datetime:
    moment = datetime(1970, 1, 1, tzinfo=UTC) + timedelta(microseconds=instant)
    return moment.astimezone(ZoneInfo(timezone) if timezone else UTC)


def instant_text(instant: int, timezone: str | None) -> str:
    return wall_clock(instant, timezone).strftime("%Y-%m-%d %H:%M:%S").removesuffix(":00")


def from_wall_clock(local: int, timezone: str | None) -> int:
    offset = wall_clock(local, None).replace(tzinfo=ZoneInfo(timezone) if timezone else UTC).utcoffset()
    return local - round((offset or timedelta()).total_seconds()) * SECOND


def calendar_edges(start: int, end: int, by: str, timezone: str | None) -> list[int]:
    """The starts of the months or years that begin strictly between two instants."""
    first, last = (np.datetime64(wall_clock(t, timezone).date()).astype(f"M8[{by[0].upper()}]") for t in (start, end))
    local = np.arange(first, last + 1).astype("M8[us]").astype(np.int64).tolist()
    return [edge for edge in (from_wall_clock(t, timezone) for t in local) if start < edge < end]
