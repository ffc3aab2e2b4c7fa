"""Each route gives what the library gives."""

import gzip
import io
import json

import geopandas as gpd
import pandas as pd
import pytest
import shapely

import geocov
from geocov.gis.files import to_geojson
from tests.service.running import serving
from tests.support import NOON, SAMPLE_DATA

END = "2026-04-27T18:00Z"
WINDOW = {"start": NOON, "end": END}
SENSOR, OPTIONS = geocov.Sensor(10, 5), {"half_angle_deg": 10, "min_elevation_deg": 5}
TLE = (SAMPLE_DATA / "galileo_nominal.tle").read_text()
STATIONS = (SAMPLE_DATA / "ground_stations.csv").read_bytes()


def geojson(frame, **options):
    return json.loads(to_geojson(frame, **options))


def answer(response):
    assert (response.status_code, response.headers["content-type"]) == (200, "application/geo+json"), response.text
    return response.json()


def column(response, name):
    return [feature["properties"][name] for feature in answer(response)["features"]]


def test_health_and_satellites(client, galileo):
    assert client.get("/health").json() == {"status": "ok", "version": geocov.__version__}
    listed = client.get("/v1/satellites").json()["satellites"]
    assert [one["name"] for one in listed] == galileo.names
    assert listed[0] == {"name": "GALILEO NOMINAL A1", "catalog_number": 99001, "epoch": "2026-04-27T12:00:00Z"}


@pytest.mark.parametrize("clockwise", [False, True])
@pytest.mark.parametrize(
    ("options", "sensor"),
    [
        (OPTIONS, SENSOR),
        ({}, geocov.Sensor()),
        ({"half_angle_deg": 2, "target": [10, 60]}, geocov.Sensor(2, 0, geocov.Pointing.target(10, 60))),
        ({"half_angle_deg": 3, "boresight": [-1, 0, 0]}, geocov.Sensor(3, 0, geocov.Pointing.vector(-1, 0, 0))),
        (
            {"cross_track_deg": 8, "along_track_deg": 2, "pointing": "geocentric", "roll_deg": 3},
            geocov.Sensor(pointing=geocov.Pointing.geocentric(3), cross_track_deg=8, along_track_deg=2),
        ),
    ],
)
@pytest.mark.filterwarnings("ignore::geocov.GeocovWarning")
def test_footprints(client, galileo, options, sensor, clockwise):
    times = [NOON, "2026-04-27T13:00:00.25Z"]
    request = {**options, "times": times, "tolerance_m": 5000, "clockwise": clockwise}
    expected = geojson(geocov.footprints(galileo, sensor, times, tolerance_m=5000), clockwise=clockwise)
    assert answer(client.post("/v1/footprints", json=request))["features"] == expected["features"]
    query = {**request, **{name: ",".join(map(str, value)) for name, value in options.items() if type(value) is list}}
    assert answer(client.get("/v1/footprints", params=query))["features"] == expected["features"]


def test_the_limb_from_geostationary_orbit(client):
    [feature] = answer(client.get("/v1/footprints?ecef=42164,0,0&half_angle_deg=10"))["features"]
    assert feature["properties"]["time"] is None
    bounds = shapely.geometry.shape(feature["geometry"]).bounds
    assert bounds == pytest.approx((-81.299483, -81.328210, 81.299483, 81.328210), abs=1e-3)


def test_a_position_is_cut_at_the_antimeridian(client):
    [feature] = answer(client.post("/v1/footprints", json={"position": [179, 0, 700], "half_angle_deg": 30}))[
        "features"
    ]
    assert len(feature["geometry"]["coordinates"]) == 2


def test_steps_over_a_window(client):
    response = client.get("/v1/footprints", params={**WINDOW, "step": "3h", "satellites": 99001})
    assert column(response, "time") == [f"2026-04-27T{hour}:00:00Z" for hour in (12, 15, 18)]


@pytest.mark.parametrize(
    "query", ["satellites=99002&satellites=galileo+nominal+a1", "satellites=99002,99001", "satellites=*A2,*A1"]
)
def test_satellites_by_name_number_or_pattern(client, query):
    assert column(client.get(f"/v1/footprints?time={NOON}&{query}"), "catalog_number") == [99002, 99001]


def test_inline_orbits_as_text_or_as_a_file(client):
    text = "Mine, too\n" + "\n".join(TLE.splitlines()[4:6])
    request = {"times": NOON, "satellites": "Mine, too"}
    assert column(client.post("/v1/footprints", json={**request, "orbits": text}), "catalog_number") == [99002]
    files = {"orbits": ("mine.tle.gz", gzip.compress(text.encode()))}
    assert column(client.post("/v1/footprints", data=request, files=files), "catalog_number") == [99002]


def test_classify(client, galileo, stations):
    expected = geojson(geocov.classify(stations, galileo, SENSOR, NOON))
    request = {**OPTIONS, "time": NOON}
    assert answer(client.post("/v1/classify", json={**request, "points": geojson(stations)})) == expected
    assert answer(client.post("/v1/classify", data=request, files={"points": ("s.csv", STATIONS)})) == expected


@pytest.mark.parametrize(
    ("points", "covered"),
    [
        ({"type": "Point", "coordinates": [0, 0]}, [True]),
        ({"type": "MultiPoint", "coordinates": [[0, 0], [20, 0], [18, 0]]}, [True, False, True]),
        ({"type": "MultiPoint", "coordinates": [[0, 0], [20, 0, 100]]}, [True, False]),
        ({"type": "Feature", "properties": None, "geometry": None}, [None]),
        (shapely.box(18, -1, 30, 1).__geo_interface__, [True]),
        ({"type": "FeatureCollection", "features": []}, []),
    ],
)
def test_kinds_of_geojson(client, points, covered):
    request = {"position": [0, 0, 550], "min_elevation_deg": 5, "points": points}
    assert column(client.post("/v1/classify", json=request), "covered") == covered


def test_an_upload_with_its_options(client):
    request = {"position": "0,0,550", "crs": "EPSG:3857", "lon_column": "a", "lat_column": "b"}
    files = {"points": ("sites.csv", b"a,b\n1000000,0\n9000000,0\n")}
    assert column(client.post("/v1/classify", data=request, files=files), "covered") == [True, False]


def test_passes(client, galileo, stations):
    request = {**OPTIONS, **WINDOW, "points": geojson(stations), "min_sun_elevation_deg": 20}
    expected = geocov.passes(stations, galileo, SENSOR, NOON, END, min_sun_elevation_deg=20)
    assert len(expected) > 5
    assert answer(client.post("/v1/passes", json=request)) == geojson(expected)


def test_swaths(client, galileo):
    request = {**OPTIONS, **WINDOW, "satellites": [99001], "tolerance_m": 5000, "dissolve": True}
    expected = geocov.swaths(galileo[0], SENSOR, NOON, END, tolerance_m=5000, dissolve=True)
    assert answer(client.post("/v1/swaths", json=request)) == geojson(expected)


def test_coverage_of_points_and_of_grids(client, galileo, stations):
    region = gpd.GeoDataFrame(geometry=[shapely.box(0, 40, 10, 50)], crs=4326)
    for points, options in [
        (stations, {"min_satellites": 4, "dop": True}),
        (None, {"grid_km": 4000}),
        (region, {"grid_km": "300km"}),
    ]:
        request = {**OPTIONS, **WINDOW, **options, "points": None if points is None else geojson(points)}
        expected = geocov.coverage(points, galileo, SENSOR, NOON, END, **options)
        assert answer(client.post("/v1/coverage", json=request)) == geojson(expected)


def test_geopackage_and_csv(client, galileo, tmp_path):
    expected = geocov.footprints(galileo, SENSOR, NOON)
    response = client.post("/v1/footprints?format=gpkg", json={**OPTIONS, "times": NOON})
    assert response.headers["content-disposition"] == 'attachment; filename="footprints.gpkg"'
    (tmp_path / "out.gpkg").write_bytes(response.content)
    assert gpd.read_file(tmp_path / "out.gpkg", layer="footprints").geom_equals_exact(expected, 0).all()
    accept = {"Accept": "application/geo+json;q=0.5, text/csv"}
    response = client.post("/v1/footprints", json={**OPTIONS, "times": NOON}, headers=accept)
    assert pd.read_csv(io.StringIO(response.text))["area_km2"].tolist() == pytest.approx(expected["area_km2"].tolist())


def test_warnings_are_in_the_body_and_in_a_header(client):
    response = client.post("/v1/footprints", json={"orbits": "Ørsted 衛星\n" + "\n".join(TLE.splitlines()[1:3])})
    assert "newest epoch" in answer(response)["warnings"][0]
    request = {"orbits": "Ørsted 衛星\n" + "\n".join(TLE.splitlines()[1:3]), "times": "2027-01-01", "format": "csv"}
    assert "Ørsted 衛星" in json.loads(client.post("/v1/footprints", json=request).headers["geocov-warnings"])[0]


def test_large_answers_are_compressed(client):
    response = client.get("/v1/footprints", params={"times": NOON, "tolerance_m": 10})
    assert response.headers["content-encoding"] == "gzip"
    assert response.num_bytes_downloaded < len(response.content) / 1.8
    assert len(answer(response)["features"]) == 24


def test_the_example_is_the_nominal_galileo_and_never_goes_stale(galileo):
    with serving() as client:
        areas = column(client.get("/v1/footprints", params={"times": NOON}), "area_km2")
        assert "warnings" not in answer(client.get("/v1/footprints?times=2040-01-01"))
    assert areas == pytest.approx(geocov.footprints(galileo, geocov.Sensor(), NOON)["area_km2"].tolist(), rel=1e-3)
