"""The search over all sites and satellites, kept to the pairs that come near each other."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ..arrays import Array, expand, norm, unit
from ..blocks import Progress, in_parallel, slices
from ..earth.ellipsoid import EQUATORIAL_RADIUS, POLAR_RADIUS
from ..sensor.coverage import ground_reach
from .intervals import Intervals, chain, concatenate
from .search import BLOCK_PIECES, Pieces, Search
from .targets import Sites
from .track import Track

_PIECES_PER_SEGMENT = 3
_BLOCK_PAIRS = 4_000_000


class Screen:
    """Pieces of the track, each with a cap of the globe outside which it covers nothing."""

    def __init__(self, track: Track, lowest_height: float = 0.0, slack: float = 0.0) -> None:
        self.segment, place = expand(np.full(len(track.owner), _PIECES_PER_SEGMENT))
        start, length = track.start[self.segment], (track.end - track.start)[self.segment] / _PIECES_PER_SEGMENT
        self.start = start + length * place
        self.end = np.where(place + 1 == _PIECES_PER_SEGMENT, track.end[self.segment], start + length * (place + 1))
        caps = [self._caps(track, rows, lowest_height) for rows in slices(len(place), BLOCK_PIECES)]
        centre, reach = (np.concatenate(parts, axis=-1) for parts in zip(*caps))
        reach += 1.01 * slack / EQUATORIAL_RADIUS
        self._centre = centre.T.astype(np.float32)
        self._cosine = (np.cos(np.minimum(reach, np.pi)) - 1e-6).astype(np.float32)  # a margin for single precision
        self.share = float(np.mean(1 - self._cosine)) / 2

    def _caps(self, track: Track, rows: slice, lowest_height: float) -> tuple[Array, Array]:
        segment, start, end = self.segment[rows], self.start[rows], self.end[rows]
        states = [track.at(segment, time) for time in (start, (start + end) / 2, end)]
        radii = np.array([norm(state.position) for state in states])
        speed, acceleration, _, turn_acceleration = (bound[segment] for bound in track.rates)
        sag = (end - start) ** 2 / 32  # per unit of acceleration, between two of the three samples
        swerve = (acceleration + speed * speed / POLAR_RADIUS) * sag
        nearest = np.maximum(radii.min(axis=0) - swerve, POLAR_RADIUS)
        off_nadir = np.zeros(len(segment))
        if track.limits.field:
            chord = np.max(
                [norm(state.axes[-1] + state.position / radius) for state, radius in zip(states, radii)], axis=0
            )
            chord += (turn_acceleration + acceleration / nearest + 2 * (speed / nearest) ** 2) * sag
            off_nadir = 2 * np.arcsin(np.minimum(chord / 2, 1))
        reach = ground_reach(track.limits, radii.max(axis=0) + swerve, off_nadir, lowest_height)
        return states[1].position / radii[1], reach + speed * (end - start) / (2 * nearest)

    def candidates(self, directions: Array, rows: slice) -> Pieces:
        # einsum keeps to this thread, where a matrix product would start threads of its own.
        near = np.einsum("pc,cs->ps", self._centre[rows], directions) >= self._cosine[rows, None]
        piece, site = np.divmod(np.flatnonzero(near), near.shape[1])
        piece += rows.start
        return Pieces(site, self.segment[piece], self.start[piece], self.end[piece])


def covered_intervals(
    track: Track, sites: Sites, progress: Progress = None, *, slack: float = 0.0, sun: bool = True
) -> Iterator[tuple[slice, Intervals]]:
    """Block after block of sites, each with its intervals; `site` counts from the start of the block."""
    screen = Screen(track, sites.height.min(initial=0), slack)
    pairs = min(BLOCK_PIECES / screen.share, _BLOCK_PAIRS)
    site_blocks = slices(sites.size, max(64, pairs / len(screen.segment)))
    piece_blocks = slices(len(screen.segment), pairs * len(site_blocks) / max(sites.size, 1))

    def work(task: tuple[slice, slice]) -> Intervals:
        block = sites.rows(task[0])
        directions = unit(block.place()[0]).astype(np.float32)
        return chain(Search(track, block, slack, sun=sun).solve(screen.candidates(directions, task[1])))

    results = in_parallel(work, [(block, rows) for block in site_blocks for rows in piece_blocks], progress)
    for block in site_blocks:
        parts = [next(results) for _ in piece_blocks]
        yield block, chain(concatenate(parts)) if parts[1:] else parts[0]
