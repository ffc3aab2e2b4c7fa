"""Rows of text under a header, as typed columns with positions.

The rows are read twice. The first pass settles the types of the columns for the whole file, and finds a bad row before
any work is done on the others.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from itertools import chain, islice
from typing import Any, NamedTuple

import pandas as pd

from ....core.arrays import Array
from ....core.errors import InputError, some_of, warn
from ..formulas import unguarded
from ..names import distinct, warn_of_new_names
from .cell_types import ColumnType, typed
from .header import COMMENT_MARKS, has_position, is_comment
from .numbers import is_decimal, numbers
from .position_names import height_column
from .positions import Locator
from .source import Batch, Batches, Source

_SURVEY_SHARE = 0.15
"""Of the progress, roughly: the caller works on the rows during the second pass."""
_UNITS = re.compile(r"[\[(]?(°[NE]?|deg\w*|decimal degrees|grad|m|met(er|re)s?)[])]?", re.I)
_TOTALS = {"total", "totals", "grand total", "sum", "summe", "gesamt", "totale", "totaal", "razem"}


class Cells(NamedTuple):
    rows: list[list[str]]
    lines: Sequence[int]
    done: float


def read_table(
    source: Source, header: list[str], cells: Callable[[], Iterator[Cells]], separator: str | None
) -> Batches:
    """`cells` gives the rows under the header, afresh on each call. A sheet has no `separator`."""
    source.check_columns(len(header))
    batches = cells()
    first = next(batches, Cells([], [], 1))
    table = _Table(source, header, first, separator)
    for batch in chain([first], batches):
        table.survey(batch)
        source.options.progress(batch.done * _SURVEY_SHARE)
    table.warn_of_odd_rows()
    for batch in chain([first], islice(cells(), 1, None) if first.rows else []):
        yield table.batch(batch)


class _Table:
    def __init__(self, source: Source, header: list[str], first: Cells, separator: str | None) -> None:
        self._source, self._header, self._is_csv = source, header, separator is not None
        self._unit = "line" if self._is_csv else "row"
        self._names = distinct(header)
        warn_of_new_names(f"{source.name} repeats column names", header, self._names)
        rows = [row + [""] * (len(header) - len(row)) for row in first.rows[:1000] if row and not is_comment(row)]
        sample = {name: [row[at] for row in rows] for at, name in enumerate(self._names)}
        self._locator = Locator(sample, source.name, source.options, self._unit, comma=separator == ";")
        self._position = self._locator.position
        self._position_at = [self._names.index(name) for name in self._position.columns]
        self._refuse_repeated_position()
        self._axes = [] if self._position.wkt else self._position.columns
        self._height = height_column(self._names)
        self._comma = self._locator.decimal_comma
        self._types = {name: ColumnType() for name in self._names if name not in (*self._axes, self._height)}
        self._as_text: set[str] = set()
        self._unnamed_and_empty = {name for name, given in zip(self._names, header, strict=True) if not given}
        self._units_line = self._find_units(first)
        self._odd: dict[str, list[int]] = {"short": [], "marked": [], "totals": []}
        self._count = 0

    def survey(self, cells: Cells) -> None:
        columns, lines = self._columns(cells, note=True)
        self._count += len(lines)
        if lines:
            self._odd["totals"] = [lines[-1]] * (columns[self._names[0]][-1].strip(" :").lower() in _TOTALS)
        self._source.check_rows(self._count, len(columns))
        if self._position.wkt:
            self._locator.geometry(columns, lines)
        else:
            self._locator.coordinates(columns, lines)
        if self._height:
            faults = self._heights(columns[self._height])[1]
            self._locator.refuse(
                [(row, self._height, columns[self._height][row], faults[row]) for row in faults], lines
            )
        for name in self._axes:
            if name not in self._as_text and not _all_decimal(columns[name]):
                self._as_text.add(name)
        for name, column_type in self._types.items():
            column_type.see(columns[name])
        self._unnamed_and_empty = {name for name in self._unnamed_and_empty if not any(columns[name])}

    def warn_of_odd_rows(self) -> None:
        faults = {
            "short": "there are fewer values than columns, so the last ones are taken as empty",
            "marked": "a row begins with a comment mark but has a position, so it is kept",
            "totals": "the last row looks like totals, and is read like the others",
        }
        for kind, lines in self._odd.items():
            if lines:
                warn(f"In {self._source.name}, {self._unit} {some_of(lines)}: {faults[kind]}.")

    def batch(self, cells: Cells) -> Batch:
        columns, lines = self._columns(cells)
        values: dict[str, Any] = {}
        for name, column in columns.items():
            if name in self._types or name in self._as_text:
                kind = self._types[name].kind(self._comma) if name in self._types else "text"
                values[name] = typed(unguarded(column) if self._is_csv and kind == "text" else column, kind)
            else:
                values[name] = (self._locator.numbers(column) if name in self._axes else self._heights(column))[0]
        table = pd.DataFrame(values, copy=False).drop(columns=list(self._unnamed_and_empty))
        if self._position.wkt:
            geometry = self._locator.geometry(columns, lines)
            table = table.drop(columns="geometry") if self._position.wkt == "geometry" else table
        else:
            parsed = {name: table[name] for name in self._axes if name not in self._as_text}
            geometry = self._locator.geometry(columns | parsed, lines)
        return Batch(table, geometry, self._locator.crs, _SURVEY_SHARE + (1 - _SURVEY_SHARE) * cells.done)

    def _heights(self, cells: Sequence[str]) -> tuple[Array, dict[int, str]]:
        return numbers([cell.removesuffix("m") for cell in cells] if "m" in "".join(cells) else cells, "", self._comma)

    def _columns(self, cells: Cells, note: bool = False) -> tuple[dict[str, Sequence[str]], Sequence[int]]:
        rows, lines, width = cells.rows, cells.lines, len(self._names)
        if set(map(len, rows)) == {width} and self._units_line not in lines:
            flat = list(chain.from_iterable(rows))
            columns = {name: flat[at::width] for at, name in enumerate(self._names)}
            if not self._has_odd_rows(columns):
                return dict(columns), lines
        kept = {line: fitted for row, line in zip(rows, lines, strict=True) if (fitted := self._fit(row, line, note))}
        flat = list(chain.from_iterable(kept.values()))
        return {name: flat[at::width] for at, name in enumerate(self._names)}, list(kept)

    def _has_odd_rows(self, columns: dict[str, list[str]]) -> bool:
        starts, positions = "\0" + "\0".join(columns[self._names[0]]), columns[self._position.columns[0]]
        return (
            any(f"\0{mark}" in starts for mark in (*COMMENT_MARKS, " "))
            or "" in positions
            or self._position.columns[0] in positions
        )

    def _fit(self, row: list[str], line: int, note: bool) -> list[str] | None:
        """The row at the header's width, or None if it is blank, a comment, the units or the header again."""
        width = len(self._names)
        if not "".join(row).strip() or line == self._units_line or row == self._header:
            return None
        if is_comment(row):
            if len(row) != width or not has_position(row, self._position_at):
                return None
            self._odd["marked"] += [line] * note
        if len(row) <= max(self._position_at) or "".join(row[width:]).strip():
            raise InputError(
                f"In {self._source.name}, {self._unit} {line}: the row has {len(row)} value{'s' * (len(row) > 1)} and "
                f"the header has {width}. "
                + (
                    "Put quotes round a value that holds the separator."
                    if len(row) > width
                    else "Correct or remove it."
                )
            )
        if any(self._header[len(row) :]):
            self._odd["short"] += [line] * note
        return row[:width] + [""] * (width - len(row))

    def _find_units(self, first: Cells) -> int:
        """The number of a line of units under the header, or 0."""
        for row, line in zip(first.rows[:1], first.lines, strict=False):
            cells = dict(zip(self._names, row, strict=False))
            units = [text for name in (*self._axes, self._height) if (text := cells.get(name or "", "").strip())]
            if any(map(_UNITS.fullmatch, units)) and not re.search(r"\d", "".join(units)):
                return line
        return 0

    def _refuse_repeated_position(self) -> None:
        for at in self._position_at:
            if self._header.count(self._header[at]) > 1 and self._source.options.lon_column is None:
                raise InputError(
                    f"{self._source.name} has several columns named {self._header[at]}. Choose among "
                    f"{some_of(self._names, 12)} with `lon_column` and `lat_column`."
                )


def _all_decimal(cells: Sequence[str]) -> bool:
    text = "".join(cells)
    is_plain = text.isascii() and not text.encode().translate(None, b"0123456789.,-")
    # 48-51-24 is an angle
    return (is_plain and text.count("-") == ("\0" + "\0".join(cells)).count("\0-")) or all(map(is_decimal, cells))
