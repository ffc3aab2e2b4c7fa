"""`geocov swath`."""

from typing import Any

import click

from .command import Command, option, section
from .footprint import tolerance_option
from .job import Job
from .outputs import Outputs, output_options
from .sensor import sensor_options
from .source import source_options
from .summary import areas_in_words
from .terminal import progress_bar
from .when import window_from, window_options


@source_options
@sensor_options
@window_options()
@section(
    "Polygons",
    tolerance_option,
    option("--dissolve", is_flag=True, help="One feature for each satellite, not for each revolution."),
)
@output_options()
@click.command(cls=Command)
def swath(**options: Any) -> None:
    """The ground swept between two times, and the ground track.

    A GeoPackage gets the layers swaths and tracks. Without -o, the swaths go to stdout as GeoJSON.

    \b
    Examples:
      geocov swath --sun-synchronous 786,10:30 --node descending --cross-track 20.6 --along-track 0.1 \\
        --start 2026-04-27 --duration 6h -o swath.gpkg -o swath.png
      geocov swath --elements 7078,0,51.6,0,0,0 --half-angle 40 --start 2026-04-27 --duration 3h --dissolve
    """
    from ..core.blocks import part_of
    from ..gis.ground import ground_tracks, swaths

    outputs = Outputs(options, ["swaths", "tracks"], piped_as="geojson")
    job, tolerance = Job.of(options, window_from), options["tolerance_m"]
    with outputs, progress_bar("Swaths") as progress:
        layers = {
            "swaths": swaths(
                job.satellites,
                job.sensor,
                *job.times,
                tolerance_m=tolerance,
                dissolve=options["dissolve"],
                progress=part_of(progress, 0, 0.9),
            )
        }
        outputs.write([layers["swaths"]])
        if outputs.takes_more_layers:
            rest = part_of(progress, 0.9, 1)
            layers["tracks"] = ground_tracks(job.satellites, *job.times, tolerance_m=tolerance, progress=rest)
            outputs.add("tracks", layers["tracks"])
        outputs.picture("plot_map", layers, title="Ground swept", caption=job.caption)
        outputs.page(layers, f"Swaths: {job.caption}")
    outputs.report(job.caption, areas_in_words(layers["swaths"]["area_km2"], "swath"))
