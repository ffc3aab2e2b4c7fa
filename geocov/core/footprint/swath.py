"""The ground that a footprint sweeps, and the ground track.

A point enters a footprint through its leading boundary and leaves through its trailing one, so on the way it crosses
a spoke from the footprint's middle to one of its rims. The swath is therefore the union of the ribbons that the spokes
sweep, and of the footprints at the times when a ribbon begins or ends.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from ..arrays import Array, angle_between, dot, expand, run_starts
from ..blocks import Progress, in_parallel
from ..columns import Columns
from ..earth.area import ring_area
from ..earth.ellipsoid import GRAVITY_PARAMETER, geodetic, place
from ..earth.frames import spin_velocity
from ..earth.time import DAY, to_datetime64
from ..errors import LimitError
from ..orbits.propagation import keep_alive, states
from ..orbits.satellite import Satellite
from ..sensor.coverage import Limits
from ..sensor.sensor import Sensor
from . import wkb
from .boundary import METRES_PER_DEGREE
from .curves import cut_line, draw, halfway, ring_copies
from .overlay import Overlay, area_of
from .polygons import DEFAULT_TOLERANCE, checked_tolerance, outline, satellite_columns, warn_if_empty
from .rims import Motion, Rims, all_linked, follow_rims, followed, unbroken_links

MAX_SATELLITE_DAYS = 1000
"""At the default tolerance; it scales with the square root of the tolerance, as the vertices do."""

_RIBBON_TURN = np.radians(20)  # a ribbon that travels and turns less than this cannot wind back over itself


def swaths(
    satellites: Sequence[Satellite],
    sensor: Sensor,
    start: float,
    end: float,
    overlay: Overlay,
    *,
    tolerance_m: float = DEFAULT_TOLERANCE,
    dissolve: bool = False,
    progress: Progress = None,
) -> tuple[list[bytes], Columns]:
    """MultiPolygons and their columns: one for each revolution, or with `dissolve` one for each satellite."""
    Limits.of(sensor)
    tolerance = checked_tolerance(tolerance_m)
    satellites = usable(satellites, start, end, tolerance)
    sensor.pointing._knots(start, end)  # refuses a window that an attitude table does not span
    sensor.pointing._warn_of_surprises(states(satellites, np.linspace(start, end, 50))[0].reshape(3, -1))
    spans = [revolutions(satellite, start, end) for satellite in satellites]
    tasks = [(index, span[at : at + 5]) for index, span in enumerate(spans) for at in range(0, len(span) - 1, 4)]
    groups: list[list[Any]] = [[] for _ in satellites]
    work = in_parallel(
        lambda task: sweep(Motion(satellites[task[0]], sensor, task[1][:-1], task[1][1:]), overlay, tolerance),
        tasks,
        progress,
    )
    for (index, _), swept in zip(tasks, work):
        groups[index] += swept
    if dissolve:
        groups = list(in_parallel(lambda group: [overlay.union(group)], groups))
        spans = [span[[0, -1]] for span in spans]
    shapes = [_tidy(wkb.polygons_of(overlay.dump(shape)), tolerance) for group in groups for shape in group]
    area = np.array([area_of(shape) for shape in shapes], dtype=float)
    warn_if_empty(area, "swath")
    return [wkb.multipolygon(shape) for shape in shapes], {**_span_columns(satellites, spans), "area_km2": area / 1e6}


def ground_tracks(
    satellites: Sequence[Satellite],
    start: float,
    end: float,
    *,
    tolerance_m: float = DEFAULT_TOLERANCE,
    progress: Progress = None,
) -> tuple[list[bytes], Columns]:
    """The line under each satellite, as one MultiLineString for each revolution."""
    tolerance = checked_tolerance(tolerance_m)
    satellites = usable(satellites, start, end, tolerance)
    spans = [revolutions(satellite, start, end) for satellite in satellites]
    lines = in_parallel(lambda task: _track(*task, tolerance), list(zip(satellites, spans)), progress)
    return [line for of_satellite in lines for line in of_satellite], _span_columns(satellites, spans)


def usable(satellites: Sequence[Satellite], start: float, end: float, tolerance: float) -> list[Satellite]:
    days, most = len(satellites) * (end - start) / DAY, MAX_SATELLITE_DAYS * np.sqrt(tolerance / DEFAULT_TOLERANCE)
    if days > most:
        raise LimitError(
            f"The swaths cover {days:,.0f} satellite-days and the limit at a `tolerance_m` of {tolerance:g} is "
            f"{most:,.0f}. Use fewer satellites, a shorter window or a larger tolerance."
        )
    times = np.linspace(start, end, int((end - start) // 120) + 2)
    alive = np.array([np.isfinite(satellite.orbit.states(times)[0]).all() for satellite in satellites])
    return keep_alive(satellites, alive, start, end)


def revolutions(satellite: Satellite, start: float, end: float) -> Array:
    """The window cut into orbital periods, counted from its start."""
    length = period(satellite, start)
    return np.append(start + length * np.arange(max(1, np.ceil((end - start) / length - 1e-2))), end)


def period(satellite: Satellite, time: float) -> float:
    """The osculating period in whole seconds. A position fixed over the Earth goes round once a day."""
    position, velocity = (vector[:, 0] for vector in satellite.orbit.states(np.array([time])))
    inertial = velocity + spin_velocity(position)
    inverse_axis = 2 / np.sqrt(dot(position, position)) - dot(inertial, inertial) / GRAVITY_PARAMETER
    if not velocity.any() or inverse_axis <= 0:
        return DAY
    return float(np.round(2 * np.pi / np.sqrt(GRAVITY_PARAMETER * inverse_axis**3)))


def sweep(motion: Motion, overlay: Overlay, tolerance: float) -> list[Any]:
    """The swath of each of the motion's windows, as the overlay's geometries."""
    step = min(period(motion.satellite, motion.starts[0]), DAY) / 100
    rims = follow_rims(motion, step, tolerance)
    before, after = rims.rows(np.arange(len(rims.time) - 1)), rims.rows(np.arange(1, len(rims.time)))
    link = np.where(before.window == after.window, unbroken_links(before, after, tolerance), -1)
    swing = angle_between(before.point - before.hub[:, None], followed(after, link) - after.hub[:, None])
    turned = np.cumsum(np.where(link >= 0, swing, 0).max(axis=0) + angle_between(before.hub, after.hub))
    pause = np.append(True, np.diff(turned // _RIBBON_TURN, prepend=0) > 0)
    event = ~all_linked(before, after, link) | (before.window != after.window)
    stills = np.flatnonzero((pause | np.append(event, True) | np.append(True, event)) & (rims.speed >= 0))

    pieces: list[list[Any]] = [[] for _ in motion.starts]
    for window, shape in zip(rims.window[stills], outline(motion.views(rims.time[stills]), tolerance).wkb()):
        pieces[window].append(overlay.load(shape))
    for window, ring in _ribbons(rims, link, pause, tolerance):
        pieces[window].append(overlay.load(wkb.multipolygon([[ring]])))
    world = overlay.load(wkb.WORLD)
    return [overlay.intersection(overlay.union(of_window), world) for of_window in pieces]


def _ribbons(rims: Rims, link: Array, pause: Array, tolerance: float) -> Iterator[tuple[int, Array]]:
    """Each ribbon's window and plane rings: out along a spoke, along the rim, in along a spoke, back along the hubs."""
    traces = _traces(link, pause)
    if not traces:
        return
    rings = []
    for first, slots in traces:
        samples = np.arange(first, first + len(slots))
        hubs, trace = (np.vstack([points, samples]) for points in (rims.hub[:, samples], rims.point[:, slots, samples]))
        rings.append(np.hstack([hubs[:, :1], trace, hubs[:, ::-1]]))

    def middle(first: Array, second: Array) -> Array:
        """A spoke, whose ends are of one sample, is straight for the sensor, and so stays inside the footprint."""
        sample = np.where(first[3] == second[3], first[3], -1).astype(np.intp)
        return np.vstack([halfway(first[:3], second[:3], rims.position[:, sample] * (sample >= 0)), sample])

    label, _ = expand(np.array([ring.shape[1] for ring in rings]))
    label, lon, lat = draw(np.hstack(rings), label, tolerance / 3, middle)
    bounds = run_starts(label)[1:]
    for (first, _), ring_lon, ring_lat in zip(traces, np.split(lon, bounds), np.split(lat, bounds)):
        for ring in ring_copies(ring_lon, ring_lat):
            yield rims.window[first], ring


def _traces(link: Array, pause: Array) -> list[tuple[int, list[int]]]:
    """Chains of linked rims, cut at the pauses: the first sample, and the slot in it and in each one after."""
    traces: list[tuple[int, list[int]]] = []
    open_at: dict[tuple[int, int], list[int]] = {}
    samples, slots = np.nonzero(link.T >= 0)
    for sample, slot, next_slot in zip(samples.tolist(), slots.tolist(), link[slots, samples].tolist()):
        chain = open_at.pop((sample, slot), None)
        if chain is None or pause[sample]:
            chain = [slot]
            traces.append((sample, chain))
        chain.append(next_slot)
        open_at[sample + 1, next_slot] = chain
    return traces


def _tidy(polygons: list[wkb.Polygon], tolerance: float) -> list[wkb.Polygon]:
    """Without the hairline holes and crumbs that a union leaves, and with exteriors counter-clockwise."""

    def width(ring: Array) -> float:
        return abs(ring_area(ring)) / (np.hypot(*np.diff(ring, axis=0).T).sum() * METRES_PER_DEGREE + 1e-9)

    def oriented(ring: Array, sign: int) -> Array:
        return ring if ring_area(ring) * sign > 0 else ring[::-1]

    return [
        [oriented(exterior, 1), *(oriented(hole, -1) for hole in holes if width(hole) > min(tolerance / 20, 1))]
        for exterior, *holes in polygons
        if width(exterior) > 1e-4
    ]


def _track(satellite: Satellite, span: Array, tolerance: float) -> list[bytes]:
    def under(times: Array) -> Array:
        lon, lat, _ = geodetic(satellite.orbit.states(times)[0])
        return np.vstack([place(lon, lat)[0], times])

    revolution, step = expand(np.full(len(span) - 1, 65))
    nodes = under(span[revolution] + np.diff(span)[revolution] * step / 64)
    label, lon, lat = draw(nodes, revolution, 0.8 * tolerance, lambda first, last: under((first[3] + last[3]) / 2))
    bounds = run_starts(label)[1:]
    return [wkb.multiline(cut_line(*line)) for line in zip(np.split(lon, bounds), np.split(lat, bounds))]


def _span_columns(satellites: Sequence[Satellite], spans: list[Array]) -> Columns:
    owner, _ = expand(np.array([len(span) - 1 for span in spans]))
    return {
        **satellite_columns(satellites, owner),
        "start_time": to_datetime64(np.concatenate([span[:-1] for span in spans])),
        "end_time": to_datetime64(np.concatenate([span[1:] for span in spans])),
    }
