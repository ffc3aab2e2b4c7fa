"""The geocov plugin for QGIS. `build.py` packs it, with a copy of geocov.core, into one zip."""

from __future__ import annotations

from typing import Any


def classFactory(iface: Any) -> Any:
    from .plugin import Plugin

    return Plugin(iface)
