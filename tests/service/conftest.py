import pytest

import geocov
from tests.service.running import serving
from tests.support import SAMPLE_DATA


@pytest.fixture(scope="session")
def galileo():
    return geocov.read_orbits(SAMPLE_DATA / "galileo_nominal.tle")


@pytest.fixture(scope="session")
def stations():
    return geocov.read_points(SAMPLE_DATA / "ground_stations.csv")


@pytest.fixture(scope="module")
def client(galileo):
    with serving(galileo) as client:
        yield client
