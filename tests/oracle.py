"""The definition of coverage, written again in plain angles and sharing no geometry with geocov.

`options` are the keywords of `sensor_from_options`. Vectors are rows, in metres.
"""

import numpy as np
from pyproj import Geod, Transformer

GEOD = Geod(ellps="WGS84")
_CARTESIAN = Transformer.from_pipeline("+proj=cart +ellps=WGS84")
_SPIN = np.array([0, 0, 7.292115855e-5])


def ecef(lon, lat, height=0.0):
    lon, lat, height = np.broadcast_arrays(*(np.asarray(values, dtype=float) for values in (lon, lat, height)))
    points = _CARTESIAN.transform(lon.ravel().tolist(), lat.ravel().tolist(), height.ravel().tolist())
    return np.transpose(points).reshape(*lon.shape, 3)


def up(lon, lat):
    lon, lat = np.broadcast_arrays(np.radians(lon), np.radians(lat))
    return np.stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)], axis=-1)


def lon_lat(position):
    x, y, z = np.moveaxis(position, -1, 0)
    lat = np.arctan2(z, np.hypot(x, y))
    for _ in range(12):
        lat = np.arctan2(z + GEOD.es * GEOD.a * np.sin(lat) / np.sqrt(1 - GEOD.es * np.sin(lat) ** 2), np.hypot(x, y))
    return np.degrees(np.arctan2(y, x)), np.degrees(lat)


def unit(vector):
    return vector / np.linalg.norm(vector, axis=-1, keepdims=True)


def angle_deg(first, second):
    return np.degrees(np.arctan2(np.linalg.norm(np.cross(first, second), axis=-1), (first * second).sum(axis=-1)))


def sensor_axes(options, position, velocity):
    """Forward, right and the boresight. An aimed sensor has only the last, so it must be a cone."""
    if "boresight" in options:
        return None, None, unit(np.array(options["boresight"], dtype=float))
    if "target" in options:
        return None, None, unit(ecef(*options["target"]) - position)
    down = -(unit(position) if options.get("pointing") == "geocentric" else up(*lon_lat(position)))
    right = unit(np.cross(down, velocity + np.cross(_SPIN, position) + [0, 1e-30, 0]))
    frame = np.stack([np.cross(right, down), right, down], axis=-1)
    for name, (i, j) in (("yaw_deg", (0, 1)), ("pitch_deg", (2, 0)), ("roll_deg", (1, 2))):
        angle, turn = np.radians(options.get(name, 0)), np.eye(3)
        turn[[i, i, j, j], [i, j, i, j]] = np.cos(angle), -np.sin(angle), np.sin(angle), np.cos(angle)
        frame = frame @ turn
    return tuple(np.moveaxis(frame, -1, 0))


def elevation_deg(position, site, vertical):
    return 90 - angle_deg(vertical, position - site)


def field_margin_deg(options, position, velocity, site):
    sight = site - position
    forward, right, boresight = sensor_axes(options, position, velocity)
    if options.get("half_angle_deg"):
        return options["half_angle_deg"] - angle_deg(boresight, sight)
    if not options.get("cross_track_deg"):
        return np.full(sight.shape[:-1], np.inf)
    x, y, z = ((axis * sight).sum(axis=-1) for axis in (forward, right, boresight))
    along, across = options["along_track_deg"] / 2, options["cross_track_deg"] / 2
    if options.get("shape") == "ellipse":
        turn = np.arctan2(y, x)
        edge = 1 / np.hypot(np.cos(turn) / np.tan(np.radians(along)), np.sin(turn) / np.tan(np.radians(across)))
        return np.degrees(np.arctan(edge)) - angle_deg(boresight, sight)
    return np.minimum(along - np.degrees(np.arctan2(abs(x), z)), across - np.degrees(np.arctan2(abs(y), z)))


def margin_deg(options, position, velocity, lon, lat, height=0.0):
    """Positive where the site is covered. States and sites broadcast against each other."""
    site = ecef(lon, lat, height)
    above_mask = elevation_deg(position, site, up(lon, lat)) - options.get("min_elevation_deg", 0)
    return np.minimum(above_mask, field_margin_deg(options, position, velocity, site))


def state(satellite, seconds):
    """At POSIX times of any shape."""
    position, velocity = satellite.orbit.states(np.ravel(seconds).astype(float))
    return position.T.reshape(*np.shape(seconds), 3), velocity.T.reshape(*np.shape(seconds), 3)


def around(lon, lat, distance_m, count=16):
    """A ring of points about each place, along a new last axis."""
    lon, lat, azimuth = np.broadcast_arrays(
        np.asarray(lon)[..., None], np.asarray(lat)[..., None], np.arange(count) * 360 / count
    )
    ring = GEOD.fwd(lon.ravel(), lat.ravel(), azimuth.ravel(), np.full(lon.size, float(distance_m)))
    return ring[0].reshape(lon.shape), ring[1].reshape(lon.shape)


def uniform_points(count, seed=0):
    random = np.random.default_rng(seed)
    return random.uniform(-180, 180, count), np.degrees(np.arcsin(random.uniform(-1, 1, count)))
