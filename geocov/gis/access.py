"""Which of a GeoDataFrame's points or polygons are covered, and when."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import partial
from typing import Any

import geopandas as gpd
import numpy as np
import shapely

from ..core.access import classify as of_sites
from ..core.access import passes as core_passes
from ..core.access import revisit
from ..core.access.classify import Description, Scene
from ..core.access.classify_regions import classify_regions, join_regions
from ..core.access.descriptions import by_surface, checked_method
from ..core.access.dop import DEFAULT_STEP
from ..core.access.grid import equal_area_grid
from ..core.access.targets import Regions, Sites
from ..core.access.track import Track
from ..core.blocks import Progress, part_of
from ..core.earth.time import parse_duration, parse_window, to_datetime64
from ..core.errors import InputError
from ..core.footprint.polygons import DEFAULT_TOLERANCE
from ..core.orbits.propagation import as_satellites, resolve_times
from ..core.orbits.satellite import Satellite
from ..core.sensor.coverage import SunLimits
from ..core.sensor.sensor import Sensor
from .distributed import by_partition, is_partitioned
from .frames import beside_each_row, beside_some_rows, layer
from .shapes import by_polygon, rtree_boxes
from .targets import Rows, rows_of


def classify(
    points: Any,
    satellites: Satellite | Iterable[Satellite],
    sensor: Sensor,
    time: Any = None,
    *,
    method: str = "exact",
    tolerance_m: float = DEFAULT_TOLERANCE,
    min_sun_elevation_deg: float | None = None,
    max_sun_elevation_deg: float | None = None,
    progress: Progress = None,
) -> gpd.GeoDataFrame:
    """The points with `covered`, `n_satellites`, and the name and angles of the highest covering satellite.

    `method` is "exact" (the definition of coverage, with heights), "polygon" (at `tolerance_m`) or "surface".
    Given several times, a point is covered if it is at any of them. Polygons are covered where a footprint touches
    them, and get `area_fraction` as well. A row with no geometry is kept, with missing results.
    A partitioned (Dask) frame gives a lazy one.
    """
    if is_partitioned(points):
        satellites = as_satellites(satellites)
        seconds = resolve_times(time, satellites, "time")  # "now" is read once
        work = partial(
            classify,
            satellites=satellites,
            sensor=sensor,
            time=None if np.isnan(seconds).any() else to_datetime64(seconds),
            method=method,
            tolerance_m=tolerance_m,
            min_sun_elevation_deg=min_sun_elevation_deg,
            max_sun_elevation_deg=max_sun_elevation_deg,
        )
        return by_partition(points, work)
    scene = _scene(satellites, sensor, time, "time", SunLimits.of(min_sun_elevation_deg, max_sun_elevation_deg))
    rows = rows_of(points)
    if isinstance(rows.targets, Regions):
        checked_method(method)
        return beside_each_row(rows, classify_regions(scene, rows.targets, tolerance_m, progress))
    description = _description(scene, method, tolerance_m)
    columns = of_sites.classify(scene, rows.targets, description=description, index=rtree_boxes, progress=progress)
    return beside_each_row(rows, columns)


def join(
    points: Any,
    satellites: Satellite | Iterable[Satellite],
    sensor: Sensor,
    times: Any = None,
    *,
    method: str = "exact",
    tolerance_m: float = DEFAULT_TOLERANCE,
    min_sun_elevation_deg: float | None = None,
    max_sun_elevation_deg: float | None = None,
    progress: Progress = None,
) -> gpd.GeoDataFrame:
    """One row for each covered point, satellite and time, under the point's index. Options are those of `classify`."""
    scene = _scene(satellites, sensor, times, "times", SunLimits.of(min_sun_elevation_deg, max_sun_elevation_deg))
    rows = rows_of(points)
    if isinstance(rows.targets, Regions):
        checked_method(method)
        return beside_some_rows(rows, *join_regions(scene, rows.targets, tolerance_m, progress))
    description = _description(scene, method, tolerance_m)
    found = of_sites.join(scene, rows.targets, description=description, index=rtree_boxes, progress=progress)
    return beside_some_rows(rows, *found)


def passes(
    points: Any,
    satellites: Satellite | Iterable[Satellite],
    sensor: Sensor,
    start: Any,
    end: Any,
    *,
    min_sun_elevation_deg: float | None = None,
    max_sun_elevation_deg: float | None = None,
    progress: Progress = None,
) -> gpd.GeoDataFrame:
    """Rise, peak and set of every pass, in order of target and rise, under the target's index.

    No pass of a second or more is missed. For a polygon, a pass is the time during which the footprint touches it,
    and `area_fraction` is the share of it that the pass sweeps.
    """
    rows = rows_of(points)
    sun = SunLimits.of(min_sun_elevation_deg, max_sun_elevation_deg)
    track = _track(satellites, sensor, start, end, sun, progress)
    return beside_some_rows(rows, *core_passes.passes(track, rows.targets, part_of(progress, 0.05, 1)))


def pass_batches(
    points: Any,
    satellites: Satellite | Iterable[Satellite],
    sensor: Sensor,
    start: Any,
    end: Any,
    *,
    min_sun_elevation_deg: float | None = None,
    max_sun_elevation_deg: float | None = None,
    progress: Progress = None,
) -> Iterator[gpd.GeoDataFrame]:
    """The rows of `passes` in frames of bounded size, for writers that stream."""
    rows = rows_of(points)
    sun = SunLimits.of(min_sun_elevation_deg, max_sun_elevation_deg)
    track = _track(satellites, sensor, start, end, sun, progress)
    for batch in core_passes.pass_blocks(track, rows.targets, part_of(progress, 0.05, 1)):
        yield beside_some_rows(rows, *batch)


def coverage(
    points: Any,
    satellites: Satellite | Iterable[Satellite],
    sensor: Sensor,
    start: Any,
    end: Any,
    *,
    grid_km: float | str | None = None,
    min_satellites: int = 1,
    dop: bool = False,
    dop_step: Any = DEFAULT_STEP,
    min_sun_elevation_deg: float | None = None,
    max_sun_elevation_deg: float | None = None,
    progress: Progress = None,
) -> gpd.GeoDataFrame:
    """Coverage and revisit statistics for each point or polygon, from the exact times of its passes.

    With `grid_km` the rows are cells of equal area: over the globe if `points` is None, else clipped to its polygons.
    A target counts as covered while `min_satellites` or more cover it. `dop` adds the dilution of precision, sampled
    every `dop_step`. A partitioned (Dask) frame gives a lazy one.
    """
    if is_partitioned(points):
        start, end = to_datetime64(np.array(parse_window(start, end)))  # "now" is read once
        work = partial(
            coverage,
            satellites=as_satellites(satellites),
            sensor=sensor,
            start=start,
            end=end,
            min_satellites=min_satellites,
            dop=dop,
            dop_step=dop_step,
            min_sun_elevation_deg=min_sun_elevation_deg,
            max_sun_elevation_deg=max_sun_elevation_deg,
        )
        return by_partition(points, work, None if grid_km is None else partial(grid_cells, grid_km))
    rows = rows_of(points) if grid_km is None else _grid_rows(grid_km, points)
    columns = revisit.coverage(
        _track(satellites, sensor, start, end, SunLimits.of(min_sun_elevation_deg, max_sun_elevation_deg), progress),
        rows.targets,
        min_satellites=min_satellites,
        dop_step=parse_duration(dop_step, "dop_step") if dop else None,
        progress=part_of(progress, 0.05, 1),
    )
    return beside_each_row(rows, columns)


def grid_cells(grid_km: float | str, region: Any) -> gpd.GeoDataFrame:
    """The rows of `coverage` on a grid, without their statistics."""
    return _grid_rows(grid_km, region).frame


def _scene(satellites: Satellite | Iterable[Satellite], sensor: Sensor, times: Any, name: str, sun: SunLimits) -> Scene:
    satellites = as_satellites(satellites)
    return Scene(satellites, sensor, resolve_times(times, satellites, name), sun)


def _track(
    satellites: Satellite | Iterable[Satellite],
    sensor: Sensor,
    start: Any,
    end: Any,
    sun: SunLimits,
    progress: Progress,
) -> Track:
    return Track(as_satellites(satellites), sensor, sun, parse_window(start, end), part_of(progress, 0, 0.05))


def _description(scene: Scene, method: str, tolerance_m: float) -> Description | None:
    if checked_method(method) == "polygon":
        return by_polygon(scene.views, tolerance_m)
    return by_surface(scene.views) if method == "surface" else None


def _grid_rows(grid_km: float | str, region: Any) -> Rows:
    """Cells as polygons, each with its centre as its target."""
    regions = None if region is None else rows_of(region).targets
    if isinstance(regions, Sites):
        raise InputError(
            "`grid_km` needs polygons to clip the grid to, got points. Give an area, or none for the globe."
        )
    cells = equal_area_grid(grid_km, regions)
    return Rows(layer(shapely.from_wkb(cells.wkb), cells.columns()), cells.centres, None)
