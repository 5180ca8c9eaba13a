"""Compiling kernels with Numba, and an exponential and a logarithm that the compiler can vectorise."""

import math
from collections.abc import Callable
from typing import ParamSpec, TypeVar, cast

import numba
import numpy as np
from numpy.polynomial import Chebyshev, Polynomial

from virialflow.errors import warn
from virialflow.kernel_cache import keep_on_disk

LOG2_E = 1 / math.log(2)

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")


def compiled(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Compile a kernel on its first use, and keep it on disk. It runs without the interpreter's lock."""
    kernel = numba.njit(function, nogil=True, fastmath=True, error_model="numpy")
    try:
        keep_on_disk(kernel)
    except RuntimeError:
        said = "no folder can hold the compiled kernel, so each run compiles it anew; set NUMBA_CACHE_DIR"
        warn(said, "setup")
    return cast(Callable[Arguments, Result], kernel)


def inlined(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Compile a part of a kernel into its caller, with its sums left in the order in which they stand."""
    options = {"fastmath": {"contract", "nnan", "ninf", "nsz"}, "error_model": "numpy", "forceinline": True}
    return cast(Callable[Arguments, Result], numba.njit(function, **options))


# (2ʳ − 1)/r for |r| ≤ ½, from the highest power down
_POLYNOMIAL = tuple(
    Chebyshev.interpolate(lambda r: np.expm1(r * math.log(2)) / r, 7, (-0.5, 0.5))
    .convert(kind=Polynomial)
    .coef[::-1]
)
_ROUNDER = 1.5 * 2.0**52 + 1023  # adding this rounds to an integer, and leaves its exponent in the low bits


@inlined
def powers_of_two(z: float) -> tuple[float, float]:
    """Return 2ᶻ and 2ᶻ − 1, each to 11 digits, by arithmetic that vectorises as `math.exp` does not.

    z must be below 1023.
    """
    z = max(z, -500.0)
    shifted = z + _ROUNDER
    r = z - (shifted - _ROUNDER)
    whole = float(np.int64(np.float64(shifted).view(np.int64) << 52).view(np.float64))
    a, b, c, d, e, f, g, h = _POLYNOMIAL
    r2 = r * r
    series = (((a * r + b) * r2 + (c * r + d)) * r2 + (e * r + f)) * r2 + (g * r + h)
    return whole * r * series + whole, whole * r * series + (whole - 1)


@inlined
def log2(x: float) -> float:
    """Return log₂ x of a positive number to 12 decimals, from its binary exponent and a short series."""
    bits = np.float64(x * math.sqrt(2)).view(np.int64)
    mantissa = float(np.int64(bits & (2**52 - 1) | 1023 << 52).view(np.float64))
    z = (mantissa - math.sqrt(2)) / (mantissa + math.sqrt(2))
    y = z * z
    series = 2 + y * (2 / 3 + y * (2 / 5 + y * (2 / 7 + y * (2 / 9 + y * (2 / 11 + y * (2 / 13))))))
    exponent = float(np.int64(bits >> 52 | 1075 << 52).view(np.float64)) - (2.0**52 + 1023)
    return exponent + LOG2_E * z * series
