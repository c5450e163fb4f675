import sys
from resource import struct_rusage


def peak_megabytes(usage: struct_rusage) -> float:
    """macOS counts in bytes, and Linux in units of 1,024."""
    return usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6
