"""Columns made from buffers and read from them, beside pyarrow's own conversions."""

import numpy as np
import pyarrow as pa
import pytest

from geocov.gis.files.columns import TEXT, floats, from_numpy, from_texts, is_true

SLICES = [slice(None), slice(0), slice(3, None), slice(9, 20)]


@pytest.mark.parametrize("rows", [*SLICES, slice(None, None, 2)])
@pytest.mark.parametrize(
    "values",
    [
        np.array([1.5, np.nan, -np.inf]),
        np.array([True, False, False]),
        np.array([-1, 2**31 - 1, 0], dtype=np.int32),
        np.array(["2026-04-27T12:00", "NaT", "1969-12-31"], dtype="datetime64[us]"),
    ],
    ids=lambda values: str(values.dtype),
)
def test_from_numpy(values, rows):
    values = np.tile(values, 7)[rows]
    (column := from_numpy(values)).validate(full=True)
    assert column == pa.array(values, from_pandas=True)


@pytest.mark.parametrize("cells", [[], [None], ["", None, "東京", "a"] * 3])
def test_from_texts(cells):
    (column := from_texts(cells)).validate(full=True)
    assert column == pa.array(cells, TEXT)


@pytest.mark.parametrize("rows", SLICES)
def test_to_numpy(rows):
    for values in ([1.5, None, -2.0], [1, None, 2**53], [1.5, 2.5, 3.5]):
        column = pa.array(values * 7)[rows]
        np.testing.assert_array_equal(floats(column), column.to_numpy(zero_copy_only=False))
    flags = [True, None, False] * 7
    assert is_true(pa.array(flags)[rows]).tolist() == [flag is True for flag in flags[rows]]
