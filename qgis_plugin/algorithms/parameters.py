"""Every parameter, defined once. Keys and the order of choices are stored in users' models, so they never change."""

from __future__ import annotations

from typing import Any, NamedTuple

from qgis.core import (
    QgsProcessing,
    QgsProcessingParameterBoolean,
    QgsProcessingParameterDateTime,
    QgsProcessingParameterDefinition,
    QgsProcessingParameterEnum,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterFile,
    QgsProcessingParameterNumber,
    QgsProcessingParameterPoint,
    QgsProcessingParameterString,
)

from geocov.core.footprint.polygons import DEFAULT_TOLERANCE

POINTS, POLYGONS = QgsProcessing.SourceType.TypeVectorPoint, QgsProcessing.SourceType.TypeVectorPolygon
LINES, ANY_GEOMETRY = QgsProcessing.SourceType.TypeVectorLine, QgsProcessing.SourceType.TypeVectorAnyGeometry


class Parameter(NamedTuple):
    core_name: str
    """What the core's messages call it."""
    kind: str
    label: str
    hint: str
    help: str
    default: Any = None
    values: tuple[Any, ...] = ()
    """The choices, or a number's least and greatest value."""


# fmt: off
PARAMETERS = {
    "INPUT": Parameter("points", "layer", "Input layer", "points or polygons",
        "In any CRS. A point's height above the ellipsoid is its Z, or a height_m field, else 0."),
    "ORBITS": Parameter("source", "file", "Orbits", "file, URL or celestrak:GROUP",
        "A TLE, OMM, OEM, SP3 or CSV file, an http(s) URL, or a query such as celestrak:galileo or celestrak:25544."),
    "SATELLITES": Parameter("satellites", "text", "Satellites", "names or numbers; blank for all",
        "Names or catalogue numbers, separated by commas. * stands for any text."),
    "POSITION": Parameter("position", "text", "Fixed position", "lon, lat, height in km",
        "A satellite fixed over the Earth, in place of orbits. For example: 13, 0, 35786."),
    "ORBIT_TEXT": Parameter("orbit_text", "lines", "Orbit text", "pasted TLEs",
        "The content of an orbit file, in place of the file."),
    "ECEF": Parameter("ecef", "text", "Earth-fixed position", "x, y, z in km",
        "A satellite fixed at Earth-centred, Earth-fixed coordinates, in place of orbits."),
    "HALF_ANGLE": Parameter("half_angle_deg", "number", "Half-angle", "degrees",
        "From the boresight to the edge of a circular cone. Not set: all that the satellite sees.", None, (0.0001, 90)),
    "MIN_ELEVATION": Parameter("min_elevation_deg", "number", "Minimum elevation", "degrees",
        "How high above the horizon the ground must see the satellite.", 0, (0, 90)),
    "CROSS_TRACK": Parameter("cross_track_deg", "number", "Cross-track width", "degrees",
        "The full width of a rectangular or elliptical field, in place of a half-angle.", None, (0.0001, 179)),
    "ALONG_TRACK": Parameter("along_track_deg", "number", "Along-track width", "degrees",
        "The full length of that field. For a line scanner, give a small one such as 0.1.", None, (0.0001, 179)),
    "SHAPE": Parameter("shape", "choice", "Shape", "of a field given by its widths",
        "Used with the cross-track and along-track widths.", 0, ("rectangle", "ellipse")),
    "POINTING": Parameter("pointing", "choice", "Nadir", "",
        "Down along the ellipsoid's normal (geodetic), or toward the Earth's centre.", 0, ("geodetic", "geocentric")),
    "ROLL": Parameter("roll_deg", "number", "Roll", "degrees", "Positive looks left of the track.", 0, (-360, 360)),
    "PITCH": Parameter("pitch_deg", "number", "Pitch", "degrees", "Positive looks ahead.", 0, (-360, 360)),
    "YAW": Parameter("yaw_deg", "number", "Yaw", "degrees", "A turn about the nadir, applied first.", 0, (-360, 360)),
    "TARGET": Parameter("target", "point", "Target", "aim at this place",
        "The beam follows this place on the ground. Coordinates with no CRS are longitude and latitude."),
    "BORESIGHT": Parameter("boresight", "text", "Boresight", "Earth-fixed x, y, z",
        "An Earth-fixed direction of any length."),
    "ATTITUDE": Parameter("attitude", "file", "Attitude table", "CSV",
        "A CSV of time and either roll_deg, pitch_deg, yaw_deg or Earth-fixed x, y, z."),
    "TIME": Parameter("time", "time", "Time", "UTC", "Not set: the newest epoch of the orbits."),
    "START": Parameter("start", "time", "Start", "UTC", "Not set: the newest epoch of the orbits."),
    "END": Parameter("end", "time", "End", "UTC", "Give this or a duration."),
    "DURATION": Parameter("duration", "text", "Duration", "in place of an end: 90m, 6h, 2d",
        "With neither an end nor a duration, the window is one day long."),
    "STEP": Parameter("step", "text", "Step", "of a time series", "The time between footprints: 60s, 10m, 1h.", "60s"),
    "MIN_SUN_ELEVATION": Parameter("min_sun_elevation_deg", "number", "Minimum Sun elevation", "degrees",
        "Coverage counts only while the Sun is this high at the target. 0 means by day.", None, (-90, 90)),
    "MAX_SUN_ELEVATION": Parameter("max_sun_elevation_deg", "number", "Maximum Sun elevation", "degrees",
        "Coverage counts only while the Sun is this low at the target. -6 means after dusk.", None, (-90, 90)),
    "TOLERANCE": Parameter("tolerance_m", "number", "Tolerance", "metres",
        "How far a polygon may lie from the true boundary.", DEFAULT_TOLERANCE, (0.01, 1e6)),
    "JOIN": Parameter("join", "flag", "One feature for each covering satellite and time", "",
        "Leaves out what is not covered, and repeats what is covered more than once.", False),
    "DISSOLVE": Parameter("dissolve", "flag", "Merge each satellite's revolutions", "",
        "One polygon for each satellite, in place of one for each revolution.", False),
    "GRID": Parameter("grid_km", "number", "Grid cell size", "km",
        "Cells of equal area, clipped to the input's polygons, or over the globe with no input.", None, (0.01, 5000)),
    "MIN_SATELLITES": Parameter("min_satellites", "count", "Minimum satellites", "in view at once",
        "A target counts as covered while this many cover it.", 1, (1, 100_000)),
    "DOP": Parameter("dop", "flag", "Add the dilution of precision", "", "For navigation constellations.", False),
    "DOP_STEP": Parameter("dop_step", "text", "DOP step", "", "The time between its samples.", "5m"),
}
# fmt: on

SOURCE_AND_SENSOR = ("ORBITS", "SATELLITES", "POSITION", "HALF_ANGLE", "MIN_ELEVATION")
RARER_SOURCE_AND_SENSOR = (
    *("ORBIT_TEXT", "ECEF", "CROSS_TRACK", "ALONG_TRACK", "SHAPE"),
    *("POINTING", "ROLL", "PITCH", "YAW", "TARGET", "BORESIGHT", "ATTITUDE"),
)
WINDOW = ("START", "END", "DURATION")
SUN = ("MIN_SUN_ELEVATION", "MAX_SUN_ELEVATION")

_PARTS_OF_POSITIONS = {
    "lon_deg": "The longitude",
    "lat_deg": "The latitude",
    "height_km": "The height in km",
    **{f"{axis}_km": f"The {axis} coordinate in km" for axis in "xyz"},
}
LABELS = {**_PARTS_OF_POSITIONS, "region": "Input layer", **{p.core_name: p.label for p in PARAMETERS.values()}}
"""The names that messages use in the panel."""
LABELS_AND_KEYS = {**LABELS, **{p.core_name: f"{p.label} ({key})" for key, p in PARAMETERS.items()}}
"""The names that messages use in Processing, where the user may see either."""

_SIMPLE_KINDS = {
    "point": QgsProcessingParameterPoint,
    "text": QgsProcessingParameterString,
    "time": QgsProcessingParameterDateTime,
}


def definition(key: str, *, advanced: bool, required: bool) -> QgsProcessingParameterDefinition:
    parameter = PARAMETERS[key]
    kind, default = parameter.kind, parameter.default
    title = f"{parameter.label} ({parameter.hint})" if parameter.hint else parameter.label
    common = {"defaultValue": default, "optional": default is None and not required}
    if kind in ("number", "count"):
        types = QgsProcessingParameterNumber.Type
        low, high = parameter.values
        result = QgsProcessingParameterNumber(
            key, title, types.Double if kind == "number" else types.Integer, minValue=low, maxValue=high, **common
        )
        result.setMetadata({"widget_wrapper": {"decimals": 4 if kind == "number" else 0}})
    elif kind == "layer":
        result = QgsProcessingParameterFeatureSource(key, title, [POINTS, POLYGONS], **common)
    elif kind == "choice":
        result = QgsProcessingParameterEnum(key, title, list(parameter.values), **common)
    elif kind == "flag":
        result = QgsProcessingParameterBoolean(key, title, **common)
    elif kind == "file":  # the default filter, *.*, would refuse celestrak:galileo
        result = QgsProcessingParameterFile(key, title, fileFilter="All files (*)", **common)
    elif kind == "lines":
        result = QgsProcessingParameterString(key, title, multiLine=True, **common)
    else:
        result = _SIMPLE_KINDS[kind](key, title, **common)
    result.setHelp(parameter.help)
    if advanced:
        result.setFlags(result.flags() | QgsProcessingParameterDefinition.Flag.FlagAdvanced)
    return result
