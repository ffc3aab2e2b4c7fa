"""Pieces of command lines, and readers of what the commands print."""

import io

import geopandas as gpd
import pandas as pd

from tests.support import NOON

CITIES = "../sample_data/cities.csv"
STATIONS = "../sample_data/ground_stations.csv"
TLE = "../sample_data/galileo_nominal.tle"
GALILEO = f"--orbits {TLE}"
AT_NOON = f"--time {NOON}"
SIX_HOURS = f"--start {NOON} --duration 6h"
EVENING = "2026-04-27T18:00Z"


def table(result):
    return pd.read_csv(io.StringIO(result.stdout))


def features(result):
    return gpd.read_file(io.BytesIO(result.stdout_bytes))
