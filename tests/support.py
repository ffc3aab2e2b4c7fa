"""Where the tests find their data, and what they do without it."""

import os
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
SAMPLE_DATA = ROOT / "sample_data"
SHARED_DATA = ROOT.parent / "shared" / "data"
NOON = "2026-04-27T12:00Z"


def shared(name):
    """The path of a real public file. Skips the test where the data folder is absent."""
    if not SHARED_DATA.is_dir():
        pytest.skip("the real public data is not in ../shared/data")
    return SHARED_DATA / name


def missing_program(reason):
    """Skip a test that needs a program from outside Python. CI installs them all, so there it fails."""
    (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)
