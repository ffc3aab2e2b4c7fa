"""Coverage and revisit statistics, from the exact intervals."""

from __future__ import annotations

import numpy as np

from ..arrays import Array, run_starts
from ..blocks import Progress, part_of
from ..columns import Columns
from ..earth.time import to_datetime64
from ..errors import InputError, number
from .dop import dilution_of_precision
from .intervals import Intervals, chain, concatenate, depths
from .passes import check_work
from .regions import region_intervals
from .screen import covered_intervals
from .shares import share_in_all
from .targets import Regions, Targets, centres_of
from .track import Track


def coverage(
    track: Track, targets: Targets, *, min_satellites: int = 1, dop_step: float | None = None, progress: Progress = None
) -> Columns:
    """The statistics of each target. With `dop_step`, also the dilution of precision, sampled that far apart."""
    if number("min_satellites", min_satellites, 1) % 1:
        raise InputError(f"`min_satellites` must be a whole number, got {min_satellites!r}.")
    check_work(track, targets)
    dilution = (
        dilution_of_precision(track, centres_of(targets), dop_step, part_of(progress, 0, 0.5)) if dop_step else {}
    )
    progress = part_of(progress, 0.5 if dop_step else 0, 1)

    def statistics(found: Intervals, count: int) -> dict[str, Array]:
        by_target = found._replace(group=found.group // len(track.satellites))
        return _statistics(by_target, count, track.window, int(min_satellites))

    if isinstance(targets, Regions):
        found = region_intervals(track, targets, part_of(progress, 0, 0.5))
        share = share_in_all(track, targets, found, part_of(progress, 0.5, 1))
        return {**statistics(found, targets.size), "area_fraction": share, **dilution}
    blocks = [statistics(found, rows.stop - rows.start) for rows, found in covered_intervals(track, targets, progress)]
    blocks = blocks or [statistics(concatenate([]), 0)]
    return {**{name: np.concatenate([block[name] for block in blocks]) for name in blocks[0]}, **dilution}


def _statistics(passes: Intervals, count: int, window: tuple[float, float], needed: int) -> dict[str, Array]:
    length = window[1] - window[0]
    # One weightless interval over the window makes each target's stretches run from edge to edge.
    whole = Intervals(np.arange(count), np.full(count, window[0]), np.full(count, window[1]))
    stretches, depth = depths(concatenate([passes, whole]), np.repeat([1, 0], [len(passes.group), count]))
    first = run_starts(stretches.group)
    covered, gaps = chain(stretches.rows(depth >= needed)), chain(stretches.rows(depth < needed))

    first_time, max_gap = np.full(count, np.nan), np.zeros(count)
    opening = run_starts(covered.group)
    first_time[covered.group[opening]] = covered.start[opening]
    opening = run_starts(gaps.group)
    max_gap[gaps.group[opening]] = np.maximum.reduceat(gaps.end - gaps.start, opening)
    uncovered = np.bincount(gaps.group, gaps.end - gaps.start, count)
    return {
        "n_intervals": np.bincount(covered.group, minlength=count),
        "covered_fraction": np.bincount(covered.group, covered.end - covered.start, count) / length,
        "first_time": to_datetime64(first_time),
        "mean_gap_s": uncovered / np.maximum(np.bincount(gaps.group, minlength=count), 1),
        "max_gap_s": max_gap,
        "min_satellites": np.minimum.reduceat(depth, first),
        "mean_satellites": np.bincount(passes.group, passes.end - passes.start, count) / length,
        "max_satellites": np.maximum.reduceat(depth, first),
    }
