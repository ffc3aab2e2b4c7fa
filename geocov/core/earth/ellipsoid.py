"""The WGS84 ellipsoid."""

from __future__ import annotations

import numpy as np

from ..arrays import Array

EQUATORIAL_RADIUS = 6378137.0
FLATTENING = 1 / 298.257223563
POLAR_RADIUS = EQUATORIAL_RADIUS * (1 - FLATTENING)
ECCENTRICITY_SQUARED = FLATTENING * (2 - FLATTENING)
GRAVITY_PARAMETER = 3.986004418e14
J2 = 1.08262668e-3


def place(lon: Array, lat: Array, height: Array | float = 0.0) -> tuple[Array, Array]:
    """The ECEF position and the local vertical of geodetic coordinates (Eq. 54, corrected)."""
    sin_lat, cos_lat = np.sin(lat), np.cos(lat)
    up = np.array([cos_lat * np.cos(lon), cos_lat * np.sin(lon), sin_lat])
    prime_vertical = EQUATORIAL_RADIUS / np.sqrt(1 - ECCENTRICITY_SQUARED * sin_lat**2)
    position = up * (prime_vertical + height)
    position[2] -= ECCENTRICITY_SQUARED * prime_vertical * sin_lat
    return position, up


def vertical(position: Array) -> Array:
    """The unit normal of the ellipsoid that passes through a point on or above it."""
    x, y, z = position
    axial_squared = x * x + y * y
    rise = z / (1 - ECCENTRICITY_SQUARED)
    for _ in range(6):  # each round gains more than two digits
        sin_lat = rise / np.sqrt(axial_squared + rise * rise)
        rise = z + ECCENTRICITY_SQUARED * EQUATORIAL_RADIUS * sin_lat / np.sqrt(1 - ECCENTRICITY_SQUARED * sin_lat**2)
    return np.array([x, y, rise]) / np.sqrt(axial_squared + rise * rise)


def geodetic(position: Array) -> tuple[Array, Array, Array]:
    """Longitude, latitude and height, exact at any height: PROJ's are 0.3 m off at the geostationary ring."""
    up = vertical(position)
    height = (position * up).sum(axis=0) - EQUATORIAL_RADIUS * np.sqrt(1 - ECCENTRICITY_SQUARED * up[2] ** 2)
    return np.arctan2(up[1], up[0]), np.arctan2(up[2], np.hypot(up[0], up[1])), height


def to_sphere(vector: Array) -> Array:
    """The vector in the space where the ellipsoid is the unit sphere. Lines, planes and tangency carry over."""
    scaled = vector / EQUATORIAL_RADIUS
    scaled[2] /= 1 - FLATTENING
    return scaled


def from_sphere(vector: Array) -> Array:
    scaled = vector * EQUATORIAL_RADIUS
    scaled[2] *= 1 - FLATTENING
    return scaled
