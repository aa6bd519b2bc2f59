"""Settings of the whole process, for a program that is liqload's own."""

import gc
import os


def tune() -> None:
    """Call before NumPy is imported."""
    # The arrays here are too small for BLAS's threads to do anything but slow each other down.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # A batch makes tens of thousands of dictionaries and no cycles. At the usual threshold,
    # looking for cycles among them takes a quarter of the time.
    gc.set_threshold(100_000)
