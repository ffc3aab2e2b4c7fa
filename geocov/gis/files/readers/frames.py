"""The batches of any reader as GeoDataFrames, with a CRS and with one point to a row."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from ....core.arrays import Array
from ....core.errors import warn
from ..names import distinct, warn_of_new_names
from .position_names import height_column
from .positions import Locator
from .source import Batches, Source
from .systems import check_coordinates, settled_crs


def frames_of(batches: Batches, source: Source) -> Iterator[tuple[gpd.GeoDataFrame, float]]:
    """Each with the share of the file that has been read."""
    options = source.options
    locator = crs = None
    names: list[str] = []
    read = count = 0
    for table, geometry, declared, done in batches:
        if geometry is None:
            locator = locator or Locator(table, source.name, options)
            geometry, declared = locator.geometry(table, range(read + 1, read + len(table) + 1)), locator.crs
            table = table.drop(columns="geometry") if locator.position.wkt == "geometry" else table
        is_first = crs is None
        crs = crs or settled_crs(declared, source)
        check_coordinates(geometry, read + 1, crs, source)
        if is_first:
            if declared is None and options.crs is None and len(table):
                warn(
                    f"{source.name} has no CRS, so it is taken as longitude and latitude on WGS84. If not, give `crs`."
                )
            names = distinct(list(table.columns), reserved=["geometry"])
            warn_of_new_names(f"A column of {source.name} has a name that is taken", list(table.columns), names)
        read += len(table)
        table, geometry = _one_point_each(table, geometry, source)
        geometry = _with_heights(table, geometry)
        table = table.set_axis(names, axis=1).set_axis(pd.RangeIndex(count, count + len(table)))
        source.check_rows(count := count + len(table))
        yield gpd.GeoDataFrame(table, geometry=gpd.array.GeometryArray(geometry, crs=crs)), done


def regrouped(frames: Iterable[tuple[gpd.GeoDataFrame, float]], rows: int) -> Iterator[tuple[gpd.GeoDataFrame, float]]:
    """Frames of `rows` rows, but for the last."""
    held: list[gpd.GeoDataFrame] = []
    count, before, any_given = 0, 0.0, False
    for frame, done in frames:
        start = 0
        while count + len(frame) - start >= rows:
            end = start + rows - count
            held.append(frame.iloc[start:end])
            start, count, any_given = end, 0, True
            yield _drained(held), before + (done - before) * end / len(frame)
        if start < len(frame) or not (held or any_given):
            held.append(frame.iloc[start:])
            count += len(frame) - start
        before = done
    if held:
        yield _drained(held), 1.0


def _drained(held: list[gpd.GeoDataFrame]) -> gpd.GeoDataFrame:
    frame = pd.concat(held)
    held.clear()
    return frame


def _with_heights(table: pd.DataFrame, geometry: Array) -> Array:
    """Only Z and `height_m` count as heights. "Height (m)" becomes Z, so that it can keep its name."""
    name = height_column(list(table.columns))
    if name in (None, "height_m") or table[name].dtype.kind not in "iuf":
        return geometry
    is_point = shapely.get_type_id(geometry) == shapely.GeometryType.POINT
    heights = np.nan_to_num(table[name].to_numpy(dtype=float, na_value=np.nan))
    return np.where(is_point, shapely.force_3d(geometry, heights), geometry)


def _one_point_each(table: pd.DataFrame, geometry: Array, source: Source) -> tuple[pd.DataFrame, Array]:
    multiple = shapely.get_type_id(geometry) == shapely.GeometryType.MULTIPOINT
    if not multiple.any():
        return table, geometry
    counts = np.where(multiple, np.maximum(shapely.get_num_geometries(geometry), 1), 1)
    source.check_rows(int(counts.sum()))
    if counts.max() > 1:
        warn(f"{source.name} has MultiPoints. Each of their points gets a row of its own.")
    rows = np.repeat(np.arange(len(table)), counts)
    parts = np.arange(len(rows)) - np.repeat(np.cumsum(counts) - counts, counts)
    return table.iloc[rows], np.where(multiple[rows], shapely.get_geometry(geometry[rows], parts), geometry[rows])
