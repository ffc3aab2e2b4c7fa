"""Rise, peak and set."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ..arrays import Array, dot, run_starts
from ..blocks import Progress, in_parallel, part_of, slices
from ..columns import Columns
from ..earth.ellipsoid import look_angles
from ..earth.time import DAY, to_datetime64
from ..errors import LimitError
from ..footprint.polygons import satellite_columns
from ..roots import find_roots
from .intervals import Intervals, concatenate, sort_key
from .regions import region_intervals
from .screen import covered_intervals
from .shares import share_per_pass
from .targets import Regions, Sites, Targets, centres_of
from .track import Track

MAX_PASSES = 5_000_000
"""In one table. `pass_blocks` has no such limit."""

MAX_TARGET_SATELLITE_DAYS = 300_000_000
_BATCH = 200_000


def passes(track: Track, targets: Targets, progress: Progress = None) -> tuple[Array, Columns]:
    """Each pass's target and its columns, in order of target and rise."""
    check_work(track, targets)
    if isinstance(targets, Sites) and _work(track, targets) > MAX_PASSES / 100:
        sample = targets.rows(slice(None, None, -(-targets.size // 16)))
        _check_count(
            sum(len(found.group) for _, found in covered_intervals(track, sample)) * targets.size / sample.size
        )
    found = concatenate(_intervals(track, targets, part_of(progress, 0, 0.2 if isinstance(targets, Regions) else 0.8)))
    return _table(track, targets, found, part_of(progress, 0.2, 1))


def pass_blocks(track: Track, targets: Targets, progress: Progress = None) -> Iterator[tuple[Array, Columns]]:
    """The rows of `passes` in batches of bounded size; at least one, which may be empty."""
    if isinstance(targets, Regions):
        yield passes(track, targets, progress)
        return
    check_work(track, targets)
    waiting: list[Intervals] = []
    for found in _intervals(track, targets, progress):
        if sum(len(part.group) for part in waiting) > _BATCH:
            yield _table(track, targets, concatenate(waiting), None)
            waiting = []
        waiting.append(found)
    yield _table(track, targets, concatenate(waiting), None)


def check_work(track: Track, targets: Targets) -> None:
    if _work(track, targets) > MAX_TARGET_SATELLITE_DAYS:
        raise LimitError(
            f"Targets × satellites × days is {_work(track, targets):,.0f} and the limit is "
            f"{MAX_TARGET_SATELLITE_DAYS:,}. Use fewer targets or satellites, or a shorter window."
        )


def _work(track: Track, targets: Targets) -> float:
    return targets.size * len(track.satellites) * (track.window[1] - track.window[0]) / DAY


def _check_count(count: float) -> None:
    if count > MAX_PASSES:
        raise LimitError(
            f"There are about {count:,.0f} passes and the limit for one table is {MAX_PASSES:,}. Use fewer targets or "
            "a shorter window, ask for coverage statistics, or let the command line write them to a file."
        )


def _intervals(track: Track, targets: Targets, progress: Progress) -> Iterator[Intervals]:
    if isinstance(targets, Regions):
        yield region_intervals(track, targets, progress)
        return
    for block, found in covered_intervals(track, targets, progress):
        yield found._replace(group=found.group + block.start * len(track.satellites))


def _table(track: Track, targets: Targets, found: Intervals, progress: Progress) -> tuple[Array, Columns]:
    found = found.rows(np.argsort(sort_key(found.group // len(track.satellites), found.start), kind="stable"))
    target, satellite = np.divmod(found.group, len(track.satellites))
    sites = centres_of(targets)
    described = in_parallel(
        lambda rows: _describe(track, sites.rows(target[rows]), satellite[rows], found.start[rows], found.end[rows]),
        slices(len(target), 10_000),
    )
    peak, elevation, rise_azimuth, set_azimuth = np.hstack([np.empty((4, 0)), *described])
    columns: Columns = {
        **satellite_columns(track.satellites, satellite),
        "rise_time": to_datetime64(found.start),
        "peak_time": to_datetime64(peak),
        "set_time": to_datetime64(found.end),
        "duration_s": found.end - found.start,
        "max_elevation_deg": np.degrees(elevation),
        "rise_azimuth_deg": np.degrees(rise_azimuth),
        "set_azimuth_deg": np.degrees(set_azimuth),
        "clipped_start": found.start <= track.window[0],
        "clipped_end": found.end >= track.window[1],
    }
    if isinstance(targets, Regions):
        columns["area_fraction"] = share_per_pass(track, targets, found, progress)
    return target, columns


def _describe(track: Track, sites: Sites, satellite: Array, rise: Array, set_: Array) -> Array:
    """Rows of the peak's time, its elevation, and the azimuths at rise and at set."""
    row, segment, start, end = track.cut(satellite, rise, set_)
    site, up = sites.place()

    def look(time: Array, pieces: Array | slice) -> tuple[Array, Array, Array]:
        """The line of sight, the sine of its elevation, and that sine's rate."""
        position, velocity = track.motion(segment[pieces], time)
        sight, vertical = position - site.take(row[pieces], axis=1), up.take(row[pieces], axis=1)
        distance = np.sqrt(dot(sight, sight))
        sine = dot(vertical, sight) / distance
        return sight, sine, (dot(vertical, velocity) - sine * dot(sight, velocity) / distance) / distance

    (first_sight, first_sine, first_rate), (last_sight, last_sine, last_rate) = (
        look(start, slice(None)),
        look(end, slice(None)),
    )
    time = np.where(last_sine > first_sine, end, start)
    crest = np.flatnonzero((first_rate >= 0) & (last_rate < 0))
    time[crest] = find_roots(
        lambda x, rows: look(x, crest[rows])[2], start[crest], end[crest], first_rate[crest], last_rate[crest], 1e-2
    )
    sight, sine, _ = look(time, slice(None))
    first = run_starts(row)
    highest = np.flatnonzero(sine == np.maximum.reduceat(sine, first)[row])
    highest = highest[run_starts(row[highest])]
    _, rise_azimuth = look_angles(up, first_sight[:, first])
    _, set_azimuth = look_angles(up, last_sight[:, np.append(first[1:], len(row)) - 1])
    return np.array([time[highest], look_angles(up, sight[:, highest])[0], rise_azimuth, set_azimuth])
