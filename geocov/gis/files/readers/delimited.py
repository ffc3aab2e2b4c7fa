"""CSV, TSV and the like, in any usual encoding and with any usual separator."""

from __future__ import annotations

import csv
import io
import os
import re
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import accumulate, chain, islice
from typing import NamedTuple, TextIO

from ....core.errors import InputError, LimitError
from ..formulas import unguarded
from .encoding import encoding_of, undecodable
from .header import MAX_TITLE_LINES, find_header, geonames_columns, likeliest_names
from .position_names import no_position
from .source import MAX_COLUMNS, MAX_LINE_LENGTH, Batches, Source
from .table import Cells, read_table

_SEPARATORS = ",;\t| "
_BLOCK = 1 << 20
_HEAD = 20_000
"""Characters of each line that are searched for the header."""


class _Layout(NamedTuple):
    names: list[str]
    lines_before: int
    separator: str
    quoted: bool = True


def read_delimited(source: Source) -> Batches:
    csv.field_size_limit(max(csv.field_size_limit(), MAX_LINE_LENGTH))
    encoding = encoding_of(source)
    try:
        layout = _layout(source, encoding)
        names = list(unguarded(layout.names))
        yield from read_table(source, names, partial(_cells, source, encoding, layout), layout.separator)
    except UnicodeError:
        raise undecodable(source, encoding) from None


def _layout(source: Source, encoding: str) -> _Layout:
    with source.path.open(encoding=encoding, newline="") as stream:
        lines = [line[:_HEAD] for line in islice(chain.from_iterable(_blocks(stream, source)), MAX_TITLE_LINES + 30)]
    if not (filled := [line for line in lines if line.strip()]):
        raise InputError(f"There is nothing in {source.name}.")
    if names := geonames_columns(next((line for line in filled if not line.startswith("#")), "")):
        return _Layout(names, 0, "\t", quoted=False)
    split = {separator: [_split(line, separator) for line in lines] for separator in _SEPARATORS}
    headers = [
        (header, separator) for separator, rows in split.items() if (header := find_header(rows, source.options))
    ]
    headers = [(header, separator) for header, separator in headers if separator != " " or all(header.merit[::2])]
    if not headers:
        widest = max((likeliest_names(split[separator]) for separator in _SEPARATORS[:-1]), key=len)
        source.check_columns(len(widest))
        raise no_position(widest, source.name)
    header, separator = max(headers, key=lambda each: (each[0].merit, each[1] != " ", len(each[0].names)))
    return _Layout(header.names, header.row + 1, separator)


def _split(line: str, separator: str) -> list[str]:
    return next(csv.reader(_prepared([line], separator), delimiter=separator, skipinitialspace=True), [])[
        : MAX_COLUMNS + 2
    ]


def _prepared(lines: Iterable[str], separator: str) -> Iterable[str]:
    return (line.replace("\t", " ").strip() + "\n" for line in lines) if separator == " " else lines


def _blocks(stream: TextIO, source: Source) -> Iterator[list[str]]:
    """Whole lines, about a megabyte at a time."""
    count = 0
    while text := stream.read(_BLOCK):
        text += stream.readline(MAX_LINE_LENGTH + 2)
        lines = io.StringIO(text.replace("\0", "").rstrip("\x1a").replace("\ufeff", ""), newline="").readlines()
        count += len(lines)
        if lines and len(lines[-1].rstrip("\r\n")) > MAX_LINE_LENGTH:
            raise LimitError(f"In {source.name}, line {count}: the limit is {MAX_LINE_LENGTH:,} characters a line.")
        yield lines


def _cells(source: Source, encoding: str, layout: _Layout) -> Iterator[Cells]:
    size = source.path.stat().st_size
    with source.path.open(encoding=encoding, newline="") as stream:
        lines = islice(chain.from_iterable(_blocks(stream, source)), layout.lines_before, None)
        reader = csv.reader(
            _prepared(lines, layout.separator),
            delimiter=layout.separator,
            quoting=csv.QUOTE_MINIMAL if layout.quoted else csv.QUOTE_NONE,
            skipinitialspace=layout.separator == " " or _is_padded(source, encoding, layout),
            strict=True,
        )
        batch = max(100, 100_000 // len(layout.names))
        while True:
            first = layout.lines_before + reader.line_num + 1
            rows: list[list[str]] = []
            try:
                rows.extend(islice(reader, batch))
            except csv.Error:
                raise InputError(
                    f"In {source.name}, line {_line_numbers(rows, first)[-1]}: a quoted value is not closed, or text "
                    'follows it. Write a quote inside a value as "".'
                ) from None
            if not rows:
                return
            one_line_each = layout.lines_before + reader.line_num + 1 == first + len(rows)
            numbers = range(first, first + len(rows)) if one_line_each else _line_numbers(rows, first)[:-1]
            yield Cells(rows, numbers, min(os.lseek(stream.fileno(), 0, os.SEEK_CUR) / size, 1))


def _is_padded(source: Source, encoding: str, layout: _Layout) -> bool:
    """Whether a space follows the separators, as in `Paris, "Ile de France", 2.35`, and is no part of the values."""
    with source.path.open(encoding=encoding) as stream:
        head = re.sub(r'"[^"]*"', '""', stream.read(_HEAD).split("\n", layout.lines_before)[-1])
    return 2 * head.count(layout.separator + " ") > head.count(layout.separator)


def _line_numbers(rows: list[list[str]], first: int) -> list[int]:
    """The line on which each row starts, and the one after them."""
    texts = (" ".join(row) for row in rows)
    return list(
        accumulate((1 + text.count("\n") + text.count("\r") - text.count("\r\n") for text in texts), initial=first)
    )
