"""Real cities under the real Galileo constellation, against Skyfield."""

import json
import shlex

import geopandas as gpd
import numpy as np
import pyogrio
import shapely
from skyfield.api import load, wgs84
from skyfield.framelib import itrs
from skyfield.iokit import parse_tle_file

from tests.cli.samples import AT_NOON
from tests.support import shared


def skyfield_margins_deg(orbits, lon, lat):
    """How far inside the 10° cone and the 5° mask each city is, by satellite."""
    timescale = load.timescale(builtin=True)
    time, cities = timescale.utc(2026, 4, 27, 12), wgs84.latlon(lat, lon)
    ground = cities.itrs_xyz.km
    up = wgs84.latlon(lat, lon, elevation_m=1000).itrs_xyz.km - ground
    margins = []
    with orbits.open("rb") as file:
        for satellite in parse_tle_file(file, timescale):
            at = satellite.at(time)
            position = at.frame_xyz(itrs).km
            down = wgs84.subpoint_of(at).itrs_xyz.km - position
            sight = ground - position[:, None]
            sight /= np.linalg.norm(sight, axis=0)
            off_axis = np.degrees(np.arccos(down @ sight / np.linalg.norm(down)))
            elevation = np.degrees(np.arcsin(-(up * sight).sum(axis=0)))
            margins.append(np.minimum(10 - off_axis, elevation - 5))
    return np.array(margins)


def test_counts_agree_with_skyfield_and_with_the_footprints(run, folder):
    cities = shared("places/natural_earth/ne_10m_populated_places_simple.csv")
    orbits = shared("orbits/tle/galileo.tle")
    result = run(
        f"classify {shlex.quote(str(cities))} --orbits {shlex.quote(str(orbits))} --half-angle 10 --min-elevation 5 "
        f"{AT_NOON} -o coverage.gpkg -o coverage.geojson -o coverage.png"
    )
    assert sorted(pyogrio.list_layers("coverage.gpkg")[:, 0]) == ["footprints", "points"]
    points, footprints = (gpd.read_file("coverage.gpkg", layer=name) for name in ("points", "footprints"))
    assert (len(points), len(footprints)) == (7342, 33)

    margins = skyfield_margins_deg(orbits, points.geometry.x.to_numpy(), points.geometry.y.to_numpy())
    clear = (np.abs(margins) > 0.01).all(axis=0)
    assert clear.mean() > 0.95
    assert (points["n_satellites"].to_numpy() == (margins > 0).sum(axis=0))[clear].all()
    inside = shapely.intersects(footprints.geometry.to_numpy()[:, None], points.geometry.to_numpy())
    assert (inside == (margins > 0))[:, clear].all()

    assert result.stdout == ""
    assert f"{points['covered'].sum():,} of 7,342 points covered" in result.stderr
    assert f"by 3 satellites: {(points['n_satellites'] == 3).sum():,}\n" in result.stderr
    assert len(json.loads((folder / "coverage.geojson").read_bytes())["features"]) == 7342
    assert (folder / "coverage.png").read_bytes().startswith(b"\x89PNG")
    assert len(list(folder.iterdir())) == 3
