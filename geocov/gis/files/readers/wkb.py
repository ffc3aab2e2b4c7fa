"""Well-known binary from a file."""

from __future__ import annotations

import numpy as np
import shapely

from ....core.arrays import Array
from .source import Source


def from_wkb(values: Array, source: Source) -> Array:
    try:
        with np.errstate(all="ignore"):
            return shapely.from_wkb(values, on_invalid="raise")
    except (shapely.errors.ShapelyError, NotImplementedError) as error:
        raise source.damaged("points or polygons", error) from None
