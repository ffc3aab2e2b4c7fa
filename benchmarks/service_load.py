"""Throughput, latency and memory of `geocov serve`, with one client and with 16, over loopback.

    python benchmarks/service_load.py [--seconds 10]

It starts its own server and stops it. The clients share the machine with it. Memory is read from /proc (Linux).
"""

import argparse
import http.client
import json
import re
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import Any

import numpy as np

ORBITS = Path(__file__).resolve().parent.parent / "sample_data" / "galileo_nominal.tle"
EPOCH = datetime(2026, 4, 27, 12, tzinfo=UTC)
SENSOR = {"half_angle_deg": 10, "min_elevation_deg": 5}
HEADERS = {"Content-Type": "application/json", "Accept-Encoding": "gzip"}
MATERA = {"type": "Point", "coordinates": [16.7046, 40.6486]}
POINTS = {"type": "MultiPoint", "coordinates": np.random.default_rng(0).uniform(-80, 80, (1000, 2)).round(4).tolist()}

Request = Callable[[int], tuple[str, dict[str, Any] | None]]
"""Takes a serial number; gives a path, and a body or None."""


def at(seconds: float) -> str:
    return (EPOCH + timedelta(seconds=seconds)).isoformat()


# Each request is for another time, so that no answer could come from a cache.
REQUESTS: dict[str, Request] = {
    "one footprint": lambda n: ("/v1/footprints", {**SENSOR, "satellites": 99001 + n % 24, "times": at(n)}),
    "24 footprints": lambda n: ("/v1/footprints", {**SENSOR, "times": at(n)}),
    "classify 1,000 points": lambda n: ("/v1/classify", {**SENSOR, "points": POINTS, "time": at(n)}),
    "a day's passes": lambda n: ("/v1/passes", {**SENSOR, "points": MATERA, "start": at(n), "end": at(n + 86400)}),
}


def heavy(n: int) -> tuple[str, dict[str, Any]]:
    return "/v1/coverage", {**SENSOR, "grid_km": 200, "start": at(n), "end": at(n + 86400)}


@contextmanager
def running_server() -> Iterator[tuple[int, int]]:
    command = [sys.executable, "-m", "geocov", "serve", "--port", "0", "--orbits", str(ORBITS)]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        try:
            assert process.stderr
            greeting = process.stderr.readline() + process.stderr.readline()
            yield int(re.findall(r"127\.0\.0\.1:(\d+)", greeting)[0]), process.pid
        finally:
            process.terminate()


def client(port: int, request: Request, seconds: float, first: int = 0) -> list[float]:
    """The latency of each request, sent one after another on one connection."""
    latencies: list[float] = []
    deadline = time.perf_counter() + seconds
    with closing(http.client.HTTPConnection("127.0.0.1", port, timeout=120)) as connection:
        while not latencies or time.perf_counter() < deadline:
            path, parameters = request(first + len(latencies))
            body = json.dumps(parameters).encode() if parameters else None
            start = time.perf_counter()
            connection.request("POST" if body else "GET", path, body, HEADERS)
            response = connection.getresponse()
            answer = response.read()
            latencies.append(time.perf_counter() - start)
            if response.status != 200:
                raise SystemExit(f"{path} answered {response.status}: {answer[:300]!r}")
    return latencies


def measure(label: str, port: int, pid: int, request: Request, clients: int, seconds: float) -> None:
    start = time.perf_counter()
    with ThreadPoolExecutor(clients) as threads:
        runs = threads.map(lambda number: client(port, request, seconds, 10_000 * number), range(clients))
        latencies = np.concatenate(list(runs)) * 1e3
    rate, (median, p95) = len(latencies) / (time.perf_counter() - start), np.percentile(latencies, [50, 95])
    print(f"| {label} | {clients} | {rate:,.0f} | {median:,.1f} | {p95:,.1f} | {peak_memory(pid)} |", flush=True)


def peak_memory(pid: int) -> int | str:
    status = Path(f"/proc/{pid}/status")
    return round(int(re.findall(r"VmHWM:\s+(\d+)", status.read_text())[0]) * 1024 / 1e6) if status.exists() else "?"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--seconds", type=float, default=10, help="for each row")
    seconds = parser.parse_args().seconds
    print("| Request | Clients | Requests/s | Median, ms | p95, ms | Server's peak memory so far, MB |")
    print("|---|---|---|---|---|---|")
    with running_server() as (port, pid):
        for label, request in REQUESTS.items():
            client(port, request, 0.3)  # to warm up
            for clients in (1, 16):
                measure(label, port, pid, request, clients, seconds)
        with ThreadPoolExecutor(1) as background:
            work = background.submit(client, port, heavy, seconds)
            measure("/health beside heavy work", port, pid, lambda n: ("/health", None), 1, seconds)
            work.result()


if __name__ == "__main__":
    main()
