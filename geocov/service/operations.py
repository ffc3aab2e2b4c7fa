"""The five operations: check the limits, then call the library."""

from __future__ import annotations

import geopandas as gpd

from ..core.arrays import Array
from ..core.earth.time import DAY, parse_duration, parse_window, time_steps
from ..core.errors import InputError
from ..core.footprint.polygons import views_of
from ..core.orbits.propagation import resolve_times
from ..core.orbits.satellite import Satellite
from ..gis import access, ground
from . import models
from .footprints import FootprintLayer
from .limits import Limits, has_polygons
from .targets import targets_of
from .work import Job


def footprints(request: models.Footprints, satellites: list[Satellite], job: Job) -> FootprintLayer:
    if request.start is None and request.end is None:
        times = resolve_times(request.times, satellites)
    elif request.times is None and request.start is not None and request.end is not None:
        times = stepped(request.start, request.end, request.step, job.limits)
    else:
        raise InputError("Give `times`, or both `start` and `end`.")
    return FootprintLayer(satellites, request.sensor(), times, request.tolerance_m, job)


def stepped(start: str, end: str, step: str, limits: Limits) -> Array:
    seconds = parse_duration(step, "step")
    limits.check_views(1, limits.checked_days(start, end) * DAY / seconds)
    return time_steps(*parse_window(start, end), seconds)


def classify(request: models.Classify, satellites: list[Satellite], job: Job) -> gpd.GeoDataFrame:
    sensor, times = request.sensor(), resolve_times(request.time, satellites, "time")
    job.limits.check_views(len(satellites), len(times))
    targets = targets_of(request, job.limits)
    job.limits.check_classify(targets, len(satellites) * len(times))
    if request.method == "polygon" or has_polygons(targets):
        job.limits.check_vertices(views_of(satellites, sensor, times)[1], request.tolerance_m)
    return access.classify(
        targets,
        satellites,
        sensor,
        request.time,
        method=request.method,
        tolerance_m=request.tolerance_m,
        progress=job.progress,
        **request.sun_limits(),
    )


def passes(request: models.Passes, satellites: list[Satellite], job: Job) -> gpd.GeoDataFrame:
    sensor, days = request.sensor(), job.limits.checked_days(request.start, request.end)
    targets = targets_of(request, job.limits)
    job.limits.check_passes(targets, len(satellites), days)
    return access.passes(
        targets, satellites, sensor, request.start, request.end, progress=job.progress, **request.sun_limits()
    )


def swaths(request: models.Swaths, satellites: list[Satellite], job: Job) -> gpd.GeoDataFrame:
    job.limits.check_swaths(len(satellites) * job.limits.checked_days(request.start, request.end), request.tolerance_m)
    return ground.swaths(
        satellites,
        request.sensor(),
        request.start,
        request.end,
        tolerance_m=request.tolerance_m,
        dissolve=request.dissolve,
        progress=job.progress,
    )


def coverage(request: models.Coverage, satellites: list[Satellite], job: Job) -> gpd.GeoDataFrame:
    sensor, days = request.sensor(), job.limits.checked_days(request.start, request.end)
    targets = None if request.points is None else targets_of(request, job.limits)
    if request.grid_km is not None:
        count, polygons = job.limits.checked_cells(request.grid_km, targets), False
    elif targets is not None:
        count, polygons = len(targets), has_polygons(targets)
    else:
        raise InputError("Give `points`, or `grid_km` for a grid over the globe.")
    dop_step = parse_duration(request.dop_step, "dop_step") if request.dop else None
    job.limits.check_coverage(count, len(satellites) * days, polygons=polygons, dop_step=dop_step)
    return access.coverage(
        targets,
        satellites,
        sensor,
        request.start,
        request.end,
        grid_km=request.grid_km,
        min_satellites=request.min_satellites,
        dop=request.dop,
        dop_step=request.dop_step,
        progress=job.progress,
        **request.sun_limits(),
    )
