"""What each format does with awkward columns and shapes, and that nothing is lost on the way."""

import csv
import datetime as dt
import io
import json
import os
import subprocess
import sys

import geopandas as gpd
import numpy as np
import openpyxl
import pandas as pd
import pyarrow.parquet as pq
import pyogrio
import pytest
import shapely

from geocov import InputError, LimitError
from geocov.gis.files import Output, atomic_path, read_points, to_geojson, write, write_stream
from geocov.gis.files.reading import read_arrow

GDAL = ["gpkg", "shp", "zip", "fgb"]
OTHERS = ["geojson", "csv", "tsv", "xlsx", "kml", "kmz", "parquet"]
NOON = pd.Timestamp("2026-04-27T12:00:00.25Z")
AWKWARD = gpd.GeoDataFrame(
    {
        "fid": [7, 7, 7],
        "geom": ["007", "NA", "1.50"],
        "note": [None, '=1+1, "Köln"\n<b>&', "-2;@x"],
        "big": pd.array([None, 2**53 + 1, -1], "Int64"),
        "covered": pd.array([None, True, False], "boolean"),
        "share %": [np.nan, 0.25, -1.5],
        "time": pd.to_datetime([None, NOON, NOON]),
        "day": [None, dt.date(2026, 4, 27), dt.date(1999, 1, 2)],
        "kind": pd.Categorical([None, "a", "b"]),
        "bands": [None, ["S", "X"], {"a": 1}],
    },
    geometry=[shapely.Point(1.5, 2), None, shapely.Point(-179.123456789, -89)],
    crs=4326,
)
AREAS = gpd.GeoDataFrame(
    {"n": [1, 2]},
    geometry=[shapely.box(0, 0, 9, 9) - shapely.box(1, 1, 2, 2), shapely.box(0, 0, 1, 1) | shapely.box(2, 2, 3, 3)],
    crs=4326,
)


def values(column):
    return [None if missing else value for value, missing in zip(column.tolist(), column.isna(), strict=True)]


def in_parts(frame, path, **options):
    with Output(path, layers=["rows"], **options) as output:
        for part in (frame[:1], frame[:0], frame[1:]):
            output.append(part, "rows")
    return read_points(path, **options)


def check_round_trips(folder, suffix, **options):
    frame = in_parts(AWKWARD, folder / f"points.{suffix}", **options)
    assert list(frame)[:10] == list(AWKWARD)[:10]
    for name in ("fid", "geom", "note", "big", "covered", "share %", "kind", "geometry"):
        assert values(frame[name]) == values(AWKWARD[name]), name
    assert values(pd.to_datetime(frame["time"], utc=True)) == [None, NOON, NOON]
    assert str(frame["day"][1]) == "2026-04-27"
    assert frame["bands"][1] in (["S", "X"], '["S","X"]')
    assert in_parts(AREAS, folder / f"areas.{suffix}", **options).geom_equals(AREAS).all()
    write(AWKWARD[:0], folder / f"empty.{suffix}", **options)
    assert read_points(folder / f"empty.{suffix}", **options).empty
    assert not list(folder.glob(".*"))


@pytest.mark.parametrize("suffix", GDAL)
def test_round_trips_through_gdal(tmp_path, engine, suffix):
    check_round_trips(tmp_path, suffix, engine=engine)


@pytest.mark.parametrize("suffix", OTHERS)
def test_round_trips(tmp_path, suffix):
    check_round_trips(tmp_path, suffix)


@pytest.mark.parametrize("suffix", [*GDAL, "geojson", "kml", "kmz", "csv", "parquet"])
def test_other_programs_read_it(tmp_path, suffix):
    path = tmp_path / f"a.{suffix}"
    write(AREAS, path)
    frame = gpd.read_parquet(path) if suffix == "parquet" else gpd.read_file(path)
    assert shapely.equals(frame.geometry.array, AREAS.geometry.array).all()
    assert frame["n"].astype(int).tolist() == [1, 2]


@pytest.mark.parametrize("suffix", GDAL + OTHERS)
def test_crs_and_heights_survive_or_are_converted(tmp_path, suffix):
    frame = gpd.GeoDataFrame(geometry=[shapely.Point(391000, 5820000, 80)], crs=25833)
    write(frame, tmp_path / f"a.{suffix}")
    back = read_points(tmp_path / f"a.{suffix}")
    assert back.crs == ("EPSG:25833" if suffix in (*GDAL, "parquet") else "EPSG:4326")
    assert back.to_crs(25833).distance(frame)[0] < 1e-6
    assert back.get("height_m", back.geometry.z)[0] == 80


@pytest.mark.parametrize(
    "name", ["a b#c?d%20.gpkg", "wow!/é;x.gpkg", "a!b.shp", "v1.2.SHP", "a.zip!b.fgb", "a.shp.zip"]
)
def test_odd_file_names(tmp_path, engine, name):
    (tmp_path / name).parent.mkdir(exist_ok=True)
    write(AREAS, tmp_path / name, engine=engine)
    assert len(read_points(tmp_path / name, engine=engine)) == 2


@pytest.mark.parametrize("suffix", GDAL)
def test_names_that_differ_only_in_case(tmp_path, engine, said, suffix):
    write(AREAS.assign(N=[3, 4]), tmp_path / f"a.{suffix}", engine=engine)
    assert read_points(tmp_path / f"a.{suffix}").iloc[0, :2].to_dict() == {"n": 1, "N_2": 3}
    assert "N is now N_2" in said[0]


def test_a_shapefiles_limits(tmp_path, engine, said):
    write(AREAS.assign(satellite_one=1, satellite_two=2, überlängen=3), tmp_path / "a.shp", engine=engine)
    assert list(read_points(tmp_path / "a.shp"))[1:4] == ["satellite_", "satellit_2", "überläng"]
    assert "satellite_two is now satellit_2" in said[0]
    assert in_parts(AREAS.assign(text=["a", "é" * 127]), tmp_path / "b.shp", engine=engine)["text"][1] == "é" * 127
    with pytest.raises(LimitError, match="254 bytes of text, and text has 256"):
        write(AREAS.assign(text="é" * 128), tmp_path / "c.shp", engine=engine)
    with pytest.raises(InputError, match="one kind of geometry"):
        write(pd.concat([AREAS, AWKWARD[["geometry"]]]), tmp_path / "c.shp", engine=engine)


def test_replacing_a_shapefile_removes_its_old_index(tmp_path):
    AREAS.to_file(tmp_path / "a.shp", SPATIAL_INDEX="YES")
    write(AREAS[:1], tmp_path / "a.shp", overwrite=True)
    assert sorted(path.suffix for path in tmp_path.iterdir()) == [".cpg", ".dbf", ".prj", ".shp", ".shx"]


def test_formulas_stay_text(tmp_path):
    cells = ["=1+1", "+49 30", "-x", "@a", "\t=1", " =1", "'=1", "-12.50", "-", "'t Zandt"]
    frame = pd.DataFrame({"=name": cells, "lon": -1.0, "lat": 2.0})
    write(frame, tmp_path / "a.csv")
    with (tmp_path / "a.csv").open(newline="") as stream:
        assert [row[0] for row in csv.reader(stream)] == [f"'{cell}" for cell in ["=name", *cells[:7]]] + cells[7:]
    assert read_points(tmp_path / "a.csv")["=name"].tolist() == cells
    write(frame, tmp_path / "a.xlsx")
    column = openpyxl.load_workbook(tmp_path / "a.xlsx").active["A"]
    assert [(cell.value, cell.data_type) for cell in column] == [(cell, "s") for cell in ["=name", *cells]]
    assert read_points(tmp_path / "a.xlsx")["=name"].tolist() == cells


@pytest.mark.parametrize(
    ("columns", "added"),
    [
        ({"Länge": 7.0, "Breite": 51.0}, []),
        ({"x": 391000.0, "y": 5820000.0}, ["longitude", "latitude"]),
        ({"longitude": 7.5, "latitude": 51.0}, ["geocov_longitude", "geocov_latitude"]),
        ({"lon": 7.5, "lat": 51.0}, ["geocov_longitude", "geocov_latitude"]),
        ({"lon": 7.5}, ["geocov_longitude", "geocov_latitude"]),
        ({"latitude": "high"}, ["geocov_longitude", "geocov_latitude"]),
    ],
)
def test_a_csv_reads_back_to_the_same_places(tmp_path, columns, added):
    write(gpd.GeoDataFrame([columns], geometry=[shapely.Point(7, 51)], crs=4326), tmp_path / "a.csv")
    frame = read_points(tmp_path / "a.csv")
    assert (list(frame), frame.geometry[0]) == ([*columns, *added, "geometry"], shapely.Point(7, 51))


def test_a_labelled_index_and_a_table_without_geometry(tmp_path, engine):
    table = pd.DataFrame({"n": [1]}, index=pd.Index(["a"], name="site"))
    write(table, tmp_path / "a.gpkg", engine=engine)
    assert pyogrio.read_dataframe(tmp_path / "a.gpkg").to_dict("records") == [{"site": "a", "n": 1}]
    write_stream([table, table], stream := io.StringIO(), "csv")
    assert stream.getvalue() == "site,n\na,1\na,1\n"
    write_stream([], stream := io.StringIO(), "csv")
    assert stream.getvalue() == ""


@pytest.mark.parametrize("clockwise", [False, True])
def test_geojson_rings(clockwise):
    for frame in (AREAS, AREAS.set_geometry(AREAS.reverse())):
        polygon = shapely.geometry.shape(json.loads(to_geojson(frame, clockwise=clockwise))["features"][0]["geometry"])
        assert (polygon.exterior.is_ccw, polygon.interiors[0].is_ccw) == (not clockwise, clockwise)


def test_geojson_is_strict_json():
    frame = AWKWARD.assign(share=np.inf, more=[[np.nan], np.array([1, 2]), {"at": NOON}])
    features = json.loads(to_geojson(frame), parse_constant=pytest.fail)["features"]
    assert [each["properties"]["more"] for each in features] == [[None], [1, 2], {"at": NOON.isoformat()}]
    assert features[1]["properties"]["time"] == "2026-04-27T12:00:00.250Z"
    write_stream([], stream := io.StringIO(), "geojson")
    assert json.loads(stream.getvalue()) == {"type": "FeatureCollection", "features": []}


@pytest.mark.parametrize(
    ("shape", "crs", "parts"),
    [
        (shapely.box(170, 0, 190, 10), 4326, 2),
        (shapely.box(3e6, 0, 4e6, 1e6), 3832, 2),  # Pacific Mercator
        (shapely.box(-1e6, -1e6, 1e6, 1e6), 3031, 1),  # round the South Pole
        (shapely.Point(350, 0), 4326, 1),
    ],
)
def test_geojson_is_cut_at_the_antimeridian(shape, crs, parts):
    frame = gpd.GeoDataFrame(geometry=[shape], crs=crs)
    written = shapely.geometry.shape(json.loads(to_geojson(frame))["features"][0]["geometry"])
    assert written.is_valid
    assert shapely.get_num_geometries(written) == parts
    assert shapely.box(-180, -90, 180, 90).covers(written)
    inside = (
        frame.geometry.translate(1e5 * (crs != 4326)).centroid.to_crs(4326)[0] if shape.area and crs != 4326 else None
    )
    assert inside is None or written.covers(inside)


@pytest.mark.parametrize("suffix", GDAL + OTHERS)
def test_an_interrupted_write_leaves_what_was_there(tmp_path, suffix):
    path = tmp_path / f"a.{suffix}"
    write(AREAS, path)
    before = {file: file.read_bytes() for file in tmp_path.iterdir()}
    with pytest.raises(InputError, match=r"already.*`overwrite`"):
        Output(path, layers=["a"])
    with pytest.raises(KeyboardInterrupt), Output(path, layers=["a"], overwrite=True) as output:  # noqa: PT012
        output.append(AWKWARD, "a")
        raise KeyboardInterrupt
    assert {file: file.read_bytes() for file in tmp_path.iterdir()} == before


@pytest.mark.parametrize("suffix", GDAL + OTHERS)
def test_a_full_disk_gives_one_message_and_leaves_nothing(tmp_path, suffix):
    resource = pytest.importorskip("resource")
    frame = gpd.GeoDataFrame(geometry=shapely.points(np.random.default_rng(1).uniform(0, 9, (20_000, 2))), crs=4326)
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (200_000, before[1]))
    try:
        with pytest.raises(InputError, match=rf"Could not write .*a\.{suffix}.*free space"):
            write(frame, tmp_path / f"a.{suffix}")
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)
    assert not list(tmp_path.iterdir())


def test_a_date_beside_a_time(tmp_path, engine):
    write(AWKWARD[["day", "time", "geometry"]], tmp_path / "a.gpkg", engine=engine)
    back = read_points(tmp_path / "a.gpkg")
    assert (back["day"][1], back["time"][1]) == (dt.date(2026, 4, 27), NOON)


def test_a_file_that_appears_meanwhile_is_not_replaced(tmp_path):
    path = tmp_path / "a.png"
    with pytest.raises(InputError, match="already exists"), atomic_path(path, overwrite=False) as draft:  # noqa: PT012
        draft.write_text("mine")
        path.write_text("theirs")
    assert [file.read_text() for file in tmp_path.iterdir()] == ["theirs"]


@pytest.mark.parametrize(
    ("name", "message"),
    [("a.dwg", "use one of"), ("no/a.csv", "does not exist"), ("a" * 300 + ".csv", "too long")],
)
def test_early_refusals(tmp_path, name, message):
    with pytest.raises(InputError, match=message):
        Output(tmp_path / name, layers=["a"])


def test_a_row_with_half_a_position_adds_no_columns(tmp_path):
    (tmp_path / "in.csv").write_text("name,lon,lat\na,,31.5\nb,12.5,41.5\n")
    write(read_points(tmp_path / "in.csv"), tmp_path / "out.csv")
    assert (tmp_path / "out.csv").read_text("utf-8-sig").split() == ["name,lon,lat", "a,,31.5", "b,12.5,41.5"]


def test_a_column_named_shape_leaves_the_wkt_where_gdal_finds_it(tmp_path):
    box = shapely.box(0, 0, 1, 1)
    write(gpd.GeoDataFrame({"shape": ["rectangle"]}, geometry=[box], crs=4326), tmp_path / "out.csv")
    for read in (pyogrio.read_dataframe, read_points):
        assert read(tmp_path / "out.csv").geometry[0] == box


@pytest.mark.parametrize("big", [5_000_000_000, -(2**53) - 1])
def test_kml_holds_integers_of_64_bits(tmp_path, big):
    assert in_parts(AREAS.assign(n=[1, big]), tmp_path / "a.kml")["n"].tolist() == [1, big]
    assert [int(value) for value in gpd.read_file(tmp_path / "a.kml")["n"]] == [1, big]


@pytest.mark.parametrize("suffix", ["geojson", "kml", "csv"])
def test_lines_are_cut_at_the_antimeridian(tmp_path, suffix):
    line = shapely.LineString([(170, 0), (190, 10)])
    shapes = [line, shapely.GeometryCollection([line, shapely.Point(190, 0)])]
    write(gpd.GeoDataFrame(geometry=shapes, crs=4326), tmp_path / f"a.{suffix}")
    cut, collection = read_points(tmp_path / f"a.{suffix}").geometry
    assert cut.wkt == "MULTILINESTRING ((170 0, 180 5), (-180 5, -170 10))"
    assert collection.equals(shapely.GeometryCollection([cut, shapely.Point(-170, 0)]))


def test_a_height_in_feet_is_written_in_metres(tmp_path):
    write(gpd.GeoDataFrame(geometry=[shapely.Point(985000, 200000, 10000)], crs="EPSG:2263+6360"), tmp_path / "a.csv")
    assert read_points(tmp_path / "a.csv")["height_m"][0] == pytest.approx(3048.006, abs=1e-3)


def test_floats_are_written_as_python_writes_them():
    random = np.random.default_rng(1)
    values = [
        0.0,
        -0.0,
        3.0,
        1e-4,
        1e10,
        1e16,
        np.inf,
        *(random.normal(size=2000) * 10.0 ** random.integers(-9, 20, 2000)),
    ]
    write_stream(pd.DataFrame({"n": values}), stream := io.StringIO(), "csv")
    assert stream.getvalue().split()[1:] == [repr(float(value)) for value in values]


def test_parquet_keeps_its_dtypes_in_pandas(tmp_path):
    write(AWKWARD, tmp_path / "a.parquet")
    names = ["big", "covered", "share %"]
    pd.testing.assert_frame_equal(pd.DataFrame(gpd.read_parquet(tmp_path / "a.parquet")[names]), AWKWARD[names])


@pytest.mark.parametrize("crs", [4326, 4269, 25833])
def test_geoparquet_lists_the_types_of_all_its_parts_and_its_crs(tmp_path, crs):
    shapes = shapely.from_wkt(["POINT (1 2)", None, "POINT Z (1 2 3)", "LINESTRING (0 0, 1 1)"])
    write(gpd.GeoDataFrame(geometry=shapes[:1], crs=crs), tmp_path / "a.parquet")
    with Output(tmp_path / "b.parquet", layers=["rows"]) as output:
        output.append(next(read_arrow(tmp_path / "a.parquet", 9)), "rows")
        output.append(gpd.GeoDataFrame(geometry=shapes[1:], crs=crs), "rows")
    about = json.loads(pq.read_schema(tmp_path / "b.parquet").metadata[b"geo"])["columns"]["geometry"]
    assert about["geometry_types"] == ["LineString", "Point", "Point Z"]
    back = gpd.read_parquet(tmp_path / "b.parquet")
    assert back.geometry.tolist() == shapes.tolist()
    assert (back.crs == f"EPSG:{crs}", back.crs.to_epsg()) == (True, crs)


def test_a_refused_frame_leaves_the_file_open_for_the_others(tmp_path):
    with Output(tmp_path / "a.shp", layers=["rows"]) as output:
        output.append(AREAS, "rows")
        with pytest.raises(InputError, match="one kind of geometry"):
            output.append(AREAS.set_geometry(AREAS.boundary), "rows")
        output.append(AREAS, "rows")
    assert len(read_points(tmp_path / "a.shp")) == 4


def test_the_callers_own_error_is_not_taken_for_a_fault_in_writing(tmp_path):
    with pytest.raises(FileNotFoundError), Output(tmp_path / "a.csv", layers=["rows"]) as output:  # noqa: PT012
        output.append(AREAS, "rows")
        (tmp_path / "missing").read_text()
    assert not list(tmp_path.iterdir())


def test_too_many_rows_for_excel_are_refused_before_any_is_written(tmp_path):
    with pytest.raises(LimitError, match="at most 1,048,575 rows, got 1,048,576"):
        write(pd.DataFrame({"n": np.zeros(1_048_576)}), tmp_path / "a.xlsx")
    assert not list(tmp_path.iterdir())


def test_the_draft_of_a_killed_run_is_removed_and_a_live_one_is_not(tmp_path):
    killed = "import os, sys\nfrom geocov.gis.files import atomic_path\n"
    killed += "with atomic_path(sys.argv[1], overwrite=True): os._exit(9)"
    subprocess.run([sys.executable, "-c", killed, tmp_path / "a.png"])
    [abandoned] = tmp_path.iterdir()
    (mine := tmp_path / ".geocov-notes").mkdir()
    with atomic_path(tmp_path / "b.png", overwrite=False) as live:
        live.write_text("drawn")
        for path in tmp_path.rglob("*"):
            os.utime(path, (0, 0))
        write(AREAS, tmp_path / "c.csv")
        assert (abandoned.exists(), live.exists(), mine.exists()) == (False, True, True)
