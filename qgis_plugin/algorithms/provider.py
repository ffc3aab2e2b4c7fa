"""The Processing provider `geocov`."""

from __future__ import annotations

from qgis.core import QgsProcessingProvider
from qgis.PyQt.QtGui import QIcon

from ..resources import icon
from .access import Classify, Coverage, Passes
from .ground import Footprints, Swaths


class Provider(QgsProcessingProvider):
    def id(self) -> str:
        return "geocov"

    def name(self) -> str:
        return "geocov"

    def longName(self) -> str:
        return "geocov: satellite coverage"

    def icon(self) -> QIcon:
        return icon("geocov")

    def loadAlgorithms(self) -> None:
        for algorithm in (Footprints, Classify, Passes, Swaths, Coverage):
            self.addAlgorithm(algorithm())
