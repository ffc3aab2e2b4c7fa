"""Layers added to a GeoPackage that has others, and that another program may have open."""

import sqlite3
import subprocess
import sys
from contextlib import closing, contextmanager

import geopandas as gpd
import pyogrio
import pytest
import shapely

from geocov import InputError
from geocov.gis.files import Output, read_points, write

CITIES = gpd.GeoDataFrame({"name": list("abc")}, geometry=shapely.points(range(3), 0), crs=4326)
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


def test_an_edit_made_meanwhile_is_not_lost(path):
    with open_elsewhere(path) as run:
        output = Output(path, layers=["points"])
        output.append(CITIES, "points")
        run("DELETE FROM cities")
        with pytest.raises(InputError, match="Another program changed"), output:
            pass
    assert counts(path) == {"cities": 0, "footprints": 3}


def test_a_lock_gives_a_message_rather_than_a_wait(path, monkeypatch):
    monkeypatch.setattr("geocov.gis.files.writers.geopackage._LOCK_WAIT_S", 0.05)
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


def test_a_long_layer_loses_its_spatial_index_and_still_works(path, engine, monkeypatch, said):
    monkeypatch.setattr("geocov.gis.files.writers.geopackage.MAX_INDEXED_ROWS", 6)
    with Output(path, layers=["long", "short"], engine=engine) as output:
        for layer in ["long"] * 4 + ["short"] * 2:
            output.append(CITIES, layer)
    with closing(sqlite3.connect(path)) as database:
        indexed = database.execute("SELECT table_name FROM gpkg_extensions WHERE extension_name = 'gpkg_rtree_index'")
        assert sorted(name for (name,) in indexed) == ["cities", "footprints", "short"]
    assert [len(gpd.read_file(path, layer=name, bbox=(0.5, -1, 1.5, 1))) for name in ("long", "short")] == [4, 2]
    assert "no spatial index" in said[0]
