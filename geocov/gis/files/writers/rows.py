"""Any frame as columns of a few kinds, which stay the same from one frame of a layer to the next."""

from __future__ import annotations

import datetime as dt
import json
import math
from collections.abc import Collection, Iterator
from typing import Any, NamedTuple

import geopandas as gpd
import numpy as np
import pandas as pd

from ....core.errors import InputError, some_of
from ..names import distinct, warn_of_new_names

_KINDS = {"b": "boolean", "i": "integer", "u": "integer", "f": "float", "M": "time"}
_INFERRED = {
    "boolean": "boolean", "integer": "integer", "floating": "float", "mixed-integer-float": "float", "datetime": "time",
    "date": "date", "string": "text", "empty": "text",
}  # fmt: skip
_DTYPES = {"boolean": "boolean", "integer": "Int64"}


class Rows(NamedTuple):
    table: pd.DataFrame
    kinds: list[str]
    """For each column: boolean, integer, float, time (UTC), date, text, or json (lists, dicts and mixtures)."""
    geometry: gpd.GeoSeries | None

    def columns(self) -> Iterator[tuple[str, pd.Series, str]]:
        for (name, column), kind in zip(self.table.items(), self.kinds, strict=True):
            yield name, column, kind

    def parts(self, size: int = 20_000) -> Iterator[Rows]:
        """Slices small enough to be held as Python objects."""
        if 0 < len(self.table) <= size:
            yield self
            return
        for start in range(0, len(self.table), size):
            part = slice(start, start + size)
            yield Rows(self.table.iloc[part], self.kinds, None if self.geometry is None else self.geometry.iloc[part])

    def with_text_for(self, kinds: Collection[str]) -> Rows:
        """For a format that lacks these kinds."""
        table = self.table.copy(deep=False)
        for name, column, kind in self.columns():
            if kind in kinds:
                table[name] = pd.Series(texts(column, kind), index=table.index, dtype="string").mask(column.isna())
        return Rows(table, ["text" if kind in kinds else kind for kind in self.kinds], self.geometry)


class _Schema(NamedTuple):
    given: list[str]
    names: list[str]
    kinds: list[str]
    crs: Any


class Layer:
    def __init__(self, name: str) -> None:
        self._name = name
        self._first: _Schema | None = None

    def rows(self, frame: pd.DataFrame) -> Rows:
        table, geometry = _split(frame)
        given = [str(name) for name in table.columns]
        crs = None if geometry is None else geometry.crs
        if self._first is None:
            names = distinct(given)
            warn_of_new_names("Columns must have different names", given, names)
            kinds = [_kind(column) for _, column in table.items()]
        elif given != self._first.given:
            raise InputError(
                f"Each frame of {self._name} must have {some_of(self._first.given)}, got {some_of(given)}."
            )
        elif crs != self._first.crs:
            raise InputError(f"Each frame of {self._name} must have the same CRS. Convert them with to_crs.")
        else:
            names, kinds = self._first.names, self._first.kinds
        columns = {
            name: _as_kind(column, kind) for name, (_, column), kind in zip(names, table.items(), kinds, strict=True)
        }
        self._first = _Schema(given, names, kinds, crs)
        return Rows(pd.DataFrame(columns, index=table.index, copy=False), kinds, geometry)


def texts(column: pd.Series, kind: str) -> list[str]:
    """The values as text, empty where they are missing. Floats read back exactly, and times are ISO 8601."""
    present = ~pd.isna(column.array)
    known = column.array if (is_full := present.all()) else column.array[present]
    if kind == "time":
        values = _iso_times(known)
    elif kind == "text":
        values = known.to_numpy(dtype=object).tolist()
    else:
        values = list(map(_as_text if kind == "json" else str, known.to_numpy().tolist()))
    if is_full:
        return values
    result = np.full(len(column), "", dtype=object)
    result[present] = values
    return result.tolist()


def as_json(value: Any) -> str:
    return json.dumps(_plain(value), ensure_ascii=False, separators=(",", ":"))


def _plain(value: Any) -> Any:
    if isinstance(value, np.ndarray | np.number | np.bool_):
        value = value.tolist()
    if isinstance(value, dict):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if value is None or value is pd.NA or value is pd.NaT or (isinstance(value, float) and not math.isfinite(value)):
        return None
    if isinstance(value, str | int | float):
        return value
    if isinstance(value, dt.date | dt.time):
        return value.isoformat()
    return value.hex() if isinstance(value, bytes) else str(value)


def _as_text(value: Any) -> str:
    plain = _plain(value)
    return plain if isinstance(plain, str) else as_json(plain)


def _iso_times(column: pd.arrays.DatetimeArray) -> list[str]:
    """The rows of a frame have the same number of decimals, which pandas needs to parse them as one column."""
    times = column.tz_localize(None).to_numpy()
    units: Any = (unit for unit in ("s", "ms", "us") if (times == times.astype(f"datetime64[{unit}]")).all())
    return np.datetime_as_string(times, unit=next(units, "ns"), timezone="UTC").tolist()


def _split(frame: pd.DataFrame) -> tuple[pd.DataFrame, gpd.GeoSeries | None]:
    if isinstance(frame, gpd.GeoSeries):
        frame = gpd.GeoDataFrame(geometry=frame)
    if not isinstance(frame, pd.DataFrame):
        raise InputError(f"`frame` must be a GeoDataFrame or a DataFrame, got {type(frame).__name__}.")
    table, geometry = pd.DataFrame(frame), None
    if isinstance(frame, gpd.GeoDataFrame) and frame.active_geometry_name in frame:
        table, geometry = table.drop(columns=frame.active_geometry_name), frame.geometry.reset_index(drop=True)
    names = list(table.index.names)
    is_label = names != [None] or (len(table) > 0 and table.index.dtype.kind not in "iu")
    keep = is_label and not all(name in table.columns for name in names)
    return table.reset_index(drop=not keep, allow_duplicates=True), geometry


def _kind(column: pd.Series) -> str:
    if isinstance(column.dtype, pd.CategoricalDtype):
        return _kind(column.cat.categories.to_series())
    kind = _KINDS.get(column.dtype.kind) or _INFERRED.get(pd.api.types.infer_dtype(column, skipna=True), "json")
    if kind == "integer" and column.dtype.kind != "i" and any(abs(int(value)) >= 2**63 for value in column.dropna()):
        return "json"
    return kind


def _as_kind(column: pd.Series, kind: str) -> pd.Series:
    if isinstance(column.dtype, pd.CategoricalDtype):
        column = column.astype(object)
    if (kind == "float" and column.dtype == float) or (kind == "time" and str(column.dtype).endswith("UTC]")):
        return column
    try:
        if kind == "float":
            return pd.Series(column.to_numpy(dtype=float, na_value=np.nan), index=column.index)
        if kind == "time":
            return pd.to_datetime(column, utc=True)
        if kind == "text":
            return (column if _kind(column) == "text" else column.map(_as_text, na_action="ignore")).astype("string")
        return column.astype(_DTYPES.get(kind, object))
    except (TypeError, ValueError, OverflowError):
        raise InputError(
            f"The column {column.name} holds {kind} values in the first frame and {column.dtype} in a later one. "
            "Give it one dtype."
        ) from None
