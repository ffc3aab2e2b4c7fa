"""XML without entities."""

from __future__ import annotations

from contextlib import suppress
from typing import IO
from xml.parsers import expat

from ....core.errors import InputError
from .source import Source


class _RootReachedError(Exception):
    pass


def entities_refused(source: Source) -> InputError:
    return InputError(f"{source.name} declares XML entities, which are not expanded. Remove its DOCTYPE.")


def refuse_entities(stream: IO[bytes], source: Source) -> None:
    """Entities can only be declared before the root element, so the rest is not read."""

    def at_entity(*_: object) -> None:
        raise entities_refused(source)

    def at_root(*_: object) -> None:
        raise _RootReachedError

    parser = expat.ParserCreate()
    parser.EntityDeclHandler, parser.StartElementHandler = at_entity, at_root
    with suppress(_RootReachedError, expat.ExpatError):
        parser.ParseFile(stream)
