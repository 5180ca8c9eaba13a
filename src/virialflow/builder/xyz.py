"""The .xyz file: the number of atoms, a comment, and a line for each atom with its position in ångström."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import periodictable

from virialflow.arrays import Array
from virialflow.errors import InputError, located
from virialflow.files.text import parse_measured, read_text, warn_about

_LABEL = re.compile(r"(?P<mass>\d*)(?P<symbol>[A-Za-z]{1,2})[-_]?\d*")  # as C, 13C, D or C1
_CHARGE = re.compile(r"\bcharge\s*[=:]?\s*([+-]?\d+)|^([+-]?\d)\s+[1-9]$", re.IGNORECASE)
_MULTIPLICITY = re.compile(r"\bmult(?:iplicity)?\s*[=:]?\s*(\d)|^[+-]?\d\s+([1-9])$", re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class Geometry:
    """The content of an .xyz file. The charge and the multiplicity are those that its comment states."""

    elements: tuple[str, ...]
    mass_numbers: tuple[int, ...]  # 0 for the natural mixture of isotopes
    positions_angstrom: Array
    comment: str = ""
    charge: int = 0
    multiplicity: int | None = None


def read_xyz(path: Path) -> Geometry:
    """Read a geometry. Of several, as an optimization writes them, the last is taken."""
    lines = list(enumerate(read_text(path).splitlines(), 1))
    frames: list[tuple[str, list[tuple[int, str]]]] = []  # each a comment, and the lines of its atoms
    while lines := _from_first_filled(lines):
        (number, head), *rest = lines
        if not head.strip().isdecimal():
            if frames:
                raise InputError(f"{path}, line {number}: there are more atoms than the file says")
            frames.append(("", [line for line in lines if line[1].strip()]))  # atoms alone, with no heading
            break
        count = int(head)
        atoms = [line for line in rest[1 : count + 1] if line[1].strip()]
        if len(atoms) < count:
            raise InputError(
                f"{path}, line {number}: says {count} atoms, but {len(atoms)} follow the line for a comment"
            )
        frames.append((rest[0][1].strip() if rest else "", atoms))
        lines = rest[count + 1 :]
    if not frames or not frames[-1][1]:
        raise InputError(f"{path}: has no atoms")
    if len(frames) > 1:
        warn_about(path, f"holds {len(frames)} geometries, and the last was taken")
    comment, atoms = frames[-1]
    read = []
    for number, line in atoms:
        with located(f"{path}, line {number}"):
            read.append(_atom(line))
    elements, mass_numbers, positions = zip(*read, strict=True)
    charge, multiplicity = _stated(_CHARGE, comment), _stated(_MULTIPLICITY, comment)
    return Geometry(elements, mass_numbers, np.array(positions), comment, charge or 0, multiplicity)


def _from_first_filled(lines: list[tuple[int, str]]) -> list[tuple[int, str]]:
    return next((lines[index:] for index, (_, line) in enumerate(lines) if line.strip()), [])


def _stated(pattern: re.Pattern[str], comment: str) -> int | None:
    return int(match[1] or match[2]) if (match := pattern.search(comment)) else None


def _atom(line: str) -> tuple[str, int, list[float]]:
    label, *cells = line.split()
    if len(cells) < 3:
        raise InputError("needs an element and three coordinates, with spaces between them")
    try:
        position = [parse_measured(cell.replace("*^", "e"))[0] for cell in cells[:3]]
    except ValueError as error:
        raise InputError(str(error)) from error
    return *_nuclide(label), position


def _nuclide(label: str) -> tuple[str, int]:
    """Return the element and the mass number of a label.

    >>> _nuclide("CL2"), _nuclide("D"), _nuclide("13C"), _nuclide("8")
    (('Cl', 0), ('H', 2), ('C', 13), ('O', 0))
    """
    try:
        if label.isdecimal():
            nuclide = periodictable.elements[int(label)]
        elif match := _LABEL.fullmatch(label):
            nuclide = periodictable.elements.symbol(match["symbol"].capitalize())
            nuclide = nuclide[int(match["mass"])] if match["mass"] else nuclide
        else:
            raise ValueError(label)
        if not nuclide.number:  # the table begins with the neutron
            raise ValueError(label)
    except (KeyError, ValueError, TypeError) as error:
        raise InputError(f"unknown element {label!r}") from error
    return periodictable.elements[nuclide.number].symbol, getattr(nuclide, "isotope", 0)
