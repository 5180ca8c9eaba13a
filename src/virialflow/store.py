"""The user's cache folder, and the integrals that are kept in it from one call to the next.

A function marked `kept` is looked up under a digest of its arguments and of the code, but only within a
`keeping` block: the public functions open one, and the workflow's jobs do not. The cache is never needed.
An entry that is damaged is computed again, and one that cannot be written is dropped.
"""

import base64
import hashlib
import json
import os
import sys
import time
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass, field, fields, is_dataclass
from enum import Enum
from functools import cache, wraps
from pathlib import Path
from typing import Any, ParamSpec, TypeVar, cast

import numpy as np
from platformdirs import user_cache_path

from virialflow.digests import TABLES, digest, package_digest, plugin_files
from virialflow.errors import Notice, held_warnings, warn

MOST_ENTRIES = 8000  # a state of air has about 300
MOST_BYTES = 100_000_000
WORTH_KEEPING_S = 0.15  # a call whose integrals took less CPU time leaves nothing on disk

_MODELS = ("potentials", "polarizability", "fitting")  # packages whose tables may hold constants of a model

Arguments = ParamSpec("Arguments")
Value = TypeVar("Value")


class _NotDataError(TypeError):
    """An argument is more than data, as a user's Python function is, so no digest can stand for it."""


def cache_folder() -> Path:
    """Return the user's cache folder. It may not exist yet."""
    return Path(os.environ.get("VIRIALFLOW_CACHE") or user_cache_path("virialflow")).expanduser()


def remove_oldest(files: Iterable[Path], most_files: int, most_bytes: int = MOST_BYTES) -> None:
    """Delete all but the newest files that stay within both limits. Other processes may be doing the same."""
    found = []
    for path in files:
        with suppress(OSError):
            status = path.stat()
            found.append((status.st_mtime_ns, status.st_size, path))
    total = 0
    for count, (_, size, path) in enumerate(sorted(found, reverse=True), 1):
        total += size
        if count > most_files or total > most_bytes:
            with suppress(OSError):
                path.unlink()


@dataclass
class _Shelf:
    """The entries on disk, and those of the present call that wait to be written."""

    folder: Path
    new: dict[str, Any] = field(default_factory=dict)
    seconds: float = 0.0  # that it took to compute those
    digests: dict[int, tuple[object, str]] = field(default_factory=dict)  # holds each object, to keep its id

    def key(self, function: Callable[..., object], arguments: object) -> str:
        name = f"{function.__module__}.{function.__qualname__}"
        return _sha(f"{code_digest()} {name} {self._text(arguments)}")

    def _text(self, value: object) -> str:
        """Return text that only equal data share. A `repr` would not do: some leave out a table."""
        if value is None or isinstance(value, str | float | int | Enum | np.generic):
            return repr(value)
        if isinstance(value, np.ndarray):
            return json.dumps(_plain(value))
        if isinstance(value, tuple | list):
            return f"({','.join(map(self._text, value))})"
        if isinstance(value, frozenset):
            return self._text(sorted(map(self._text, value)))
        if isinstance(value, Mapping):
            return self._text(list(value.items()))
        if not (is_dataclass(value) and _is_in_digest(type(value).__module__)):
            raise _NotDataError
        if id(value) not in self.digests:
            parts = self._text([getattr(value, one.name) for one in fields(value)])
            self.digests[id(value)] = value, _sha(f"{type(value)}{parts}")
        return self.digests[id(value)][1]

    def read(self, key: str) -> Any:
        """Return an entry, or None if it is missing or its checksum fails."""
        path = self.folder / key
        try:
            checksum, _, text = path.read_text("ascii").partition("\n")
        except (OSError, UnicodeError):
            return None
        if checksum != _sha(key + text):
            return None
        with suppress(OSError):
            os.utime(path)  # what is in use is deleted last
        return json.loads(text)

    def write(self) -> None:
        """Write the new entries. One that is cut short fails its checksum, so no lock is needed."""
        self.folder.mkdir(parents=True, exist_ok=True)
        try:
            for key, entry in self.new.items():
                if len(text := json.dumps(_plain(entry))) < MOST_BYTES / 10:
                    (self.folder / key).write_text(f"{_sha(key + text)}\n{text}", "ascii")
        finally:
            remove_oldest(self.folder.glob("[0-9a-f]" * 32), MOST_ENTRIES, MOST_BYTES)


_shelf: ContextVar[_Shelf | None] = ContextVar("shelf", default=None)


@contextmanager
def keeping() -> Iterator[None]:
    """Let the `kept` functions use the cache. What was finished is written even after an interruption."""
    shelf = None
    with suppress(OSError, RuntimeError):  # there is no home folder
        shelf = _Shelf(cache_folder() / "integrals")
    token = _shelf.set(shelf)
    try:
        yield
    finally:
        _shelf.reset(token)
        if shelf and shelf.new and shelf.seconds >= WORTH_KEEPING_S:
            with suppress(OSError):
                shelf.write()


def with_cache(function: Callable[Arguments, Value]) -> Callable[Arguments, Value]:
    """Run a function within `keeping`. As a decorator, that would make warnings point into contextlib."""

    @wraps(function)
    def run(*arguments: Arguments.args, **keywords: Arguments.kwargs) -> Value:
        with keeping():
            return function(*arguments, **keywords)

    return run


def kept(*records: type) -> Callable[[Callable[Arguments, Value]], Callable[Arguments, Value]]:
    """Keep the value and the warnings of a function that depends on its arguments alone.

    `records` are the dataclasses and named tuples in its value. Reading an entry builds no other class.
    """
    classes = {one.__name__: one for one in (tuple, list, *records)}

    def decorate(function: Callable[Arguments, Value]) -> Callable[Arguments, Value]:
        @wraps(function)
        def looked_up(*arguments: Arguments.args, **keywords: Arguments.kwargs) -> Value:
            shelf, key = _shelf.get(), ""
            with suppress(_NotDataError):
                key = shelf.key(function, (arguments, keywords)) if shelf else ""
            if not (shelf and key):
                return function(*arguments, **keywords)
            if key in shelf.new or (entry := shelf.read(key)):
                value, said = shelf.new.get(key) or _restored(entry, classes)
                for sentence, kind, about in said:
                    warn(Notice(sentence, kind, **about))
                return cast(Value, value)
            start = time.process_time()
            with held_warnings(warn) as notices:
                value = function(*arguments, **keywords)
            shelf.seconds += time.process_time() - start
            # A warning of the kind "setup" is about this run, and not about the value.
            shelf.new[key] = value, [(str(n), n.kind, n.fields) for n in notices if n.kind != "setup"]
            return value

        return looked_up

    return decorate


def _plain(value: Any) -> Any:
    """Return a value as JSON data, in which each list begins with the name of its type. No digit is lost."""
    if isinstance(value, np.ndarray):
        return ["ndarray", value.dtype.str, value.shape, base64.b64encode(value.tobytes()).decode()]
    if is_dataclass(value):
        return [type(value).__name__, *(_plain(getattr(value, one.name)) for one in fields(value))]
    if isinstance(value, tuple | list):
        return [type(value).__name__, *map(_plain, value)]
    if isinstance(value, Mapping):
        return {name: _plain(entry) for name, entry in value.items()}
    return value.item() if isinstance(value, np.generic) else value


def _restored(plain: Any, classes: Mapping[str, type]) -> Any:
    """Undo `_plain`."""
    if isinstance(plain, dict):
        return {name: _restored(entry, classes) for name, entry in plain.items()}
    if not isinstance(plain, list):
        return plain
    name, *parts = plain
    if name == "ndarray":
        dtype, shape, content = parts
        return np.frombuffer(base64.b64decode(content), dtype).reshape(shape).copy()
    parts = [_restored(part, classes) for part in parts]
    return classes[name](parts) if name in ("tuple", "list") else classes[name](*parts)


def _sha(text: str) -> str:
    return hashlib.sha256(text.encode(errors="backslashreplace")).hexdigest()[:32]


@cache
def code_digest() -> str:
    """Return a digest of all that a result depends on besides its input: code, constants and NumPy."""
    files = (file for name in _MODELS for file in Path(__file__).with_name(name).rglob("*"))
    tables = sorted(file for file in files if file.suffix in TABLES)
    return f"{package_digest()} {digest(tables)} {np.__version__}"


@cache
def _is_in_digest(module: str) -> bool:
    """Whether a module is ours or a plug-in's. A class in the user's own script could change unseen."""
    file = getattr(sys.modules.get(module), "__file__", None) or ""
    return module.startswith("virialflow.") or Path(file) in plugin_files()
