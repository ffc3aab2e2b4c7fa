"""What QGIS loads and unloads."""

from __future__ import annotations

from typing import TYPE_CHECKING

from qgis.core import QgsApplication
from qgis.PyQt.QtCore import QThreadPool

from .algorithms.provider import Provider

if TYPE_CHECKING:
    from qgis.gui import QgisInterface

    from .panel.controller import Controller


class Plugin:
    """Under `qgis_process` there is no `iface`, and only `initProcessing` is called."""

    def __init__(self, iface: QgisInterface | None) -> None:
        self._iface = iface
        self._provider: Provider | None = None
        self.controller: Controller | None = None

    def initProcessing(self) -> None:
        if self._provider is None:
            self._provider = Provider()
            QgsApplication.processingRegistry().addProvider(self._provider)

    def initGui(self) -> None:
        from .panel.controller import Controller

        _keep_idle_threads()
        self.initProcessing()
        self.controller = Controller(self._iface)

    def unload(self) -> None:
        if self.controller is not None:
            self.controller.remove()
        if self._provider is not None:
            QgsApplication.processingRegistry().removeProvider(self._provider)
        self._provider = self.controller = None


def _keep_idle_threads() -> None:
    """Once a pooled thread has ended, after 30 s of idling, QGIS can fail to reproject, and clicks land elsewhere."""
    of_tasks = QgsApplication.taskManager().findChildren(QThreadPool)  # older versions run tasks on the global pool
    for pool in (QThreadPool.globalInstance(), *of_tasks):
        pool.setExpiryTimeout(-1)
