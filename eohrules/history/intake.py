"""Reads one history file and sorts its samples, by unit and signal, into the spool."""

import os
import tempfile
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import IO, Any

import numpy as np
import polars as pl

from eohrules.data.cells import partition
from eohrules.data.grid import ROW, WIDTH, Grid, read_ahead
from eohrules.data.headers import Match
from eohrules.data.options import Field, ReadOptions
from eohrules.data.sources import open_grids
from eohrules.data.times import DAY, HOUR, Times
from eohrules.diagnostics import Diagnostic, listed
from eohrules.engine.program import Floats, Rows
from eohrules.history.clock import Instants, Stamp, hour_numbers, to_instants
from eohrules.history.heading import find_header
from eohrules.history.labels import RELATIVE, Roster
from eohrules.history.layout import Channel, Layout
from eohrules.history.repeated_hour import untangled
from eohrules.history.spool import Run, Samples, write_run
from eohrules.history.survey import Conventions
from eohrules.history.values import Readings, refuse

# A unit's row in the fleet, and a signal's name.
Series = tuple[int, str]


@dataclass(frozen=True)
class Context:
    roster: Roster
    options: ReadOptions
    # For each signal, what 100% means for each unit; NaN where the fleet does not say.
    full_scale: Mapping[str, Floats]
    folder: str


@dataclass
class Intake:
    runs: dict[Series, list[Run]] = field(default_factory=dict)
    # Series whose rows have stops: True for spells of running, False for readings that hold until then.
    spells: dict[Series, bool] = field(default_factory=dict)
    has_offsets: bool = False
    # Series given in percent for a unit whose full scale is unknown.
    unscaled: set[Series] = field(default_factory=set)
    notes: list[Diagnostic] = field(default_factory=list)


def take_in(
    source: Any,
    plans: Sequence[tuple[Layout, Conventions] | None],
    context: Context,
    advance: Callable[[int], None] | None = None,
) -> Intake:
    intake = Intake()
    # A name of its own for each attempt, so that a task which a cluster repeats cannot clash with itself.
    handle, path = tempfile.mkstemp(dir=context.folder)
    os.close(handle)
    with open(path, "wb") as file:
        for grid, plan in zip(open_grids(source, context.options, find_header), plans, strict=True):
            if plan:
                _Reader(grid, *plan, context, intake, file, Readings(grid, plan[1])).read(advance)
            else:
                intake.notes.append(Diagnostic("no-data", "the table has no rows", grid.place, severity="warning"))
    return intake


@dataclass
class _Reader:
    grid: Grid
    layout: Layout
    conventions: Conventions
    context: Context
    intake: Intake
    file: IO[bytes]
    readings: Readings
    # Hours are numbered straight through the days on which the clocks change: to 23, or to 25.
    hours_run_on: bool = False
    strangers: dict[str, None] = field(default_factory=dict)
    # Samples in the hour that the clocks repeat wait for the file's end, when their order is known.
    repeated: dict[Series, list[tuple[Samples, Instants]]] = field(default_factory=dict)
    ends: dict[Series, tuple[int, int]] = field(default_factory=dict)

    def read(self, advance: Callable[[int], None] | None) -> None:
        row = 1
        for batch in read_ahead(self.grid.batches(self.layout.columns)):
            batch = batch if ROW in batch.columns else batch.with_row_index(ROW, row)
            row += batch.height
            self.batch(batch)
            if advance:
                advance(batch.height)
        for series, parts in self.repeated.items():
            self.write(series, untangled(parts, *self.ends[series]))
        self.intake.notes += [*self.grid.notes, *self.layout.notes, *self.readings.notes()]
        if self.strangers:
            message = f"not in the fleet, and left out: {listed(sorted(self.strangers), 5)}"
            self.intake.notes.append(Diagnostic("other-units", message, self.grid.place, severity="note"))

    def instants(
        self, batch: pl.DataFrame, stamp: Stamp, optional: pl.Series | None = None
    ) -> tuple[pl.Series, pl.Series | None]:
        times = stamp.read(batch, self.conventions.day_first, self.conventions.hours_from_one)
        if times.ambiguous is not None:
            hint = "pass --day-first or --month-first"
            refuse(
                self.grid,
                batch,
                times.ambiguous,
                stamp.date,
                "ambiguous-date",
                "could be day-first or month-first",
                hint,
            )
        hint = "correct or remove the row; times are written like 2025-01-31 14:30"
        unreadable = times.local.is_null() if optional is None else times.local.is_null() & ~optional
        refuse(self.grid, batch, unreadable, stamp.columns[-1], "bad-date", "does not give a valid time", hint)
        self.intake.has_offsets |= times.offset is not None and bool((times.offset != 0).any())
        if stamp is self.layout.stop and stamp.date == self.layout.start.date:
            # One date and two clock times: the stop may be past midnight.
            starts = self.layout.start.read(batch, self.conventions.day_first).local
            times = replace(times, local=times.local + (times.local < starts).cast(pl.Int64) * DAY)
        instants, shift = to_instants(times, timezone := self.context.options.timezone)
        if stamp.hour is not None:
            hours = hour_numbers(batch[str(stamp.hour)])
            if not (timezone and self.conventions.hours_from_one):
                cause, hint = "is an hour of the day that the clocks went back", "pass --timezone"
                refuse(self.grid, batch, hours == 25, stamp.hour, "bad-date", cause, hint)
            elif self.hours_run_on or (hours == 25).any() or instants.null_count():
                self.hours_run_on, elapsed = True, (hours - 1) * HOUR
                instants, shift = to_instants(Times(times.local - elapsed), timezone)[0] + elapsed, None
        cause = f"was skipped by the clocks of {self.context.options.timezone}"
        hint = "if the file keeps standard time all year, drop --timezone"
        refuse(
            self.grid, batch, instants.is_null() & times.local.is_not_null(), stamp.columns[-1], "bad-date", cause, hint
        )
        return instants, shift

    def batch(self, batch: pl.DataFrame) -> None:
        layout = self.layout
        if WIDTH in batch.columns:
            cause, hint = ("begins a row with more cells than the header", "quote cells that hold the separator")
            refuse(
                self.grid, batch, batch[WIDTH] > len(self.grid.headers), layout.start.date, "ragged-row", cause, hint
            )
        if _blank(batch[str(layout.start.date)]).any():
            batch = batch.filter(~pl.all_horizontal([_blank(batch[str(column)]) for column in layout.columns]))
        instants, shift = self.instants(batch, layout.start)
        times, rows = instants.to_numpy(), batch[ROW].to_numpy()
        shifts = shift.to_numpy() if shift is not None and shift.max() else None
        stops = self.stops(batch, layout.stop, times) if layout.stop else None
        spell = [Channel(-1, switch.key, None)] if layout.spells and (switch := self.context.roster.switch) else []
        groups = list(self.groups(batch))
        for channel in (*spell, *layout.channels):
            by_reading: dict[tuple[str, str | None], list[tuple[Rows | slice, int]]] = {}
            for which, units, signal, measure in groups:
                reading = (channel.signal or signal or self.conventions.usual, measure or channel.measure)
                by_reading.setdefault(reading, []).extend((which, unit) for unit in channel.units or units)
            for (signal, measure), takers in by_reading.items():
                values = self.values(batch, channel, signal, measure, [which for which, _ in takers])
                for which, unit in takers:
                    samples = Samples(times[which], self.scaled(values[which], (unit, signal), measure), rows[which])
                    if stops is not None:
                        self.refuse_open_spells(batch, samples, stops[which])
                        self.intake.spells[unit, signal] = layout.spells
                        off = self.off(signal) if channel.column < 0 else np.nan
                        ended = Samples(stops[which], np.full(len(samples.times), off), samples.rows)
                        self.write((unit, signal), ended.take(ended.times > samples.times))
                        samples = samples.take(stops[which] != samples.times)
                    self.add((unit, signal), samples, None if shifts is None or stops is not None else shifts[which])

    def stops(self, batch: pl.DataFrame, stamp: Stamp, starts: Instants) -> Instants:
        """A spell that has not stopped gets a stop before its start, which is left out."""
        stops = self.instants(batch, stamp, _blank(batch[str(stamp.columns[-1])]))[0]
        refuse(
            self.grid,
            batch,
            stops < pl.Series(starts),
            stamp.columns[-1],
            "bad-date",
            "is before its start",
            "correct the row",
        )
        return stops.fill_null(pl.Series(starts - 1)).to_numpy()

    def refuse_open_spells(self, batch: pl.DataFrame, samples: Samples, stops: Instants) -> None:
        if len(rows := samples.rows[(stops < samples.times) & (samples.times < samples.times.max())]):
            cause, hint = "has no stop, yet the unit starts again later", "fill in the stop"
            refuse(
                self.grid,
                batch,
                batch[ROW].is_in(rows.tolist()),
                self.layout.start.columns[-1],
                "bad-date",
                cause,
                hint,
            )

    def groups(self, batch: pl.DataFrame) -> Iterator[tuple[Rows | slice, Sequence[int], str | None, str | None]]:
        """The rows that share a unit, signal and unit of measure."""
        roster = self.context.roster
        keys = {key: batch[str(column)] for key, column in self.layout.keys.items()}
        if not keys:
            yield slice(None), self.layout.owners, None, None
            return
        for which, label in partition(keys):
            named = roster.signal_named(label["signal"]) if "signal" in label else None
            found = roster.resolve(label["unit"]) if "unit" in label else []
            if ("unit" in label and not found) or ("signal" in label and not named):
                if len(self.strangers) < 10_000:
                    self.strangers[" ".join(label.get(key, "") for key in ("unit", "signal")).strip() or "(blank)"] = (
                        None
                    )
                continue
            measure = label.get("uom") or None
            for one in found:
                signal = named or one.signal or roster.signal_measured_in(measure or one.measure)
                yield which, [one.unit], signal, measure or one.measure
            if not found:
                yield which, self.layout.owners, named or roster.signal_measured_in(measure), measure

    def signal(self, key: str) -> Field:
        return next(signal for signal in self.context.roster.signals if signal.key == key)

    def off(self, key: str) -> float:
        return list(self.signal(key).choices).index("no") if self.signal(key).choices else 0.0

    def is_relative(self, key: str, measure: str | None) -> bool:
        return key in self.context.full_scale and (measure or "").lower() in RELATIVE

    def values(
        self, batch: pl.DataFrame, channel: Channel, key: str, measure: str | None, parts: list[Rows | slice]
    ) -> Floats:
        """NaN is missing, and infinity is a blank that changes nothing."""
        signal, blanks = self.signal(key), self.context.options.blank
        if channel.column < 0:
            return np.full(batch.height, 1 - self.off(key))
        can_be_off = signal is self.context.roster.signals[0] or "no" in signal.choices
        blank = np.inf if blanks == "hold" else self.off(key) if blanks == "off" and can_be_off else np.nan
        wanted = replace(signal, unit="pu") if self.is_relative(key, measure) else signal
        return self.readings.read(batch, channel, Match(channel.column, measure), wanted, blank, parts)

    def scaled(self, values: Floats, series: Series, measure: str | None) -> Floats:
        if not self.is_relative(series[1], measure):
            return values
        if np.isnan(full_scale := self.context.full_scale[series[1]][series[0]]):
            self.intake.unscaled.add(series)
        return np.asarray(values * full_scale)

    def add(self, series: Series, samples: Samples, shifts: Instants | None) -> None:
        if len(samples.times):
            self.ends[series] = self.ends.get(series, (int(samples.times[0]),))[0], int(samples.times[-1])
        if shifts is not None and shifts.any():
            self.repeated.setdefault(series, []).append((samples.take(shifts > 0), shifts[shifts > 0]))
            samples = samples.take(shifts == 0)
        self.write(series, samples)

    def write(self, series: Series, samples: Samples) -> None:
        if len(samples.times):
            origin = str(self.grid.place) or "the history"
            self.intake.runs.setdefault(series, []).append(write_run(self.file, samples, origin))


def _blank(cells: pl.Series) -> pl.Series:
    return (cells.str.strip_chars() == "").fill_null(True) if cells.dtype == pl.String else cells.is_null()
