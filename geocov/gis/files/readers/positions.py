"""Geometry from the columns of a table, with bad rows named by their line."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from operator import attrgetter
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
import shapely
from pyproj import CRS

from ....core.arrays import Array
from ....core.errors import InputError, some_of, warn
from .numbers import MISSING, numbers, uses_decimal_comma
from .position_names import WKT, WKT_POINTS, Position, candidates, choose, counts_south_or_west, words, z_column
from .source import Options
from .systems import WGS84, in_degrees, parse_crs
from .wkt import looks_like_wkt, shapes_of

Table: TypeAlias = Mapping[str, Sequence[str]] | pd.DataFrame
_LETTERED = re.compile(r"^\s*[NSEWnsew]|[NSEW]\s*$")
_HEMISPHERE_NAME = re.compile(r"ns|ew|we|.*(hem|dir|ref|card).*")


class Locator:
    """Finds the position columns of a table once, and reads them batch by batch."""

    def __init__(self, sample: Table, source: str, options: Options, unit: str = "row", comma: bool = False) -> None:
        names = [str(name) for name in sample]
        found = sorted(filter(None, (borne_out(each, sample) for each in candidates(names))), key=attrgetter("rank"))
        self.position = choose(names, found, source, options)
        self._source, self._unit = source, unit
        cells = [cell for name, _ in self._axes() for cell in _cells(sample[name][:1000])]
        self.decimal_comma = uses_decimal_comma(cells, by_default=comma)
        self._signs = [_hemisphere_column(sample, name, axis) for name, axis in self._axes()]
        self._given = options.crs
        self._angular = options.crs is None or options.crs.is_geographic
        self.crs: CRS | None = options.crs or (None if self.position.wkt or self.position.is_xy else WGS84)
        """None where the file does not say."""
        is_geocentric = options.crs is not None and options.crs.is_geocentric
        self._z = z_column(names, self.position.x, source) if is_geocentric and self.position.x else None
        self._negated = [
            name
            for (name, _), sign in zip(self._axes(), self._signs, strict=True)
            if self._angular and counts_south_or_west(name) and sign is None and not _has_hemispheres(sample[name])
        ]
        if not self._angular and options.lon_column is None:
            self._refuse_degrees(sample)

    def geometry(self, table: Table, lines: Any) -> Array:
        if self.position.wkt is None:
            return self._points(table, lines)
        cells = _cells(table[self.position.wkt])
        shapes, faults, codes = shapes_of(cells)
        self.refuse([(row, self.position.wkt, cells[row], fault) for row, fault in faults.items()], lines)
        for code in codes if self._given is None else ():
            crs = parse_crs(f"EPSG:{code}", f"The SRID in {self._source}")
            if self.crs not in (None, crs):
                raise InputError(f"{self._source} mixes several SRIDs. Convert its rows to one.")
            self.crs = crs
        return shapes

    def coordinates(self, table: Table, lines: Any) -> tuple[Array, Array]:
        """x and y, with longitudes from -180 to 180."""
        axes, faults = [], []
        for (name, hemispheres), sign in zip(self._axes(), self._signs, strict=True):
            values, wrong = self.numbers(table[name], hemispheres)
            faults += [(row, name, _cells(table[name])[row], fault) for row, fault in wrong.items()]
            if name in self._negated:
                signed = "has a minus sign, and the column's name has a hemisphere"
                faults += [(row, name, _cells(table[name])[row], signed) for row in np.flatnonzero(values < 0).tolist()]
                values = -values
            if sign is not None:
                negative = [cell.strip().upper() == hemispheres[1] for cell in _cells(table[sign])]
                values = np.where(negative, -np.abs(values), values)
            axes.append(np.degrees(values) if self._angular and {"rad", "radians"} & set(words(name)) else values)
        self.refuse(faults, lines)
        x, y = axes
        if self._given is None or in_degrees(self._given):
            self._check_range(x, y, lines)
            x = np.where(x > 180, x - 360, np.where(x < -180, x + 360, x))
        if len(halves := np.flatnonzero(np.isnan(x) != np.isnan(y))):
            where = some_of([lines[row] for row in halves.tolist()])
            warn(f"In {self._source}, {self._unit} {where}: one coordinate is missing, so there is no position.")
        return x, y

    def refuse(self, faults: list[tuple[Any, str, Any, str]], lines: Any, remedy: str = "") -> None:
        """Raise for the first of these (row, column, value, fault), and list the lines of the others."""
        if not faults:
            return
        row, name, value, fault = min(faults, key=lambda fault: fault[0])
        others = [lines[other] for other in sorted({fault[0] for fault in faults} - {row})]
        also = f" Also {self._unit}{'s' * (len(others) > 1)} {some_of(others)}." if others else ""
        cell = f"{name} {value!r:.60}".replace("`", "'")
        raise InputError(
            f"In {self._source}, {self._unit} {lines[row]}: {cell} {fault}{'.' * (fault[-1] != '?')}{also} "
            + (remedy or "Correct it, or leave it blank.")
        )

    def _points(self, table: Table, lines: Any) -> Array:
        axes = list(self.coordinates(table, lines))
        if self._z is not None:
            z, wrong = self.numbers(table[self._z])
            self.refuse([(row, self._z, _cells(table[self._z])[row], fault) for row, fault in wrong.items()], lines)
            axes.append(z)
        shapes: Array = shapely.points(*axes)
        shapes[np.isnan(sum(axes))] = None
        return shapes

    def _axes(self) -> list[tuple[str, str]]:
        return [] if self.position.wkt else list(zip(self.position.columns, ("EW", "NS"), strict=True))

    def numbers(self, column: Any, hemispheres: str = "NSEW") -> tuple[Array, dict[int, str]]:
        """A coordinate column as it stands, and what is wrong with each unreadable cell."""
        if isinstance(column, pd.Series) and column.dtype.kind in "iuf":
            values = column.to_numpy(dtype=float, na_value=np.nan)
            return values, dict.fromkeys(np.flatnonzero(np.isinf(values)).tolist(), "is not a number")
        return numbers(_cells(column), hemispheres if self._angular else "", self.decimal_comma)

    def _refuse_degrees(self, sample: Table) -> None:
        """`crs` is easily taken for the CRS of the result."""
        if self.position.wkt is None and not self.position.is_xy:
            sizes = np.abs([numbers(_cells(sample[name]), "NSEW")[0] for name in self.position.columns])
            if (sizes <= 360).any() and not (sizes > 360).any():
                raise InputError(
                    f"`crs` says what the coordinates are in, and is projected, but {self.position} in {self._source} "
                    "look like degrees. Leave it out, or confirm them with `lon_column` and `lat_column`."
                )

    def _check_range(self, x: Array, y: Array, lines: Any) -> None:
        wrong_x, wrong_y = np.abs(x) > 360, np.abs(y) > 90
        if not (wrong := wrong_x | wrong_y).any():
            return
        x_name, y_name = self.position.columns
        if not ((np.abs(x[wrong]) > 90).any() or (np.abs(y[wrong]) > 360).any()):
            remedy = f"Are the columns swapped? If so, give `lon_column` {y_name} and `lat_column` {x_name}."
        elif self.position.is_xy or 2 * wrong.sum() > np.isfinite(x).sum():
            remedy = "If the coordinates are projected, give their `crs`, such as EPSG:32633."
        else:
            remedy = ""
        faults = [(row, y_name, y[row].item(), "is not a latitude from -90 to 90") for row in np.flatnonzero(wrong_y)]
        faults += [(row, x_name, x[row].item(), "is not a longitude in degrees") for row in np.flatnonzero(wrong_x)]
        self.refuse(faults, lines, remedy)


def _has_hemispheres(column: Any) -> bool:
    return any(_LETTERED.search(cell) for cell in _cells(column[:1000]) if cell.strip().lower() not in MISSING)


def _cells(column: Any) -> Sequence[str]:
    if isinstance(column, pd.Series):
        return list(map(str, column.astype(object).where(column.notna(), "")))
    return column


def borne_out(position: Position, sample: Table) -> Position | None:
    """A column named like a geometry counts if it holds WKT, and if that is points, for less than a plain pair."""
    if position.wkt is None:
        return position
    cells = [cell for cell in _cells(sample[position.wkt][:1000]) if cell.strip().lower() not in MISSING]
    shapes = [cell for cell in cells if looks_like_wkt(cell)]
    if not shapes and "wkt" not in words(position.wkt):
        return None
    is_points = position.rank == WKT and all("POINT" in cell[:40].upper() for cell in shapes)
    return position._replace(rank=WKT_POINTS) if is_points else position


def _hemisphere_column(sample: Table, name: str, hemispheres: str) -> str | None:
    """GPS logs and photo tags give N or S in a column of its own."""
    for other in sample:
        parts = words(str(other))
        is_own = parts[-2:] == tuple(hemispheres.lower()) or parts[-1:] == (hemispheres.lower(),)
        is_own |= name.lower()[:3] in "".join(parts) and bool(_HEMISPHERE_NAME.fullmatch("".join(parts)))
        if is_own and other != name:
            letters = {cell.strip().upper() for cell in _cells(sample[other][:1000])} - {""}
            if letters and letters <= set(hemispheres):
                return str(other)
    return None
