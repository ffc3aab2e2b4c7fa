"""Geometry from the columns of a table, with bad rows named by their line."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from operator import attrgetter

import numpy as np
import pyarrow as pa
from pyproj import CRS

from ....core.arrays import Array
from ....core.errors import InputError, some_of, warn
from ..chunks import POINTS, WGS84, Geometries
from ..columns import matches, simplified, texts
from .numbers import MISSING, Numbers, numbers, uses_decimal_comma
from .position_names import WKT, WKT_POINTS, Position, candidates, choose, counts_south_or_west, words, z_column
from .source import Source
from .systems import in_degrees, parse_crs
from .well_known import looks_like_wkt, shapes_of

Table = Mapping[str, pa.Array]
SAMPLE_ROWS = 1000
_LETTERED = re.compile(r"^\s*[NSEWnsew]|[NSEW]\s*$")
_HEMISPHERE_NAME = re.compile(r"ns|ew|we|.*(hem|dir|ref|card).*")


class Locator:
    """Finds the position columns of a table once, and reads them chunk by chunk."""

    def __init__(self, table: Table, source: Source, unit: str = "row", comma: bool = False) -> None:
        names, given = list(table), source.options.crs
        found = sorted(filter(None, (borne_out(each, table) for each in candidates(names))), key=attrgetter("rank"))
        self.position = choose(names, found, source.name, source.options)
        self._source, self._unit = source, unit
        self._axes = {} if self.position.wkt else dict(zip(self.position.columns, ("EW", "NS"), strict=True))
        self.decimal_comma = uses_decimal_comma([cell for name in self._axes for cell in _sample(table[name])], comma)
        self._signs = {name: _hemisphere_column(table, name, letters) for name, letters in self._axes.items()}
        self._angular = given is None or given.is_geographic
        self.crs: CRS | None = given or (None if self.position.wkt or self.position.is_xy else WGS84)
        """None where the file does not say."""
        self._negated = [
            name
            for name, sign in self._signs.items()
            if self._angular and counts_south_or_west(name) and sign is None and not _has_hemispheres(table[name])
        ]
        if not self._angular and source.options.lon_column is None:
            self._refuse_degrees(table)
        if given is not None and given.is_geocentric and self.position.x:
            self._axes[z_column(names, self.position.x, source.name)] = ""

    def geometries(self, table: Table, lines: Sequence[int]) -> Geometries:
        if self.position.wkt is None:
            return Geometries(self._points(table, lines), self.crs, POINTS)
        shapes, faults, codes = shapes_of(_cells(table[self.position.wkt]))
        self.refuse(self.position.wkt, faults, lines)
        for code in codes if self._source.options.crs is None else ():
            crs = parse_crs(f"EPSG:{code}", f"The SRID in {self._source.name}")
            if self.crs not in (None, crs):
                raise InputError(f"{self._source.name} mixes several SRIDs. Convert its rows to one.")
            self.crs = crs
        return Geometries(shapes, self.crs)

    def numbers(self, name: str, column: pa.Array) -> Numbers:
        """A coordinate column as it stands."""
        return numbers(column, self._axes[name] if self._angular else "", self.decimal_comma)

    def refuse(self, name: str, faults: Mapping[int, str], lines: Sequence[int]) -> None:
        by_line = {lines[row]: f"{name} {fault}".lstrip() for row, fault in faults.items()}
        self._source.bad_rows(self._unit, by_line, "Correct it, or leave it blank.")

    def _points(self, table: Table, lines: Sequence[int]) -> Array:
        """Longitudes run from -180 to 180."""
        points, faults = np.full((3, len(lines)), np.nan), dict[int, str]()
        for axis, name in enumerate(self._axes):
            points[axis], wrong = self._axis(table, name)
            faults = {row: f"{name} {fault}" for row, fault in wrong.items()} | faults
        self.refuse("", faults, lines)
        x, y, _ = points
        points[:, list(faults)] = np.nan
        if self._source.options.crs is None or in_degrees(self._source.options.crs):
            points[:, self._out_of_range(x, y, lines)] = np.nan
            x[x > 180] -= 360
            x[x < -180] += 360
        missing = np.isnan(points[: len(self._axes)])
        if len(halves := np.flatnonzero(missing[0] != missing[1])):
            where = some_of([lines[row] for row in halves.tolist()])
            warn(f"In {self._source.name}, {self._unit} {where}: one coordinate is missing, so there is no position.")
        points[:, missing.any(axis=0)] = np.nan
        return points.T

    def _axis(self, table: Table, name: str) -> tuple[Array, dict[int, str]]:
        values, faults, _ = self.numbers(name, table[name])
        if name in self._negated:
            for row in np.flatnonzero(values < 0).tolist():
                faults[row] = f"{values[row]} has a minus sign, and the column's name has a hemisphere"
            values = -values
        if sign := self._signs.get(name):
            negative = matches(texts(simplified(table[sign])), rf"(?i)^\s*{self._axes[name][1]}\s*$")
            values = np.where(negative, -np.abs(values), values)
        return np.degrees(values) if self._angular and {"rad", "radians"} & set(words(name)) else values, faults

    def _refuse_degrees(self, table: Table) -> None:
        """`crs` is easily taken for the CRS of the result."""
        if self.position.wkt is None and not self.position.is_xy:
            sizes = np.abs([numbers(table[name][:SAMPLE_ROWS], "NSEW").values for name in self.position.columns])
            if (sizes <= 360).any() and not (sizes > 360).any():
                raise InputError(
                    f"`crs` says what the coordinates are in, and is projected, but {self.position} in "
                    f"{self._source.name} look like degrees. Leave it out, or confirm them with `lon_column` and "
                    "`lat_column`."
                )

    def _out_of_range(self, x: Array, y: Array, lines: Sequence[int]) -> Array:
        wrong_x, wrong_y = np.abs(x) > 360, np.abs(y) > 90
        if not (wrong := wrong_x | wrong_y).any():
            return wrong
        x_name, y_name = self.position.columns
        if not ((np.abs(x) > 90).any() or (np.abs(y) > 360).any()):
            remedy = f"Are the columns swapped? If so, give `lon_column` {y_name} and `lat_column` {x_name}."
        elif self.position.is_xy or 2 * wrong.sum() > np.isfinite(x).sum():
            remedy = "If the coordinates are projected, give their `crs`, such as EPSG:32633."
        else:
            remedy = "Correct it, or leave it blank."
        faults = {
            lines[row]: f"{y_name} {y[row]} is not a latitude from -90 to 90"
            if wrong_y[row]
            else f"{x_name} {x[row]} is not a longitude in degrees"
            for row in np.flatnonzero(wrong).tolist()
        }
        self._source.bad_rows(self._unit, faults, remedy)
        return wrong


def _has_hemispheres(column: pa.Array) -> bool:
    return any(map(_LETTERED.search, _sample(column)))


def _cells(column: pa.Array) -> list[str]:
    return [cell or "" for cell in texts(simplified(column)).to_pylist()]


def _sample(column: pa.Array) -> list[str]:
    return [cell for cell in _cells(column[:SAMPLE_ROWS]) if cell.strip().lower() not in MISSING]


def borne_out(position: Position, table: Table) -> Position | None:
    """A column named like a geometry counts if it holds WKT, and if that is points, for less than a plain pair."""
    if position.wkt is None:
        return position
    shapes = [cell for cell in _sample(table[position.wkt]) if looks_like_wkt(cell)]
    if not shapes and "wkt" not in words(position.wkt):
        return None
    is_points = position.rank == WKT and all("POINT" in cell[:40].upper() for cell in shapes)
    return position._replace(rank=WKT_POINTS) if is_points else position


def _hemisphere_column(table: Table, name: str, hemispheres: str) -> str | None:
    """GPS logs and photo tags give N or S in a column of its own."""
    for other in table:
        parts = words(other)
        is_own = parts[-2:] == tuple(hemispheres.lower()) or parts[-1:] == (hemispheres.lower(),)
        is_own |= name.lower()[:3] in "".join(parts) and bool(_HEMISPHERE_NAME.fullmatch("".join(parts)))
        if is_own and other != name:
            letters = {cell.strip().upper() for cell in _sample(table[other])}
            if letters and letters <= set(hemispheres):
                return other
    return None
