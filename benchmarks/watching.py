"""Measure the time and memory of a command, with its child processes."""

import subprocess
import time
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any


def seconds_and_megabytes(command: Sequence[Any], **options: Any) -> tuple[float, float]:
    """Return the time that a command takes, and the sum of its processes' peaks of memory."""
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    started, peaks_kb = time.perf_counter(), {}
    process = subprocess.Popen(command, **quiet, **options)
    # The kernel's own count for a child starts from what this process held when it forked.
    while process.poll() is None:
        with suppress(OSError):  # a process may end at any moment
            for pid in _process_tree(str(process.pid)):
                if peak := Path(f"/proc/{pid}/status").read_text().partition("VmHWM:")[2]:
                    peaks_kb[pid] = int(peak.split()[0])
        time.sleep(0.05)
    assert process.returncode == 0
    return time.perf_counter() - started, sum(peaks_kb.values()) / 1000


def _process_tree(pid: str) -> Iterator[str]:
    yield pid
    for child in Path(f"/proc/{pid}/task/{pid}/children").read_text().split():
        yield from _process_tree(child)
