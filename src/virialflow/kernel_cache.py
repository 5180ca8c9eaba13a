"""Numba's cache on disk, with each kernel kept under a digest of all that is compiled into it.

Numba goes by the file in which a kernel stands. So it keeps the old kernel when a function or a constant
changes in another file, and compiles anew when anything else changes in the same one. It offers no public way
to choose the key, so this module holds our uses of its cache's internals.
"""

import hashlib
import inspect
import sys
from collections.abc import Callable, Iterator
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np
from numba.core.caching import FunctionCache, IndexDataCacheFile
from numba.extending import is_jitted


def keep_on_disk(kernel: Any) -> None:
    """Give a jitted function its cache. Raise `RuntimeError` if no folder can be written."""
    if is_jitted(kernel):  # it is not under NUMBA_DISABLE_JIT
        kernel._cache = _KernelCache(kernel)


class _KernelCache(FunctionCache):  # type: ignore[misc]
    """Names the files of a kernel when it is first called, by when all that it refers to is defined."""

    def __init__(self, kernel: Any) -> None:
        super().__init__(kernel.py_func)
        self._kernel = kernel

    def load_overload(self, signature: Any, context: Any) -> Any:
        self._choose_files(signature)
        return super().load_overload(signature, context)

    def save_overload(self, signature: Any, result: Any) -> None:
        self._choose_files(signature)
        super().save_overload(signature, result)

    def _choose_files(self, signature: Any) -> None:
        facts = [
            sys.implementation.cache_tag,
            *_described(self._kernel, set()),
            *_named_tuples(getattr(signature, "args", signature)),
        ]
        digest = hashlib.sha256(repr(facts).encode()).hexdigest()[:16]
        name = f"{self._kernel.__module__.rpartition('.')[2]}.{self._kernel.__name__}-{digest}"
        self._cache_file = IndexDataCacheFile(self.cache_path, name, source_stamp=digest)


def _described(value: Any, seen: set[Callable[..., object]]) -> Iterator[object]:
    """Yield what the compiler takes from a value, in a form that is the same in every process."""
    if is_jitted(value):
        yield from _described(value.targetoptions, seen)
        yield from _function(value.py_func, seen)
    elif callable(value) and _is_ours(function := inspect.unwrap(value)) and inspect.isfunction(function):
        yield from _function(function, seen)  # an intrinsic, or a function that is registered with Numba
    elif callable(value) or isinstance(value, ModuleType):
        yield getattr(value, "__name__", ""), getattr(value, "_fields", ())
    elif isinstance(value, np.ndarray):
        yield value.dtype.descr, value.shape, value.tobytes()
    elif isinstance(value, dict):
        yield from _described(sorted(value.items()), seen)
    elif isinstance(value, set | frozenset):
        yield sorted(map(repr, value))
    elif isinstance(value, tuple | list):
        yield getattr(value, "_fields", ()), [list(_described(item, seen)) for item in value]
    else:
        yield repr(value)


def _function(function: FunctionType, seen: set[Callable[..., object]]) -> Iterator[object]:
    """Yield a function's instructions and all that they refer to, but no docstring or line number."""
    yield function.__module__, function.__qualname__
    if function in seen:
        return
    seen.add(function)
    enclosed = [cell.cell_contents for cell in function.__closure__ or ()]
    yield from _described((function.__defaults__, enclosed), seen)
    names: list[str] = []
    for code in _with_inner_code(function.__code__):
        constants = [one for one in code.co_consts if not isinstance(one, CodeType)]
        yield code.co_code, code.co_names, code.co_varnames[: code.co_argcount]
        yield from _described([None if one is function.__doc__ else one for one in constants], seen)
        names += code.co_names
    spaces = [function.__globals__]
    for space in spaces:  # it grows, since a name may also be an attribute of one of our modules
        for value in (space[name] for name in names if name in space):
            yield from _described(value, seen)
            if inspect.ismodule(value) and _is_ours(value) and all(vars(value) is not one for one in spaces):
                spaces.append(vars(value))


def _with_inner_code(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _with_inner_code(constant)


def _is_ours(value: object) -> bool:
    """Whether a module or a function is not one that Numba implements itself."""
    module = value.__name__ if isinstance(value, ModuleType) else getattr(value, "__module__", None) or ""
    return module.partition(".")[0] not in {"numba", "numpy", "llvmlite", *sys.stdlib_module_names}


def _named_tuples(types: Any) -> Iterator[object]:
    """Yield the fields of each named tuple among some of Numba's types, which it knows only by class."""
    for one in types:
        if hasattr(one, "fields") and hasattr(one, "instance_class"):
            yield one.instance_class.__module__, one.instance_class.__qualname__, one.fields
        yield from _named_tuples(getattr(one, "types", ()))
