"""What is bundled besides each gas's own files: measured B₁₂(T), and vapour pressures."""

from functools import cache
from pathlib import Path

from virialflow.errors import held_warnings, note
from virialflow.files.folders import bundled, bundled_gases
from virialflow.files.gases import load_molecule
from virialflow.files.measurements import read_measurements
from virialflow.files.records import bundled_rows
from virialflow.gas_data import Gas, Measurement
from virialflow.molecule.saturation import Saturation


def has_bundled_molecule(gas: Gas) -> bool:
    """Whether a gas has the name and the properties of a bundled one. Its measurements may be other."""
    return gas.key in bundled_gases() and load_molecule(bundled("molecules") / gas.key) == gas.molecule


def bundled_cross(first: Gas, second: Gas) -> list[Measurement]:
    """Return the measured B₁₂(T) of two gases that have the names and the formulas of bundled ones."""
    path, pair = bundled("molecules") / "cross.csv", {_substance(first), _substance(second)}
    if not any({row["gas"], row["partner"]} == pair for row in bundled_rows(path)):
        return []
    with held_warnings(note):
        return list(read_measurements(path, pair=(first, second)))


def saturation(gas: Gas) -> Saturation | None:
    """Return the vapour pressure that a gas's file gives, or that of the bundled gas of its name."""
    if gas.saturation:
        return gas.saturation
    for row in bundled_rows(Path(__file__).with_name("saturation.csv")):
        if row["gas"] == _substance(gas):
            numbers = {name: float(cell) for name, cell in row.items() if name != "gas"}
            return Saturation(wagner=tuple(map(numbers.pop, "abcd")), **numbers)
    return None


def _substance(gas: Gas) -> str:
    """Return the bundled gas that has the name and the formula of a gas, or else nothing."""
    if gas.key == gas.molecule.formula:
        return gas.key
    is_same = gas.key in bundled_gases() and _bundled_formula(gas.key) == gas.molecule.formula
    return gas.key if is_same else ""


@cache
def _bundled_formula(key: str) -> str:
    return load_molecule(bundled("molecules") / key).formula
