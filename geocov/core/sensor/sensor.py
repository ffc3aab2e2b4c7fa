"""A sensor or antenna, as the user describes it."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

from ..errors import InputError, number
from .fields import Cone, Ellipse, Field, Rectangle
from .pointing import Pointing, Settings, checked_nadir

SHAPES = ("rectangle", "ellipse")
_NARROWEST_DEG = 1e-4
_NADIR = Pointing.geodetic()


@dataclass(frozen=True, init=False)
class Sensor:
    """A field of view, where it points, and the lowest elevation at which the ground counts as covered.

    `half_angle_deg` gives a circular cone. `cross_track_deg` and `along_track_deg` give the full widths of a field
    whose `shape` is "rectangle" (the default) or "ellipse". With neither, only the minimum elevation is a limit.
    """

    half_angle_deg: float | None
    min_elevation_deg: float
    pointing: Pointing
    cross_track_deg: float | None
    along_track_deg: float | None
    shape: str | None

    def __init__(
        self,
        half_angle_deg: float | None = None,
        min_elevation_deg: float = 0,
        pointing: Pointing = _NADIR,
        *,
        cross_track_deg: float | None = None,
        along_track_deg: float | None = None,
        shape: str | None = None,
    ) -> None:
        if not isinstance(pointing, Pointing):
            raise InputError(f"`pointing` must be a Pointing, such as Pointing.geocentric(), got {pointing!r}.")
        if half_angle_deg is not None:
            remedy = "It is measured in degrees from the boresight to the edge of the cone."
            half_angle_deg = number("half_angle_deg", half_angle_deg, _NARROWEST_DEG, 90, remedy=remedy)
        if (cross_track_deg, along_track_deg, shape) != (None, None, None):
            if half_angle_deg is not None:
                raise InputError("Give `half_angle_deg`, or `cross_track_deg` with `along_track_deg`, not both.")
            if shape not in (None, *SHAPES):
                raise InputError(f"`shape` must be {' or '.join(SHAPES)}, got {shape!r}.")
            shape = shape or SHAPES[0]
            cross_track_deg = _width("cross_track_deg", cross_track_deg)
            along_track_deg = _width("along_track_deg", along_track_deg)
        self.__dict__.update(
            half_angle_deg=half_angle_deg,
            min_elevation_deg=number("min_elevation_deg", min_elevation_deg, 0, 90, open_high=True),
            pointing=pointing,
            cross_track_deg=cross_track_deg,
            along_track_deg=along_track_deg,
            shape=shape,
        )


def field_of(sensor: Sensor) -> Field | None:
    if sensor.cross_track_deg and sensor.along_track_deg:
        kind = Ellipse if sensor.shape == "ellipse" else Rectangle
        return kind(math.radians(sensor.along_track_deg) / 2, math.radians(sensor.cross_track_deg) / 2)
    return Cone(math.radians(sensor.half_angle_deg)) if sensor.half_angle_deg else None


def settings_of(sensor: Sensor) -> Settings:
    """The columns that describe the sensor in a result."""
    field: Settings = {"half_angle_deg": sensor.half_angle_deg or math.nan}
    if sensor.shape:
        field.update(shape=sensor.shape, cross_track_deg=sensor.cross_track_deg, along_track_deg=sensor.along_track_deg)
    return {**field, "min_elevation_deg": sensor.min_elevation_deg, **sensor.pointing._settings()}


def sensor_from_options(
    *,
    half_angle_deg: float | None = None,
    min_elevation_deg: float = 0,
    cross_track_deg: float | None = None,
    along_track_deg: float | None = None,
    shape: str | None = None,
    pointing: str = "geodetic",
    roll_deg: float = 0,
    pitch_deg: float = 0,
    yaw_deg: float = 0,
    boresight: Sequence[float] | None = None,
    target: Sequence[float] | None = None,
    attitude: Pointing | None = None,
) -> Sensor:
    """A Sensor from the flat options that the command line, the service and QGIS share."""
    aims = {"boresight": boresight, "target": target, "attitude": attitude}
    angles = {"roll_deg": roll_deg, "pitch_deg": pitch_deg, "yaw_deg": yaw_deg}
    given = [name for name, aim in aims.items() if aim is not None] + [name for name in angles if angles[name]][:1]
    if len(given) > 1:
        raise InputError(f"`{given[0]}` and `{given[1]}` both aim the sensor. Give one of them.")
    if boresight is not None:
        aim = Pointing.vector(*boresight)
    elif target is not None:
        aim = Pointing.target(*target)
    else:
        about_nadir = Pointing.geodetic if checked_nadir(pointing, "pointing") == "geodetic" else Pointing.geocentric
        aim = attitude or about_nadir(**angles)
    widths = {"cross_track_deg": cross_track_deg, "along_track_deg": along_track_deg}
    return Sensor(half_angle_deg, min_elevation_deg, aim, shape=shape, **widths)


def _width(name: str, width_deg: float | None) -> float:
    if width_deg is None:
        raise InputError(
            f"`{name}` is missing: a rectangular or elliptical field needs both full widths. "
            "For a line scanner, give a small `along_track_deg` such as 0.1."
        )
    return number(name, width_deg, _NARROWEST_DEG, 179, remedy="It is the full width of the field, in degrees.")
