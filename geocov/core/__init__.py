"""Arrays in, arrays and WKB out. Needs only numpy, pyproj and sgp4, and runs on Python 3.9.

Units are metres, radians and POSIX seconds unless a name says otherwise. Vectors are Earth-fixed (ECEF) and hold their
components first, with shape (3, ...), so that each component is contiguous.
"""
