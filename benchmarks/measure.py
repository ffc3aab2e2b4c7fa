"""The time and peak memory of one job, in a process of its own.

This module does not import geocov, so that a job's process can import the release's in its place.
"""

import io
import multiprocessing
import os
import resource
import subprocess
import sys
import tarfile
import tempfile
import time
import warnings
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any, NamedTuple

MOST_RUNS, MOST_SECONDS = 9, 8
RELEASE, RELEASE_COMMIT = "geocov 0.1.0", "651cd72"
ROOT = Path(__file__).resolve().parent.parent

Timed = Callable[[], Any]
Job = Callable[..., Timed]
"""A function at the top of a module, which sets a job up and returns the part to time."""

_BYTES_PER_RSS_UNIT = 1 if sys.platform == "darwin" else 1024


class Measured(NamedTuple):
    seconds: float
    """The best of several runs."""
    cpu_seconds: float
    megabytes: float
    """The process's peak after the first run, with its imports and inputs."""
    result: Any = None


def measure(job: Job, *arguments: Any, keep_result: bool = True) -> Measured:
    return _apart(_run, job, arguments, keep_result)


def measure_release(job: Job, *arguments: Any, keep_result: bool = True) -> Measured | str:
    """The same job on the release's code, which comes from git; or why it cannot be run."""
    try:
        archive = subprocess.run(["git", "archive", RELEASE_COMMIT], cwd=ROOT, capture_output=True, check=True).stdout
    except (OSError, subprocess.CalledProcessError):
        return f"not run: git cannot give commit {RELEASE_COMMIT} here"
    with tempfile.TemporaryDirectory() as folder, tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extraction_filter = getattr(tarfile, "data_filter", None)  # Debian 12's Python has no filters
        files.extractall(folder, [file for file in files if file.name.startswith("geocov/")])
        return _apart(_run, job, arguments, keep_result, geocov_from=folder)


def measure_command(command: Sequence[str | Path], runs: int = 3) -> Measured:
    """A whole process, with its start and its imports, so the command must bear being run again."""
    return _apart(_run_command, command, runs)


def measure_in_turn(commands: Mapping[Path, Sequence[str | Path]], runs: int) -> list[Measured]:
    """Whole processes, each under the file that it makes afresh. They take turns, so a slow spell falls on them all."""
    measured: dict[Path, list[Measured]] = {output: [] for output in commands}
    for _ in range(runs):
        for output, command in commands.items():
            output.unlink(missing_ok=True)
            measured[output].append(measure_command(command, 1))
    return [_best(own, None) for own in measured.values()]


def _apart(run: Callable[..., Measured], *arguments: Any, geocov_from: str | None = None) -> Measured:
    # A forked server's children start small; a spawned child inherits its parent's peak on Linux.
    with ProcessPoolExecutor(1, multiprocessing.get_context("forkserver"), _prepare, (geocov_from,)) as pool:
        return pool.submit(run, *arguments).result()


def _prepare(geocov_from: str | None) -> None:
    warnings.simplefilter("ignore", UserWarning)
    if geocov_from:
        if "geocov" in sys.modules:
            raise RuntimeError("geocov is imported already. Run the subject with python -m benchmarks.")
        sys.path.insert(0, geocov_from)


def _run(job: Job, arguments: tuple[Any, ...], keep_result: bool) -> Measured:
    timed = job(*arguments)
    runs: list[Measured] = []
    while _wants_more(runs, MOST_RUNS):
        result = None  # or two results would be in memory at once
        start, cpu_start = time.perf_counter(), time.process_time()
        result = timed()
        seconds, cpu_seconds = time.perf_counter() - start, time.process_time() - cpu_start
        runs.append(Measured(seconds, cpu_seconds, _megabytes(resource.getrusage(resource.RUSAGE_SELF))))
    return _best(runs, result if keep_result else None)


def _run_command(command: Sequence[str | Path], most_runs: int) -> Measured:
    runs: list[Measured] = []
    while _wants_more(runs, most_runs):
        with tempfile.TemporaryFile("w+") as log:
            start = time.perf_counter()
            process = subprocess.Popen(command, stdout=log, stderr=log)
            _, status, usage = os.wait4(process.pid, 0)
            runs.append(Measured(time.perf_counter() - start, usage.ru_utime + usage.ru_stime, _megabytes(usage)))
            process.returncode = os.waitstatus_to_exitcode(status)
            if process.returncode:
                log.seek(0)
                raise RuntimeError(f"{command} failed:\n{log.read()}")
    return _best(runs, None)


def _wants_more(runs: list[Measured], most_runs: int) -> bool:
    return len(runs) < most_runs and sum(run.seconds for run in runs) < MOST_SECONDS


def _best(runs: list[Measured], result: Any) -> Measured:
    return Measured(min(run.seconds for run in runs), min(run.cpu_seconds for run in runs), runs[0].megabytes, result)


def _megabytes(usage: resource.struct_rusage) -> float:
    return usage.ru_maxrss * _BYTES_PER_RSS_UNIT / 1e6
