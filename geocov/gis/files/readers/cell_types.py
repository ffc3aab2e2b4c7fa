"""Text columns as numbers or booleans, but only where nothing is lost: 007, 1.50 and NA stay text."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

TEXT = "str" if int(pd.__version__.split(".")[0]) >= 3 else object
_WHOLE = r"(?:0|-?[1-9][0-9]{0,%d})"
_FRACTION = r"-?(?:0|[1-9][0-9]{0,14})%s(?:0|[0-9]{1,20}(?<!0))"
_CELLS = {
    "integer": _WHOLE % 17,
    "float": _FRACTION % r"\." + r"|-?[1-9](?:\.[0-9]{1,16})?e[+-][0-9]{2}|" + _WHOLE % 14,
    "comma": _FRACTION % "," + "|" + _WHOLE % 14,
    "boolean": "True|False",
}
# One match over a whole column is many times faster than one for each cell.
_COLUMNS = {kind: re.compile(rf"(?:(?:{cell})?\0)*+") for kind, cell in _CELLS.items()}
_MANY_DIGITS = re.compile(r"\0(-?[0-9.,]{17,})")


class ColumnType:
    """What all the cells seen so far can be."""

    def __init__(self) -> None:
        self._possible = list(_COLUMNS)
        self._is_empty = True

    def see(self, cells: Sequence[str]) -> None:
        if not self._possible or not any(cells):
            return
        self._is_empty = False
        text = "\0".join(cells) + "\0"
        if text.count("\0") != len(cells):
            self._possible = []
        elif self._possible[0] == "integer" and max(map(len, cells)) <= 15 and _COLUMNS["integer"].fullmatch(text):
            self._possible = [kind for kind in self._possible if kind != "boolean"]
        else:
            self._possible = [kind for kind in self._possible if _COLUMNS[kind].fullmatch(text)]
            if {"float", "comma"} & set(self._possible) and not _fits_floats(text):
                self._possible = [kind for kind in self._possible if kind == "integer"]

    def kind(self, decimal_comma: bool) -> str:
        kinds = (kind for kind in self._possible if kind != "comma" or decimal_comma)
        return "text" if self._is_empty else next(kinds, "text")


def typed(cells: Sequence[str], kind: str) -> Any:
    """An empty cell is a missing value."""
    if kind == "text":
        values = np.array(cells, dtype=object)
        if "" in cells:
            values[values == ""] = None
        return pd.Series(values, dtype=TEXT)
    missing = np.array(cells, dtype=object) == "" if "" in cells else np.zeros(len(cells), dtype=bool)
    if kind == "boolean":
        return pd.arrays.BooleanArray(np.array(cells, dtype=object) == "True", missing)
    if kind == "comma" or missing.any():
        cells = [cell.replace(",", ".") or "0" for cell in cells]
    if kind == "integer":
        return pd.arrays.IntegerArray(np.fromiter(map(int, cells), np.int64, len(cells)), missing)
    return np.where(missing, np.nan, np.fromiter(map(float, cells), float, len(cells)))


def _fits_floats(text: str) -> bool:
    """Any 15 digits fit. More do if they were printed from a float."""
    long = _MANY_DIGITS.findall("\0" + text.replace(",", "."))
    return all(cell in (repr(value := float(cell)), f"{value:.17g}") for cell in long)
