"""What is bundled besides each gas's own files: B₁₂(T), the curves of noble pairs, and vapour pressures."""

from functools import cache
from pathlib import Path

from virialflow.files.folders import bundled, bundled_gases
from virialflow.files.gases import load_molecule
from virialflow.files.records import bundled_rows
from virialflow.gas_data import Gas, Measurement
from virialflow.molecule.saturation import Saturation
from virialflow.parameters import LengthUnit
from virialflow.potentials.pair_curve import PairCurve
from virialflow.sets import Allowance


def has_bundled_molecule(gas: Gas) -> bool:
    """Whether a gas has the name and the properties of a bundled one. Its measurements may be other."""
    return gas.key in bundled_gases() and load_molecule(bundled("molecules") / gas.key) == gas.molecule


def bundled_cross(first: Gas, second: Gas) -> list[Measurement]:
    """Return the bundled B₁₂(T) of two gases that have the names and the formulas of bundled ones."""
    path, pair = bundled("molecules") / "cross.csv", {_substance(first), _substance(second)}
    return [  # all are in K and cm³/mol, and the general reader would slow the start of every mixture
        Measurement(
            row["effect"],
            float(row["temperature_K"]),
            float(row["value"]),
            float(row["uncertainty"]) if row["uncertainty"] else None,
            source=row["source"],
            status=row["status"],
            note=row["note"],
            place=f"{path.name}, line {line}",
        )
        for line, row in enumerate(bundled_rows(path), 2)
        if {row["gas"], row["partner"]} == pair
    ]


def bundled_pairs() -> list[tuple[str, str]]:
    """Return each pair of gases that has bundled B₁₂(T)."""
    rows = bundled_rows(bundled("molecules") / "cross.csv")
    return list(dict.fromkeys((row["gas"], row["partner"]) for row in rows))


def bundled_curve(first: Gas, second: Gas) -> tuple[PairCurve, Allowance] | None:
    """Return the ab initio curve of two noble gases, and the uncertainty that it leaves in B₁₂."""
    folder, pair = bundled("molecules") / "pairs", {element_of(first), element_of(second)}
    for entry in bundled_rows(folder / "curves.csv"):
        if {entry["gas"], entry["partner"]} == pair:
            rows = bundled_rows(folder / f"{entry['gas']}-{entry['partner']}.csv")
            unit: LengthUnit = "bohr" if "R (bohr)" in rows[0] else "angstrom"
            r, v = (tuple(float(row[column]) for row in rows) for column in (f"R ({unit})", "V (K)"))
            curve = PairCurve(r, v, length_unit=unit, name=f"the ab initio curve of {entry['source']}")
            return curve, Allowance("pressure", float(entry["relative"]), float(entry["absolute"]))
    return None


def element_of(gas: Gas) -> str:
    """Return the bundled gas that a gas is, or is an isotope of, or else nothing."""
    return "He" if (gas.key, gas.molecule.formula) == ("He3", "³He") else _substance(gas)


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
