"""Copies an xls workbook to xlsx, with its number formats and merged cells, so that one reader serves both."""

import io
from typing import Any

import xlrd
import xlsxwriter


def as_xlsx(content: bytes, max_cells: int) -> bytes | None:
    """None if it has more cells than that. A damaged file raises ValueError."""
    try:
        old = xlrd.open_workbook(file_contents=content, formatting_info=True, ragged_rows=True, logfile=io.StringIO())
        if sum(sheet.row_len(row) for sheet in old.sheets() for row in range(sheet.nrows)) > max_cells:
            return None
        copy = io.BytesIO()
        with xlsxwriter.Workbook(copy, {"in_memory": True, "date_1904": bool(old.datemode)}) as new:
            codes = [getattr(old.format_map.get(style.format_key), "format_str", None) for style in old.xf_list]
            formats = {code: new.add_format({"num_format": code or "yyyy-mm-dd"}) for code in set(codes)}
            for sheet in old.sheets():
                _copy(sheet, new.add_worksheet(sheet.name), codes, formats)
    except Exception as error:  # xlrd reports damage by whatever exception it runs into.
        raise ValueError(str(error) or type(error).__name__) from error
    return copy.getvalue()


def _copy(old: Any, new: Any, codes: list[str | None], formats: dict[str | None, Any]) -> None:
    if old.visibility:
        new.hide()
    else:
        new.activate()
    for top, below, left, right in old.merged_cells:
        if below - top > 1:
            new.merge_range(top, left, below - 1, right - 1, None)
    for row in range(old.nrows):
        for column, cell in enumerate(old.row(row)):
            if cell.ctype in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
                code = codes[cell.xf_index]
                shown = formats[code] if code or cell.ctype == xlrd.XL_CELL_DATE else None
                new.write_number(row, column, cell.value, shown)
            elif cell.ctype == xlrd.XL_CELL_BOOLEAN:
                new.write_boolean(row, column, cell.value)
            elif cell.ctype == xlrd.XL_CELL_ERROR:
                new.write_string(row, column, xlrd.error_text_from_code.get(cell.value, "#ERROR!"))
            elif cell.value:
                new.write_string(row, column, cell.value)
