"""Share work among child processes, so that it can use every core."""

import math
import multiprocessing
import os
import pickle
import signal
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import BrokenExecutor, Future, ProcessPoolExecutor
from contextlib import suppress
from pathlib import Path
from typing import Any, Generic, Self, TypeVar

from liqload.service.language.errors import UnavailableError
from liqload.service.tuning import tune

State = TypeVar("State")
Item = TypeVar("Item")
Result = TypeVar("Result")

_TASKS_AHEAD = 2  # for each process: enough to keep it busy, and few enough to keep memory flat
_state: Any = None  # in a child process


class Processes(Generic[State]):
    """A pool of child processes that each make one `State`, and run their tasks on it in order.

    With a `count` of 1, unless `apart`, there is no child and each task runs as it is submitted.
    Otherwise `make_state`, the tasks and their results must be picklable. Children are spawned, as
    they must be on Windows, and end with their parent even if it is killed.
    """

    def __init__(self, count: int, make_state: Callable[[], State], apart: bool = False) -> None:
        self.count, apart = count, apart or count > 1
        self._own_state = None if apart else make_state()
        context = multiprocessing.get_context("spawn")
        self._children = [
            ProcessPoolExecutor(1, context, _start, (pickle.dumps(make_state),))
            for _ in range(count if apart else 0)
        ]
        for child in self._children:
            child.submit(os.getpid)  # starts it now, while the parent prepares the first task

    def __enter__(self) -> Self:
        return self

    def __exit__(self, _: object, error: BaseException | None, __: object) -> None:
        for child in self._children:
            child.shutdown(wait=False, cancel_futures=True)
        if isinstance(error, BrokenExecutor):
            raise UnavailableError("a child process died, perhaps for lack of memory") from error

    def submit(self, number: int, task: Callable[..., Result], *arguments: Any) -> Future[Result]:
        """Have the process with this number call `task(state, *arguments)`."""
        if self._children:
            # Pickled here, since a failure in the executor's own thread leaves its child waiting.
            return self._children[number % self.count].submit(_run, pickle.dumps((task, arguments)))
        done: Future[Result] = Future()
        done.set_result(task(self._own_state, *arguments))
        return done

    def map(self, task: Callable[[State, Item], Result], items: Iterable[Item]) -> Iterator[Result]:
        """Yield `task(state, item)` for each item, in order, taking the processes in turn."""
        waiting: deque[Future[Result]] = deque()
        for number, item in enumerate(items):
            waiting.append(self.submit(number, task, item))
            if len(waiting) > _TASKS_AHEAD * len(self._children):
                yield waiting.popleft().result()
        while waiting:
            yield waiting.popleft().result()


def usable_cores(root: Path = Path("/")) -> int:
    """Return the cores that this process may run on, or its CPU quota rounded up if less."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return math.ceil(min([cores or 1, *_quotas(root)]))


def _quotas(root: Path) -> Iterator[float]:
    """Yield the CPU quota, in cores, of this process's Linux cgroup and of each one above it."""
    try:
        lines = (root / "proc/self/cgroup").read_text("utf-8", "replace").splitlines()
    except OSError:
        return
    for _, controllers, group in (line.split(":", 2) for line in lines):
        if not controllers:  # version 2
            mount, files = root / "sys/fs/cgroup", ["cpu.max"]
        elif "cpu" in controllers.split(","):
            mount, files = root / "sys/fs/cgroup/cpu", ["cpu.cfs_quota_us", "cpu.cfs_period_us"]
        else:
            continue
        # A container may have its own group mounted as the top one, and none of the path.
        for folder in ((own := Path(group.lstrip("/"))), *own.parents):
            with suppress(OSError, ValueError):  # no such file, or a quota of "max"
                text = " ".join((mount / folder / name).read_text("ascii") for name in files)
                quota, period = map(int, text.split())
                if quota > 0:
                    yield quota / period


def _start(make_state: bytes) -> None:
    """Set up a child. `make_state` is unpickled last, since its imports are slow."""
    global _state
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent to handle
    threading.Thread(target=_exit_with_parent, daemon=True).start()
    tune()
    if hasattr(os, "nice"):
        os.nice(5)  # requests and the database come first
    _state = pickle.loads(make_state)()


def _exit_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _run(call: bytes) -> Any:
    task, arguments = pickle.loads(call)
    return task(_state, *arguments)
