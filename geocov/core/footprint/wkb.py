"""Well-known binary for polygons and lines in longitude and latitude."""

from __future__ import annotations

import struct
from collections.abc import Sequence

import numpy as np

from ..arrays import Array

Polygon = Sequence[Array]
"""Closed rings of (lon, lat) rows in degrees: the exterior, then the holes."""

_POINT, _LINE, _POLYGON, _MULTI_LINE, _MULTI_POLYGON = 1, 2, 3, 5, 6


def multipolygon(polygons: Sequence[Polygon]) -> bytes:
    parts = [_header(_POLYGON, len(rings)) + b"".join(_counted(ring) for ring in rings) for rings in polygons]
    return _header(_MULTI_POLYGON, len(parts)) + b"".join(parts)


def multiline(lines: Sequence[Array]) -> bytes:
    return _header(_MULTI_LINE, len(lines)) + b"".join(struct.pack("<BI", 1, _LINE) + _counted(line) for line in lines)


def polygons_of(wkb: bytes) -> list[Polygon]:
    """The polygons in two-dimensional WKB of any type. Points and lines, which overlays can leave, are passed over."""
    polygons: list[Polygon] = []
    at = 0
    while at < len(wkb):
        order = "<" if wkb[at] else ">"
        kind, count = struct.unpack_from(order + "II", wkb, at + 1)
        at += {_POINT: 21, _LINE: 9 + 16 * count}.get(kind, 9)
        if kind == _POLYGON and count:
            rings = []
            for _ in range(count):
                (length,) = struct.unpack_from(order + "I", wkb, at)
                rings.append(np.frombuffer(wkb, order + "f8", 2 * length, at + 4).reshape(-1, 2))
                at += 4 + 16 * length
            polygons.append(rings)
    return polygons


def _header(kind: int, count: int) -> bytes:
    return struct.pack("<BII", 1, kind, count)


def _counted(points: Array) -> bytes:
    return struct.pack("<I", len(points)) + points.astype("<f8").tobytes()


WORLD = multipolygon([[np.array([[-180, -90], [180, -90], [180, 90], [-180, 90], [-180, -90]])]])
