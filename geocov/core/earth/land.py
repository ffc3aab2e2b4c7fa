"""The land outline behind the maps: Natural Earth 1:110m (public domain), as RFC 7946 GeoJSON."""

from pathlib import Path

LAND_PATH = Path(__file__).resolve().parent.parent / "data" / "land.geojson"
