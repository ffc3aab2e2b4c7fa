"""Results to files and streams. The extension picks the format."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from contextlib import ExitStack
from types import TracebackType
from typing import TextIO

import pandas as pd

from ...core.errors import InputError, some_of
from .atomic import PathLike, as_path, draft_of, write_errors
from .libraries import checked_engine
from .writers.base import Request, Writer
from .writers.delimited import CsvText, CsvWriter
from .writers.excel import ExcelWriter
from .writers.flatgeobuf import FlatGeobufWriter
from .writers.geojson import GeoJsonText, GeoJsonWriter
from .writers.geopackage import GeoPackageWriter
from .writers.kml import KmlWriter
from .writers.parquet import ParquetWriter
from .writers.rows import Layer
from .writers.shapefile import ShapefileWriter, ZippedShapefileWriter

_WRITERS: dict[str, type[Writer]] = {
    ".gpkg": GeoPackageWriter,
    ".geojson": GeoJsonWriter,
    ".json": GeoJsonWriter,
    ".csv": CsvWriter,
    ".tsv": CsvWriter,
    ".xlsx": ExcelWriter,
    ".shp": ShapefileWriter,
    ".zip": ZippedShapefileWriter,
    ".kml": KmlWriter,
    ".kmz": KmlWriter,
    ".fgb": FlatGeobufWriter,
    ".parquet": ParquetWriter,
    ".geoparquet": ParquetWriter,
}


def write(
    frame: pd.DataFrame,
    path: PathLike,
    *,
    layer: str | None = None,
    overwrite: bool = False,
    engine: str | None = None,
    clockwise: bool = False,
) -> None:
    """Write a frame in the format of the path's extension. The file appears whole or not at all.

    A GeoPackage keeps its other layers, and `overwrite` then applies to `layer` alone, which is named after the file
    by default. `clockwise` reverses the rings of GeoJSON, for D3. `engine` is "pyogrio" (default) or "fiona".
    """
    name = as_path(path).stem if layer is None else layer
    with Output(path, layers=[name], overwrite=overwrite, engine=engine, clockwise=clockwise) as output:
        output.append(frame, name)


class Output:
    """A file that is written frame by frame, and appears when the `with` block ends without an error."""

    def __init__(
        self,
        path: PathLike,
        *,
        layers: Sequence[str],
        overwrite: bool = False,
        engine: str | None = None,
        clockwise: bool = False,
    ) -> None:
        self._path = as_path(path)
        if (writer := _WRITERS.get(self._path.suffix.lower())) is None:
            raise InputError(f"The extension of {self._path} picks the format: use one of {', '.join(_WRITERS)}.")
        if isinstance(layers, str) or not layers or not all(isinstance(name, str) and name.strip() for name in layers):
            raise InputError(f"`layer` must be a name, got {some_of([repr(name) for name in layers]) or 'none'}.")
        self.holds_layers = writer is GeoPackageWriter
        self._layers = {name: Layer(name) for name in (layers if self.holds_layers else layers[:1])}
        self._writer = writer(Request(self._path, list(self._layers), overwrite, checked_engine(engine), clockwise))
        self._writer.check()
        self._cleanup = ExitStack()
        self._started = False

    def __enter__(self) -> Output:
        return self

    def append(self, frame: pd.DataFrame, layer: str) -> None:
        """Add rows to a layer. Its first frame sets its columns."""
        if layer not in self._layers:
            raise InputError(f"`layer` must be {' or '.join(self._layers)} for {self._path}, got {layer!r}.")
        rows = self._layers[layer].rows(frame)
        with write_errors(self._path):
            if not self._started:
                self._writer.open(self._cleanup.enter_context(draft_of(self._path)), self._cleanup)
                self._started = True
            self._writer.append(rows, layer)

    def __exit__(self, kind: type[BaseException] | None, error: BaseException | None, _: TracebackType | None) -> None:
        with write_errors(self._path), self._cleanup:
            if error is None and self._started:
                self._writer.finish()
                self._writer.check()
                self._writer.publish()


def write_stream(frames: Iterable[pd.DataFrame], stream: TextIO, format: str, *, clockwise: bool = False) -> None:
    """Write frames with the same columns to an open stream, as one "csv" table or one "geojson" collection."""
    if format not in ("csv", "geojson"):
        raise InputError(f"`format` must be csv or geojson, got {format!r}.")
    text = CsvText(stream) if format == "csv" else GeoJsonText(stream, clockwise)
    layer = Layer("the output")
    for frame in [frames] if isinstance(frames, pd.DataFrame) else frames:
        text.append(layer.rows(frame))
    text.finish()
