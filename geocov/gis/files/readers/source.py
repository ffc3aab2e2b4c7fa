"""What every reader is given and gives back, and the limits that all of them keep."""

from __future__ import annotations

import codecs
from collections.abc import Generator, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from pyproj import CRS

from ....core import encodings
from ....core.blocks import Progress
from ....core.errors import InputError, LimitError, some_of, warn
from ..chunks import Chunk
from ..libraries import checked_engine
from .systems import parse_crs

MAX_DOCUMENT_BYTES = 500_000_000
"""For GeoJSON, KML and Excel, which are parsed whole."""
MAX_UNPACKED_BYTES = 20_000_000_000
MAX_UPLOAD_BYTES = 100_000_000
MAX_UPLOAD_CELLS = 10_000_000
MAX_LINE_LENGTH = 10_000_000
MAX_COLUMNS = 2_000
MAX_NESTING = 64
BATCH_ROWS = 131_072
SURVEY_SHARE = 0.15
"""Of the progress, roughly: a table is checked whole before its first row is handed over."""
ENCODING_REMEDY = "give its `encoding`"

Chunks = Generator[Chunk, None, None]
"""At least one. Their geometries are None where the positions are still to be found among the columns."""


@dataclass
class Options:
    layer: str | None = None
    crs: CRS | None = None
    lon_column: str | None = None
    lat_column: str | None = None
    encoding: str | None = None
    engine: str | None = None
    skip_bad_rows: bool = False
    progress: Progress = None
    max_rows: int | None = None
    """Set for uploads only, which are not trusted."""
    skipped_units: set[str] = field(default_factory=set)

    def __post_init__(self) -> None:
        for option in ("layer", "lon_column", "lat_column"):
            if not isinstance(value := getattr(self, option), str | None):
                raise InputError(f"`{option}` must be a name, got {value!r}.")
        self.crs = None if self.crs is None else parse_crs(self.crs)
        self.encoding = None if self.encoding is None else checked_encoding(self.encoding)
        self.engine = checked_engine(self.engine)

    @property
    def is_upload(self) -> bool:
        return self.max_rows is not None


def checked_encoding(name: str) -> str:
    try:
        "a".encode(name)
    except (LookupError, TypeError, ValueError):
        raise InputError(f"`encoding` must be a known one such as utf-8, cp1252 or cp850, got {name!r}.") from None
    return codecs.lookup(name).name


class Source(NamedTuple):
    path: Path
    name: str
    """What the user calls the file, which may have been unpacked or uploaded to another path."""
    options: Options

    def report(self, done: float) -> None:
        if self.options.progress:
            self.options.progress(done)

    def encoding(self) -> str:
        with self.path.open("rb") as stream:
            return encodings.encoding_of(stream, self.name, ENCODING_REMEDY, self.options.encoding)

    def undecodable(self, encoding: str) -> InputError:
        with self.path.open(encoding=encoding, errors="replace") as stream:
            return encodings.undecodable(stream, self.name, encoding, ENCODING_REMEDY)

    def document(self, encoding: str | None = None) -> str:
        """The text of a format that is parsed whole."""
        self.check_document_size(self.path.stat().st_size)
        encoding = encoding or self.encoding()
        try:
            return self.path.read_text(encoding)
        except UnicodeError:
            raise self.undecodable(encoding) from None

    def bad_rows(self, unit: str, faults: Mapping[int, str], remedy: str) -> None:
        """Refuse the first of these numbered rows. With `skip_bad_rows`, warn once: the caller drops their places."""
        if not faults or unit in self.options.skipped_units:
            return
        first, *others = sorted(faults)
        fault = faults[first].replace("`", "'") + "." * (faults[first][-1] != "?")
        also = f" Also {unit}{'s' * (len(others) > 1)} {some_of(others)}." if others else ""
        message = f"In {self.name}, {unit} {first}: {fault}{also} {remedy}"
        if not self.options.skip_bad_rows:
            raise InputError(f"{message} With `skip_bad_rows`, such rows are kept with no position.")
        self.options.skipped_units.add(unit)
        warn(f"{message} All such rows are kept with no position.")

    def columns_of(self, records: Sequence[Mapping[str, Any]]) -> dict[str, list[Any]]:
        """Features that each have their own set of properties, as one table."""
        names = dict.fromkeys(name for record in records for name in record)
        self.check_rows(len(records), len(names))
        return {name: [record.get(name) for record in records] for name in names}

    def check_rows(self, count: int, columns: int = 1) -> None:
        self.check_columns(columns)
        if self.options.is_upload and count * columns > MAX_UPLOAD_CELLS:
            raise LimitError(f"{self.name} has more than the limit of {MAX_UPLOAD_CELLS:,} cells. Remove columns.")
        if self.options.max_rows is not None and count > self.options.max_rows:
            raise LimitError(f"{self.name} has more than the limit of {self.options.max_rows:,} rows. Split it.")

    def check_columns(self, count: int) -> None:
        if count > MAX_COLUMNS:
            raise LimitError(f"{self.name} has more than the limit of {MAX_COLUMNS:,} columns. Remove some.")

    def check_document_size(self, size: int) -> None:
        if self.options.is_upload and size > MAX_UPLOAD_BYTES:
            raise LimitError(
                f"The content of {self.name} is over the limit of {MAX_UPLOAD_BYTES / 1e6:g} MB. Split it."
            )
        if size > MAX_DOCUMENT_BYTES:
            raise LimitError(
                f"The content of {self.name} is over the limit of {MAX_DOCUMENT_BYTES / 1e6:g} MB for its format. "
                "Convert it to CSV, GeoPackage or GeoParquet, which are read in parts."
            )

    def too_deep(self) -> LimitError:
        return LimitError(f"{self.name} is nested deeper than the limit of {MAX_NESTING} levels. Flatten it.")

    def damaged(self, kind: str, reason: object = "") -> InputError:
        reason = str(reason).replace(str(self.path), self.name).replace(str(self.path.parent), "").rstrip(". ")
        detail = f" ({reason:.200})".replace("`", "'") if reason else ""
        return InputError(f"{self.name} cannot be read as {kind}{detail}. Check its extension, or export it again.")

    @contextmanager
    def errors(self, kind: str) -> Iterator[None]:
        """Round a library's parser: none of them has one class of error."""
        try:
            yield
        except (InputError, MemoryError):
            raise
        except Exception as error:
            raise self.damaged(kind, error) from error

    def pick(self, names: Sequence[str], what: str = "layer") -> str:
        """The layer that the user named, in any letter case, or else the only one."""
        wanted = self.options.layer
        if not names:
            raise InputError(f"{self.name} has no {what} with features.")
        if wanted is None and len(names) > 1:
            raise InputError(f"{self.name} has several {what}s: {some_of(names, 20)}. Choose one with `layer`.")
        matches = [name for name in names if wanted is None or name.lower() == wanted.lower()]
        if not matches:
            raise InputError(f"`layer` must be one of {some_of(names, 20)} in {self.name}, got {wanted!r}.")
        return wanted if wanted in matches else matches[0]
