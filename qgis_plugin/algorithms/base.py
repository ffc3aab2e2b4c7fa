"""What the algorithms share: parameters, errors, warnings, writing and styling."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from itertools import islice
from typing import Any, ClassVar, NamedTuple

from qgis.core import (
    QgsFeatureSink,
    QgsMapLayer,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeedback,
    QgsProcessingLayerPostProcessorInterface,
    QgsProcessingParameterFeatureSink,
    QgsVectorLayer,
)
from qgis.PyQt.QtGui import QIcon

from geocov.core.errors import InputError, collected_warnings, reword
from geocov.core.orbits.satellite import Satellite
from geocov.core.sensor.sensor import Sensor

from ..adapters.features import Table
from ..adapters.work import Canceled, Work
from ..resources import icon
from ..styles import by_satellite
from .parameters import LABELS, LABELS_AND_KEYS, PARAMETERS, RARER_SOURCE_AND_SENSOR, definition
from .values import Values

_COVERED = (
    "A place is covered when it lies in the sensor's field of view and sees the satellite at or above the minimum "
    "elevation, on the WGS84 ellipsoid. All times are UTC."
)


class Result(NamedTuple):
    table: Table
    name: str
    style: Callable[[QgsVectorLayer], None]


class Job(NamedTuple):
    satellites: Sequence[Satellite]
    sensor: Sensor
    values: Values
    work: Work
    context: QgsProcessingContext
    outputs: list[str]
    """The keys of the outputs asked for."""

    def style(self, **options: Any) -> Callable[[QgsVectorLayer], None]:
        """A colour for each satellite."""
        return partial(by_satellite, names=[satellite.name for satellite in self.satellites], **options)

    def title(self, subject: str) -> str:
        count = len(self.satellites)
        return f"{subject}: {self.satellites[0].name if count == 1 else f'{count:,} satellites'}"


class Algorithm(QgsProcessingAlgorithm):
    """The panel passes the `satellites` that it has read already, in place of the parameters that give them."""

    ID: ClassVar[str]
    TITLE: ClassVar[str]
    HELP: ClassVar[tuple[str, ...]]
    MAIN: ClassVar[tuple[str, ...]]
    ADVANCED: ClassVar[tuple[str, ...]]
    REQUIRED: ClassVar[tuple[str, ...]] = ()
    OUTPUTS: ClassVar[dict[str, tuple[str, Any]]]
    """Each output's label and geometry type. All but OUTPUT are optional."""

    def __init__(self, satellites: Sequence[Satellite] | None = None) -> None:
        super().__init__()
        self._satellites = satellites
        self._names = LABELS if satellites else LABELS_AND_KEYS
        self._destinations: dict[str, str] = {}
        self._finishes: dict[str, tuple[str, Callable[[QgsVectorLayer], None]]] = {}

    def compute(self, job: Job) -> dict[str, Result]:
        raise NotImplementedError

    def createInstance(self) -> Algorithm:
        return type(self)(self._satellites)

    def name(self) -> str:
        return self.ID

    def displayName(self) -> str:
        return self.TITLE

    def icon(self) -> QIcon:
        return icon("geocov")

    def tags(self) -> list[str]:
        return ["satellite", "orbit", "tle", "sensor", "antenna", "coverage", "visibility", self.ID]

    def shortDescription(self) -> str:
        return self.HELP[0]

    def shortHelpString(self) -> str:
        return "\n".join([*self.HELP, _COVERED])

    def initAlgorithm(self, configuration: Any = None) -> None:
        for key in (*self.MAIN, *self.ADVANCED, *RARER_SOURCE_AND_SENSOR):
            self.addParameter(definition(key, advanced=key not in self.MAIN, required=key in self.REQUIRED))
        for key, (label, kind) in self.OUTPUTS.items():
            main = key == "OUTPUT"
            self.addParameter(QgsProcessingParameterFeatureSink(key, label, kind, None, not main, main))

    def checkParameterValues(self, parameters: dict[str, Any], context: QgsProcessingContext) -> tuple[bool, str]:
        """The core's messages name the rule and the value; QGIS's say only "Incorrect parameter value"."""
        values = Values(self, parameters, context)
        checked = [
            key for key in parameters if key in PARAMETERS and PARAMETERS[key].kind in ("number", "choice", "time")
        ]
        try:
            for key in checked:
                values.get(key)
            if not self._satellites:
                values.source()
        except InputError as error:
            return False, reword(str(error), self._names)
        return super().checkParameterValues({key: parameters[key] for key in parameters.keys() - checked}, context)

    def processAlgorithm(
        self, parameters: dict[str, Any], context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> dict[str, Any]:
        values, work = Values(self, parameters, context), Work(feedback)
        outputs = [key for key in self.OUTPUTS if parameters.get(key)]
        with collected_warnings() as warnings:
            try:
                sensor = values.sensor()
                job = Job(self._satellites or values.satellites(work), sensor, values, work, context, outputs)
                for key, result in self.compute(job).items():
                    self._write(key, result, parameters, job)
            except Canceled:
                # Not a plain return: a model would carry on with a layer that is cut short.
                raise QgsProcessingException("Canceled.") from None
            except InputError as error:
                raise QgsProcessingException(reword(str(error), self._names)) from None
            finally:
                for warning in warnings:
                    feedback.pushWarning(reword(warning, self._names))
        return dict(self._destinations)

    def postProcessAlgorithm(self, context: QgsProcessingContext, feedback: QgsProcessingFeedback) -> dict[str, Any]:
        for key, destination in self._destinations.items():
            if context.willLoadLayerOnCompletion(destination):
                name, style = self._finishes[key]
                details = context.layerToLoadOnCompletionDetails(destination)
                if details.name in ("", self.OUTPUTS[key][0]):
                    details.name = name
                details.setPostProcessor(_Styler(style))
        return dict(self._destinations)

    def _write(self, key: str, result: Result, parameters: dict[str, Any], job: Job) -> None:
        table, progress = result.table, job.work.stage(85, 100)
        job.work.check()
        repeats_keys = QgsFeatureSink.SinkFlag.RegeneratePrimaryKey
        sink, destination = self.parameterAsSink(
            parameters, key, job.context, table.fields, table.wkb_type, table.crs, repeats_keys
        )
        if sink is None:
            raise InputError(self.invalidSinkError(parameters, key))
        written = 0
        while block := list(islice(table.features, 200)):
            if not sink.addFeatures(block, QgsFeatureSink.Flag.FastInsert):
                raise InputError(f"Cannot write {destination}: {sink.lastError()} Choose another file or format.")
            written += len(block)
            progress(written / table.size)
            job.work.report()
        self._destinations[key], self._finishes[key] = destination, (result.name, result.style)


class _Styler(QgsProcessingLayerPostProcessorInterface):
    _waiting: ClassVar[set[_Styler]] = set()  # QGIS does not keep the Python half alive

    def __init__(self, style: Callable[[QgsVectorLayer], None]) -> None:
        super().__init__()
        self._style = style
        self._waiting.add(self)

    def postProcessLayer(
        self, layer: QgsMapLayer, context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> None:
        self._style(layer)
        layer.triggerRepaint()
        self._waiting.discard(self)
