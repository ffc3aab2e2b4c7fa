"""Which targets are covered at given times, and by which satellites (Table 2, step 12)."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ..arrays import Array, angle_between, dot, norm, run_starts
from ..blocks import Progress, in_parallel, slices
from ..columns import Columns
from ..earth.ellipsoid import look_angles
from ..earth.sun import sun_direction
from ..earth.time import to_datetime64
from ..errors import InputError, LimitError
from ..footprint.polygons import satellite_columns, views_of
from ..orbits.satellite import Satellite
from ..sensor.coverage import SunLimits
from ..sensor.sensor import Sensor
from .cells import BoxIndex, Cell, near_cells, overlapping_boxes
from .targets import Sites

MAX_PAIRS = 20_000_000
_ANGLES = ("elevation_deg", "azimuth_deg", "slant_range_km", "off_axis_deg")
_BLOCK_TESTS = 60_000
_TASK_SITES = 30_000


class Description(NamedTuple):
    """A description of the footprints on the ground, to use in place of the exact test."""

    contains: Callable[[Array, Sites], Array]
    """Takes indexes of views and some sites; gives booleans with shape (view, site)."""
    slack: float
    """How far beyond the true footprint it may reach, in metres."""


class Scene:
    """Satellites at one time or several. Views are numbered as by `views_of`."""

    def __init__(self, satellites: Sequence[Satellite], sensor: Sensor, times: Array, sun: SunLimits) -> None:
        if sun and np.isnan(times).any():
            raise InputError("Limits on the Sun's elevation need a `time`. Give one.")
        self.satellites, self.views = views_of(satellites, sensor, times)
        self.times, self.sun = times, sun
        self.sun_direction = sun_direction(np.tile(times, len(self.satellites))) if sun else np.empty((3, 0))
        # Each quantity of the test is a product of a row that depends on the view and one that depends on the site.
        position, one = self.views.position, np.ones(len(self.views))
        self._for_height = np.vstack([position, -one]).T.copy()
        self._for_range = np.vstack([-2 * position, dot(position, position), one]).T.copy()
        axes = self.views.axes[3 - self.views.limits.axes :]
        self._for_sight = [np.vstack([axis, -dot(axis, position)]).T.copy() for axis in axes]

    def sunlit(self, views: Array, up: Array) -> Array:
        return np.logical_and.reduce(
            [m >= 0 for m in self.sun.margins(self.sun_direction[:, views, None], up[:, None])]
        )

    def describe(self, view: Array, position: Array, up: Array) -> Array:
        """The rows of `_ANGLES` for pairs of a view and a site."""
        sight = self.views.position.take(view, axis=1) - position
        off_axis = np.pi - angle_between(self.views.axes[2].take(view, axis=1), sight)
        rows = np.array([*look_angles(up, sight), norm(sight), off_axis])
        rows *= np.array([180 / np.pi, 180 / np.pi, 1e-3, 180 / np.pi])[:, None]
        return rows

    def columns(self, view: Array, angles: Array, *, joined: bool = False) -> Columns:
        """The columns that tell of one view for each row; -1 stands for none."""
        columns = satellite_columns(self.satellites, view if len(self.times) == 1 else view // max(len(self.times), 1))
        if not joined:
            del columns["catalog_number"]
        if joined or len(self.times) != 1:
            columns["time"] = to_datetime64(np.append(np.tile(self.times, len(self.satellites)), np.nan)[view])
        return {**columns, **dict(zip(_ANGLES, angles))}

    def count_satellites(self, views: Array, covered: Array) -> Array:
        if len(self.times) > 1:
            covered = np.logical_or.reduceat(covered, run_starts(views // len(self.times)), axis=0)
        return np.add.reduce(covered.view(np.uint8), axis=0, dtype=np.uint8 if len(covered) < 256 else np.int32)

    def test(
        self, cells: list[Cell], sites: Sites, position: Array, up: Array, description: Description | None
    ) -> Iterator[tuple[slice, Array, Array, Array]]:
        """For each cell: its place in `sites`, its views, and by view and site the verdict and sin(elevation)."""
        vertical = np.vstack([up, dot(up, position)])
        point = np.vstack([position, np.ones(sites.size), dot(position, position)])
        start = 0
        for rows, views in cells:
            block = slice(start, start + len(rows))
            start = block.stop
            above_horizon = self._for_height[views] @ vertical[:, block]
            distance = self._for_range[views] @ point[:, block]
            np.sqrt(np.abs(distance, out=distance), out=distance)
            if description:
                covered = description.contains(views, sites.rows(block))
            else:
                sight = [rows_of_axis[views] @ point[:4, block] for rows_of_axis in self._for_sight]
                covered = self.views.limits.hold(above_horizon, sight, distance)
            if self.sun:
                covered &= self.sunlit(views, up[:, block])
            yield block, views, covered, np.divide(above_horizon, distance, out=above_horizon)


def classify(
    scene: Scene,
    sites: Sites,
    *,
    description: Description | None = None,
    index: BoxIndex = overlapping_boxes,
    progress: Progress = None,
) -> Columns:
    """For each site, how many satellites cover it at any of the times, and the geometry of the highest."""
    count, best = np.zeros(sites.size, dtype=np.int64), np.full(sites.size, -1, dtype=np.int32)
    angles = np.full((len(_ANGLES), sites.size), np.nan)

    def work(cells: list[Cell]) -> None:
        rows = np.concatenate([cell.rows for cell in cells])
        some = sites.rows(rows)
        position, up = some.place()
        found, highest = np.empty(len(rows), dtype=np.int32), np.empty(len(rows), dtype=np.int32)
        for block, views, covered, sine in scene.test(cells, some, position, up, description):
            found[block] = scene.count_satellites(views, covered)
            sine += 2
            sine *= covered
            highest[block] = views[sine.argmax(axis=0)] if len(views) > 1 else views
        hit = np.flatnonzero(found)
        rows, view = rows[hit], highest[hit]
        count[rows], best[rows] = found[hit], view
        for column, values in zip(angles, scene.describe(view, position.take(hit, axis=1), up.take(hit, axis=1))):
            column[rows] = values

    for _ in in_parallel(work, _tasks(scene, sites, index, description), progress):
        pass
    return {"covered": count > 0, "n_satellites": count, **scene.columns(best, angles)}


def join(
    scene: Scene,
    sites: Sites,
    *,
    description: Description | None = None,
    index: BoxIndex = overlapping_boxes,
    progress: Progress = None,
) -> tuple[Array, Columns]:
    """The site and the columns of each covered pair, in order of site, satellite and time."""

    def work(cells: list[Cell]) -> Array:
        rows = np.concatenate([cell.rows for cell in cells])
        some, pairs = sites.rows(rows), []
        for block, views, covered, _ in scene.test(cells, some, *some.place(), description):
            view, site = np.nonzero(covered)
            pairs.append(rows[block][site] * len(scene.views) + views[view])
        return np.concatenate(pairs)

    found, total = [np.empty(0, dtype=np.int64)], 0
    for pairs in in_parallel(work, _tasks(scene, sites, index, description), progress):
        found.append(pairs)
        total += len(pairs)
        if total > MAX_PAIRS:
            raise LimitError(
                f"The join has more than {MAX_PAIRS:,} rows, which is the limit. Join fewer points at a time, or use "
                "classify, which gives one row for each point."
            )
    site, view = np.divmod(np.sort(np.concatenate(found)), max(len(scene.views), 1))
    angles = [scene.describe(view[rows], *sites.rows(site[rows]).place()) for rows in slices(len(site), _TASK_SITES)]
    return site, scene.columns(view, np.hstack([np.empty((len(_ANGLES), 0)), *angles]), joined=True)


def _tasks(scene: Scene, sites: Sites, index: BoxIndex, description: Description | None) -> list[list[Cell]]:
    """Cells cut to fit the cache, in batches that are worth a thread's while."""
    tasks: list[list[Cell]] = []
    room = 0.0
    for rows, views in near_cells(sites, scene.views, index, description.slack if description else 0.0):
        for block in slices(len(rows), min(_BLOCK_TESTS / len(views), _TASK_SITES)):
            if room <= 0:
                tasks.append([])
                room = _TASK_SITES
            tasks[-1].append(Cell(rows[block], views))
            room -= (block.stop - block.start) * max(1, len(views) / 100)
    return tasks
