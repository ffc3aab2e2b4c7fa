"""KML 2.2 and KMZ, with the columns as typed extended data."""

from __future__ import annotations

import zipfile
from contextlib import ExitStack
from html import escape
from pathlib import Path
from typing import Any

import shapely

from .base import Writer
from .lonlat import lonlat
from .markup import xml_safe
from .rows import Rows, texts

_TYPES = {"boolean": "bool", "integer": "int", "float": "double"}
_HEAD = """<?xml version="1.0" encoding="UTF-8"?>
<kml xmlns="http://www.opengis.net/kml/2.2"><Document><name>{name}</name>
<Style id="area"><LineStyle><color>ffb27200</color></LineStyle><PolyStyle><color>40b27200</color></PolyStyle></Style>
<Schema name="columns" id="columns">{fields}</Schema>
"""


class KmlWriter(Writer):
    def open(self, draft: Path, cleanup: ExitStack) -> None:
        super().open(draft, cleanup)
        self._document = draft.with_name("doc.kml") if draft.suffix.lower() == ".kmz" else draft
        self._stream = cleanup.enter_context(self._document.open("w", encoding="utf-8", newline=""))
        self._has_head = False

    def append(self, rows: Rows, layer: str) -> None:
        names = list(rows.table.columns)
        if not self._has_head:
            fields = "".join(
                f'<SimpleField name="{_escaped(name)}" type="{_TYPES.get(kind, "string")}"/>'
                for name, _, kind in rows.columns()
            )
            self._stream.write(_HEAD.format(name=_escaped(layer), fields=fields))
            self._has_head = True
        label = next((name for wanted in ("name", "satellite") for name in names if name.lower() == wanted), None)
        for part in rows.parts():
            columns = [  # older versions of GDAL read "true" as 0
                texts(column.astype("Int64") if kind == "boolean" else column, kind)
                for _, column, kind in part.columns()
            ]
            for shape, *cells in zip(shapely.orient_polygons(lonlat(part)), *columns, strict=True):
                self._stream.write(_placemark(shape, dict(zip(names, cells, strict=True)), label))

    def finish(self) -> None:
        self._stream.write("</Document></kml>\n")
        self._stream.close()
        if self._document != self.draft:
            with zipfile.ZipFile(self.draft, "w", zipfile.ZIP_DEFLATED) as archive:
                archive.write(self._document, "doc.kml")


def _placemark(shape: Any, cells: dict[str, str], label: str | None) -> str:
    data = "".join(
        f'<SimpleData name="{_escaped(name)}">{_escaped(cell)}</SimpleData>' for name, cell in cells.items() if cell
    )
    title = f"<name>{_escaped(cells[label])}</name>" if label and cells[label] else ""
    return (
        f'<Placemark>{title}<styleUrl>#area</styleUrl><ExtendedData><SchemaData schemaUrl="#columns">{data}'
        f"</SchemaData></ExtendedData>{_geometry(shape)}</Placemark>\n"
    )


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
