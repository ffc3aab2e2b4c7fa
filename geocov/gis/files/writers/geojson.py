"""GeoJSON by RFC 7946, one feature to a line."""

from __future__ import annotations

import io
from contextlib import ExitStack
from json.encoder import encode_basestring
from pathlib import Path
from typing import TextIO

import numpy as np
import pandas as pd
import shapely

from .base import Writer
from .lonlat import lonlat
from .rows import Layer, Rows, as_json, texts


def to_geojson(frame: pd.DataFrame, *, clockwise: bool = False) -> str:
    """The frame as a FeatureCollection. Exterior rings run counter-clockwise, or `clockwise` for D3."""
    stream = io.StringIO()
    text = GeoJsonText(stream, clockwise)
    text.append(Layer("the collection").rows(frame))
    text.finish()
    return stream.getvalue()


class GeoJsonText:
    def __init__(self, stream: TextIO, clockwise: bool) -> None:
        self._stream, self._clockwise = stream, clockwise
        self._opening = '{"type":"FeatureCollection","features":['

    def append(self, rows: Rows) -> None:
        members = ",".join(encode_basestring(name).replace("%", "%%") + ":%s" for name in rows.table.columns)
        feature = '{"type":"Feature","properties":{' + members + '},"geometry":%s}'
        for part in rows.parts():
            columns = [_values(column, kind) for _, column, kind in part.columns()]
            features = map(feature.__mod__, zip(*columns, self._geometries(part), strict=True))
            self._stream.write((self._opening or ",") + "\n" + ",\n".join(features))
            self._opening = ""

    def finish(self) -> None:
        self._stream.write(self._opening + "\n]}\n")

    def _geometries(self, rows: Rows) -> list[str]:
        geometry = shapely.orient_polygons(lonlat(rows), exterior_cw=self._clockwise)
        # An empty MultiPolygon is a valid list of no parts, but a point or a ring must have positions.
        geometry[shapely.is_empty(geometry) & (shapely.get_type_id(geometry) < shapely.GeometryType.MULTIPOINT)] = None
        return [text or "null" for text in shapely.to_geojson(geometry)]


class GeoJsonWriter(Writer):
    def open(self, draft: Path, cleanup: ExitStack) -> None:
        super().open(draft, cleanup)
        self._stream = cleanup.enter_context(draft.open("w", encoding="utf-8", newline=""))
        self._text = GeoJsonText(self._stream, self.request.clockwise)

    def append(self, rows: Rows, layer: str) -> None:
        self._text.append(rows)

    def finish(self) -> None:
        self._text.finish()
        self._stream.close()


def _values(column: pd.Series, kind: str) -> list[str]:
    if kind == "json":
        return list(map(as_json, column.tolist()))
    values = texts(column, kind)
    if kind == "boolean":
        values = list(map(str.lower, values))
    elif kind not in ("integer", "float"):
        values = list(map(encode_basestring, values))
    for row in np.flatnonzero(~np.isfinite(column.to_numpy()) if kind == "float" else pd.isna(column.array)).tolist():
        values[row] = "null"
    return values
