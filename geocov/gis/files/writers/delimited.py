"""CSV and TSV, in UTF-8. Arrow's own writer quotes all text or none, so the cells are joined here."""

from __future__ import annotations

import pyarrow as pa
import pyarrow.compute as pc

from ....core.blocks import in_parallel
from ..chunks import Chunk
from ..columns import JSON, TEXT, from_texts, joined, texts
from ..formulas import guarded
from .base import Destination, TextWriter
from .flat import Flattener

# A spreadsheet may split on any of these, whichever the file uses, and would then find a formula inside a cell.
_NEED_QUOTES = ',;\t"\r\n'


class CsvWriter(TextWriter):
    def __init__(self, request: Destination) -> None:
        super().__init__(request)
        self._separator = "\t" if request.path.suffix.lower() == ".tsv" else ","
        self._flattener = Flattener()

    def append(self, chunk: Chunk, layer: str) -> None:
        chunk = self._flattener.flat(chunk)
        if not self.has_head:
            self.stream.write(self._text(Chunk({name: from_texts([name]) for name in chunk.columns}, None)))
            self.has_head = True
        self.stream.writelines(in_parallel(self._text, chunk.parts()))

    def _text(self, chunk: Chunk) -> str:
        *cells, last = map(_cells, chunk.columns.values())
        lines = joined(*cells, joined(last, "\n"), separator=self._separator)
        return str(lines.buffers()[2], "utf-8")


def _cells(column: pa.Array) -> pa.Array:
    cells = texts(column)
    if column.type not in (TEXT, JSON):
        return cells
    everything = bytes(pa.concat_arrays([cells]).buffers()[2])  # one search is quicker than one for each cell
    if any(mark in everything for mark in b"=+@-\t\r"):
        cells = guarded(cells)
    if any(mark in everything for mark in _NEED_QUOTES.encode()):
        quoted = joined('"', pc.replace_substring(cells, '"', '""'), '"')
        cells = pc.if_else(pc.match_substring_regex(cells, f"[{_NEED_QUOTES}]"), quoted, cells)
    return cells
