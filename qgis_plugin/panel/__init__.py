"""The toolbar, the dock and the map tools."""
