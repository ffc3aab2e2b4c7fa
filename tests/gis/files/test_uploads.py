"""An upload is read by itself: whatever it refers to stays unread."""

import gzip
import io
import json
import socket
import sqlite3
import struct
import zipfile
from contextlib import closing

import geopandas as gpd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import shapely

from geocov import InputError, LimitError
from geocov.gis.files import read_upload, write

SITES = gpd.GeoDataFrame({"name": list("abc")}, geometry=shapely.points(range(3), 0), crs=4326)


def zipped(members):
    with zipfile.ZipFile(data := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return data.getvalue()


def parquet(**columns):
    pq.write_table(pa.table(columns), data := io.BytesIO(), store_schema=False)
    return data.getvalue()


@pytest.fixture
def address():
    """A port of our own on loopback, to which nothing may connect."""
    with socket.create_server(("127.0.0.1", 0)) as server:
        yield f"http://127.0.0.1:{server.getsockname()[1]}/a"
        server.setblocking(False)
        with pytest.raises(BlockingIOError):
            server.accept()


@pytest.mark.parametrize("suffix", ["csv", "xlsx", "gpkg", "geojson", "zip", "kml", "kmz", "fgb", "parquet"])
def test_each_format_and_its_row_limit(tmp_path, engine, suffix):
    write(SITES, path := tmp_path / f"a.{suffix}")
    frame = read_upload(path.read_bytes(), f"..\\..//My sites.{suffix.upper()}", max_rows=3, engine=engine)
    assert frame.geom_equals(SITES).all()
    with pytest.raises(LimitError, match=f"^a.{suffix} has more than the limit of 2 rows"):
        read_upload(path.read_bytes(), path.name, max_rows=2, engine=engine)


@pytest.mark.parametrize("suffix", ["vrt", "gpkg", "shp", "fgb", "geojson", "kml", "csv", "xlsx", "parquet"])
@pytest.mark.parametrize("start", [b"", b"fgb\x03fgb\x01", b"SQLite format 3\0"])
def test_a_vrt_is_refused_under_any_name(tmp_path, engine, suffix, start):
    write(SITES, private := tmp_path / "private.gpkg")
    layer = f'<OGRVRTLayer name="private"><SrcDataSource>{private}</SrcDataSource></OGRVRTLayer>'
    vrt = start + f"<OGRVRTDataSource>{layer}</OGRVRTDataSource>".encode()
    for data, name in ((vrt, f"a.{suffix}"), (zipped({f"a.{suffix}": vrt, "a.shx": ""}), "a.zip")):
        with pytest.raises(InputError):
            read_upload(data, name, max_rows=10, engine=engine)


def test_links_are_not_followed(address, said):
    linked = {"type": "FeatureCollection", "features": [], "crs": {"type": "link", "properties": {"href": address}}}
    with pytest.raises(InputError, match="links are not followed"):
        read_upload(json.dumps(linked).encode(), "a.geojson", max_rows=10)
    kml = f'<!DOCTYPE kml SYSTEM "{address}"><kml><NetworkLink><Link><href>{address}</href></Link></NetworkLink></kml>'
    assert read_upload(kml.encode(), "a.kml", max_rows=10).empty
    assert "not followed" in said[0]


@pytest.mark.parametrize(
    "sql", ["CREATE VIEW v AS SELECT 1", "CREATE TABLE t (a, b AS (a + 1))", "CREATE VIRTUAL TABLE t USING fts5(a)"]
)
def test_a_geopackage_may_not_compute(tmp_path, sql):
    write(SITES, path := tmp_path / "a.gpkg")
    with closing(sqlite3.connect(path)) as database:
        database.execute(sql)
    with pytest.raises(InputError, match="plain tables only"):
        read_upload(path.read_bytes(), "a.gpkg", max_rows=10)


def test_a_crs_may_not_name_a_file(tmp_path):
    crs = f"+proj=longlat +ellps=GRS80 +nadgrids={tmp_path}/grid.gsb"
    with pytest.raises(InputError, match="must be a code"):
        read_upload(b"x,y\n1,2", "a.csv", max_rows=10, crs=crs)
    write(SITES.set_crs(crs, allow_override=True), path := tmp_path / "a.parquet")
    with pytest.raises(InputError, match="refers to other files"):
        read_upload(path.read_bytes(), "a.parquet", max_rows=10)


def test_names_in_a_zip_are_not_used_as_paths(tmp_path):
    assert len(read_upload(zipped({f"../../{tmp_path}/a.csv": "lon,lat\n1,2"}), "a.zip", max_rows=10)) == 1
    assert not list(tmp_path.iterdir())


def test_entities_in_a_workbook(tmp_path):
    write(SITES, path := tmp_path / "a.xlsx")
    with zipfile.ZipFile(path) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    members["xl/worksheets/sheet1.xml"] = b'<!DOCTYPE a [<!ENTITY b "c">]>' + members["xl/worksheets/sheet1.xml"]
    with pytest.raises(InputError, match="entities"):
        read_upload(zipped(members), "a.xlsx", max_rows=10)


def test_small_files_that_would_grow_huge():
    zeros = bytes(100_000_001)
    repeated = pa.DictionaryArray.from_arrays([0] * 2000, ["a" * 100_000])
    sparse = [{"type": "Feature", "properties": {str(row % 2000): 1}} for row in range(6000)]
    for name, data in {
        "a.zip": zipped({"a.csv": zeros}),
        "a.xlsx": zipped({"a.xml": zeros}),
        "a.csv.gz": gzip.compress(zeros, 1),
        "a.parquet": parquet(name=repeated, lon=[0] * 2000, lat=[0] * 2000),
        "deep.parquet": parquet(geometry=[struct.pack("<BII", 1, 7, 1) * 100_000]),
        "a.geojson": json.dumps(sparse).encode(),
    }.items():
        with pytest.raises(LimitError):
            read_upload(data, name, max_rows=10_000)


def test_a_message_does_not_show_the_servers_paths(engine):
    with pytest.raises(InputError) as error:
        read_upload(b"fgb\x03fgb\0" + bytes(4), "a.fgb", max_rows=10, engine=engine)
    assert "geocov-" not in str(error.value)
