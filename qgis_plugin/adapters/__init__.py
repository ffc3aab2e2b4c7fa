"""Between QGIS's threads, layers, geometries and network, and the core's arrays."""
