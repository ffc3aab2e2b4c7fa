"""Coordinate reference systems: the user's, the file's, or none."""

from __future__ import annotations

import math
import re
from typing import Any

import numpy as np
import shapely
from pyproj import CRS
from pyproj.exceptions import CRSError

from ....core.arrays import Array
from ....core.errors import InputError, warn
from .source import Source

WGS84 = CRS.from_epsg(4326)
_CODE = re.compile(r"(?:[A-Za-z_]+:)?\w+")
_NAMES_A_FILE = re.compile(r"PARAMETERFILE|GEOIDMODEL|_GRIDS|PROJ-based|(?:grids|init|file|model)\s*=", re.I)


def parse_crs(value: Any, what: str = "`crs`", *, code_only: bool = False) -> CRS:
    """`code_only` is for strangers' input: a PROJ string can name files."""
    if code_only and not _CODE.fullmatch(str(value).strip()):
        raise InputError(f"{what} must be a code such as EPSG:32633, got {str(value)!r:.60}.")
    try:
        return CRS.from_user_input(value)
    except (CRSError, ValueError, TypeError):
        raise InputError(f"{what} must be a known CRS such as EPSG:32633, got {value!r:.60}.") from None


def declared_crs(text: str | None, source: Source) -> CRS | None:
    """The CRS that a file gives as a code, WKT or PROJJSON. A GeoPackage's "undefined" ones count as none."""
    if not text:
        return None
    is_described = text.lstrip().startswith("{") or bool(re.match(r"\s*\w+\[", text))
    crs = parse_crs(text, f"The CRS of {source.name}", code_only=source.options.is_upload and not is_described)
    if source.options.is_upload and _NAMES_A_FILE.search(crs.to_wkt()):
        raise InputError(f"The CRS of {source.name} refers to other files, which an upload may not. Save it in WGS84.")
    return None if crs.name.lower().startswith("undefined") else crs


def in_degrees(crs: CRS) -> bool:
    return crs.is_geographic and math.isclose(crs.axis_info[0].unit_conversion_factor, math.pi / 180)


def settled_crs(declared: CRS | None, source: Source) -> CRS:
    given = source.options.crs
    if given is not None and declared is not None and not given.equals(declared, ignore_axis_order=True):
        warn(f"{source.name} says that it is in {declared.name}; it is read as {given.name}, as `crs` asks.")
    crs = given or declared or WGS84
    return WGS84 if crs.equals(WGS84, ignore_axis_order=True) else crs


def check_coordinates(geometry: Array, first_row: int, crs: CRS, source: Source) -> None:
    values, owners = shapely.get_coordinates(geometry, return_index=True)
    # Rounding leaves some datasets a little past a pole.
    limits = (360.001, 90.001) if in_degrees(crs) else (1e300, 1e300)
    if len(wrong := np.flatnonzero(~(np.abs(values) <= limits).all(axis=1))):
        x, y = values[wrong[0]]
        remedy = "If the file is projected, give its `crs`, such as EPSG:32633."
        if not np.isfinite([x, y]).all() or (abs(x) <= 90 and abs(y) <= 360):
            remedy = "Are x and y swapped?" if np.isfinite([x, y]).all() else "Correct or remove it."
        raise InputError(
            f"In {source.name}, row {first_row + owners[wrong[0]]}: ({x:.10g}, {y:.10g}) is not a "
            f"{'longitude and latitude' if in_degrees(crs) else 'position'}. {remedy}"
        )
