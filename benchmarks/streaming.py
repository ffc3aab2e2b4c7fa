"""Time and peak memory of `geocov classify` on generated files of N and 10 N rows.

    python benchmarks/streaming.py [--rows 2000000] [--inputs csv gpkg parquet] [--output csv] [--engine pyogrio]

The larger run has ten times `--rows`. Each file is classified against the nominal Galileo constellation, and written in
its own format unless `--output` names another. Runs on Linux and macOS, and needs about 250 bytes of disk for each row.
"""

import argparse
import multiprocessing
import os
import subprocess
import sys
import tempfile
import time
import warnings
from pathlib import Path

ORBITS = Path(__file__).resolve().parent.parent / "sample_data" / "galileo_nominal.tle"
SCENE = ["--orbits", str(ORBITS), "--half-angle", "10", "--min-elevation", "5", "--time", "2026-04-27T12:00Z"]
BLOCK = 250_000


def generate(path: Path, rows: int) -> None:
    """Points spread evenly over the globe, each with a number and a name."""
    import geopandas as gpd
    import numpy as np

    from geocov.gis.files import Output

    warnings.filterwarnings("ignore", ".* no spatial index")
    random = np.random.default_rng(1)
    with Output(path, layers=["points"]) as output:
        for start in range(0, rows, BLOCK):
            ids = np.arange(start, min(start + BLOCK, rows))
            lon = random.uniform(-180, 180, len(ids)).round(6)
            lat = np.degrees(np.arcsin(random.uniform(-1, 1, len(ids)))).round(6)
            columns = {"id": ids, "name": [f"site {number}" for number in ids.tolist()]}
            output.append(gpd.GeoDataFrame(columns, geometry=gpd.points_from_xy(lon, lat), crs=4326), "points")


def measure(points: Path, result: Path, engine: str) -> tuple[float, float]:
    """Seconds, and the peak resident memory in MB."""
    command = [sys.executable, "-m", "geocov", "classify", str(points), *SCENE]
    with tempfile.TemporaryFile("w+") as log:
        start = time.perf_counter()
        process = subprocess.Popen([*command, "--engine", engine, "-o", str(result)], stdout=log, stderr=log)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode:
            log.seek(0)
            sys.exit(log.read())
    return seconds, usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--rows", type=int, default=2_000_000, help="rows of the smaller file")
    parser.add_argument("--inputs", nargs="+", default=["csv", "gpkg", "parquet"], help="extensions to read")
    parser.add_argument("--output", help="extension to write")
    parser.add_argument("--engine", default="pyogrio", choices=["pyogrio", "fiona"])
    parser.add_argument("--folder", help="where the files go; it should be on a disk, not in memory")
    arguments = parser.parse_args()

    print("| In | Out | Rows | Time (s) | Rows a second | Peak memory (MB) |\n|---|---|--:|--:|--:|--:|")
    for kind in arguments.inputs:
        for rows in (arguments.rows, 10 * arguments.rows):
            with tempfile.TemporaryDirectory(dir=arguments.folder) as folder:
                points, written = Path(folder, f"points.{kind}"), arguments.output or kind
                # A child starts with its parent's peak memory, so the parent stays small.
                maker = multiprocessing.Process(target=generate, args=(points, rows))
                maker.start()
                maker.join()
                seconds, peak = measure(points, Path(folder, f"result.{written}"), arguments.engine)
            print(f"| {kind} | {written} | {rows:,} | {seconds:.1f} | {rows / seconds:,.0f} | {peak:.0f} |", flush=True)


if __name__ == "__main__":
    main()
