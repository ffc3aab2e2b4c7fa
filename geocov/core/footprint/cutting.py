"""Counter-clockwise rings on the globe as polygons on the map: cut at the antimeridian and closed around the poles.

A ring falls into chains between its crossings of the antimeridian. The inside is on a chain's left, so from the point
where one leaves the map, the outline follows the map's border counter-clockwise to the next point where one enters.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..arrays import Array, expand, offsets, ring_neighbours, run_starts
from .boundary import METRES_PER_DEGREE, SHORTEST_EDGE, WIDEST_EDGE_DEG, wrapped

_SEAM_DEG = 1e-9
_POLE_DEG = 5 * SHORTEST_EDGE / METRES_PER_DEGREE
_MAP_CORNERS = np.array([[180.0, 90], [-180, 90], [-180, -90], [180, -90]])


class Shapes(NamedTuple):
    """MultiPolygons without holes: (lon, lat) rows in degrees, where each ring starts, and each shape's first ring."""

    coordinates: Array
    ring_offsets: Array
    shape_offsets: Array

    def rings(self, shape: int) -> list[Array]:
        bounds = self.ring_offsets[self.shape_offsets[shape] : self.shape_offsets[shape + 1] + 1]
        return [self.coordinates[start:end] for start, end in zip(bounds, bounds[1:])]


def cut(owner: Array, lon: Array, lat: Array, count: int) -> Shapes:
    """One shape for each of `count` owners, from rings in degrees. An owner without a ring gets an empty one."""
    owner, lon, lat, east = _through_poles(owner, lon, lat)
    previous, following = ring_neighbours(owner)
    lon = _off_the_seam(lon, east, previous)
    crossing = np.flatnonzero(np.abs(lon + east - lon[following]) > 180)
    side = np.sign(lon[crossing] + east[crossing] - lon[following[crossing]])
    share = (180 * side - lon[crossing]) / (lon[following[crossing]] + 360 * side - lon[crossing])
    crossing_lat = lat[crossing] + share * (lat[following[crossing]] - lat[crossing])

    exits, entries = np.column_stack([180 * side, crossing_lat]), np.column_stack([-180 * side, crossing_lat])
    pool = np.concatenate([np.column_stack([lon, lat]), exits, entries, _MAP_CORNERS])
    bounds = offsets(np.bincount(owner, minlength=count))
    chain_owner, starts, lengths, opens_ring = _chains(owner, bounds, crossing, side, crossing_lat)

    whole = np.setdiff1d(np.flatnonzero(np.diff(bounds)), chain_owner)
    whole_starts, whole_lengths = np.zeros((2, len(whole), starts.shape[1]), dtype=np.intp)
    whole_starts[:, 0] = whole_starts[:, 1] = bounds[whole]
    whole_lengths[:, 0], whole_lengths[:, 1] = np.diff(bounds)[whole], 1
    order = np.argsort(np.append(whole, chain_owner), kind="stable")
    starts, lengths = np.concatenate([whole_starts, starts])[order], np.concatenate([whole_lengths, lengths])[order]
    opens_ring = np.append(np.ones(len(whole), dtype=bool), opens_ring)[order]

    run, place = expand(lengths.ravel())
    ring_offsets = offsets(lengths.sum(axis=1))[np.append(opens_ring, True)]
    rings_per_owner = np.bincount(np.append(whole, chain_owner)[order][opens_ring], minlength=count)
    return Shapes(pool.take(starts.ravel()[run] + place, axis=0), ring_offsets, offsets(rings_per_owner))


def _through_poles(owner: Array, lon: Array, lat: Array) -> tuple[Array, Array, Array, Array]:
    """The rings with each edge's step in longitude. One that passes within millimetres of a pole runs along it."""
    previous, following = ring_neighbours(owner)
    east = wrapped(lon[following] - lon)
    touching = owner[np.abs(east) > WIDEST_EDGE_DEG]
    if not len(touching):
        return owner, lon, lat, east
    at_pole = np.isin(owner, touching) & (np.abs(lat) > 90 - _POLE_DEG)
    keep = ~(at_pole & at_pole[previous] & at_pole[following])
    owner, lon, lat, at_pole = owner[keep], lon[keep], np.where(at_pole, 90 * np.sign(lat), lat)[keep], at_pole[keep]
    _, following = ring_neighbours(owner)
    east = wrapped(lon[following] - lon)
    along_pole = np.flatnonzero(at_pole & at_pole[following])
    along_pole = along_pole[run_starts(owner[along_pole])]
    east[along_pole] -= 360 * np.rint(np.bincount(owner, east)[owner[along_pole]] / 360)
    return owner, lon, lat, east


def _off_the_seam(lon: Array, east: Array, previous: Array) -> Array:
    """Vertices on the antimeridian, moved a tenth of a millimetre back the way they came, so that no sliver is cut."""
    on_seam = np.abs(lon) > 180 - _SEAM_DEG
    vertices = np.flatnonzero(on_seam)
    if not len(vertices):
        return lon
    arrival = previous[vertices]
    for _ in vertices:
        along_seam = on_seam[arrival] & (np.abs(east[arrival]) < 1)
        if not along_seam.any():
            break
        arrival = np.where(along_seam, previous[arrival], arrival)
    lon = lon.copy()
    lon[vertices] = np.copysign(180 - _SEAM_DEG, east[arrival])
    return lon


def _chains(owner: Array, bounds: Array, crossing: Array, side: Array, lat: Array) -> tuple[Array, Array, Array, Array]:
    """The chain that starts at each crossing, as six runs of the pool of points, in the order of the output rings."""
    ring, count = owner[crossing], len(crossing)
    _, ends_at = ring_neighbours(ring)
    # Counter-clockwise along the border, exits and entries alternate. Around the south pole, start on the west side.
    first_side = np.where(np.bincount(ring, side)[ring] < 0, -1, 1) if count else side
    by_exit, by_entry = (np.lexsort((lat * border, border != first_side, ring)) for border in (side, -side))
    entry_after = np.empty(count, dtype=np.intp)
    entry_after[by_exit] = by_entry
    successor = entry_after[ends_at]
    chain, opener = _cycles(successor)

    last, then = ends_at[chain], successor[chain]
    begin, end = crossing[chain] + 1, crossing[last] + 1
    ring_start, ring_end, wraps = bounds[ring[chain]], bounds[ring[chain] + 1], end <= begin
    exits, entries, corners = len(owner), len(owner) + count, len(owner) + 2 * count
    one = np.ones(count, dtype=np.intp)
    runs = [
        (entries + chain, one),
        (begin, np.where(wraps, ring_end, end) - begin),
        (ring_start, np.where(wraps, end - ring_start, 0)),
        (exits + last, one),
        (corners + 2 * (side[last] < 0), 2 * (side[last] == side[then])),
        (entries + opener, one * (then == opener)),
    ]
    starts, lengths = (np.column_stack(columns) for columns in zip(*runs))
    return ring[chain], starts, lengths, chain == opener


def _cycles(successor: Array) -> tuple[Array, Array]:
    """The elements of a permutation in the order of its cycles, and the first element of each one's cycle."""
    opener, place = np.arange(len(successor)), np.zeros(len(successor), dtype=np.intp)
    for first in np.flatnonzero(successor != opener):  # nearly every chain closes on itself
        if opener[first] == first:
            current, member = first, successor[first]
            while member != first:
                opener[member], place[member] = first, place[current] + 1
                current, member = member, successor[member]
    order = np.lexsort((place, opener))
    return order, opener[order]
