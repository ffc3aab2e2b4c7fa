"""The covered ground as layers: footprints, swaths and ground tracks."""

from __future__ import annotations

from typing import Any, ClassVar

import numpy as np

from geocov.core.columns import Columns
from geocov.core.earth.time import format_time, to_datetime64
from geocov.core.footprint.polygons import footprint_columns, outline_blocks, views_of
from geocov.core.footprint.swath import ground_tracks, swaths

from ..adapters.features import of_shapes
from ..adapters.overlay import QgisOverlay
from ..compat import WkbType
from .base import Algorithm, Job, Result
from .parameters import LINES, POLYGONS, SOURCE_AND_SENSOR, WINDOW


class Footprints(Algorithm):
    ID, TITLE = "footprints", "Footprints"
    HELP = (
        "Draws the ground that each satellite covers, at one time or as a time series.",
        "Give orbits or a fixed position. For one moment, set the time. For a series that plays in the Temporal "
        "Controller, set a start, an end or a duration, and a step.",
        "The result has one multipolygon for each satellite and time, in EPSG:4326, with its area in km².",
    )
    MAIN = (*SOURCE_AND_SENSOR, "TIME", *WINDOW, "STEP")
    ADVANCED = ("TOLERANCE",)
    OUTPUTS: ClassVar[dict[str, tuple[str, Any]]] = {"OUTPUT": ("Footprints", POLYGONS)}

    def compute(self, job: Job) -> dict[str, Result]:
        step, times, tolerance = job.values.step(), job.values.times(job.satellites), job.values.get("TOLERANCE")

        def trace() -> tuple[list[bytes], Columns]:
            satellites, views = views_of(job.satellites, job.sensor, times)
            shapes, areas = [], []
            for block in outline_blocks(views, tolerance, job.work.stage(0, 85)):
                shapes += block.wkb()
                areas.append(block.area)
            return shapes, footprint_columns(satellites, job.sensor, times, np.concatenate(areas))

        shapes, columns = job.work.run(trace)
        name, span = job.title("Footprints"), None
        if step:
            # The Temporal Controller hides a feature that lasts no time, so each lasts until the next.
            columns["end_time"] = to_datetime64(np.resize(times + step, len(shapes)))
            span = "time", "end_time"
            name += f", from {format_time(times[0])}"
        elif not np.isnan(times[0]):
            name += f", {format_time(times[0])}"
        return {"OUTPUT": Result(of_shapes(shapes, WkbType.MultiPolygon, columns), name, job.style(span=span))}


class Swaths(Algorithm):
    ID, TITLE = "swaths", "Swaths and ground tracks"
    HELP = (
        "Draws the ground that each satellite's footprint sweeps between two times.",
        "The result has one multipolygon for each revolution, in EPSG:4326, with its start, end and area in km². "
        "The optional second output has the line under the satellite.",
    )
    MAIN = (*SOURCE_AND_SENSOR, *WINDOW, "DISSOLVE")
    ADVANCED = ("TOLERANCE",)
    OUTPUTS: ClassVar[dict[str, tuple[str, Any]]] = {"OUTPUT": ("Swaths", POLYGONS), "TRACKS": ("Ground tracks", LINES)}

    def compute(self, job: Job) -> dict[str, Result]:
        window, work = job.values.window(job.satellites), job.work
        tolerance = job.values.get("TOLERANCE")

        def result(subject: str, wkb_type: Any, shapes: list[bytes], columns: Columns) -> Result:
            style = job.style(span=("start_time", "end_time"), size=0.4)
            return Result(of_shapes(shapes, wkb_type, columns), job.title(subject), style)

        options = {"tolerance_m": tolerance, "dissolve": job.values.get("DISSOLVE"), "progress": work.stage(0, 80)}
        swept = work.run(swaths, job.satellites, job.sensor, *window, QgisOverlay(work.check), **options)
        results = {"OUTPUT": result("Swaths", WkbType.MultiPolygon, *swept)}
        if "TRACKS" in job.outputs:
            lines = work.run(ground_tracks, job.satellites, *window, tolerance_m=tolerance, progress=work.stage(80, 85))
            results["TRACKS"] = result("Ground tracks", WkbType.MultiLineString, *lines)
        return results
