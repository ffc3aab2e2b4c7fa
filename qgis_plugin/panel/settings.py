"""What the panel remembers, under `geocov/` in the user's QGIS settings. A key keeps its name and meaning for ever."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeVar

from qgis.core import QgsSettings
from qgis.PyQt.QtWidgets import QDoubleSpinBox

_Value = TypeVar("_Value")


def load(key: str, default: _Value, parse: Callable[[str], _Value]) -> _Value:
    """The stored value; the default if there is none, or if `parse` refuses it."""
    text = QgsSettings().value(f"geocov/{key}")
    try:
        return parse(text) if isinstance(text, str) else default
    except ValueError:
        return default


def save(key: str, value: Any) -> None:
    """As plain text, which reads back the same under every Qt and on every platform."""
    QgsSettings().setValue(f"geocov/{key}", str(value).lower() if isinstance(value, bool) else str(value))


def number_box(key: str, default: float, low: float, high: float, suffix: str, decimals: int) -> QDoubleSpinBox:
    """A spin box that remembers its value."""
    box = QDoubleSpinBox(minimum=low, maximum=high, suffix=suffix, keyboardTracking=False, objectName=key)
    box.setDecimals(decimals)
    box.setRange(low, high)
    stored = load(key, default, float)
    box.setValue(stored if low <= stored <= high else default)
    box.valueChanged.connect(lambda value: save(key, value))
    return box
