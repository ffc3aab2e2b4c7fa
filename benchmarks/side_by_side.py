"""geocov against TAT-C and brahe on the same jobs: `make bench`, or `python -m benchmarks.side_by_side [JOB]...`."""

import sys
from importlib.metadata import version
from typing import Any

from . import agreement, jobs, ours, peers
from .measure import measure

# Each job's peers: a name, a function and its arguments.
PEERS: dict[str, list[tuple[Any, ...]]] = {
    "footprints": [("TAT-C", peers.footprints)],
    "classify": [(f"sjoin {predicate}", peers.classify, predicate) for predicate in ("intersects", "within")],
    "starlink": [("sjoin intersects", peers.starlink, "intersects")],
    "passes": [("brahe", peers.passes), ("TAT-C", peers.passes_tatc)],
    "coverage": [("TAT-C", peers.coverage)],
}


def main(names: list[str]) -> None:
    print(", ".join(f"{package} {version(package)}" for package in ("geocov", "tatc", "brahe", "geopandas", "numpy")))
    print("Real element sets." if jobs.SHARED.is_dir() else "Nominal constellations: ../shared/data is absent.")
    print("\n| Job | geocov | Peer | Its run | Ratio | Answers |\n| --- | --- | --- | --- | --- | --- |")
    for name in names or PEERS:
        for peer, *job in PEERS[name]:
            theirs, arguments = measure(*job), []
            if name == "footprints":
                satellite = theirs.result.satellite.astype(int).to_numpy()
                arguments = [1, agreement.boundary_error_m(theirs.result, satellite)]
            mine = measure(getattr(ours, name), *arguments)
            finding = getattr(agreement, name)(mine.result, theirs.result)
            runs = [f"{run.seconds:.3g} s, {run.megabytes:,.0f} MB" for run in (mine, theirs)]
            ratio = theirs.seconds / mine.seconds
            print(f"| {name} | {runs[0]} | {peer} | {runs[1]} | {ratio:.1f}× | {finding} |", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
