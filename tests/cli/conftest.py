import shlex

import pytest
from click.testing import CliRunner

from geocov.cli import main
from tests.support import SAMPLE_DATA


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """An empty working folder, with the sample data beside it in ../sample_data."""
    (tmp_path / "sample_data").symlink_to(SAMPLE_DATA)
    (tmp_path / "work").mkdir()
    monkeypatch.chdir(tmp_path / "work")
    return tmp_path / "work"


@pytest.fixture
def run():
    """Run a command line in this process, and check its exit status."""

    def run(line, status=0):
        result = CliRunner().invoke(main, shlex.split(line), prog_name="geocov", catch_exceptions=False)
        assert result.exit_code == status, result.stderr
        return result

    return run
