"""Public files, against what GDAL and the csv module read in them."""

import csv

import geopandas as gpd
import pytest

from geocov.gis.files import read_points, read_upload, write
from tests.support import shared


def rows_of(path, encoding="utf-8", **dialect):
    with path.open(encoding=encoding, newline="") as stream:
        return list(csv.reader(stream, **dialect))


def test_natural_earth_csv_comes_out_as_it_went_in(tmp_path, said):
    path = shared("places/natural_earth/ne_10m_populated_places_simple.csv")
    write(read_points(path), tmp_path / "out.csv")
    before, after = rows_of(path), rows_of(tmp_path / "out.csv")
    assert after[0] == before[0]
    for name, old, new in zip(before[0], zip(*before[1:], strict=True), zip(*after[1:], strict=True), strict=True):
        convert = float if name in ("latitude", "longitude") else str
        assert list(map(convert, new)) == list(map(convert, old)), name
    assert not said


def test_deutsche_bahn_semicolons_decimal_commas_and_cp850(said):
    path = shared("places/real_world/db_bahnhof_2017_semicolon.csv")
    header, *rows = rows_of(path, "cp850", delimiter=";")
    frame = read_points(path)
    assert frame["NAME"].tolist() == [row[header.index("NAME")] for row in rows]
    assert frame.geometry.x.tolist() == [float(row[header.index("LAENGE")].replace(",", ".")) for row in rows]
    assert "cp850" in said[0]


def test_geonames_dump():
    path = shared("places/real_world/geonames_cities_1m.txt")
    rows = rows_of(path, delimiter="\t", quoting=csv.QUOTE_NONE)
    frame = read_points(path)
    assert list(zip(frame["name"], frame.geometry.y, frame["population"], strict=True)) == [
        (row[1], float(row[4]), int(row[14])) for row in rows
    ]


@pytest.mark.parametrize(
    ("name", "inside"),
    [
        ("natural_earth/ne_10m_populated_places_simple.zip", "!ne_10m_populated_places_simple"),
        ("natural_earth/ne_110m_admin_0_countries.geojson", ""),
        ("ground_stations/ksat.geojson", ""),
        ("real_world/singapore_stations.kml", ""),
        ("real_world/alaska_airports_epsg2964/airports.shp", ""),
    ],
)
def test_agrees_with_gdal(name, inside, engine):
    path = shared(f"places/{name}")
    frame, expected = read_points(path, engine=engine), gpd.read_file(f"{path}{inside}")
    assert frame.crs.equals(expected.crs, ignore_axis_order=True)
    assert frame.geom_equals_exact(expected.force_2d(), 0).all()
    assert frame.rename(columns=str.lower)["name"].tolist() == expected.rename(columns=str.lower)["name"].tolist()
    if path.suffix != ".shp":
        assert read_upload(path.read_bytes(), path.name, max_rows=10_000, engine=engine).equals(frame)
