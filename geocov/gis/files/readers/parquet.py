"""GeoParquet, or plain Parquet with coordinate columns."""

from __future__ import annotations

import json
from typing import Any

import pandas as pd
from pyproj import CRS

from ....core.errors import InputError
from ..libraries import require_arrow
from .source import BATCH_ROWS, Batch, Batches, Source
from .systems import WGS84, declared_crs
from .wkb import from_wkb


def read_parquet(source: Source) -> Batches:
    require_arrow()
    import pyarrow as pa
    import pyarrow.parquet as pq

    try:
        # Without a buffer of fixed size, a whole row group is loaded, and that may be the whole file.
        with source.path.open("rb") as stream, pq.ParquetFile(stream, buffer_size=1 << 20, pre_buffer=False) as file:
            total, schema = file.metadata.num_rows, file.schema_arrow
            source.check_rows(total, len(schema))
            if source.options.is_upload:
                _check_decoded_size(file, source)
            geo = json.loads((schema.metadata or {}).get(b"geo", b"{}"))
            count = 0
            for batch in file.iter_batches(BATCH_ROWS, use_threads=False) if total else [schema.empty_table()]:
                count += len(batch)
                yield _batch(pa.table(batch), geo, source, count / total if total else 1)
    except (InputError, MemoryError):
        raise
    except (pa.ArrowException, OSError, ValueError, LookupError, TypeError, AttributeError) as error:
        raise source.damaged("GeoParquet", error) from error


def _check_decoded_size(file: Any, source: Source) -> None:
    """A value that is repeated is stored once, so a small file can decode to a huge table."""
    import pyarrow as pa
    import pyarrow.compute as pc
    import pyarrow.parquet as pq

    groups = [file.metadata.row_group(at) for at in range(file.num_row_groups)]
    chunks = [group.column(at) for group in groups for at in range(group.num_columns)]
    widths = {column.path: max(column.length, 8) for column in file.schema}
    size = sum(max(chunk.total_uncompressed_size, chunk.num_values * widths[chunk.path_in_schema]) for chunk in chunks)
    source.check_document_size(size)
    texts = [column.path for column in file.schema if column.physical_type == "BYTE_ARRAY"]
    with pq.ParquetFile(source.path, read_dictionary=texts) as coded:
        arrays = [array for column in coded.read(use_threads=False) for array in column.chunks]
    while arrays:
        array = arrays.pop()
        if pa.types.is_dictionary(array.type):
            size += pc.sum(pc.binary_length(array.dictionary).take(array.indices)).as_py() or 0
        elif pa.types.is_nested(array.type):
            arrays += array.flatten() if pa.types.is_struct(array.type) else [array.values]
    source.check_document_size(size)


def _batch(table: Any, geo: dict[str, Any], source: Source, done: float) -> Batch:
    import pyarrow as pa

    name = geo.get("primary_column")
    if name is None:
        binary = [field.name for field in table.schema if field.type in (pa.binary(), pa.large_binary())]
        name = next((name for name in binary if name.lower() in ("geometry", "geom", "wkb", "wkb_geometry")), None)
    if name is None:
        return Batch(_frame(table), None, None, done)
    about = geo.get("columns", {}).get(name, {"crs": None})
    if about.get("encoding", "WKB").upper() == "WKB":
        geometry = from_wkb(table[name].to_numpy(), source)
    else:
        geometry = _from_geoarrow(table[name], about["encoding"])
    boxes = about.get("covering", {}).get("bbox", {}).get("xmin", [])[:1]
    return Batch(_frame(table.drop_columns([name, *boxes])), geometry, _crs(about, source), done)


def _crs(about: dict[str, Any], source: Source) -> CRS | None:
    if "crs" not in about:
        return WGS84
    return declared_crs(json.dumps(about["crs"]) if isinstance(about["crs"], dict) else about["crs"], source)


def _from_geoarrow(column: Any, encoding: str) -> Any:
    import geopandas as gpd
    import pyarrow as pa

    field = pa.field("geometry", column.type, metadata={"ARROW:extension:name": f"geoarrow.{encoding}"})
    return gpd.GeoDataFrame.from_arrow(pa.table([column], schema=pa.schema([field]))).geometry.to_numpy()


def _frame(table: Any) -> pd.DataFrame:
    """The dtypes follow from the schema alone, so that they do not change with the values of a batch."""
    import pyarrow as pa

    def nullable(kind: Any) -> Any:
        if pa.types.is_integer(kind):
            return pd.UInt64Dtype() if kind == pa.uint64() else pd.Int64Dtype()
        return pd.BooleanDtype() if pa.types.is_boolean(kind) else None

    table = table.drop_columns([name for name in table.column_names if name.startswith("__index_level_")])
    plain = [column.cast(column.type.value_type) if pa.types.is_dictionary(column.type) else column for column in table]
    if not plain:
        return pd.DataFrame(index=range(len(table)))
    return pa.table(plain, names=table.column_names).to_pandas(types_mapper=nullable, use_threads=False)
