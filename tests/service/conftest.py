"""Playwright is imported only by the fixtures that need it, so that the API's tests run without it."""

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


@pytest.fixture
def page(browser, client):
    from playwright.sync_api import expect

    from tests.service.browser import VIEW, tab

    with tab(browser, str(client.base_url)) as page:
        page.goto(f"{client.base_url}/{VIEW}")
        expect(page.locator("#tally")).to_contain_text("cities covered")
        yield page


@pytest.fixture(scope="module")
def cities():
    return geocov.read_points(SAMPLE_DATA / "cities.csv").query("population >= 100_000")
