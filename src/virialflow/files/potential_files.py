"""The files that a set may name: tables of V(R) or of the pair polarizability, and force fields."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from virialflow.arrays import Array
from virialflow.errors import InputError, held_warnings, located, note, unknown, warn
from virialflow.files import lammps
from virialflow.files.force_fields import refuse_other_formats
from virialflow.files.force_fields.ms2 import is_ms2_model, read_ms2
from virialflow.files.force_fields.raspa import is_raspa_molecule, read_raspa
from virialflow.files.tables import Column, Table, read_table
from virialflow.files.text import decode, is_number, name_key, parse_number, read_bytes, warn_about
from virialflow.files.units import ENERGY, LENGTH, POLARIZABILITY, Quantity
from virialflow.polarizability.table import PolarizabilityTable
from virialflow.potentials.asymptote import (
    LEVEL_K,
    ends_at_cutoff,
    fitted_asymptote,
    levels_off,
    limit_above_last_row,
)
from virialflow.potentials.base import Potential
from virialflow.potentials.frames import rotation_of, turned
from virialflow.potentials.table import LEAST_ROWS, TabulatedPotential


@dataclass(frozen=True)
class FileOptions:
    """The keys of a set that say what its file leaves unsaid."""

    length_unit: str = ""  # these two serve headings without a unit
    energy_unit: str = ""
    columns: dict[str | int, str] = field(default_factory=dict)  # new headings, by the old ones
    units: str = ""  # LAMMPS's unit style
    keyword: str = ""  # LAMMPS's section
    sigma: float = 0.0  # these two are the units of a LAMMPS table in the style lj
    epsilon_K: float = 0.0
    asymptote: str = ""  # V of the separated molecules, by default in the table's unit; or "fit"
    axes: tuple[str, ...] = ()  # the force field's axes that are the molecule's x, y and z


@dataclass(frozen=True)
class _Variable:
    """A column that a table must have: its quantity, the unit wanted, a usual unit, and its names."""

    quantity: Quantity
    unit: str
    example: str
    spellings: str

    @property
    def names(self) -> list[str]:
        return self.spellings.split()


_DISTANCE = _Variable(LENGTH, "nm", "nm", "R distance separation r12 rij d")
_ENERGY = _Variable(
    ENERGY,
    "K",
    "K",
    "V E U energy potential V(R) U(R) E(R) Eint ΔE dE phi φ interaction_energy potential_energy "
    "pair_potential V/k U/k E/k V/kB U/kB E/kB V/hc E/hc",
)
_MEAN = _Variable(
    POLARIZABILITY,
    "nm3",
    "Å3",
    "mean trace isotropic iso Δα alpha α delta_alpha mean_polarizability alpha_mean alpha_iso α_iso Δα_iso",
)
_ANISOTROPY = _Variable(
    POLARIZABILITY,
    "nm3",
    "Å3",
    "anisotropy aniso β beta polarizability_anisotropy alpha_aniso α_aniso Δα_aniso",
)


def read_potential(path: Path, options: FileOptions) -> Potential:
    """Return the potential in a table, a LAMMPS table or a force field, whichever its content shows."""
    content = read_bytes(path)
    with held_warnings() as of_decoding:  # the table reader gives these itself
        text = "" if content.startswith(b"PK\x03\x04") else decode(content, str(path))
    refuse_other_formats(text, path)
    is_ms2, is_lammps = is_ms2_model(text), lammps.is_lammps_table(text)
    is_sites = is_ms2 or is_raspa_molecule(text, path)
    for message in of_decoding if is_sites or is_lammps else ():
        warn(message)
    for keys, owner, suits in (
        (("axes",), "a force field", is_sites),
        (("asymptote",), "a table", not is_sites),
        (("units", "keyword", "sigma", "epsilon_K"), "a LAMMPS table", is_lammps),
    ):
        if not suits and (given := [key for key in keys if getattr(options, key)]):
            raise InputError(f"{path}: {given[0]!r} is for {owner}, which this is not")
    if is_sites:
        sites = read_ms2(text, str(path)) if is_ms2 else read_raspa(text, path)
        with located(path):
            return turned(sites, rotation_of(options.axes)) if options.axes else sites
    if is_lammps:
        sizes = _lammps_sizes(text, path, options)
        lines, columns = lammps.read_section(text, str(path), options.keyword)
    else:
        lines, columns, sizes = _numbers(path, options, _DISTANCE, _ENERGY)
    distances, energies = _rising(path, lines, columns * sizes[:, None])
    with located(path):
        distances, energies = _from_its_zero(path, distances, energies, options.asymptote, sizes[1])
        return TabulatedPotential(
            tuple(distances), tuple(energies), name=path.name, zero_is_given=bool(options.asymptote)
        )


def _lammps_sizes(text: str, path: Path, options: FileOptions) -> Array:
    """Return the size of a LAMMPS table's unit of length in nm, and of its unit of energy in K."""
    style = lammps.unit_style(text, str(path), options.units.casefold())
    units = lammps.UNIT_STYLES.get(style, (options.length_unit, options.energy_unit))
    if options.sigma or options.epsilon_K:
        if style not in ("lj", ""):
            raise InputError(f"{path}: 'sigma' and 'epsilon_K' are for reduced units, but its are {style!r}")
        if min(options.sigma, options.epsilon_K) <= 0:
            raise InputError(f"{path}: reduced units need both 'sigma' and 'epsilon_K', above zero")
        return np.array([options.sigma * LENGTH.factor(options.length_unit or "nm", "nm"), options.epsilon_K])
    if all(units):
        with located(path):
            return np.array([LENGTH.factor(units[0], "nm"), ENERGY.factor(units[1], "K")])
    if style == "lj":
        raise InputError(
            f"{path}: its units are reduced; give σ in nm and ε/k in a set's file, as in "
            f"'potential: {{file: {path.name}, sigma: 0.3405, epsilon_K: 119.8}}'"
        )
    if style:
        raise InputError(f"{path}: {unknown('unit style', style, [*lammps.UNIT_STYLES, 'lj'])}")
    raise InputError(
        f"{path}: its units are not stated; give its style, such as real, metal or lj, in a first line "
        "'# UNITS: real', or as 'units' in a set's file"
    )


def _from_its_zero(path: Path, r: Array, v: Array, given: str, unit_K: float) -> tuple[Array, Array]:
    """Return the rows with V counted from the separated molecules.

    `given` is the key `asymptote`, and `unit_K` the size of the table's own unit of energy.
    """
    if len(r) < LEAST_ROWS:
        return r, v  # for the potential to refuse
    if ends_at_cutoff(r, v):
        note(f"{path}: left out the last row, whose zero marks a cutoff", "left out", file=str(path))
        r, v = r[:-1], v[:-1]
    zero_K = None
    if given and given.casefold() != "fit":
        with located("asymptote"):
            zero_K = parse_number(given) * unit_K if is_number(given) else ENERGY.parse(given, to="K")
    if given and zero_K != 0 and v.any():  # rows beyond a cutoff are no part of a curve that is to be shifted
        r, v = (column[: np.flatnonzero(v)[-1] + 1] for column in (r, v))
    if zero_K is not None:
        return r, v - zero_K
    fitted, needed = fitted_asymptote(r, v), bool(given) or levels_off(r, v)
    # Scans are often counted from their last row, or from one before it. Several closing zeros are a cut.
    is_shifted = fitted and fitted.is_significant and v[-1] >= 0 and v[-2] != 0
    if not (needed or is_shifted):
        if fitted is None and v[-1] == 0 and (rise_K := limit_above_last_row(r, v)) > LEVEL_K:
            warn_about(
                path,
                "V seems to be counted from its last row, and too few rows lie beyond the well to fit its "
                f"limit, which may be {rise_K:.2g} K higher. B(T) is then far too high; add longer "
                "distances, or give the key 'asymptote' in a set's file",
                "implausible",
            )
        return r, v
    if fitted is None:
        raise InputError(
            f"V ends at {v[-1] / unit_K:.10g} in the table's unit, and its last rows do not fix its limit; "
            f"give the energy of the separated molecules in a set's file, as in "
            f"'potential: {{file: {path.name}, asymptote: …}}', or add longer distances"
        )
    limit = _rounded(fitted.energy_K / unit_K, fitted.uncertainty_K / unit_K)
    sentence = (
        f"V was counted from {limit} in the table's unit "
        f"(± {fitted.uncertainty_K:.1g} K), the limit of V∞ − C₆/R⁶ − … through its last {fitted.rows} rows"
    )
    if given:
        note(f"{path}: {sentence}", "assumed", file=str(path))
    else:
        warn_about(path, f"{sentence}; the key 'asymptote' in a set's file gives another zero")
    return r, v - fitted.energy_K


def _rounded(value: float, uncertainty: float) -> str:
    """Write a number to the second digit of its uncertainty. A total energy may need a dozen digits."""
    ratio = abs(value) / uncertainty if uncertainty else np.inf
    return f"{value:.{int(np.log10(np.clip(ratio, 1, 1e12))) + 2}g}"


def read_polarizability(path: Path, options: FileOptions) -> PolarizabilityTable:
    """Return the mean and the anisotropy of the induced pair polarizability, against R."""
    lines, columns, sizes = _numbers(path, options, _DISTANCE, _MEAN, _ANISOTROPY)
    r, mean, anisotropy = _rising(path, lines, columns * sizes[:, None])
    if abs(mean[-1]) > 0.5 * np.abs(mean).max() > 0 and abs(mean[-1]) > 0.2 * np.abs(anisotropy).max():
        sentence = "the mean does not fall with R; it must be the induced part alone, out to long range"
        warn_about(path, sentence, "implausible")
    with located(path):
        return PolarizabilityTable(tuple(r), tuple(mean), tuple(anisotropy))


def _numbers(path: Path, options: FileOptions, *variables: _Variable) -> tuple[list[int], Array, Array]:
    """Return the line of each row of a table, the variables, and the factors to their wanted units."""
    table = read_table(path, [name for one in variables for name in one.names], headings=options.columns)
    for column in filter(table.changes_others, table.columns):
        raise InputError(f"{path}: the column {column.label} may change the others; work it into them")
    values, factors = [], []
    for variable, column in zip(variables, _columns(table, variables), strict=True):
        name = variable.names[0]
        default = {"nm": options.length_unit, "K": options.energy_unit}.get(variable.unit)
        if not (unit := _unit(column) or default):
            raise InputError(
                f"{path}: the column {name} has no unit; head it as in '{name} ({variable.example})'"
            )
        if unit.casefold() in ("kj", "kcal"):
            warn_about(path, f"took the unit of {column.label} for {(unit := unit + '/mol')}")
        with located(f"{path}, column {column.label}"):
            factors.append(variable.quantity.factor(unit, variable.unit))
        numbers = [table.number(row, column) for row in table.rows]
        if None in numbers:
            raise InputError(f"{table.place(table.rows[numbers.index(None)])}: {name} is missing")
        values.append(numbers)
    return [row.number for row in table.rows], np.array(values, dtype=float), np.array(factors)


def _unit(column: Column) -> str:
    """Return a column's unit, without the constant by which an energy is divided, as in V/k (K)."""
    return re.sub(r"^(?:k_?B?|hc)\b[ /]*|[ /]*\bk_?B?$", "", column.unit) or ("K" if column.unit else "")


def _columns(table: Table, variables: Sequence[_Variable]) -> list[Column]:
    """Return the column of each variable: that with its name, or else the only one left with its unit."""
    if not table.has_header:
        if len(table.columns) == len(variables):
            return list(table.columns)
        names = ", ".join(one.names[0] for one in variables)
        raise table.error(f"needs the headings {names}, with units")
    table = replace(table, columns=tuple(_split(column, variables) for column in table.columns))
    columns = [table.find(*variable.names) for variable in variables]
    for index, variable in enumerate(variables):
        name = variable.names[0]
        left = [c for c in table.columns if c not in columns and variable.quantity.fits(_unit(c))]
        if columns[index] is None and len(left) == 1:
            columns[index] = table.only(left, name, "-/")
            table.warn(f"took the column {left[0].label} for {name}")
        elif columns[index] is None:
            raise table.error(
                f"no column is headed {name}; it has {table.headings}. Rename the right one, "
                f"or say which it is in a set's file, as in 'columns: {{{index + 1}: {name}}}'"
            )
    return list(filter(None, columns))


def _split(column: Column, variables: Sequence[_Variable]) -> Column:
    """Return a column such as r_A, whose unit only the quantity that it names tells from a subscript."""
    name, _, unit = column.name.rpartition("_")
    for variable in variables if not column.unit else ():
        if name_key(name) in map(name_key, variable.names) and variable.quantity.fits(unit):
            return replace(column, name=name, unit=unit)
    return column


def _rising(path: Path, lines: Sequence[int], columns: Array) -> Array:
    """Return the columns by rising distance, without a row for R = 0. They may rise or fall, but not both."""
    steps = np.diff(columns[0])
    falling = np.count_nonzero(steps < 0) > len(steps) / 2
    if len(faults := np.flatnonzero(steps >= 0 if falling else steps <= 0)):
        fault = "repeats that of" if steps[faults[0]] == 0 else "is out of order after"
        raise InputError(
            f"{path}, line {lines[faults[0] + 1]}: the table is not sorted: R {fault} line {lines[faults[0]]}"
        )
    columns = columns[:, ::-1] if falling else columns
    return columns[:, columns[0] != 0]
