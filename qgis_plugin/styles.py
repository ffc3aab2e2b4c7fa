"""How results look. A style may be worked out on any thread, but is applied to its layer on the main one."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
from qgis.core import (
    Qgis,
    QgsCategorizedSymbolRenderer,
    QgsGraduatedSymbolRenderer,
    QgsRendererCategory,
    QgsRendererRange,
    QgsRuleBasedRenderer,
    QgsSingleSymbolRenderer,
    QgsVectorLayer,
)

from geocov.core.arrays import Array
from geocov.core.columns import Columns

from .symbols import symbol

SATELLITE_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#7b3294", "#8c6d31")
COVERED, UNCOVERED = "#d7301f", "#9aa0a6"
BEST_TO_WORST = ("#fde725", "#7ad151", "#22a884", "#2a788e", "#414487", "#440154")

_LONGEST_LEGEND = 100


def by_satellite(
    layer: QgsVectorLayer,
    names: Sequence[str],
    field: str = "satellite",
    span: tuple[str, str] | None = None,
    opacity: float = 0.25,
    size: float = 1.0,
) -> None:
    """A colour for each satellite. `span` names the fields between whose times the Temporal Controller shows it."""
    distinct = list(dict.fromkeys(names))
    opacity /= 1 if len(distinct) <= len(SATELLITE_COLOURS) else 2.5  # many overlap
    if len(distinct) > _LONGEST_LEGEND:
        layer.setRenderer(QgsSingleSymbolRenderer(symbol(layer, SATELLITE_COLOURS[0], opacity, size)))
    else:
        categories = [
            QgsRendererCategory(
                name, symbol(layer, SATELLITE_COLOURS[index % len(SATELLITE_COLOURS)], opacity, size), name
            )
            for index, name in enumerate(distinct)
        ]
        layer.setRenderer(QgsCategorizedSymbolRenderer(field, categories))
    if span:
        timing = layer.temporalProperties()
        timing.setMode(Qgis.VectorTemporalMode.FeatureDateTimeStartAndEndFromFields)
        timing.setStartField(span[0])
        timing.setEndField(span[1])
        timing.setIsActive(True)


def by_coverage(columns: Columns, names: dict[str, str]) -> Callable[[QgsVectorLayer], None]:
    """Covered against uncovered. Rules, not categories, as formats store a boolean as true, 1 or "true"."""
    covered, condition = np.asarray(columns["covered"]), f"to_string(\"{names['covered']}\") IN ('true', '1')"
    rules = [
        (f"Covered ({covered.sum():,})", condition, COVERED, 1.0),
        (f"Not covered ({(~covered).sum():,})", f"NOT {condition}", UNCOVERED, 0.7),
    ]
    return partial(_ruled, rules=rules)


def by_revisit(columns: Columns, names: dict[str, str]) -> Callable[[QgsVectorLayer], None]:
    """A graduated style: by the longest gap, or where there are no gaps at all by the mean number of satellites."""
    gap, seen = np.asarray(columns["max_gap_s"]), np.asarray(columns["n_intervals"]) > 0
    if len(gap) and not gap.any():
        breaks = _quantiles(np.asarray(columns["mean_satellites"]))
        classes = [
            (low, high, colour, f"{low:.1f} – {high:.1f} satellites")
            for low, high, colour in zip(breaks, breaks[1:], _ramp(len(breaks) - 1)[::-1])
        ]
        return partial(_graduated, field=names["mean_satellites"], classes=classes)
    breaks = _quantiles(gap[seen])
    classes = [
        (low, high, colour, f"Longest gap {_duration(low)} – {_duration(high)}")
        for low, high, colour in zip(breaks, breaks[1:], _ramp(len(breaks) - 1))
    ]
    if not seen.all():
        classes.append((breaks[-1] if breaks else 0.0, float(gap.max()) + 1, UNCOVERED, "Never covered"))
    return partial(_graduated, field=names["max_gap_s"], classes=classes)


def _ruled(layer: QgsVectorLayer, rules: list[tuple[str, str, str, float]]) -> None:
    root = QgsRuleBasedRenderer.Rule(None)
    for label, condition, colour, size in rules:
        root.appendChild(QgsRuleBasedRenderer.Rule(symbol(layer, colour, 0.5, size), 0, 0, condition, label))
    layer.setRenderer(QgsRuleBasedRenderer(root))


def _graduated(layer: QgsVectorLayer, field: str, classes: list[tuple[float, float, str, str]]) -> None:
    ranges = [
        QgsRendererRange(low, high, symbol(layer, colour, 0.7, outlined=False), label)
        for low, high, colour, label in classes
    ]
    layer.setRenderer(QgsGraduatedSymbolRenderer(field, ranges))


def _quantiles(values: Array) -> list[float]:
    """The edges of classes with about equal numbers, rounded outward so that a file's rounding drops no feature."""
    if not len(values):
        return []
    edges = np.quantile(values, np.linspace(0, 1, len(BEST_TO_WORST) + 1)) * 1e3
    return (np.append(np.floor(edges[0]), np.unique(np.ceil(edges[1:]))) / 1e3).tolist()


def _ramp(count: int) -> list[str]:
    return [BEST_TO_WORST[round(place)] for place in np.linspace(0, len(BEST_TO_WORST) - 1, max(count, 0))]


def _duration(seconds: float) -> str:
    for unit, length, limit in (("s", 1, 120), ("min", 60, 7200), ("h", 3600, 172_800)):
        if seconds < limit:
            return f"{seconds / length:.3g} {unit}"
    return f"{seconds / 86400:.3g} d"
