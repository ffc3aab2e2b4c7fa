"""A layer written through GDAL, by either of its bindings."""

from __future__ import annotations

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from ....core.errors import InputError
from ..libraries import engine_for, has_arrow
from ..names import distinct, warn_of_new_names
from .rows import Rows, texts

_FIONA_TYPES = {
    "boolean": "bool", "integer": "int64", "float": "float", "time": "datetime", "date": "date", "text": "str",
}  # fmt: skip
_TYPES = {0: "Point", 1: "LineString", 3: "Polygon", 4: "MultiPoint", 5: "MultiLineString", 6: "MultiPolygon"}


class GdalLayer:
    """The first rows set the names of the columns and the type of the geometry."""

    def __init__(self, path: Path, name: str, driver: str, engine: str, first: Rows, **options: str) -> None:
        self._path, self._name, self._driver, self._options = path, name, driver, options
        self._engine = engine_for(path, engine)
        self._type = None if first.geometry is None else _geometry_type(first.geometry)
        self._exists = False
        given = list(first.table.columns)
        if driver == "ESRI Shapefile":
            self._names = distinct([name.replace(":", "_").strip() for name in given], key=str.lower, max_bytes=10)
            warn_of_new_names("A shapefile's column names have at most 10 bytes", given, self._names)
        else:
            self._names = distinct(given, key=str.lower)
            warn_of_new_names("In this format, column names must differ in more than letter case", given, self._names)
        # The user's own fid or geom stays an ordinary column.
        key, self._geometry_name = distinct(["fid", "geom"], key=str.lower, reserved=self._names)
        if driver == "GPKG":
            self._options |= {"FID": key, "GEOMETRY_NAME": self._geometry_name}
        # Older versions of QGIS warn of GeoPackage 1.4, which adds nothing that is used here.
        self._file_options = {"VERSION": "1.2"} if driver == "GPKG" and not path.exists() else {}

    def append(self, rows: Rows) -> None:
        rows = rows.with_text_for(["json"])
        rows = rows._replace(table=rows.table.set_axis(self._names, axis=1))
        if rows.geometry is not None and self._type is not None and self._type.startswith("Multi"):
            rows = rows._replace(geometry=_promoted(rows.geometry))
        with gdal_errors(self._driver):
            (self._with_fiona if self._engine == "fiona" else self._with_pyogrio)(rows)
        self._exists = True

    def _with_pyogrio(self, rows: Rows) -> None:
        import pyogrio

        table = rows.table
        if rows.geometry is not None:
            table = gpd.GeoDataFrame(table.assign(**{self._geometry_name: rows.geometry}), geometry=self._geometry_name)
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "'crs' was not provided")
            pyogrio.write_dataframe(
                table,
                self._path,
                layer=self._name,
                driver=self._driver,
                geometry_type=self._type,
                promote_to_multi=False,
                append=self._exists,
                use_arrow=has_arrow() and self._driver == "GPKG",
                layer_options=None if self._exists else self._options,
                dataset_options=None if self._exists else self._file_options,
            )

    def _with_fiona(self, rows: Rows) -> None:
        import fiona

        creation: dict[str, Any] = {}
        if not self._exists:
            plain, _, z = (self._type or "None").partition(" ")
            properties = {name: _FIONA_TYPES[kind] for name, _, kind in rows.columns()}
            crs = None if rows.geometry is None or rows.geometry.crs is None else rows.geometry.crs.to_wkt()
            schema = {"geometry": f"3D {plain}" if z else plain, "properties": properties}
            creation = {"schema": schema, "crs_wkt": crs, **self._options, **self._file_options}
        mode = "a" if self._exists else "w"
        with fiona.open(self._path, mode, self._driver, layer=self._name, encoding="utf-8", **creation) as layer:
            for part in rows.parts():
                layer.writerecords(_features(part))


@contextmanager
def gdal_errors(driver: str) -> Iterator[None]:
    try:
        yield
    except (InputError, MemoryError, OSError):
        raise
    except Exception as error:  # the bindings have no common class of error
        raise InputError(f"GDAL could not write the {driver} file: {str(error).rstrip('.')}.") from error


def _features(rows: Rows) -> Iterator[dict[str, Any]]:
    columns = {}
    for name, column, kind in rows.columns():
        values = pd.Series(texts(column, kind), index=column.index) if kind in ("time", "date") else column
        columns[name] = values.astype(object).where(column.notna(), None).tolist()
    shapes = [None] * len(rows.table) if rows.geometry is None else rows.geometry.array
    for shape, *values in zip(shapes, *columns.values(), strict=True):
        geometry = None if shape is None or (shape.is_empty and shape.geom_type == "Point") else shape.__geo_interface__
        yield {"geometry": geometry, "properties": dict(zip(columns, values, strict=True))}


def _geometry_type(geometry: gpd.GeoSeries) -> str:
    """Lines and polygons are declared as multiple, since a later frame may hold one in several parts."""
    shapes = np.asarray(geometry.array)
    found = {{1: 5, 3: 6}.get(kind, kind) for kind in np.unique(shapely.get_type_id(shapes)).tolist()} - {-1}
    if len(found) != 1 or (kind := found.pop()) not in _TYPES:
        return "Unknown"
    return _TYPES[kind] + " Z" * bool(shapely.has_z(shapes).any())


def _promoted(geometry: gpd.GeoSeries) -> gpd.GeoSeries:
    shapes = np.array(geometry.array)
    for single, collect in ((1, shapely.multilinestrings), (3, shapely.multipolygons)):
        if len(rows := np.flatnonzero(shapely.get_type_id(shapes) == single)):
            shapes[rows] = collect(shapes[rows], indices=np.arange(len(rows)))
    return gpd.GeoSeries(shapes, index=geometry.index, crs=geometry.crs)
