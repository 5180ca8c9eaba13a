"""Checks of the types that the public functions take, so that a slip is named where it is made."""

from numbers import Real
from pathlib import Path
from typing import NoReturn

import numpy as np

from virialflow import limits
from virialflow.arrays import Array
from virialflow.errors import InputError
from virialflow.files.units import Quantity
from virialflow.gas_data import Gas

GAS = "a gas's name, a folder, a YAML file or what load_gas returns"
GasLike = Gas | str | Path


def refuse(name: str, value: object, wanted: str) -> NoReturn:
    """Refuse an argument of the wrong type."""
    raise InputError(f"{name} must be {wanted}, not the {type(value).__name__} {value!r:.60}")


def require_number(**arguments: object) -> None:
    """Refuse any argument that is neither a number nor None."""
    for name, value in arguments.items():
        if value is not None and not isinstance(value, Real):
            refuse(name, value, "a number")


def numbers(name: str, given: object, quantity: Quantity | None = None, unit: str = "") -> Array:
    """Return one number or several as an array. Text such as `25C` or `200:400:50` is read in `unit`."""
    values: object = given
    if quantity and isinstance(given, str):
        values = quantity.parse_range(given, unit)
    elif quantity and isinstance(given, list | tuple) and any(isinstance(one, str) for one in given):
        values = np.concatenate([numbers(name, one, quantity, unit) for one in given])
    elif isinstance(given, range):
        limits.require_at_most(len(given), limits.TEMPERATURES, f"values of {name}")
    try:
        array = np.atleast_1d(np.array(values, dtype=float))
    except (TypeError, ValueError):
        refuse(name, given, "one number or a list of numbers")
    if array.ndim > 1 or given is None:
        refuse(name, given, "one number or a list of numbers")
    limits.require_at_most(array.size, limits.TEMPERATURES, f"values of {name}")
    return array
