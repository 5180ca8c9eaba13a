"""What lets a kernel work on many orientations at once, at the full speed of the processor.

Orientations are taken `LANES` at a time. Each array that an inner loop touches is flat, with its rows
`LANES` apart, since the compiler vectorises a loop only if it can see that the rows do not overlap.
"""

import math
from collections.abc import Callable
from typing import Any, cast

import numba
import numpy as np
from numba.extending import intrinsic

from virialflow.arrays import Array
from virialflow.compiled import Arguments, Result, compiled, inlined

LANES = 32
_CACHE_LINE = 64  # bytes

Vector = tuple[float, float, float]
Pair = tuple[Array, Array]  # one for each molecule


def lean(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Compile a kernel that allocates nothing, so that its many slices need no reference counts."""
    kernel = compiled(function)
    getattr(kernel, "targetoptions", {})["_nrt"] = False
    return kernel


def _prefer_wide_vectors(_typing: object) -> tuple[object, Callable[..., object]]:
    def mark(context: Any, builder: Any, *_: object) -> object:
        if isinstance(
            attributes := builder.function.attributes, set
        ):  # llvmlite's own `add` knows no such name
            set.add(attributes, '"prefer-vector-width"="512"')
        return context.get_dummy_value()

    return numba.types.none(), mark


# Lets the kernel that calls it use vectors of 512 bits, which LLVM otherwise avoids. It changes nothing else.
wide_vectors = cast(
    Callable[[], None], (lambda: None) if numba.config.DISABLE_JIT else intrinsic(_prefer_wide_vectors)
)


@inlined
def vector(rows: Array, row: int, i: int) -> Vector:
    """Return three rows of one lane."""
    return rows[row * LANES + i], rows[(row + 1) * LANES + i], rows[(row + 2) * LANES + i]


@inlined
def store(rows: Array, row: int, i: int, v: Vector) -> None:
    """Set three rows of one lane."""
    rows[row * LANES + i], rows[(row + 1) * LANES + i], rows[(row + 2) * LANES + i] = v


@inlined
def dot(a: Vector, b: Vector) -> float:
    """Return the scalar product."""
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@lean
def clear(flat: Array) -> None:
    """Set an array to zero."""
    wide_vectors()
    for i in range(len(flat)):
        flat[i] = 0.0


def aligned(*shape: int) -> Array:
    """Return an empty array that starts on a cache line, so that no vector of its rows straddles two."""
    size = math.prod(shape)
    spare = np.empty(size + _CACHE_LINE // 8)
    start = -spare.ctypes.data % _CACHE_LINE // 8
    return spare[start : start + size].reshape(shape)


def in_blocks(rows: Array) -> Array:
    """Turn `[row, n]` into `[block, row × lane]`. The last block is filled up with its last orientation."""
    if spare := -rows.shape[-1] % LANES:
        rows = np.concatenate([rows, np.repeat(rows[:, -1:], spare, axis=1)], axis=1)
    blocks = aligned(rows.shape[1] // LANES, len(rows), LANES)
    blocks[:] = rows.reshape(len(rows), -1, LANES).swapaxes(0, 1)
    return blocks.reshape(len(blocks), -1)
