"""A layer's features as the core's sites or regions."""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np
from qgis.core import (
    Qgis,
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsCoordinateTransformContext,
    QgsCsException,
    QgsFeature,
    QgsFeatureRequest,
    QgsFields,
    QgsGeometry,
    QgsPoint,
    QgsProcessingFeatureSource,
    QgsUnitTypes,
    QgsWkbTypes,
)

from geocov.core.access.targets import (
    LONGEST_PROJECTED_EDGE,
    Regions,
    Sites,
    Targets,
    check_projected_span,
    warn_of_unknown,
)
from geocov.core.arrays import Array
from geocov.core.errors import InputError, some_of, warn

from ..compat import is_null
from .overlay import QgisOverlay
from .work import Work

WGS84 = "EPSG:4326"
_POINT, _POLYGON = QgsWkbTypes.GeometryType.PointGeometry, QgsWkbTypes.GeometryType.PolygonGeometry


class Rows(NamedTuple):
    """A copy of a layer, which the user may remove while the work goes on, and its targets."""

    name: str
    fields: QgsFields
    wkb_type: Any
    crs: QgsCoordinateReferenceSystem
    features: list[QgsFeature]
    targets: Targets
    known: Array
    """For each target, the position of its feature. Features with no geometry have none."""


def rows_of(source: QgsProcessingFeatureSource, context: QgsCoordinateTransformContext, work: Work) -> Rows:
    name, fields, wkb_type, crs = source.sourceName(), source.fields(), source.wkbType(), source.sourceCrs()
    features, progress, count = [], work.stage(0, 5), max(source.featureCount(), 1)
    repairable = QgsProcessingFeatureSource.Flag.FlagSkipGeometryValidityChecks
    for feature in source.getFeatures(QgsFeatureRequest(), repairable):
        features.append(feature)
        if len(features) % 1000 == 0:
            progress(min(len(features) / count, 1))
            work.report()
    known = [row for row, feature in enumerate(features) if not feature.geometry().isEmpty()]
    placed = [features[row] for row in known]
    warn_of_unknown(len(features) - len(placed))
    transform = _to_wgs84(crs, context)
    if _holds_polygons(placed):
        targets: Targets = _regions(placed, transform, work)
    else:
        targets = _sites(placed, fields.indexOf("height_m"), transform, work)
    return Rows(name, fields, wkb_type, crs, features, targets, np.array(known, dtype=np.intp))


def _to_wgs84(crs: QgsCoordinateReferenceSystem, context: QgsCoordinateTransformContext) -> QgsCoordinateTransform:
    wgs84 = QgsCoordinateReferenceSystem(WGS84)
    if not crs.isValid():
        warn("The layer has no CRS, so it is taken as longitude and latitude on WGS84.")
    transform = QgsCoordinateTransform(crs if crs.isValid() else wgs84, wgs84, context)
    if not transform.isValid():
        raise InputError(f"The CRS {crs.description()!r} is not tied to the Earth. Set the layer's real CRS.")
    return transform


def _holds_polygons(features: list[QgsFeature]) -> bool:
    kinds = {feature.geometry().type(): feature for feature in features}
    for kind, feature in kinds.items():
        if kind not in (_POINT, _POLYGON):
            found = QgsWkbTypes.displayString(feature.geometry().wkbType())
            raise InputError(
                f"`points` must hold points or polygons, got a {found} in feature {feature.id()}. "
                "Buffer a line; split a collection with Multipart to singleparts."
            )
    if len(kinds) > 1:
        raise InputError("`points` holds both points and polygons. Run each kind on its own.")
    return _POLYGON in kinds


def _sites(features: list[QgsFeature], height_field: int, transform: QgsCoordinateTransform, work: Work) -> Sites:
    coordinates, geocentric = np.empty((len(features), 3)), "+proj=geocent" in transform.sourceCrs().toProj()
    for row, feature in enumerate(features):
        work.check()
        point = _only_point(feature)
        if not transform.isShortCircuited():
            point = _transformed(QgsGeometry(point), transform, feature, with_z=geocentric).vertexAt(0)
        height = _height(feature, height_field) if math.isnan(point.z()) and height_field >= 0 else point.z()
        coordinates[row] = point.x(), point.y(), height
    return Sites.checked(*coordinates.T.copy())


def _only_point(feature: QgsFeature) -> QgsPoint:
    geometry = feature.geometry()
    if geometry.isMultipart() and geometry.constGet().partCount() > 1:
        raise InputError(
            f"Feature {feature.id()} holds {geometry.constGet().partCount():,} points, and a result describes one. "
            "Run Multipart to singleparts first."
        )
    return geometry.vertexAt(0)


def _height(feature: QgsFeature, height_field: int) -> float:
    value = feature[height_field]
    try:
        return math.nan if is_null(value) or not str(value).strip() else float(value)
    except (TypeError, ValueError):
        raise InputError(
            f"height_m must be a number of metres, got {value!r} in feature {feature.id()}. "
            "Mend it, or leave it blank for 0."
        ) from None


def _regions(features: list[QgsFeature], transform: QgsCoordinateTransform, work: Work) -> Regions:
    crs, shapes, invalid = transform.sourceCrs(), [], []
    units_per_metre = QgsUnitTypes.fromUnitToUnitFactor(QgsUnitTypes.DistanceUnit.DistanceMeters, crs.mapUnits())
    for feature in features:
        work.check()
        flat = feature.geometry().constGet().segmentize()
        flat.dropZValue()
        flat.dropMValue()
        geometry = QgsGeometry(flat)
        if not geometry.isGeosValid():
            invalid.append(feature.id())
        if not crs.isGeographic():
            box = geometry.boundingBox()
            check_projected_span(max(box.width(), box.height()) / units_per_metre, crs.description())
            geometry = geometry.densifyByDistance(LONGEST_PROJECTED_EDGE * units_per_metre)
        shapes.append(bytes(_transformed(geometry, transform, feature).asWkb()))
    if invalid:
        warn(f"Repaired {len(invalid):,} invalid polygon{'s' * (len(invalid) > 1)} (feature {some_of(invalid)}).")
    return work.run(Regions, shapes, QgisOverlay(work.check), reprojected=not crs.isGeographic())


def _transformed(
    geometry: QgsGeometry, transform: QgsCoordinateTransform, feature: QgsFeature, with_z: bool = False
) -> QgsGeometry:
    try:
        geometry.transform(transform, Qgis.TransformDirection.Forward, with_z)
    except QgsCsException:
        crs = transform.sourceCrs().description()
        raise InputError(f"Feature {feature.id()} is not on the Earth in {crs!r}. Is the layer's CRS wrong?") from None
    return geometry
