"""Curves on the ellipsoid, drawn with edges that are straight in longitude and latitude."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ..arrays import Array, cross, dot, norm, unit
from ..earth.ellipsoid import EQUATORIAL_RADIUS, from_sphere, place, surface_degrees, to_sphere
from .boundary import SHORTEST_EDGE, WIDEST_EDGE_DEG, wrapped

# Coordinates that are multiples of this can be shifted by 360° without rounding, so cut pieces meet exactly.
_GRID_DEG = 2.0**-38


def halfway(first: Array, second: Array, eye: Array) -> Array:
    """The middle of the arc between two points of the ellipsoid that looks straight from `eye`."""
    middle = to_sphere(first + second) / 2
    normal = unit(cross(to_sphere(second - first), middle - to_sphere(eye)))
    centre = dot(normal, middle) * normal
    return from_sphere(centre + np.sqrt(1 - dot(centre, centre)) * unit(middle - centre))


def draw(nodes: Array, label: Array, tolerance: float, middle: Callable[[Array, Array], Array]) -> tuple[Array, ...]:
    """Lines through runs of equally labelled nodes, halved until they keep within the tolerance: label, lon, lat.

    A node is an ECEF point, then any further rows that `middle` needs. An edge gets the same vertices in either
    direction, so neighbouring shapes leave no gap.
    """
    # An S-shaped edge passes through its own middle; below this length it cannot stray by the tolerance.
    longest = EQUATORIAL_RADIUS * (10 * tolerance / EQUATORIAL_RADIUS) ** (1 / 3)
    lon, lat = surface_degrees(nodes[:3])
    edge = np.flatnonzero(label[1:] == label[:-1])
    while len(edge):
        between = middle(nodes[:, edge], nodes[:, edge + 1])
        east = wrapped(lon[edge + 1] - lon[edge])
        drawn, _ = place(np.radians(lon[edge] + east / 2), np.radians((lat[edge] + lat[edge + 1]) / 2))
        length = norm(nodes[:3, edge + 1] - nodes[:3, edge])
        split = (norm(drawn - between[:3]) > tolerance) | (np.abs(east) > WIDEST_EDGE_DEG) | (length > longest)
        split &= (length > SHORTEST_EDGE) & (between != nodes[:, edge]).any(0) & (between != nodes[:, edge + 1]).any(0)
        edge, between = edge[split], between[:, split]
        nodes, label = np.insert(nodes, edge + 1, between, axis=1), np.insert(label, edge + 1, label[edge])
        lon, lat = (np.insert(old, edge + 1, new) for old, new in zip((lon, lat), surface_degrees(between[:3])))
        edge = ((edge + np.arange(len(edge)))[:, None] + [0, 1]).ravel()
    return label, np.rint(lon / _GRID_DEG) * _GRID_DEG, lat


def unrolled(lon: Array) -> Array:
    """Longitudes that run on past ±180 and do not jump."""
    return lon - 360 * np.concatenate([[0], np.cumsum(np.rint(np.diff(lon) / 360))])


def ring_copies(lon: Array, lat: Array) -> list[Array]:
    """A closed ring, smaller than a hemisphere, as plane rings whose parts between ±180 make up its inside.

    It may cross itself, which `cutting.cut` cannot follow.
    """
    lon = unrolled(lon)
    if lon[0] != lon[-1]:
        pole = 90.0 if lat.mean() > 0 else -90.0
        nearest = int(np.argmax(lat * pole))
        lon = np.concatenate([lon[nearest:], lon[1 : nearest + 1] + (lon[-1] - lon[0])])
        lat = np.concatenate([lat[nearest:], lat[1 : nearest + 1]])
        lon, lat = np.append(lon, [lon[-1], lon[0], lon[0]]), np.append(lat, [pole, pole, lat[0]])
    sheets = range(int((lon.min() + 180) // 360), int((lon.max() + 180) // 360) + 1)
    return [np.column_stack([lon - 360 * sheet, lat]) for sheet in sheets]


def cut_line(lon: Array, lat: Array) -> list[Array]:
    """A line in parts that do not cross the antimeridian."""
    edge = np.flatnonzero(np.abs(np.diff(lon)) > 180)
    border = np.copysign(180.0, lon[edge])
    run = lon[edge + 1] + 2 * border - lon[edge]
    crossing = lat[edge] + (border - lon[edge]) / np.where(run == 0, 1, run) * (lat[edge + 1] - lat[edge])
    added = np.column_stack([border, crossing, -border, crossing]).reshape(-1, 2)
    points = np.insert(np.column_stack([lon, lat]), np.repeat(edge + 1, 2), added, axis=0)
    return [part for part in np.split(points, edge + 2 * np.arange(len(edge)) + 2) if np.ptp(part, axis=0).any()]
