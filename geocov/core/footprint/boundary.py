"""Vertices along the arcs, so placed that edges straight in longitude and latitude keep within a tolerance."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..arrays import Array, dot, expand, norm, ring_neighbours
from ..earth.area import AUTHALIC_RADIUS, to_authalic
from ..earth.ellipsoid import surface_degrees
from .arcs import SEEDS, Arcs

METRES_PER_DEGREE = 111_700.0  # the most that a degree measures
WIDEST_EDGE_DEG = 15.0
SHORTEST_EDGE = 1e-3
_MAX_ROUNDS = 40


class Boundary(NamedTuple):
    """Rings of vertices, counter-clockwise and not closed, each with the view that it belongs to."""

    owner: Array
    lon_deg: Array
    lat_deg: Array
    ecef: Array
    arc: Array
    share: Array

    def rows(self, index: Array) -> Boundary:
        return Boundary(*(column.take(index, axis=-1) for column in self))


def enclosed_area(arcs: Arcs, seeds: Array) -> Array:
    """The area inside each view's true boundary, whatever the tolerance of its polygon."""
    sector, doubt = _sector_areas(arcs, np.arange(len(arcs.owner)), seeds)
    area = np.bincount(arcs.owner, sector, len(arcs.views))
    uneven = np.flatnonzero((doubt > 1e-4 * np.abs(area[arcs.owner])) | ~arcs.whole)
    if len(uneven):
        sector[uneven], _ = _sector_areas(arcs, uneven, arcs.points(uneven[:, None], np.linspace(0, 1, 16 * SEEDS + 1)))
        area = np.bincount(arcs.owner, sector, len(arcs.views))
    return np.abs(area)


def _sector_areas(arcs: Arcs, arc: Array, points: Array) -> tuple[Array, Array]:
    """The signed area between the nadir and each arc, from evenly spread points, and a generous bound on its error."""
    point = to_authalic(points)
    up, east, north = (axis[:, arcs.owner[arc], None] for axis in (arcs.up, arcs.east, arcs.north))
    scale = AUTHALIC_RADIUS / np.sqrt(1 + dot(point, up))  # Lambert's equal-area map about the nadir, over root 2
    x, y = scale * dot(point, east), scale * dot(point, north)
    fine, middle, coarse = (
        (x[:, :-step:step] * y[:, step::step] - x[:, step::step] * y[:, :-step:step]).sum(axis=1) for step in (1, 2, 4)
    )
    limit = (64 * fine - 20 * middle + coarse) / 45  # Romberg's extrapolation to infinitely many vertices
    return limit, np.abs(limit - (4 * fine - middle) / 3)


def trace(arcs: Arcs, seeds: Array, area: Array, tolerance: float) -> Boundary:
    """At least 32 vertices for each view that covers anything, and more wherever an edge would stray."""
    allowed = np.full(len(arcs.views), tolerance)
    if not arcs.whole.all() or arcs.views.limits.axes > 1:
        # The two sides of a thin footprint must not cross, however loose the tolerance.
        perimeter = np.bincount(arcs.owner, norm(np.diff(seeds)).sum(axis=1), len(allowed))
        allowed = np.clip(area / np.maximum(2 * perimeter, 1e-9), SHORTEST_EDGE, tolerance)
    vertices, finished = _first_vertices(arcs, seeds), []
    for _ in range(_MAX_ROUNDS):
        previous, following = ring_neighbours(vertices.owner)
        pieces = _pieces(arcs, vertices, previous, following, allowed[vertices.owner])
        unfinished = np.zeros(len(allowed), dtype=bool)
        unfinished[vertices.owner[pieces > 1]] = True
        if not unfinished.any():
            break
        working = unfinished[vertices.owner]
        finished.append(vertices.rows(np.flatnonzero(~working)))
        vertices = _subdivide(arcs, vertices, following, pieces * working)
    if not finished:
        return vertices
    joined = Boundary(*(np.concatenate(columns, axis=-1) for columns in zip(*finished, vertices)))
    return joined.rows(np.argsort(joined.owner, kind="stable"))


def wrapped(degrees: Array) -> Array:
    return degrees - 360 * np.rint(degrees / 360)


def _first_vertices(arcs: Arcs, seeds: Array) -> Boundary:
    siblings = np.bincount(arcs.owner)[arcs.owner]
    stride = np.where(siblings >= 4, 4, np.minimum(siblings, 2))
    arc, place = expand(SEEDS // stride)
    seed = place * stride[arc]
    ecef = seeds.reshape(3, -1).take(arc * (SEEDS + 1) + seed, axis=1)
    return Boundary(arcs.owner[arc], *surface_degrees(ecef), ecef, arc, seed / SEEDS)


def _pieces(arcs: Arcs, vertices: Boundary, previous: Array, following: Array, allowed: Array) -> Array:
    """Into how many pieces each edge should be cut.

    The turn at a vertex, shared between its two edges by their lengths, is the angle between each edge and the curve.
    A smooth curve strays by a quarter of that angle times the length; 0.4 leaves room for curvature that varies.
    """
    east = wrapped(vertices.lon_deg[following] - vertices.lon_deg)
    north = vertices.lat_deg[following] - vertices.lat_deg
    x, y, _ = vertices.ecef
    narrowing = np.sqrt(x * x + y * y) / AUTHALIC_RADIUS
    out_east, in_east, in_north = east * narrowing, east[previous] * narrowing, north[previous]
    out_length = np.sqrt(out_east * out_east + north * north) + 1e-30
    in_length = np.sqrt(in_east * in_east + in_north * in_north) + 1e-30
    sine = np.abs(in_east * north - in_north * out_east) / (in_length * out_length)
    reverses = in_east * out_east + in_north * north < 0
    curvature = np.where(reverses, 2 - sine, sine) / (in_length + out_length)
    corner = np.flatnonzero((vertices.share == 0) & ~arcs.whole[vertices.arc])
    curvature[corner] = 0
    stray = np.maximum(curvature * out_length * out_length, (curvature * in_length * in_length)[following])
    pieces = np.sqrt(stray * (0.4 * METRES_PER_DEGREE) / allowed)

    # At a sharp tip, an edge that bends by as much as the tip is wide would cross the other side.
    tip = corner[reverses[corner]]
    for edge, bend in (
        (tip, (curvature * in_length)[following[tip]]),
        (previous[tip], (curvature * out_length)[previous[tip]]),
    ):
        pieces[edge] = np.maximum(pieces[edge], np.minimum(4 * bend / np.maximum(sine[tip], 1e-9), 4))
    # Beside a pole, the estimate holds only for edges that span little longitude.
    polar = np.flatnonzero(np.abs(east) > WIDEST_EDGE_DEG)
    pieces[polar] = np.clip(pieces[polar], 4, 8)
    long = np.flatnonzero(pieces > 1)
    long = long[norm(vertices.ecef[:, following[long]] - vertices.ecef[:, long]) > SHORTEST_EDGE]
    counts = np.ones(len(pieces), dtype=np.intp)
    counts[long] = np.ceil(np.minimum(1.05 * pieces[long], 64))
    return counts


def _subdivide(arcs: Arcs, vertices: Boundary, following: Array, pieces: Array) -> Boundary:
    """Each edge cut into its number of pieces; a vertex whose edge has none is dropped."""
    edge, place = expand(pieces)
    result = vertices.rows(edge)
    new = np.flatnonzero(place)
    edge = edge[new]
    start, end = vertices.share[edge], vertices.share[following[edge]]
    share = start + (np.where(end == 0, 1, end) - start) * (place[new] / pieces[edge])
    ecef = arcs.points(vertices.arc[edge], share)
    result.share[new], result.ecef[:, new] = share, ecef
    result.lon_deg[new], result.lat_deg[new] = surface_degrees(ecef)
    return result
