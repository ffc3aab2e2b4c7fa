"""The ellipsoid, time, frames and the Sun."""
