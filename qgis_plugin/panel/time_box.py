"""The window of time, and the moment within it that the map shows."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import Any

from qgis.PyQt.QtCore import Qt, pyqtSignal
from qgis.PyQt.QtWidgets import QComboBox, QDateTimeEdit, QFormLayout, QGroupBox, QLabel, QSlider, QToolButton

from geocov.core.earth.time import DAY, MAX_WINDOW_DAYS, format_time, parse_duration, parse_time
from geocov.core.errors import InputError, number
from geocov.core.orbits.propagation import STALE_DAYS, default_time
from geocov.core.orbits.satellite import Satellite

from ..compat import utc_seconds, utc_time
from . import settings
from .layout import plain_label, row

TIME_FORMAT = "yyyy-MM-dd HH:mm:ss"


class TimeBox(QGroupBox):
    changed = pyqtSignal()
    refused = pyqtSignal(str)

    def __init__(self) -> None:
        super().__init__("Time (UTC)")
        self.start = QDateTimeEdit(calendarPopup=True, keyboardTracking=False)
        self.start.setTimeSpec(Qt.TimeSpec.UTC)
        self.start.setDisplayFormat(TIME_FORMAT)
        self.start.setDateTimeRange(*(utc_time(parse_time(day)) for day in ("1900-01-01", "2189-01-01")))
        self.start.setDateTime(utc_time(settings.load("start", parse_time("now"), parse_time)))
        self.now = QToolButton(text="Now", toolTip="Start at the present time")
        self.duration = self._duration_box("duration", "6h", ("90m", "6h", "1d", "7d"))
        self.duration.setToolTip("The reach of the slider, time series, swaths, passes and revisit")
        self.step = self._duration_box("step", "10m", ("10s", "60s", "10m", "1h"))
        self.step.setToolTip("The time between the footprints of a time series")
        self.slider = QSlider(Qt.Orientation.Horizontal)
        self.moment = plain_label()
        self._fit_slider()
        self.slider.setValue(settings.load("offset_s", 0, lambda text: int(number("", text, 0, self.slider.maximum()))))

        form = QFormLayout(self)
        form.addRow("Start", row(self.start, self.now, wide=0))
        form.addRow("Duration", row(self.duration, QLabel("Step"), self.step, wide=0))
        form.addRow(row(self.slider, self.moment, wide=0))

        self.now.clicked.connect(lambda: self.begin_at(parse_time("now")))
        self.start.dateTimeChanged.connect(lambda: settings.save("start", format_time(self._start())))
        self.slider.valueChanged.connect(lambda offset: settings.save("offset_s", offset))
        for signal in (self.start.dateTimeChanged, self.slider.valueChanged):
            signal.connect(self._update)
        self._update()

    def time(self) -> float:
        return self._start() + self.slider.value()

    def parameters(self) -> dict[str, Any]:
        return {"START": format_time(self._start()), "DURATION": self.duration.currentText()}

    def begin_at(self, start: float) -> None:
        self.start.setDateTime(utc_time(-(-start // 1)))  # up, so as not to fall before an ephemeris begins
        self.slider.setValue(0)

    def go_to(self, time: float) -> None:
        if 0 <= time - self._start() <= self.slider.maximum():
            self.slider.setValue(round(time - self._start()))
        else:
            self.begin_at(time)

    def suit(self, satellites: Sequence[Satellite]) -> None:
        """Move to the epoch of these orbits if they are of no use at the time shown."""
        epoch, time = default_time(satellites), self.time()
        if epoch is not None:
            orbit = satellites[0].orbit
            if orbit.age(time, time) > STALE_DAYS * DAY or not orbit.span[0] <= time <= orbit.span[1]:
                self.begin_at(epoch)

    def _start(self) -> float:
        return utc_seconds(self.start.dateTime())

    def _duration_box(self, key: str, default: str, usual: tuple[str, ...]) -> QComboBox:
        box = QComboBox(editable=True, insertPolicy=QComboBox.InsertPolicy.NoInsert)
        box.addItems(usual)
        box.setCurrentText(settings.load(key, default, partial(_checked_duration, key)))

        def accept() -> None:
            try:
                settings.save(key, _checked_duration(key, box.currentText()))
            except InputError as error:
                box.setCurrentText(settings.load(key, default, partial(_checked_duration, key)))
                self.refused.emit(str(error))
            self._fit_slider()

        box.lineEdit().editingFinished.connect(accept)
        box.activated.connect(accept)
        return box

    def _fit_slider(self) -> None:
        seconds = round(parse_duration(self.duration.currentText()))
        self.slider.setMaximum(seconds)
        self.slider.setSingleStep(max(1, seconds // 360))
        self.slider.setPageStep(max(1, seconds // 24))

    def _update(self) -> None:
        self.moment.setText(utc_time(self.time()).toString(TIME_FORMAT))
        self.changed.emit()


def _checked_duration(name: str, text: str) -> str:
    if parse_duration(text, name) > MAX_WINDOW_DAYS * DAY:
        raise InputError(f"`{name}` must be at most {MAX_WINDOW_DAYS:,} days, got {text!r}. Use a shorter one.")
    return text
