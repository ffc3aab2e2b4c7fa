"""Satellites, their propagators, and one reader per orbit format."""
