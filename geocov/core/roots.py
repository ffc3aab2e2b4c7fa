"""Many bracketed roots, refined together."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from .arrays import Array


def find_roots(
    function: Callable[[Array, Array], Array], low: Array, high: Array, at_low: Array, at_high: Array, tolerance: float
) -> Array:
    """A zero of `function(x, rows)` in each bracket, by Chandrupatla's method. Zero counts as positive.

    `rows` says which brackets the values of `x` belong to: finished ones drop out.
    """
    roots = np.empty(len(low))
    rows = np.arange(len(low))
    newest, opposite, f_newest, f_opposite = low, high, at_low, at_high
    with np.errstate(divide="ignore", invalid="ignore"):
        share = f_newest / (f_newest - f_opposite)
    while len(rows):
        width = opposite - newest
        least = np.minimum(0.5, 0.5 * tolerance / np.maximum(np.abs(width), 1e-300))
        x = newest + np.fmax(least, np.fmin(share, 1 - least)) * width
        f = function(x, rows)
        same_side = (f >= 0) == (f_newest >= 0)
        dropped, f_dropped = np.where(same_side, newest, opposite), np.where(same_side, f_newest, f_opposite)
        opposite, f_opposite = np.where(same_side, opposite, newest), np.where(same_side, f_opposite, f_newest)
        newest, f_newest = x, f
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            secant = f_newest / (f_newest - f_opposite)
            along = (newest - opposite) / (dropped - opposite)
            rise = (f_newest - f_opposite) / (f_dropped - f_opposite)
            curved = (dropped - newest) / (opposite - newest) * f_newest * f_opposite / (f_dropped - f_newest)
            parabola = (secant * f_dropped + curved) / (f_dropped - f_opposite)
            share = np.where((rise * rise < along) & ((1 - rise) ** 2 < 1 - along), parabola, 0.5)
        done = ~(np.abs(opposite - newest) > tolerance)
        if done.any():
            roots[rows[done]] = (newest + np.fmin(secant, 1) * (opposite - newest))[done]
            left = np.flatnonzero(~done)
            rows, share, newest, opposite = rows[left], share[left], newest[left], opposite[left]
            f_newest, f_opposite = f_newest[left], f_opposite[left]
    return roots
