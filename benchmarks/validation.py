"""Write docs/validation.md and its figure: `make validation`."""

from pathlib import Path
from string import Template

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from . import paper

DOCS = Path(__file__).resolve().parent.parent / "docs"
TEMPLATE = Path(__file__).with_name("validation_template.md")


def markdown(header: list[str], rows: list[list[str]]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in [header, ["---"] * len(header), *rows])


def metres(value: float) -> str:
    return f"{value:,.0f} m" if value >= 10 else f"{value:.2g} m"


def page() -> str:
    boundary, orbit, passes = paper.boundary_errors(), paper.sphere_errors(), paper.table_5()
    differences = paper.time_differences(passes)
    return Template(TEMPLATE.read_text("utf-8")).substitute(
        off_ellipsoid=f"{10 ** np.ceil(np.log10(boundary.off_ellipsoid_m.max())):.0e} m".replace("e-0", "e-"),
        residuals=markdown(
            ["Pointing", "Degree 3", "Degree 5"],
            [[str(row.Index), metres(row.degree_3_m), metres(row.degree_5_m)] for row in boundary.itertuples()],
        ),
        ranges=markdown(
            ["Cutting plane", "Central angle × radius", "Geodesic"],
            [
                [str(plane), _span_km(rows.angular_range_error_km), _span_km(rows.range_error_km)]
                for plane, rows in orbit.groupby("plane")
            ],
        ),
        elevation=f"{paper.worst_elevation_error():.2f}°",
        eccentric_elevation=f"{paper.worst_elevation_error(0.15):.2f}°",
        passes=len(passes),
        close=int((differences <= 20).sum()),
        times=len(differences),
        median=f"{differences.median():.1f}",
        table_5=markdown(
            ["Station", "Rise: paper", "geocov", "Set: paper", "geocov"],
            [
                [row.station, *_beside(row.paper_rise_s, row.rise_s), *_beside(row.paper_set_s, row.set_s)]
                for row in passes.itertuples()
            ],
        ),
    )


def _span_km(errors: pd.Series) -> str:
    return f"{errors.abs().min():.2f} to {errors.abs().max():.2f} km"


def _beside(printed: int, ours: float) -> list[str]:
    emphasis = "**" * (abs(printed - ours) > 20)
    return [f"{emphasis}{value:.0f}{emphasis}" for value in (printed, ours)]


def figure() -> Figure:
    drawing = Figure(figsize=(10, 7), layout="constrained")
    ranges, elevations, by_eccentricity, by_inclination = drawing.subplots(2, 2).ravel()
    orbit = paper.sphere_errors()
    for colour, (plane, rows) in zip(("C0", "C1"), orbit.groupby("plane"), strict=True):
        ranges.plot(rows.hours, rows.angular_range_error_km, colour, label=f"{plane}, angle × radius")
        ranges.plot(rows.hours, rows.range_error_km, f"{colour}--", label=f"{plane}, geodesic")
    ranges.set(title="Fig. 11: ground range", xlabel="Hours from the node", ylabel="Sphere − ellipsoid (km)")
    ranges.set_ylim(top=10)
    ranges.legend(ncols=2, fontsize="small", loc="upper center")
    meridian: pd.DataFrame = orbit[orbit.plane == "north-south"]
    for side, name in ((1, "north side"), (2, "south side")):
        elevations.plot(meridian.hours, meridian[f"elevation_error_{side}_deg"], label=name)
    elevations.set(title="Fig. 12: elevation", xlabel="Hours from the node", ylabel="Sphere − ellipsoid (°)")
    elevations.legend(fontsize="small")
    eccentricities, inclinations = np.linspace(0, 0.2, 11), np.arange(0, 91, 2.5)
    by_eccentricity.plot(eccentricities, [paper.worst_elevation_error(value) for value in eccentricities])
    by_eccentricity.set(title="Fig. 13", xlabel="Eccentricity", ylabel="Largest elevation difference (°)")
    by_inclination.plot(inclinations, [paper.worst_elevation_error(0, value) for value in inclinations])
    by_inclination.set(title="Fig. 14", xlabel="Inclination (°)", ylabel="Largest elevation difference (°)")
    for axes in drawing.axes:
        axes.grid(alpha=0.3)
    return drawing


if __name__ == "__main__":
    (DOCS / "validation.md").write_text(page(), "utf-8")
    figure().savefig(DOCS / "images" / "validation.png", dpi=100)
