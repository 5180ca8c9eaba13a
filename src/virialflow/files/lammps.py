"""LAMMPS's tables of a pair potential, as `pair_style table` reads and `pair_write` writes them."""

import re

import numpy as np

from virialflow.arrays import Array
from virialflow.errors import InputError, unknown
from virialflow.files.text import parse_number

UNIT_STYLES = {  # of length and of energy
    "real": ("Å", "kcal/mol"),
    "metal": ("Å", "eV"),
    "si": ("m", "J"),
    "cgs": ("cm", "erg"),
    "electron": ("bohr", "hartree"),
    "micro": ("μm", "1e-15 J"),
    "nano": ("nm", "1e-21 J"),  # an attogram nm²/ns²
}
_COUNT = re.compile(r"^[ \t]*(?:(?:R|RSQ|BITMAP|FPRIME)\s+\S+\s+\S+[ \t]+)*N[ \t]+(\d+)\b", re.MULTILINE)

Words = tuple[int, list[str]]  # the number of a line, and its words


def is_lammps_table(text: str) -> bool:
    """Whether a text has a line that gives the number N of a section's rows."""
    return _COUNT.search(text) is not None


def read_section(text: str, name: str, keyword: str) -> tuple[list[int], Array]:
    """Return the line of each row of one section, and its R and V in the file's own units."""
    sections = _sections(text, name)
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
    return [rows[index][0] for index in order], numbers[:, order]


def unit_style(text: str, name: str, given: str) -> str:
    """Return the unit style in the file's `UNITS:` tag, or the one that was given; "" without either."""
    tagged = tag[1] if (tag := re.search(r"^\s*#.*\bUNITS:\s*(\w+)", text, re.MULTILINE)) else ""
    if given and tagged and given != tagged:
        raise InputError(f"{name}: its first line says that its units are {tagged!r}, not {given!r}")
    return given or tagged


def _sections(text: str, name: str) -> dict[str, list[Words]]:
    """Return the line of parameters and the rows of each section, by its keyword."""
    lines = [
        (n, words) for n, line in enumerate(text.split("\n"), 1) if (words := line.partition("#")[0].split())
    ]
    starts = [index for index, (_, words) in enumerate(lines) if _COUNT.match(" ".join(words))]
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
