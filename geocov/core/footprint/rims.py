"""The rims of a moving footprint: the points of its boundary that move along it, between a leading part and a
trailing part. The edge of a swath consists of their traces, and of the first and last footprint."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..arrays import Array, cross, dot, expand, norm, ring_neighbours, unit
from ..earth.ellipsoid import to_sphere
from ..orbits.satellite import Satellite
from ..roots import find_roots
from ..sensor.coverage import Views
from ..sensor.sensor import Sensor
from .arcs import SEEDS, Arcs
from .section import ground_point

_MOST_RIMS = 8
_MOMENT = 0.01
_FASTEST = 50_000.0  # m/s; a rim that goes farther than this in the shortest step has jumped


class Rims(NamedTuple):
    """Footprints at a series of times. Samples come last in every array."""

    window: Array
    time: Array
    position: Array
    hub: Array
    """A point well inside the footprint."""
    speed: Array
    """How fast the boundary moves; negative where the footprint is empty."""
    point: Array
    """(3, rim, sample)"""
    kind: Array
    """(rim, sample): 1 where the leading part begins, -1 where it ends, 0 in unused slots."""

    def rows(self, index: Array) -> Rims:
        return Rims(*(column.take(index, axis=-1) for column in self))


class Motion(NamedTuple):
    """One satellite's sensor over several windows of time."""

    satellite: Satellite
    sensor: Sensor
    starts: Array
    ends: Array

    def views(self, times: Array) -> Views:
        return Views.of(self.sensor, times, *self.satellite.orbit.states(times))


def follow_rims(motion: Motion, step: float, tolerance: float) -> Rims:
    """Samples in order of window and time, so close that each rim's trace is straight between them."""
    window, place = expand(np.ceil((motion.ends - motion.starts) / step).astype(int) + 1)
    time = np.minimum(motion.starts[window] + step * place, motion.ends[window])
    knots = [motion.sensor.pointing._knots(start, end) for start, end in zip(motion.starts, motion.ends)]
    window, time = np.append(window, expand(np.array([len(k) for k in knots]))[0]), np.concatenate([time, *knots])
    order = np.lexsort((time, window))
    rims = _sample(motion, window[order], time[order])
    found = [rims]
    edge = np.flatnonzero((np.diff(rims.window) == 0) & (np.diff(rims.time) > 0))
    before, after = rims.rows(edge), rims.rows(edge + 1)
    while len(before.time):
        middle = _sample(motion, before.window, (before.time + after.time) / 2)
        found.append(middle)
        duration = after.time - before.time
        travel = 20 * duration * np.maximum(np.maximum(before.speed, after.speed), middle.speed)
        appears = ((before.speed < 0) != (middle.speed < 0)) | ((after.speed < 0) != (middle.speed < 0))
        matters = (duration > tolerance / _FASTEST) & (appears | (travel > tolerance))
        split = np.flatnonzero(matters & (appears | ~_is_straight(before, middle, after, tolerance)))
        before, after = (
            _joined([before.rows(split), middle.rows(split)]),
            _joined([middle.rows(split), after.rows(split)]),
        )
    rims = _joined(found)
    return rims.rows(np.lexsort((rims.time, rims.window)))


def links(before: Rims, after: Rims) -> Array:
    """For each rim, the slot of the same rim in the later sample, or -1. Rims are the same if each is the other's
    nearest of its kind, as seen from the hub."""
    used = max(1, int(np.count_nonzero(before.kind.any(axis=1) | after.kind.any(axis=1))))
    spokes = [(rims.point[:, :used] - rims.hub[:, None]) for rims in (before, after)]
    apart = norm(spokes[0][:, :, None] - spokes[1][:, None])
    same_kind = before.kind[:used, None] * after.kind[None, :used] > 0
    apart = np.where(same_kind, apart, np.inf)
    forward, backward = apart.argmin(axis=1), apart.argmin(axis=0)
    mutual = np.take_along_axis(backward, forward, axis=0) == np.arange(used)[:, None]
    result = np.full(before.kind.shape, -1)
    result[:used] = np.where(mutual & same_kind.any(axis=1), forward, -1)
    return result


def unbroken_links(before: Rims, after: Rims, tolerance: float) -> Array:
    """`links`, less those that only jump across the footprint within an instant."""
    link = links(before, after)
    length = norm(followed(after, link) - before.point)
    travel = 1000 * (after.time - before.time) * np.maximum(before.speed, after.speed)
    return np.where(length > 2 * tolerance + np.minimum(travel, 20 * _FASTEST * (after.time - before.time)), -1, link)


def followed(rims: Rims, link: Array) -> Array:
    return np.take_along_axis(rims.point, np.maximum(link, 0)[None], axis=1)


def all_linked(before: Rims, after: Rims, link: Array) -> Array:
    count = (link >= 0).sum(axis=0)
    same_count = (count == np.abs(before.kind).sum(axis=0)) & (count == np.abs(after.kind).sum(axis=0))
    return same_count & ((before.speed < 0) == (after.speed < 0))


def _is_straight(before: Rims, middle: Rims, after: Rims, tolerance: float) -> Array:
    back, ahead = links(middle, before), links(middle, after)
    first, last = followed(before, back), followed(after, ahead)
    sideways = np.abs(dot(middle.point, unit(cross(first, last - first))))
    uneven = norm(2 * middle.point - first - last) - norm(last - first) / 2
    straight = ((sideways < tolerance) & (uneven < tolerance)) | (middle.kind == 0)
    return straight.all(axis=0) & all_linked(middle, before, back) & all_linked(middle, after, ahead)


def _joined(parts: list[Rims]) -> Rims:
    return Rims(*(np.concatenate(columns, axis=-1) for columns in zip(*parts)))


def _sample(motion: Motion, window: Array, time: Array) -> Rims:
    if len(time) > 1000:
        return _joined(
            [_sample(motion, window[at : at + 1000], time[at : at + 1000]) for at in range(0, len(time), 1000)]
        )
    earlier, later = np.maximum(time - _MOMENT, motion.starts[window]), np.minimum(time + _MOMENT, motion.ends[window])
    views, before, after = motion.views(time), motion.views(earlier), motion.views(later)
    arcs = Arcs(views)
    limit = arcs.limit_index()

    def advance(arc: Array, points: Array) -> Array:
        """How fast the arc's own limit moves outward at these points."""
        owner, up = arcs.owner[arc], unit(to_sphere(to_sphere(points)))
        change = after[owner].margins(points, up) - before[owner].margins(points, up)
        return np.take_along_axis(change, limit[arc][None], axis=0)[0] / np.maximum(later - earlier, 1e-9)[owner]

    seeds = arcs.seeds()
    rate = advance(np.arange(len(limit))[:, None], seeds)
    speed = np.full(len(time), -1.0)
    np.maximum.at(speed, arcs.owner, np.abs(rate).max(axis=1, initial=0))
    still = 1e-6 * speed[arcs.owner] + 1e-5  # a side that slides along itself must not flicker with rounding
    rate = (rate - still[:, None]).ravel()

    _, following = ring_neighbours(np.repeat(arcs.owner, SEEDS + 1))
    seed = np.flatnonzero((rate >= 0) != (rate[following] >= 0))
    arc, place = np.divmod(seed, SEEDS + 1)
    found = seeds[:, arc, place]
    smooth = np.flatnonzero(place < SEEDS)  # the others are corners
    if len(smooth):
        on, low = arc[smooth], place[smooth] / SEEDS
        share = find_roots(
            lambda x, rows: advance(on[rows], arcs.points(on[rows], x)) - still[on[rows]],
            *(low, low + 1 / SEEDS, rate[seed[smooth]], rate[seed[smooth] + 1]),
            tolerance=1e-5,
        )
        found[:, smooth] = arcs.points(on, share)

    owner, slot = expand(np.bincount(arcs.owner[arc], minlength=len(time)))
    kept = slot < _MOST_RIMS
    point, kind = np.zeros((3, _MOST_RIMS, len(time))), np.zeros((_MOST_RIMS, len(time)), dtype=np.int8)
    point[:, slot[kept], owner[kept]] = found[:, kept]
    kind[slot[kept], owner[kept]] = np.where(rate[seed[kept]] < 0, 1, -1)
    hub = ground_point(views.position, arcs.inward(seeds))
    return Rims(window, time, views.position, hub, speed, point, kind)
