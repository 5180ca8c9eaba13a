"""The columns of a table of isotherms: T and p, and a refractometer's n − 1 or its cavity's frequencies."""

from collections.abc import Collection
from dataclasses import replace
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from virialflow import limits
from virialflow.api.arguments import refuse
from virialflow.arrays import Array
from virialflow.errors import InputError, located
from virialflow.files.measurements import ReadOptions, rows_of
from virialflow.files.tables import Column, Source, Table, read_table
from virialflow.files.text import name_key
from virialflow.files.units import FREQUENCY, MOLAR_VOLUME, PRESSURE, RATIO, TEMPERATURE, TIME, Quantity
from virialflow.isotherms.cavity import HeliumRun, Resonances
from virialflow.isotherms.regression import Points, States

_T90 = ("T90", "temperature90", "ITS90")
_T = ("temperature", "T", "temp", "T_exp", "Temperatur", "température")
_COOLPROP_UNITS = {"dmolar": "mol/m3", "rhomolar": "mol/m3", "dmass": "kg/m3", "rhomass": "kg/m3"}
PRESSURE_NAMES = ("pressure", "p", "p_exp", "p_abs", "Druck", "pression")

_REFRACTIVITY = ("refractivity", "n-1")
_INDEX = ("n", "refractive index")
_VACUUM = ("vacuum_frequency", "nu_vac")
_GAS = ("gas_frequency", "nu_gas")
_MODES = ("mode_change", "Δm")
_NAMES = (*_REFRACTIVITY, *_INDEX, *_VACUUM, *_GAS, *_MODES)
_EXAMPLE = "T90_K,pressure_Pa,refractivity"
_SQUARED = Quantity("m6/mol2", "cm6/mol2 or m6/mol2")
_HELIUM = {"B": (MOLAR_VOLUME, "cm3/mol"), "C": (_SQUARED, "cm6/mol2"), "B_R": (_SQUARED, "cm6/mol2")}
_MAX_REFRACTIVITY = 0.1
_LOWEST_OPTICAL_HZ = 1e12


def source_name(source: Source) -> str:
    """Return what messages call a table."""
    return str(source) if isinstance(source, str | Path) else "DataFrame"


def open_table(
    source: Source, names: Collection[str], example: str, options: ReadOptions | None = None
) -> Table:
    """Return a table that has a header, like the `example`, and rows."""
    if not isinstance(options := options or ReadOptions(), ReadOptions):
        refuse("options", options, "ReadOptions")
    table = read_table(
        source, [*_T90, *_T, *PRESSURE_NAMES, *names], sheet=options.sheet, headings=options.columns
    )
    if not table.has_header:
        raise table.error(f"needs a header, such as {example}")
    if not table.rows:
        raise table.error("has no rows of numbers")
    implied = _COOLPROP_UNITS | dict.fromkeys(map(name_key, (*_T90, *_T)), options.temperature_unit or "")
    columns = (one if one.unit else replace(one, unit=implied.get(one.key, "")) for one in table.columns)
    return replace(table, columns=tuple(columns))


def read_states(table: Table) -> tuple[States, list[Array]]:
    """Return the states, and the relative uncertainties of the temperatures and of the pressures."""
    column = table.find(*_T90) or table.require(*_T, *_T90, example="1='T (K)'")
    reading, u_reading = read_column(table, column, TEMPERATURE, "K", (*_T90, *_T))
    low, high = limits.TEMPERATURE_RANGE_K
    check_rows(
        table, (reading >= low) & (reading <= high), f"the temperature must be from {low:g} to {high:g} K"
    )
    column = table.require(*PRESSURE_NAMES, example="2='p (MPa)'")
    pressure, u_pressure = read_column(table, column, PRESSURE, "Pa", PRESSURE_NAMES)
    check_rows(table, pressure > 0, "the pressure must be positive; leave out the vacuum readings")
    states = States(pressure, reading, its90=bool(table.find(*_T90)))
    return states, [u_reading / reading, u_pressure / pressure]


def read_column(
    table: Table, column: Column, quantity: Quantity, unit: str, names: Collection[str] = ()
) -> tuple[Array, Array]:
    """Return a column in `unit`, which must have no empty cell, and its standard uncertainties.

    These come from a column such as u(p), for any of the `names`, or from the cells. Otherwise they are zero.
    """
    if unit != "1" and not column.unit:
        table.warn(f"{column.header!r} has no unit, and is taken to be in {unit}")
    values, errors = _converted(table, column, quantity, column.unit or unit, unit)
    if quantity is TEMPERATURE:
        values = values + TEMPERATURE.convert(0.0, column.unit or unit, unit)
    if own := table.find(*(f"{prefix}_{name}" for name in names for prefix in ("u", "sigma"))):
        if own.unit in ("%", "ppm") and own.unit != column.unit:
            errors = _converted(table, own, RATIO, own.unit, "1")[0] * np.abs(values)
        else:
            errors = _converted(table, own, quantity, own.unit or column.unit or unit, unit)[0]
    check_rows(table, ~(errors < 0), f"the uncertainty of {column.header!r} is negative")
    return values, np.nan_to_num(errors)


def _converted(table: Table, column: Column, quantity: Quantity, unit: str, to: str) -> tuple[Array, Array]:
    with located(f"{table.name}, column {column.header!r}"):
        factor = quantity.factor(unit, to)
    values, errors = np.array([table.measured(row, column) for row in table.rows], dtype=float).T * factor
    check_rows(table, np.isfinite(values), f"{column.header!r} is empty")
    return values, errors


def combined_noise(table: Table, relative: list[Array]) -> Array | None:
    """Return each point's relative uncertainties in quadrature, or None if the table states none."""
    noise: Array = np.linalg.norm(relative, axis=0)
    if not noise.any():
        return None
    check_rows(table, noise > 0, "has no uncertainty, though other rows have")
    return noise


def check_rows(table: Table, valid: NDArray[np.bool_], cause: str) -> None:
    """Refuse the first row that is not valid."""
    if not valid.all():
        raise InputError(f"{table.place(table.rows[int(valid.argmin())])}: {cause}")


def read_isotherms(source: Source, options: ReadOptions | None = None) -> Points | Resonances:
    """Read temperatures and pressures, with n − 1, n or the frequencies of a cavity."""
    table = open_table(source, _NAMES, _EXAMPLE, options)
    rows_of(table, [])  # which refuses a table of several gases
    states, relative = read_states(table)
    if not (table.find(*_REFRACTIVITY) or table.find(*_INDEX)) and table.find(*_GAS):
        return _resonances(table, states, combined_noise(table, relative))
    column = table.find(*_REFRACTIVITY) or table.require(*_REFRACTIVITY, *_INDEX, *_GAS, example="3=n-1")
    values, errors = read_column(table, column, RATIO, "1", (*_REFRACTIVITY, *_INDEX))
    values = values - (not table.find(*_REFRACTIVITY))
    check_rows(
        table, (values > 0) & (values < _MAX_REFRACTIVITY), f"n − 1 must be between 0 and {_MAX_REFRACTIVITY}"
    )
    return Points(states, values, combined_noise(table, [*relative, errors / values]))


def read_helium(path: Path) -> HeliumRun:
    """Read a cavity's frequencies in helium, with its virial coefficients and any times since the fill."""
    table = open_table(path, _NAMES, _EXAMPLE)
    resonances = _resonances(table, read_states(table)[0], None)
    table.require("B")
    virials = []
    for name, (quantity, unit) in _HELIUM.items():
        if column := table.find(name):
            virials.append(read_column(table, column, quantity, unit)[0])
        else:
            table.warn(f"has no column {name}, so helium's {name} is taken as zero")
            virials.append(np.zeros(len(table.rows)))
    time_h = None
    if column := table.find("time"):
        time_h = read_column(table, column, TIME, "h")[0]
        check_rows(table, time_h >= 0, "the time since the fill is negative")
    second, third, second_refractivity = virials
    return HeliumRun(resonances, second, third, second_refractivity, time_h)


def _resonances(table: Table, states: States, noise: Array | None) -> Resonances:
    vacuum, gas = (read_column(table, table.require(*names), FREQUENCY, "Hz")[0] for names in (_VACUUM, _GAS))
    check_rows(
        table, np.minimum(vacuum, gas) > _LOWEST_OPTICAL_HZ, "give absolute optical frequencies, not beats"
    )
    modes = read_column(table, table.require(*_MODES), RATIO, "1")[0]
    check_rows(table, modes == np.round(modes), "the mode change must be a whole number")
    return Resonances(states, vacuum, gas, modes, noise)
