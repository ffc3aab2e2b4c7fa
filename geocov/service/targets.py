"""The `points` of a request as a GeoDataFrame."""

from __future__ import annotations

from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from pyproj import CRS
from pyproj.exceptions import CRSError

from ..core.errors import InputError
from ..gis.files import read_upload
from ..gis.targets import WGS84
from .limits import Limits
from .models import Targets, Upload
from .reading import parse_json

_FILE_OPTIONS = {"layer", "crs", "lon_column", "lat_column", "encoding"}
_KINDS = ("Point", "Polygon", "MultiPolygon")
_WGS84_NAMES = ("CRS84", "4326", "4979")


def targets_of(request: Targets, limits: Limits) -> gpd.GeoDataFrame:
    points = request.points
    if isinstance(points, Upload):
        options = request.model_dump(include=_FILE_OPTIONS)
        frame = read_upload(points.data, points.filename, max_rows=limits.points, **options)
        limits.check_columns(len(frame.columns) - 1)
        return frame
    if isinstance(points, str) and points.lstrip().startswith("{"):
        points = parse_json(points, "`points`")
    if not isinstance(points, dict):
        raise InputError(
            f"`points` must be GeoJSON or an uploaded file, got {points!r:.80}. The service reads no path or URL."
        )
    return _from_geojson(points, _crs(request.crs, points.get("crs")), limits)


def _crs(code: str | None, declared: Any) -> CRS:
    if code is None:
        if declared and not any(name in str(declared) for name in _WGS84_NAMES):
            raise InputError(f"`points` declares a CRS of its own, {declared!r:.120}. Give its code as `crs`.")
        return WGS84
    try:
        return CRS.from_authority(*code.upper().split(":"))
    except CRSError:
        raise InputError(f"`crs` must be a known code such as EPSG:4326, got {code!r}.") from None


def _from_geojson(document: dict[str, Any], crs: CRS, limits: Limits) -> gpd.GeoDataFrame:
    kind = document.get("type")
    if kind == "MultiPoint":
        positions = _members(document, "coordinates", limits)
        return gpd.GeoDataFrame(geometry=_multipoint(positions), crs=crs)
    if kind == "FeatureCollection":
        features = _members(document, "features", limits)
    else:
        features = [document if kind == "Feature" else {"geometry": document}]
    rows = [_properties(feature, row) for row, feature in enumerate(features)]
    names = list(dict.fromkeys(name for properties in rows for name in properties))
    limits.check_columns(len(names))
    if "geometry" in names:
        raise InputError("`points` has a property named geometry, which is the name of its shapes. Rename it.")
    shapes = np.array([_shape(feature["geometry"], row) for row, feature in enumerate(features)], dtype=object)
    columns = {name: _column([properties.get(name) for properties in rows]) for name in names}
    return gpd.GeoDataFrame({**columns, "geometry": gpd.array.GeometryArray(shapes, crs=crs)})


def _members(document: dict[str, Any], key: str, limits: Limits) -> list[Any]:
    members = document.get(key)
    if not isinstance(members, list):
        raise InputError(f"The {document['type']} in `points` needs a list of {key}, got {members!r:.80}.")
    limits.check_points(len(members))
    return members


def _properties(feature: Any, row: int) -> dict[str, Any]:
    properties = (feature.get("properties") or {}) if isinstance(feature, dict) and "geometry" in feature else None
    if not isinstance(properties, dict):
        raise InputError(f"Feature {row} of `points` needs a geometry and properties, got {feature!r:.80}.")
    return {"id": feature["id"], **properties} if "id" in feature else properties


def _column(values: list[Any]) -> Any:
    """Typed where the values are of one kind, so that whole numbers stay whole beside a null."""
    kinds = {type(value) for value in values if value is not None}
    dtypes = [({bool}, "boolean"), ({int}, "Int64"), ({float}, "float64"), ({int, float}, "float64")]
    try:
        return pd.Series(values, dtype=next((dtype for of, dtype in dtypes if kinds == of), object))
    except (OverflowError, TypeError):
        return pd.Series(values, dtype=object)


def _multipoint(positions: list[Any]) -> Any:
    try:
        coordinates = np.array(positions, dtype=float)
        if coordinates.ndim == 2 and np.isfinite(coordinates).all():
            return shapely.points(coordinates)
    except (TypeError, ValueError, OverflowError):
        pass  # heights on some points only, or a fault that `_shape` will name
    return [_shape({"type": "Point", "coordinates": position}, row) for row, position in enumerate(positions)]


def _shape(geometry: Any, row: int) -> shapely.Geometry | None:
    if geometry is None:
        return None
    if not isinstance(geometry, dict) or geometry.get("type") not in _KINDS:
        raise InputError(f"Geometry {row} of `points` must be a GeoJSON {', '.join(_KINDS)}, got {geometry!r:.80}.")
    try:
        with np.errstate(invalid="ignore"):
            shape = shapely.geometry.shape(geometry)
        if "coordinates" in geometry and np.isfinite(shapely.get_coordinates(shape)).all():
            return shape
    except (TypeError, ValueError, LookupError, OverflowError, shapely.errors.ShapelyError):
        pass
    raise InputError(
        f"Geometry {row} of `points` has unusable coordinates: {geometry.get('coordinates')!r:.80}. "
        "A position is [longitude, latitude] or [longitude, latitude, height in m]."
    )
