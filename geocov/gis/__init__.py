"""GeoDataFrames, files and plots."""
