"""Text made fit for XML, which KML and Excel files are."""

from __future__ import annotations

import re

_FORBIDDEN = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def xml_safe(text: str) -> str:
    """XML has no way to write most control characters."""
    return _FORBIDDEN.sub("\ufffd", text)
