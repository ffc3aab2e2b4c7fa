"""The covered ground as layers: footprints, swaths and ground tracks."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import geopandas as gpd
import shapely

from ..core.blocks import Progress
from ..core.earth.time import parse_window
from ..core.footprint import swath
from ..core.footprint.polygons import DEFAULT_TOLERANCE, footprint_columns, views_of
from ..core.orbits.propagation import as_satellites, resolve_times
from ..core.orbits.satellite import Satellite
from ..core.sensor.sensor import Sensor
from .frames import layer
from .shapes import ShapelyOverlay, footprint_polygons


def footprints(
    satellites: Satellite | Iterable[Satellite],
    sensor: Sensor,
    times: Any = None,
    *,
    tolerance_m: float = DEFAULT_TOLERANCE,
    progress: Progress = None,
) -> gpd.GeoDataFrame:
    """One MultiPolygon for each satellite and time, within `tolerance_m` of the true boundary.

    With no times, the newest epoch of the orbits is used. `progress` is called with the fraction done.
    """
    satellites = as_satellites(satellites)
    seconds = resolve_times(times, satellites)
    satellites, views = views_of(satellites, sensor, seconds)
    polygons, area = footprint_polygons(views, tolerance_m, progress)
    return layer(polygons, footprint_columns(satellites, sensor, seconds, area))


def swaths(
    satellites: Satellite | Iterable[Satellite],
    sensor: Sensor,
    start: Any,
    end: Any,
    *,
    tolerance_m: float = DEFAULT_TOLERANCE,
    dissolve: bool = False,
    progress: Progress = None,
) -> gpd.GeoDataFrame:
    """The ground swept between two times: a MultiPolygon for each revolution, or with `dissolve` each satellite."""
    shapes, columns = swath.swaths(
        as_satellites(satellites),
        sensor,
        *parse_window(start, end),
        ShapelyOverlay(),
        tolerance_m=tolerance_m,
        dissolve=dissolve,
        progress=progress,
    )
    return layer(shapely.from_wkb(shapes), columns)


def ground_tracks(
    satellites: Satellite | Iterable[Satellite],
    start: Any,
    end: Any,
    *,
    tolerance_m: float = DEFAULT_TOLERANCE,
    progress: Progress = None,
) -> gpd.GeoDataFrame:
    """The line under each satellite, as one MultiLineString for each revolution."""
    window = parse_window(start, end)
    lines, columns = swath.ground_tracks(as_satellites(satellites), *window, tolerance_m=tolerance_m, progress=progress)
    return layer(shapely.from_wkb(lines), columns)
