"""GeoPackage layers, added to a file that may hold others and may be open in QGIS.

The layers are written to a copy, and the copy goes back through SQLite as one transaction. A rename would lose what
is still in the write-ahead log of an open file, and would leave that log to corrupt the new one.
"""

from __future__ import annotations

import sqlite3
import time
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path

from ....core.errors import InputError, some_of, warn
from ..atomic import check_target
from .base import Writer
from .gdal import GdalLayer
from .rows import Rows

MAX_INDEXED_ROWS = 500_000
"""Adding to a spatial index takes five times as long as the writing itself, and longer as the index grows."""
_LOCK_WAIT_S = 5.0


class GeoPackageWriter(Writer):
    def check(self) -> None:
        path = self.request.path
        for name in self.request.layers:
            if name.lower().startswith(("gpkg", "sqlite_", "rtree_")):
                raise InputError(f"A GeoPackage reserves the name {name}. Choose another `layer`.")
        check_target(path, overwrite=True)
        if (existing := _layers(path)) is None:
            super().check()
            return
        taken = [name for name in existing if name.lower() in map(str.lower, self.request.layers)]
        if taken and not self.request.overwrite:
            raise InputError(
                f"{path} already has the layer{'s' * (len(taken) > 1)} {some_of(taken)}. "
                "Use `overwrite` to replace what has that name; other layers are kept."
            )

    def open(self, draft: Path, cleanup: ExitStack) -> None:
        self.draft = draft.with_name("draft.gpkg")
        self._layers: dict[str, GdalLayer] = {}
        self._counts = dict.fromkeys(self.request.layers, 0)
        self._extends = _layers(self.request.path) is not None
        if self._extends:
            _copy(self.request.path, self.draft, self.request.path)
        self._state = _state(self.request.path)

    def append(self, rows: Rows, layer: str) -> None:
        if layer not in self._layers:
            self._layers[layer] = GdalLayer(self.draft, layer, "GPKG", self.request.engine, rows, OVERWRITE="YES")
        elif self._counts[layer] + len(rows.table) > MAX_INDEXED_ROWS and _drop_spatial_index(self.draft, layer):
            warn(f"With over {MAX_INDEXED_ROWS:,} rows, the layer {layer} gets no spatial index. QGIS can create one.")
        self._layers[layer].append(rows)
        self._counts[layer] += len(rows.table)

    def finish(self) -> None:
        """Each append leaves the draft complete."""

    def publish(self) -> None:
        path = self.request.path
        if _state(path) != self._state:
            raise InputError(f"Another program changed {path} meanwhile, so it is left as it is. Run again.")
        if self._extends:
            _copy(self.draft, path, path)
            return
        for ending in ("-wal", "-shm", "-journal"):  # left by a deleted file, they would be applied to this one
            Path(f"{path}{ending}").unlink(missing_ok=True)
        super().publish()


def _layers(path: Path) -> list[str] | None:
    """None if there is no GeoPackage at the path."""
    if not path.is_file():
        return None
    with _sqlite_errors(path), closing(sqlite3.connect(path, timeout=_LOCK_WAIT_S)) as database:
        try:
            names = [name for (name,) in database.execute("SELECT name FROM sqlite_master")]
        except sqlite3.DatabaseError as error:
            if error.sqlite_errorcode == sqlite3.SQLITE_NOTADB:
                return None
            raise
    return names if "gpkg_contents" in names else None


def _drop_spatial_index(path: Path, layer: str) -> bool:
    """Whether there was one."""
    entry = "FROM gpkg_extensions WHERE extension_name = 'gpkg_rtree_index' AND table_name = ?"
    parts = "SELECT type, name FROM sqlite_master WHERE name = ?1 OR (type = 'trigger' AND instr(name, ?1 || '_') = 1)"
    with _sqlite_errors(path), closing(sqlite3.connect(path)) as database, database:
        if not database.execute("SELECT 1 FROM sqlite_master WHERE name = 'gpkg_extensions'").fetchone():
            return False
        columns = database.execute(f"SELECT column_name {entry}", [layer]).fetchall()
        for (column,) in columns:
            for kind, name in database.execute(parts, [f"rtree_{layer}_{column}"]).fetchall():
                database.execute('DROP {} "{}"'.format(kind, name.replace('"', '""')))
        database.execute(f"DELETE {entry}", [layer])
    return bool(columns)


def _state(path: Path) -> list[tuple[int, int]]:
    files = [file.stat() for file in (path, Path(f"{path.resolve()}-wal")) if file.exists()]
    return [(file.st_size, file.st_mtime_ns) for file in files if file.st_size]


def _copy(source: Path, destination: Path, target: Path) -> None:
    deadline = time.monotonic() + _LOCK_WAIT_S

    def give_up_if_locked(status: int, *_: int) -> None:  # by itself, `backup` waits for ever
        if status in (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED) and time.monotonic() > deadline:
            raise sqlite3.OperationalError("database is locked")

    with (
        _sqlite_errors(target),
        closing(sqlite3.connect(source, timeout=_LOCK_WAIT_S)) as old,
        closing(sqlite3.connect(destination, timeout=_LOCK_WAIT_S)) as new,
    ):
        old.backup(new, progress=give_up_if_locked)


@contextmanager
def _sqlite_errors(path: Path) -> Iterator[None]:
    try:
        yield
    except sqlite3.Error as error:
        remedy = "Finish editing it in the other program" if "locked" in str(error) else "Choose another file"
        raise InputError(f"Could not write {path}: {error}. {remedy}; it is unchanged.") from error
