"""`geocov footprint`."""

from typing import Any

import click

from .command import Command, option, section
from .job import Job
from .outputs import Outputs, output_options
from .sensor import sensor_options
from .source import source_options
from .summary import areas_in_words
from .terminal import progress_bar
from .when import times_from, times_options

tolerance_option = option(
    "--tolerance",
    "tolerance_m",
    type=float,
    metavar="METRES",
    default=100,
    show_default=True,
    help="How far a polygon's edge may be from the true boundary.",
)


@source_options
@sensor_options
@times_options
@section("Polygons", tolerance_option)
@output_options()
@click.command(cls=Command)
def footprint(**options: Any) -> None:
    """The ground covered at a moment, as polygons.

    There is one for each satellite and time. Without -o, GeoJSON goes to stdout.

    \b
    Examples:
      geocov footprint --position 12.5,41.9,700 --half-angle 30
      geocov footprint --geostationary 0 --target 10,50 --half-angle 2 -o beam.png
      geocov footprint --orbits sample_data/galileo_nominal.tle --half-angle 10 \\
        --start 2026-04-27T12:00Z --duration 1h --step 10m -o footprints.gpkg
    """
    from ..gis.ground import footprints

    outputs = Outputs(options, ["footprints"], piped_as="geojson")
    job = Job.of(options, times_from)
    with outputs, progress_bar("Footprints") as progress:
        frame = footprints(job.satellites, job.sensor, job.times, tolerance_m=options["tolerance_m"], progress=progress)
        outputs.write([frame])
        title = "Footprint" if len(frame) == 1 else "Footprints"
        outputs.picture("plot_map", {"footprints": frame}, title=title, caption=job.caption)
        outputs.page({"footprints": frame}, f"{title}: {job.caption}")
    outputs.report(job.caption, areas_in_words(frame["area_km2"], "footprint"))
