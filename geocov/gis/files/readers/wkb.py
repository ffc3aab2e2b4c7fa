"""Well-known binary from a file."""

from __future__ import annotations

import struct

import numpy as np
import shapely

from ....core.arrays import Array
from .source import MAX_NESTING, Source

_SHORTEST_LEVEL = 9
_HAS_Z, _HAS_M, _HAS_SRID = 1 << 31, 1 << 30, 1 << 29


def from_wkb(values: Array, source: Source) -> Array:
    try:
        for value in values:  # GEOS parses by recursion, and deep nesting would overflow its stack
            if value is not None and len(value) > _SHORTEST_LEVEL * MAX_NESTING:
                _end_of(value, 0, 0, source)
        with np.errstate(all="ignore"):
            shapes = shapely.from_wkb(values, on_invalid="fix")  # closes rings that were left open
            unread = shapely.is_missing(shapes)
            shapes[unread] = shapely.from_wkb(values[unread], on_invalid="raise")
    except (shapely.errors.ShapelyError, NotImplementedError, struct.error) as error:
        raise source.damaged("points or polygons", error) from None
    return shapes


def _end_of(data: bytes, start: int, depth: int, source: Source) -> int:
    if depth > MAX_NESTING:
        raise source.too_deep()
    if data[start : start + 1] not in (b"\0", b"\1"):
        raise source.damaged("points or polygons", "a geometry is not WKB")
    integer = struct.Struct("<I" if data[start] else ">I")
    [code] = integer.unpack_from(data, start + 1)
    variant, kind = divmod(code & 0xFFFF, 1000)
    size = 8 * (2 + bool(code & _HAS_Z or variant in (1, 3)) + bool(code & _HAS_M or variant in (2, 3)))
    position = start + (9 if code & _HAS_SRID else 5)
    if kind == 1:
        return position + size
    if not 2 <= kind <= 7:
        raise source.damaged("points or polygons", "it has curves or surfaces")
    [count], position = integer.unpack_from(data, position), position + 4
    if kind == 2:
        return position + count * size
    for _ in range(count):
        if kind == 3:
            position += 4 + size * integer.unpack_from(data, position)[0]
        else:
            position = _end_of(data, position, depth + 1, source)
    return position
