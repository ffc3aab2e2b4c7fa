"""The satellites' motion over a window as polynomials, which are quick to evaluate and whose rates can be bounded."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.polynomial import chebyshev

from ..arrays import Array, expand, norm, run_starts, unit
from ..blocks import Progress, slices
from ..earth.ellipsoid import GRAVITY_PARAMETER
from ..earth.sun import sun_direction
from ..earth.time import DAY
from ..errors import LimitError
from ..orbits.propagation import keep_alive, states
from ..orbits.satellite import Satellite
from ..sensor.coverage import Limits, SunLimits
from ..sensor.sensor import Sensor
from .intervals import sort_key

MAX_SATELLITE_DAYS = 10_000

_DEGREE = 7
_NODES = -np.cos(np.pi * np.arange(_DEGREE + 1) / _DEGREE)
_TO_POWERS = np.linalg.inv(np.vander(_NODES, increasing=True))
_TO_LAST_TERM = np.linalg.inv(chebyshev.chebvander(_NODES, _DEGREE))[-1]
_POWERS = np.arange(_DEGREE + 1)
_ARC = 0.6  # radians of a circular orbit in one segment
_LONGEST, _SHORTEST = 10800.0, 0.5


class State(NamedTuple):
    position: Array
    axes: Array
    sun: Array


class Rates(NamedTuple):
    """For each segment, upper bounds on the first two derivatives of the position and of the sensor's axes."""

    speed: Array
    acceleration: Array
    turn_rate: Array
    turn_acceleration: Array


class Track:
    """Segments in order of satellite and time, each short enough that its last Chebyshev term, which is far larger
    than its error, stands for under 10 microseconds of motion."""

    def __init__(
        self,
        satellites: Sequence[Satellite],
        sensor: Sensor,
        sun: SunLimits,
        window: tuple[float, float],
        progress: Progress = None,
    ) -> None:
        self.sensor, self.limits, self.sun, self.window = sensor, Limits.of(sensor), sun, window
        days = (window[1] - window[0]) / DAY
        if len(satellites) * days > MAX_SATELLITE_DAYS:
            raise LimitError(
                f"{len(satellites):,} satellites over {days:,.4g} days make {len(satellites) * days:,.0f} "
                f"satellite-days and the limit is {MAX_SATELLITE_DAYS:,}. Use fewer satellites or a shorter window."
            )
        fits = []
        for rows in slices(len(satellites), 20 / days):
            fits += self._fit(satellites, np.arange(rows.start, rows.stop))
            if progress:
                progress(rows.stop / len(satellites))
        owner, start, end = (np.concatenate([fit[column] for fit in fits]) for column in range(3))
        alive = np.ones(len(satellites), dtype=bool)
        alive[owner[np.isnan(end)]] = False
        self.satellites = keep_alive(satellites, alive, *window)
        order = np.argsort(sort_key(owner, start), kind="stable")
        order = order[alive[owner[order]]]
        self.owner, self.start, self.end = (np.cumsum(alive) - 1)[owner[order]], start[order], end[order]
        self._powers = np.empty((*fits[0][3].shape[:2], len(order)))
        for power in _POWERS:  # a row at a time, to keep one copy in memory
            self._powers[power] = np.concatenate([fit[3][power] for fit in fits], axis=-1)[:, order]
        sensor.pointing._warn_of_surprises(self._powers[0, :3])
        self._middle, self._scale = (self.start + self.end) / 2, 2 / (self.end - self.start)
        self.rates = Rates(*self._bounds(slice(0, 3)), *self._bounds(slice(3, 3 + 3 * self.limits.axes)))

    def at(self, segment: Array, time: Array) -> State:
        x = (time - self._middle.take(segment)) * self._scale.take(segment)
        values = self._powers[-1].take(segment, axis=1)
        for coefficients in self._powers[-2::-1]:
            values *= x
            values += coefficients.take(segment, axis=1)
        axes = values[3 : 3 + 3 * self.limits.axes].reshape(self.limits.axes, 3, len(x))
        if len(axes) == 1:
            axes[0] = unit(axes[0])  # a narrow cone's margin is sensitive to the length of its axis
        return State(values[:3], axes, values[-3:])

    def motion(self, segment: Array, time: Array) -> tuple[Array, Array]:
        """Position and velocity."""
        scale = self._scale.take(segment)
        x = (time - self._middle.take(segment)) * scale
        position, velocity = self._powers[-1, :3].take(segment, axis=1), np.zeros((3, len(x)))
        for coefficients in self._powers[-2::-1, :3]:
            velocity *= x
            velocity += position
            position *= x
            position += coefficients.take(segment, axis=1)
        return position, velocity * scale

    def cut(self, satellite: Array, start: Array, end: Array) -> tuple[Array, Array, Array, Array]:
        """Intervals cut at the segments' ends: each piece's interval, segment, start and end."""
        first, last = self.segment_at(satellite, start), self.segment_at(satellite, end)
        row, place = expand(last - first + 1)
        segment = first[row] + place
        return row, segment, np.maximum(start[row], self.start[segment]), np.minimum(end[row], self.end[segment])

    def segment_at(self, satellite: Array, time: Array) -> Array:
        return np.searchsorted(self._keys, sort_key(satellite, time), side="right") - 1

    @cached_property
    def _keys(self) -> Array:
        return sort_key(self.owner, self.start)

    def _bounds(self, channels: slice) -> tuple[Array, Array]:
        size = np.array([np.sqrt(np.square(row[channels]).sum(axis=0)) for row in self._powers])
        return _POWERS @ size * self._scale, _POWERS * (_POWERS - 1) @ size * self._scale**2

    def _fit(self, satellites: Sequence[Satellite], members: Array) -> list[tuple[Array, Array, Array, Array]]:
        """Batches of segments: owner, start, end (NaN where the satellite has no state) and coefficients."""
        owner, start, end = self._first_segments(satellites, members)
        fits = []
        while len(owner):
            values = self._sample(satellites, owner, start[:, None] + (end - start)[:, None] * ((_NODES + 1) / 2))
            change = values - values[..., :1]  # so that what is constant has no rates at all
            last_term, travel = np.abs(change @ _TO_LAST_TERM), np.abs(change[..., -1])
            floor = np.where(np.arange(len(values)) < 3, 1e-3, 1e-9)[:, None]
            rate = travel.reshape(-1, 3, len(owner)).max(axis=1).repeat(3, axis=0) / (end - start)
            dead = np.isnan(last_term[0])
            split = (last_term > floor + 1e-5 * rate).any(axis=0) & (end - start > _SHORTEST)
            split &= ~np.isin(owner, owner[dead])
            powers = np.moveaxis(change[:, ~split] @ _TO_POWERS.T, -1, 0)
            powers[0] += values[:, ~split, 0]
            fits.append((owner[~split], start[~split], np.where(dead, np.nan, end)[~split], powers))
            halves = np.column_stack([start, (start + end) / 2, end])[split]
            owner, start, end = owner[split].repeat(2), halves[:, :2].ravel(), halves[:, 1:].ravel()
        return fits

    def _first_segments(self, satellites: Sequence[Satellite], members: Array) -> tuple[Array, Array, Array]:
        first, last = self.window
        position, _ = states([satellites[member] for member in members], np.array([first]))
        length = np.fmin(_ARC * np.sqrt(norm(position[..., 0]) ** 3 / GRAVITY_PARAMETER), _LONGEST)
        knots = np.concatenate([[first], self.sensor.pointing._knots(first, last), [last]])
        if len(members) * len(knots) > 200 * MAX_SATELLITE_DAYS:
            raise LimitError(
                f"The attitude table has {len(knots):,} rows in this window. Use fewer satellites or rows."
            )
        counts = np.ceil(np.diff(knots) / length[:, None]).astype(np.intp).ravel()
        cell, place = expand(counts)
        member, span = np.divmod(cell, len(knots) - 1)
        step = np.diff(knots)[span] / counts[cell]
        end = np.where(place + 1 == counts[cell], knots[span + 1], knots[span] + step * (place + 1))
        return members[member], knots[span] + step * place, end

    def _sample(self, satellites: Sequence[Satellite], owner: Array, times: Array) -> Array:
        """The position, the sensor's axes and the Sun as channels, with shape (channel, segment, node)."""
        starts = run_starts(owner)
        sampled = [satellites[i].orbit.states(t.ravel()) for i, t in zip(owner[starts], np.split(times, starts[1:]))]
        position, velocity = (np.concatenate(vectors, axis=1) for vectors in zip(*sampled))
        channels = [position]
        if self.limits.axes:
            channels += list(self.sensor.pointing._axes(times.ravel(), position, velocity)[-self.limits.axes :])
        if self.sun:
            channels.append(sun_direction(times.ravel()))
        return np.concatenate(channels).reshape(-1, *times.shape)
