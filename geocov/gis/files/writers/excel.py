"""An Excel workbook of one sheet."""

from __future__ import annotations

import math
import re
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import pandas as pd

from ....core.errors import LimitError
from .base import Writer
from .flat import Flattener
from .markup import xml_safe
from .rows import Rows

MAX_ROWS = 1_048_575
MAX_CELL_LENGTH = 32_767
_EXACT_INTEGERS = 10**15


class ExcelWriter(Writer):
    def open(self, draft: Path, cleanup: ExitStack) -> None:
        from openpyxl import Workbook

        super().open(draft, cleanup)
        self._book = Workbook(write_only=True)
        self._sheet = self._book.create_sheet(re.sub(r"[][\\*?:/']", "_", xml_safe(self.request.layers[0]))[:31])
        self._sheet.freeze_panes = "A2"
        self._flattener = Flattener()
        self._rows: int | None = None
        cleanup.callback(self._discard)

    def append(self, rows: Rows, layer: str) -> None:
        rows = self._flattener.flat(rows).with_text_for(["json"])
        if self._rows is None:
            self._write_header(rows)
        self._rows = (self._rows or 0) + len(rows.table)
        if self._rows > MAX_ROWS:
            raise LimitError(f"An Excel sheet holds at most {MAX_ROWS:,} rows. Write CSV or a GeoPackage instead.")
        for part in rows.parts():
            for row in zip(*(self._cells(*column) for column in part.columns()), strict=True):
                self._sheet.append(row)

    def finish(self) -> None:
        self._book.save(self.draft)

    def _write_header(self, rows: Rows) -> None:
        from openpyxl.utils import get_column_letter

        for number, (name, _, kind) in enumerate(rows.columns(), start=1):
            width = max(len(name) + 2, 20 if kind in ("time", "text") else 12)  # a time that does not fit shows ###
            self._sheet.column_dimensions[get_column_letter(number)].width = width
        self._sheet.append([self._text(name, "the header") for name in rows.table.columns])

    def _cells(self, name: str, column: pd.Series, kind: str) -> list[Any]:
        values = (column.dt.tz_localize(None) if kind == "time" else column).astype(object).where(column.notna(), None)
        if kind == "text":
            return [value if value is None else self._text(value, name) for value in values]
        if kind in ("integer", "float"):  # Excel keeps 15 digits, and has no infinity
            limit = _EXACT_INTEGERS if kind == "integer" else math.inf
            return [value if value is None or abs(value) < limit else str(value) for value in values]
        return values.tolist()

    def _text(self, text: str, name: str) -> Any:
        from openpyxl.cell import WriteOnlyCell

        if len(text) > MAX_CELL_LENGTH:
            raise LimitError(
                f"An Excel cell holds {MAX_CELL_LENGTH:,} characters, and {name} has {len(text):,}. "
                "Write CSV or a GeoPackage instead."
            )
        if not text.startswith(("=", "+", "-", "@", "#")):
            return xml_safe(text)
        cell = WriteOnlyCell(self._sheet, xml_safe(text))
        cell.data_type, cell.quotePrefix = "s", True
        return cell

    def _discard(self) -> None:
        if not self._sheet.closed:
            self._sheet.close()
