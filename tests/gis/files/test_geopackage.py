"""Layers added to a GeoPackage that has others, and that another program may have open."""

import sqlite3
import subprocess
import sys
from contextlib import closing, contextmanager
from pathlib import Path

import geopandas as gpd
import numpy as np
import pyogrio
import pytest
import shapely

from geocov import InputError
from geocov.gis.files import Output, read_points, write

CITIES = gpd.GeoDataFrame({"name": list("abc")}, geometry=shapely.points(range(3), 0), crs=4326)
VALIDATOR = Path("/usr/lib/python3/dist-packages/osgeo_utils/samples/validate_gpkg.py")
SQL_SHELL = """
import sqlite3, sys
database = sqlite3.connect(sys.argv[1], isolation_level=None)
for line in sys.stdin:
    print(database.execute(line).fetchall(), flush=True)
"""


@pytest.fixture
def path(tmp_path):
    for layer in ("cities", "footprints"):
        CITIES.to_file(tmp_path / "a.gpkg", layer=layer)
    return tmp_path / "a.gpkg"


def counts(path):
    return {name: len(gpd.read_file(path, layer=name)) for name, _ in pyogrio.list_layers(path)}


@contextmanager
def open_elsewhere(path):
    """Another process with the file open in WAL mode, as QGIS has it. Gives a function that runs SQL there."""
    command = [sys.executable, "-c", SQL_SHELL, path]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as process:

        def run(sql):
            print(sql, file=process.stdin, flush=True)
            return process.stdout.readline().strip()

        assert run("PRAGMA journal_mode = WAL") == "[('wal',)]"
        yield run


@pytest.mark.parametrize("layer", ["footprints", "FOOTPRINTS"])
def test_a_layer_is_replaced_only_with_overwrite_and_alone(path, engine, layer):
    with pytest.raises(InputError, match="already has the layer footprints"):
        write(CITIES[:1], path, layer=layer, engine=engine)
    write(CITIES[:1], path, layer=layer, overwrite=True, engine=engine)
    write(CITIES[:2], path, layer='new "one"', engine=engine)
    assert counts(path) == {"cities": 3, layer: 1, 'new "one"': 2}


def test_a_file_that_is_open_keeps_its_logged_edits_and_shows_the_new_layer(path, engine):
    with open_elsewhere(path) as run:
        run("DELETE FROM cities WHERE name = 'a'")
        with Output(path, layers=["points"], engine=engine) as output:
            output.append(read_points(path, layer="cities", engine=engine), "points")
        assert run("SELECT name FROM points") == "[('b',), ('c',)]"
        assert run("PRAGMA integrity_check") == "[('ok',)]"
    assert counts(path) == {"cities": 2, "footprints": 3, "points": 2}


def test_several_layers_of_several_frames_go_into_a_file_with_a_log(tmp_path, engine):
    write(CITIES, path := tmp_path / "cities.gpkg")
    frame = gpd.GeoDataFrame(geometry=shapely.points(np.random.default_rng(1).uniform(-80, 80, (500, 2))), crs=4326)
    with open_elsewhere(path), Output(path, layers=["a", "b"], engine=engine) as output:
        for layer in "aabab":
            output.append(frame, layer)
    assert counts(path) == {"cities": 3, "a": 1500, "b": 1000}
    check_is_valid(path)


def test_an_edit_made_meanwhile_is_not_lost(path):
    with open_elsewhere(path) as run:
        output = Output(path, layers=["points"])
        output.append(CITIES, "points")
        run("DELETE FROM cities")
        with pytest.raises(InputError, match="Another program changed"), output:
            pass
    assert counts(path) == {"cities": 0, "footprints": 3}


def test_a_lock_gives_a_message_rather_than_a_wait(path, monkeypatch):
    monkeypatch.setattr("geocov.gis.files.destinations._LOCK_WAIT_S", 0.05)
    with open_elsewhere(path) as run:
        run("BEGIN IMMEDIATE")
        with pytest.raises(InputError, match="locked"):
            write(CITIES, path, layer="points")
    assert counts(path) == {"cities": 3, "footprints": 3}


def test_another_kind_of_file_is_replaced_only_with_overwrite(tmp_path):
    (path := tmp_path / "a.gpkg").write_text("notes " * 100)
    with pytest.raises(InputError, match="already exists"):
        write(CITIES, path)
    write(CITIES, path, overwrite=True)
    assert counts(path) == {"a": 3}


def test_the_version_is_one_that_older_qgis_knows(tmp_path, engine):
    write(CITIES, tmp_path / "a.gpkg", engine=engine)
    with closing(sqlite3.connect(tmp_path / "a.gpkg")) as database:
        assert database.execute("PRAGMA user_version").fetchone() == (10200,)


def check_is_valid(path):
    """By SQLite's check of its R-trees, and by GDAL's of the standard."""
    with closing(sqlite3.connect(path)) as database:
        assert database.execute("PRAGMA integrity_check").fetchall() == [("ok",)]
        for layer, column in database.execute("SELECT table_name, column_name FROM gpkg_geometry_columns").fetchall():
            assert database.execute("SELECT rtreecheck(?)", [f"rtree_{layer}_{column}"]).fetchone() == ("ok",)
    if not VALIDATOR.exists():
        pytest.skip("GDAL's validate_gpkg is not installed")
    result = subprocess.run(["/usr/bin/python3", VALIDATOR, path], capture_output=True, text=True)
    assert result.returncode == 0, result.stdout + result.stderr


def test_the_spatial_index_finds_what_brute_force_finds_and_can_be_edited(tmp_path):
    random, path = np.random.default_rng(1), tmp_path / "a.gpkg"
    shapes = shapely.points(random.uniform(-80, 80, (9000, 2)))
    shapes[::7] = None
    frame = gpd.GeoDataFrame({"n": range(9000)}, geometry=shapes, crs=4326)
    with Output(path, layers=["long"]) as output:
        for part in (frame[:1], frame[1:5000], frame[5000:]):
            output.append(part, "long")
    for box in [(-10, 0, 5, 30), (*shapes[1].coords[0], *shapes[1].coords[0]), (-90, -90, 90, 90)]:
        with closing(sqlite3.connect(path)) as database:
            query = "SELECT id - 1 FROM rtree_long_geom WHERE maxx >= ? AND maxy >= ? AND minx <= ? AND miny <= ?"
            found = sorted(row for (row,) in database.execute(query, box))
        assert found == frame.cx[box[0] : box[2], box[1] : box[3]]["n"].tolist()
    frame[1:2].to_file(path, layer="long", mode="a")
    with closing(sqlite3.connect(path)) as database, database:
        database.execute("DELETE FROM long WHERE fid BETWEEN 3 AND 9000")
        assert database.execute("SELECT id FROM rtree_long_geom ORDER BY id").fetchall() == [(2,), (9001,)]
    check_is_valid(path)


def test_a_layer_whose_name_begins_like_anothers_index_keeps_its_triggers(path):
    def triggers():
        with closing(sqlite3.connect(path)) as database:
            return sorted(database.execute("SELECT sql FROM sqlite_master WHERE tbl_name = 'big_geom_x'"))

    CITIES.to_file(path, layer="big_geom_x")
    before = triggers()
    write(CITIES, path, layer="big")
    assert triggers() == before
    assert len(before) > 6


@pytest.mark.parametrize(
    "parts",
    [
        [["POINT (1 2)", "POINT Z (1 2 3)"]],
        [["POINT (1 2)"], ["POINT Z (1 2 3)"]],
        [["POINT Z (1 2 3)"], ["POINT (1 2)"], ["LINESTRING (0 0, 1 1)", "POLYGON ((0 0, 1 0, 1 1, 0 0))"]],
    ],
)
def test_mixed_geometry_is_valid_and_whole(tmp_path, engine, parts):
    with Output(tmp_path / "a.gpkg", layers=["rows"], engine=engine) as output:
        for part in parts:
            output.append(gpd.GeoDataFrame(geometry=shapely.from_wkt(part), crs=4326), "rows")
    assert gpd.read_file(tmp_path / "a.gpkg").geometry.to_wkt().tolist() == [wkt for part in parts for wkt in part]
    check_is_valid(tmp_path / "a.gpkg")
