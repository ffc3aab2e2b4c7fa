"""The time and peak memory of one job, in a process of its own."""

import multiprocessing
import resource
import sys
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from typing import Any, NamedTuple

MOST_RUNS, MOST_SECONDS = 9, 15


class Measured(NamedTuple):
    seconds: float
    """The best of several runs."""
    megabytes: float
    """The process's peak after the first run, with its imports and inputs."""
    result: Any


def measure(job: Callable[..., Callable[[], Any]], *arguments: Any, keep_result: bool = True) -> Measured:
    # A forked server's children start small; a spawned child inherits its parent's peak on Linux.
    with ProcessPoolExecutor(1, multiprocessing.get_context("forkserver")) as pool:
        return pool.submit(_run, job, arguments, keep_result).result()


def _run(job: Callable[..., Callable[[], Any]], arguments: tuple[Any, ...], keep_result: bool) -> Measured:
    timed, peak = job(*arguments), 0
    seconds: list[float] = []
    while len(seconds) < MOST_RUNS and sum(seconds) < MOST_SECONDS:
        result, start = None, time.perf_counter()
        result = timed()
        seconds.append(time.perf_counter() - start)
        peak = peak or resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return Measured(min(seconds), peak / (1e6 if sys.platform == "darwin" else 1e3), result if keep_result else None)
