"""Footprint polygons for many satellites and times."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ..arrays import Array
from ..blocks import Progress, in_parallel, slices
from ..columns import Columns, Labels, constant
from ..earth.ellipsoid import EQUATORIAL_RADIUS
from ..earth.time import to_datetime64
from ..errors import LimitError, number, warn
from ..orbits.propagation import propagate
from ..orbits.satellite import Satellite
from ..sensor.coverage import Views
from ..sensor.sensor import Sensor, settings_of
from . import wkb
from .arcs import SEEDS, Arcs
from .boundary import enclosed_area, trace
from .cutting import Shapes, cut

DEFAULT_TOLERANCE = 100.0
MAX_FOOTPRINTS = 1_000_000
MAX_VERTICES = 50_000_000
_BLOCK_VERTICES = 40_000


class Outlines(NamedTuple):
    """The footprints of a block of views."""

    shapes: Shapes
    area: Array

    def wkb(self) -> list[bytes]:
        return [wkb.multipolygon([[ring] for ring in self.shapes.rings(row)]) for row in range(len(self.area))]


def checked_tolerance(tolerance_m: float) -> float:
    return number("tolerance_m", tolerance_m, 0.01, 1e6, remedy="It is a distance on the ground, in metres.")


def views_of(satellites: Sequence[Satellite], sensor: Sensor, times: Array) -> tuple[list[Satellite], Views]:
    """The satellites that have a state, and their views: all the times of the first, then of the second, and so on."""
    if len(satellites) * len(times) > MAX_FOOTPRINTS:
        raise LimitError(
            f"{len(satellites):,} satellites at {len(times):,} times make {len(satellites) * len(times):,} footprints "
            f"and the limit is {MAX_FOOTPRINTS:,}. Use fewer satellites, a longer `step` or a shorter window."
        )
    alive, position, velocity = propagate(satellites, times)
    views = Views.of(sensor, np.tile(times, len(alive)), position.reshape(3, -1), velocity.reshape(3, -1))
    sensor.pointing._warn_of_surprises(views.position)
    return alive, views


def outline(views: Views, tolerance: float) -> Outlines:
    arcs = Arcs(views)
    seeds = arcs.seeds()
    area = enclosed_area(arcs, seeds)
    boundary = trace(arcs, seeds, area, tolerance)
    return Outlines(cut(boundary.owner, boundary.lon_deg, boundary.lat_deg, len(views)), area)


def outline_blocks(views: Views, tolerance_m: float, progress: Progress = None) -> Iterator[Outlines]:
    """The footprints of any number of views, in order and in blocks that fit the cache."""
    tolerance = checked_tolerance(tolerance_m)
    vertices = expected_vertices(views, tolerance)
    if vertices > MAX_VERTICES:
        raise LimitError(
            f"{len(views):,} footprints at a `tolerance_m` of {tolerance:g} need about {vertices:,.0f} vertices and "
            f"the limit is {MAX_VERTICES:,}. Use a larger tolerance or fewer footprints."
        )
    blocks = slices(len(views), _BLOCK_VERTICES * len(views) / max(vertices, 1))
    return in_parallel(lambda rows: outline(views[rows], tolerance), blocks, progress)


def expected_vertices(views: Views, tolerance: float) -> float:
    radius = EQUATORIAL_RADIUS * views.reach()
    return float(np.maximum(SEEDS, 3 * np.sqrt(np.abs(radius) / tolerance)).sum())


def footprint_columns(satellites: Sequence[Satellite], sensor: Sensor, times: Array, area: Array) -> Columns:
    """The columns of the footprints of `views_of`."""
    warn_if_empty(area)
    return {
        **satellite_columns(satellites, np.repeat(np.arange(len(satellites)), len(times))),
        "time": to_datetime64(np.tile(times, len(satellites))),
        "area_km2": area / 1e6,
        **{name: constant(value, len(area)) for name, value in settings_of(sensor).items()},
    }


def satellite_columns(satellites: Sequence[Satellite], index: Array) -> Columns:
    return {
        "satellite": Labels(index, [satellite.name for satellite in satellites]),
        "catalog_number": Labels(index, [satellite.catalog_number for satellite in satellites]),
    }


def warn_if_empty(area: Array, noun: str = "footprint") -> None:
    empty = int((area == 0).sum())
    if empty:
        subject = f"The {noun} is" if len(area) == 1 else f"{empty:,} of {len(area):,} {noun}s are"
        warn(f"{subject} empty: the field of view misses the ground above the mask. Check the pointing.")
