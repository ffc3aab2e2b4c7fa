"""How time and memory grow at ten times each job's size: `python -m benchmarks.scaling`."""

import subprocess
import sys
import time

from . import ours
from .measure import Measured, measure


def _cell(run: Measured) -> str:
    return f"{run.seconds:.3g} s, {run.megabytes:,.0f} MB"


def help_seconds() -> float:
    start = time.perf_counter()
    subprocess.run([sys.executable, "-m", "geocov", "--help"], check=True, capture_output=True)
    return time.perf_counter() - start


def main() -> None:
    print("| Job | Usual size | Ten times | Time grows |\n| --- | --- | --- | --- |")
    for job in (ours.footprints, ours.classify, ours.starlink, ours.passes, ours.coverage):
        usual, larger = (measure(job, scale, keep_result=False) for scale in (1, 10))
        print(
            f"| {job.__name__} | {_cell(usual)} | {_cell(larger)} | {larger.seconds / usual.seconds:.1f}× |", flush=True
        )
    print(f"\n8,000 footprints at the default tolerance: {_cell(measure(ours.footprints, 1, 100, keep_result=False))}")
    print(f"Coverage of every city by 80 satellites for a day: {_cell(measure(ours.all_cities, keep_result=False))}")
    print(f"geocov --help: {min(help_seconds() for _ in range(5)):.2f} s")


if __name__ == "__main__":
    main()
