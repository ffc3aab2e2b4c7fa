"""A footprint's boundary as smooth arcs: of the field's edge, and of the mask or horizon.

Both limits are convex as the satellite sees them. The field's edge is swept by planes through the boresight, the mask
by planes through the nadir, and the two take turns wherever the edge crosses the mask.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ..arrays import Array, dot, norm, ring_neighbours, unit
from ..earth.ellipsoid import POLAR_RADIUS, east_and_north, vertical
from ..roots import find_roots
from ..sensor.coverage import VERTICAL_DEFLECTION, Views
from ..sensor.fields import Field
from .section import Section

SEEDS = 32
_TURN = 2 * np.pi
_STEP = _TURN / SEEDS
_TANGENT = 1e-12  # a clearance this close to zero touches the mask and does not cross it
_NUDGE = 1e-7


class Arcs:
    """The arcs of every view's boundary, in counter-clockwise order. A view that covers nothing has none.

    `owner` is each arc's view; `start` and `span` are the field's phase, or the azimuth about the nadir if `on_mask`.
    """

    def __init__(self, views: Views) -> None:
        self.views = views
        self.up = vertical(views.position)
        self.east, self.north = east_and_north(self.up)
        field = views.limits.field
        if field:
            self.owner, self.on_mask, self.start, self.span = self._join(field, *self._breaks(field))
        else:
            self.owner, self.on_mask = np.arange(len(views)), np.ones(len(views), dtype=bool)
            self.start, self.span = np.zeros(len(views)), np.full(len(views), _TURN)
        self.whole = np.bincount(self.owner)[self.owner] == 1

    def points(self, arc: Array, share: Array) -> Array:
        """The ECEF points at shares, from 0 to 1, of these arcs. `arc` is (n,), or (n, 1) for rows of shares."""
        if not self.whole[arc].all():
            # Where the edge leaves the limb, the ground point moves as a square root of the phase. This evens it out.
            share = np.where(self.whole[arc], share, (1 - np.cos(np.pi * share)) / 2)
        angle, owner, on_mask = self.start[arc] + self.span[arc] * share, self.owner[arc], self.on_mask[arc].ravel()
        if not on_mask.any() and self.views.limits.field:
            return self._on_edge(self.views.limits.field, owner, angle)
        points = np.empty((3, *angle.shape))
        points[:, on_mask] = self._on_mask(owner[on_mask], angle[on_mask])
        if self.views.limits.field:
            points[:, ~on_mask] = self._on_edge(self.views.limits.field, owner[~on_mask], angle[~on_mask])
        return points

    def seeds(self) -> Array:
        """Evenly spread points of each arc, ends included, with shape (3, arcs, SEEDS + 1)."""
        points = self.points(np.arange(len(self.owner))[:, None], np.linspace(0, 1, SEEDS + 1))
        # At the limb a tangent point is exact and a ray's intersection is not, so corners come from the mask's arcs.
        previous, following = ring_neighbours(self.owner)
        masked = np.flatnonzero(self.on_mask & ~self.whole)
        points[:, following[masked], 0] = points[:, masked, -1]
        points[:, previous[masked], -1] = points[:, masked, 0]
        return points

    def inward(self, seeds: Array) -> Array:
        """For each view, a line of sight well inside its footprint; the nadir if that is empty."""
        toward = unit(seeds[:, :, :-1] - self.views.position[:, self.owner, None]).sum(axis=2)
        mean = np.array([np.bincount(self.owner, component, len(self.views)) for component in toward])
        return unit(np.where(mean.any(axis=0), mean, -self.up))

    def limit_index(self) -> Array:
        """For each arc, which of the view's margins is zero along it."""
        field = self.views.limits.field
        on_edge = 1 + field.limit_at(self.start + self.span / 2) if field else 0
        return np.where(self.on_mask, 0, on_edge)

    def _on_mask(self, owner: Array, azimuth: Array) -> Array:
        side = np.cos(azimuth) * self.east[:, owner] + np.sin(azimuth) * self.north[:, owner]
        return Section(self.views.position[:, owner], -self.up[:, owner], side).at_elevation(self.views.limits.mask)

    def _on_edge(self, field: Field, owner: Array, phase: Array) -> Array:
        section, direction = self._edge_ray(field, owner, phase)
        return section.hit(direction)

    def _edge_ray(self, field: Field, owner: Array, phase: Array) -> tuple[Section, Array]:
        forward, right, boresight = self.views.axes.take(owner, axis=2)
        x, y, z = field.edge(phase)
        side = x * forward + y * right
        return Section(self.views.position.take(owner, axis=1), boresight, side), side + z * boresight

    def _breaks(self, field: Field) -> tuple[Array, Array, Array]:
        """Where arcs start: the view, the phase, and whether the edge runs above the mask from there."""
        mask = self.views.limits.mask
        sine_of_limit = POLAR_RADIUS * np.cos(mask + VERTICAL_DEFLECTION) / norm(self.views.position)
        clear = self.views.off_nadir() + field.reach < np.arcsin(sine_of_limit)
        corners = np.arange(4 if field.has_corners else 1) * (np.pi / 2)
        owner = np.repeat(np.flatnonzero(clear), len(corners))
        phase, inside = np.tile(corners, clear.sum()), np.ones(len(owner), dtype=bool)
        if clear.all():
            return owner, phase, inside
        doubtful = np.flatnonzero(~clear)

        def clearance(rows: Array, phase: Array) -> Array:
            section, direction = self._edge_ray(field, doubtful[rows], phase)
            return section.clearance(direction, mask)

        rows, more_phase, more_inside = _scan_edge(clearance, len(doubtful), field.has_corners)
        order = np.argsort(np.append(owner, doubtful[rows]), kind="stable")
        return (
            np.append(owner, doubtful[rows])[order],
            np.append(phase, more_phase)[order],
            np.append(inside, more_inside)[order],
        )

    def _join(self, field: Field, owner: Array, phase: Array, inside: Array) -> tuple[Array, Array, Array, Array]:
        """Arcs from each break to the next: along the edge where it is above the mask, else along the mask."""
        start, keep = phase.copy(), np.ones(len(owner), dtype=bool)
        _, following = ring_neighbours(owner)
        alone = following == np.arange(len(owner))
        end = phase[following]
        outside = np.flatnonzero(~inside)
        if len(outside):
            view = owner[outside]
            for angles in (start, end):
                _, direction = self._edge_ray(field, view, angles[outside])
                angles[outside] = np.arctan2(dot(direction, self.north[:, view]), dot(direction, self.east[:, view]))
            # An edge that never meets the ground has all of the visible Earth inside it, or none.
            nadir = np.array([-dot(axis, self.up[:, view]) for axis in self.views.axes[:, :, view]])
            keep[outside] = ~alone[outside] | field.contains(nadir, np.ones(len(view)))
        span = np.where(alone, _TURN, (end - start) % _TURN)
        return owner[keep], ~inside[keep], start[keep], span[keep]


def _scan_edge(clearance: Callable[[Array, Array], Array], count: int, has_corners: bool) -> tuple[Array, Array, Array]:
    """The breaks of edges that may leave the ground: crossings of the mask, corners, and near touches of it."""
    phase, value, near_touch = _samples_and_extrema(clearance, count)
    inside = value > 0
    crosses = inside != np.roll(inside, -1, axis=1)
    row, slot = np.nonzero(crosses)
    closed_phase = np.column_stack([phase, np.full(count, _TURN)])
    crossing = phase.copy()
    crossing[row, slot] = find_roots(
        lambda x, rows: clearance(row[rows], x),
        *(phase[row, slot], closed_phase[row, slot + 1], value[row, slot], value[row, (slot + 1) % (2 * SEEDS)]),
        tolerance=1e-11,
    )
    corner = near_touch
    if has_corners:
        corner[:, :: SEEDS // 2] |= inside[:, :: SEEDS // 2]
    corner[:, 0] |= ~(corner | crosses).any(axis=1)
    row, slot, is_crossing = np.nonzero(np.stack([corner, crosses], axis=2))
    return row, np.where(is_crossing, crossing[row, slot], phase[row, slot]), inside[row, slot] ^ (is_crossing == 1)


def _samples_and_extrema(clearance: Callable[[Array, Array], Array], count: int) -> tuple[Array, Array, Array]:
    """Phases and clearances such that the sign changes at most once between neighbours.

    Even slots hold evenly spread samples. The slot after each holds the extremum that follows it, where there is one
    close to zero, and a copy otherwise.
    """
    samples = _STEP * np.arange(SEEDS)
    probes = clearance(np.arange(count)[:, None], np.concatenate([samples, samples + _NUDGE, samples - _NUDGE])[None])
    value, after, before = np.split(probes, 3, axis=1)
    leaving, arriving = after - value, np.roll(value - before, -1, axis=1)
    nearest = np.minimum(np.abs(value), np.roll(np.abs(value), -1, axis=1))
    steepest = np.maximum(np.abs(leaving), np.abs(arriving)) * (_STEP / _NUDGE)
    row, sample = np.nonzero((leaving * arriving < 0) & (nearest < 2 * steepest))

    def slope(x: Array, rows: Array) -> Array:
        return np.diff(clearance(row[rows, None], x[:, None] + [-_NUDGE / 2, _NUDGE / 2]))[:, 0]

    low = samples[sample]
    extremum = find_roots(slope, low, low + _STEP, leaving[row, sample], arriving[row, sample], tolerance=_NUDGE)
    phase, value = np.tile(np.repeat(samples, 2), (count, 1)), np.repeat(value, 2, axis=1)
    near_touch = np.zeros(value.shape, dtype=bool)
    if len(row):
        slot = 2 * sample + 1
        phase[row, slot], value[row, slot] = extremum, clearance(row, extremum)
        near_touch[row, slot] = (leaving[row, sample] < 0) & (value[row, slot] > _TANGENT)
    prevailing = np.where(np.roll(value, 2, axis=1) > 0, _TANGENT, -_TANGENT)
    return phase, np.where(np.abs(value) < _TANGENT, prevailing, value), near_touch
