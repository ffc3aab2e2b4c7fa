"""`geocov compare`."""

from typing import Any

import click

from ..core.errors import InputError
from .command import Command
from .job import Job
from .outputs import Outputs, output_options
from .sensor import sensor_options
from .source import source_options
from .summary import comparison_lines
from .tables import show_comparison
from .when import times_from, times_options


@source_options
@sensor_options
@times_options
@output_options(".csv, .xlsx or .png")
@click.command(cls=Command)
def compare(**options: Any) -> None:
    """The error of taking the Earth for a sphere.

    Ground range, elevation and area, as sphere minus WGS84, in a north-south and an east-west row for each satellite
    and time. Without -o, a terminal gets a table and a pipe gets CSV.

    \b
    Examples:
      geocov compare --position 0,60,700 --half-angle 45
      geocov compare --elements 7078,0,90,0,0,0 --half-angle 45 --start 2026-04-27 --duration 100m -o sphere.png
    """
    from ..gis.footprint import compare as compared

    for name in options["output"]:
        if name != "-" and not name.lower().endswith((".csv", ".tsv", ".xlsx", ".png")):
            raise InputError(
                f"A comparison is a table with no geometry, so `output` must be .csv, .tsv, .xlsx or .png; got {name}."
            )
    outputs = Outputs(options, ["comparison"], piped_as="csv", table=show_comparison)
    job = Job.of(options, times_from)
    with outputs:
        table = compared(job.satellites, job.sensor, job.times)
        outputs.write([table])
        outputs.picture("plot_comparison", table, title="Sphere minus WGS84 ellipsoid", caption=job.caption)
    outputs.report(job.caption, *comparison_lines(table))
