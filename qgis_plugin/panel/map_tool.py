"""A click on the map, as longitude and latitude."""

from __future__ import annotations

import math

from qgis.core import QgsCoordinateReferenceSystem, QgsCoordinateTransform, QgsCsException, QgsPointXY, QgsProject
from qgis.gui import QgsMapCanvas, QgsMapMouseEvent, QgsMapTool
from qgis.PyQt.QtCore import Qt, pyqtSignal
from qgis.PyQt.QtWidgets import QAction

from ..adapters.targets import WGS84


class ClickTool(QgsMapTool):
    clicked = pyqtSignal(float, float)
    missed = pyqtSignal(str)

    def __init__(self, canvas: QgsMapCanvas, action: QAction) -> None:
        super().__init__(canvas)
        action.setCheckable(True)
        action.triggered.connect(lambda on: canvas.setMapTool(self) if on else canvas.unsetMapTool(self))
        self.setAction(action)
        self.setCursor(Qt.CursorShape.CrossCursor)

    def canvasReleaseEvent(self, event: QgsMapMouseEvent) -> None:
        if event.button() != Qt.MouseButton.LeftButton:
            return
        place = self._on_earth(event.mapPoint())
        if place is None:
            self.missed.emit("That click is off the Earth. Click inside the map.")
        else:
            self.clicked.emit(round((place.x() + 180) % 360 - 180, 4), round(place.y(), 4))

    def _on_earth(self, point: QgsPointXY) -> QgsPointXY | None:
        crs, wgs84 = self.canvas().mapSettings().destinationCrs(), QgsCoordinateReferenceSystem(WGS84)
        try:
            place = QgsCoordinateTransform(crs, wgs84, QgsProject.instance()).transform(point)
        except QgsCsException:
            return None
        return place if math.isfinite(place.x()) and abs(place.y()) <= 90 else None
