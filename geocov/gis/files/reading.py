"""Points and polygons from files. The extension picks the format."""

from __future__ import annotations

import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing
from dataclasses import replace
from pathlib import Path, PureWindowsPath
from typing import Any

import geopandas as gpd

from ...core.blocks import Progress
from ...core.errors import InputError, LimitError, number
from .atomic import PathLike, as_path
from .libraries import checked_engine
from .readers.archives import unpacked
from .readers.delimited import read_delimited
from .readers.encoding import checked_encoding
from .readers.excel import read_excel
from .readers.frames import frames_of, regrouped
from .readers.gdal import read_gdal
from .readers.geojson import read_geojson
from .readers.kml import read_kml
from .readers.parquet import read_parquet
from .readers.source import MAX_UPLOAD_BYTES, Batches, Options, Source
from .readers.systems import parse_crs

_READERS: dict[str, Callable[[Source], Batches]] = {
    **dict.fromkeys((".csv", ".tsv", ".txt", ".dat"), read_delimited),
    **dict.fromkeys((".xlsx", ".xlsm"), read_excel),
    **dict.fromkeys((".geojson", ".json", ".geojsonl"), read_geojson),
    **dict.fromkeys((".gpkg", ".shp", ".fgb"), read_gdal),
    **dict.fromkeys((".parquet", ".geoparquet"), read_parquet),
    ".kml": read_kml,
}
_ARCHIVES = (".kmz", ".zip", ".gz")


def read_points(
    path: PathLike,
    *,
    layer: str | None = None,
    crs: Any = None,
    lon_column: str | None = None,
    lat_column: str | None = None,
    encoding: str | None = None,
    engine: str | None = None,
) -> gpd.GeoDataFrame:
    """The points or polygons of a CSV, Excel, GeoPackage, GeoJSON, shapefile, KML, FlatGeobuf or GeoParquet file.

    `layer` picks a layer, a sheet, a KML folder or a file in a zip. `crs` says what the coordinates are in; they are
    not converted. The columns and the encoding are found unless given. `engine` is "pyogrio" (default) or "fiona".
    """
    [frame] = _chunks(_local(path, _options(layer, crs, lon_column, lat_column, encoding, engine)), sys.maxsize)
    return frame


def read_chunks(
    path: PathLike,
    *,
    rows: int = 250_000,
    progress: Progress = None,
    layer: str | None = None,
    crs: Any = None,
    lon_column: str | None = None,
    lat_column: str | None = None,
    encoding: str | None = None,
    engine: str | None = None,
) -> Iterator[gpd.GeoDataFrame]:
    """The rows of `read_points` in one or more frames, with the same columns and dtypes and a running index.

    `progress` is told the share of the file that is behind, each time the caller comes back for more.
    """
    options = _options(layer, crs, lon_column, lat_column, encoding, engine)
    options = options if progress is None else replace(options, progress=progress)
    return _chunks(_local(path, options), int(number("rows", rows, 1)))


def read_upload(
    data: bytes,
    filename: str,
    *,
    max_rows: int,
    layer: str | None = None,
    crs: Any = None,
    lon_column: str | None = None,
    lat_column: str | None = None,
    encoding: str | None = None,
    engine: str | None = None,
) -> gpd.GeoDataFrame:
    """`read_points` for a stranger's file: only `data` is read, whatever it refers to. `filename` gives its format."""
    name = "".join(filter(str.isprintable, PureWindowsPath(filename).name)).replace("`", "'")[-100:] or "the upload"
    if len(data) > MAX_UPLOAD_BYTES:
        raise LimitError(f"{name} is over the limit of {MAX_UPLOAD_BYTES / 1e6:g} MB for an upload. Split it.")
    crs = None if crs is None else parse_crs(crs, code_only=True)
    options = replace(_options(layer, crs, lon_column, lat_column, encoding, engine), max_rows=max_rows)
    with tempfile.TemporaryDirectory(prefix="geocov-") as folder:
        path = Path(folder, "upload" + _suffix(name))
        path.write_bytes(data)
        [frame] = _chunks(Source(path, name, options), sys.maxsize)
    return frame


def _options(layer: Any, crs: Any, lon_column: Any, lat_column: Any, encoding: Any, engine: str | None) -> Options:
    for option, value in (("layer", layer), ("lon_column", lon_column), ("lat_column", lat_column)):
        if not isinstance(value, str | None):
            raise InputError(f"`{option}` must be a name, got {value!r}.")
    crs = None if crs is None else parse_crs(crs)
    encoding = None if encoding is None else checked_encoding(encoding)
    return Options(layer, crs, lon_column, lat_column, encoding, checked_engine(engine))


def _local(path: PathLike, options: Options) -> Source:
    file = as_path(path)
    if "://" in str(path):
        raise InputError(f"Points are read from files, got the address {path}. Download it first.")
    try:
        if file.exists() and not file.is_file():
            raise InputError(f"{file} is a folder or a device. Give the name of a file.")
        file.open("rb").close()
    except OSError as error:
        raise InputError(f"Cannot read {file}: {str(error.strerror).lower()}. Check the path.") from None
    _suffix(file.name)
    return Source(file, str(file), options)


def _suffix(name: str) -> str:
    """The extension, with the one before it for gzip."""
    plain = name.lower().removesuffix(".gz")
    suffix = Path(plain).suffix
    if suffix in (".xls", ".ods", ".xlsb", ".numbers"):
        raise InputError(f"The spreadsheet format of {name} is not read. Save it as .xlsx or CSV.")
    if suffix not in (_READERS if plain != name.lower() else (*_READERS, *_ARCHIVES[:2])):
        raise InputError(f"The extension of {name} picks the format: use one of {', '.join([*_READERS, *_ARCHIVES])}.")
    return suffix + name.lower()[len(plain) :]


def _chunks(source: Source, rows: int) -> Iterator[gpd.GeoDataFrame]:
    with ExitStack() as cleanup:
        if source.path.suffix.lower() in _ARCHIVES:
            source = unpacked(
                source, Path(cleanup.enter_context(tempfile.TemporaryDirectory(prefix="geocov-"))), _READERS
            )
        reader = _READERS[source.path.suffix.lower()]
        batches = cleanup.enter_context(closing(reader(source)))
        if reader not in (read_delimited, read_excel) and (source.options.lon_column or source.options.lat_column):
            batches = (batch._replace(geometry=None) for batch in batches)
        for frame, done in regrouped(frames_of(batches, source), rows):
            yield frame
            source.options.progress(done)
    source.options.progress(1.0)
