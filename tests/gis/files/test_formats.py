"""Reading the formats other than CSV, from files that other libraries wrote."""

import json
import zipfile

import geopandas as gpd
import openpyxl
import pandas as pd
import pytest
import shapely
from geopandas.testing import assert_geodataframe_equal

from geocov import InputError, LimitError
from geocov.gis.files import read_chunks, read_points

CITIES = gpd.GeoDataFrame({"name": ["Köln", "Orléans"]}, geometry=shapely.points([[7, 51], [2, 48]]), crs=4326)
KML = '<kml xmlns="http://earth.google.com/kml/2.1"><Document>{}</Document></kml>'


def placemark(name, inside="<coordinates>7, 51, 90</coordinates>"):
    return f"<Placemark><name>{name}</name><Point>{inside}</Point></Placemark>"


def test_one_of_several_layers_is_chosen_by_name(tmp_path, engine):
    path = tmp_path / "two.gpkg"
    CITIES.to_file(path, layer="cities")
    CITIES[:1].to_file(path, layer="Ports")
    assert len(read_points(path, layer="ports", engine=engine)) == 1
    with pytest.raises(InputError, match=r"several layers: cities, Ports\. Choose one with `layer`"):
        read_points(path, engine=engine)
    with pytest.raises(InputError, match="`layer` must be one of cities, Ports"):
        read_points(path, layer="towns", engine=engine)


def test_a_key_that_is_the_users_own_is_a_column(tmp_path, engine):
    CITIES.assign(id=[40, 70]).to_file(tmp_path / "a.gpkg", FID="id")
    assert read_points(tmp_path / "a.gpkg", engine=engine)["id"].tolist() == [40, 70]


@pytest.mark.parametrize("suffix", ["gpkg", "shp", "fgb", "parquet"])
def test_chunks_add_up_to_the_file(tmp_path, monkeypatch, engine, suffix):
    for module in ("gdal", "parquet"):
        monkeypatch.setattr(f"geocov.gis.files.readers.{module}.BATCH_ROWS", 2)
    frame = gpd.GeoDataFrame(
        {"n": pd.array([*range(39), None], "Int64")}, geometry=shapely.points(range(40), 0), crs=4326
    )
    path = tmp_path / f"a.{suffix}"
    frame.to_parquet(path) if suffix == "parquet" else frame.to_file(path, SPATIAL_INDEX="NO")
    chunks = list(read_chunks(path, rows=15, engine=engine))
    assert [(len(chunk), chunk["n"].dtype) for chunk in chunks] == [(15, "Int64"), (15, "Int64"), (10, "Int64")]
    assert_geodataframe_equal(pd.concat(chunks), frame)


@pytest.mark.filterwarnings("ignore:'crs' was not provided")
@pytest.mark.parametrize("suffix", ["gpkg", "shp", "fgb"])
def test_a_missing_crs(tmp_path, said, engine, suffix):
    degrees, metres = tmp_path / f"degrees.{suffix}", tmp_path / f"metres.{suffix}"
    CITIES.set_crs(None, allow_override=True).to_file(degrees)
    CITIES.to_crs(3857).set_crs(None, allow_override=True).to_file(metres)
    assert read_points(degrees, engine=engine).crs == "EPSG:4326"
    assert "has no CRS" in said[0]
    assert read_points(metres, crs=3857, engine=engine).crs == "EPSG:3857"
    with pytest.raises(InputError, match="projected, give their `crs`"):
        read_points(metres, engine=engine)


def test_a_given_crs_overrides_the_files_and_says_so(tmp_path, said):
    CITIES.to_file(tmp_path / "a.gpkg")
    assert read_points(tmp_path / "a.gpkg", crs=4269).crs == "EPSG:4269"
    assert "read as NAD83" in said[0]


def test_multipoints_get_a_row_for_each_point(tmp_path, said):
    shapes = [shapely.MultiPoint([(1, 2), (3, 4)]), None, shapely.MultiPoint([(5, 6)])]
    gpd.GeoDataFrame({"name": list("abc")}, geometry=shapes, crs=4326).to_file(tmp_path / "a.gpkg")
    frame = read_points(tmp_path / "a.gpkg")
    assert frame["name"].to_dict() == dict(enumerate("aabc"))
    assert frame.geometry.tolist() == [shapely.Point(1, 2), shapely.Point(3, 4), None, shapely.Point(5, 6)]
    assert "MultiPoints" in said[0]


def test_zipped_shapefiles(tmp_path, engine):
    CITIES.to_file(tmp_path / "cities.shp")
    CITIES[:1].to_file(tmp_path / "ports.shp")
    parts = list(tmp_path.iterdir())
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        for part in parts:
            archive.write(part, f"data/{part.stem}{part.suffix.upper()}")
            archive.writestr(f"__MACOSX/data/._{part.name}", "")
        archive.writestr("licence.txt", "CC0")
    assert_geodataframe_equal(read_points(tmp_path / "a.zip", layer="cities", engine=engine), CITIES)
    with pytest.raises(InputError, match=r"several layers: (cities, ports|ports, cities)\."):
        read_points(tmp_path / "a.zip")


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252"])
def test_a_shapefile_that_does_not_name_its_encoding(tmp_path, engine, encoding):
    CITIES.to_file(tmp_path / "a.shp", encoding=encoding)
    (tmp_path / "a.cpg").unlink()
    assert read_points(tmp_path / "a.shp", engine=engine)["name"].tolist() == ["Köln", "Orléans"]


@pytest.mark.parametrize("name", ["a.gpkg", "a.shp", "a.dbf", "a.fgb", "a.parquet", "a.geojson", "a.kml"])
def test_a_file_cut_short_is_refused(tmp_path, engine, name):
    many, path = pd.concat([CITIES] * 100), tmp_path / name.replace("dbf", "shp")
    many.to_parquet(path) if name == "a.parquet" else many.to_file(path, "KML" if name == "a.kml" else None)
    data = (tmp_path / name).read_bytes()
    (tmp_path / name).write_bytes(data[: len(data) * 3 // 4])
    with pytest.raises(InputError, match="cannot be read as"):
        read_points(path, engine=engine)


@pytest.mark.parametrize("options", [{"geometry_encoding": "geoarrow"}, {"write_covering_bbox": True}])
def test_geoparquet_variants(tmp_path, options):
    CITIES.to_crs(3857).to_parquet(tmp_path / "a.parquet", **options)
    assert_geodataframe_equal(read_points(tmp_path / "a.parquet"), CITIES.to_crs(3857))


def test_tables_without_geometry_use_their_columns(tmp_path, read):
    table = pd.DataFrame({"lon": [7.0], "lat": [51.0]}, index=pd.Index(["Köln"], name="name"))
    table.to_parquet(tmp_path / "a.parquet")
    for frame in (read_points(tmp_path / "a.parquet"), read(table.reset_index().to_json(orient="records"), "a.json")):
        assert_geodataframe_equal(frame[["name", "geometry"]], CITIES[:1])


def test_geojson_properties_stay_as_they_are(read):
    properties = {"day": "2026/01/02", "bands": ["S", "X"], "more": {"a": 1}, "big": 2**60 + 1, "ok": True}
    feature = {
        "type": "Feature",
        "id": "k",
        "properties": properties,
        "geometry": {"type": "Point", "coordinates": [1, 2, 3]},
    }
    frame = read(json.dumps(feature) + "\n" + json.dumps({"type": "Feature", "geometry": None}), "a.geojsonl")
    assert frame.iloc[0].to_dict() == {"id": "k", **properties, "geometry": shapely.Point(1, 2, 3)}
    assert frame.iloc[1].isna().all()


def test_geojson_with_a_named_crs(tmp_path):
    CITIES.to_crs(25832).to_file(tmp_path / "a.geojson")
    assert read_points(tmp_path / "a.geojson").crs == "EPSG:25832"


def test_kml_folders_and_altitudes(read):
    high = placemark("b", "<altitudeMode>absolute</altitudeMode><coordinates>2,48,90</coordinates>")
    text = KML.format(f"<Folder><name>DE</name>{placemark('007')}</Folder><Folder><name>FR</name>{high}</Folder>")
    assert read(text, "a.kml").to_wkt().to_numpy().tolist() == [
        ["007", "DE", "POINT (7 51)"],
        ["b", "FR", "POINT Z (2 48 90)"],
    ]
    assert read(text, "a.kml", layer="fr")["name"].tolist() == ["b"]


def test_excel(tmp_path, said):
    book = openpyxl.Workbook()
    book.active.append(["Notes"])
    sheet = book.create_sheet("Sites")
    for row in (
        ["Our sites"],
        [],
        [None, "zip", "Länge", "Breite"],
        [None, 1067, 13.7, "51°3'N"],
        [],
        [None, "NA", "7,5", 50],
    ):
        sheet.append(row)
    sheet["B4"].number_format = "00000"
    book.save(tmp_path / "a.xlsx")
    frame = read_points(tmp_path / "a.xlsx")
    assert (frame["zip"].tolist(), frame.geometry.tolist()) == (
        ["01067", "NA"],
        [shapely.Point(13.7, 51.05), shapely.Point(7.5, 50)],
    )
    assert "Sites is read" in said[0]
    sheet.append([None, "x", "east", 50])
    book.save(tmp_path / "a.xlsx")
    with pytest.raises(InputError, match="row 7: Länge 'east'"):
        read_points(tmp_path / "a.xlsx", layer="sites")


@pytest.mark.parametrize(
    ("name", "content", "error", "message"),
    [
        ("a.geojson", "[" * 100_000, LimitError, "64 levels"),
        ("a.geojson", '{"type": "Point", "coordinates": [1]}', InputError, "feature 1"),
        ("a.geojson", '{"type": "Point", "coordinates": [35.7, 139.7]}', InputError, "swapped"),
        ("a.kml", KML.format("<Folder>" * 100_000), LimitError, "64 levels"),
        ("a.kml", '<!DOCTYPE kml [<!ENTITY a "b">]>' + KML.format(placemark("&a;")), InputError, "entities"),
        ("a.kml", KML.format(placemark("a", "<coordinates>7 51</coordinates>")), InputError, "placemark 1"),
        ("a.xls", "", InputError, "Save it as .xlsx"),
        ("a.dwg", "", InputError, "use one of .csv"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_refusals(read, name, content, error, message):
    with pytest.raises(error, match=message):
        read(content, name)


def test_a_document_over_the_limit_is_refused_unread(tmp_path):
    with (tmp_path / "a.geojson").open("wb") as stream:
        stream.truncate(500_000_001)
    with pytest.raises(LimitError, match="500 MB"):
        read_points(tmp_path / "a.geojson")


def test_what_is_not_a_file(tmp_path):
    with pytest.raises(InputError, match="no such file"):
        read_chunks(tmp_path / "a.csv")
    with pytest.raises(InputError, match="folder"):
        read_points(tmp_path)
