"""Text that a spreadsheet would run as a formula gets an apostrophe in CSV, and loses it again when read."""

from __future__ import annotations

import re
from collections.abc import Sequence

# A signed number or a lone dash is harmless.
_FORMULA = re.compile(r"(?![+-]?[0-9.,]*(?:[eE][+-]?[0-9]+)?\Z)'*(?: *[=+@-]|[\t\r])")
_SUSPECT = re.compile(r"\0['=+@\t\r -]")


def guarded(cells: Sequence[str]) -> Sequence[str]:
    if not _SUSPECT.search("\0" + "\0".join(cells)):
        return cells
    return ["'" + cell if _FORMULA.match(cell) else cell for cell in cells]


def unguarded(cells: Sequence[str]) -> Sequence[str]:
    if "\0'" not in "\0" + "\0".join(cells):
        return cells
    return [cell[1:] if cell[:1] == "'" and _FORMULA.match(cell, 1) else cell for cell in cells]
