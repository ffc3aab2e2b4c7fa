"""GeoParquet 1.0, one row group for each frame."""

from __future__ import annotations

import json
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import geopandas as gpd
import numpy as np
import shapely

from ..libraries import require_arrow
from ..names import distinct
from .base import Writer
from .rows import Rows


class ParquetWriter(Writer):
    def check(self) -> None:
        require_arrow()
        super().check()

    def open(self, draft: Path, cleanup: ExitStack) -> None:
        super().open(draft, cleanup)
        self._cleanup = cleanup
        self._file: Any = None

    def append(self, rows: Rows, layer: str) -> None:
        import pyarrow as pa
        import pyarrow.parquet as pq

        rows = rows.with_text_for(["json"])
        table = pa.Table.from_pandas(rows.table, preserve_index=False)
        if rows.geometry is not None:
            [name] = distinct(["geometry"], reserved=table.column_names)
            wkb = pa.array(shapely.to_wkb(np.asarray(rows.geometry.array), flavor="iso"), pa.binary())
            metadata = {**table.schema.metadata, b"geo": _metadata(name, rows.geometry)}
            table = pa.table([*table.columns, wkb], names=[*table.column_names, name], metadata=metadata)
        if self._file is None:
            self._file = self._cleanup.enter_context(pq.ParquetWriter(self.draft, table.schema))
        self._file.write_table(table.cast(self._file.schema))

    def finish(self) -> None:
        self._file.close()


def _metadata(name: str, geometry: gpd.GeoSeries) -> str:
    """No geometry types are listed, since those of later frames are not yet known."""
    crs = None if geometry.crs is None else geometry.crs.to_json_dict()
    column: dict[str, Any] = {"encoding": "WKB", "geometry_types": [], "crs": crs}
    return json.dumps({"version": "1.0.0", "primary_column": name, "columns": {name: column}})
