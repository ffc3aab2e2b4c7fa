"""Shapefiles, loose or zipped."""

from __future__ import annotations

import zipfile
from contextlib import ExitStack
from pathlib import Path

from ....core.errors import InputError, LimitError
from ..atomic import check_target, move
from .base import Writer
from .gdal import GdalLayer
from .rows import Rows, texts

MAX_TEXT_BYTES = 254
MAX_COLUMNS = 255
MAX_FILE_BYTES = 2**31
_PARTS = (".dbf", ".shx", ".prj", ".cpg", ".qix", ".sbn", ".sbx", ".qpj")
_REMEDY = "Write a GeoPackage instead."


class _Shapefile(Writer):
    def open(self, draft: Path, cleanup: ExitStack) -> None:
        super().open(draft, cleanup)
        self._folder = draft.parent / "parts"
        self._folder.mkdir()
        self._layer: GdalLayer | None = None

    def append(self, rows: Rows, layer: str) -> None:
        rows = rows.with_text_for(["time", "json"])
        _check_fit(rows)
        if self._layer is None:
            path = self._folder / "draft.shp"
            self._layer = GdalLayer(path, "draft", "ESRI Shapefile", self.request.engine, rows, ENCODING="UTF-8")
        self._layer.append(rows)
        if any(part.stat().st_size >= MAX_FILE_BYTES for part in self._folder.iterdir()):
            raise LimitError(f"A shapefile holds at most 2 GB. {_REMEDY}")


class ShapefileWriter(_Shapefile):
    def check(self) -> None:
        for path in (self.request.path, *map(self._part, _PARTS[:4])):
            check_target(path, overwrite=self.request.overwrite)

    def finish(self) -> None:
        """Each append leaves the draft complete."""

    def publish(self) -> None:
        for suffix in _PARTS:
            if (part := self._folder / f"draft{suffix}").exists():
                move(part, self._part(suffix))
            else:  # an index or a CRS of the earlier file would be taken for this one's
                self._part(suffix).unlink(missing_ok=True)
        move(self._folder / "draft.shp", self.request.path)

    def _part(self, suffix: str) -> Path:
        return self.request.path.with_suffix(suffix.upper() if self.request.path.suffix.isupper() else suffix)


class ZippedShapefileWriter(_Shapefile):
    def finish(self) -> None:
        with zipfile.ZipFile(self.draft, "w", zipfile.ZIP_DEFLATED) as archive:
            for part in sorted(self._folder.iterdir()):
                archive.write(part, self.draft.stem.removesuffix(".shp") + part.suffix)


def _check_fit(rows: Rows) -> None:
    if rows.geometry is None:
        raise InputError("A shapefile needs geometry, and this table has none. Write CSV instead.")
    if len(kinds := {kind.removeprefix("Multi") for kind in rows.geometry.geom_type.dropna().unique()}) > 1:
        raise InputError(f"A shapefile holds one kind of geometry, got {' and '.join(sorted(kinds))}. {_REMEDY}")
    if len(rows.kinds) > MAX_COLUMNS:
        raise LimitError(f"A shapefile holds at most {MAX_COLUMNS} columns, got {len(rows.kinds)}. {_REMEDY}")
    for name, column, kind in rows.columns():
        if kind == "text" and (size := max(map(len, map(str.encode, texts(column, kind))), default=0)) > MAX_TEXT_BYTES:
            raise LimitError(f"A shapefile holds {MAX_TEXT_BYTES} bytes of text, and {name} has {size:,}. {_REMEDY}")
