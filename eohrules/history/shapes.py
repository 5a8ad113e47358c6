"""Opens a history's tables, and recasts those that have headers in two rows or a column for each hour."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import polars as pl

from eohrules.data.cells import as_text
from eohrules.data.grid import ROW, WIDTH, Grid, exact_name
from eohrules.data.headers import header_unit, split_unit
from eohrules.data.options import ReadOptions
from eohrules.data.sources import open_grids
from eohrules.history.heading import find_header
from eohrules.history.labels import Roster

_HOUR_COLUMN = re.compile(r"(?i)(?:h|he|hr|hour|hora|heure|stunde|hour ending)?[ _]?(\d{1,2}(?::\d\d){0,2})")


def open_tables(source: Any, roster: Roster, options: ReadOptions) -> list[Grid]:
    return [_melted(_stacked(grid, roster), roster) for grid in open_grids(source, options, find_header)]


def _stacked(grid: Grid, roster: Roster) -> Grid:
    """Units' names in a row above the header join it. A name may span the columns of its signals."""
    if any(map(roster.resolve, grid.headers)):
        return grid
    for row in reversed(grid.above):
        cells = [*(" ".join(cell.split()) for cell in row), *[""] * len(grid.headers)][: len(grid.headers)]
        # A label and a name, as in "Unit: G1", are a title.
        if not any(map(roster.resolve, cells[1:])) or (sum(map(bool, cells)) <= 2 and cells[0] and grid.headers[0]):
            continue
        headers, owner, uses = [], "", Counter(cells)
        for column, (name, header) in enumerate(zip(cells, grid.headers, strict=True)):
            unit = header_unit(header, "")
            says_what = roster.signal_named(header) or roster.signal_measured_in(unit)
            owner = name if column and (name or not says_what) else owner
            if not owner or says_what or uses[name] > 1:
                headers.append(f"{owner} {header or name * (not column)}".strip())
            else:
                headers.append(owner + f" [{header}]" * roster.is_measure(header))
        return replace(grid, headers=headers)
    return grid


def _melted(grid: Grid, roster: Roster) -> Grid:
    """A row for each day and a column for each hour become a row for each hour."""
    found = {c: m[1] for c, h in enumerate(grid.headers) if (m := _HOUR_COLUMN.fullmatch(split_unit(h)[0].strip()))}
    hours = list(dict.fromkeys(int(label.partition(":")[0]) for label in found.values()))
    if len(hours) < 24 or hours[0] > 1 or hours[:23] != list(range(hours[0], hours[0] + 23)):
        return grid
    if len(hours) > 25 or any(roster.resolve(grid.headers[column]) for column in found):
        return grid
    first = min(found)
    # What follows the hours sums them up, and so does a signal's column before them.
    kept = [column for column in range(first) if not roster.signal_named(grid.headers[column])]
    units = {header_unit(grid.headers[column], "") for column in found}
    if len(units) > 1:
        return grid
    clocks = ":" in found[first]
    # After 23:00, 00:00 is the day's end.
    labels = {c: "24:00" if c > first and re.fullmatch(r"00?:00(:00)?", t) else t for c, t in found.items()}

    def batches(wanted: Sequence[int] | None) -> Iterator[pl.DataFrame]:
        for batch in grid.batches(None):
            batch = batch if ROW in batch.columns else batch.with_row_index(ROW, 1)
            shared = [pl.col(name) for name in (ROW, WIDTH) if name in batch.columns]
            shared += [pl.col(str(column)).alias(str(n)) for n, column in enumerate(kept)]
            parts = [_hour(batch, shared, column, label, len(kept)) for column, label in labels.items()]
            melted = pl.concat(parts, how="vertical_relaxed").sort(ROW, maintain_order=True)
            if WIDTH in melted.columns:
                melted = melted.with_columns(pl.col(WIDTH) - (len(grid.headers) - len(headers)))
            yield melted

    unit = units.pop()
    headers = [*(grid.headers[c] for c in kept), "time" if clocks else "hour", f"value [{unit}]" if unit else "value"]
    return replace(grid, headers=headers, batches=batches, size=grid.size * len(found))


def _hour(batch: pl.DataFrame, shared: list[pl.Expr], column: int, label: str, position: int) -> pl.DataFrame:
    if label == "25":  # Filled on one day of the year.
        batch = batch.filter(as_text(batch[str(column)]).str.strip_chars().fill_null("") != "")
    values = [pl.col(str(column)).alias(str(position + 1))]
    if exact_name(column) in batch.columns:
        values.append(pl.col(exact_name(column)).alias(exact_name(position + 1)))
    return batch.select(*shared, pl.lit(label).alias(str(position)), *values)
