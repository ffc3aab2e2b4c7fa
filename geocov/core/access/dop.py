"""Dilution of precision for navigation constellations."""

from __future__ import annotations

import numpy as np

from ..arrays import Array, dot, norm
from ..blocks import Progress, in_parallel, slices
from ..columns import Columns
from ..earth.ellipsoid import east_and_north
from ..earth.time import time_steps
from ..errors import LimitError
from .targets import Sites
from .track import Track

DEFAULT_STEP = 300.0
MAX_SAMPLES = 5_000_000_000
_NAMES = ("gdop", "pdop", "hdop", "vdop")


def dilution_of_precision(track: Track, sites: Sites, step: float, progress: Progress = None) -> Columns:
    """The mean and the worst of each figure over the samples that allow a fix, and the share of samples that do."""
    times, count = time_steps(*track.window, step), len(track.satellites)
    if sites.size * len(times) * count > MAX_SAMPLES:
        raise LimitError(
            f"Dilution of precision needs {sites.size * len(times) * count:,} samples and the limit is "
            f"{MAX_SAMPLES:,}. Use a longer `dop_step`, or fewer targets."
        )
    time_blocks = slices(len(times), 2000 / count)
    tasks = [(rows, moments) for moments in time_blocks for rows in slices(sites.size, 32)]
    total, worst, fixes = np.zeros((4, sites.size)), np.full((4, sites.size), np.nan), np.zeros(sites.size)
    work = in_parallel(lambda task: _sample(track, sites.rows(task[0]), times[task[1]]), tasks, progress)
    for (rows, _), figures in zip(tasks, work):
        total[:, rows] += np.nansum(figures, axis=2)
        worst[:, rows] = np.fmax(worst[:, rows], np.fmax.reduce(figures, axis=2))
        fixes[rows] += np.isfinite(figures[0]).sum(axis=1)
    mean = total / np.where(fixes > 0, fixes, np.nan)
    return {
        **dict(zip(_NAMES, mean)),
        **{f"max_{name}": values for name, values in zip(_NAMES, worst)},
        "fix_fraction": fixes / len(times),
    }


def _sample(track: Track, sites: Sites, times: Array) -> Array:
    """The four figures, with shape (figure, site, time); NaN where there is no fix."""
    shape = (1, len(times), len(track.satellites))
    time, satellite = np.repeat(times, shape[2]), np.tile(np.arange(shape[2]), shape[1])
    state = track.at(track.segment_at(satellite, time), time)
    site, up = (vector[:, :, None, None] for vector in sites.place())
    sight = state.position.reshape(3, *shape) - site
    distance = norm(sight)
    east, north, above = (dot(axis, sight) for axis in (*east_and_north(up), up))
    along_axes = np.array([-dot(axis.reshape(3, *shape), sight) for axis in state.axes])
    used = track.limits.hold(above, along_axes, distance)
    for margin in track.sun.margins(state.sun.reshape(3, *shape), up) if track.sun else []:
        used &= margin >= 0
    design = np.stack([east, north, above, distance], axis=2) * (used / distance)[:, :, None]
    normal = design @ design.swapaxes(2, 3)
    solvable = (used.sum(axis=2) >= 4) & (np.linalg.det(normal) > 1e-12)
    variance = np.full((*solvable.shape, 4), np.nan)
    variance[solvable] = np.diagonal(np.linalg.inv(normal[solvable]), axis1=1, axis2=2)
    return np.sqrt([variance[..., axes].sum(axis=2) for axes in (slice(4), slice(3), slice(2), slice(2, 3))])
