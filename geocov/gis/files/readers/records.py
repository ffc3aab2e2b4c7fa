"""Features that each have their own set of properties, as one table."""

from __future__ import annotations

from typing import Any

import pandas as pd

from .cell_types import TEXT
from .source import Source


def columns_of(records: list[dict[str, Any]], source: Source) -> dict[str, list[Any]]:
    names = dict.fromkeys(name for record in records for name in record)
    source.check_rows(len(records), len(names))
    return {name: [record.get(name) for record in records] for name in names}


def column_of(values: list[Any]) -> pd.Series:
    """Lists, objects and mixtures stay as they are."""
    types = set(map(type, values)) - {type(None)}
    largest = max((abs(value) for value in values if type(value) is int), default=0) if int in types else 0
    dtype: Any = object
    if types <= {str}:
        dtype = TEXT
    elif types == {bool}:
        dtype = "boolean"
    elif types == {int} and largest < 2**63:
        dtype = "Int64"
    elif types <= {int, float} and largest <= 2**53:
        dtype = float
    return pd.Series(values, dtype=dtype)
