"""Finding the coordinate columns, and reading what is in them."""

import pytest
import shapely
from pyproj import Transformer

from geocov import InputError, read_points


def position(frame):
    return shapely.get_coordinates(frame.geometry, include_z=frame.has_z.any())[0].tolist()


@pytest.mark.parametrize(
    "header",
    [
        "LAT;LONG", "Latitude (°N);Longitude (°E)", "lat_deg;lng_deg", "decimalLatitude;decimalLongitude", "Y;X",
        "Breite;Länge", "BREITENGRAD;LAENGENGRAD", "geogr. Breite;geogr. Länge", "latitud;longitud",
        "Latitudine;Longitudine", "breedtegraad;lengtegraad", "szerokość geograficzna;długość geograficzna",
        "zeměpisná šířka;zeměpisná délka", "Широта;Долгота", "Γεωγραφικό πλάτος;Γεωγραφικό μήκος", "stop_lat;stop_lon",
        "INTPTLAT;INTPTLON", "POINT_Y;POINT_X", "y_wgs84;x_wgs84",
    ],
)  # fmt: skip
def test_usual_names(read, header):
    assert position(read(f"{header}\n48.5;2.25\n")) == [2.25, 48.5]


@pytest.mark.parametrize(
    ("lat", "lon"),
    [
        ("33°30'36\"S", "70°15'0\"W"), ("S 33° 30.6′", "W 70° 15′"), ("33 30 36 S", "70 15 00 W"),
        ("-33:30:36", "-70:15"), ("33d30m36s S", "70d15m0s W"), ("33-30-36.0S", "070-15-00.0W"),
        ("33.51S", "70.25°W"), ("333036S", "0701500W"),
        ("33º30’36,0” south", "70,25 West"), ("-33.51", "289.75"), ("-3.351E1", " -70.25 "),
    ],
)  # fmt: skip
def test_usual_notations(read, lat, lon):
    assert position(read(f"lat|lon\n{lat}|{lon}\n")) == pytest.approx([-70.25, -33.51], abs=1e-12)


def test_the_sign_of_zero_degrees_counts(read):
    assert position(read("lat,lon\n51°30',-0°07'30\"\n")) == [-0.125, 51.5]


def test_hemispheres_in_their_own_columns(read):
    assert position(read("Latitude,N/S,Longitude,E/W\n33.5,S,70.25,W\n")) == [-70.25, -33.5]
    assert position(read("GPSLatitudeRef,GPSLatitude,GPSLongitudeRef,GPSLongitude\nS,33.5,E,70\n")) == [70, -33.5]


def test_radians(read):
    assert position(read("lon_rad,lat_rad\n3.141592653589793,0\n")) == [180, 0]


def test_longitudes_to_360_are_wrapped_in_the_geometry_only(read):
    frame = read("lon,lat\n350,1\n")
    assert (frame.geometry.x[0], frame["lon"][0]) == (-10, 350)


def test_a_row_without_coordinates_is_kept(read):
    assert read("name,lon,lat\na,,\nb,NaN,NA\nc,1,2\n").geometry.isna().tolist() == [True, True, False]


@pytest.mark.parametrize("name", ["Height (m)", "HEIGHT_M"])
def test_a_height_spelt_another_way_keeps_its_name_and_counts(read, name):
    frame = read(f"lon;lat;{name}\n1,5;2,5;1.200,5 m\n")
    assert (position(frame), frame[name][0]) == ([1.5, 2.5, 1200.5], 1200.5)


def test_the_plain_pair_is_taken_and_said(read, said):
    assert position(read("label_lon,label_lat,x,y,Länge,Breite,lon,lat\n1,2,3,4,5,6,7,8\n")) == [7, 8]
    assert "taken from lon and lat, not from" in said[0]


def test_given_columns_override(read, said):
    text = "lon,lat,From_Lon,From_Lat,a,b\n1,2,3,4,5,6\n"
    assert position(read(text, lon_column="A", lat_column="b")) == [5, 6]
    assert position(read(text, lon_column="from_lon")) == [3, 4]
    assert not said


@pytest.mark.parametrize("row", ["391000.5;5820000", "391000,5;5820000", "391.000,5;5.820.000", "391,000.5;5,820,000"])
def test_projected_coordinates(read, row):
    frame = read(f"Rechtswert;Hochwert;lon;lat\n{row};0;0\n", crs="EPSG:25833")
    expected = Transformer.from_crs(25833, 4326, always_xy=True).transform(391000.5, 5820000)
    assert position(frame.to_crs(4326)) == pytest.approx(expected)


def test_wkt(read):
    frame = read('name,geometry\na,"POLYGON ((0 0, 1 0, 1 1, 0 0))"\nb,\n')
    assert (list(frame), frame.geometry.tolist()) == (
        ["name", "geometry"],
        [shapely.Polygon([(0, 0), (1, 0), (1, 1)]), None],
    )
    assert read("geom\nSRID=3857;POINT(1000 2000)\n").crs == "EPSG:3857"
    assert read("id,wkt\n" + "1,\n" * 1200 + "2,SRID=32633;POINT(500000 5000000)\n").crs == "EPSG:32633"
    assert position(read("wkt,lon,lat\nPOINT (391000 5820000),13,52\n")) == [13, 52]


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("from_lon,from_lat,to_lon,to_lat\n1,2,3,4", {}, "several sets of coordinates.*`lon_column`"),
        ("lon,lat,lon,lat\n1,2,3,4", {}, "several columns named lon"),
        ("lon,lat\n2,48\n35.7,139.7", {}, "line 3: lat 139.7 is not a latitude.*swapped.*`lon_column` lat"),
        ("lon,lat\n48N,2E", {}, "swapped"),
        ("x,y\n391000,5820000", {}, "projected, give their `crs`"),
        ("x,y\n1,2\n3,4\n391000,5820000", {}, "projected, give their `crs`"),
        ("lon,lat\n13,52", {"crs": 25833}, "look like degrees"),
        ("x\ty\n391,000\t820,000", {"crs": 25833}, "may mark decimals or thousands"),
        ("lon;lat;height_m\n1,5;2,5;1.200", {}, "may mark decimals or thousands"),
        ("lon,lat\n3 O,40 N", {}, "east in German and west in French"),
        ("lon,lat\n3,-40 S", {}, "both a minus sign and a hemisphere"),
        ("lon,lat\n3,40°75'", {}, "not in degrees, minutes and seconds"),
        ("lon,lat\n46.6-,40", {}, "not a coordinate"),
        ("lon,lat\n1_0,40", {}, "not a coordinate"),
        ("lon,lat\ninf,40", {}, "not a coordinate"),
        ("lat_deg,lat_min,lon_deg,lon_min\n48,51,2,21", {}, "separate columns"),
        ("wkt\nPOINT (1 2)\nPOINT (1", {}, "line 3: wkt 'POINT \\(1' is not WKT"),
        ("wkt\n" + "GEOMETRYCOLLECTION(" * 100_000, {}, "more than 64 collections"),
        ("lon,lat\n1,2", {"lon_column": "east"}, "`lon_column` must be a column.*lon, lat.*'east'"),
        ("lon,lat\n1,2", {"crs": "EPSG:0"}, "`crs` must be"),
        ("lon,lat\n1,2", {"encoding": "zip"}, "`encoding` must be"),
        ("lon,lat\n1,2", {"engine": "ogr"}, "`engine` must be"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_what_is_ambiguous_or_wrong_is_refused(read, text, options, message):
    with pytest.raises(InputError, match=message):
        read(text, **options)


@pytest.mark.parametrize(
    "header",
    [
        "lat_d,lat_m,lat_s,lon_d,lon_m,lon_s",
        "LatD,LatM,LatS,LonD,LonM,LonS",
        "LATD,LATM,LATS,LONGD,LONGM,LONGS",
        "lat,lat_min,lat_sec,lon,lon_min,lon_sec",
    ],
)
def test_minutes_in_their_own_column_are_never_taken_for_degrees(tmp_path, header):
    (tmp_path / "paris.csv").write_text(f"{header}\n48,51,24,2,21,8\n")
    with pytest.raises(InputError, match="degrees and minutes in separate columns"):
        read_points(tmp_path / "paris.csv")


@pytest.mark.parametrize("header", ["Latitude (S),Longitude (W)", "lat °S,lon °W", "latitude_south,longitude_west"])
@pytest.mark.parametrize("row", ["33.45,70.67", "33.45S,70.67W"])
def test_a_hemisphere_in_the_header(tmp_path, header, row):
    (tmp_path / "santiago.csv").write_text(f"{header}\n{row}\n", "utf-8")
    assert read_points(tmp_path / "santiago.csv").geometry[0].coords[0] == (-70.67, -33.45)
    (tmp_path / "twice.csv").write_text(f"{header}\n-33.45,70.67\n", "utf-8")
    with pytest.raises(InputError, match="has a minus sign, and the column's name has a hemisphere"):
        read_points(tmp_path / "twice.csv")


def test_earth_centred_columns(tmp_path):
    (tmp_path / "ecef.csv").write_text("name,x,y,z\nMatera,4641949,1393045,4133287\n")
    matera = read_points(tmp_path / "ecef.csv", crs=4978).to_crs(4979).geometry[0]
    assert (matera.x, matera.y) == pytest.approx((16.7046, 40.6486), abs=1e-3)
    (tmp_path / "flat.csv").write_text("x,y\n4641949,1393045\n")
    with pytest.raises(InputError, match="has no z beside x"):
        read_points(tmp_path / "flat.csv", crs=4978)
