"""A named orbit."""

from __future__ import annotations

from dataclasses import dataclass, field

from .orbit import Orbit


@dataclass(frozen=True, eq=False)
class Satellite:
    name: str
    orbit: Orbit = field(repr=False)
    catalog_number: int | None = None
