"""The placemarks of a KML file, from all its folders. Network links are not followed."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

import numpy as np
import pandas as pd
import shapely

from ....core.errors import InputError, warn
from .cell_types import ColumnType, typed
from .encoding import checked_encoding, encoding_of, undecodable
from .markup import entities_refused
from .records import columns_of
from .source import MAX_NESTING, Batch, Batches, Source
from .systems import WGS84

_GEOMETRIES = ("Point", "Polygon", "LineString", "LinearRing", "MultiGeometry")
_DECLARED_ENCODING = re.compile(rb"\s*<\?xml[^>]*encoding=[\"'](?!utf)([\w-]+)", re.I)


def read_kml(source: Source) -> Batches:
    source.check_document_size(source.path.stat().st_size)
    root = _parse(source)
    if root.tag not in ("kml", "Document", "Folder", "Placemark"):
        raise source.damaged("KML", f"its root is {root.tag}")
    if root.find(".//NetworkLink") is not None:
        warn(f"The network links in {source.name} are not followed.")
    placemarks = list(_placemarks(root, ()))
    if source.options.layer is not None:
        layer = source.pick(list(dict.fromkeys(name for _, names in placemarks for _, name in names)), "folder")
        placemarks = [(mark, names) for mark, names in placemarks if any(name == layer for _, name in names)]
    source.check_rows(len(placemarks))
    shapes = np.full(len(placemarks), None)
    shapes[:] = [_shape_of(mark, number, source) for number, (mark, _) in enumerate(placemarks, start=1)]
    types = {field.get("name", ""): field.get("type") for field in root.iter("SimpleField")}
    records = [_record(mark, types) for mark, _ in placemarks]
    folders = [next((name for tag, name in reversed(names) if tag == "Folder"), "") for _, names in placemarks]
    if len(set(folders)) > 1:
        records = [
            record | {"folder": record.get("folder", folder)} for record, folder in zip(records, folders, strict=True)
        ]
    if records:  # the schema gives the order of the columns, and those that are empty
        records[0] = (
            {tag: "" for tag in ("name", "description") if tag in records[0] and tag not in types}
            | dict.fromkeys(types, "")
            | records[0]
        )
    table = {name: _column(cells, types.get(name), name) for name, cells in columns_of(records, source).items()}
    yield Batch(pd.DataFrame(table, index=range(len(shapes))), shapes, WGS84, 1)


def _parse(source: Source) -> Element:
    """Tags lose their namespace, which differs among the versions of KML."""
    builder, depth = TreeBuilder(), 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal depth
        if (depth := depth + 1) > MAX_NESTING:
            raise source.too_deep()
        builder.start(tag.rpartition(":")[2], attributes)

    def end(tag: str) -> None:
        nonlocal depth
        depth -= 1
        builder.end(tag.rpartition(":")[2])

    def refuse(*_: object) -> None:
        raise entities_refused(source)

    parser = expat.ParserCreate()
    parser.StartElementHandler, parser.EndElementHandler, parser.CharacterDataHandler = start, end, builder.data
    parser.EntityDeclHandler = refuse
    try:
        parser.Parse(_text(source).strip(), True)
    except expat.ExpatError as error:
        raise source.damaged("KML", error) from None
    return builder.close()


def _text(source: Source) -> str:
    data = source.path.read_bytes()
    declared = None if source.options.encoding else _DECLARED_ENCODING.match(data[:200])
    encoding = checked_encoding(declared[1].decode()) if declared else encoding_of(source)
    try:
        return data.decode(encoding)
    except UnicodeError:
        raise undecodable(source, encoding) from None


def _placemarks(element: Element, path: tuple[tuple[str, str], ...]) -> Iterator[tuple[Element, tuple[Any, ...]]]:
    """Each placemark, with the tag and name of every container round it."""
    if element.tag == "Placemark":
        yield element, path
    elif element.tag in ("kml", "Document", "Folder"):
        name = element.findtext("name", "").strip()
        for child in element:
            yield from _placemarks(child, (*path, (element.tag, name)) if name else path)


def _record(placemark: Element, types: dict[str, str | None]) -> dict[str, str]:
    data = {item.get("name", ""): item.findtext("value", "") for item in placemark.iter("Data")}
    data |= {item.get("name", ""): item.text or "" for item in placemark.iter("SimpleData")}
    record = {}
    for tag in ("name", "description"):
        text = placemark.findtext(tag, "").strip()
        is_label = tag == "name" and any(data.get(key) == text for key in types if key.lower() in ("name", "satellite"))
        if text and not is_label:
            record[f"kml_{tag}" if data.get(tag, text) != text else tag] = text
    return record | data


def _column(values: list[str | None], declared: str | None, name: str) -> Any:
    cells = [value or "" for value in values]
    if declared == "string" or name in ("name", "description", "folder"):
        return typed(cells, "text")
    if declared == "bool":
        cells = [{"true": "True", "1": "True", "false": "False", "0": "False"}.get(cell, cell) for cell in cells]
    column_type = ColumnType()
    column_type.see(cells)
    return typed(cells, column_type.kind(decimal_comma=False))


def _shape_of(placemark: Element, number: int, source: Source) -> Any:
    try:
        with np.errstate(all="ignore"):
            return next((_shape(child) for child in placemark if child.tag in _GEOMETRIES), None)
    except (ValueError, TypeError, shapely.errors.ShapelyError):
        raise InputError(
            f"In {source.name}, placemark {number}: {placemark.findtext('.//coordinates', '').strip()!r:.60} does not "
            "make its shape. Write each position as longitude,latitude."
        ) from None


def _shape(element: Element) -> Any:
    if element.tag == "MultiGeometry":
        parts = shapely.get_parts([_shape(child) for child in element if child.tag in _GEOMETRIES] or None)
        areas = [part for part in parts if part.geom_type == "Polygon"]  # a point beside them only carries the label
        if areas or all(part.geom_type == "Point" for part in parts):
            return shapely.MultiPolygon(areas) if areas else shapely.MultiPoint(list(parts))
        return shapely.GeometryCollection(list(parts))
    if element.tag == "Polygon":
        holes = [_positions(ring) for ring in element.iterfind("innerBoundaryIs/LinearRing")]
        return shapely.Polygon(_positions(element.find("outerBoundaryIs/LinearRing")), holes)
    if element.tag == "Point":
        # In any other mode the altitude is ignored, or counts from the ground.
        positions = _positions(element, 3 if element.findtext("altitudeMode", "").strip() == "absolute" else 2)
        return shapely.Point(positions) if positions else None
    return (shapely.Polygon if element.tag == "LinearRing" else shapely.LineString)(_positions(element))


def _positions(element: Element | None, dimensions: int = 2) -> list[list[float]]:
    text = "" if element is None else " ".join(element.findtext("coordinates", "").split())
    positions = [position.rstrip(",").split(",") for position in text.replace(", ", ",").replace(" ,", ",").split()]
    if any(len(position) not in (2, 3) for position in positions):
        raise ValueError(text)
    return [[float(value) for value in position[:dimensions]] for position in positions]
