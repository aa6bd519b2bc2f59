"""Tune the whole process for speed. Only liqload's own programs do so, never the library."""

import ctypes
import gc
import os
import sys

_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD = -1, -3  # from glibc's malloc.h


def tune() -> None:
    """Tune BLAS, the garbage collector and the allocator. Call this before NumPy is imported."""
    # The arrays here are too small for BLAS's threads to do anything but slow each other down.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # A batch makes tens of thousands of dictionaries and no cycles. At the usual threshold,
    # looking for cycles among them takes a quarter of the time.
    gc.set_threshold(100_000)
    _keep_freed_memory()


def _keep_freed_memory() -> None:
    """Have glibc keep freed memory: getting it again makes a batch take a fifth longer."""
    if sys.platform == "linux" and (mallopt := getattr(ctypes.CDLL(None), "mallopt", None)):
        mallopt(_M_MMAP_THRESHOLD, 16 << 20)
        mallopt(_M_TRIM_THRESHOLD, 64 << 20)
