"""What every reader is given and gives back, and the limits that all of them keep."""

from __future__ import annotations

from collections.abc import Callable, Generator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import pandas as pd
from pyproj import CRS

from ....core.arrays import Array
from ....core.errors import InputError, LimitError, some_of

MAX_DOCUMENT_BYTES = 500_000_000
"""For GeoJSON, KML and Excel, which are parsed whole."""
MAX_UNPACKED_BYTES = 20_000_000_000
MAX_UPLOAD_BYTES = 100_000_000
MAX_UPLOAD_CELLS = 10_000_000
MAX_LINE_LENGTH = 10_000_000
MAX_COLUMNS = 2_000
MAX_NESTING = 64
BATCH_ROWS = 25_000


@dataclass(frozen=True)
class Options:
    layer: str | None = None
    crs: CRS | None = None
    lon_column: str | None = None
    lat_column: str | None = None
    encoding: str | None = None
    engine: str = "pyogrio"
    progress: Callable[[float], None] = lambda done: None
    max_rows: int | None = None
    """Set for uploads only, which are not trusted."""

    @property
    def is_upload(self) -> bool:
        return self.max_rows is not None


class Source(NamedTuple):
    path: Path
    name: str
    """What the user calls the file, which may have been unpacked or uploaded to another path."""
    options: Options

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

    def pick(self, names: Sequence[str], what: str = "layer") -> str:
        """The layer that the user named, in any letter case, or else the only one."""
        wanted = self.options.layer
        if not names:
            raise InputError(f"{self.name} has no {what} with points or polygons.")
        if wanted is None and len(names) > 1:
            raise InputError(f"{self.name} has several {what}s: {some_of(names, 20)}. Choose one with `layer`.")
        matches = [name for name in names if wanted is None or name.lower() == wanted.lower()]
        if not matches:
            raise InputError(f"`layer` must be one of {some_of(names, 20)} in {self.name}, got {wanted!r}.")
        return wanted if wanted in matches else matches[0]


class Batch(NamedTuple):
    """Some rows of a file. A reader yields at least one, and all have the same columns and dtypes."""

    table: pd.DataFrame
    geometry: Array | None
    """None where the positions are still to be found among the columns."""
    crs: CRS | None
    done: float
    """The share of the file read so far."""


Batches = Generator[Batch, None, None]
