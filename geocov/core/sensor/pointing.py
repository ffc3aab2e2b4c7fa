"""Where a sensor looks."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..arrays import Array, cross, dot, norm, unit
from ..earth.ellipsoid import place, vertical
from ..earth.frames import spin_velocity
from ..earth.time import format_time, parse_times
from ..errors import InputError, number, warn

NADIRS = ("geodetic", "geocentric")
Settings = dict[str, Any]


class Pointing(ABC):
    """The direction of a sensor's boresight. Make one with `geodetic`, `geocentric`, `vector`, `target` or `table`.

    Roll, pitch and yaw are right-handed turns about the directions forward, right and down, applied as yaw, then pitch,
    then roll: positive pitch looks ahead and positive roll looks left. Forward follows the inertial velocity, which
    for a fixed position is east.
    """

    @staticmethod
    def geodetic(roll_deg: float = 0, pitch_deg: float = 0, yaw_deg: float = 0) -> Pointing:
        """Down along the ellipsoid's normal, then turned by these angles."""
        return _Nadir("geodetic", *_checked_angles(roll_deg, pitch_deg, yaw_deg))

    @staticmethod
    def geocentric(roll_deg: float = 0, pitch_deg: float = 0, yaw_deg: float = 0) -> Pointing:
        """Toward the Earth's centre, then turned by these angles."""
        return _Nadir("geocentric", *_checked_angles(roll_deg, pitch_deg, yaw_deg))

    @staticmethod
    def vector(x: float, y: float, z: float) -> Pointing:
        """Along an Earth-fixed (ECEF) direction of any length."""
        components = [number("boresight", component) for component in (x, y, z)]
        if not any(components):
            raise InputError("`boresight` must be a direction, got (0, 0, 0). Give at least one component.")
        return _Vector(*components)

    @staticmethod
    def target(lon_deg: float, lat_deg: float) -> Pointing:
        """At a place on the ellipsoid, even while it is below the horizon."""
        order = "The order is longitude, latitude."
        return _Target(number("target", lon_deg, -360, 360), number("target", lat_deg, -90, 90, remedy=order))

    @staticmethod
    def table(
        times: Any,
        *,
        roll_deg: Any = 0,
        pitch_deg: Any = 0,
        yaw_deg: Any = 0,
        vectors: Any = None,
        nadir: str = "geodetic",
    ) -> Pointing:
        """A moving line of sight: for each time, angles from `nadir` or a row (x, y, z) of ECEF `vectors`.

        Rows are interpolated linearly and never extrapolated.
        """
        seconds = parse_times(times)
        try:
            angles = np.array([np.broadcast_to(a, seconds.shape) for a in (roll_deg, pitch_deg, yaw_deg)], dtype=float)
            values = np.radians(angles) if vectors is None else np.array(vectors, dtype=float).T
        except (TypeError, ValueError):
            raise InputError(f"An attitude table needs numbers for each of its {len(seconds):,} times.") from None
        if vectors is not None and angles.any():
            raise InputError("An attitude table takes angles or `vectors`, got both. Drop one.")
        return AttitudeTable(seconds, values, checked_nadir(nadir) if vectors is None else None)

    @abstractmethod
    def _axes(self, times: Array, position: Array, velocity: Array) -> Array:
        """The sensor's x, y and z axes, with shape (axis, component, state)."""

    @abstractmethod
    def _settings(self) -> Settings:
        """The columns that describe this pointing in a result."""

    def _knots(self, start: float, end: float) -> Array:
        """The times inside a window at which the motion is not smooth."""
        return np.empty(0)

    def _warn_of_surprises(self, position: Array) -> None:
        """Tell what the user may not expect of this pointing from these positions."""
        return


@dataclass(frozen=True, repr=False)
class _Nadir(Pointing):
    nadir: str
    roll_deg: float
    pitch_deg: float
    yaw_deg: float

    def _axes(self, times: Array, position: Array, velocity: Array) -> Array:
        angles = np.radians([self.roll_deg, self.pitch_deg, self.yaw_deg])
        axes = _orbital_axes(self.nadir, position, velocity)
        return _turned(axes, angles) if angles.any() else axes

    def _settings(self) -> Settings:
        return {"pointing": self.nadir, "roll_deg": self.roll_deg, "pitch_deg": self.pitch_deg, "yaw_deg": self.yaw_deg}

    def __repr__(self) -> str:
        return f"Pointing.{self.nadir}({self.roll_deg:g}, {self.pitch_deg:g}, {self.yaw_deg:g})"


@dataclass(frozen=True, repr=False)
class _Vector(Pointing):
    x: float
    y: float
    z: float

    def _axes(self, times: Array, position: Array, velocity: Array) -> Array:
        direction = np.array([[self.x], [self.y], [self.z]])
        return _aimed(direction / np.abs(direction).max() + np.zeros_like(position), position, velocity)

    def _settings(self) -> Settings:
        return {"pointing": "vector", "boresight_x": self.x, "boresight_y": self.y, "boresight_z": self.z}

    def __repr__(self) -> str:
        return f"Pointing.vector({self.x:g}, {self.y:g}, {self.z:g})"


@dataclass(frozen=True, repr=False)
class _Target(Pointing):
    lon_deg: float
    lat_deg: float

    def _axes(self, times: Array, position: Array, velocity: Array) -> Array:
        target, _ = place(np.radians([self.lon_deg]), np.radians([self.lat_deg]))
        return _aimed(target - position, position, velocity)

    def _warn_of_surprises(self, position: Array) -> None:
        target, up = place(np.radians([self.lon_deg]), np.radians([self.lat_deg]))
        if (dot(up, position - target) < 0).any():
            warn("Where `target` is below a satellite's horizon, the sensor covers the ground that is in the way.")

    def _settings(self) -> Settings:
        return {"pointing": "target", "target_lon_deg": self.lon_deg, "target_lat_deg": self.lat_deg}

    def __repr__(self) -> str:
        return f"Pointing.target({self.lon_deg:g}, {self.lat_deg:g})"


class AttitudeTable(Pointing):
    """Rows of roll, pitch and yaw from `nadir`, or of ECEF vectors where `nadir` is None."""

    def __init__(self, times: Array, values: Array, nadir: str | None) -> None:
        if len(times) < 2 or values.shape != (3, len(times)):
            raise InputError(f"An attitude table needs two or more times, each with three values, got {len(times)}.")
        order = np.argsort(times, kind="stable")
        times, values = times[order], values[:, order]
        faults = {
            "holds a value that is not a number": ~np.isfinite(values).all(axis=0),
            "has two rows": np.diff(times) == 0,
        }
        if nadir is None:
            values = unit(np.nan_to_num(values))
            faults["has a zero vector"] = norm(values) == 0
            faults["turns by more than 120° in one step"] = dot(values[:, 1:], values[:, :-1]) < -0.5
        for fault, rows in faults.items():
            if rows.any():
                raise InputError(f"The attitude table {fault} at {format_time(times[rows.argmax()])}. Mend that row.")
        self._times, self._values, self._nadir = times, np.unwrap(values) if nadir else values, nadir

    def _axes(self, times: Array, position: Array, velocity: Array) -> Array:
        self._check_inside(times)
        values = np.array([np.interp(times, self._times, row) for row in self._values])
        if self._nadir is None:
            return _aimed(values, position, velocity)
        return _turned(_orbital_axes(self._nadir, position, velocity), values)

    def _settings(self) -> Settings:
        return {"pointing": "table"}

    def _knots(self, start: float, end: float) -> Array:
        self._check_inside(np.array([start, end]))
        return self._times[(self._times > start) & (self._times < end)]

    def _check_inside(self, times: Array) -> None:
        first, last = self._times[[0, -1]]
        outside = times[~((times >= first - 1e-3) & (times <= last + 1e-3))]
        if len(outside):
            asked = "no time" if np.isnan(outside[0]) else format_time(outside[-1])
            raise InputError(
                f"The attitude table runs from {format_time(first)} to {format_time(last)}, got {asked}. "
                "Choose times inside it."
            )

    def __repr__(self) -> str:
        return f"Pointing.table(<{len(self._times)} rows>)"


def checked_nadir(nadir: str, name: str = "nadir") -> str:
    if nadir not in NADIRS:
        raise InputError(f"`{name}` must be {' or '.join(NADIRS)}, got {nadir!r}.")
    return nadir


def _checked_angles(*angles_deg: float) -> list[float]:
    return [number(name, angle, -360, 360) for name, angle in zip(("roll_deg", "pitch_deg", "yaw_deg"), angles_deg)]


def _orbital_axes(nadir: str, position: Array, velocity: Array) -> Array:
    down = -(vertical(position) if nadir == "geodetic" else unit(position))
    inertial = velocity + spin_velocity(position)
    inertial[1] += 1e-30  # a fixed position above a pole has no velocity, and faces longitude 90°
    right = unit(cross(down, inertial))
    return np.array([cross(right, down), right, down])


def _turned(axes: Array, angles: Array) -> Array:
    x, y, z = axes
    (cos_roll, cos_pitch, cos_yaw), (sin_roll, sin_pitch, sin_yaw) = np.cos(angles), np.sin(angles)
    x, y = cos_yaw * x + sin_yaw * y, cos_yaw * y - sin_yaw * x
    z, x = cos_pitch * z + sin_pitch * x, cos_pitch * x - sin_pitch * z
    y, z = cos_roll * y + sin_roll * z, cos_roll * z - sin_roll * y
    return np.array([x, y, z])


def _aimed(direction: Array, position: Array, velocity: Array) -> Array:
    """The nadir axes after the shortest turn that brings the boresight onto `direction`."""
    forward, _, down = _orbital_axes("geodetic", position, velocity)
    boresight = unit(direction)
    forward = forward - (down + boresight) * (dot(forward, boresight) / np.maximum(1 + dot(down, boresight), 1e-9))
    right = unit(cross(boresight, forward))
    return np.array([cross(right, boresight), right, boresight])
