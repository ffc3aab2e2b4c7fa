"""Footprints' fitted surfaces as a description to classify by."""

from __future__ import annotations

from functools import cache

import numpy as np

from ..arrays import Array
from ..errors import InputError
from ..footprint.arcs import Arcs
from ..footprint.surface import Surface
from ..sensor.coverage import Views
from .classify import Description
from .targets import Sites

METHODS = ("exact", "polygon", "surface")


def checked_method(method: str) -> str:
    if method not in METHODS:
        raise InputError(f"`method` must be one of {', '.join(METHODS)}, got {method!r}.")
    return method


def by_surface(views: Views) -> Description:
    @cache
    def surface(view: int) -> Surface | None:
        return Surface(views[[view]]) if len(Arcs(views[[view]]).owner) else None

    def contains(indexes: Array, sites: Sites) -> Array:
        position, up = sites._replace(height=0 * sites.height).place()
        fitted = map(surface, indexes.tolist())
        return np.array([one._contains(position, up) if one else np.zeros(sites.size, dtype=bool) for one in fitted])

    return Description(contains, slack=50_000.0)
