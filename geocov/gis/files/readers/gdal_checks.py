"""What is settled before GDAL sees a file. It picks a driver by content, and some drivers open other files and URLs."""

from __future__ import annotations

import re
import sqlite3
import struct
from contextlib import closing
from functools import partial
from pathlib import Path

from ....core.errors import InputError, warn
from .encoding import utf8_or_code_page
from .source import Source

# Each signature has a NUL, at which the drivers of text formats stop looking for their own.
_SIGNATURES = {
    ".gpkg": ("GPKG", "a GeoPackage", rb"SQLite format 3\0"),
    ".shp": ("ESRI Shapefile", "a shapefile", rb"\0\0\x27\x0a"),
    ".fgb": ("FlatGeobuf", "FlatGeobuf", rb"fgb\x03fgb....\0"),
}
_RTREE = re.compile(r'CREATE VIRTUAL TABLE ("[^"]*"|\w+) USING rtree ?\([\w ,]*\)', re.I)
_GENERATED_COLUMNS = "SELECT 1 FROM pragma_table_xinfo(?) WHERE hidden"


def checked_driver(source: Source) -> str:
    driver, kind, signature = _SIGNATURES[source.path.suffix.lower()]
    with source.path.open("rb") as stream:
        if not re.match(signature, stream.read(16), re.S):
            raise source.damaged(kind)
    if driver == "GPKG" and source.options.is_upload:
        _check_plain_tables(source)
    if driver == "ESRI Shapefile":
        if _part(source, ".shx") is None:
            remedy = "Upload all its parts as one zip." if source.options.is_upload else "Keep its parts together."
            raise InputError(f"The shapefile {source.name} has no .shx file beside it. {remedy}")
        if _part(source, ".dbf") is None:
            warn(f"The shapefile {source.name} has no .dbf file beside it, so it has no columns.")
    return driver


def shapefile_encoding(source: Source) -> str | None:
    """None where the file declares its own, which GDAL then applies."""
    table = _part(source, ".dbf")
    if source.options.encoding or table is None or _part(source, ".cpg"):
        return source.options.encoding
    with table.open("rb") as stream:
        head = stream.read(32)
        if len(head) < 32 or head[29] not in (0, 0x57):  # 0x57 is "the system's code page", whichever that was
            return None
        stream.seek(struct.unpack_from("<H", head, 8)[0])
        return utf8_or_code_page(iter(partial(stream.read, 1 << 20), b""), source.name)


def _part(source: Source, suffix: str) -> Path | None:
    return next((path for each in (suffix, suffix.upper()) if (path := source.path.with_suffix(each)).is_file()), None)


def _check_plain_tables(source: Source) -> None:
    """Views, virtual tables and generated columns run SQL when read, and GDAL's SQL can open files."""
    try:
        with closing(sqlite3.connect(f"{source.path.as_uri()}?immutable=1", uri=True)) as database:
            database.execute("SELECT table_name FROM gpkg_contents LIMIT 0")
            for name, sql in database.execute("SELECT name, sql FROM sqlite_master WHERE sql NOT NULL").fetchall():
                is_inert = re.match(r"CREATE (TRIGGER|(UNIQUE )?INDEX) ", sql) or _RTREE.fullmatch(sql)
                is_table = (
                    re.match(r"CREATE TABLE ", sql) and not database.execute(_GENERATED_COLUMNS, [name]).fetchone()
                )
                if not (is_inert or is_table):
                    raise InputError(
                        f"An uploaded GeoPackage may hold plain tables only, and {name!r:.60} in {source.name} is "
                        "computed. Export the layer to a new GeoPackage."
                    )
    except (sqlite3.Error, TypeError, UnicodeError) as error:
        raise source.damaged("a GeoPackage", error) from None
