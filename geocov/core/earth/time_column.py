"""A whole column of times at once: datetimes, ISO 8601 text, or seconds or milliseconds since 1970."""

from __future__ import annotations

import re
from datetime import date

import numpy as np

from ..arrays import Array
from .time import _EARLIEST, _ISO_8601, _LATEST, DAY, _seconds, to_seconds

# The two ranges do not meet, and neither holds a year, or a date written as 20260427 or 202604271200.
_EPOCH_SECONDS = (3e8, _LATEST)
_EPOCH_MILLISECONDS = (3e11, 1e3 * _LATEST)
_NUMBER = re.compile(r"\d{9,13}(\.\d*)?")
_LONGEST_TEXT = 48
_ZERO, _NINE = ord("0"), ord("9")


def column_seconds(values: Array) -> Array:
    """POSIX seconds. A blank gives NaN, and what is no time between 1900 and 2199 gives infinity."""
    if values.dtype.kind == "M":
        seconds = to_seconds(values)
    elif values.dtype.kind in "iuf":
        seconds = _from_epoch(values.astype(float))
    else:
        seconds = _from_objects(values.astype(object))
    return np.where((seconds < _EARLIEST) | (seconds >= _LATEST), np.inf, seconds)


def _from_epoch(numbers: Array) -> Array:
    is_seconds = (numbers >= _EPOCH_SECONDS[0]) & (numbers < _EPOCH_SECONDS[1])
    is_milliseconds = (numbers >= _EPOCH_MILLISECONDS[0]) & (numbers < _EPOCH_MILLISECONDS[1])
    return np.select([is_seconds, is_milliseconds, np.isnan(numbers)], [numbers, numbers / 1e3, np.nan], np.inf)


def _from_objects(values: Array) -> Array:
    seconds = np.full(len(values), np.nan)
    is_text = np.array([isinstance(value, str) for value in values.tolist()], dtype=bool)
    seconds[is_text] = _from_texts([text.strip() for text in values[is_text].tolist()])
    numbers = np.full(len(values), np.nan)
    for row in np.flatnonzero(~is_text):
        value = values[row]
        if isinstance(value, (date, np.datetime64)):
            seconds[row] = _seconds(value)
        elif value is not None:
            numbers[row] = value if isinstance(value, (int, float, np.number)) else np.inf
    return np.where(np.isnan(numbers), seconds, _from_epoch(numbers))


def _from_texts(texts: list[str]) -> Array:
    """Texts with digits in the same places are read together, by the places of the fields in the first of them."""
    seconds = np.full(len(texts), np.inf)
    width = min(max(map(len, texts), default=0) + 1, _LONGEST_TEXT)
    try:
        encoded = np.array(texts, dtype=f"S{width}")
    except UnicodeEncodeError:
        encoded = np.array([text.encode("ascii", "replace") for text in texts], dtype=f"S{width}")
    characters = encoded.view(np.uint8).reshape(len(texts), width)
    is_digit = (characters >= _ZERO) & (characters <= _NINE)
    layout = np.where(is_digit, np.uint8(_ZERO), characters).view(f"S{width}")[:, 0]
    left = np.arange(len(texts))
    while len(left):
        pattern = layout[left[0]].decode().replace("0000/00/00", "0000-00-00")  # as GDAL writes dates to CSV
        alike = layout[left] == layout[left[0]]
        rows, left = left[alike], left[~alike]
        if not pattern:
            seconds[rows] = np.nan
        elif _NUMBER.fullmatch(pattern):
            seconds[rows] = _from_epoch(encoded[rows].astype(float))
        elif len(pattern) < width and (match := _ISO_8601.fullmatch(pattern)):
            seconds[rows] = _from_fields(characters[rows], match)
        else:
            break  # the caller names the first fault, and this is it or comes after it
    return seconds


def _from_fields(characters: Array, match: re.Match[str]) -> Array:
    def digits(start: int, end: int) -> Array:
        total = np.zeros(len(characters), dtype=np.int64)
        for place in range(start, end):
            total = 10 * total + (characters[:, place] - _ZERO)
        return total

    year, month, day, hour, minute = (digits(*match.span(group)) for group in range(1, 6))
    second = np.zeros(len(characters))
    if match[6]:
        start, end = match.span(6)
        end = min(end, start + 12)  # to the nanosecond
        second = digits(start, start + 2) + digits(start + 3, end) / 10.0 ** max(end - start - 3, 0)
    zone_hours, zone_minutes = digits(*match.span("hours")), digits(*match.span("minutes"))
    zone = (3600 * zone_hours + 60 * zone_minutes) * (-1 if match["sign"] == "-" else 1)

    months = 12 * (year - 1970) + month - 1
    month_starts = np.array([months, months + 1]).astype("datetime64[M]")
    first_day, next_month = month_starts.astype("datetime64[D]").astype(np.int64)
    is_date = (month >= 1) & (month <= 12) & (day >= 1) & (day <= next_month - first_day)
    is_clock = (hour < 24) & (minute < 60) & (second < 61) & (zone_hours < 24) & (zone_minutes < 60)
    seconds = (first_day + day - 1) * DAY + 3600 * hour + 60 * minute + second - zone
    return np.where(is_date & is_clock, seconds, np.inf)
