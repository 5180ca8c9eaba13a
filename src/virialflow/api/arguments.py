"""Checks of the types that the public functions take, so that a slip is named where it is made."""

from numbers import Integral, Real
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
Uncertain = float | tuple[float, float]  # a value, or a value and its standard uncertainty


def refuse(name: str, value: object, wanted: str) -> NoReturn:
    """Refuse an argument of the wrong type."""
    raise InputError(f"{name} must be {wanted}, not the {type(value).__name__} {value!r:.60}")


def require_number(**arguments: object) -> None:
    """Refuse any argument that is neither a number nor None."""
    for name, value in arguments.items():
        if value is not None and not isinstance(value, Real):
            refuse(name, value, "a number")


def check_model(wavelength_nm: object, max_order: object, quantum: object, tolerance: object) -> None:
    """Refuse options of the model that have the wrong type."""
    require_number(wavelength_nm=wavelength_nm, tolerance=tolerance)
    if not isinstance(max_order, Integral | None):
        refuse("max_order", max_order, "a whole number")
    if not isinstance(quantum, Integral | np.bool_ | None):
        refuse("quantum", quantum, "True, False or None")


def with_uncertainty(name: str, entry: Uncertain) -> tuple[float, float]:
    """Return a value and its standard uncertainty, which is 0 if none is given."""
    try:
        value, uncertainty = entry if isinstance(entry, tuple | list) else (entry, 0.0)
        return float(value), float(uncertainty)
    except (TypeError, ValueError):
        refuse(name, entry, "a number, or a number and its uncertainty")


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
