"""The HTTP API and its web page. It needs the `service` extra."""

from .app import create_app
from .limits import Limits

__all__ = ["Limits", "create_app"]
