"""The one definition of coverage: inside the field of view, and seeing the satellite at or above the mask."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..arrays import Array, dot, norm
from ..earth.ellipsoid import POLAR_RADIUS
from ..errors import InputError, number
from .fields import Components, Field, Margin, cone_margin
from .sensor import Sensor, field_of

VERTICAL_DEFLECTION = math.radians(0.2)
"""The local vertical is never farther than this from the direction away from the Earth's centre."""


@dataclass(frozen=True)
class Limits:
    """A sensor's limits, in radians."""

    field: Field | None
    mask: float

    @staticmethod
    def of(sensor: Sensor) -> Limits:
        if not isinstance(sensor, Sensor):
            raise InputError(f"`sensor` must be a Sensor, such as Sensor(half_angle_deg=10), got {sensor!r:.80}.")
        return Limits(field_of(sensor), math.radians(sensor.min_elevation_deg))

    @property
    def axes(self) -> int:
        """How many of the sensor's axes the test needs, counted back from the boresight."""
        return self.field.axes if self.field else 0

    def hold(self, above_horizon: Array, sight: Components, distance: Array) -> Array:
        """The coverage test, from the satellite's height over the site's horizontal plane, the line of sight along the
        sensor's axes, and its length."""
        covered = above_horizon >= math.sin(self.mask) * distance
        if self.field:
            covered &= self.field.contains(sight, distance)
        return covered

    def margins(self, position: Array, axes: Array, site: Array, up: Array) -> list[Margin]:
        """The same test as distances, the mask's first. A site is covered where none is negative."""
        sight = site - position
        range_squared = dot(sight, sight)
        margins = [cone_margin(-dot(up, sight), range_squared, math.pi / 2 - self.mask)]
        if self.field:
            margins += self.field.margins(_along(axes[-self.axes :], sight), range_squared)
        return margins


@dataclass(frozen=True)
class Views:
    """A sensor at many states: positions (3, n) and sensor axes (3 axes, 3, n)."""

    limits: Limits
    position: Array
    axes: Array

    @staticmethod
    def of(sensor: Sensor, times: Array, position: Array, velocity: Array) -> Views:
        return Views(Limits.of(sensor), position, sensor.pointing._axes(times, position, velocity))

    def __len__(self) -> int:
        return self.position.shape[1]

    def __getitem__(self, rows: Any) -> Views:
        return Views(self.limits, self.position[:, rows], self.axes[:, :, rows])

    def margins(self, site: Array, up: Array) -> Array:
        return np.array([margin.value for margin in self.limits.margins(self.position, self.axes, site, up)])

    def cover(self, site: Array, up: Array) -> Array:
        sight = site - self.position
        return self.limits.hold(-dot(up, sight), _along(self.axes, sight), norm(sight))

    def reach(self, lowest_height: float = 0.0) -> Array:
        return ground_reach(self.limits, norm(self.position), self.off_nadir(), lowest_height)

    def off_nadir(self) -> Array:
        """The angle between the boresight and the direction to the Earth's centre."""
        return np.arccos(np.clip(-dot(self.axes[2], self.position) / norm(self.position), -1, 1))


def ground_reach(limits: Limits, radius: Array, off_nadir: Array, lowest_height: float) -> Array:
    """An upper bound on the angle, at the Earth's centre, between a satellite and any site that it covers."""
    ratio = radius / (POLAR_RADIUS + min(lowest_height, 0.0))
    elevation: Array = np.full(ratio.shape, limits.mask - VERTICAL_DEFLECTION)
    if limits.field:
        widest = np.minimum(off_nadir + limits.field.reach, np.pi / 2)
        at_edge = np.arccos(np.minimum(ratio * np.sin(widest), 1))
        # Close to the limb a site may see the satellite from below its geocentric horizon.
        elevation = np.where(at_edge > VERTICAL_DEFLECTION, np.maximum(elevation, at_edge), elevation)
    return np.arccos(np.minimum(np.cos(elevation) / ratio, 1)) - elevation


@dataclass(frozen=True)
class SunLimits:
    """The elevations of the Sun at the target between which coverage counts, as their sines."""

    lowest: float | None = None
    highest: float | None = None

    @staticmethod
    def of(min_sun_elevation_deg: float | None, max_sun_elevation_deg: float | None) -> SunLimits:
        low, high = (
            None if value is None else number(name, value, -90, 90)
            for name, value in (
                ("min_sun_elevation_deg", min_sun_elevation_deg),
                ("max_sun_elevation_deg", max_sun_elevation_deg),
            )
        )
        if low is not None and high is not None and low >= high:
            raise InputError(
                f"`min_sun_elevation_deg` must be below `max_sun_elevation_deg`, got {low:g} and {high:g}. Swap them."
            )
        return SunLimits(*(None if value is None else math.sin(math.radians(value)) for value in (low, high)))

    def __len__(self) -> int:
        return (self.lowest is not None) + (self.highest is not None)

    def margins(self, sun: Array, up: Array) -> list[Array]:
        sine = dot(sun, up)
        above = [] if self.lowest is None else [sine - self.lowest]
        return above if self.highest is None else [*above, self.highest - sine]


def _along(axes: Array, sight: Array) -> Components:
    return [dot(axis, sight) for axis in axes]
