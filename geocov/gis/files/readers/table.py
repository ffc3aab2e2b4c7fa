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

from ....core.errors import InputError, some_of, warn
from ..names import distinct, warn_of_new_names
from .cell_types import ColumnType, typed
from .header import COMMENT_MARKS, has_position, is_comment
from .numbers import is_decimal, numbers
from .positions import Locator, points
from .source import Batch, Batches, Source

_SURVEY_SHARE = 0.15
"""Of the progress, roughly: the caller works on the rows during the second pass."""
_UNITS = re.compile(r"[\[(]?(°[NE]?|deg\w*|decimal degrees|grad|m|met(er|re)s?)[])]?", re.I)
_DECIMAL_COMMA = re.compile(r"\d,(\d{1,2}|\d{4,})(?![\d,.])")


class Cells(NamedTuple):
    rows: list[list[str]]
    lines: Sequence[int]
    done: float


def read_table(
    source: Source, header: list[str], cells: Callable[[], Iterator[Cells]], unit: str, decimal_comma: bool = False
) -> Batches:
    """`cells` gives the rows under the header, afresh on each call. `unit` is what they are numbered as."""
    source.check_columns(len(header))
    batches = cells()
    first = next(batches, Cells([], [], 1))
    table = _Table(source, header, first, unit, decimal_comma)
    for batch in chain([first], batches):
        table.survey(batch)
        source.options.progress(batch.done * _SURVEY_SHARE)
    table.warn_of_odd_rows()
    for batch in chain([first], islice(cells(), 1, None) if first.rows else []):
        yield table.batch(batch)


class _Table:
    def __init__(self, source: Source, header: list[str], first: Cells, unit: str, decimal_comma: bool) -> None:
        self._source, self._header, self._unit = source, header, unit
        self._names = distinct(header)
        warn_of_new_names(f"{source.name} repeats column names", header, self._names)
        rows = [row + [""] * (len(header) - len(row)) for row in first.rows[:1000] if row and not is_comment(row)]
        sample = {name: [row[at] for row in rows] for at, name in enumerate(self._names)}
        self._locator = Locator(sample, source.name, source.options, unit, decimal_comma)
        self._position = self._locator.position
        self._position_at = [self._names.index(name) for name in self._position.columns]
        self._refuse_repeated_position()
        self._axes = [] if self._position.wkt else self._position.columns
        self._height = next((name for name in self._names if name.lower() == "height_m"), None)
        self._comma = decimal_comma or any(_DECIMAL_COMMA.search(" ".join(sample[name])) for name in self._axes)
        self._locator.decimal_comma = self._comma
        self._types = {name: ColumnType() for name in self._names if name not in (*self._axes, self._height)}
        self._as_text: set[str] = set()
        self._unnamed_and_empty = {name for name, given in zip(self._names, header, strict=True) if not given}
        self._units_line = self._find_units(first)
        self._odd: dict[str, list[int]] = {"short": [], "marked": []}
        self._count = 0

    def survey(self, cells: Cells) -> None:
        columns, lines = self._columns(cells, note=True)
        self._count += len(lines)
        self._source.check_rows(self._count, len(columns))
        if self._position.wkt:
            self._locator.geometry(columns, lines)
        else:
            self._locator.coordinates(columns, lines)
        if self._height:
            faults = numbers(columns[self._height], "", self._comma)[1]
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
        }
        for kind, lines in self._odd.items():
            if lines:
                warn(f"In {self._source.name}, {self._unit} {some_of(lines)}: {faults[kind]}.")

    def batch(self, cells: Cells) -> Batch:
        columns, lines = self._columns(cells)
        values: dict[str, Any] = {}
        for name, column in columns.items():
            if name in self._types or name in self._as_text:
                values[name] = typed(column, self._types[name].kind(self._comma) if name in self._types else "text")
            else:
                values[name] = numbers(column, "", self._comma or name in self._axes)[0]
        table = pd.DataFrame(values, copy=False).drop(columns=list(self._unnamed_and_empty))
        if self._position.wkt:
            geometry = self._locator.geometry(columns, lines)
            table = table.drop(columns="geometry") if self._position.wkt == "geometry" else table
        else:
            parsed = {name: table[name] for name in self._axes if name not in self._as_text}
            geometry = points(*self._locator.coordinates(columns | parsed, lines))
        if self._height and "height_m" not in table:
            table = table.rename(columns={self._height: "height_m"})
        return Batch(table, geometry, self._locator.crs, _SURVEY_SHARE + (1 - _SURVEY_SHARE) * cells.done)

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
            if all(at < len(row) and _UNITS.fullmatch(row[at].strip()) for at in self._position_at):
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
