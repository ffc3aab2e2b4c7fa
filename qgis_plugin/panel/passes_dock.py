"""The list of the passes over a clicked point."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsFeature, QgsVectorLayer
from qgis.gui import QgsDockWidget
from qgis.PyQt.QtCore import QAbstractTableModel, QModelIndex, Qt, pyqtSignal
from qgis.PyQt.QtWidgets import QAbstractItemView, QHeaderView, QPushButton, QTableView, QVBoxLayout, QWidget

from ..compat import utc_seconds
from .layout import plain_label, row
from .time_box import TIME_FORMAT

_HEADINGS = ("Satellite", "Rise (UTC)", "Peak", "Set", "Duration", "Elevation", "Azimuth")


class _Model(QAbstractTableModel):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.passes: list[QgsFeature] = []

    def rowCount(self, parent: QModelIndex | None = None) -> int:
        return len(self.passes)

    def columnCount(self, parent: QModelIndex | None = None) -> int:
        return len(_HEADINGS)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        wanted = role == Qt.ItemDataRole.DisplayRole and orientation == Qt.Orientation.Horizontal
        return _HEADINGS[section] if wanted else None

    def data(self, index: QModelIndex, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        return _cells(self.passes[index.row()])[index.column()] if role == Qt.ItemDataRole.DisplayRole else None


class PassesDock(QgsDockWidget):
    peak_chosen = pyqtSignal(float)
    layer_wanted = pyqtSignal(QgsVectorLayer)

    def __init__(self, parent: QWidget) -> None:
        super().__init__("geocov passes", parent)
        self.setObjectName("geocov_passes")
        self._layer: QgsVectorLayer | None = None
        self._model = _Model(self)
        self.summary = plain_label("Choose Passes at a point, and click the map.", wrap=True)
        self.add = QPushButton("Add as layer", enabled=False)
        self.table = QTableView(selectionBehavior=QAbstractItemView.SelectionBehavior.SelectRows, wordWrap=False)
        self.table.setModel(self._model)
        self.table.verticalHeader().hide()
        self.table.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        self.table.horizontalHeader().setResizeContentsPrecision(50)
        self.table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.table.horizontalHeader().setStretchLastSection(True)

        content = QWidget()
        layout = QVBoxLayout(content)
        layout.addLayout(row(self.summary, self.add, wide=0))
        layout.addWidget(self.table)
        self.setWidget(content)

        self.table.clicked.connect(self._choose)
        self.add.clicked.connect(self._hand_over)

    def fill(self, layer: QgsVectorLayer, place: str) -> None:
        self._layer = layer
        self._model.beginResetModel()
        self._model.passes = list(layer.getFeatures())
        self._model.endResetModel()
        count = len(self._model.passes)
        self.add.setEnabled(count > 0)
        self.summary.setText(
            f"{count:,} pass{'es' * (count > 1)} over {place}. Click one to see its peak."
            if count
            else f"No pass over {place}. Try a longer duration, a wider cone or more satellites."
        )
        if self.isHidden():
            self.parent().resizeDocks([self], [12 * self.fontMetrics().height()], Qt.Orientation.Vertical)
        self.setUserVisible(True)

    def _choose(self, index: QModelIndex) -> None:
        self.peak_chosen.emit(utc_seconds(self._model.passes[index.row()]["peak_time"]))

    def _hand_over(self) -> None:
        self.add.setEnabled(False)
        self.layer_wanted.emit(self._layer)


def _cells(found: QgsFeature) -> tuple[str, ...]:
    rise, peak, set_ = (found[name].toString(TIME_FORMAT) for name in ("rise_time", "peak_time", "set_time"))
    peak, set_ = (time.removeprefix(rise[:11]) for time in (peak, set_))  # the date only where it changes
    minutes, seconds = divmod(round(found["duration_s"]), 60)
    return (
        found["satellite"],
        f"before {rise}" if found["clipped_start"] else rise,
        peak,
        f"after {set_}" if found["clipped_end"] else set_,
        f"{minutes // 60}:{minutes % 60:02}:{seconds:02}",
        f"{found['max_elevation_deg']:.1f}°",
        f"{found['rise_azimuth_deg']:.0f}° to {found['set_azimuth_deg']:.0f}°",
    )
