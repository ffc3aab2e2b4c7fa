"""KML 2.2, with the columns as typed extended data."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from html import escape
from typing import Any

import numpy as np
import shapely

from ..chunks import Chunk
from ..columns import BOOLEAN, FLOAT, INTEGER, floats, texts
from .base import Append, Layer, xml_safe
from .lonlat import lonlat

_TYPES = {BOOLEAN: "bool", INTEGER: "int", FLOAT: "double"}
_HEAD = """<?xml version="1.0" encoding="UTF-8"?>
<kml xmlns="http://www.opengis.net/kml/2.2"><Document><name>{name}</name>
<Style id="area"><LineStyle><color>ffb27200</color></LineStyle><PolyStyle><color>40b27200</color></PolyStyle></Style>
<Schema name="columns" id="columns">{fields}</Schema>
"""
_PLACEMARK = """<Placemark>{title}<styleUrl>#area</styleUrl><ExtendedData><SchemaData schemaUrl="#columns">{data}\
</SchemaData></ExtendedData>{geometry}</Placemark>
"""


@contextmanager
def writer(layer: Layer) -> Iterator[Append]:
    types = {name: _TYPES.get(column.type, "string") for name, column in layer.first.columns.items()}

    def append(chunk: Chunk) -> None:
        for name, column in chunk.columns.items():
            # KML's integers have 32 bits. A double is exact up to 2^53, and GDAL reads an unknown type as text.
            largest = np.nanmax(np.abs(floats(column)), initial=0) if column.type == INTEGER else 0
            if largest >= 2**31 and types[name] != "long":
                types[name] = "double" if largest < 2**53 else "long"
        for part in chunk.parts():
            stream.writelines(_placemarks(part))

    with layer.opened() as stream:
        stream.write(_head(layer.name, types))
        yield append
        stream.write("</Document></kml>\n")
        stream.seek(0)
        stream.write(_head(layer.name, types))


def _head(title: str, types: dict[str, str]) -> str:
    """Padded to one length whatever the types, so that it can be written again when they are all known."""
    declared = {_escaped(name): f'type="{kind}"'.ljust(len('type="string"')) for name, kind in types.items()}
    fields = "".join(f'<SimpleField name="{name}" {kind}/>' for name, kind in declared.items())
    return _HEAD.format(name=_escaped(title), fields=fields)


def _placemarks(chunk: Chunk) -> Iterator[str]:
    names = list(chunk.columns)
    label = next((name for wanted in ("name", "satellite") for name in names if name.lower() == wanted), None)
    # Older versions of GDAL read "true" as 0.
    columns = (column.cast(INTEGER) if column.type == BOOLEAN else column for column in chunk.columns.values())
    shapes = shapely.orient_polygons(lonlat(chunk.geometries).shapes()) if chunk.geometries else [None] * chunk.size
    for shape, *row in zip(shapes, *(texts(column).tolist() for column in columns), strict=True):
        cells = {name: _escaped(cell) for name, cell in zip(names, row, strict=True) if cell}
        data = "".join(f'<SimpleData name="{_escaped(name)}">{cell}</SimpleData>' for name, cell in cells.items())
        title = f"<name>{cells[label]}</name>" if label in cells else ""
        yield _PLACEMARK.format(title=title, data=data, geometry=_geometry(shape))


def _geometry(shape: Any) -> str:
    if shape is None or shape.is_empty:
        return ""
    if hasattr(shape, "geoms"):
        return f"<MultiGeometry>{''.join(map(_geometry, shape.geoms))}</MultiGeometry>"
    if shape.geom_type == "Polygon":
        holes = "".join(f"<innerBoundaryIs>{_geometry(ring)}</innerBoundaryIs>" for ring in shape.interiors)
        return f"<Polygon><outerBoundaryIs>{_geometry(shape.exterior)}</outerBoundaryIs>{holes}</Polygon>"
    positions = shapely.get_coordinates(shape, include_z=shape.has_z).tolist()
    text = " ".join(",".join(map(repr, position)) for position in positions)
    mode = "<altitudeMode>absolute</altitudeMode>" if shape.has_z and shape.geom_type == "Point" else ""
    return f"<{shape.geom_type}>{mode}<coordinates>{text}</coordinates></{shape.geom_type}>"


def _escaped(text: str) -> str:
    return escape(xml_safe(text)).replace("\r", "&#13;")
