"""The parameters of each operation. They are flat, so that JSON, forms and query strings share them.

Only their types are checked here. Ranges are left to the library, whose messages give the remedy.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Annotated, Any, Literal

from pydantic import AliasChoices, BaseModel, BeforeValidator, ConfigDict, Field, WithJsonSchema

from ..core.access.dop import DEFAULT_STEP
from ..core.footprint.polygons import DEFAULT_TOLERANCE
from ..core.sensor.sensor import Sensor, sensor_from_options


@dataclass(frozen=True)
class Upload:
    filename: str
    data: bytes


def _listed(value: Any) -> Any:
    return value if isinstance(value, list) else [value]


def _split(value: Any) -> Any:
    return value.split(",") if isinstance(value, str) else value


def _not_boolean(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError("must be a number")
    return value


Number = Annotated[float, BeforeValidator(_not_boolean)]
Numbers = Annotated[list[Number], BeforeValidator(_split)]
Pair = Annotated[Numbers, Field(min_length=2, max_length=2)]
Triple = Annotated[Numbers, Field(min_length=3, max_length=3)]
Text = Annotated[str, Field(max_length=200)]
Texts = Annotated[list[Text], BeforeValidator(_listed), Field(min_length=1)]
Time = Annotated[Text, Field(examples=["2026-04-27T12:00Z"], description="ISO 8601, or now. No zone means UTC.")]
Duration = Annotated[Text, WithJsonSchema({"type": ["string", "number"], "examples": ["60s", "1h30m"]})]
Format = Literal["geojson", "gpkg", "csv"]


class Parameters(BaseModel):
    model_config = ConfigDict(extra="forbid", coerce_numbers_to_str=True, use_attribute_docstrings=True)


class SensorOptions(Parameters):
    half_angle_deg: Number | None = Field(None, examples=[10])
    """From the boresight to the edge of a circular field of view. Without a field, only the mask limits coverage."""
    min_elevation_deg: Number = 0
    """The mask: the lowest elevation at which the ground counts as covered."""
    cross_track_deg: Number | None = None
    """The full width of a rectangular or elliptical field."""
    along_track_deg: Number | None = None
    """The full length of a rectangular or elliptical field."""
    shape: Literal["rectangle", "ellipse"] | None = None
    pointing: Literal["geodetic", "geocentric"] = "geodetic"
    """The nadir from which roll, pitch and yaw turn the sensor."""
    roll_deg: Number = 0
    pitch_deg: Number = 0
    yaw_deg: Number = 0
    boresight: Triple | None = None
    """An Earth-fixed direction to look along: x, y, z."""
    target: Pair | None = None
    """A place to look at: longitude, latitude."""

    def sensor(self) -> Sensor:
        return sensor_from_options(**{name: getattr(self, name) for name in SensorOptions.model_fields})


class Source(Parameters):
    satellites: Texts | None = None
    """Names or catalogue numbers, in `orbits` or else the service's files. * stands for any text. Default: all."""
    orbits: Annotated[Any, WithJsonSchema({"type": "string"})] = None
    """The content of an orbit file: TLE, OMM, OEM, SP3 or CSV. Never a path or a URL."""
    position: Triple | None = None
    """A satellite fixed over the Earth: longitude, latitude, height in km."""
    ecef: Triple | None = None
    """A satellite fixed over the Earth: x, y, z in km."""


class Targets(Parameters):
    points: Annotated[Any, WithJsonSchema({"type": "object"})] = Field(
        examples=[{"type": "Point", "coordinates": [16.7046, 40.6486]}]
    )
    """Points or polygons: a GeoJSON geometry, Feature or FeatureCollection, or in a form a file."""
    # A PROJ string can name a grid file or a URL, so only codes are taken.
    crs: Annotated[Text, Field(pattern=r"^[A-Za-z_]+:[A-Za-z0-9]+$")] | None = Field(None, examples=["EPSG:4326"])
    """The CRS of `points`, as an authority and a code."""
    layer: Text | None = None
    """The layer or sheet of an uploaded file."""
    lon_column: Text | None = None
    lat_column: Text | None = None
    encoding: Annotated[Text, Field(pattern=r"^[A-Za-z0-9_-]+$")] | None = None


class Daylight(Parameters):
    min_sun_elevation_deg: Number | None = None
    """Count a target only while the Sun is at least this high there."""
    max_sun_elevation_deg: Number | None = None
    """Count a target only while the Sun is at most this high there."""

    def sun_limits(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in Daylight.model_fields}


class Outline(Parameters):
    tolerance_m: Number = DEFAULT_TOLERANCE
    """The furthest that a polygon may be from the true boundary."""


class Window(Parameters):
    start: Time
    end: Time = Field(examples=["2026-04-27T15:00Z"])


class Operation(SensorOptions, Source):
    format: Format | None = None
    """Default: what the Accept header names, else geojson."""
    clockwise: bool = False
    """Wind GeoJSON's exterior rings clockwise, as D3 wants."""


class Footprints(Outline, Operation):
    times: Texts | None = Field(None, validation_alias=AliasChoices("times", "time"), examples=[["2026-04-27T12:00Z"]])
    """One time or many. Default: the newest epoch of the orbits."""
    start: Time | None = None
    end: Time | None = None
    step: Duration = "60s"
    """Between the times from `start` to `end`."""


class Classify(Outline, Daylight, Targets, Operation):
    time: Texts | None = Field(None, validation_alias=AliasChoices("time", "times"), examples=[["2026-04-27T12:00Z"]])
    """One time or many. Default: the newest epoch of the orbits."""
    method: Literal["exact", "polygon", "surface"] = "exact"


class Passes(Daylight, Window, Targets, Operation):
    pass


class Swaths(Outline, Window, Operation):
    dissolve: bool = False
    """One polygon for each satellite, not one for each revolution."""


class Coverage(Daylight, Window, Targets, Operation):
    points: Annotated[Any, WithJsonSchema({"type": "object"})] = None
    """As for classify. With `grid_km`, the polygons to clip the grid to; none for the globe."""
    grid_km: Annotated[Text, WithJsonSchema({"type": ["number", "string"]})] | None = Field(None, examples=[2000])
    """The side of the cells of an equal-area grid."""
    min_satellites: Annotated[int, BeforeValidator(_not_boolean)] = 1
    """How many satellites must cover a target at once."""
    dop: bool = False
    """Add the dilution of precision."""
    dop_step: Duration = f"{DEFAULT_STEP:g}s"


class Item(Outline, SensorOptions, Source):
    datetime: Text | None = Field(None, examples=["2026-04-27T12:00:00Z"])
    """An instant, or an interval written start/end. An open end (..) stands for one day. Default: now."""
    step: Duration = "10m"
    """Between the times of an interval."""
    f: Literal["json", "geojson"] = "json"


class Items(Item):
    bbox: Annotated[Numbers, Field(min_length=4, max_length=6)] | None = None
    """West, south, east, north. It crosses the antimeridian where west is greater than east."""
    limit: int = Field(1000, ge=1)
    """Features in a page. A value above 10,000 is taken as 10,000."""
    offset: int = Field(0, ge=0)
