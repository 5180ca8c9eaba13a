"""The measured values that a user gives in place of computed ones."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

from virialflow import limits
from virialflow.errors import InputError, located, unknown
from virialflow.files import units
from virialflow.files.text import parse_measured

Given = float | str | Mapping[str, float | str] | None
_KEYS = ("value", "uncertainty", "unit", "source")
_WITH_UNIT = re.compile(r"(?P<number>.*?[\d)%])\s*(?P<unit>(?![eE][-+]?\d)[^\W\d].*)?")


@dataclass(frozen=True)
class Value:
    """A dipole in debye or a polarizability in atomic units, with its standard uncertainty and its source."""

    value: float
    uncertainty: float | None
    source: str


@dataclass(frozen=True)
class Measured:
    """The size of the dipole and the mean polarizabilities, where they are known."""

    dipole: Value | None = None
    static: Value | None = None  # all of it, as the permittivity gives it
    electronic: Value | None = None  # static, without the vibrations
    optical: Value | None = None
    wavelength_nm: float | None = None  # of `optical`, unless it is that of the calculation

    def __post_init__(self) -> None:
        if self.wavelength_nm is not None:
            if self.optical is None:
                raise InputError("a wavelength is that of the optical polarizability, which is not given")
            limits.require_within(self.wavelength_nm, (300, 2000), "the wavelength", "nm")


def dipole_value(given: Given) -> Value | None:
    """Read a dipole, which is in debye unless it has a unit.

    >>> dipole_value("1.47(2) D")
    Value(value=1.47, uncertainty=0.02, source='given to `build`')
    """
    with located("the dipole"):
        return _value(given, units.DIPOLE, "debye", "debye", (0, 30))


def polarizability_value(given: Given, kind: str) -> Value | None:
    """Read a mean polarizability, which is in Å³ unless it has a unit."""
    with located(f"the {kind} polarizability"):
        return _value(given, units.POLARIZABILITY, "Å3", "au", (0.5, 1000))


def _value(
    given: Given, quantity: units.Quantity, usual_unit: str, unit: str, plausible: tuple[float, float]
) -> Value | None:
    if given is None:
        return None
    keys = dict(given) if isinstance(given, Mapping) else {"value": given}
    for key in keys:
        if key not in _KEYS:
            raise InputError(unknown("key", key, _KEYS))
    text = str(keys.get("value", "")).strip()
    parts = _WITH_UNIT.fullmatch(text)
    try:
        value, error = parse_measured(parts["number"] if parts else text)
        if "uncertainty" in keys:
            error = parse_measured(str(keys["uncertainty"]))[0]
    except ValueError as cause:
        raise InputError(str(cause)) from cause
    factor = quantity.factor(str(keys.get("unit") or (parts and parts["unit"]) or usual_unit), unit)
    limits.require_within(value * factor, plausible, "its size", unit)
    if error is not None and error < 0:
        raise InputError("its uncertainty cannot be negative")
    source = str(keys.get("source", "given to `build`"))
    return Value(value * factor, None if error is None else error * factor, source)
