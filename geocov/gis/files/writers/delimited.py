"""CSV and TSV, in UTF-8."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import TextIO

from ..formulas import guarded
from .base import Writer
from .flat import Flattener
from .rows import Rows, texts

# A spreadsheet may split on any of these, whichever the file uses, and would then find a formula inside a cell.
_NEEDS_QUOTES = ',;\t"\r\n'


class CsvText:
    def __init__(self, stream: TextIO, separator: str = ",") -> None:
        self._stream, self._separator = stream, separator
        self._flattener = Flattener()
        self._has_header = False

    def append(self, rows: Rows) -> None:
        rows = self._flattener.flat(rows)
        if not self._has_header:
            self._stream.write(self._separator.join(_quoted(list(rows.table.columns))) + "\n")
            self._has_header = True
        for part in rows.parts():
            columns = [
                _quoted(texts(column, kind)) if kind in ("text", "json") else texts(column, kind)
                for _, column, kind in part.columns()
            ]
            self._stream.write("\n".join(map(self._separator.join, zip(*columns, strict=True))) + "\n")

    def finish(self) -> None:
        self._stream.flush()


class CsvWriter(Writer):
    def open(self, draft: Path, cleanup: ExitStack) -> None:
        super().open(draft, cleanup)
        self._stream = cleanup.enter_context(draft.open("w", encoding="utf-8", newline=""))
        self._text = CsvText(self._stream, "\t" if draft.suffix.lower() == ".tsv" else ",")

    def append(self, rows: Rows, layer: str) -> None:
        self._text.append(rows)

    def finish(self) -> None:
        self._stream.close()


def _quoted(cells: Sequence[str]) -> Sequence[str]:
    cells = guarded(cells)
    everything = "".join(cells)
    marks = {mark for mark in _NEEDS_QUOTES if mark in everything}
    if not marks:
        return cells
    return [cell if marks.isdisjoint(cell) else '"' + cell.replace('"', '""') + '"' for cell in cells]
