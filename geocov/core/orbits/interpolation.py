"""A polynomial for each step of a sampled path, with an estimate of its error.

Each is in Newton's form and grows from the step's two ends, taking the next sample from whichever side is smoother, and
ends where its terms are smallest. So manoeuvres, gaps and uneven steps do not spoil the steps beside them.
"""

from __future__ import annotations

import numpy as np

from ..arrays import Array, norm

_MAX_TERMS = 12


class Polynomials:
    """Through the positions at increasing `times`, and through the velocities where there are any."""

    def __init__(self, times: Array, position: Array, velocity: Array | None) -> None:
        repeats = 1 if velocity is None else 2  # a repeated node stands for a derivative
        middle = (times[:-1] + times[1:]) / 2
        self._centres, self._coefficients = _newton_terms(times, position, velocity, repeats)
        reach = np.cumprod(np.abs(middle - self._centres[:-1]), axis=0)
        sizes = norm(self._coefficients[1:].swapaxes(0, 1)) * reach
        # Judge by two terms in a row, as one alone can vanish by symmetry. Row k is for the polynomial of degree k + 1.
        errors = np.maximum(sizes, np.vstack([sizes[:1], sizes[:-1]]))
        errors[: 2 * repeats - 2] = np.inf
        self.error: Array = errors.min(axis=0)
        unused = np.arange(len(self._centres))[:, None] > errors.argmin(axis=0) + 1
        self._coefficients *= ~unused[:, None]

    def __call__(self, steps: Array, times: Array) -> tuple[Array, Array]:
        """The value and the derivative of each step's polynomial at its time."""
        value, slope = np.zeros((2, 3, len(times)))
        for centres, coefficients in zip(self._centres[::-1], self._coefficients[::-1]):
            offset = times - centres[steps]
            slope = slope * offset + value
            value = value * offset + coefficients.take(steps, axis=1)
        return value, slope


def _newton_terms(times: Array, position: Array, velocity: Array | None, repeats: int) -> tuple[Array, Array]:
    """The centres (terms, steps) and the coefficients (terms, 3, steps)."""
    nodes, differences = np.repeat(times, repeats), np.repeat(position, repeats, axis=1)
    middle = (times[:-1] + times[1:]) / 2
    count = min(_MAX_TERMS, len(nodes))
    centres, coefficients = np.empty((count, len(middle))), np.empty((count, 3, len(middle)))
    first = np.arange(len(middle)) * repeats  # the first node of each step's run of nodes
    centres[0], coefficients[0] = nodes[first], differences[:, first]
    for order in range(1, count):
        width = nodes[order:] - nodes[:-order]
        differences = np.diff(differences) / np.where(width > 0, width, 1)
        if order == 1 and velocity is not None:
            differences[:, ::2] = velocity
        added = first + order
        if order >= 2 * repeats:
            roughness = np.concatenate([[np.inf], norm(differences), [np.inf]])
            before = roughness[first] * (middle - nodes[first - 1]) ** 2
            after = roughness[first + 1] * (nodes[added % len(nodes)] - middle) ** 2
            first, added = np.where(before < after, first - 1, [first, added])
        centres[order], coefficients[order] = nodes[added], differences[:, first]
    return centres, coefficients
