"""`geocov coverage`."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import partial
from typing import TYPE_CHECKING, Any

import click

from ..core.errors import InputError
from .command import Command, option, section
from .job import Job
from .outputs import Outputs, output_options
from .points import noun_of, points_options, reading_from, results_of, scheduler_option, weight_option, weights_of
from .sensor import sensor_and_sun_options
from .source import source_options
from .summary import coverage_lines
from .terminal import progress_bar
from .when import window_from, window_options

if TYPE_CHECKING:
    from geopandas import GeoDataFrame


@source_options
@sensor_and_sun_options
@window_options(step_help="Between the samples of --dop.  [default: 5m]")
@section(
    "Statistics",
    option("--grid", "grid_km", metavar="SIZE", help="Use cells of equal area, such as 100km, clipped to any POINTS."),
    option("--min-satellites", type=int, metavar="N", default=1, help="Count a target as covered while N or more do."),
    option("--dop", is_flag=True, help="Add GDOP, PDOP, HDOP and VDOP."),
    weight_option,
    scheduler_option,
)
@points_options
@output_options()
@click.command(cls=Command)
@click.argument("points", required=False)
def coverage(points: str | None, **options: Any) -> None:
    """Time covered and revisit gaps, on places or a grid.

    Give POINTS, --grid for the globe, or both for a grid over the polygons in POINTS. Without -o, CSV goes to stdout.
    A PNG has heat maps and plots by latitude.

    \b
    Examples:
      geocov coverage --grid 500km --walker 12/3/1,55,1200 --min-elevation 10 --start 2026-04-27 -o revisit.png
      geocov coverage sample_data/ground_stations.csv --orbits sample_data/galileo_nominal.tle \\
        --min-elevation 5 --min-satellites 4 --dop --start 2026-04-27 --duration 12h
    """
    from ..gis.files import read_points

    if points is None and options["grid_km"] is None:
        raise InputError("There is nothing to cover. Give `points`, or a `grid_km` such as 100km.")
    if options["grid_km"] is not None and options["weight"] is not None:
        raise InputError("`weight` names a column of the rows, and the cells of `grid_km` have none. Drop one of them.")
    outputs = Outputs(options, ["coverage"], piped_as="csv")
    job = Job.of(options, window_from)
    targets: Any = None if points is None else read_points(points, **reading_from(options))
    weights = None if options["weight"] is None else weights_of(targets, options["weight"])
    with outputs, progress_bar("Coverage") as progress:
        frame = _statistics(targets, job, options, progress)
        outputs.write([frame])
        gridded = options["grid_km"] is not None
        results = frame if gridded else results_of(frame, targets.columns)
        needed = options["min_satellites"]
        title = "Coverage and revisit" + (f", by {needed} or more satellites" if needed > 1 else "")
        outputs.picture("plot_coverage", results, title=title, caption=job.caption)
        outputs.page({"coverage": frame}, f"{title}: {job.caption}")
    noun = "cell" if gridded else noun_of(frame)
    outputs.report(job.caption, *coverage_lines(results, noun, needed, options["weight"], weights))


def _statistics(targets: Any, job: Job, options: Mapping[str, Any], progress: Callable[[float], None]) -> GeoDataFrame:
    from ..gis import access, distributed

    settings = {"min_satellites": options["min_satellites"], "dop": options["dop"], **job.sun}
    if options["step"] is not None:
        settings["dop_step"] = options["step"]
    start, end = job.times
    work: Callable[..., GeoDataFrame] = partial(
        access.coverage, satellites=job.satellites, sensor=job.sensor, start=start, end=end, **settings
    )
    if options["scheduler"] is None:
        return work(targets, grid_km=options["grid_km"], progress=progress)
    cells_of = None if options["grid_km"] is None else partial(access.grid_cells, options["grid_km"])
    return distributed.on_cluster(options["scheduler"], work, targets, cells_of, progress)
