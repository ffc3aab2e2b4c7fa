"""Areas on the ellipsoid, by way of the sphere of equal area (the authalic sphere)."""

from __future__ import annotations

import numpy as np

from ..arrays import Array
from .ellipsoid import ECCENTRICITY_SQUARED, EQUATORIAL_RADIUS, POLAR_RADIUS, place, to_sphere

# The area up to a parametric latitude is the integral of sqrt(1 + e'² s²) over its sine s. These are its terms in
# s³, s⁵ and s⁷; the next is below 1e-11.
_SECOND_ECCENTRICITY_SQUARED = ECCENTRICITY_SQUARED / (1 - ECCENTRICITY_SQUARED)
_C3, _C5, _C7 = (_SECOND_ECCENTRICITY_SQUARED**n / divisor for n, divisor in ((1, 6), (2, -40), (3, 112)))
_AT_POLE = 1 + _C3 + _C5 + _C7

AUTHALIC_RADIUS = float(np.sqrt(EQUATORIAL_RADIUS * POLAR_RADIUS * _AT_POLE))


def to_authalic(position: Array) -> Array:
    """Points of the ellipsoid as unit vectors, under the map that keeps longitudes and areas."""
    point = to_sphere(position)
    sine_squared = point[2] * point[2]
    shift = -((_C7 * sine_squared + (_C5 + _C7)) * sine_squared + (_C3 + _C5 + _C7)) / _AT_POLE
    stretch = 1 + (1 - sine_squared) * shift
    point[:2] *= np.sqrt(1 - sine_squared * shift * (1 + stretch))
    point[2] *= stretch
    return point


def authalic_sine(lat: Array) -> Array:
    """The share of a hemisphere's area that lies between the equator and this latitude."""
    return to_authalic(place(np.zeros_like(lat), lat)[0])[2]


def latitude_of_authalic_sine(sine: Array) -> Array:
    target = np.arcsin(sine)
    lat = target
    for _ in range(6):  # each round gains more than two digits
        lat = lat + target - np.arcsin(np.clip(authalic_sine(lat), -1, 1))
    return lat


def ring_area(ring_deg: Array) -> float:
    """The signed area inside a closed ring of (lon, lat) rows, with edges straight in longitude and latitude."""
    lon, lat = np.radians(ring_deg).T
    nodes, weights = np.polynomial.legendre.leggauss(5)
    along = lat[:-1] + np.diff(lat) * (nodes[:, None] + 1) / 2
    return float(-(AUTHALIC_RADIUS**2) * (weights / 2 @ authalic_sine(along) * np.diff(lon)).sum())
