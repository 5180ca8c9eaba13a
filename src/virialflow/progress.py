"""Progress on a terminal. The library is silent; the command line turns it on."""

import sys
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from threading import Event, Thread
from typing import TypeVar

from virialflow.errors import held_warnings, warn

QUIET_S = 2.0  # a command says what it is working on once it has run for this long
TICK_S = 0.2

Item = TypeVar("Item")

_started: ContextVar[float | None] = ContextVar("progress_started", default=None)
_is_working = ContextVar("progress_is_working", default=False)


@contextmanager
def showing_progress() -> Iterator[None]:
    """Show long loops and long steps on standard error, if it is a terminal."""
    token = _started.set(time.monotonic())
    try:
        yield
    finally:
        _started.reset(token)


@contextmanager
def working(description: str) -> Iterator[None]:
    """Name a step of unknown length, with a running clock, and erase that line when the step ends.

    Its warnings wait until then, so that they get lines of their own. A step within a step is not named.
    """
    started = _started.get()
    if started is None or _is_working.get() or not (sys.stderr and sys.stderr.isatty()):
        yield
        return
    from tqdm import tqdm

    delay = max(started + QUIET_S - time.monotonic(), TICK_S / 2)
    line = tqdm(desc=description, bar_format="{desc} [{elapsed}]", leave=False, delay=delay, miniters=0)
    finished = Event()

    def tick() -> None:
        while not finished.wait(TICK_S):
            line.update(0)

    clock, token = Thread(target=tick, daemon=True), _is_working.set(True)
    with held_warnings(warn), line:
        clock.start()
        try:
            yield
        finally:
            finished.set()
            clock.join()
            _is_working.reset(token)


def track(items: Iterable[Item], description: str, total: int | None = None) -> Iterable[Item]:
    """Pass `items` through, under a progress bar if those are shown."""
    if _started.get() is None:
        return items
    from tqdm import tqdm

    return tqdm(items, description, total, leave=False, delay=1.0, disable=None)
