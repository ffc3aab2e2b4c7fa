"""Each job with geocov. A function sets its job up, at `scale` times the usual size, and returns the part to time."""

from collections.abc import Callable

import geopandas as gpd
import pandas as pd

import geocov
from geocov import Sensor

from . import jobs

Timed = Callable[[], gpd.GeoDataFrame]


def footprints(scale: int = 1, tolerance_m: float = 20_000) -> Timed:
    fleet, times = jobs.satellites("iridium-next"), jobs.minutes(100 * scale)
    return lambda: geocov.footprints(fleet, Sensor(jobs.HALF_ANGLE), times, tolerance_m=tolerance_m)


def classify(scale: int = 1) -> Timed:
    fleet, points = jobs.satellites("iridium-next"), jobs.uniform_points(1_000_000 * scale)
    return lambda: geocov.classify(points, fleet, Sensor(jobs.HALF_ANGLE), jobs.START)


def starlink(scale: int = 1) -> Timed:
    fleet, points = jobs.satellites("starlink"), jobs.uniform_points(1_000_000 * scale)
    return lambda: geocov.classify(points, fleet, Sensor(None, jobs.STARLINK_MASK), jobs.START)


def passes(scale: int = 1) -> Timed:
    fleet, stations = jobs.satellites("iridium-next"), jobs.stations()
    end = jobs.START + pd.Timedelta(days=scale)
    return lambda: geocov.passes(stations, fleet, Sensor(None, jobs.STATION_MASK), jobs.START, end)


def coverage(scale: int = 1) -> Timed:
    fleet, cities = jobs.satellites("iridium-next")[:10], jobs.cities(1000 * scale)
    return lambda: geocov.coverage(cities, fleet, Sensor(jobs.HALF_ANGLE), jobs.START, jobs.END)


def all_cities() -> Timed:
    fleet, cities = jobs.satellites("iridium-next"), jobs.cities(40_000)
    return lambda: geocov.coverage(cities, fleet, Sensor(None, 8.2), jobs.START, jobs.END)
