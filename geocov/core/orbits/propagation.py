"""States of many satellites at once, leaving out, by name, those that have none."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import numpy as np

from ..arrays import Array
from ..earth.time import DAY, format_time, parse_times
from ..errors import InputError, some_of, warn
from .orbit import Orbit
from .satellite import Satellite

STALE_DAYS = 30


def as_satellites(satellites: Satellite | Iterable[Satellite]) -> list[Satellite]:
    """One satellite or many, as a list that is not empty."""
    several = isinstance(satellites, Iterable) and not isinstance(satellites, (str, bytes))
    found = list(satellites) if several else [satellites]  # type: ignore[arg-type]
    for item in found:
        if not isinstance(item, Satellite):
            raise InputError(
                f"`satellites` must be Satellite objects, got {item!r:.80}. Read a file with geocov.read_orbits first."
            )
    if not found:
        raise InputError("`satellites` is empty. Give at least one satellite.")
    return found  # type: ignore[return-value]


def default_time(satellites: Sequence[Satellite]) -> float | None:
    """The newest epoch among the satellites, or None if all of them are fixed over the Earth."""
    return max((s.orbit.epoch for s in satellites if s.orbit.epoch is not None), default=None)


def last_known_time(satellites: Sequence[Satellite]) -> float:
    """When the last of the ephemerides ends, or infinity if some orbit has no end."""
    return max(satellite.orbit.span[1] for satellite in satellites)


def resolve_times(times: object, satellites: Sequence[Satellite], name: str = "times") -> Array:
    """The times given; else the newest epoch, with a warning; else, for fixed positions, one NaN."""
    if times is not None:
        return parse_times(times, name)
    epoch = default_time(satellites)
    if epoch is None:
        return np.array([np.nan])
    warn(f"No time was given, so the newest epoch of the orbits is used: {format_time(epoch)}.")
    return np.array([epoch])


def states(satellites: Sequence[Satellite], times: Array) -> tuple[Array, Array]:
    """Positions and velocities, each (3, satellites, times), with NaN where there is no state."""
    by_kind: dict[type[Orbit], list[int]] = {}
    for index, satellite in enumerate(satellites):
        by_kind.setdefault(type(satellite.orbit), []).append(index)
    position, velocity = np.empty((2, 3, len(satellites), len(times)))
    for kind, members in by_kind.items():
        position[:, members], velocity[:, members] = kind.states_of([satellites[i].orbit for i in members], times)
    return position, velocity


def propagate(satellites: Sequence[Satellite], times: Array) -> tuple[list[Satellite], Array, Array]:
    """The satellites that have a state at every one of the times, with their positions and velocities."""
    position, velocity = states(satellites, times)
    if not len(times):
        return list(satellites), position, velocity
    alive = np.isfinite(position[0]).all(axis=1)
    return keep_alive(satellites, alive, times.min(), times.max()), position[:, alive], velocity[:, alive]


def keep_alive(satellites: Sequence[Satellite], alive: Array, start: float, end: float) -> list[Satellite]:
    """The satellites marked alive. Warns of the others and of stale elements; fails if none is left."""
    kept = [satellite for satellite, lives in zip(satellites, alive) if lives]
    dead = [satellite for satellite, lives in zip(satellites, alive) if not lives]
    if dead:
        when = f"at {format_time(start)}" if start == end else f"over {format_time(start)} to {format_time(end)}"
        cause = dead[0].orbit.why_missing(start, end)
        problem = f"No usable position {when} for {some_of([s.name for s in dead])}: {cause}."
        if not kept:
            raise InputError(f"{problem} Choose another time, or an orbit file that suits this one.")
        warn(f"{problem} Skipped {len(dead):,} of {len(satellites):,} satellites.")
    ages = [satellite.orbit.age(start, end) / DAY for satellite in kept]
    stale = [satellite.name for satellite, age in zip(kept, ages) if age > STALE_DAYS]
    if stale:
        warn(
            f"Elements are used up to {max(ages):,.0f} days from their epoch ({some_of(stale)}), so positions may be "
            "far off. Use elements nearer to the time."
        )
    return kept
