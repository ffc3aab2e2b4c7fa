"""Requests that are valid but for a few odd values. They reach further into the library than Schemathesis's do."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from geocov.service import Limits, models
from tests.service.running import detail, serving
from tests.support import NOON

POINT = {"type": "Point", "coordinates": [10, 45]}
WINDOW = {"start": NOON, "end": "2026-04-27T12:20Z"}
ROUTES = {
    "footprints": (models.Footprints, {}),
    "classify": (models.Classify, {"points": POINT}),
    "passes": (models.Passes, {"points": POINT, **WINDOW}),
    "swaths": (models.Swaths, WINDOW),
    "coverage": (models.Coverage, {"points": POINT, **WINDOW}),
}

numbers = st.sampled_from([0, 1, -1, 1e-4, 1e-300, 5, 89.9999, 90, -90, 180, 360, 700, 42164, 1e308, 10**400])
words = st.sampled_from(["", "*", "now", "nan", "inf", "1900-01-01", "2199-12-31", "\0", "EPSG:4978", "EPSG:3031",
                         "surface", "polygon", "ellipse", "csv", "gpkg"])  # fmt: skip
positions = st.lists(numbers, min_size=1, max_size=4)
rings = st.lists(st.lists(numbers, min_size=2, max_size=2), max_size=5).map(lambda ring: [ring + ring[:1]])
geometries = st.one_of(
    st.fixed_dictionaries({"type": st.just(kind), "coordinates": coordinates})
    for kind, coordinates in {"Point": positions, "MultiPoint": st.lists(positions), "Polygon": rings}.items()
)
names = st.sampled_from(["", "fid", "geom", "geometry", "height_m", "covered", "\0", "A", "a"])
properties = st.dictionaries(names, numbers | words | positions | st.none() | st.booleans(), max_size=3)
features = st.fixed_dictionaries({"type": st.just("Feature"), "geometry": geometries, "properties": properties})
points = features | st.fixed_dictionaries({"type": st.just("FeatureCollection"), "features": st.lists(features)})


@pytest.fixture(scope="module")
def service(galileo):
    with serving(galileo[:2], limits=Limits(work_s=2, points=2000)) as client:
        yield client


@pytest.mark.parametrize("route", ROUTES)
@settings(max_examples=60)
@given(data=st.data())
@pytest.mark.filterwarnings("ignore::RuntimeWarning")
def test_an_answer_or_a_clear_refusal(service, route, data):
    model, valid = ROUTES[route]
    values = numbers | words | positions | st.booleans()
    request = {**valid, **data.draw(st.dictionaries(st.sampled_from(list(model.model_fields)), values, max_size=2))}
    if "points" in valid:
        request["points"] = data.draw(st.just(POINT) | points)
    request.setdefault("format", data.draw(st.sampled_from(["geojson", "csv", "gpkg"])))
    response = service.post(f"/v1/{route}", json=request)
    assert response.status_code == 200 or detail(response)
