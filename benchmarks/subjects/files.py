"""From file to file.

`geocov classify` on rows of `id,name,lon,lat` against Iridium NEXT at a half-angle of 50°, as a whole process with its
imports. Beside it is a geopandas script that reads the same file, joins it to ready-made footprints with `sjoin`
("within", its faster predicate here), and writes the same format. The two take turns, five times, and the best of each
counts. Both GeoPackages have a spatial index. geocov also writes each row's angles and range, which the script does not
find. It streams, so its memory does not grow with the file: `python -m benchmarks files --scale 20` shows that on
twenty million rows, without the script.
"""

import compileall
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import pyarrow.parquet as pq
import pyogrio

import geocov
from geocov.gis.files import Output

from .. import agreement, jobs
from ..measure import measure_command, measure_in_turn
from ..report import Row

_BLOCK_ROWS, _MOST_FOR_THE_SCRIPT = 250_000, 4_000_000
_GOALS = {("csv", "csv"): 4, ("csv", "gpkg"): 2, ("parquet", "parquet"): 5}
_NAMES = {"csv": "CSV", "gpkg": "GeoPackage", "parquet": "GeoParquet"}
_READ = {
    "csv": "table = pd.read_csv(source)\n"
    "points = gpd.GeoDataFrame(table, geometry=gpd.points_from_xy(table.lon, table.lat), crs=4326)",
    "parquet": "points = gpd.read_parquet(source)",
}
_WRITE = {
    "csv": "joined.drop(columns='geometry').to_csv(target, index=False)",
    "gpkg": "joined.to_file(target)",
    "parquet": "joined.to_parquet(target)",
}
_SCRIPT = """
import sys, geopandas as gpd, pandas as pd
source, footprints, target = sys.argv[1:]
{read}
joined = points.sjoin(gpd.read_parquet(footprints), how="left", predicate="within")
{write}
"""


def _generate(folder: Path, count: int) -> None:
    """Points spread evenly over the globe."""
    random = np.random.default_rng(1)
    with Output(folder / "in.csv", layers=["a"]) as csv, Output(folder / "in.parquet", layers=["a"]) as parquet:
        for start in range(0, count, _BLOCK_ROWS):
            ids = np.arange(start, min(start + _BLOCK_ROWS, count))
            lon = random.uniform(-180, 180, len(ids)).round(6)
            lat = np.degrees(np.arcsin(random.uniform(-1, 1, len(ids)))).round(6)
            table = pd.DataFrame({"id": ids, "name": [f"site {number}" for number in ids.tolist()]})
            csv.append(table.assign(lon=lon, lat=lat), "a")
            parquet.append(gpd.GeoDataFrame(table, geometry=gpd.points_from_xy(lon, lat), crs=4326), "a")


def _column(path: Path, name: str) -> pd.Series:
    if path.suffix == ".gpkg":
        return pyogrio.read_arrow(path, layer=path.stem, columns=[name], read_geometry=False)[1][name].to_pandas()
    return (pd.read_csv(path, usecols=[name]) if path.suffix == ".csv" else pq.read_table(path).to_pandas())[name]


def rows(scale: float) -> Iterator[Row]:
    count = jobs.scaled(1_000_000, scale)
    compileall.compile_dir(Path(geocov.__file__).parent, quiet=1)  # as pip has done for the script's libraries
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        _generate(folder, count)
        orbits, footprints = folder / "orbits.tle", folder / "footprints.parquet"
        orbits.write_text("\n".join(line for tle in jobs.tles("iridium-next") for line in tle))
        shapes = geocov.footprints(jobs.satellites("iridium-next"), geocov.Sensor(jobs.HALF_ANGLE), jobs.START)
        shapes[["satellite", "geometry"]].to_parquet(footprints)
        scene = ["--orbits", str(orbits), "--half-angle", str(jobs.HALF_ANGLE), "--time", jobs.START.isoformat()]
        for (read, written), goal in _GOALS.items():
            job = f"{count:,} points, {_NAMES[read]} to {_NAMES[written]}, the whole command"
            source, ours, theirs = folder / f"in.{read}", folder / f"points.{written}", folder / f"joined.{written}"
            command = [sys.executable, "-m", "geocov", "classify", str(source), *scene, "-o", str(ours), "--overwrite"]
            if count > _MOST_FOR_THE_SCRIPT:
                yield Row(job, measure_command(command), goal="under 600 MB")
                ours.unlink()
                continue
            script = _SCRIPT.format(read=_READ[read], write=_WRITE[written])
            by_script = [sys.executable, "-c", script, str(source), str(footprints), str(theirs)]
            run, peer = measure_in_turn({ours: command, theirs: by_script}, runs=5)
            pairs = _column(ours, "n_satellites").sum(), _column(theirs, "satellite").notna().sum()
            answers = agreement.totals("the number of covered pairs", *pairs, 1e-3)
            yield Row(job, run, "a geopandas script", peer, goal, answers, headline=written == "csv")
