"""What does this satellite cover, and when? Exact footprints, passes, swaths and revisit on WGS84."""

__version__ = "0.1.0"
