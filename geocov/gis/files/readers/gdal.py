"""GeoPackage, shapefile and FlatGeobuf through GDAL, by either of its bindings."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from typing import Any

import numpy as np
import pandas as pd
from shapely.geometry import shape

from ....core.errors import InputError
from .cell_types import TEXT
from .gdal_checks import checked_driver, shapefile_encoding
from .source import BATCH_ROWS, Batch, Batches, Source
from .systems import declared_crs
from .wkb import from_wkb

_FIONA_KINDS = {"int": "integer", "int16": "integer", "int32": "integer", "int64": "integer", "bool": "boolean",
                "float": "float", "datetime": "time", "date": "date", "bytes": "object"}  # fmt: skip
_OGR_KINDS = {"OFTInteger": "integer", "OFTInteger64": "integer", "OFTReal": "float", "OFTDateTime": "time",
              "OFTDate": "date", "OFTBinary": "object"}  # fmt: skip
_DTYPES = {"integer": "Int64", "boolean": "boolean", "float": float, "object": object}


def read_gdal(source: Source) -> Batches:
    driver = checked_driver(source)
    encoding = shapefile_encoding(source) if driver == "ESRI Shapefile" else None
    batches = (_with_fiona if source.options.engine == "fiona" else _with_pyogrio)(source, driver, encoding)
    while True:
        with _errors(source, driver):
            batch = next(batches, None)
        if batch is None:
            return
        yield batch


def _with_pyogrio(source: Source, driver: str, encoding: str | None) -> Batches:
    import pyogrio

    path = str(source.path.absolute())
    layer = _layer({name: kind is not None for name, kind in pyogrio.list_layers(path)}, source, driver)
    info = pyogrio.read_info(path, layer=layer, encoding=encoding, force_feature_count=True)
    source.check_rows(total := info["features"])
    crs = declared_crs(info["crs"], source)
    options = {"layer": layer, "encoding": encoding, "return_fids": True, "datetime_as_string": True}
    # Skipping rows takes time in proportion to their number, except in a shapefile.
    key = '"{}"'.format(info["fid_column"].replace('"', '""')) if driver == "GPKG" and info["fid_column"] else None
    size = BATCH_ROWS * (10 if driver == "FlatGeobuf" else 2)
    count, start = 0, {}
    while True:
        meta, fids, wkb, fields = pyogrio.raw.read(path, max_features=size, **start, **options)
        columns = {}
        for name, values, kind, subtype in zip(
            meta["fields"], fields, meta["ogr_types"], meta["ogr_subtypes"], strict=True
        ):
            kind = "boolean" if subtype == "OFSTBoolean" else _OGR_KINDS.get(kind, "text")
            if kind == "integer" and values.dtype.kind == "f" and (np.abs(values) >= 2**53).any():
                known = ~np.isnan(values)  # beside nulls, integers come as floats, which round these
                values = np.full(len(values), None)
                values[known] = pyogrio.raw.read(path, columns=[name], fids=fids[known], **options)[3][0]
            columns[name] = _column(values, kind)
        count += len(fids)
        geometry = None if wkb is None else from_wkb(wkb, source)
        yield Batch(pd.DataFrame(columns, index=range(len(fids))), geometry, crs, count / max(total, count, 1))
        if len(fids) < size or count == total:
            return
        start = {"where": f"{key} > {fids[-1]}"} if key and _is_table(source, layer) else {"skip_features": count}


def _is_table(source: Source, layer: str) -> bool:
    """The rows of a view need not come in the order of their key."""
    import pyogrio

    views = pyogrio.raw.read(str(source.path.absolute()), sql="SELECT name FROM sqlite_master WHERE type = 'view'")
    return layer not in (views[3][0] if views[3] else [])


def _with_fiona(source: Source, driver: str, encoding: str | None) -> Batches:
    import fiona

    path, spatial = source.path.absolute(), {}
    for name in fiona.listlayers(path):
        with fiona.open(path, layer=name, enabled_drivers=[driver]) as layer:
            spatial[name] = layer.schema["geometry"] != "None"
    name = _layer(spatial, source, driver)
    with fiona.open(path, layer=name, enabled_drivers=[driver], encoding=encoding) as layer:
        source.check_rows(total := len(layer) if driver != "FlatGeobuf" else 0)
        crs = declared_crs(layer.crs.to_wkt(version="WKT2_2019") if layer.crs else None, source)
        kinds = {
            field: _FIONA_KINDS.get(kind.split(":")[0], "text") for field, kind in layer.schema["properties"].items()
        }
        count, remaining = 0, (feature for feature in layer)
        while True:
            features = list(islice(remaining, BATCH_ROWS))
            records = [dict(feature.properties) for feature in features]
            columns = {field: _column([record[field] for record in records], kind) for field, kind in kinds.items()}
            geometry = np.full(len(features), None)
            geometry[:] = [None if feature.geometry is None else shape(feature.geometry) for feature in features]
            count += len(features)
            table = pd.DataFrame(columns, index=range(len(features)))
            yield Batch(table, geometry if spatial[name] else None, crs, count / total if total else 0)
            if len(features) < BATCH_ROWS:
                return


def _layer(spatial: dict[str, bool], source: Source, driver: str) -> str:
    if driver != "GPKG":
        return next(iter(spatial))
    names = list(spatial)
    if source.options.layer is None:  # tables without geometry, such as QGIS's styles, are no rivals
        names = [name for name in names if spatial[name]] or names
    return source.pick(names)


def _column(values: Any, kind: str) -> pd.Series:
    if kind == "time":
        return pd.to_datetime(pd.Series(values, dtype=object), utc=True, format="ISO8601").dt.as_unit("us")
    if kind == "date":
        return pd.Series(
            [dt.date.fromisoformat(str(day).replace("/", "-")) if day else None for day in values], dtype=object
        )
    return pd.Series(values, dtype=_DTYPES.get(kind, TEXT))


@contextmanager
def _errors(source: Source, driver: str) -> Iterator[None]:
    try:
        yield
    except (InputError, MemoryError):
        raise
    except UnicodeError:
        raise InputError(f"The text in {source.name} is in another encoding. Give its `encoding`.") from None
    except Exception as error:  # the bindings have no common class of error
        raise source.damaged(
            {"GPKG": "a GeoPackage", "ESRI Shapefile": "a shapefile"}.get(driver, driver), error
        ) from error
