"""The options that say what a satellite sees."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import click

from ..core.errors import InputError, warn
from .command import Numbers, Option, option, section

if TYPE_CHECKING:
    from ..core.sensor.sensor import Sensor


def _angle(flag: str, help: str) -> Option:
    return option(flag, flag[2:].replace("-", "_") + "_deg", type=float, metavar="DEG", help=help)


_SENSOR = (
    _angle("--half-angle", "A cone, from its boresight to its edge.  [default: out to the horizon]"),
    _angle("--min-elevation", "The lowest elevation at which the ground counts as covered.  [default: 0]"),
    _angle("--cross-track", "The full width of a rectangular or elliptical field."),
    _angle("--along-track", "Its full length."),
    option("--shape", type=click.Choice(["rectangle", "ellipse"]), help="Of that field.  [default: rectangle]"),
    option("--pointing", type=click.Choice(["geodetic", "geocentric"]), help="Which way is down.  [default: geodetic]"),
    _angle("--roll", "Look to the left of the track."),
    _angle("--pitch", "Look ahead."),
    _angle("--yaw", "Turn about the vertical."),
    option("--boresight", type=Numbers("X,Y,Z"), help="Look along this Earth-fixed direction."),
    option("--target", type=Numbers("LON,LAT"), help="Look at this place."),
    option("--attitude", metavar="FILE", help="A CSV of time with roll_deg, pitch_deg, yaw_deg or with x, y, z."),
)
_SUN = (
    _angle("--min-sun-elevation", "Count a target only while the Sun is at least this high there."),
    _angle("--max-sun-elevation", "Count it only while the Sun is at most this high: -6 for night."),
)

sensor_options = section("Sensor", *_SENSOR)
sensor_and_sun_options = section("Sensor", *_SENSOR, *_SUN)


def sensor_from(options: Mapping[str, Any]) -> Sensor:
    from ..core.sensor.sensor import sensor_from_options
    from ..gis.orbits import read_attitude

    given = _given(options, _SENSOR)
    for aim in ("boresight", "target"):
        if "pointing" in given and aim in given:
            raise InputError(f"`pointing` and `{aim}` both aim the sensor. Give one of them.")
    if "attitude" in given:
        given["attitude"] = read_attitude(given["attitude"], nadir=given.get("pointing", "geodetic"))
    sensor = sensor_from_options(**given)
    if _aim_in_words(sensor) and not (sensor.half_angle_deg or sensor.shape):
        warn("With no `half_angle_deg` or other field of view, the pointing does not change what is covered.")
    return sensor


def sun_from(options: Mapping[str, Any]) -> dict[str, Any]:
    return _given(options, _SUN)


def sensor_in_words(sensor: Sensor, sun: Mapping[str, float]) -> str:
    """Such as "10° half-angle, 5° mask"."""
    parts = [f"{sensor.half_angle_deg:g}° half-angle"] if sensor.half_angle_deg else []
    parts += [f"{sensor.cross_track_deg:g}° × {sensor.along_track_deg:g}° {sensor.shape}"] if sensor.shape else []
    parts += _aim_in_words(sensor) if parts else []
    parts += [f"{sensor.min_elevation_deg:g}° mask"] if sensor.min_elevation_deg else []
    limits = [f"Sun {'above' if name.startswith('min') else 'below'} {angle:g}°" for name, angle in sun.items()]
    return ", ".join((parts or ["to the horizon"]) + limits)


def _aim_in_words(sensor: Sensor) -> list[str]:
    aim = sensor.pointing._settings()
    if aim["pointing"] == "target":
        return [f"aimed at ({aim['target_lon_deg']:g}°, {aim['target_lat_deg']:g}°)"]
    if aim["pointing"] in ("vector", "table"):
        return ["fixed boresight" if aim["pointing"] == "vector" else "attitude table"]
    return [f"{turn} {aim[f'{turn}_deg']:g}°" for turn in ("roll", "pitch", "yaw") if aim[f"{turn}_deg"]]


def _given(options: Mapping[str, Any], among: tuple[Option, ...]) -> dict[str, Any]:
    return {one.name: options[one.name] for one in among if one.name and options.get(one.name) is not None}
