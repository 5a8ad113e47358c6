"""Works out how a history file is arranged: long, wide, one unit's, or a list of starts and stops."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import polars as pl

from eohrules.data.cells import as_names, as_text
from eohrules.data.choices import parse_choices
from eohrules.data.grid import Grid
from eohrules.data.headers import Match, find_column, fold, header_unit, match_headers
from eohrules.data.options import UNIT, Field, ReadOptions
from eohrules.diagnostics import Diagnostic, EohError, listed
from eohrules.history.clock import Stamp, find_stamps, holds_date
from eohrules.history.labels import Roster

SAMPLE_ROWS = 5_000
_UNIT = replace(UNIT, aliases=(*UNIT.aliases, "tag", "tagname", "duid", "generator", "asset", "machine"))
_SIGNAL = Field("signal", aliases=("parameter", "variable", "measurement", "attribute"), text=True)
_VALUE = Field("value", aliases=("val", "reading", "wert", "valeur"))
_MEASURE = Field("uom", aliases=("unit of measure", "units", "eng units", "engineering unit"), text=True)
_QUALITY = Field("quality", aliases=("value status", "data quality"), text=True)


@dataclass(frozen=True)
class Channel:
    """One column of values. Its units and signal are None where each row says."""

    column: int
    signal: str | None
    measure: str | None
    units: tuple[int, ...] | None = None


@dataclass(frozen=True)
class Layout:
    start: Stamp
    # Given only where each row is a spell of running.
    stop: Stamp | None
    channels: list[Channel]
    # The signal of values whose label names none.
    usual: str
    # Text columns that say, row by row, whose value it is, of which signal, in what unit, and how good.
    keys: dict[str, int] = field(default_factory=dict)
    # The units of a file that has no unit column.
    owners: tuple[int, ...] = ()
    notes: list[Diagnostic] = field(default_factory=list)

    @property
    def columns(self) -> list[int]:
        stamps = [*self.start.columns, *(self.stop.columns if self.stop else ())]
        return sorted({*stamps, *self.keys.values(), *(channel.column for channel in self.channels)})


def find_header(rows: Sequence[Sequence[str]]) -> tuple[int, int]:
    """The fullest row of text just above the first run of dated rows; the lowest, unless it only gives units."""
    filled = [sum(bool(cell.strip()) for cell in row) for row in rows]
    dated = [any(holds_date(cell) for cell in [*row[:30], *row[-5:]] if len(cell) > 5) for row in rows]
    for first in range(len(rows)):
        later = [is_dated for is_dated, cells in zip(dated[first:], filled[first:], strict=True) if cells]
        # A title such as "Exported, 2024-01-05" is dated too, but a header soon follows it.
        if dated[first] and all(later[:4]):
            above = [n for n in range(first) if filled[n] and not dated[n]][-2:]
            if not above:
                return int(len(rows[first]) > 1), -1
            units_only = len(above) == 2 and filled[above[0]] >= filled[above[1]] and _only_units(rows[above[1]])
            return 1 + (filled[above[-1]] > 1), above[0] if units_only else above[-1]
    return 0, max(range(len(rows)), key=lambda n: (filled[n], -n), default=0)


def _only_units(row: Sequence[str]) -> bool:
    cells = [cell.strip() for cell in row if cell.strip()]
    return all(
        cell[0] in "[(-" or cell in ("MW", "kW", "%", "Mvar", "rpm", "°C", "A", "pu") for cell in cells
    ) and not row[0].strip("-[]() ")


def find_layout(grid: Grid, sample: pl.DataFrame, roster: Roster, options: ReadOptions) -> Layout:
    fields = [*roster.signals, _UNIT, _SIGNAL, _VALUE, _MEASURE, _QUALITY]
    matches, notes = match_headers(grid, fields, options, [field.key for field in fields])
    for name, header in options.columns.items():
        if name in {signal.key for signal in roster.signals} and find_column(grid.headers, header) is None:
            message = f'no single column is called "{header}"; they are {listed(grid.headers)}'
            notes.append(Diagnostic("unknown-column", message, grid.place, severity="warning"))
    _drop_false_states(matches, grid, sample, roster, options, notes)
    start, *others = find_stamps(grid, sample, options, {match.column for match in matches.values()})
    timing = {column for stamp in (start, *others) for column in stamp.columns}
    keys = {f.key: matches[f.key].column for f in (_UNIT, _SIGNAL, _MEASURE, _QUALITY) if f.key in matches}
    free = [column for column in range(len(grid.headers)) if column not in timing]
    _find_unit_column(keys, sample, free, roster, "unit" in options.columns and "unit" in matches)
    free = [column for column in free if column not in keys.values()]
    channels = [Channel(m.column, key, m.unit) for key, m in matches.items() if key in {s.key for s in roster.signals}]
    wide = [] if "unit" in keys else _wide(grid, free, roster)
    channels = wide or channels
    start, stop = _spell(start, others, sample, bool(channels), options)
    if "value" in matches and not wide and all(channel.signal == _switch(roster) for channel in channels):
        channels.append(Channel(matches["value"].column, None, matches["value"].unit))
    if not channels and not stop:
        channels = [_only_values(grid, sample, free, roster, notes)]
    if stop and not _switch(roster):
        raise EohError.of("no-signal", "the ruleset has no yes/no signal for starts and stops", grid.place)
    owners = () if wide or "unit" in keys else _owners(grid, roster)
    return Layout(start, stop, channels, _usual(channels, sample, roster, bool(stop)), keys, owners, notes)


def _drop_false_states(
    matches: dict[str, Match],
    grid: Grid,
    sample: pl.DataFrame,
    roster: Roster,
    options: ReadOptions,
    notes: list[Diagnostic],
) -> None:
    """A column called state or status may hold a region, or a reading's quality. Its content must bear it out."""
    for signal in roster.signals:
        if not signal.choices or signal.key not in matches or signal.key in options.columns:
            continue
        column = matches[signal.key].column
        cells = as_text(sample[str(column)]).drop_nulls().unique()
        has_words = np.isfinite(parse_choices(cells.filter(~cells.str.contains("[0-9]")), signal.choices)).any()
        has_values = bool({"value", roster.signals[0].key} - {signal.key} & matches.keys()) or any(
            map(roster.resolve, grid.headers)
        )
        if (
            fold(grid.headers[column]) == fold(signal.key)
            or has_words
            or (not has_values and np.isfinite(parse_choices(cells, signal.choices)).any())
        ):
            continue
        match = matches.pop(signal.key)
        if cells.str.contains(r"(?i)^\s*(good|ok|valid)").any():
            matches.setdefault("quality", match)
        elif cells.str.contains("[0-9]").any():
            hint = f'if it says whether the unit is on, pass --column {signal.key}="{grid.headers[column]}"'
            notes.append(
                Diagnostic("unused-column", "this column's codes are not read", grid.cell(column=column), hint, "note")
            )


def _find_unit_column(keys: dict[str, int], sample: pl.DataFrame, free: list[int], roster: Roster, named: bool) -> None:
    """By content, since headers vary, and a historian's `Unit` column often holds MW."""

    def names_units(column: int) -> bool:
        cells = as_names(sample[str(column)]).drop_nulls().unique().head(200)
        return any(roster.resolve(cell) for cell in cells)

    if named or ("unit" in keys and names_units(keys["unit"])):
        return
    texts = [c for c in free[:50] if as_text(sample[str(c)]).str.contains(r"[^\W\d]").sum() * 2 > sample.height]
    if (column := next((c for c in texts if names_units(c)), None)) is not None:
        if "unit" in keys and all(
            roster.signal_measured_in(c) for c in as_text(sample[str(keys["unit"])]).drop_nulls().unique()[:5]
        ):
            keys["uom"] = keys["unit"]
        keys["unit"] = column


def _wide(grid: Grid, free: list[int], roster: Roster) -> list[Channel]:
    best: dict[tuple[int, str], tuple[int, Channel]] = {}
    for column in free:
        for label in roster.resolve(grid.headers[column]):
            signal = label.signal or roster.signal_measured_in(label.measure)
            place = (label.unit, signal or roster.signals[0].key)
            if place in best and best[place][0] == label.rank and best[place][1].column != column:
                rivals = f'"{grid.headers[best[place][1].column]}" and "{grid.headers[column]}"'
                message = f"both {rivals} could be {place[1]} of {roster.names[label.unit]}"
                raise EohError.of("ambiguous-column", message, grid.place, "name one in the fleet's tag column")
            if place not in best or label.rank < best[place][0]:
                best[place] = label.rank, Channel(column, signal, label.measure, (label.unit,))
    return [channel for _, channel in best.values()]


def _spell(
    start: Stamp, others: list[Stamp], sample: pl.DataFrame, has_values: bool, options: ReadOptions
) -> tuple[Stamp, Stamp | None]:
    """Two times are a spell's start and stop, unless they are the same distance apart in every row of values."""
    if not others:
        return start, None
    lengths = []
    for day_first in (True, False) if options.day_first is None else (options.day_first,):
        first, second = (stamp.read(sample, day_first).local for stamp in (start, others[0]))
        lengths.append((second - first).drop_nulls())
    length = max(lengths, key=lambda found: (len(found), -found.n_unique()))
    regular = not len(length) or (
        length.value_counts()["count"].top_k(2).sum() >= 0.9 * len(length) and len(length) > 2
    )
    if (length < 0).sum() * 2 > len(length) and start.date != others[0].date:
        start, others = others[0], [start]
    if "stop" not in options.columns and has_values and (regular or length.n_unique() == 1):
        return next((stamp for stamp in (start, *others) if stamp.utc and others[0].utc != start.utc), start), None
    return start, others[0]


def _switch(roster: Roster) -> str | None:
    return next((signal.key for signal in roster.signals if sorted(signal.choices) == ["no", "yes"]), None)


def _usual(channels: list[Channel], sample: pl.DataFrame, roster: Roster, spells: bool) -> str:
    """The ruleset's first signal, or its first yes/no signal where all unlabelled values are on and off."""
    switch = next((signal for signal in roster.signals if signal.key == _switch(roster)), None)
    plain = [channel for channel in channels if channel.signal is None]
    if switch and not spells and plain and not any(channel.measure for channel in plain):
        cells = pl.concat([as_text(sample[str(channel.column)]) for channel in plain]).drop_nulls().unique()
        states = parse_choices(cells, switch.choices)
        numbers = cells.str.contains("[0-9]").to_numpy()
        spells = bool((states == list(switch.choices).index("yes")).any() and np.isfinite(states[numbers]).all())
    return switch.key if switch and spells else roster.signals[0].key


def _only_values(grid: Grid, sample: pl.DataFrame, free: list[int], roster: Roster, notes: list[Diagnostic]) -> Channel:
    switch = next((signal.choices for signal in roster.signals if signal.key == _switch(roster)), {})
    filled = {column: as_text(sample[str(column)]).drop_nulls() for column in free}
    candidates = [
        column
        for column, cells in filled.items()
        if cells.str.contains(r"^\s*[-+]?[0-9]").any() or (switch and np.isfinite(parse_choices(cells, switch)).any())
    ]
    measured = [c for c in candidates if roster.signal_measured_in(header_unit(grid.headers[c], ""))]
    candidates = measured if len(measured) == 1 else candidates
    if len(candidates) != 1:
        signal = roster.signals[0].key
        message = f"no column bears a signal's or a unit's name; they are {listed(grid.headers)}"
        hint = f'pass --column {signal}="HEADER", or give each unit\'s header in a tag column of the fleet'
        raise EohError.of("no-signal", message, grid.place, hint)
    measure = header_unit(grid.headers[candidates[0]], "")
    notes.append(
        Diagnostic(
            "assumed",
            "this is the only column of values, so it is the one counted",
            grid.cell(column=candidates[0]),
            severity="note",
        )
    )
    return Channel(candidates[0], roster.signal_measured_in(measure), measure)


def _owners(grid: Grid, roster: Roster) -> tuple[int, ...]:
    owners = range(len(roster.names)) if len(set(roster.names)) == 1 else roster.in_file_name(grid.place.file)
    if not owners:
        hint = "pass --column unit=\"HEADER\", put the unit's name in the file's name, or add a tag column to the fleet"
        raise EohError.of("no-unit-column", "the file does not say which unit it is about", grid.place, hint)
    return tuple(owners)
