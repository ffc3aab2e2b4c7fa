"""Which of a layer's points or polygons are covered, and when."""

from __future__ import annotations

from typing import Any, ClassVar

from geocov.core.access.classify import Scene, classify, join
from geocov.core.access.classify_regions import classify_regions, join_regions
from geocov.core.access.grid import Grid, equal_area_grid
from geocov.core.access.passes import passes
from geocov.core.access.revisit import coverage
from geocov.core.access.targets import Regions
from geocov.core.access.track import Track
from geocov.core.earth.time import parse_duration
from geocov.core.errors import InputError

from .. import styles
from ..adapters.features import beside_each_row, beside_some_rows, of_shapes
from ..adapters.targets import Rows, rows_of
from ..compat import WkbType
from .base import Algorithm, Job, Result
from .parameters import ANY_GEOMETRY, SOURCE_AND_SENSOR, SUN, WINDOW


class Classify(Algorithm):
    ID, TITLE = "classify", "Classify points or polygons"
    HELP = (
        "Says which points or polygons are covered at a given time.",
        "The result is the input with the fields covered and n_satellites, and the name, elevation, azimuth, range "
        "and off-axis angle of the highest covering satellite.",
        "A polygon is covered where a footprint touches it, and area_fraction is the share of it covered. With a time "
        "series (under the advanced parameters), a feature is covered if it is at any of the times.",
    )
    MAIN = ("INPUT", *SOURCE_AND_SENSOR, "TIME")
    ADVANCED = (*WINDOW, "STEP", "JOIN", *SUN, "TOLERANCE")
    REQUIRED = ("INPUT",)
    OUTPUTS: ClassVar[dict[str, tuple[str, Any]]] = {"OUTPUT": ("Classified", ANY_GEOMETRY)}

    def compute(self, job: Job) -> dict[str, Result]:
        values, work = job.values, job.work
        scene = work.run(Scene, job.satellites, job.sensor, values.times(job.satellites), values.sun())
        rows = _input(job)
        targets, tolerance, progress = rows.targets, values.get("TOLERANCE"), work.stage(5, 85)
        if values.get("JOIN"):
            if isinstance(targets, Regions):
                target, columns = work.run(join_regions, scene, targets, tolerance, progress)
            else:
                target, columns = work.run(join, scene, targets, progress=progress)
            table = beside_some_rows(rows, target, columns)
            style = job.style(field=table.names["satellite"])
        else:
            if isinstance(targets, Regions):
                columns = work.run(classify_regions, scene, targets, tolerance, progress)
            else:
                columns = work.run(classify, scene, targets, progress=progress)
            table = beside_each_row(rows, columns)
            style = styles.by_coverage(columns, table.names)
        return {"OUTPUT": Result(table, job.title(f"{rows.name} covered"), style)}


class Passes(Algorithm):
    ID, TITLE = "passes", "Passes"
    HELP = (
        "Finds every pass over each point or polygon between two times.",
        "The result has one feature for each pass, with the target's geometry and fields, the satellite, the times of "
        "rise, peak and set, and the highest elevation. No pass of a second or more is missed.",
        "For a polygon, a pass lasts while the footprint touches it, and area_fraction is the share of it swept.",
    )
    MAIN = ("INPUT", *SOURCE_AND_SENSOR, *WINDOW)
    ADVANCED = SUN
    REQUIRED = ("INPUT",)
    OUTPUTS: ClassVar[dict[str, tuple[str, Any]]] = {"OUTPUT": ("Passes", ANY_GEOMETRY)}

    def compute(self, job: Job) -> dict[str, Result]:
        rows = _input(job)
        target, columns = job.work.run(passes, _track(job), rows.targets, job.work.stage(20, 85))
        table = beside_some_rows(rows, target, columns)
        style = job.style(field=table.names["satellite"], span=(table.names["rise_time"], table.names["set_time"]))
        return {"OUTPUT": Result(table, job.title(f"Passes over {rows.name}"), style)}


class Coverage(Algorithm):
    ID, TITLE = "coverage", "Coverage and revisit"
    HELP = (
        "Measures how often and how long each point, polygon or grid cell is covered between two times.",
        "The result is the input with the number of covered intervals, the fraction of the time covered, the first "
        "time covered, the mean and longest gap in seconds, and the least, mean and most satellites in view.",
        "With a grid cell size, the result is a grid of equal areas: clipped to the input's polygons, or over the "
        "whole globe if there is no input.",
    )
    MAIN = ("INPUT", "GRID", *SOURCE_AND_SENSOR, *WINDOW)
    ADVANCED = ("MIN_SATELLITES", "DOP", "DOP_STEP", *SUN)
    OUTPUTS: ClassVar[dict[str, tuple[str, Any]]] = {"OUTPUT": ("Revisit", ANY_GEOMETRY)}

    def compute(self, job: Job) -> dict[str, Result]:
        values = job.values
        options = {
            "min_satellites": values.get("MIN_SATELLITES"),
            "dop_step": parse_duration(values.get("DOP_STEP"), "dop_step") if values.get("DOP") else None,
            "progress": job.work.stage(20, 85),
        }
        if values.get("GRID") is None:
            rows = _input(job, " For a grid over the globe, give `grid_km`.")
            columns = job.work.run(coverage, _track(job), rows.targets, **options)
            table, subject = beside_each_row(rows, columns), f"Revisit of {rows.name}"
        else:
            grid = _grid(job)
            columns = job.work.run(coverage, _track(job), grid.centres, **options)
            table, subject = of_shapes(grid.wkb, WkbType.MultiPolygon, {**grid.columns(), **columns}), "Revisit"
        return {"OUTPUT": Result(table, job.title(subject), styles.by_revisit(columns, table.names))}


def _input(job: Job, alternative: str = "") -> Rows:
    source = job.values.layer()
    if source is None:
        raise InputError(f"`points` is missing. Choose a layer of points or polygons.{alternative}")
    return rows_of(source, job.context.transformContext(), job.work)


def _track(job: Job) -> Track:
    window = job.values.window(job.satellites)
    return job.work.run(Track, job.satellites, job.sensor, job.values.sun(), window, job.work.stage(5, 20))


def _grid(job: Job) -> Grid:
    regions = None if job.values.layer() is None else _input(job).targets
    if not (regions is None or isinstance(regions, Regions)):
        raise InputError(
            "`grid_km` needs polygons to clip the grid to. Give an area as `points`, or none for the globe."
        )
    return job.work.run(equal_area_grid, job.values.get("GRID"), regions)
