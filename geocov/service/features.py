"""The OGC collection `footprints`: a feature for each satellite and time."""

from __future__ import annotations

import json
import re
from threading import Lock
from typing import Any, NamedTuple

import geopandas as gpd
import numpy as np
import shapely

from ..core.arrays import Array
from ..core.earth.time import DAY, format_time, parse_time
from ..core.errors import InputError, reword, warn
from ..core.orbits.propagation import propagate
from ..gis.files import to_geojson
from .catalogue import Catalogue
from .models import Item
from .operations import footprints_at, stepped
from .problems import NotFound
from .work import Job

_ID = re.compile(r"([0-9]{1,9})(?:_([0-9T.]+Z))?")
_OPEN = ("", "..")
_KEPT = 4


class Selection(NamedTuple):
    """Footprints under their ids, and the `datetime` that gives the same ones again."""

    frame: gpd.GeoDataFrame
    datetime: str


class Collection:
    """An id is the satellite's place in the catalogue, from 1; in an interval, the time follows it.

    So a live layer keeps its ids as time goes by, and a client that asks again has no duplicates.
    """

    def __init__(self, catalogue: Catalogue) -> None:
        self._catalogue = catalogue
        self._recent: dict[str, tuple[gpd.GeoDataFrame, list[str]]] = {}  # each page would repeat all the work
        self._lock = Lock()

    def select(self, query: Item, job: Job) -> Selection:
        source = self._catalogue.source_of(query, job.limits)
        when = format_time(source.present()) if query.datetime is None else _pinned(query.datetime)
        key = when + query.model_dump_json(include=set(Item.model_fields) - {"datetime", "f"})
        found = self._recent.get(key)
        if found is None:
            found = _footprints(source, query, when, job), list(job.warnings)
            with self._lock:
                self._recent = dict([*self._recent.items(), (key, found)][-_KEPT:])
        for message in found[1]:
            warn(message)
        return Selection(found[0], when)

    def feature(self, feature_id: str, query: Item, job: Job) -> dict[str, Any]:
        source, match = self._catalogue.source_of(query, job.limits), _ID.fullmatch(feature_id)
        if not match or not 1 <= int(match[1]) <= len(source.satellites):
            raise NotFound(f"There is no footprint with the id {feature_id!r:.80}. Take ids from the items.")
        when = match[2] or query.datetime
        time = source.present() if when is None else parse_time(when, "datetime")
        satellite = source.satellites[int(match[1]) - 1]
        frame = footprints_at([satellite], query.sensor(), np.array([time]), query.tolerance_m, job)
        return features_of(frame.set_axis([feature_id]))[0]


def features_of(frame: gpd.GeoDataFrame) -> list[dict[str, Any]]:
    features = json.loads(to_geojson(frame.reset_index(drop=True)))["features"]
    for feature, feature_id in zip(features, frame.index, strict=True):
        feature["id"] = feature_id
        feature["geometry"] = feature["geometry"] or {"type": "MultiPolygon", "coordinates": []}
    return features


def within(frame: gpd.GeoDataFrame, bbox: list[float] | None) -> gpd.GeoDataFrame:
    if bbox is None:
        return frame
    west, south, east, north = bbox[:2] + bbox[len(bbox) // 2 :][:2]
    if len(bbox) % 2 or not np.isfinite(bbox).all() or south > north:
        raise InputError(f"`bbox` must be west,south,east,north with south at most north, got {bbox}.")
    # A view that is zoomed far out reaches beyond the world, and is not refused.
    west, south, east, north = np.clip([west, south, east, north], -1000, 1000)
    spans = [(west, east)] if west <= east else [(west, max(west, 180)), (min(east, -180), east)]
    boxes = [shapely.MultiPoint([(a, south), (a, north), (b, north), (b, south)]).convex_hull for a, b in spans]
    return frame[np.logical_or.reduce([shapely.intersects(frame.geometry.array, box) for box in boxes])]


def _pinned(datetime: str) -> str:
    """With "now" and open ends written out."""
    ends = [None if end in _OPEN else parse_time(end, "datetime") for end in datetime.split("/")]
    known = [end for end in ends if end is not None]
    if len(ends) > 2 or not known or known[0] > known[-1]:
        raise InputError(f"`datetime` must be an instant, or an interval from start/end, got {datetime!r}.")
    first, last = known[0] - DAY * (ends[0] is None), known[-1] + DAY * (ends[-1] is None)
    return "/".join(dict.fromkeys([format_time(first), format_time(last)]))


def _footprints(source: Catalogue, query: Item, when: str, job: Job) -> gpd.GeoDataFrame:
    satellites, (start, _, end) = source.select(query.satellites), when.partition("/")
    try:
        times: Array = stepped(start, end, query.step, job.limits) if end else np.array([parse_time(start)])
    except InputError as error:
        raise InputError(reword(str(error), dict.fromkeys(("start", "end", "time"), "`datetime`"))) from None
    job.limits.check_views(len(satellites), len(times))
    alive = propagate(satellites, times)[0]
    frame = footprints_at(alive, query.sensor(), times, query.tolerance_m, job)
    places = {satellite: place for place, satellite in enumerate(source.satellites, start=1)}
    suffixes = ["_" + re.sub("[-:]", "", format_time(time)) for time in times] if end else [""]
    return frame.set_axis([f"{places[satellite]}{suffix}" for satellite in alive for suffix in suffixes])
