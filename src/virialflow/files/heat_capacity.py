"""A table of the ideal gas's heat capacity, such as `virialflow partition --format csv` prints."""

from pathlib import Path

from scipy import constants

from virialflow.errors import InputError, located
from virialflow.files import units
from virialflow.files.tables import Column, Table, line_list, read_table
from virialflow.files.text import name_key, warn_about
from virialflow.molecule.properties import HeatCapacity

_TEMPERATURE = ("temperature", "T", "temp")
_CP = ("Cp", "cp_over_R", "Cp_R", "Cp0", "Cpo", "heat capacity")
_LEAST_CP_OVER_R = 2.49  # translation alone gives 5/2, which a table may have rounded down


def read_heat_capacity(path: Path) -> HeatCapacity:
    """Read a column of temperatures, in K, °C or °F, and one of Cp, in J/(mol K) or as Cp/R."""
    table = read_table(path, (*_TEMPERATURE, *_CP))
    temperature, cp = _columns(table)
    points, blank = [], []
    for row in table.rows:
        T, value = table.number(row, temperature), table.number(row, cp)
        if T is None or value is None or T == value == 0:  # thermochemical tables begin at 0 K
            blank.append(row.number)
        else:
            points.append((T, value, table.place(row)))
    if not points:
        raise InputError(f"{path}: has no row with a temperature and a heat capacity")
    if blank:
        warn_about(path, f"left out {line_list(blank)}, with no temperature or no heat capacity", "left out")
    if not temperature.unit:
        warn_about(path, "the temperatures have no unit, and are taken to be in K")
    unit = _unit(path, cp, min(value for _, value, _ in points))
    with located(path):
        over_R = units.HEAT_CAPACITY.size(unit) / constants.R
        points = [
            (units.to_kelvin(T, temperature.unit or "K"), value * over_R, at) for T, value, at in points
        ]
    by_temperature: dict[float, float] = {}
    for T, value, place in points:
        if T <= 0:
            raise InputError(f"{place}: the temperature is not above 0 K")
        if value < _LEAST_CP_OVER_R:
            raise InputError(f"{place}: Cp/R is {value:.4g}, but no ideal gas has less than 5/2")
        if by_temperature.setdefault(T, value) != value:
            raise InputError(f"{place}: a second, different heat capacity at {T:g} K")
    temperatures = tuple(sorted(by_temperature))
    return HeatCapacity(tuple(by_temperature[T] for T in temperatures), temperatures)


def _columns(table: Table) -> tuple[Column, Column]:
    if table.has_header:
        return table.require(*_TEMPERATURE), table.require(*_CP)
    if len(table.columns) != 2:
        raise table.error("needs a header, such as 'temperature_K, Cp_J_mol_K'")
    return table.columns[0], table.columns[1]


def _unit(path: Path, cp: Column, least: float) -> str:
    """Return the unit of the column of heat capacities, whose smallest number is `least`."""
    if cp.key in ("cpoverr", "cpr"):
        return "R"
    if cp.unit:
        return "J/(mol K)" if name_key(cp.unit) in ("jmolk", "jkmol") else cp.unit
    unit = "J/(mol K)" if least >= _LEAST_CP_OVER_R * constants.R else "R"
    warn_about(path, f"the heat capacity has no unit, and from its size is taken to be in units of {unit}")
    return unit
