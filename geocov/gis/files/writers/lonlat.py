"""Geometries as longitude and latitude on WGS84, for the formats that know no other CRS."""

from __future__ import annotations

import numpy as np
import shapely

from ....core.arrays import Array
from .rows import Rows


def lonlat(rows: Rows) -> Array:
    if rows.geometry is None:
        return np.full(len(rows.table), None)
    geometry = rows.geometry if rows.geometry.crs is None else rows.geometry.to_crs(4326)
    return np.asarray(geometry.array)


def all_points(geometry: Array) -> bool:
    return bool((shapely.get_type_id(geometry) <= shapely.GeometryType.POINT).all())


def coordinates(points: Array) -> Array:
    """x, y and z, with NaN where there is none."""
    result = np.full((len(points), 3), np.nan)
    values, owners = shapely.get_coordinates(points, include_z=True, return_index=True)
    result[owners] = values
    return result.T
