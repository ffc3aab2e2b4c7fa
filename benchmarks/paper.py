"""The paper's cases, worked with geocov. The validation page prints these results and the tests hold them."""

from pathlib import Path

import numpy as np
import pandas as pd

import geocov
from geocov import Pointing, Satellite, Sensor

RADII_M = np.array([6378137, 6378137, 6378137 * (1 - 1 / 298.257223563)])
STATIONS = Path(__file__).resolve().parent.parent / "sample_data" / "ground_stations.csv"
EPOCH = pd.Timestamp("2019-02-25T08:40:17Z")
GALILEO_AXIS_KM = 6378.137 + 23229.32  # Table 3
GEOCENTRIC_CONE = Sensor(10, pointing=Pointing.geocentric())
POINTINGS = {
    "geocentric": Pointing.geocentric(),
    "geodetic": Pointing.geodetic(),
    "generic (roll 1.5°, pitch 1°)": Pointing.geodetic(1.5, 1),
}

# Rise and set, in seconds from the epoch.
TABLE_5 = {
    "Matera": [(18798, 19116), (24489, 25230), (30561, 31131), (68463, 69102), (74397, 75102)],
    "Maspalomas": [(30426, 31032), (36321, 37026), (74811, 75297), (80661, 81396)],
    "Svalbard": [
        (1203, 1962), (7167, 7920), (13125, 13881), (19098, 19860), (25170, 25851), (31167, 31857), (37284, 37878),
        (43443, 43920), (49599, 50010), (55704, 56157), (61755, 62322), (67782, 68541), (73791, 74523),
        (79785, 80541), (85764, 86400),
    ],
}  # fmt: skip


def galileo(eccentricity: float = 0, inclination_deg: float = 56) -> Satellite:
    return Satellite.from_elements(
        semi_major_axis_km=GALILEO_AXIS_KM, eccentricity=eccentricity, inclination_deg=inclination_deg, epoch=EPOCH
    )


def one_orbit(steps: int = 120) -> pd.DatetimeIndex:
    period = 2 * np.pi * np.sqrt(GALILEO_AXIS_KM**3 / 398600.4418)
    return EPOCH + pd.to_timedelta(np.linspace(0, period, steps + 1), unit="s")


def boundary_errors() -> pd.DataFrame:
    """For each pointing, the worst case over an orbit and half-angles from 2° to 10°."""
    rows = []
    for name, pointing in POINTINGS.items():
        for half_angle in (2, 6, 10):
            for time in one_orbit(12):
                footprint = geocov.footprint(galileo(), Sensor(half_angle, pointing=pointing), time)
                scaled = np.linalg.norm(footprint.boundary_ecef / RADII_M, axis=1)
                residuals = (footprint.fit_surface(degree=degree).residual_m for degree in (3, 5))
                rows.append((name, np.abs(scaled - 1).max() * RADII_M[0], *residuals))
    columns = ["pointing", "off_ellipsoid_m", "degree_3_m", "degree_5_m"]
    return pd.DataFrame(rows, columns=columns).groupby("pointing", sort=False).max()


def sphere_errors(eccentricity: float = 0, inclination_deg: float = 56) -> pd.DataFrame:
    """Figs. 11 and 12: sphere minus ellipsoid over one orbit."""
    errors = geocov.compare(galileo(eccentricity, inclination_deg), GEOCENTRIC_CONE, one_orbit())
    return errors.assign(hours=(errors.time - EPOCH).dt.total_seconds() / 3600)


def worst_elevation_error(eccentricity: float = 0, inclination_deg: float = 56) -> float:
    """One point of Fig. 13 or 14."""
    return float(sphere_errors(eccentricity, inclination_deg).filter(like="elevation_error").abs().max().max())


def table_5() -> pd.DataFrame:
    """The printed times beside ours. The mean anomaly is 283.796° where Table 4 prints 238.796°."""
    sentinel = Satellite.from_elements(
        semi_major_axis_km=7167.129,
        eccentricity=0.000132,
        inclination_deg=98.5657,
        raan_deg=132.4338,
        arg_perigee_deg=76.3371,
        mean_anomaly_deg=283.7960,
        epoch=EPOCH,
        greenwich_angle_deg=0,
    )
    found = geocov.passes(geocov.read_points(STATIONS), sentinel, Sensor(None, 5), EPOCH, EPOCH + pd.Timedelta("1D"))
    printed = [(station, *times) for station, passes in TABLE_5.items() for times in passes]
    table = pd.DataFrame(printed, columns=["station", "paper_rise_s", "paper_set_s"])
    if found["name"].tolist() != table.station.tolist():
        raise AssertionError(f"The passes differ from the table's: {found['name'].value_counts().to_dict()}")
    return table.assign(
        rise_s=(found.rise_time - EPOCH).dt.total_seconds().to_numpy(),
        set_s=(found.set_time - EPOCH).dt.total_seconds().to_numpy(),
    )


def time_differences(table: pd.DataFrame) -> pd.Series:
    return pd.concat([table.rise_s - table.paper_rise_s, table.set_s - table.paper_set_s]).abs()
