import gzip

import numpy as np
import pytest

from geocov.core.orbits.reading import parse_orbits
from tests.core.orbits.examples import apart_m, read
from tests.support import SAMPLE_DATA, shared

SP3 = "sp3/GRG0MGXFIN_20201760000_01D_15M_ORB.SP3.gz"
CONTENTS = {  # the count, and the days of the first and last epoch, as the data's own notes give them
    "tle/galileo.tle": (33, "2026-04-23", "2026-04-27"),
    "tle/gps-ops.tle": (33, "2026-04-20", "2026-04-27"),
    "tle/iridium-next.tle": (80, "2026-04-27", "2026-04-27"),
    "tle/earth-resources.tle": (161, "2026-04-13", "2026-04-27"),
    "tle/stations.tle": (28, "2026-04-22", "2026-04-27"),
    "tle/goes.tle": (6, "2026-04-27", "2026-04-27"),
    "tle/geo.tle": (574, "2026-04-20", "2026-04-27"),
    "tle/starlink.tle": (8836, "2026-04-27", "2026-04-27"),
    "tle/molniya-qzss.tle": (40, "2026-04-16", "2026-04-27"),
    "tle/sentinel-2a_2019-03-09.tle": (1, "2019-03-09", "2019-03-09"),
    "tle/alpha5_spacetrack_2023.tle": (266, "2023-07-13", "2023-10-09"),
    "omm/galileo.json": (33, "2026-04-23", "2026-04-27"),
    "omm/stations_2024.csv": (27, "2024-05-08", "2024-05-09"),
    "omm/stations_2024.json": (27, "2024-05-08", "2024-05-09"),
    "omm/stations_2024.tle": (27, "2024-05-08", "2024-05-09"),
    "omm/vanguard1_celestrak.xml": (1, "2020-10-13", "2020-10-13"),
    "omm/starlette_celestrak.kvn": (1, "2021-03-22", "2021-03-22"),
    SP3: (75, "2020-06-23", "2020-06-23"),  # midnight in GPS time is 18 s earlier in UTC
}


def real(name):
    return read(shared(f"orbits/{name}").read_bytes())


@pytest.mark.parametrize("name", CONTENTS)
def test_every_satellite_is_read_and_has_a_position(name):
    satellites = real(name)
    days = sorted(satellite.epoch.date().isoformat() for satellite in satellites)
    assert (len(satellites), days[0], days[-1]) == CONTENTS[name]
    assert all(np.linalg.norm(satellite.position_km()) > 6478 for satellite in satellites)


@pytest.mark.parametrize(
    ("tle", "omm", "limit_m"),
    [
        ("tle/galileo.tle", "omm/galileo.json", 5),  # the JSON has one more digit of eccentricity
        ("omm/stations_2024.tle", "omm/stations_2024.json", 0.01),
        ("omm/stations_2024.tle", "omm/stations_2024.csv", 0.01),
    ],
)
def test_tle_and_omm_twins_agree(tle, omm, limit_m):
    for one, other in zip(real(tle), real(omm)):
        assert one.catalog_number == other.catalog_number
        assert apart_m(one, other, np.array([one.orbit.epoch])) < limit_m


def test_real_alpha_5_sets_with_one_name_stay_apart():
    satellites = real("tle/alpha5_spacetrack_2023.tle")
    assert set(satellites.names) == {"TBA - TO BE ASSIGNED"}
    assert satellites["T0000"] is satellites["270000"] is satellites[0]


def test_an_sp3_sample_is_met_at_its_time_in_utc():
    position = real(SP3)["E01"].position_km("2020-06-23T23:59:42Z")
    assert position == pytest.approx([-22460.658230, -13161.332399, -14082.686747], abs=1e-9)


def test_sp3_epochs_that_are_held_out_are_recovered():
    header, *epochs = gzip.decompress(shared(f"orbits/{SP3}").read_bytes()).decode().split("\n*")
    whole = real(SP3)
    thinned = read("\n*".join([header, *(epoch for index, epoch in enumerate(epochs) if index % 5 != 2)]))
    held_out = whole[0].orbit.epoch + 900.0 * np.arange(2, len(epochs), 5)
    errors = np.array([apart_m(one, other, held_out) for one, other in zip(whole, thinned)])
    assert np.median(errors) < 0.001
    assert errors.max() < 1


def test_the_sample_constellation_is_walker_24_3_1():
    nominal = parse_orbits((SAMPLE_DATA / "galileo_nominal.tle").read_bytes())
    design = parse_orbits("walker,inclination_deg,height_km,epoch\n24/3/1,56,23221.663,2026-04-27T12:00Z")
    assert len(nominal) == 24
    apart_km = max(np.linalg.norm(a.position_km() - b.position_km()) for a, b in zip(nominal, design))
    assert np.degrees(apart_km / 29_600) < 0.1  # SGP4 adds the pull of the Sun and the Moon
