"""Satellites from the content of an orbit file, whatever its format. Nothing here touches the disk or the network."""

from __future__ import annotations

from ..errors import InputError
from ..text import MAX_BYTES, decode
from .element_sets import ElementSet
from .satellite import sgp4_satellite
from .satellites import Satellites
from .tle import has_tle, parse_tle

_PLACEHOLDER_NUMBERS = (None, 0, 99999)


def parse_orbits(data: bytes | str, source: str = "the text", *, max_bytes: int = MAX_BYTES) -> Satellites:
    """The satellites in `data`. `source` names it in messages."""
    text = decode(data, source, max_bytes)
    if has_tle(text):
        return _from_element_sets(parse_tle(text, source))
    raise InputError(f"No orbits were found in {source}.")


def _from_element_sets(sets: list[ElementSet]) -> Satellites:
    """One satellite for each catalogue number, unless the number is a placeholder that several share."""
    by_number: dict[int | str | None, list[ElementSet]] = {}
    for elements in sets:
        key = elements.name if elements.catalog_number in _PLACEHOLDER_NUMBERS else elements.catalog_number
        by_number.setdefault(key, []).append(elements)
    groups = []
    for group in by_number.values():
        groups += [[elements] for elements in group] if _in_two_places(group) else [group]
    return Satellites(sgp4_satellite(group) for group in groups)


def _in_two_places(sets: list[ElementSet]) -> bool:
    """Whether two sets of one epoch are too far apart to be two fits of one orbit."""
    seen: dict[float, tuple[float, ...]] = {}
    for s in sets:
        place = s.inclination_deg, s.raan_deg, s.arg_perigee_deg + s.mean_anomaly_deg, 100 * s.revolutions_per_day
        if any(abs((a - b + 180) % 360 - 180) > 1 for a, b in zip(place, seen.setdefault(s.epoch, place))):
            return True
    return False
