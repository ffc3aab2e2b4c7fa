"""A GeoDataFrame's rows as the core's sites or regions."""

from __future__ import annotations

from typing import Any, NamedTuple

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from pyproj import CRS, Transformer

from ..core.access.targets import LONGEST_PROJECTED_EDGE, Regions, Sites, Targets, check_projected_span, warn_of_unknown
from ..core.arrays import Array
from ..core.blocks import in_parallel, slices
from ..core.errors import InputError, some_of, warn
from .shapes import ShapelyOverlay

WGS84 = CRS.from_epsg(4326)
_POLYGONAL = [shapely.GeometryType.POLYGON, shapely.GeometryType.MULTIPOLYGON]


class Rows(NamedTuple):
    """A frame, and the targets of those of its rows that have a place."""

    frame: gpd.GeoDataFrame
    targets: Targets
    known: Array | None
    """The positions of those rows; None where that is all of them."""

    def positions(self, target: Array) -> Array:
        return target if self.known is None else self.known[target]


def as_frame(places: Any) -> gpd.GeoDataFrame:
    if isinstance(places, shapely.Geometry):
        return gpd.GeoDataFrame(geometry=[places], crs=WGS84)
    if isinstance(places, gpd.GeoSeries):
        return gpd.GeoDataFrame(geometry=places)
    if not isinstance(places, gpd.GeoDataFrame) or places.active_geometry_name not in places:
        raise InputError(
            f"`points` must be a GeoDataFrame with a geometry column, got {type(places).__name__}. "
            "Read a file with geocov.read_points, or use geopandas.points_from_xy."
        )
    return places


def rows_of(places: Any) -> Rows:
    frame = as_frame(places)
    geometry = np.asarray(frame.geometry.array)
    if frame.crs is None and len(frame):
        warn("The geometries have no CRS, so they are taken as longitude and latitude on WGS84.")
    crs = frame.crs or WGS84
    x, y, z = _coordinates(geometry)
    other = np.flatnonzero(np.isnan(x + y))
    other = other[~(shapely.is_missing(geometry[other]) | shapely.is_empty(geometry[other]))]
    other = other[shapely.get_type_id(geometry[other]) != shapely.GeometryType.POINT]
    if len(other):
        known = np.union1d(other, np.flatnonzero(~np.isnan(x + y)))
        _check_polygons(frame, geometry[known], known)
        targets = _regions(geometry[known], crs)
    else:
        known, targets = _sites(frame, crs, x, y, z)
    warn_of_unknown(len(frame) - targets.size)
    return Rows(frame, targets, None if targets.size == len(frame) else known)


def with_short_edges(geometry: Array, projected: CRS) -> Any:
    metres = projected.axis_info[0].unit_conversion_factor
    bounds = shapely.bounds(geometry)
    check_projected_span(np.nanmax(bounds[:, 2:] - bounds[:, :2], initial=0) * metres, projected.name)
    return shapely.segmentize(geometry, LONGEST_PROJECTED_EDGE / metres)


def _coordinates(geometry: Array) -> Array:
    """x, y and z, with NaN for whatever is more than one point. One call for the bounds is the quickest way."""
    coordinates = np.empty((3, len(geometry)))

    def read(rows: slice) -> None:
        west, south, east, north = shapely.bounds(geometry[rows]).T
        x, y, z = coordinates[:, rows]
        x[:], y[:], z[:] = np.where((west == east) & (south == north), west, np.nan), south, np.nan
        has_height = shapely.has_z(geometry[rows]) & ~np.isnan(x)
        z[has_height] = shapely.get_z(geometry[rows][has_height])
        for row in np.flatnonzero(has_height & np.isnan(z)):  # such as a MultiPoint of one point
            z[row] = shapely.get_coordinates(geometry[rows][row], include_z=True)[0, 2]

    list(in_parallel(read, slices(len(geometry), 50_000)))
    return coordinates


def _sites(frame: gpd.GeoDataFrame, crs: CRS, x: Array, y: Array, z: Array) -> tuple[Array, Targets]:
    if "height_m" in frame.columns:
        z = np.where(np.isnan(z), _heights(frame["height_m"]), z)
    known = np.flatnonzero(~np.isnan(x + y))
    if len(known) < len(frame):
        x, y, z = x[known], y[known], z[known]
    if crs.is_geocentric:
        x, y, z = _to_wgs84(crs, CRS.from_epsg(4979), x, y, z)
    elif crs != WGS84:
        x, y = _to_wgs84(crs, WGS84, x, y)
    return known, Sites.checked(x, y, z)


def _heights(column: pd.Series) -> Array:
    heights = pd.to_numeric(column, errors="coerce")
    unreadable = column[heights.isna() & column.notna()]
    unreadable = unreadable[unreadable.astype(str).str.strip() != ""]
    if len(unreadable):
        raise InputError(
            f"height_m must be a number of metres, got {unreadable.iloc[0]!r} in row {unreadable.index[0]}. "
            "Mend it, or leave it blank for 0."
        )
    return heights.to_numpy(dtype=float, na_value=np.nan)


def _to_wgs84(crs: CRS, wgs84: CRS, *coordinates: Array) -> Array:
    if not (crs.is_geographic or crs.is_projected or crs.is_geocentric):
        raise InputError(f"The CRS {crs.name!r} is not tied to the Earth. Set the layer's real CRS.")
    padded = [np.append(values, values[:1]) for values in coordinates]  # pyproj takes one element for a scalar
    transformer: Any = Transformer.from_crs(crs, wgs84, always_xy=True)
    result = np.array(transformer.transform(*padded))[:, : len(coordinates[0])]
    outside = np.flatnonzero(~np.isfinite(result).all(axis=0))
    if len(outside):
        x, y = coordinates[0][outside[0]], coordinates[1][outside[0]]
        raise InputError(f"The point ({x:.10g}, {y:.10g}) is not on the Earth in {crs.name!r}. Is the CRS wrong?")
    return result


def _check_polygons(frame: gpd.GeoDataFrame, geometry: Array, positions: Array) -> None:
    kinds = shapely.get_type_id(geometry)
    is_point = kinds == shapely.GeometryType.POINT
    wrong = np.flatnonzero(~np.isin(kinds, _POLYGONAL) & ~is_point)
    if len(wrong):
        raise InputError(
            f"Geometries must be points or polygons, got a {geometry[wrong[0]].geom_type} in row "
            f"{frame.index[positions[wrong[0]]]}. Explode a collection into its parts; buffer a line."
        )
    if is_point.any():
        raise InputError("The layer holds both points and polygons. Run each kind on its own.")
    invalid = frame.index[positions[~shapely.is_valid(geometry)]]
    if len(invalid):
        warn(f"Repaired {len(invalid):,} invalid polygon{'s' * (len(invalid) > 1)} (row {some_of(list(invalid))}).")


def _regions(geometry: Array, crs: CRS) -> Targets:
    if crs.is_projected:
        geometry = with_short_edges(geometry, crs)
    if crs != WGS84:
        geometry = shapely.transform(geometry, lambda points: _to_wgs84(crs, WGS84, *points.T).T)
    return Regions(shapely.to_wkb(geometry, output_dimension=2), ShapelyOverlay(), reprojected=crs.is_projected)
