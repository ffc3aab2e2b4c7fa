"""Field of view, pointing and the coverage test."""
