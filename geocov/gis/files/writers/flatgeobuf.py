"""FlatGeobuf, without its spatial index, which would reorder the rows and drop those with no geometry."""

from __future__ import annotations

from contextlib import ExitStack
from pathlib import Path

from ....core.errors import InputError
from ..libraries import engine_for
from .base import Writer
from .gdal import GdalLayer, gdal_errors
from .rows import Rows


class FlatGeobufWriter(Writer):
    """To append to this format GDAL rewrites it, so the rows gather in a GeoPackage and are converted once."""

    def open(self, draft: Path, cleanup: ExitStack) -> None:
        self.draft, self._gathered = draft.with_name("draft.fgb"), draft.with_name("draft.gpkg")
        self._layer: GdalLayer | None = None

    def append(self, rows: Rows, layer: str) -> None:
        if rows.geometry is None:
            raise InputError("FlatGeobuf needs geometry, and this table has none. Write CSV instead.")
        rows = rows.with_text_for(["date"])
        if self._layer is None:
            self._layer = GdalLayer(self._gathered, "rows", "GPKG", self.request.engine, rows, SPATIAL_INDEX="NO")
            self._crs = None if rows.geometry is None or rows.geometry.crs is None else rows.geometry.crs.to_wkt()
        self._layer.append(rows)

    def finish(self) -> None:
        with gdal_errors("FlatGeobuf"):
            (self._with_fiona if engine_for(self.draft, self.request.engine) == "fiona" else self._with_pyogrio)(
                self.request.layers[0]
            )

    def _with_pyogrio(self, name: str) -> None:
        import pyogrio

        with pyogrio.open_arrow(self._gathered) as (meta, stream):
            geometry = {key: meta[key] for key in ("geometry_name", "geometry_type")}
            pyogrio.write_arrow(stream, self.draft, name, "FlatGeobuf", crs=self._crs, SPATIAL_INDEX="NO", **geometry)

    def _with_fiona(self, name: str) -> None:
        import fiona

        with fiona.open(self._gathered) as rows:
            index = "NO" if len(rows) else "YES"  # with no index and no rows, fiona's GDAL writes no header either
            options = {"layer": name, "crs_wkt": self._crs, "SPATIAL_INDEX": index}
            with fiona.open(self.draft, "w", "FlatGeobuf", rows.schema, **options) as layer:
                layer.writerecords(rows)
