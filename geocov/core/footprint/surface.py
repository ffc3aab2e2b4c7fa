"""The polynomial surface through a footprint's boundary (Table 2, steps 11 and 12)."""

from __future__ import annotations

import numpy as np

from ..arrays import Array, angle_between, cross, dot, unit
from ..earth.ellipsoid import EQUATORIAL_RADIUS, east_and_north, from_sphere, to_sphere, vertical
from ..errors import InputError
from ..sensor.coverage import Views
from .arcs import Arcs
from .section import ground_point

_TILT = np.radians(30)  # without a tilt, odd terms cannot follow the boundary's saddle shape
_POINTS = 129
_PULLS = (1e-3, 3e-2, 0.3, 3.0)
_HEADINGS = np.arange(8) * np.pi / 4


class Surface:
    """z = c₀ + Σ c xⁱ yʲ over the odd degrees i + j, fitted to one footprint's boundary. Covered ground lies above it.

    x, y and z are coordinates along the rows of `frame`, from the Earth's centre, in equatorial radii. `powers` holds
    the (i, j) of each of the `coefficients`, and `residual_m` is the largest misfit in z on the boundary. Where the
    mask clips the field of view, only the field's edge is fitted, and the mask is tested as it is.
    """

    def __init__(self, view: Views, degree: int = 3) -> None:
        if degree not in (1, 3, 5, 7):
            raise InputError(f"`degree` must be 1, 3, 5 or 7, got {degree!r}.")
        if view.limits.field and view.limits.field.has_corners:
            raise InputError(
                "No polynomial surface fits the corners of a rectangle. Use the exact or polygon `method`."
            )
        arcs = Arcs(view)
        if not len(arcs.owner):
            raise InputError("The footprint is empty, so it has no surface. Check the pointing.")
        self._view, self._clipped = view, bool(arcs.on_mask.any() and not arcs.whole.all())
        self.powers = [(0, 0)] + [(order - j, j) for order in range(1, degree + 1, 2) for j in range(order + 1)]
        points = arcs.points(np.arange(len(arcs.owner))[:, None], np.linspace(0, 1, _POINTS)) / EQUATORIAL_RADIUS
        fitted = points[:, ~arcs.on_mask | arcs.whole].reshape(3, -1)
        hub = ground_point(view.position, arcs.inward(arcs.seeds())) / EQUATORIAL_RADIUS
        outline = np.hstack([points.reshape(3, -1), hub])

        # The cubic crosses the Earth again elsewhere, so it serves only in the cap that holds the footprint.
        self._middle = unit(outline.mean(axis=1, keepdims=True))
        self._reach = 1.01 * angle_between(self._middle, outline).max()
        probes, up = self._probes()
        covered, fits = view.cover(probes, up), []
        for pull in _PULLS:
            for heading in _HEADINGS:
                fit = self.residual_m, self.frame, self.coefficients = self._fit(fitted, outline, heading, pull)
                fits.append((int((self._contains(probes, up) != covered).sum()), fit))
            misjudged, best = min(fits, key=lambda rated: (rated[0], rated[1][0]))
            if misjudged <= 0.003 * covered.sum():
                break
        self.residual_m, self.frame, self.coefficients = best

    @property
    def formula(self) -> str:
        """Such as "z = 0.61 + 0.58*x - 0.0021*x**2*y", with every digit of the coefficients."""
        terms = []
        for coefficient, powers in zip(self.coefficients.tolist(), self.powers):
            factors = [name if power == 1 else f"{name}**{power}" for name, power in zip("xy", powers) if power]
            terms.append("*".join([repr(coefficient), *factors]))
        return "z = " + " + ".join(terms).replace("+ -", "- ")

    def __repr__(self) -> str:
        return f"<Surface {self.formula}; residual {self.residual_m:.3g} m>"

    def _contains(self, position: Array, up: Array) -> Array:
        """For points on the ellipsoid."""
        x, y, z = self.frame @ position / EQUATORIAL_RADIUS
        near = dot(self._middle, unit(position)) >= np.cos(self._reach)
        inside = near & (z >= self.coefficients @ self._terms(x, y))
        return inside & (self._view.margins(position, up)[0] >= 0) if self._clipped else inside

    def _probes(self) -> tuple[Array, Array]:
        """Points spread evenly over the cap, on which the fits are rated."""
        index = np.arange(2000) + 0.5
        distance, heading = self._reach * np.sqrt(index / len(index)), index * np.pi * (3 - np.sqrt(5))
        east, north = east_and_north(self._middle)
        direction = np.cos(distance) * self._middle + np.sin(distance) * (
            np.cos(heading) * north + np.sin(heading) * east
        )
        probes = from_sphere(unit(to_sphere(direction)))
        return probes, vertical(probes)

    def _terms(self, x: Array, y: Array) -> Array:
        return np.array([x**i * y**j for i, j in self.powers])

    def _fit(self, fitted: Array, outline: Array, heading: float, pull: float) -> tuple[float, Array, Array]:
        """The misfit, frame and coefficients, with the frame tilted toward this heading."""
        centre = fitted.mean(axis=1, keepdims=True)
        normal = np.linalg.svd(fitted - centre, full_matrices=False)[0][:, 2:]
        normal *= np.sign(dot(normal, outline[:, -1:] - centre))  # toward the hub
        east, north = east_and_north(normal)
        z_axis = np.cos(_TILT) * normal + np.sin(_TILT) * (np.cos(heading) * north + np.sin(heading) * east)
        x_axis = unit(cross(normal, z_axis))
        frame = np.hstack([x_axis, cross(z_axis, x_axis), z_axis]).T
        # The Earth's own surface holds the boundary too, and tells nothing. A pull toward the plane rules it out.
        level = outline[:, ::-16] - dot(normal, outline[:, ::-16] - centre) * normal
        x, y, z = frame @ np.hstack([fitted, level])
        weight = np.where(np.arange(len(z)) < fitted.shape[1], 1, pull)
        coefficients = np.linalg.lstsq((self._terms(x, y) * weight).T, z * weight, rcond=1e-14)[0]
        misfit = np.abs(coefficients @ self._terms(x, y) - z)[: fitted.shape[1]].max()
        return float(misfit * EQUATORIAL_RADIUS), frame, coefficients
