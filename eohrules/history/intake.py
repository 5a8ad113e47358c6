"""Reads one history file and sorts its samples, by unit and signal, into the spool."""

import os
import tempfile
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import IO, Any

import numpy as np
import polars as pl

from eohrules.data.cells import as_text, partition, read_values
from eohrules.data.grid import ROW, WIDTH, Grid
from eohrules.data.headers import Match
from eohrules.data.options import Field, ReadOptions
from eohrules.data.sources import open_grids
from eohrules.data.times import DAY
from eohrules.diagnostics import Diagnostic, EohError, listed
from eohrules.engine.program import Floats, Rows
from eohrules.history.clock import Instants, Stamp, to_instants
from eohrules.history.labels import RELATIVE, Roster
from eohrules.history.layout import Channel, Layout, find_header
from eohrules.history.repeated_hour import untangled
from eohrules.history.spool import Run, Samples, write_run
from eohrules.history.survey import Conventions

# A unit's row in the fleet, and a signal's name.
Series = tuple[int, str]
_GOOD = r"(?i)^\s*(good.*|ok|valid|true|192|0|1|)\s*$"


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
    spells: set[Series] = field(default_factory=set)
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
                _Reader(grid, *plan, context, intake, file).read(advance)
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
    words: Counter[str] = field(default_factory=Counter)
    first_word: tuple[int, int] | None = None
    strangers: dict[str, None] = field(default_factory=dict)
    # Samples in the hour that the clocks repeat wait for the file's end, when their order is known.
    repeated: dict[Series, list[tuple[Samples, Instants]]] = field(default_factory=dict)
    ends: dict[Series, tuple[int, int]] = field(default_factory=dict)

    def read(self, advance: Callable[[int], None] | None) -> None:
        row = 1
        for batch in self.grid.batches(self.layout.columns):
            batch = batch if ROW in batch.columns else batch.with_row_index(ROW, row)
            row += batch.height
            self.batch(batch)
            if advance:
                advance(batch.height)
        for series, parts in self.repeated.items():
            self.write(series, untangled(parts, *self.ends[series]))
        self.intake.notes += [*self.grid.notes, *self.layout.notes]
        if self.first_word:
            counts = [f'"{word[:30]}" ({count:,})' for word, count in self.words.most_common()]
            message = f"{self.words.total():,} values are not readings, and count as missing: {listed(counts, 6)}"
            self.intake.notes.append(
                Diagnostic("missing-samples", message, self.grid.cell(*self.first_word), severity="warning")
            )
        if self.strangers:
            message = f"not in the fleet, and left out: {listed(sorted(self.strangers), 5)}"
            self.intake.notes.append(Diagnostic("other-units", message, self.grid.place, severity="note"))

    def refuse(self, batch: pl.DataFrame, rows: pl.Series, column: int, code: str, cause: str, hint: str) -> None:
        if rows.any():
            index = rows.arg_true()[0]
            message = f'"{as_text(batch[str(column)])[index] or ""}" {cause}' + f" (and {rows.sum() - 1:,} more)" * (
                rows.sum() > 1
            )
            raise EohError.of(code, message, self.grid.cell(batch[ROW][index], column), hint)

    def instants(
        self, batch: pl.DataFrame, stamp: Stamp, optional: pl.Series | None = None
    ) -> tuple[pl.Series, pl.Series | None]:
        times = stamp.read(batch, self.conventions.day_first, self.conventions.hours_from_one)
        if times.ambiguous is not None:
            hint = "pass --day-first or --month-first"
            self.refuse(batch, times.ambiguous, stamp.date, "ambiguous-date", "could be day-first or month-first", hint)
        hint = "correct or remove the row; times are written like 2025-01-31 14:30"
        unreadable = times.local.is_null() if optional is None else times.local.is_null() & ~optional
        self.refuse(batch, unreadable, stamp.columns[-1], "bad-date", "does not give a valid time", hint)
        instants, shift = to_instants(times, self.context.options.timezone)
        cause = f"was skipped by the clocks of {self.context.options.timezone}"
        hint = "if the file keeps standard time all year, drop --timezone"
        self.refuse(batch, instants.is_null() & times.local.is_not_null(), stamp.columns[-1], "bad-date", cause, hint)
        return instants, shift

    def batch(self, batch: pl.DataFrame) -> None:
        layout = self.layout
        if WIDTH in batch.columns:
            cause, hint = ("begins a row with more cells than the header", "quote cells that hold the separator")
            self.refuse(batch, batch[WIDTH] > len(self.grid.headers), layout.start.date, "ragged-row", cause, hint)
        if _blank(batch[str(layout.start.date)]).any():
            batch = batch.filter(~pl.all_horizontal([_blank(batch[str(column)]) for column in layout.columns]))
        instants, shift = self.instants(batch, layout.start)
        times, rows = instants.to_numpy(), batch[ROW].to_numpy()
        shifts = shift.to_numpy() if shift is not None and shift.max() else None
        stops = self.stops(batch, layout.stop, times) if layout.stop else None
        spell = [Channel(-1, layout.usual, None)] if layout.stop else []
        groups = list(self.groups(batch))
        for channel in (*spell, *layout.channels):
            by_reading: dict[tuple[str, str | None], list[tuple[Rows | slice, int]]] = {}
            for which, units, signal, measure in groups:
                reading = (channel.signal or signal or layout.usual, measure or channel.measure)
                by_reading.setdefault(reading, []).extend((which, unit) for unit in channel.units or units)
            for (signal, measure), takers in by_reading.items():
                values = self.values(batch, channel, signal, measure, [which for which, _ in takers])
                for which, unit in takers:
                    samples = Samples(times[which], self.scaled(values[which], (unit, signal), measure), rows[which])
                    if stops is not None:
                        self.intake.spells.add((unit, signal))
                        off = self.off(signal) if channel.column < 0 else np.nan
                        ended = Samples(stops[which], np.full(len(samples.times), off), samples.rows)
                        self.write((unit, signal), ended.take(ended.times > samples.times))
                        samples = samples.take(stops[which] != samples.times)
                    self.add((unit, signal), samples, None if shifts is None or stops is not None else shifts[which])

    def stops(self, batch: pl.DataFrame, stamp: Stamp, starts: Instants) -> Instants:
        """A spell that has not stopped gets a stop before its start, which is left out."""
        stops = self.instants(batch, stamp, _blank(batch[str(stamp.columns[-1])]))[0]
        if stamp.date == self.layout.start.date:  # One date and two clock times: the stop may be past midnight.
            stops += (stops < pl.Series(starts)).cast(pl.Int64) * DAY
        self.refuse(
            batch, stops < pl.Series(starts), stamp.columns[-1], "bad-date", "is before its start", "correct the row"
        )
        return stops.fill_null(pl.Series(starts - 1)).to_numpy()

    def groups(self, batch: pl.DataFrame) -> Iterator[tuple[Rows | slice, Sequence[int], str | None, str | None]]:
        """The rows that share a unit, signal and unit of measure."""
        roster = self.context.roster
        keys = {key: batch[str(column)] for key, column in self.layout.keys.items() if key != "quality"}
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
        signal, options = self.signal(key), self.context.options
        if channel.column < 0:
            return np.full(batch.height, 1 - self.off(key))
        wanted = replace(signal, unit="pu") if self.is_relative(key, measure) else signal
        read = read_values(
            batch, self.grid, Match(channel.column, measure), wanted, self.conventions.mark, self.conventions.day_first
        )
        values = read.array.astype(np.float64, copy=False)
        bad = np.isinf(values)
        if "quality" in self.layout.keys:
            bad |= ~as_text(batch[str(self.layout.keys["quality"])]).str.contains(_GOOD).fill_null(True).to_numpy()
        if bad.any():
            self.count_words(batch, channel, bad, parts, read.ambiguous, np.isinf(values))
        if options.blank == "hold" or (
            options.blank == "off" and (signal is self.context.roster.signals[0] or "no" in signal.choices)
        ):
            values = np.where(np.isnan(values), np.inf if options.blank == "hold" else self.off(key), values)
        return np.where(bad, np.nan, values) if bad.any() else values

    def count_words(
        self,
        batch: pl.DataFrame,
        channel: Channel,
        bad: Any,
        parts: list[Rows | slice],
        ambiguous: pl.Series | None,
        unreadable: Any,
    ) -> None:
        ours = np.zeros(batch.height, dtype=bool)
        for which in parts:
            ours[which] = True
        if ambiguous is not None:
            cause, hint = (
                "could have a decimal mark or could group thousands",
                "name the decimal mark: pass --decimal , or --decimal .",
            )
            self.refuse(batch, ambiguous & pl.Series(ours), channel.column, "ambiguous-number", cause, hint)
        for column, rows in (
            (channel.column, ours & unreadable),
            (self.layout.keys.get("quality"), ours & bad & ~unreadable),
        ):
            if column is not None and rows.any():
                self.first_word = self.first_word or (batch[ROW][int(rows.argmax())], column)
                for word, count in (
                    as_text(batch[str(column)]).filter(rows).str.strip_chars().value_counts().iter_rows()
                ):
                    self.words[word if word in self.words or len(self.words) < 100 else "..."] += count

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
        if self.context.options.blank == "hold":
            samples = samples.take(~np.isinf(samples.values))
        if len(samples.times):
            origin = str(self.grid.place) or "the history"
            self.intake.runs.setdefault(series, []).append(write_run(self.file, samples, origin))


def _blank(cells: pl.Series) -> pl.Series:
    return (cells.str.strip_chars() == "").fill_null(True) if cells.dtype == pl.String else cells.is_null()
