"""The sample data on a land outline."""

from __future__ import annotations

from qgis.core import QgsFillSymbol, QgsMarkerSymbol, QgsProject, QgsSingleSymbolRenderer, QgsSymbol, QgsVectorLayer
from qgis.PyQt.QtCore import QUrl

from geocov.core.earth.land import LAND_PATH

from ..resources import SAMPLE_DATA

ORBITS = SAMPLE_DATA / "galileo_nominal.tle"
TICKED = ("GALILEO NOMINAL A2 [99002]",)
START, HALF_ANGLE_DEG = "2026-04-27T12:00Z", 10

_MARK = "geocov/example"


def add_layers(project: QgsProject) -> QgsVectorLayer:
    """Add those of the example's layers that the project lacks, and return the cities."""
    present = {layer.customProperty(_MARK): layer for layer in project.mapLayers().values()}
    land = QgsFillSymbol.createSimple({"color": "#ece9e0", "outline_style": "no"})
    city = QgsMarkerSymbol.createSimple({"color": "#9aa0a6", "size": "0.6", "outline_style": "no"})
    station = QgsMarkerSymbol.createSimple(
        {"name": "triangle", "color": "#202124", "size": "3", "outline_color": "white"}
    )
    for name, source, provider, symbol in (
        ("Land", str(LAND_PATH), "ogr", land),
        ("Cities", _points("cities.csv"), "delimitedtext", city),
        ("Ground stations", _points("ground_stations.csv"), "delimitedtext", station),
    ):
        if name not in present:
            present[name] = _layer(name, source, provider, symbol)
            project.addMapLayer(present[name], False)
            project.layerTreeRoot().insertLayer(0, present[name])
    return present["Cities"]


def _points(name: str) -> str:
    url = QUrl.fromLocalFile(str(SAMPLE_DATA / name)).toString(QUrl.ComponentFormattingOption.FullyEncoded)
    return f"{url}?type=csv&encoding=UTF-8&xField=lon&yField=lat&crs=EPSG:4326"


def _layer(name: str, source: str, provider: str, symbol: QgsSymbol) -> QgsVectorLayer:
    layer = QgsVectorLayer(source, name, provider)
    layer.setCustomProperty(_MARK, name)
    layer.setRenderer(QgsSingleSymbolRenderer(symbol))
    layer.setReadOnly(True)
    return layer
