"""What was understood of a gas's files, for its user to check."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import asdict, dataclass, fields
from itertools import pairwise
from pathlib import Path
from textwrap import fill
from typing import Any, cast

from virialflow.effects.entries import EFFECTS
from virialflow.errors import Notice, held_warnings
from virialflow.files import units
from virialflow.files.folders import input_files
from virialflow.files.gases import load_gas
from virialflow.files.measurements import ReadOptions
from virialflow.files.molecules.building import HIGHER_RANKS
from virialflow.files.writing import TableRow, cell_text, table_text
from virialflow.gas_data import USABLE_STATUSES, Gas, Measurement
from virialflow.potentials.plausibility import warn_of_other_moments

_WIDTH = 48  # of a cell in a terminal
_PARAMETERS = 10  # of a set, beyond which the rest are only counted
_TIE = "\xa0"  # a space at which no line breaks


@dataclass(frozen=True)
class Description:
    """A gas as it was read, and everything that was assumed or found suspect on the way."""

    gas: Gas
    warnings: tuple[str, ...] = ()

    def tables(self) -> dict[str, list[TableRow]]:
        """Return the rows of each table, by its title."""
        gas = self.gas
        return {
            "Properties, on the axes e1, e2, e3": _properties(gas),
            "Dispersion of the optical polarizability": _dispersion(gas),
            "Parameter sets": [_set(gas, name) for name in gas.sets],
            "Bounds of the fit": [
                {"parameter": name, "lower": low, "upper": high}
                for name, (low, high) in gas.fit_bounds.items()
            ],
            "Measurements": _measurements(gas),
        }

    def text(self) -> str:
        """Return the whole description for a terminal."""
        gas, molecule = self.gas, self.gas.molecule
        parts = [
            f"{gas.key}: {molecule.name} ({molecule.formula}), {molecule.molar_mass_g_mol:g} g/mol, "
            f"{molecule.symmetry.name.lower()}\n"
        ]
        parts += [f"{title}\n{table_text(_folded(rows))}" for title, rows in self.tables().items() if rows]
        if not gas.measurements:
            parts.append("No measurements.\n")
        if gas.variations:
            parts.append(f"With an uncertainty: {', '.join(one.name for one in gas.variations)}\n")
        if gas.note:
            parts.append(f"Note: {gas.note}\n")
        if self.warnings:
            parts.append("Assumed or suspect\n" + "".join(f"- {warning}\n" for warning in self.warnings))
        return "\n".join(parts)


def describe_gas(
    gas: str | Path,
    data_files: Sequence[str | Path] = (),
    options: ReadOptions | None = None,
    notes: bool = False,
) -> Description:
    """Load a gas as `load_gas` does, and keep its warnings, and perhaps its `notes`, in the description.

    They name no file by an absolute path, so that a report can show them.
    """
    with held_warnings(notes=notes) as held:
        loaded = load_gas(gas, data_files, options)
        for one in loaded.sets.values():
            warn_of_other_moments(one.potential, loaded.molecule, loaded.key)
    for file in map(Path, [*input_files(gas), *data_files]):
        if file.is_absolute():
            short = str(Path(file.parent.name, file.name))
            held = [Notice(one.replace(str(file), short), one.kind, **one.fields) for one in held]
    return Description(loaded, tuple(dict.fromkeys(held)))


def _folded(rows: list[TableRow]) -> list[TableRow]:
    """Return rows for a terminal, with long cells wrapped, and a ditto for a repeated source or file."""
    return [
        {
            name: (
                "″" if name in ("source", "file") and cell == above.get(name) else fill(cell, _WIDTH)
            ).replace(_TIE, " ")
            if cell and isinstance(cell, str)
            else cell
            for name, cell in row.items()
        }
        for above, row in pairwise([{}, *rows])
    ]


def _set(gas: Gas, name: str) -> TableRow:
    """Return the row of a parameter set of any form. A setting is shown if it is not the default."""
    whole = gas.sets[name]
    values = [
        f"{one.name}={cell_text(whole.values[one.name], 6)}"
        + f"{_TIE}{one.unit}" * (one.unit not in ("", "1") and not one.name.endswith(f"_{one.unit}"))
        for one in sorted(whole.parameters, key=lambda one: one.name not in whole.fit)
    ]
    if len(values) > (shown := max(len(whole.fit), _PARAMETERS)) + 2:
        values[shown:] = [f"and {len(values) - shown} more"]
    settings = [
        f"{field.name}={value}"
        for field in fields(cast(Any, whole.potential))
        if isinstance(value := getattr(whole.potential, field.name), str) and value != field.default
    ]
    return {
        "set": name,
        "form": whole.potential.form + ", quantum" * whole.quantum,
        "parameters": " ".join(values + settings),
        "to fit": ", ".join(whole.fit),
        "source": gas.provenance.get(f"set {name}"),
    }


def _properties(gas: Gas) -> list[TableRow]:
    molecule, rows = gas.molecule, list[TableRow]()

    def add(
        name: str, values: Sequence[float] | None, quantity: units.Quantity, unit: str, detail: str = ""
    ) -> None:
        if values and any(values):
            source = gas.provenance.get(name)
            detail += " (11, 22, 33, 12, 13, 23)" * (len(values) == 6)
            rows.append(
                {
                    "property": " ".join([name, *detail.split()]),
                    "SI": f"{_listed(values, 1.0)} {quantity.si_unit}",
                    "customary": f"{_listed(values, quantity.size(unit))} {unit}",
                    "source": source
                    or gas.provenance.get(name.replace("moments_of_inertia", "rotational_constants")),
                }
            )

    add("dipole", molecule.dipole, units.DIPOLE, "debye")
    origin = "about the centre of mass" if any(molecule.dipole) else ""
    add("quadrupole", molecule.quadrupole, units.QUADRUPOLE, "buckingham", origin)
    if molecule.polarizability_is_known:
        add("static_polarizability", molecule.static_polarizability, units.POLARIZABILITY, "Å3")
    for optical in molecule.optical_polarizabilities:
        name = f"optical_polarizability at {optical.wavelength_nm:g} nm"
        add(name, optical.polarizability, units.POLARIZABILITY, "Å3")
    for name, (_, quantity, _) in HIGHER_RANKS.items():
        if tensor := getattr(molecule, name):
            add(name, list(asdict(tensor).values()), quantity, "au", f"({', '.join(asdict(tensor))})")
    add("moments_of_inertia", molecule.moments_of_inertia, units.INERTIA, "u Å2")
    if capacity := molecule.heat_capacity:
        ends = sorted({0, len(capacity.cp_over_R) - 1})
        where = " and ".join(f"{capacity.temperatures_K[end]:g} K" for end in ends if capacity.temperatures_K)
        values = [capacity.cp_over_R[end] * units.HEAT_CAPACITY.size("R") for end in ends]
        add("heat_capacity", values, units.HEAT_CAPACITY, "R", where and f"at {where}")
    return rows


def _dispersion(gas: Gas) -> list[TableRow]:
    if (dispersion := gas.molecule.dispersion) is None:
        return []
    terms = [f"{one.wavelength_nm:g} ({one.strength:g})" for one in dispersion.oscillators]
    return [
        {
            "range/nm": _span(dispersion.range_nm),
            "oscillators/nm (strength)": ", ".join(terms) or "one, fitted to the tabulated values",
            "source": gas.provenance.get("dispersion"),
        }
    ]


def _listed(values: Sequence[float], unit: float) -> str:
    return ", ".join(cell_text(value / unit, 5) for value in values)


def _measurements(gas: Gas) -> list[TableRow]:
    groups: dict[tuple[str, str], list[Measurement]] = defaultdict(list)
    for row in gas.measurements:
        groups[row.place.rpartition(", line")[0], row.effect].append(row)
    rows: list[TableRow] = []
    for (file, effect), group in groups.items():
        usable = [row for row in group if row.status in USABLE_STATUSES and row.temperature_K]
        rows.append(
            {
                "file": file,
                "effect": effect,
                "rows": len(group),
                "excluded": len(group) - len(usable),
                "no uncertainty": sum(row.uncertainty is None for row in usable),
                "T/K": _span([row.temperature_K for row in usable]),
                "wavelength/nm": _span([row.wavelength_nm for row in usable]),
                "values": _span([row.value for row in usable]),
                "unit": EFFECTS[effect].unit,
            }
        )
    return rows


def _span(values: Sequence[float | None]) -> str:
    known = sorted(value for value in values if value is not None)
    return " to ".join(dict.fromkeys(cell_text(value, 6) for value in known[:1] + known[-1:]))
