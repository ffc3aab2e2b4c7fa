"""Footprints and swaths, against the library's."""

import pandas as pd
import pytest
import shapely

import geocov
from geocov import Pointing, Satellite, Sensor
from tests.qgis.compare import GALILEO, SENTINEL, assert_same, frame_of
from tests.support import NOON

GEO = "13, 0, 35786"


def test_footprints_of_a_constellation(window):
    found = window.call("run", "footprints", {"ORBITS": GALILEO, "HALF_ANGLE": 10, "MIN_ELEVATION": 5, "TIME": NOON})
    assert_same(frame_of(found), geocov.footprints(geocov.read_orbits(GALILEO), Sensor(10, 5), NOON))
    assert found["warnings"] == []
    assert found["progress"] == sorted(found["progress"])
    assert found["progress"][-1] == 100


@pytest.mark.parametrize(
    ("parameters", "sensor"),
    [
        ({}, Sensor()),
        ({"HALF_ANGLE": 2, "TARGET": "10,60"}, Sensor(2, 0, Pointing.target(10, 60))),
        ({"HALF_ANGLE": 2, "TARGET": "1113194.9079327357,0 [EPSG:3857]"}, Sensor(2, 0, Pointing.target(10, 0))),
        ({"HALF_ANGLE": 3, "BORESIGHT": "-1, -0.2, 0.1"}, Sensor(3, 0, Pointing.vector(-1, -0.2, 0.1))),
        ({"HALF_ANGLE": 3, "POINTING": 1, "ROLL": 2, "PITCH": 1}, Sensor(3, 0, Pointing.geocentric(2, 1))),
        (
            {"CROSS_TRACK": 8, "ALONG_TRACK": 3, "YAW": 30},
            Sensor(pointing=Pointing.geodetic(yaw_deg=30), cross_track_deg=8, along_track_deg=3),
        ),
        (
            {"CROSS_TRACK": 8, "ALONG_TRACK": 3, "SHAPE": 1},
            Sensor(cross_track_deg=8, along_track_deg=3, shape="ellipse"),
        ),
    ],
)
def test_every_field_and_pointing(window, parameters, sensor):
    found = window.call("run", "footprints", {"POSITION": GEO, **parameters})
    assert_same(frame_of(found), geocov.footprints(Satellite.at(13, 0, 35786), sensor))


def test_attitude_table_and_earth_fixed_position(window, tmp_path):
    table = tmp_path / "attitude.csv"
    table.write_text("time,roll_deg\n2026-04-27T11:00Z,-2\n2026-04-27T15:00Z,6\n")
    found = window.call("run", "footprints", {"ECEF": "42164 0 0", "HALF_ANGLE": 2, "ATTITUDE": table, "TIME": NOON})
    sensor = Sensor(2, 0, geocov.read_attitude(table))
    assert_same(frame_of(found), geocov.footprints(Satellite.from_ecef(42164, 0, 0), sensor, NOON))


def test_each_footprint_of_a_series_lasts_until_the_next(window):
    parameters = {"ORBITS": GALILEO, "SATELLITES": "99002, galileo nominal b1", "START": NOON, "DURATION": "1h"}
    found = frame_of(window.call("run", "footprints", {**parameters, "STEP": "20m", "TOLERANCE": 1000}))
    satellites = geocov.read_orbits(GALILEO).select(99002, 99009)
    expected = geocov.footprints(satellites, Sensor(), pd.date_range(NOON, periods=4, freq="20min"), tolerance_m=1000)
    assert_same(found, expected.assign(end_time=expected.time + pd.Timedelta(minutes=20)))


def test_a_date_widgets_clock_time_is_utc(window):
    def run(q, orbits):
        from qgis.PyQt.QtCore import QDate, QDateTime, Qt, QTime

        local = QDateTime(QDate(2026, 4, 27), QTime(12, 0))
        zoned = QDateTime.fromString("2026-04-27T14:00:00+02:00", Qt.DateFormat.ISODate)
        return [
            q.run("footprints", {"ORBITS": orbits, "TIME": time})["OUTPUT"]["rows"][0]["time"]
            for time in (local, zoned)
        ]

    assert window(run, GALILEO) == ["2026-04-27T12:00:00.000"] * 2


def test_with_no_time_the_epoch_is_used_and_said(window):
    found = window.call("run", "footprints", {"ORBITS": GALILEO, "SATELLITES": "99001"})
    assert found["warnings"] == [f"No time was given, so the newest epoch of the orbits is used: {NOON[:-1]}:00Z."]


def test_a_beam_that_misses_the_earth_is_empty_with_a_warning(window):
    found = window.call("run", "footprints", {"POSITION": GEO, "HALF_ANGLE": 1, "ROLL": 60})
    assert frame_of(found).area_km2.tolist() == [0]
    assert "misses the ground" in found["warnings"][0]


@pytest.mark.parametrize(
    ("parameters", "sensor", "dissolve"),
    [
        ({"HALF_ANGLE": 10}, Sensor(10), False),
        ({"MIN_ELEVATION": 5}, Sensor(None, 5), True),
        (
            {"CROSS_TRACK": 21, "ALONG_TRACK": 0.1, "ROLL": 20},
            Sensor(None, 0, Pointing.geodetic(20), cross_track_deg=21, along_track_deg=0.1),
            True,
        ),
    ],
)
def test_swaths_and_tracks(window, tmp_path, parameters, sensor, dissolve):
    (tmp_path / "orbit.tle").write_text(SENTINEL)
    satellites, end = geocov.read_orbits(tmp_path / "orbit.tle"), "2026-04-27T16:00Z"
    common = {"ORBIT_TEXT": SENTINEL, "START": NOON, "END": end, "TRACKS": "TEMPORARY_OUTPUT", "DISSOLVE": dissolve}
    found = window.call("run", "swaths", {**common, **parameters})
    swaths, expected = frame_of(found), geocov.swaths(satellites, sensor, NOON, end, dissolve=dissolve)
    assert swaths.is_valid.all()
    assert shapely.area(shapely.symmetric_difference(swaths.geometry, expected.geometry)).max() < 1e-6
    assert_same(swaths.set_geometry(expected.geometry), expected, rel=1e-7)
    tracks, expected = frame_of(found, "TRACKS"), geocov.ground_tracks(satellites, NOON, end)
    assert_same(tracks, expected, within_deg=1e-8)


def test_a_ring_that_winds_twice_keeps_its_middle(window):
    def area(q, shape):
        from geocov_qgis.adapters.overlay import QgisOverlay

        return QgisOverlay(lambda: None).load(bytes.fromhex(shape)).area()

    star = shapely.Polygon([(0, 10), (6, -8), (-10, 3), (10, 3), (-6, -8)])
    bow_tie = shapely.Polygon([(0, 0), (4, 4), (4, 0), (0, 2)])
    for shape in (star, bow_tie):
        assert window(area, shape.wkb_hex) == pytest.approx(shapely.make_valid(shape, method="structure").area)
