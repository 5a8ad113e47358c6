"""Rows of a table that are no units: empty ones, and totals."""

import polars as pl

from eohrules.data.cells import as_text

TOTAL = r"(?i)^\s*(?:(?:grand |fleet |daily |monthly )?(?:totals?|sum|summe|gesamt)|sub-?total\b.*)\s*:?\s*$"
# These may be names too: Total is a company, and Max may be a case that somebody tries.
PERHAPS_TOTAL = (
    r"(?i)^\s*(?:(?:totals?|sum|summe|gesamt|zwischensumme)\b|(?:average|avg|mean|mittelwert|(?:min|max)(?:imum)?)\W*$)"
    r"|\btotals?\W*$"
)


def is_blank(cells: pl.Series) -> pl.Series:
    return (cells.str.strip_chars() == "").fill_null(True) if cells.dtype == pl.String else cells.is_null()


def empty_rows(cells: pl.DataFrame, width: int) -> pl.Series:
    empty = pl.repeat(True, cells.height, eager=True)
    for column in range(width):
        if empty.any():
            empty &= is_blank(as_text(cells[str(column)]))
    return empty
