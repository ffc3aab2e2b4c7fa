"""The times at which sites are covered, by branch and bound.

Over a piece of time the line of sight stays within a known sag of its chord, and every margin is concave in the line
of sight. From the margins at the two ends, each limit is thus proved to hold throughout, to fail throughout, or to be
crossed exactly once. A piece for which none of that can be proved is halved. docs/method.md has the argument.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..arrays import Array, norm
from ..blocks import in_parallel, slices
from ..earth.ellipsoid import POLAR_RADIUS
from ..earth.frames import ROTATION_RATE
from ..roots import find_roots
from ..sensor.fields import Margin
from .intervals import Intervals, chain, concatenate
from .targets import Sites
from .track import Track

_SHORTEST_PIECE = 0.004
_SHORTEST_WHEN_CROWDED, _CROWD = 0.5, 1_000_000  # a site that rides a limit for hours would be halved without end
_TIME_TOLERANCE = 1e-3
BLOCK_PIECES = 30_000


class Pieces(NamedTuple):
    site: Array
    segment: Array
    start: Array
    end: Array

    def rows(self, index: Array | slice) -> Pieces:
        return Pieces(*(column[index] for column in self))


class Search:
    """Intervals come back grouped by `site * satellites + satellite`.

    With `slack`, a site counts while a point within that many metres of it might be covered. `sensor` and `sun` say
    which of the track's limits apply.
    """

    def __init__(
        self, track: Track, sites: Sites, slack: float = 0.0, *, sensor: bool = True, sun: bool = True
    ) -> None:
        self.track, self.slack, self._sensor, self._sun = track, slack, sensor, sun and bool(track.sun)
        self._position, self._up = sites.place()

    def within(self, site: Array, satellite: Array, start: Array, end: Array) -> Intervals:
        """The covered parts of these intervals, which must not overlap."""
        row, *rest = self.track.cut(satellite, start, end)
        pieces = Pieces(site[row], *rest)
        return chain(
            concatenate(in_parallel(lambda rows: self.solve(pieces.rows(rows)), slices(len(row), BLOCK_PIECES)))
        )

    def solve(self, pieces: Pieces) -> Intervals:
        """The covered parts of the pieces, in no order."""
        first, weights = self._measure(pieces.site, pieces.segment, pieces.start)
        last, _ = self._measure(pieces.site, pieces.segment, pieces.end)
        limits, settled = len(weights), []
        while True:
            impossible, certain = self._judge(pieces, first, last, weights)
            certain |= pieces.end - pieces.start < (
                _SHORTEST_PIECE if len(certain) < _CROWD else _SHORTEST_WHEN_CROWDED
            )
            done, halve = np.flatnonzero(certain & ~impossible), np.flatnonzero(~certain & ~impossible)
            settled.append((*pieces.rows(done), first[:limits].take(done, axis=1), last[:limits].take(done, axis=1)))
            if not len(halve):
                break
            site, segment, start, end = pieces.rows(halve)
            time = (start + end) / 2
            middle, _ = self._measure(site, segment, time)
            pieces = Pieces(np.tile(site, 2), np.tile(segment, 2), np.append(start, time), np.append(time, end))
            first, last = np.hstack([first.take(halve, axis=1), middle]), np.hstack([middle, last.take(halve, axis=1)])
        *columns, first, last = (np.concatenate(parts, axis=-1) for parts in zip(*settled))
        return self._cross(Pieces(*columns), first, last)

    def _margins(self, site: Array, segment: Array, time: Array) -> tuple[list[Margin], Array]:
        state = self.track.at(segment, time)
        position, up = self._position.take(site, axis=1), self._up.take(site, axis=1)
        margins = self.track.limits.margins(state.position, state.axes, position, up) if self._sensor else []
        sight = state.position - position
        if self.slack:
            # A step along the ground also tilts the horizon, which moves the mask by the range times the tilt.
            widths = [self.slack * (1 + 1.01 * norm(sight) / POLAR_RADIUS), *[self.slack] * (len(margins) - 1)]
            margins = [margin._replace(value=margin.value + width) for margin, width in zip(margins, widths)]
        if self._sun:
            margins += [Margin(value) for value in self.track.sun.margins(state.sun, up)]
        return margins, sight

    def _measure(self, site: Array, segment: Array, time: Array) -> tuple[Array, list[float]]:
        """Rows of the margins' values, their radial terms and the range; and the margins' weights."""
        margins, sight = self._margins(site, segment, time)
        rows = np.empty((2 * len(margins) + 1, len(site)))
        for index, margin in enumerate(margins):
            rows[index], rows[len(margins) + index] = margin.value, margin.radial
        rows[-1] = norm(sight)
        return rows, [margin.weight for margin in margins]

    def _judge(self, pieces: Pieces, first: Array, last: Array, weights: list[float]) -> tuple[Array, Array]:
        """Where some limit fails throughout, and where every limit holds throughout or is crossed once."""
        duration = pieces.end - pieces.start
        impossible, certain = np.zeros(len(duration), dtype=bool), np.ones(len(duration), dtype=bool)
        for index, (speed, acceleration) in enumerate(self._rates(pieces, first[-1], last[-1], len(weights))):
            travel, sag = speed * duration, acceleration * duration * duration / 8
            low, high = np.minimum(first[index], last[index]), np.maximum(first[index], last[index])
            bulge = sag
            if weights[index]:
                sweep = weights[index] * travel
                least_radial = (first[len(weights) + index] + last[len(weights) + index] - sweep) / 2
                bulge = sag + sweep * sweep / (8 * np.maximum(least_radial, 1e-9))
            holds = low >= _overshoot(sag, high - low)
            impossible |= np.minimum(high + _overshoot(bulge, high - low), (low + high + travel) / 2) < 0
            certain &= holds | ((low < 0) & (high >= 0) & ((high > 4 * sag) | (high - low > 4 * bulge)))
        return impossible, certain

    def _rates(
        self, pieces: Pieces, range_first: Array, range_last: Array, count: int
    ) -> list[tuple[Array | float, ...]]:
        """For each margin, bounds on the speed and acceleration of the vector that it is a function of."""
        rates: list[tuple[Array | float, ...]] = []
        if self._sensor:
            speed, acceleration, turn, turn_acceleration = (bound.take(pieces.segment) for bound in self.track.rates)
            farthest = (range_first + range_last + speed * (pieces.end - pieces.start)) / 2
            tilt = 1 + 1.01 * self.slack / POLAR_RADIUS
            bend = (
                1.01 * self.slack / POLAR_RADIUS * speed * speed / np.maximum(range_first + range_last - farthest, 1e3)
            )
            rates.append((tilt * speed, tilt * acceleration + bend) if self.slack else (speed, acceleration))
            in_field = count - 1 - (len(self.track.sun) if self._sun else 0)
            if in_field:
                turning = (speed + turn * farthest, acceleration + 2 * turn * speed + turn_acceleration * farthest)
                rates += [turning] * in_field
        return rates + [(1.01 * ROTATION_RATE, 1.02 * ROTATION_RATE**2)] * (count - len(rates))

    def _cross(self, pieces: Pieces, first: Array, last: Array) -> Intervals:
        """Each piece from its last rising crossing to its first setting one."""
        possible = np.flatnonzero(((first >= 0) | (last >= 0)).all(axis=0))
        (site, segment, start, end), first, last = pieces.rows(possible), first[:, possible], last[:, possible]
        limit, row = np.nonzero((first < 0) | (last < 0))

        def margin(time: Array, rows: Array) -> Array:
            margins, _ = self._margins(site[row[rows]], segment[row[rows]], time)
            return np.choose(limit[rows], [margin.value for margin in margins]) if margins[1:] else margins[0].value

        crossing = np.empty(first.shape)
        crossing[limit, row] = find_roots(
            margin, start[row], end[row], first[limit, row], last[limit, row], _TIME_TOLERANCE
        )
        start, end = np.where(first < 0, crossing, start).max(axis=0), np.where(last < 0, crossing, end).min(axis=0)
        return Intervals(site * len(self.track.satellites) + self.track.owner[segment], start, end).rows(start <= end)


def _overshoot(sag: Array, rise: Array) -> Array:
    """How far beyond its nearer end a parabola can go that has this sag and this difference between its ends."""
    return np.square(np.maximum(sag - rise / 4, 0)) / np.maximum(sag, 1e-300)
