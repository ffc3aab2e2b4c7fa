"""Geometry as ordinary columns, for CSV and Excel, under names that geocov reads back."""

from __future__ import annotations

import numpy as np
import pandas as pd
import shapely

from ....core.arrays import Array
from ....core.errors import InputError, collected_warnings, warn
from ..readers.position_names import TRANSLATED, WKT, candidates, height_column
from ..readers.positions import Locator, borne_out
from ..readers.source import Options
from ..readers.systems import WGS84
from .lonlat import all_points, coordinates, lonlat
from .rows import Rows

_SAME_PLACE_DEG = 1e-9


class Flattener:
    """Adds longitude and latitude, or WKT, unless the columns of the first frame already give its geometry."""

    def __init__(self) -> None:
        self._added: dict[str, str] | None = None
        self._differs = False

    def flat(self, rows: Rows) -> Rows:
        if rows.geometry is None:
            return rows
        geometry = lonlat(rows)
        if self._added is None:
            self._added = _columns_to_add(rows.table, geometry)
        elif "longitude" in self._added and not all_points(geometry):
            raise InputError("A table cannot hold points and then other shapes. Write each kind to its own file.")
        elif not ({"longitude", "wkt"} & set(self._added) or self._differs or _gives(rows.table, geometry)):
            self._differs = True
            warn("In some rows the coordinate columns differ from the geometry. Write a GeoPackage to keep both.")
        table = rows.table.copy(deep=False)
        if "wkt" in self._added:
            table[self._added["wkt"]] = pd.array(shapely.to_wkt(geometry, rounding_precision=-1), dtype="string")
        elif self._added:
            for name, values in zip(("longitude", "latitude", "height_m"), coordinates(geometry), strict=True):
                if name in self._added:
                    table[self._added[name]] = values
        return Rows(table, rows.kinds + ["text" if name == "wkt" else "float" for name in self._added], None)


def _columns_to_add(table: pd.DataFrame, geometry: Array) -> dict[str, str]:
    points = all_points(geometry)
    wanted = [] if _gives(table, geometry) else ["longitude", "latitude"] if points else ["wkt"]
    # The readers prefer the longest run of this prefix to any other column.
    found = [one for one in candidates([*table.columns, *wanted]) if one.wkt not in table or borne_out(one, table)]
    rivals = sum(position.rank <= (WKT if wanted == ["wkt"] else TRANSLATED) for position in found) > 1
    taken, prefix = {name.lower() for name in table.columns}, "geocov_" * rivals
    while taken & {prefix + name for name in ("longitude", "latitude", "wkt")} and (prefix or taken & set(wanted)):
        prefix += "geocov_"
    added = {name: prefix + name for name in wanted}
    if points and shapely.has_z(geometry).any() and not _gives_heights(table, geometry):
        height = "geocov_height_m" if height_column(list(table.columns)) else "height_m"
        while height in taken:
            height = "geocov_" + height
        added["height_m"] = height
    return added


def _gives_heights(table: pd.DataFrame, points: Array) -> bool:
    name = height_column(list(table.columns))
    if name is None or table[name].dtype.kind not in "iuf":
        return False
    heights, z = np.nan_to_num(table[name].to_numpy(dtype=float, na_value=np.nan)), coordinates(points)[2]
    return bool((np.isnan(z) | (z == heights)).all())


def _gives(table: pd.DataFrame, geometry: Array) -> bool:
    try:
        with collected_warnings():
            locator = Locator(table, "", Options())
            if locator.position.wkt is None:
                found = np.array(locator.coordinates(table, table.index))
                found[:, np.isnan(found).any(axis=0)] = np.nan  # half a position is none
                return all_points(geometry) and np.allclose(
                    found, coordinates(geometry)[:2], rtol=0, atol=_SAME_PLACE_DEG, equal_nan=True
                )
            shapes = locator.geometry(table, table.index)
    except InputError:
        return False
    both_missing = shapely.is_missing(shapes) & shapely.is_missing(geometry)
    return locator.crs in (None, WGS84) and bool(
        (shapely.equals_exact(shapes, geometry, _SAME_PLACE_DEG) | both_missing).all()
    )
