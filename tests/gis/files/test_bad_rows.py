"""`skip_bad_rows`, and rows that go wrong past the first block of a table."""

import csv
import io
import json
import random

import geopandas as gpd
import pytest
import shapely

from geocov import InputError
from geocov.gis.files import read_points, write

AIS = "mmsi,lon,lat\n1,120.5,30.5\n2,181,91\n3,east,1\n4,2.5,48.5\n"
REGULAR = "name,lon,lat\n" + "a,1,2\n" * 1500


def test_a_bad_row_is_refused_with_a_way_on(read):
    with pytest.raises(InputError, match=r"line 3: lat 91.0 is not a latitude.*`skip_bad_rows`") as error:
        read(AIS.replace("east", "1"))
    assert "swapped" not in str(error.value)


def test_a_skipped_row_is_kept_as_it_came_with_no_position(read, said, tmp_path):
    frame = read(AIS, skip_bad_rows=True)
    assert frame.geometry.tolist() == [shapely.Point(120.5, 30.5), None, None, shapely.Point(2.5, 48.5)]
    assert "kept with no position" in said[0]
    write(frame, tmp_path / "out.csv")
    assert (tmp_path / "out.csv").read_text() == AIS.replace(",91", ",91.0").replace("east,1", "east,1.0")


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.csv", "wkt\nPOINT (1 2)\nPOINT (1\n"),
        ("a.csv", "wkt\nPOINT (1 2)\nPOINT (1 91)\n"),
        ("a.csv", "lon,lat,height_m\n1,2,\n1,2,high\n"),
        ("a.geojsonl", "\n".join(json.dumps({"type": "Point", "coordinates": at}) for at in ([1, 2], [1]))),
        (
            "a.kml",
            "<kml>{}</kml>".format(
                "<Placemark><Point><coordinates>%s</coordinates></Point></Placemark>" * 2 % ("1,2", "x")
            ),
        ),
    ],
)
def test_every_kind_of_bad_position_can_be_skipped(read, name, content):
    with pytest.raises(InputError, match="`skip_bad_rows`"):
        read(content, name)
    assert read(content, name, skip_bad_rows=True).geometry.tolist() == [shapely.Point(1, 2), None]


def test_wkt_off_the_earth_is_named_by_its_line(read):
    with pytest.raises(InputError, match=r"line 5: y 91\.0 is not a latitude"):
        read("Our sites\n\nname,wkt\na,POINT (100 2)\nb,POINT (1 91)\n")


def test_a_bad_point_in_a_layer(tmp_path, engine):
    gpd.GeoDataFrame(geometry=shapely.points([[1, 2], [181, 91]]), crs=4326).to_file(tmp_path / "a.gpkg")
    assert read_points(tmp_path / "a.gpkg", skip_bad_rows=True, engine=engine).geometry.isna().tolist() == [False, True]


def test_a_row_out_of_line_is_left_out_and_named(read, said):
    assert len(read(REGULAR + "Washington, D.C.,-77,38\nb,1,2\n", skip_bad_rows=True)) == 1501
    assert "line 1502: the values do not line up" in said[0]


@pytest.mark.parametrize(
    ("ending", "message"),
    [
        ('"b"c,1,2\n', "line 1502: a quoted value is not closed"),
        ('b,1,"2', "line 1502: a quoted value is not closed"),
        ('"b\nc",1,2\n\n# note,,\nd,x,2\n', "line 1506: lon 'x'"),
        (",,\nname,lon,lat\n# note,,\nd,x,2\n", "line 1505: lon 'x'"),
        ("b,1,2,3\n", "line 1502: the row has 4 values"),
    ],
)
def test_a_late_fault_gets_its_line(read, ending, message):
    with pytest.raises(InputError, match=message):
        read(REGULAR + ending)


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_blocks_of_any_size_agree_with_the_csv_module(read, monkeypatch, line_end):
    monkeypatch.setattr("geocov.gis.files.readers.delimited._BLOCK", 700)
    monkeypatch.setattr("geocov.gis.files.readers.table._HELD_BYTES", 50_000)
    chance = random.Random(1)
    names = chance.choices(["a", "é, b", 'c"d', " e ", "NA", "f\r\ng"], weights=[90, 5, 5, 5, 5, 1], k=4000)
    csv.writer(text := io.StringIO(), lineterminator="\r\n").writerows(
        [["name", "lon", "lat"], *([name, 1, 2] for name in names)]
    )
    content = text.getvalue().replace("2\r\n", "2" + line_end)
    assert read(content)["name"].tolist() == names
