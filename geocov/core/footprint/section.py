"""The ellipse that a plane through the satellite cuts from the ellipsoid (Table 2, steps 4 to 7).

The work is done in the space where the ellipsoid is a unit sphere. There the ellipse is a circle, and rays are
parametric, so no plane is singular and no table of quadrants is needed.
"""

from __future__ import annotations

import numpy as np

from ..arrays import Array, angle_between, dot, norm, unit
from ..earth.ellipsoid import from_sphere, to_sphere


class Section:
    """Planes that hold the satellite and a line of sight, `axis`. Each extends toward its own `side`."""

    def __init__(self, position: Array, axis: Array, side: Array) -> None:
        self.position = position
        satellite, side = to_sphere(position), to_sphere(side)
        self._x_axis = unit(to_sphere(axis))
        self._y_axis = unit(side - dot(side, self._x_axis) * self._x_axis)
        self._x, self._y = dot(satellite, self._x_axis), dot(satellite, self._y_axis)  # Eq. 51, corrected
        self._centre = satellite - self._x * self._x_axis - self._y * self._y_axis  # Eq. 9
        self._radius_squared = 1 - dot(self._centre, self._centre)

    def hit(self, direction: Array) -> Array:
        """Where a ray in the plane first meets the ellipse (Eqs. 29 and 30). It must not miss."""
        return from_sphere(self._meet(to_sphere(direction))[0])

    def clearance(self, direction: Array, mask: float) -> Array:
        """A smooth measure that is positive where the ray meets the ground above the mask, and negative elsewhere."""
        scaled = to_sphere(direction)
        point, discriminant = self._meet(scaled)
        away = np.maximum(dot(scaled, to_sphere(self.position)), 0) / norm(scaled)
        normal = to_sphere(unit(point))
        needed = np.sin(mask) ** 2 * dot(normal, normal) * dot(direction, direction) / dot(scaled, scaled)
        return discriminant - needed - 2 * away * away

    def point(self, angle: Array) -> Array:
        """The point of the ellipse at this eccentric angle from the side that faces the satellite."""
        cos, sin = np.cos(angle) / self._distance(), np.sin(angle) / self._distance()
        return from_sphere(self._in_space(cos * self._x + sin * self._y, cos * self._y - sin * self._x))

    def angle_of_axis(self) -> Array:
        """The eccentric angle at which the axis meets the ellipse."""
        return self._angle_seen_at(np.arccos(self._y / np.sqrt(self._radius_squared)))

    def angle_of_horizon(self) -> Array:
        """The eccentric angle of the tangent from the satellite (Eqs. 21 to 24)."""
        return self._angle_seen_at(0.0)

    def at_elevation(self, elevation: float) -> Array:
        """The point that sees the satellite at this true elevation. The axis must be the geodetic nadir."""
        # The elevation over the circle differs from the true one by under 1 %, so three secant steps reach rounding.
        guess = elevation * (1 - self._y / (np.pi / 2))
        point = self.point(self._angle_seen_at(guess))
        slope: Array | float = 1.0
        error = step = np.zeros_like(guess)
        for iteration in range(3 if elevation else 0):
            normal = to_sphere(to_sphere(point))
            previous, error = error, np.pi / 2 - angle_between(normal, self.position - point) - elevation
            if iteration:
                slope = np.clip((previous - error) / np.where(step == 0, 1, step), 0.9, 1.1)
            step = error / slope
            guess = guess - step
            point = self.point(self._angle_seen_at(guess))
        return point

    def _distance(self) -> Array:
        """From the circle's centre to the satellite, in radii of the circle."""
        return np.sqrt((self._x * self._x + self._y * self._y) / self._radius_squared)

    def _angle_seen_at(self, elevation: Array | float) -> Array:
        return np.arccos(np.cos(elevation) / self._distance()) - elevation

    def _meet(self, direction: Array) -> tuple[Array, Array]:
        along, across = dot(direction, self._x_axis), dot(direction, self._y_axis)
        length = np.sqrt(along * along + across * across)
        along /= length
        across /= length
        offset = self._x * across - self._y * along
        discriminant = self._radius_squared - offset * offset
        half_chord = np.sqrt(np.maximum(discriminant, 0))
        return self._in_space(offset * across - half_chord * along, -offset * along - half_chord * across), discriminant

    def _in_space(self, x: Array, y: Array) -> Array:
        point = x * self._x_axis  # Eqs. 52 and 53
        point += y * self._y_axis
        point += self._centre
        return point


def ground_point(position: Array, direction: Array) -> Array:
    """Where a ray meets the ellipsoid (Eq. 38). It must not miss by more than rounding."""
    origin, heading = to_sphere(position), unit(to_sphere(direction))
    nearest = origin - dot(origin, heading) * heading
    return from_sphere(nearest - np.sqrt(np.maximum(1 - dot(nearest, nearest), 0)) * heading)
