import os
import subprocess
import time
from collections.abc import Sequence
from pathlib import Path
from typing import Any


def seconds_and_megabytes(command: Sequence[Any], **options: Any) -> tuple[float, float]:
    """The time that a command takes, and the peak of its memory."""
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    started, peak_kb = time.perf_counter(), 0
    process = subprocess.Popen(command, **quiet, **options)
    # The kernel's own count for a child starts from what this process held when it forked.
    while process.poll() is None:
        status = Path(f"/proc/{process.pid}/status").read_text().partition("VmHWM:")[2]
        peak_kb = int(status.split()[0]) if status else peak_kb
        time.sleep(0.05)
    assert process.returncode == os.EX_OK
    return time.perf_counter() - started, peak_kb / 1000
