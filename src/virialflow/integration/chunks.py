"""A grid in chunks of bounded size, which threads share. The number of threads never changes a result.

What a chunk holds does not depend on the parameters, so it is kept between calls while memory allows.
"""

import math
import os
import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache, partial
from itertools import pairwise
from typing import Any, TypeVar

import numba

from virialflow.progress import track

ROUND = 32  # items for each thread; this bounds the results that wait in memory

_count: ContextVar[int] = ContextVar("threads", default=numba.config.NUMBA_NUM_THREADS)
CACHE_BYTES = 300_000_000
LONG_WORK_CHUNKS = 100

Part = TypeVar("Part")
Result = TypeVar("Result")
Builders = Sequence[Callable[[], Part]]  # each gives one chunk: a kept one, or one that it builds anew

_kept: OrderedDict[Hashable, tuple[int, list[Any]]] = OrderedDict()
_lock = threading.Lock()


@contextmanager
def using_threads(count: int) -> Iterator[None]:
    """Integrate on `count` threads. The default is NUMBA_NUM_THREADS, or else every core."""
    token = _count.set(count)
    try:
        yield
    finally:
        _count.reset(token)


def in_order(function: Callable[[Part], Result], items: Sequence[Part]) -> Iterator[Result]:
    """Apply `function` to the items on all threads, and yield the results in the items' order."""
    count = min(_count.get(), len(items))
    if count <= 1:
        yield from map(function, items)
        return
    results: dict[int, Result] = {}

    def work(indices: Iterator[int]) -> None:
        for index in indices:
            results[index] = function(items[index])

    # The caller works too, and the threads meet only after a round: waking one costs as much as a small item.
    for start in range(0, len(items), ROUND * count):
        indices = range(start, min(start + ROUND * count, len(items)))
        shared = iter(indices)
        others = [_pool(_count.get(), os.getpid()).submit(work, shared) for _ in range(count - 1)]
        work(shared)
        for other in others:
            other.result()
        yield from map(results.pop, indices)


@cache
def _pool(count: int, process: int) -> ThreadPoolExecutor:
    """Return a pool for one process: a forked child does not inherit its parent's threads."""
    return ThreadPoolExecutor(count)


def cut(size: int, most: int, multiple: int = 1) -> list[tuple[int, int]]:
    """Cut a grid into equal chunks, in pairs if it is large. The number of threads must play no part."""
    count = 2 * math.ceil(size / (2 * most)) if size > 0.8 * most else 1
    return list(pairwise([*range(0, size, multiple * math.ceil(size / count / multiple)), size]))


def recall(key: Hashable) -> list[Any] | None:
    """Return the chunks that `keep` holds under a key."""
    with _lock:
        if (kept := _kept.get(key)) is None:
            return None
        _kept.move_to_end(key)
        return kept[1]


def keep(key: Hashable, builders: Builders[Part], size_bytes: int) -> Builders[Part]:
    """Build chunks and hold them, if they fit. If they do not, each is built again whenever it is used."""
    if size_bytes > CACHE_BYTES / 2:
        return builders
    built = [partial(_itself, part) for part in in_order(lambda build: build(), builders)]
    with _lock:
        while _kept and size_bytes + sum(held for held, _ in _kept.values()) > CACHE_BYTES:
            _kept.popitem(last=False)
        _kept[key] = size_bytes, built
    return built


def forget() -> None:
    """Drop the grids that are kept between calls."""
    with _lock:
        _kept.clear()


def over_chunks(function: Callable[[Part], Result], chunks: Builders[Part]) -> Iterator[Result]:
    """Apply a function to every chunk on all threads, in order, under a progress bar if that takes long."""
    if len(chunks) == 1:
        return iter([function(chunks[0]())])
    results = in_order(lambda chunk: function(chunk()), chunks)
    return iter(track(results, "integrating", len(chunks))) if len(chunks) > LONG_WORK_CHUNKS else results


def _itself(part: Part) -> Part:
    return part
