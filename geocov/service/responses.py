"""Results as GeoJSON, GeoPackage or CSV, with the warnings that came up."""

from __future__ import annotations

import io
import json
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import geopandas as gpd
from fastapi import Response
from fastapi.responses import StreamingResponse

from ..gis.files import to_geojson, write, write_stream
from .models import Operation

GEOJSON = "application/geo+json"
MEDIA_TYPES = {"geojson": GEOJSON, "gpkg": "application/geopackage+sqlite3", "csv": "text/csv"}
WARNINGS_HEADER = "Geocov-Warnings"
_CHUNK = 500_000


def encoded(frame: gpd.GeoDataFrame, name: str, request: Operation, accept: str, warnings: list[str]) -> Response:
    """`warnings` is read last: writing may add to it."""
    chosen = request.format or _accepted(accept)
    headers = {"Vary": "Accept"}
    if chosen == "geojson":
        collection = to_geojson(frame, clockwise=request.clockwise)
        body = with_members(collection, {"warnings": warnings} if warnings else {}).encode()
    else:
        body = _geopackage(frame, name) if chosen == "gpkg" else _csv(frame)
        headers["Content-Disposition"] = f'attachment; filename="{name}.{chosen}"'
    return respond(body, MEDIA_TYPES[chosen], warnings, headers)


def respond(body: bytes, media_type: str, warnings: list[str], headers: Mapping[str, str] | None = None) -> Response:
    headers = dict(headers or {})
    if warnings:  # as ASCII JSON, and short enough for a proxy's buffer
        shown = [message[:400] for message in warnings[:8]]
        while len(json.dumps(shown)) > 3000:
            shown.pop()
        headers[WARNINGS_HEADER] = json.dumps(shown).replace("\x7f", r"\u007f")
    if len(body) <= _CHUNK:
        return Response(body, headers=headers, media_type=media_type)
    # In pieces, so that compressing a large body does not hold the event loop.
    chunks = (body[start : start + _CHUNK] for start in range(0, len(body), _CHUNK))
    return StreamingResponse(chunks, headers=headers, media_type=media_type)


def with_members(document: str, members: Mapping[str, Any]) -> str:
    """The text of a JSON object with more members, without parsing it again."""
    return f"{document.rstrip()[:-1]},{json.dumps(members)[1:]}" if members else document


def _accepted(accept: str) -> str:
    """The format that the Accept header rates highest; the first named wins a tie."""
    formats = {media_type: name for name, media_type in MEDIA_TYPES.items()} | {"application/json": "geojson"}
    best, best_quality = "geojson", 0.0
    for entry in accept.lower().replace(" ", "").split(","):
        media_type, *options = entry.split(";")
        try:
            quality = next((float(option[2:]) for option in options if option.startswith("q=")), 1.0)
        except ValueError:
            continue
        if media_type in formats and quality > best_quality:
            best, best_quality = formats[media_type], quality
    return best


def _csv(frame: gpd.GeoDataFrame) -> bytes:
    stream = io.StringIO()
    write_stream([frame], stream, "csv")
    return stream.getvalue().encode()


def _geopackage(frame: gpd.GeoDataFrame, name: str) -> bytes:
    with tempfile.TemporaryDirectory(prefix="geocov-") as folder:
        path = Path(folder) / f"{name}.gpkg"
        write(frame, path, layer=name)
        return path.read_bytes()
