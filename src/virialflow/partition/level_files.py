"""Files of energy levels: ExoMol states files, the BT2 layout and plain tables, compressed or not."""

import bz2
import gzip
import io
import itertools
import lzma
import re
import zlib
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from pathlib import Path

import numpy as np

from virialflow import limits
from virialflow.arrays import Array
from virialflow.errors import InputError, located, unknown, warn
from virialflow.files.tables import WHITESPACE, Column, Headings, Line, Table, parse_table, read_table
from virialflow.files.text import decode, read_bytes, warn_about
from virialflow.files.units import ENERGY
from virialflow.partition.levels import Levels, SpinConvention

LAYOUTS = ("exomol", "bt2", "table")
HIGHEST_GROUND_CM = 200.0  # nuclear spin can forbid the lowest rotation only, which is 118 cm⁻¹ in H₂
_OTHER_EXOMOL_FILES = {
    ".pf": "a table of Q(T)",
    ".cp": "a table of Cp(T)",
    ".cf": "a cooling function",
    ".trans": "a list of transitions",
    ".def": "a definition file",
    ".broad": "a table of line widths",
}
_UNPACKERS: dict[bytes, Callable[[io.BytesIO], io.BufferedIOBase]] = {
    b"BZh": bz2.BZ2File,
    b"\x1f\x8b": lambda packed: gzip.GzipFile(fileobj=packed),
    b"\xfd7zXZ": lzma.LZMAFile,
}
_FIRST_LINES = {
    "bt2": re.compile(rb"\s*\d+\s+\d+\s+[1-4]\s+\d+\s+-?\d+\.\d+(\s+-?\d+){6}\s*"),
    "exomol": re.compile(rb"\s*\d+\s+-?\d+\.\d+\s+\d+\s+\d+(\.[05]0*)?(\s.*)?", re.DOTALL),
}

_NAMES = {
    "energy": ("energy", "E", "term value", "wavenumber", "level energy"),
    "degeneracy": ("degeneracy", "g", "gtot", "g total", "weight", "statistical weight"),
    "J": ("J",),
    "spin_weight": ("spin weight", "gns", "g nuclear", "nuclear spin weight"),
    "uncertainty": ("uncertainty", "unc", "error", "sigma", "u(E)", "dE", "u energy", "energy uncertainty"),
}
_KNOWN = [  # whole headings too, or "E/eV, J, g" below a title would pass for a row of units
    *(name for names in _NAMES.values() for name in names),
    *(name + unit for name in _NAMES["energy"] for unit in ("cm-1", "eV", "meV", "K", "MHz", "GHz")),
]
_TOTAL = re.compile(r"\b(?:total|sum)\b", re.IGNORECASE)
_LineOf = Callable[[int], int]  # gives the line of the file that holds a row, for messages
_HEAD = 2000  # lines that show the layout of a long table


def read_levels(
    path: Path,
    layout: str | None = None,
    uncertainty_column: int | None = None,
    zero: str | None = None,
    sheet: str | None = None,
    columns: Headings | None = None,
) -> Levels:
    """Read a list of levels, whose layout is told from its name and its first line unless it is given.

    `uncertainty_column` is the column of an ExoMol file, from 1, with the uncertainties; 0 is none.
    `zero` is the user's choice of the origin, if they made one. `sheet` and `columns` are for a table.
    """
    suffix = Path(re.sub(r"\.(bz2|gz|xz)$", "", path.name)).suffix
    if suffix in _OTHER_EXOMOL_FILES and not layout:
        raise InputError(f"{path}: is {_OTHER_EXOMOL_FILES[suffix]}; give the .states file, with the levels")
    levels = _read(path, layout, uncertainty_column, sheet, columns)
    if levels.spin_states is None and levels.convention != "full":  # a plain table has no rule for its zero
        if levels.ground_cm and not zero:
            warn_about(
                path,
                f"the lowest level is at {levels.ground_cm:g} cm⁻¹, and energies are "
                "counted from it; if it is not the ground state, every result is wrong",
            )
    elif levels.ground_cm > HIGHEST_GROUND_CM and zero != "lowest":
        raise InputError(
            f"{path}: lacks the ground state, since its lowest level is at {levels.ground_cm:g} cm⁻¹; "
            "if that level is the ground state after all, give --zero lowest"
        )
    elif levels.ground_cm and not zero:
        warn_about(
            path,
            f"energies are counted from the lowest allowed level, at {levels.ground_cm:g} cm⁻¹; "
            "--zero file keeps the file's zero in Q, as ExoMol does",
        )
    return levels


def _read(
    path: Path,
    layout: str | None,
    uncertainty_column: int | None,
    sheet: str | None,
    columns: Headings | None,
) -> Levels:
    content = _unpacked(path)
    if content.startswith(b"PK\x03\x04"):
        return _cell_by_cell(read_table(path, _KNOWN, sheet=sheet, max_rows=limits.LEVELS, headings=columns))
    if not content.isascii() or any(byte in content for byte in (b"\0", b"\r", b"\x1a")):
        content = decode(content, str(path)).encode()
    first = next(_data_lines(content), None)
    if first is None:
        raise InputError(f"{path}: has no levels")
    layout = layout or ("table" if columns else None)
    layout = layout or next((name for name, form in _FIRST_LINES.items() if form.fullmatch(first[1])), None)
    layout = layout or ("exomol" if ".states" in path.suffixes else "table")
    if layout not in LAYOUTS:
        raise InputError(unknown("layout", layout, LAYOUTS))
    if uncertainty_column and layout != "exomol":
        raise InputError(f"{path}: --uncertainty-column is for ExoMol files, and this is read as {layout}")
    if layout == "exomol":
        return _exomol(path, content, uncertainty_column)
    if layout == "bt2":
        return _bt2(path, content)
    return _text_table(content.decode(), str(path), columns)


def _exomol(path: Path, content: bytes, uncertainty_column: int | None) -> Levels:
    """Read the columns: number, energy, whole degeneracy, J, and perhaps the uncertainty."""
    if uncertainty_column is None and _has_uncertainties(content):
        uncertainty_column = 5
        warn_about(
            path, "column 5 is taken as the energy's uncertainty; --uncertainty-column 0 leaves it out"
        )
    wanted = [0, 1, 2, 3, *([uncertainty_column - 1] if uncertainty_column else [])]
    energy, degeneracy, J, *uncertainty = _numbered_columns(path, content, wanted)
    line = partial(_line_of_row, content)
    levels = _levels(str(path), energy, degeneracy, J, next(iter(uncertainty), None), line)
    if (odd := np.flatnonzero(degeneracy % (2 * J + 1))).size:
        warn(
            f"{path}, line {line(odd[0])}: the degeneracy is no multiple of 2J + 1, as ExoMol's are",
            "implausible",
            file=str(path),
        )
    mass, spin_states = _isotopologue(path.name)
    return replace(levels, convention="full", spin_states=spin_states, molar_mass_g_mol=mass)


def _has_uncertainties(content: bytes) -> bool:
    """Whether column 5 is in fixed point with no sign, unlike a lifetime or a quantum number."""
    rows = (line.split() for _, line in itertools.islice(_data_lines(content), 1000))
    return all(len(row) > 4 and re.fullmatch(rb"\d+\.\d{3,}", row[4]) for row in rows)


def _bt2(path: Path, content: bytes) -> Levels:
    """Read the columns: number, J, symmetry block (1 and 2 para, 3 and 4 ortho), place in it, energy."""
    J, block, energy = _numbered_columns(path, content, [0, 1, 2, 4])
    line = partial(_line_of_row, content)
    if (wrong := np.flatnonzero(~np.isin(block, (1, 2, 3, 4)))).size:
        raise InputError(f"{path}, line {line(wrong[0])}: the symmetry block must be 1, 2, 3 or 4")
    degeneracy = np.where(block > 2, 0.75, 0.25) * (2 * J + 1)
    levels = _levels(str(path), energy, degeneracy, J, None, line)
    mass, spin_states = _isotopologue("1H2-16O")
    return replace(levels, convention="fractional", spin_states=spin_states, molar_mass_g_mol=mass)


def _isotopologue(file_name: str) -> tuple[float | None, int | None]:
    """Return the molar mass and Π(2I + 1) that an ExoMol file's name gives, if its nuclei are known.

    >>> _isotopologue("14N-1H3__CoYuTe.states.bz2")
    (17.02654909, 24)
    """
    from periodictable import elements

    mass, spin_states = 0.0, 1
    for part in re.split(r"[_.]", file_name)[0].split("-"):
        try:
            ((number, symbol, count),) = re.findall(r"^(\d+)([A-Z][a-z]?)(\d?\d?)$", part)
            nucleus, count = elements.isotope(f"{number}-{symbol}"), int(count or 1)
            _ = nucleus.neutron  # which loads the table that has the spins
            states = int(2 * abs(Fraction(nucleus.nuclear_spin)) + 1)
        except (AttributeError, ValueError):
            return None, None
        if states % 2 == int(number) % 2:  # an odd nucleus has a half-integer spin: that table errs for ¹⁹⁹Hg
            return None, None
        mass, spin_states = mass + count * round(nucleus.mass, 8), spin_states * states**count
    return round(mass, 8), spin_states


def _levels(
    name: str, energy: Array, degeneracy: Array, J: Array | None, uncertainty: Array | None, line: _LineOf
) -> Levels:
    """Check the columns, and count the energies from the lowest."""
    if not energy.size:
        raise InputError(f"{name}: has no levels")
    limits.require_at_most(energy.size, limits.LEVELS, f"levels in {name}")
    faults = {"the energy is not a finite number": ~np.isfinite(energy)}
    if J is not None:
        faults["J is not one of 0, ½, 1, …"] = ~np.isfinite(J) | (J < 0) | (np.round(2 * J) != 2 * J)
    for what, values in (("degeneracy", degeneracy), ("uncertainty", uncertainty)):
        if values is not None:
            faults[f"the {what} is negative or not a finite number"] = ~np.isfinite(values) | (values < 0)
    for cause, wrong in faults.items():
        if wrong.any():
            raise InputError(f"{name}, line {line(int(np.argmax(wrong)))}: {cause}")
    if not degeneracy.any():
        raise InputError(f"{name}: every degeneracy is zero")
    whole, lowest = np.array_equal(degeneracy, np.round(degeneracy)), energy.min()
    convention: SpinConvention = "listed" if whole else "fractional"
    return Levels(energy - lowest, degeneracy, J, uncertainty, convention, ground_cm=lowest)


def _numbered_columns(path: Path, content: bytes, wanted: Sequence[int]) -> list[Array]:
    """Return the `wanted` columns but the first, which numbers the levels and must have no repeat."""
    try:
        numbers, *columns = np.loadtxt(
            io.BytesIO(content), usecols=wanted, ndmin=2, encoding="utf-8"
        ).T.copy()
    except ValueError as error:
        for (number, line), index in ((line, index) for line in _data_lines(content) for index in wanted):
            try:
                float(line.split()[index])
            except (IndexError, ValueError):
                raise InputError(f"{path}, line {number}: column {index + 1} has no number") from None
        raise InputError(f"{path}: {error}") from error
    order = np.argsort(numbers, kind="stable")
    if (again := order[1:][np.diff(numbers[order]) == 0]).size:
        row = int(again.min())
        raise InputError(
            f"{path}, line {_line_of_row(content, row)}: level {numbers[row]:.0f} is listed twice"
        )
    return columns


def _data_lines(content: bytes) -> Iterator[tuple[int, bytes]]:
    numbered = enumerate(io.BytesIO(content), 1)
    return ((number, line) for number, line in numbered if line.split(b"#")[0].strip())


def _line_of_row(content: bytes, row: int) -> int:
    return next(itertools.islice(_data_lines(content), row, None))[0]


def _unpacked(path: Path) -> bytes:
    content = read_bytes(path, limits.LEVEL_FILE_BYTES)
    unpacker = next((opener for mark, opener in _UNPACKERS.items() if content.startswith(mark)), None)
    if unpacker is None:
        return content
    unpacked = io.BytesIO()
    try:
        with unpacker(io.BytesIO(content)) as stream:
            while chunk := stream.read(1 << 24):
                unpacked.write(chunk)
                limits.require_at_most(unpacked.tell(), limits.LEVEL_FILE_BYTES, f"unpacked bytes in {path}")
    except (OSError, EOFError, zlib.error, lzma.LZMAError) as error:
        raise InputError(f"{path}: cannot be unpacked, so it is damaged or cut short: {error}") from error
    return unpacked.getvalue()


def _text_table(text: str, name: str, headings: Headings | None) -> Levels:
    """Return the levels in a text table. A long and regular one is read by NumPy, many times faster."""
    *head, rest = text.split("\n", _HEAD)
    if len(head) == _HEAD and rest.strip() and not _TOTAL.search(rest[-1000:]):
        table = parse_table("\n".join(head), name, _KNOWN, headings=headings)
        roles = _roles(table)
        if table.rows and (values := _at_once(text, table, roles)):
            return _combined(table, roles, values, lambda row: table.rows[0].number + row)
    return _cell_by_cell(parse_table(text, name, _KNOWN, max_rows=limits.LEVELS, headings=headings))


def _roles(table: Table) -> dict[str, Column]:
    """Return the table's columns, by the keys of `_NAMES`."""
    if not table.has_header:
        if len(table.columns) != 2:
            raise table.error("needs a header, such as 'energy_cm-1, degeneracy', or a --layout")
        numbers = [[table.number(row, one) for one in table.columns] for row in table.rows]
        first, second = np.array(numbers, float).T
        is_stepped = np.mean(first % 1 == 0) > 0.5 > np.mean(second % 1 == 0)
        if is_stepped and first.size > 2 and all(np.diff(second) >= 0):
            raise table.error("looks like a table of Q(T); head a list of levels 'energy, degeneracy'")
        table.warn("has no header; its columns are taken as the energy and the degeneracy")
        return dict(zip(("energy", "degeneracy"), table.columns, strict=True))
    roles = {role: column for role, names in _NAMES.items() if (column := table.find(*names))}
    if "energy" not in roles:
        level = table.find("level")  # with a unit, as NIST heads it; without one, it numbers the levels
        names = ("level",) if level and level.unit else _NAMES["energy"]
        roles["energy"] = table.require(*names, example="1='E (cm-1)'")
    if "J" not in roles:
        table.require("degeneracy", "g", "J", *_NAMES["degeneracy"], example="2=g")
    return roles


def _at_once(text: str, table: Table, roles: dict[str, Column]) -> dict[str, Array] | None:
    """Return the columns, if every line after the header is a full row of simple numbers."""
    used, skipped = {column.index for column in roles.values()}, table.rows[0].number - 1
    has_row_units = any(one.unit_index is not None for one in roles.values())
    if table.decimal_mark == "," or not table.delimiter or has_row_units:
        return None
    kinds = [(str(index), float if index in used else "U1") for index in range(len(table.rows[0].cells))]
    delimiter, content = None if table.delimiter == WHITESPACE else table.delimiter, io.BytesIO(text.encode())
    try:
        rows = np.loadtxt(content, kinds, delimiter=delimiter, skiprows=skipped, encoding="utf-8")
    except ValueError:
        return None
    if rows.size != text.rstrip().count("\n") + 1 - skipped:
        return None
    return {role: rows[str(column.index)] * column.scale for role, column in roles.items()}


def _cell_by_cell(table: Table) -> Levels:
    roles = _roles(table)
    if table.rows and any(map(_TOTAL.match, table.rows[-1].cells)):
        raise InputError(f"{table.place(table.rows[-1])}: is a total and not a level; delete it")
    values = {}
    for role, column in roles.items():
        read = _angular_momentum if role == "J" else Table.measured
        cells = np.array([read(table, row, column) for row in table.rows], dtype=float).reshape(-1, 2)
        if role != "uncertainty" and (blank := np.flatnonzero(np.isnan(cells[:, 0]))).size:
            raise InputError(f"{table.place(table.rows[blank[0]])}: the {role.replace('_', ' ')} is missing")
        values[role] = cells[:, 0]
        if role == "energy" and not np.isnan(cells[:, 1]).all():
            values["uncertainty"] = cells[:, 1]  # written with the energy, unless it has a column too
    return _combined(table, roles, values, lambda row: table.rows[row].number)


def _angular_momentum(table: Table, row: Line, column: Column) -> tuple[float | None, float | None]:
    """Return a cell as `Table.measured` does, though it may be a half, such as 3/2."""
    half = re.fullmatch(r"(\d{1,6})/2", table.text(row, column))
    return (int(half[1]) / 2, None) if half else table.measured(row, column)


def _combined(table: Table, roles: dict[str, Column], values: dict[str, Array], line: _LineOf) -> Levels:
    if not roles["energy"].unit:
        table.warn("the energies have no unit, and are taken to be in cm⁻¹")
    energy_unit = roles["energy"].unit or "cm-1"
    uncertainty = values.get("uncertainty")
    if uncertainty is not None:
        if blank := np.count_nonzero(np.isnan(uncertainty)):
            table.warn(f"{blank:,} of the levels have no uncertainty, and are taken as exact")
        unit = roles.get("uncertainty", roles["energy"]).unit or energy_unit
        uncertainty = np.where(np.isnan(uncertainty), 0, uncertainty) * _in_wavenumbers(table.name, unit)
    energy = values["energy"] * _in_wavenumbers(table.name, energy_unit)
    return _levels(table.name, energy, _degeneracy(table, roles, values), values.get("J"), uncertainty, line)


def _degeneracy(table: Table, roles: dict[str, Column], values: dict[str, Array]) -> Array:
    if "degeneracy" not in values:
        if "spin_weight" not in values:
            table.warn("has no degeneracy or spin_weight column, so each level counts 2J + 1 times")
        return (2 * values["J"] + 1) * values.get("spin_weight", 1.0)
    whole = values["degeneracy"]
    if "J" in values and roles["degeneracy"].key in ("g", "weight") and np.any(whole % (2 * values["J"] + 1)):
        raise table.error(
            f"the column {roles['degeneracy'].header!r} is no multiple of 2J + 1; head it "
            "spin_weight if it is to be multiplied by 2J + 1, or degeneracy if it is the whole weight"
        )
    return whole


def _in_wavenumbers(name: str, unit: str) -> float:
    with located(name):
        return ENERGY.factor("cm-1" if unit == "cm" else unit, "cm-1")  # as in the heading E_cm
