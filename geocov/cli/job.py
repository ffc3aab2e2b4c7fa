"""The satellites, sensor and times of one run."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from .sensor import sensor_from, sensor_in_words, sun_from
from .source import satellites_from
from .terminal import counted
from .when import times_from, when_in_words

if TYPE_CHECKING:
    from ..core.orbits.satellite import Satellite
    from ..core.sensor.sensor import Sensor


class Job(NamedTuple):
    satellites: Sequence[Satellite]
    sensor: Sensor
    times: Any
    sun: dict[str, float]
    """The limits on the Sun's elevation, as keywords."""
    sampled: bool
    """Whether `times` are separate moments, not the ends of a window."""

    @staticmethod
    def of(options: Mapping[str, Any], when: Callable[[Mapping[str, Any], Sequence[Satellite]], Any]) -> Job:
        """`when` is `times_from` or `window_from`."""
        sensor, satellites = sensor_from(options), satellites_from(options)
        return Job(satellites, sensor, when(options, satellites), sun_from(options), when is times_from)

    @property
    def caption(self) -> str:
        """Such as "24 satellites · 10° half-angle · 2026-04-27 12:00 UTC"."""
        who = self.satellites[0].name if len(self.satellites) == 1 else counted(len(self.satellites), "satellite")
        return " · ".join(
            filter(None, [who, sensor_in_words(self.sensor, self.sun), when_in_words(self.times, self.sampled)])
        )
