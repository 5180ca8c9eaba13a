"""The files that a set may name: tables of V(R) or of the pair polarizability, and ms2's force fields.

A table may be LAMMPS's, as `pair_style table` reads and `pair_write` writes it. The `.pm` file of a rigid
molecule for ms2, as the MolMod database gives it, has lengths in Å, ε/k in K, charges in e, dipoles in D,
quadrupoles in D Å, and angles in degrees.
"""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from virialflow.arrays import Array
from virialflow.errors import InputError, held_warnings, located, unknown, warn
from virialflow.files.molecules.axes import vector
from virialflow.files.tables import Column, Table, read_table
from virialflow.files.text import decode, name_key, parse_number, read_bytes, warn_about
from virialflow.files.units import ENERGY, LENGTH, POLARIZABILITY, Quantity
from virialflow.polarizability.table import PolarizabilityTable
from virialflow.potentials.base import Potential
from virialflow.potentials.sites import Site, Sites
from virialflow.potentials.table import TabulatedPotential


@dataclass(frozen=True)
class FileOptions:
    """The keys of a set that say what its file leaves unsaid."""

    length_unit: str = ""  # these two serve headings without a unit
    energy_unit: str = ""
    columns: dict[str | int, str] = field(default_factory=dict)  # new headings, by the old ones
    units: str = ""  # LAMMPS's unit style
    keyword: str = ""  # LAMMPS's section
    axes: tuple[str, ...] = ()  # the ms2 file's axes that are the molecule's x, y and z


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
    """Return the potential in a table, a LAMMPS table or an ms2 file, whichever its content shows."""
    content = read_bytes(path)
    with held_warnings() as of_decoding:  # the table reader gives these itself
        text = "" if content.startswith(b"PK\x03\x04") else decode(content, str(path))
    is_ms2, is_lammps = _is_ms2_model(text), _is_lammps_table(text)
    for message in of_decoding * (is_ms2 or is_lammps):
        warn(message)
    if options.axes and not is_ms2:
        raise InputError(f"{path}: 'axes' is for an ms2 file, which this is not")
    if (options.units or options.keyword) and not is_lammps:
        raise InputError(f"{path}: 'units' and 'keyword' are for a LAMMPS table, which this is not")
    if is_ms2:
        return _ms2_sites(text, str(path), options.axes)
    if is_lammps:
        units = options.length_unit, options.energy_unit
        lines, columns = _lammps_rows(text, str(path), options.keyword, options.units.casefold(), units)
    else:
        lines, columns = _numbers(path, options, _DISTANCE, _ENERGY)
    distances, energies = _rising(path, lines, columns)
    with located(path):
        return TabulatedPotential(tuple(distances), tuple(energies), name=path.name)


def read_polarizability(path: Path, options: FileOptions) -> PolarizabilityTable:
    """Return the mean and the anisotropy of the induced pair polarizability, against R."""
    r, mean, anisotropy = _rising(path, *_numbers(path, options, _DISTANCE, _MEAN, _ANISOTROPY))
    if abs(mean[-1]) > 0.5 * np.abs(mean).max() > 0 and abs(mean[-1]) > 0.2 * np.abs(anisotropy).max():
        sentence = "the mean does not fall with R; it must be the induced part alone, out to long range"
        warn_about(path, sentence, "implausible")
    with located(path):
        return PolarizabilityTable(tuple(r), tuple(mean), tuple(anisotropy))


def _numbers(path: Path, options: FileOptions, *variables: _Variable) -> tuple[list[int], Array]:
    """Return the line of each row of a table, and the variables in their wanted units."""
    table = read_table(path, [name for one in variables for name in one.names], headings=options.columns)
    for column in filter(table.changes_others, table.columns):
        raise InputError(f"{path}: the column {column.label} may change the others; work it into them")
    values = []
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
            factor = variable.quantity.factor(unit, variable.unit)
        numbers = [table.number(row, column) for row in table.rows]
        if None in numbers:
            raise InputError(f"{table.place(table.rows[numbers.index(None)])}: {name} is missing")
        values.append(factor * np.array(numbers, dtype=float))
    return [row.number for row in table.rows], np.array(values)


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


UNIT_STYLES = {  # of length and of energy
    "real": ("Å", "kcal/mol"),
    "metal": ("Å", "eV"),
    "si": ("m", "J"),
    "cgs": ("cm", "erg"),
    "electron": ("bohr", "hartree"),
    "micro": ("μm", "1e-15 J"),
    "nano": ("nm", "1e-18 J"),
}
_LAMMPS_COUNT = re.compile(
    r"^[ \t]*(?:(?:R|RSQ|BITMAP|FPRIME)\s+\S+\s+\S+[ \t]+)*N[ \t]+(\d+)\b", re.MULTILINE
)

Words = tuple[int, list[str]]  # the number of a line, and its words


def _is_lammps_table(text: str) -> bool:
    """Whether a text has a line that gives the number N of a section's rows."""
    return _LAMMPS_COUNT.search(text) is not None


def _lammps_rows(
    text: str, name: str, keyword: str, style: str, units: tuple[str, str]
) -> tuple[list[int], Array]:
    """Return the line of each row of one section, and its R in nm and V/k in K.

    The unit style is the file's `UNITS:` tag, or `style`. Without either, `units` of length and energy serve.
    """
    length, energy = _lammps_units(text, name, style, units)
    sections = _lammps_sections(text, name)
    if not keyword and len(sections) > 1:
        raise InputError(
            f"{name}: has the sections {', '.join(sections)}; choose one with 'keyword' in a set's file"
        )
    if keyword and keyword not in sections:
        raise InputError(f"{name}: {unknown('keyword', keyword, sections)}")
    (line, parameters), *rows = sections[keyword or next(iter(sections))]
    if len(rows) != (count := int(parameters[parameters.index("N") + 1])) or not rows:
        raise InputError(f"{name}, line {line}: N is {count}, but {len(rows)} rows follow")
    numbers = np.array([_two_numbers(name, row, 1, "index, r, energy and force") for row in rows]).T
    for spacing, power in (("R", 1), ("RSQ", 2)):  # these overrule the rows' own, rounded, distances
        if spacing in parameters:
            ends = _two_numbers(name, (line, parameters), parameters.index(spacing) + 1, f"{spacing} rlo rhi")
            exact = np.linspace(ends[0] ** power, ends[1] ** power, count) ** (1 / power)
            if (off := np.abs(exact - numbers[0]) > 0.01 * max(ends)).any():
                place = f"{name}, line {rows[off.argmax()][0]}"
                raise InputError(f"{place}: r does not follow the spacing {spacing} of line {line}")
            numbers[0] = exact
    order = np.argsort(numbers[0]) if "BITMAP" in parameters else np.arange(count)
    factors = [[LENGTH.factor(length, "nm")], [ENERGY.factor(energy, "K")]]
    return [rows[index][0] for index in order], numbers[:, order] * factors


def _lammps_units(text: str, name: str, style: str, units: tuple[str, str]) -> tuple[str, str]:
    tagged = tag[1] if (tag := re.search(r"^\s*#.*\bUNITS:\s*(\w+)", text, re.MULTILINE)) else ""
    if style and tagged and style != tagged:
        raise InputError(f"{name}: its first line says that its units are {tagged!r}, not {style!r}")
    if (style := style or tagged) in UNIT_STYLES:
        return UNIT_STYLES[style]
    if all(units):
        return units
    if style and style != "lj":
        raise InputError(f"{name}: {unknown('unit style', style, UNIT_STYLES)}")
    raise InputError(
        f"{name}: its units are {'reduced' if style else 'not stated'}; give its style, such as real or "
        "metal, in a first line '# UNITS: real', or as 'units' in a set's file"
    )


def _lammps_sections(text: str, name: str) -> dict[str, list[Words]]:
    """Return the line of parameters and the rows of each section, by its keyword."""
    lines = [
        (n, words) for n, line in enumerate(text.split("\n"), 1) if (words := line.partition("#")[0].split())
    ]
    starts = [index for index, (_, words) in enumerate(lines) if _LAMMPS_COUNT.match(" ".join(words))]
    if starts[0] == 0:
        raise InputError(f"{name}, line {lines[0][0]}: the section's keyword is missing before this line")
    sections: dict[str, list[Words]] = {}
    for start, end in zip(starts, [*starts[1:], len(lines) + 1], strict=True):
        sections.setdefault(lines[start - 1][1][0], lines[start : end - 1])  # LAMMPS takes the first too
    return sections


def _two_numbers(name: str, row: Words, first: int, expected: str) -> tuple[float, float]:
    line, words = row
    try:
        return parse_number(words[first]), parse_number(words[first + 1])
    except (IndexError, ValueError):
        raise InputError(f"{name}, line {line}: must hold the numbers {expected}") from None


# Each kind of site: its spellings, and the field of `Site` for each of its keys.
_LENNARD_JONES = {"sigma": "sigma", "epsilon": "epsilon_K"}
_MS2_KINDS = {
    "LJ": ("lj126 lj", _LENNARD_JONES),
    "Mie": ("mie mienm", _LENNARD_JONES | {"mie_n": "repulsion_exponent", "mie_m": "attraction_exponent"}),
    "charge": ("charge e", {"charge": "charge"}),
    "dipole": ("dipole d", {"dipole": "dipole_D"}),
    "quadrupole": ("quadrupole q", {"quadrupole": "quadrupole_D_angstrom"}),
}
_KIND_OF = {spelling: kind for kind, (spellings, _) in _MS2_KINDS.items() for spelling in spellings.split()}
_OPTIONAL = ("mass", "shielding", "siteid")  # shielding keeps a simulation out of the core, and is not needed


@dataclass
class _Ms2Site:
    """One site as the file gives it, with the comment before it."""

    kind: str
    line: int
    label: str
    numbers: dict[str, float] = field(default_factory=dict)

    @property
    def keys(self) -> list[str]:
        return ["x", "y", "z", *_MS2_KINDS[self.kind][1], *("theta", "phi") * self.kind.endswith("pole")]


def _is_ms2_model(text: str) -> bool:
    """Whether a text has the key that begins a group of sites."""
    return re.search(r"^\s*SiteType\s*=", text, re.MULTILINE | re.IGNORECASE) is not None


def _ms2_sites(text: str, name: str, axes: Sequence[str] = ()) -> Sites:
    """Return the force field, with its positions counted from the centre of mass if it has masses."""
    records, turn = _ms2_records(text, name), _ms2_turn(axes or "xyz", name)
    for record in records:
        if missing := [key for key in record.keys if key not in record.numbers]:
            raise InputError(f"{name}, line {record.line}: this {record.kind} site has no {missing[0]}")
    positions = np.array([[record.numbers[axis] for axis in "xyz"] for record in records]).reshape(-1, 3)
    if any(masses := [record.numbers.get("mass", 0.0) for record in records]):
        positions -= np.average(positions, axis=0, weights=masses)
    sites = []
    types: dict[object, str] = {}  # sites with the same label and parameters are of one type
    for record, position in zip(records, positions, strict=True):
        values = {own: record.numbers[key] for key, own in _MS2_KINDS[record.kind][1].items()}
        label = record.label if record.label and "sigma" in values else record.kind
        if (key := (label, record.kind == "charge" or tuple(values.values()))) not in types:
            count = sum(isinstance(other, tuple) and other[0] == label for other in types)
            types[key] = f"{label}_{count + 1}" if count else label
        theta, phi = (math.radians(record.numbers.get(angle, 0.0)) for angle in ("theta", "phi"))
        axis = [math.sin(theta) * math.cos(phi), math.sin(theta) * math.sin(phi), math.cos(theta)]
        place, direction = (vector((turn @ one).round(12)) for one in (position, axis))
        sites.append(Site(types[key], place, axis=direction, **values))
    with located(name):
        return Sites(tuple(sites), length_unit="angstrom")


def _ms2_records(text: str, name: str) -> list[_Ms2Site]:
    groups: list[list[_Ms2Site]] = []
    counts: list[tuple[int, float, int]] = []  # the line of each NSites or NSiteTypes, its value, its group
    kind = label = ""
    for number, line in enumerate(text.split("\n"), 1):
        content, _, comment = (part.strip() for part in line.partition("#"))
        if not content:
            label = word[0] if (word := re.match(r"[^\W\d]\w*", comment)) else label
            continue
        key, _, value = (part.strip() for part in content.casefold().partition("="))
        if key in ("nrotaxes", "nfluct"):  # the rest is for the simulation alone
            if re.search(r"^\s*NIdfTypes\s*=\s*[1-9]", text, re.MULTILINE | re.IGNORECASE):
                raise InputError(f"{name}: has bonds, angles or torsions that move, but must be rigid")
            break
        try:
            if key == "sitetype":
                if value not in _KIND_OF:
                    raise ValueError(
                        unknown("SiteType", value, ("LJ126", "MIE", "Charge", "Dipole", "Quadrupole"))
                    )
                kind, label = _KIND_OF[value], ""
                groups.append([])
            elif key in ("nsites", "nsitetypes"):
                counts.append((number, parse_number(value), len(groups) - 1 if key == "nsites" else -1))
            elif not kind or key not in (known := [*_Ms2Site(kind, 0, "").keys, *_OPTIONAL]):
                raise ValueError(unknown("key", key, known if kind else ["NSiteTypes", "SiteType"]))
            else:
                if not groups[-1] or key in groups[-1][-1].numbers:
                    groups[-1].append(_Ms2Site(kind, number, label))
                groups[-1][-1].numbers[key], label = parse_number(value), ""
        except ValueError as cause:
            raise InputError(f"{name}, line {number}: {cause}") from None
    for number, stated, index in counts:
        if stated != (given := len(groups if index < 0 else groups[index])):
            raise InputError(f"{name}, line {number}: the count is {stated:g}, but {given} follow")
    return [record for group in groups for record in group]


def _ms2_turn(axes: Sequence[str], name: str) -> Array:
    if sorted(axis.removeprefix("-") for axis in axes) != ["x", "y", "z"]:
        raise InputError(f"{name}: 'axes' must name each of x, y and z once, as in [y, z, -x]")
    return np.array([np.eye(3)["xyz".index(axis[-1])] * (-1 if len(axis) > 1 else 1) for axis in axes])
