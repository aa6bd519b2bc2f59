"""Real liqload processes, on loopback."""

import os
import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import httpx

LIQLOAD = str(Path(sys.executable).with_name("liqload"))


def eventually(check, seconds=60):
    """The first true result of `check`."""
    deadline = time.monotonic() + seconds
    while not (result := check()):
        assert time.monotonic() < deadline, f"still not so after {seconds} s"
        time.sleep(0.05)
    return result


def environment(**settings):
    clean = {k: v for k, v in os.environ.items() if not k.startswith("LIQLOAD_")}
    named = {k if k.isupper() else f"LIQLOAD_{k.upper()}": str(v) for k, v in settings.items()}
    return clean | named


class Process:
    """Lower-case keywords are settings; upper-case ones are other variables."""

    def __init__(self, folder, *command, preexec_fn=None, **settings):
        with tempfile.NamedTemporaryFile(suffix=".log", dir=folder, delete=False) as log:
            self._log = Path(log.name)
            self.process = subprocess.Popen(
                command,
                cwd=folder,
                env=environment(**settings),
                stdout=log,
                stderr=log,
                preexec_fn=preexec_fn,
            )

    @property
    def log(self):
        return self._log.read_text("utf-8", errors="replace")

    def ready(self):
        def has_started():
            assert self.process.poll() is None, self.log
            return re.search(r"liqload is (working|at http://[\w.]+:(\d+))", self.log)

        if port := eventually(has_started)[2]:
            self.url = f"http://127.0.0.1:{port}"
            self.client = httpx.Client(base_url=self.url, timeout=60, trust_env=False)
        return self

    def kill(self):
        self.process.kill()
        self.process.wait()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.kill()


def server(folder, **settings):
    return Process(folder, LIQLOAD, "serve", "--port", "0", **settings)


def worker(folder, **settings):
    return Process(folder, LIQLOAD, "worker", **settings)
