"""One footprint in detail, and the paper's other quantities."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
import shapely

from ..core.access.descriptions import by_surface, checked_method
from ..core.access.targets import Sites
from ..core.arrays import Array
from ..core.earth.time import to_datetime64
from ..core.errors import InputError
from ..core.footprint import planes, sphere
from ..core.footprint.arcs import Arcs
from ..core.footprint.boundary import enclosed_area, trace, wrapped
from ..core.footprint.polygons import DEFAULT_TOLERANCE, checked_tolerance, satellite_columns, views_of, warn_if_empty
from ..core.footprint.surface import Surface
from ..core.orbits.propagation import as_satellites, resolve_times
from ..core.orbits.satellite import Satellite
from ..core.sensor.coverage import Views
from ..core.sensor.sensor import Sensor, sensor_from_options
from .frames import table
from .shapes import footprint_polygons


class Footprint:
    """The ground that one sensor covers at one time. Make one with `geocov.footprint`.

    `polygon` is a MultiPolygon in longitude and latitude; `area_km2` is the area inside the true boundary.
    """

    def __init__(self, view: Views, tolerance_m: float) -> None:
        self._view, self._tolerance = view, checked_tolerance(tolerance_m)
        polygons, area = footprint_polygons(view, tolerance_m)
        warn_if_empty(area)
        self.polygon: shapely.MultiPolygon = polygons[0]
        self.area_km2 = float(area[0]) / 1e6

    @cached_property
    def boundary_ecef(self) -> Array:
        """The boundary's vertices as rows (x, y, z) in metres, counter-clockwise from above and not closed."""
        arcs = Arcs(self._view)
        seeds = arcs.seeds()
        return trace(arcs, seeds, enclosed_area(arcs, seeds), self._tolerance).ecef.T.copy()

    @cached_property
    def surface(self) -> Surface:
        """The odd polynomial through the boundary, of the lowest degree that follows it to 0.1 % of its size."""
        return Surface(self._view)

    def fit_surface(self, *, degree: int) -> Surface:
        """The odd polynomial of degree 3, 5 or 7."""
        return Surface(self._view, degree)

    @cached_property
    def sections(self) -> pd.DataFrame:
        """The ellipse, horizon, boundary, ranges and elevations in 180 planes through the boresight, 1° apart."""
        return pd.DataFrame(planes.section_columns(self._view, np.arange(180.0)))

    @cached_property
    def non_planarity_km3(self) -> float:
        """The paper's determinant (Eq. 56) of four boundary points a quarter turn apart: zero if they share a plane."""
        return planes.non_planarity(self._view) / 1e9

    def contains(self, lon_deg: Any, lat_deg: Any, height_m: Any = 0.0, *, method: str = "exact") -> Any:
        """Whether a point, or each of an array of points, is covered. Only the exact method uses the height."""
        coordinates = np.broadcast_arrays(*(np.asarray(values, dtype=float) for values in (lon_deg, lat_deg, height_m)))
        sites = Sites.checked(*(values.ravel() for values in coordinates))
        if checked_method(method) == "polygon":
            inside = shapely.intersects_xy(self.polygon, wrapped(sites.lon_deg), sites.lat_deg)
        elif method == "surface":
            inside = by_surface(self._view).contains(np.array([0]), sites)[0]
        else:
            inside = self._view.cover(*sites.place())
        return inside.reshape(coordinates[0].shape) if coordinates[0].ndim else bool(inside[0])

    def __repr__(self) -> str:
        return f"<Footprint of {self.area_km2:,.6g} km²>"

    def _repr_svg_(self) -> str:
        return self.polygon._repr_svg_()


def footprint(
    satellite: Satellite, sensor: Sensor, time: Any = None, *, tolerance_m: float = DEFAULT_TOLERANCE
) -> Footprint:
    """One satellite's footprint at one time. A fixed position needs no time."""
    return Footprint(_one_view(satellite, sensor, time), tolerance_m)


def compare(satellites: Satellite | Iterable[Satellite], sensor: Sensor, times: Any = None) -> pd.DataFrame:
    """How far a sphere of 6378.137 km is from the ellipsoid in ground range, elevation and area.

    There are two rows for each satellite and time: the north-south plane and the east-west one. Errors are sphere
    minus ellipsoid.
    """
    satellites = as_satellites(satellites)
    seconds = resolve_times(times, satellites)
    satellites, views = views_of(satellites, sensor, seconds)
    view, columns = sphere.comparison(views)
    satellite, moment = np.divmod(view, len(seconds))
    return table({**satellite_columns(satellites, satellite), "time": to_datetime64(seconds[moment]), **columns})


def elevation_from_half_angle(
    satellite: Satellite, half_angle_deg: float, time: Any = None, *, azimuth_deg: Any = 0.0, nadir: str = "geodetic"
) -> Any:
    """The elevation, in degrees, at the edge of a cone about the nadir: 0 where the cone passes the limb.

    On the ellipsoid it depends on the side, so give one `azimuth_deg` from north, or an array of them.
    """
    edge = _edge(satellite, sensor_from_options(half_angle_deg=half_angle_deg, pointing=nadir), time, azimuth_deg)
    return np.degrees(np.maximum(edge.elevation(), 0)).reshape(np.shape(azimuth_deg))[()]


def half_angle_from_elevation(
    satellite: Satellite, elevation_deg: float, time: Any = None, *, azimuth_deg: Any = 0.0, nadir: str = "geodetic"
) -> Any:
    """The angle from the nadir, in degrees, at which the ground sees the satellite at this elevation."""
    edge = _edge(satellite, sensor_from_options(min_elevation_deg=elevation_deg, pointing=nadir), time, azimuth_deg)
    return np.degrees(edge.off_axis(edge.boundary)).reshape(np.shape(azimuth_deg))[()]


def _edge(satellite: Satellite, sensor: Sensor, time: Any, azimuth_deg: Any) -> planes.HalfPlanes:
    azimuth = np.radians(np.ravel(azimuth_deg).astype(float))
    views = _one_view(satellite, sensor, time)[np.zeros(len(azimuth), dtype=np.intp)]
    return planes.half_planes(views, planes.sweep_axis(views), azimuth)


def _one_view(satellite: Satellite, sensor: Sensor, time: Any) -> Views:
    satellites = as_satellites(satellite)
    seconds = resolve_times(time, satellites, "time")
    if len(satellites) != 1 or len(seconds) != 1:
        raise InputError(
            f"This takes one satellite at one time, got {len(satellites):,} at {len(seconds):,}. "
            "Use geocov.footprints for many."
        )
    return views_of(satellites, sensor, seconds)[1]
