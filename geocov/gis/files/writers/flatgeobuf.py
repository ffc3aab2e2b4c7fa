"""FlatGeobuf, without its spatial index, which would reorder the rows and drop those with no geometry."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from ..columns import DATE
from ..libraries import uses_fiona
from . import geopackage
from .base import Append, Layer, with_text_for


@contextmanager
def writer(layer: Layer) -> Iterator[Append]:
    """To append to this format GDAL rewrites it, so the rows gather in a GeoPackage and are converted once."""
    gathered, converted = layer.draft.with_name("draft.gpkg"), layer.draft.with_name("draft.fgb")
    with geopackage.writer(Layer(gathered, "rows", with_text_for(layer.first, DATE), layer.engine)) as append:
        yield lambda chunk: append(with_text_for(chunk, DATE))
    if uses_fiona(converted, layer.engine):
        import fiona

        with fiona.open(gathered) as rows:
            index = "NO" if len(rows) else "YES"  # with no index and no rows, fiona's GDAL writes no header either
            options = {"layer": layer.name, "crs": layer.crs, "SPATIAL_INDEX": index}
            with fiona.open(converted, "w", "FlatGeobuf", rows.schema, **options) as file:
                file.writerecords(rows)
    else:
        import pyogrio

        with pyogrio.open_arrow(gathered) as (meta, stream):
            options = {key: meta[key] for key in ("geometry_name", "geometry_type")} | {"crs": layer.crs}
            pyogrio.write_arrow(stream, converted, layer.name, "FlatGeobuf", SPATIAL_INDEX="NO", **options)
    converted.replace(layer.draft)
