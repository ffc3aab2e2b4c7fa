"""GeoPackage, shapefile and FlatGeobuf through GDAL, by either of its bindings."""

from __future__ import annotations

import datetime as dt
import re
from collections.abc import Iterator
from contextlib import closing, contextmanager
from itertools import islice
from typing import Any

import numpy as np
import pandas as pd
from shapely.geometry import shape

from ....core.errors import InputError
from ..libraries import engine_for
from .cell_types import TEXT
from .datasets import Dataset, dataset_of
from .source import BATCH_ROWS, Batch, Batches, Source
from .systems import declared_crs
from .wkb import from_wkb

_KINDS = {
    **dict.fromkeys(("OFTInteger", "OFTInteger64", "int", "int16", "int32", "int64"), "integer"),
    **dict.fromkeys(("OFTReal", "float", "float32", "float64"), "float"),
    **dict.fromkeys(("OFSTBoolean", "bool"), "boolean"),
    **dict.fromkeys(("OFTDateTime", "datetime"), "time"),
    **dict.fromkeys(("OFTDate", "date"), "date"),
    **dict.fromkeys(("OFTBinary", "OFSTJSON", "bytes", "json"), "object"),
}
_DTYPES = {"integer": "Int64", "boolean": "boolean", "float": float, "object": object}
_MERE_ROW_NUMBER = re.compile(r"(ogc_)?fid(_\d+)?", re.I)


def read_gdal(source: Source) -> Batches:
    dataset = dataset_of(source)
    read = _with_fiona if engine_for(source.path, source.options.engine) == "fiona" else _with_pyogrio
    with closing(read(source, dataset)) as batches, _errors(source, dataset):
        yield from batches


def _with_pyogrio(source: Source, dataset: Dataset) -> Batches:
    import pyogrio

    info = pyogrio.read_info(dataset.address, layer=dataset.layer, encoding=dataset.encoding, force_feature_count=True)
    source.check_rows(total := info["features"], len(info["fields"]))
    crs = declared_crs(info["crs"], source)
    options = {"layer": dataset.layer, "encoding": dataset.encoding, "return_fids": True, "datetime_as_string": True}
    size = BATCH_ROWS * (10 if dataset.driver == "FlatGeobuf" else 2)  # it must be read again up to each start
    count = 0
    start: dict[str, Any] = {}
    while True:
        meta, fids, wkb, fields = pyogrio.raw.read(dataset.address, max_features=size, **start, **options)
        columns = _key_column(dataset, fids)
        for at, name in enumerate(meta["fields"]):
            values, kind = fields[at], _KINDS.get(meta["ogr_subtypes"][at]) or _KINDS.get(meta["ogr_types"][at], "text")
            if kind == "integer" and values.dtype.kind == "f" and (np.abs(values) >= 2**53).any():
                known = ~np.isnan(values)  # beside nulls, integers come as floats, which round these
                values = np.full(len(values), None)
                values[known] = pyogrio.raw.read(dataset.address, columns=[name], fids=fids[known], **options)[3][0]
            columns[name] = _column(values, kind)
        count += len(fids)
        geometry = None if wkb is None else from_wkb(wkb, source)
        yield Batch(pd.DataFrame(columns, index=range(len(fids))), geometry, crs, count / max(total, count, 1))
        if len(fids) < size:
            return
        if dataset.key:  # skipping rows would take time in proportion to their number
            start = {"where": '"{}" > {}'.format(dataset.key.replace('"', '""'), fids[-1])}
        else:
            start = {"skip_features": fids[-1] + 1 if dataset.driver == "ESRI Shapefile" else count}


def _with_fiona(source: Source, dataset: Dataset) -> Batches:
    import fiona

    options = {"layer": dataset.layer, "encoding": dataset.encoding, "enabled_drivers": [dataset.driver]}
    with fiona.open(dataset.address, **options) as layer:
        kinds = {name: _KINDS.get(kind.split(":")[0], "text") for name, kind in layer.schema["properties"].items()}
        source.check_rows(total := max(layer.session.get_length(), 0), len(kinds))
        crs = declared_crs(layer.crs.to_wkt(version="WKT2_2019") if layer.crs else None, source)
        count, remaining = 0, (feature for feature in layer)
        while True:
            features = list(islice(remaining, BATCH_ROWS))
            records = [dict(feature.properties) for feature in features]
            columns = _key_column(dataset, [int(feature.id) for feature in features])
            columns |= {name: _column([record[name] for record in records], kind) for name, kind in kinds.items()}
            geometry = np.full(len(features), None)
            geometry[:] = [None if feature.geometry is None else shape(feature.geometry) for feature in features]
            count += len(features)
            if len(features) < BATCH_ROWS and count < total and dataset.driver != "ESRI Shapefile":
                raise source.damaged(dataset.kind, "it is cut short")  # a shapefile counts its deleted rows too
            table, done = pd.DataFrame(columns, index=range(len(features))), count / max(total, count) if total else 0
            yield Batch(table, None if layer.schema["geometry"] == "None" else geometry, crs, done)
            if len(features) < BATCH_ROWS:
                return


def _key_column(dataset: Dataset, fids: Any) -> dict[str, pd.Series]:
    """GDAL hides a table's key, which may well be the user's own `id`."""
    if dataset.key is None or _MERE_ROW_NUMBER.fullmatch(dataset.key):
        return {}
    return {dataset.key: _column(fids, "integer")}


def _column(values: Any, kind: str) -> pd.Series:
    if kind == "time":
        return pd.to_datetime(pd.Series(values, dtype=object), utc=True, format="ISO8601").dt.as_unit("us")
    if kind == "date":
        days = [dt.date.fromisoformat(str(day).replace("/", "-")) if day else None for day in values]
        return pd.Series(days, dtype=object)
    return pd.Series(values, dtype=_DTYPES.get(kind, TEXT))


@contextmanager
def _errors(source: Source, dataset: Dataset) -> Iterator[None]:
    try:
        yield
    except (InputError, MemoryError):
        raise
    except UnicodeError:
        raise InputError(f"The text in {source.name} is in another encoding. Give its `encoding`.") from None
    except Exception as error:  # the bindings have no common class of error
        raise source.damaged(dataset.kind, error) from error
