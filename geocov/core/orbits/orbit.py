"""What every kind of orbit provides, and the simplest kind."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence

import numpy as np

from ..arrays import Array
from ..earth.ellipsoid import EQUATORIAL_RADIUS, POLAR_RADIUS

MIN_HEIGHT_KM = 1.0
MAX_HEIGHT_KM = 500_000.0


class Orbit(ABC):
    """A path through the Earth-fixed frame. Orbits can be pickled, and used from several threads."""

    epoch: float | None = None
    """The time to use when the user gives none; None where the position does not depend on time."""

    span: tuple[float, float] = (-math.inf, math.inf)
    """The first and last time at which there is a state."""

    @abstractmethod
    def states(self, times: Array) -> tuple[Array, Array]:
        """Position and velocity relative to the Earth, each (3, times). NaN where there is no plausible state."""

    @classmethod
    def states_of(cls, orbits: Sequence[Orbit], times: Array) -> tuple[Array, Array]:
        """The states of many orbits of this kind, each (3, orbits, times)."""
        positions, velocities = zip(*(orbit.states(times) for orbit in orbits))
        return np.stack(positions, axis=1), np.stack(velocities, axis=1)

    def age(self, start: float, end: float) -> float:
        """How far, in seconds, measured elements must be carried from their epoch to serve this window."""
        return 0.0

    def why_missing(self, start: float, end: float) -> str:
        """Why there is no state somewhere in this window."""
        return "the orbit has decayed, or its elements are too far from their epoch"


class FixedPosition(Orbit):
    def __init__(self, position: Array) -> None:
        self.position = position

    def states(self, times: Array) -> tuple[Array, Array]:
        return np.repeat(self.position[:, None], len(times), axis=1), np.zeros((3, len(times)))


def plausible(position: Array, max_radius: Array | float = EQUATORIAL_RADIUS + MAX_HEIGHT_KM * 1e3) -> Array:
    """Whether each position is clear of the ground and no further out than `max_radius`. NaN is not."""
    floor = MIN_HEIGHT_KM * 1e3
    with np.errstate(over="ignore", invalid="ignore"):
        axial, polar = position[0] ** 2 + position[1] ** 2, position[2] ** 2
        clear = axial / (EQUATORIAL_RADIUS + floor) ** 2 + polar / (POLAR_RADIUS + floor) ** 2 >= 1
        return clear & (axial + polar <= max_radius**2)
