"""Each job with TAT-C or brahe, through their calls for many satellites and places at once.

A function sets its job up and returns the part to time.
"""

from collections.abc import Callable
from typing import Any

import geopandas as gpd
import pandas as pd

from . import jobs

Timed = Callable[[], Any]


def _tatc_fleet(group: str, mask: float | None = None) -> list[Any]:
    """TAT-C has no mask; it takes the field of regard that gives one at the mean altitude."""
    from tatc.schemas import GeneralPerturbationsOrbit, Instrument, Satellite
    from tatc.utils import compute_field_of_regard

    fleet = []
    for index, (_, *lines) in enumerate(jobs.tles(group)):
        orbit = GeneralPerturbationsOrbit.from_tle(lines)
        field = 2 * jobs.HALF_ANGLE if mask is None else compute_field_of_regard(orbit.get_mean_altitude(), mask)
        instrument = Instrument(name="sensor", field_of_regard=field)
        fleet.append(Satellite(name=str(index), orbit=orbit, instruments=[instrument]))
    return fleet


def footprints() -> Timed:
    from tatc.analysis import collect_ground_track

    fleet, times = _tatc_fleet("iridium-next"), jobs.minutes(100)
    return lambda: collect_ground_track(fleet, times)


def _spatial_join(fleet: list[Any], predicate: str) -> Timed:
    """Only the join is timed, not the polygons. "intersects" indexes the polygons, "within" the points."""
    from tatc.analysis import collect_ground_track

    polygons, points = collect_ground_track(fleet, [jobs.START]), jobs.uniform_points(1_000_000)
    polygons = polygons.set_index(polygons.satellite.astype(int).rename(None))[["geometry"]]

    def join() -> pd.DataFrame:
        # A copy has no index from an earlier run.
        pairs = gpd.sjoin(points.copy(), polygons.copy(), predicate=predicate)
        return pd.DataFrame({"point": pairs.index, "satellite": pairs.index_right.to_numpy()}, copy=False)

    return join


def classify(predicate: str) -> Timed:
    return _spatial_join(_tatc_fleet("iridium-next"), predicate)


def starlink(predicate: str) -> Timed:
    return _spatial_join(_tatc_fleet("starlink", jobs.STARLINK_MASK), predicate)


def passes() -> Timed:
    import brahe

    brahe.set_global_eop_provider_from_static_provider(brahe.StaticEOPProvider.from_zero())
    fleet = [brahe.SGPPropagator.from_3le(*tle) for tle in jobs.tles("iridium-next")]
    stations = [brahe.PointLocation(point.x, point.y, point.z) for point in jobs.stations().geometry]
    start = brahe.Epoch(jobs.START.strftime("%Y-%m-%dT%H:%M:%SZ"))
    constraint = brahe.ElevationConstraint(jobs.STATION_MASK)
    return lambda: [
        one.duration for one in brahe.location_accesses(stations, fleet, start, start + 86400.0, constraint)
    ]


def passes_tatc() -> Timed:
    from tatc.analysis import collect_observations

    fleet, stations = _tatc_fleet("iridium-next", jobs.STATION_MASK), jobs.stations()

    def observe() -> list[float]:
        found = collect_observations(stations, fleet, jobs.START, jobs.END)
        return (found.end - found.start).dt.total_seconds().tolist()

    return observe


def coverage() -> Timed:
    from tatc.analysis import aggregate_observations, collect_observations, reduce_observations

    fleet, cities = _tatc_fleet("iridium-next")[:10], jobs.cities(1000)
    return lambda: reduce_observations(
        aggregate_observations(collect_observations(cities, fleet, jobs.START, jobs.END))
    )
