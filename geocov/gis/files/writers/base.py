"""The steps by which every format is written."""

from __future__ import annotations

from abc import ABC, abstractmethod
from contextlib import ExitStack
from pathlib import Path
from typing import NamedTuple

from ..atomic import check_target, move
from .rows import Rows


class Request(NamedTuple):
    path: Path
    layers: list[str]
    overwrite: bool
    engine: str
    clockwise: bool


class Writer(ABC):
    """Used in the order check, open, append (once or more), finish, check, publish."""

    def __init__(self, request: Request) -> None:
        self.request = request

    def check(self) -> None:
        check_target(self.request.path, overwrite=self.request.overwrite)

    def open(self, draft: Path, cleanup: ExitStack) -> None:
        """Begin the draft, which has a folder to itself. Whatever is left open goes on `cleanup`."""
        self.draft = draft

    @abstractmethod
    def append(self, rows: Rows, layer: str) -> None: ...

    @abstractmethod
    def finish(self) -> None:
        """Complete and close the draft."""

    def publish(self) -> None:
        move(self.draft, self.request.path)
