"""Works out how a history file is arranged: long, wide, one unit's, or a list of starts and stops."""

import re
from dataclasses import dataclass, field, replace

import numpy as np
import polars as pl

from eohrules.data.cells import as_names, as_text
from eohrules.data.choices import parse_choices
from eohrules.data.grid import Grid
from eohrules.data.headers import find_column, header_unit, match_headers
from eohrules.data.options import UNIT, Field, ReadOptions
from eohrules.diagnostics import Diagnostic, EohError, listed
from eohrules.formula.units import label as unit_label
from eohrules.history import doubts
from eohrules.history.clock import Stamp, find_stamps
from eohrules.history.labels import RELATIVE, Roster
from eohrules.history.pairs import pair
from eohrules.history.states import drop_false_states, good_quality, is_quality

SAMPLE_ROWS = 5_000
_UNIT = replace(UNIT, aliases=(*UNIT.aliases, "tag", "tagname", "duid", "generator", "asset", "machine"))
_SIGNAL = Field("signal", aliases=("parameter", "variable", "measurement", "attribute"), text=True)
_VALUE = Field("value", aliases=("val", "reading", "wert", "valeur"))
_MEASURE = Field(
    "uom",
    aliases=("unit of measure", "units", "eng units", "engineering unit", "engineering units", "einheit"),
    text=True,
)
_DURATION = re.compile(r"(?i)hours|duration|dauer|stunden|minutes|[\[(](h|min)[\])]")


@dataclass(frozen=True)
class Channel:
    """One column of values. Its units and signal are None where each row says."""

    column: int
    signal: str | None
    measure: str | None
    units: tuple[int, ...] | None = None
    # The column that says how good each reading is, and a pattern for the good ones.
    quality: tuple[int, str] | None = None


@dataclass(frozen=True)
class Layout:
    start: Stamp
    # Given where each row holds only until then: as a spell of running, or else as its values say.
    stop: Stamp | None
    spells: bool
    channels: list[Channel]
    # Text columns that say, row by row, whose value it is, of which signal, and in what unit.
    keys: dict[str, int] = field(default_factory=dict)
    # The units of a file that has no unit column.
    owners: tuple[int, ...] = ()
    notes: list[Diagnostic] = field(default_factory=list)

    @property
    def columns(self) -> list[int]:
        stamps = [*self.start.columns, *(self.stop.columns if self.stop else ())]
        qualities = [channel.quality[0] for channel in self.channels if channel.quality]
        return sorted({*stamps, *qualities, *self.keys.values(), *(channel.column for channel in self.channels)})


def find_layout(grid: Grid, sample: pl.DataFrame, roster: Roster, options: ReadOptions) -> Layout:
    fields = [*roster.signals, _UNIT, _SIGNAL, _VALUE, _MEASURE]
    matches, notes = match_headers(grid, fields, options, [field.key for field in fields])
    for name, header in options.columns.items():
        if name in {signal.key for signal in roster.signals} and find_column(grid.headers, header) is None:
            message = f'no single column is called "{header}"; they are {listed(grid.headers)}'
            notes.append(Diagnostic("unknown-column", message, grid.place, severity="warning"))
    notes += drop_false_states(matches, grid, sample, roster, options)
    taken = {match.column for match in matches.values()}
    qualities = [c for c, header in enumerate(grid.headers) if c not in taken and is_quality(header, sample[str(c)])]
    qualities += [matches["quality"].column] if "quality" in matches else []
    keys = {f.key: matches[f.key].column for f in (_UNIT, _SIGNAL, _MEASURE) if f.key in matches}
    # Under a preamble, the times may stand in a column headed Tag or Units.
    stamps = find_stamps(grid, sample, options, taken - ({0} & set(keys.values())))
    timing = {column for stamp in stamps for column in stamp.columns}
    keys = {key: column for key, column in keys.items() if column not in timing}
    free = [column for column in range(len(grid.headers)) if column not in (*timing, *qualities)]
    _find_unit_column(keys, sample, free, roster, "unit" in options.columns and "unit" in matches)
    free = [column for column in free if column not in keys.values()]
    wide = [] if "unit" in keys else _wide(grid, free, roster)
    _refuse_own_clocks(grid, sample, stamps, wide)
    channels = wide or [
        Channel(matches[s.key].column, s.key, matches[s.key].unit) for s in roster.signals if s.key in matches
    ]
    switch = roster.switch.key if roster.switch else None
    if "value" in matches and not wide and all(channel.signal == switch for channel in channels):
        channels.append(Channel(matches["value"].column, None, matches["value"].unit))
    if not wide and all(channel.signal in (None, switch) for channel in channels):
        _find_labels(keys, sample, [column for column in free if column not in taken], roster)
    candidates = [] if channels else _candidates(grid, sample, free, roster)
    kind = "known" if channels else "possible" if candidates else ""
    pairing = pair(stamps, grid, sample, options, kind, len(stamps) > 1 and _has_off(channels, sample, roster))
    if pairing.spells and not switch:
        raise EohError.of("no-signal", "the ruleset has no yes/no signal for starts and stops", grid.place)
    if pairing.spells and not {"start", "stop"} <= options.columns.keys():
        doubts.refuse_outages(grid, sample, free, pairing)
    if not channels and not pairing.spells:
        channels = [_only_values(grid, candidates, roster, notes)]
    owners = () if wide or "unit" in keys else _owners(grid, roster)
    notes += doubts.about_times(grid, sample, pairing)
    notes += doubts.other_units(grid, sample, free, roster) if owners else ()
    read = {channel.signal or roster.signals[0].key for channel in channels}
    notes += doubts.unread(grid, set(free) - {channel.column for channel in channels}, read, roster) if not wide else ()
    channels = [
        replace(_in_percent(channel, sample), quality=_quality(channel, channels, qualities, sample))
        for channel in channels
    ]
    return Layout(pairing.start, pairing.stop, pairing.spells, channels, keys, owners, notes)


def _quality(
    channel: Channel, channels: list[Channel], qualities: list[int], sample: pl.DataFrame
) -> tuple[int, str] | None:
    """The column of quality just after the channel's, or else a single one that speaks for the whole row."""
    shared = len(qualities) == 1 and not any(other.units and other.column + 1 in qualities for other in channels[:-1])
    column = channel.column + 1 if channel.column + 1 in qualities else qualities[0] if shared else None
    return None if column is None else (column, good_quality(sample[str(column)]))


def _refuse_own_clocks(grid: Grid, sample: pl.DataFrame, stamps: list[Stamp], wide: list[Channel]) -> None:
    columns = [channel.column for channel in wide]
    for stamp in stamps[1:] if wide else ():
        times = [as_text(sample[str(one.columns[-1])]) for one in (stamps[0], stamp)]
        if min(columns) < stamp.date < max(columns) and not times[0].equals(times[1]):
            place, hint = grid.cell(column=stamp.date), "export one file for each, or all on one clock"
            raise EohError.of("ambiguous-column", "the columns of values each have their own times", place, hint)


def _has_off(channels: list[Channel], sample: pl.DataFrame, roster: Roster) -> bool:
    """Whether some row says that the unit was off, which a spell of running would not."""
    choices = roster.switch.choices if roster.switch else {"no": ["0"]}
    plain = [c for c in channels if c.signal in (None, roster.signals[0].key, roster.switch and roster.switch.key)]
    return any((parse_choices(sample[str(c.column)], choices) == list(choices).index("no")).any() for c in plain)


def _find_labels(keys: dict[str, int], sample: pl.DataFrame, free: list[int], roster: Roster) -> None:
    """Columns that name each row's unit of measure or its signal, whatever their headers."""
    measured = [signal.key for signal in roster.signals if not signal.choices]
    for column in free[:50]:
        cells = [cell for cell in _words_in(sample[str(column)]) if cell]
        if cells and all(_is_measure(cell, roster) for cell in cells):
            keys.setdefault("uom", column)
        elif len(cells) > 1 and any(roster.signal_named(cell) in measured for cell in cells):
            keys.setdefault("signal", column)


def _words_in(cells: pl.Series) -> list[str]:
    distinct = as_names(cells.unique()).drop_nulls()
    return distinct.head(50).to_list() if distinct.str.contains(r"^\D").all() else []


def _in_percent(channel: Channel, sample: pl.DataFrame) -> Channel:
    cells = as_text(sample[str(channel.column)].head(200))
    signed = cells.str.strip_chars().str.ends_with("%").sum() * 2 > cells.count()
    return replace(channel, measure="%") if signed and not channel.measure else channel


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
            c in RELATIVE or roster.signal_measured_in(c)
            for c in as_text(sample[str(keys["unit"])]).drop_nulls().unique()[:5]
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


def _candidates(grid: Grid, sample: pl.DataFrame, free: list[int], roster: Roster) -> list[int]:
    """Columns that may hold the values, though their headers do not say so."""
    switch = roster.switch.choices if roster.switch else {}
    filled = {c: as_text(sample[str(c)]).drop_nulls() for c in free if not _DURATION.search(grid.headers[c])}
    candidates = [
        column
        for column, cells in filled.items()
        if cells.str.contains(r"^\s*[-+]?[0-9]").any() or (switch and np.isfinite(parse_choices(cells, switch)).any())
    ]
    measured = [c for c in candidates if roster.signal_measured_in(_measure(grid.headers[c], roster))]
    return measured if len(measured) == 1 else candidates


def _is_measure(text: str, roster: Roster) -> bool:
    """Whether it is nothing but a unit, such as kW. A single letter is more likely a name."""
    return text in RELATIVE or (len(text) > 1 and bool(roster.signal_measured_in(text)))


def _measure(header: str, roster: Roster) -> str | None:
    return header if _is_measure(header, roster) else header_unit(header, "")


def _only_values(grid: Grid, candidates: list[int], roster: Roster, notes: list[Diagnostic]) -> Channel:
    if len(candidates) != 1:
        message = f"no column bears a signal's or a unit's name; they are {listed(grid.headers)}"
        hint = (
            f'pass --column {roster.signals[0].key}="HEADER", or give each unit\'s header in a tag column of the fleet'
        )
        raise EohError.of("no-signal", message, grid.place, hint)
    measure, place = _measure(grid.headers[candidates[0]], roster), grid.cell(column=candidates[0])
    signal, first = roster.signal_measured_in(measure), roster.signals[0]
    message = f"this is the only column of values, so it is taken as {signal or first.key}"
    message += "" if measure else f" in {unit_label(first.unit)}, or as on and off"
    hint = f'--column {signal or first.key}="{grid.headers[candidates[0]]}" confirms it'
    notes.append(Diagnostic("assumed", message, place, hint, "note" if measure else "warning"))
    return Channel(candidates[0], signal, measure)


def _owners(grid: Grid, roster: Roster) -> tuple[int, ...]:
    owners = range(len(roster.names)) if len(set(roster.names)) == 1 else roster.in_file_name(grid.place.file)
    if not owners:
        hint = "pass --column unit=\"HEADER\", put the unit's name in the file's name, or add a tag column to the fleet"
        raise EohError.of("no-unit-column", "the file does not say which unit it is about", grid.place, hint)
    return tuple(owners)
