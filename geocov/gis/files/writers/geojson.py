"""GeoJSON by RFC 7946, one feature to a line."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from itertools import chain, repeat
from json.encoder import encode_basestring

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import shapely

from ..chunks import Chunk
from ..columns import BOOLEAN, FLOAT, INTEGER, JSON, TEXT, texts
from .base import Append, Layer
from .lonlat import lonlat


@contextmanager
def writer(layer: Layer) -> Iterator[Append]:
    members = ",".join(encode_basestring(name).replace("%", "%%") + ":%s" for name in layer.first.columns)
    feature = '{"type":"Feature","properties":{' + members + '},"geometry":%s}'
    separators = chain(["\n"], repeat(",\n"))

    def features(chunk: Chunk) -> str:
        rows = zip(*map(_values, chunk.columns.values()), _geometries(chunk, layer.clockwise), strict=True)
        return next(separators) + ",\n".join(map(feature.__mod__, rows))

    with layer.opened() as stream:
        stream.write('{"type":"FeatureCollection","features":[')
        yield lambda chunk: stream.writelines(map(features, chunk.parts()))
        stream.write("\n]}\n")


def _geometries(chunk: Chunk, clockwise: bool) -> list[str]:
    shapes = np.full(chunk.size, None) if chunk.geometries is None else lonlat(chunk.geometries).shapes()
    shapes = shapely.orient_polygons(shapes, exterior_cw=clockwise)
    # An empty MultiPolygon is a valid list of no parts, but a point or a ring must have positions.
    shapes[shapely.is_empty(shapes) & (shapely.get_type_id(shapes) < shapely.GeometryType.MULTIPOINT)] = None
    return [text or "null" for text in shapely.to_geojson(shapes)]


def _values(column: pa.Array) -> list[str]:
    if column.type == FLOAT:
        column = texts(pc.if_else(pc.is_finite(column), column, None))
    elif column.type in (JSON, BOOLEAN, INTEGER):
        column = getattr(column, "storage", column).cast(TEXT)
    else:
        return ["null" if cell is None else encode_basestring(cell) for cell in texts(column).to_pylist()]
    return column.fill_null("null").to_pylist()
