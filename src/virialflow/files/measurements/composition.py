"""The columns of a table that give the composition of a mixture."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from virialflow.errors import InputError
from virialflow.files.measurements.names import mapping_hint, meaning
from virialflow.files.measurements.rows import FORMULA, names_of
from virialflow.files.numbers import is_empty, is_number
from virialflow.files.tables import IGNORE, Column, Line, Table, line_list
from virialflow.files.tables.markup import without_markup
from virialflow.files.text import name_key, plain
from virialflow.gas_data import Gas

PURE = 0.99  # a mole fraction from here up states the purity of one gas

_FRACTION = (
    r"(?i:(?:mole?|molar|amount|vol(?:ume)?|mass|weight|wt)\.?[ _-]?(?:fractions?|frac\.?|percent|pct|%)|"
    r"fraction|composition|mixture|Molenbruch|Stoffmengenanteil|fracci[oó]n molar|fraction molaire|"
    r"fra[cç][aã]o molar|frazione molare|мольная доля|摩尔分数)"
)
_HEADINGS = [
    re.compile(pattern)
    for pattern in (
        rf"{_FRACTION}[ _,(\[-]*(?:(?:of|de|di|von)[ _])?(?:[xyw](?![a-z])[ _(]*)?(?P<of>.*?)[ )\]]*",
        rf"(?P<of>.+?)[ _,(\[-]*{_FRACTION}[)\]]?",
        rf"[xyXYw](?:[ _(\[]+(?!(?i:err|unc|sd|std))|(?=[12]$|{FORMULA}$))(?P<of>[^\W_][\w ]*?)[)\]]?",
        rf"(?:[zχ][ _(]?|(?i:concentration|content|frac|share)[ _(]+(?:of )?)(?P<of>[12]|{FORMULA})\)?",
        rf"(?P<of>{FORMULA})[ _](?i:concentration|content|frac|share)",
        r"[xy](?P<of>[AB]|ar|kr|ne|he|xe|[cnho]+\d[a-z\d]*)",
        r"[xyXYχ](?P<of>)",
    )
]
_STATED = rf"\bmixtures? of\b|(?:\b[xy][_( ]?(?:[12]|{FORMULA})\)?|mole fraction[\w ]*?) ?[=:] ?0[.,](?!99)\d"


@dataclass(frozen=True)
class FractionColumn:
    """A column of mole or mass fractions. `of` is the name or the number of its gas, if the heading says."""

    column: Column
    of: str
    by_mass: bool
    values: dict[int, float | None]  # by line


def fraction_columns(table: Table, gases: Sequence[Gas]) -> list[FractionColumn]:
    """Return the columns that give the composition of a mixture."""
    fractions = []
    for column in table.columns:
        heading = plain(without_markup(column.mapped_to or column.header))
        is_percent = bool(re.search("%|percent|pct", heading + column.unit_below, re.IGNORECASE))
        bare = re.sub(
            r"(?i)\s*[/,]?\s*[(\[]?(?:mol ?/ ?mol|(?:mol)? ?%|(?<=[(\[])-(?=[)\]]))[)\]]?\s*", "", heading
        )
        matches = (pattern.fullmatch(text) for text in (bare, heading) for pattern in _HEADINGS)
        match = next(filter(None, matches), None)
        is_gas = any(name_key(bare) in names_of(gas) for gas in gases) or (
            len(bare) > 1 and re.fullmatch(FORMULA, bare) and bare not in ("SD", "NO")
        )
        if meaning(column.key) or not (match or is_gas):
            continue
        cells = [cell for row in table.rows if not is_empty(cell := row.cells[column.index])]
        if not cells or 2 * sum(bool(re.search(r"\d", cell)) for cell in cells) < len(cells):
            continue
        is_certain = bool(match) and not re.fullmatch(r"[xy]|[XYzχ] ?\d?", bare)
        are_numbers = all(is_number(cell.removesuffix("%")) for cell in cells)
        values = _fractions(table, column, is_percent) if are_numbers else {}
        if not values or not all(0 <= value <= 1 for value in values.values() if value is not None):
            if is_certain:
                raise table.error(
                    f"the column {column.label} looks like a composition, but does not "
                    "hold fractions from 0 to 1; head percentages with %"
                    + mapping_hint(IGNORE, column.header)
                )
            continue
        by_mass = bool(re.match(r"w|.*\b(?:mass|weight|wt)", heading, re.IGNORECASE)) and not is_gas
        fractions.append(
            FractionColumn(column, bare if is_gas or not match else match["of"], by_mass, values)
        )
    return fractions


def _fractions(table: Table, column: Column, is_percent: bool) -> dict[int, float | None]:
    values = {}
    for row in table.rows:
        cell = row.cells[column.index]
        value = table.written(row, replace(column, unit_varies=False), cell.removesuffix("%"))[0]
        values[row.number] = value and value / (100 if is_percent or cell.endswith("%") else 1)
    return values


def pure_rows(table: Table, rows: list[Line], fractions: list[FractionColumn], gas: Gas | None) -> list[Line]:
    """Return the rows that are not those of a mixture, and refuse a table that has no others."""
    if not fractions:
        table.warn_of_prose(_STATED, "the values were not read as those of a mixture")
        return rows

    def is_pure(row: Line, fraction: FractionColumn) -> bool:
        value = fraction.values[row.number]
        if gas and name_key(fraction.of) in names_of(gas):
            return value is None or value >= PURE
        if gas and len(fraction.of) > 1:
            return value is None or value <= 1 - PURE
        known = [one for one in fraction.values.values() if one is not None]
        return min(known) >= PURE or max(known) <= 1 - PURE

    kept = [row for row in rows if all(is_pure(row, fraction) for fraction in fractions)]
    column = fractions[0].column
    if rows and not kept:
        raise table.error(
            f"by its column {column.label}, holds the values of a mixture; reduce them to B12 "
            f"with `virialflow fit GAS --with GAS --data FILE`{mapping_hint(IGNORE, column.header)}"
        )
    if len(kept) < len(rows):
        table.warn(f"took the {len(kept)} rows that, by the column {column.label}, are of the pure gas")
    return kept


def mole_fractions(
    table: Table, rows: list[Line], fractions: list[FractionColumn], pair: Sequence[Gas]
) -> dict[int, float]:
    """Return the mole fraction of the second gas on each line of a true mixture."""
    sides = [_side(table, fraction, pair) for fraction in fractions]
    first_mass, second_mass = (gas.molecule.molar_mass_g_mol for gas in pair)
    mixed, pure = {}, []
    for row in rows:
        seconds = []
        for fraction, side in zip(fractions, sides, strict=True):
            value = fraction.values[row.number]
            if side is None and value:
                raise InputError(
                    f"{table.place(row, fraction.column)}: is not of {pair[0].key} or {pair[1].key}"
                )
            if side is not None and value is not None:
                share = value if side else 1 - value
                moles = share / second_mass, (1 - share) / first_mass
                seconds.append(moles[0] / sum(moles) if fraction.by_mass else share)
        if not seconds:
            raise InputError(f"{table.place(row)}: has no mole fraction")
        if max(seconds) - min(seconds) > 0.002:
            raise InputError(
                f"{table.place(row)}: the fractions of {pair[0].key} and {pair[1].key} do not sum to 1"
            )
        if 0 < seconds[0] < 1:
            mixed[row.number] = round(seconds[0], 14)
        else:
            pure.append(row.number)
    if pure:
        table.warn(f"left out {line_list(pure)}, of a pure gas")
    return mixed


def _side(table: Table, fraction: FractionColumn, pair: Sequence[Gas]) -> int | None:
    """Return which gas of the pair a column is the fraction of, or None if it is that of a third."""
    label, key = fraction.column.label, name_key(fraction.of)
    for side, gas in enumerate(pair):
        if key in names_of(gas):
            return side
    key = {"a": "1", "b": "2"}.get(key, key)
    if key in ("1", "2"):
        gas = pair[int(key) - 1]
        table.warn(f"took {label} for the fraction of {gas.key}; if it is not, head it with its gas")
        return int(key) - 1
    if key:
        return None
    if set(fraction.values.values()) <= {0.5, None} and not fraction.by_mass:
        return 1
    hint = mapping_hint(f"x({pair[1].key})", fraction.column.header)
    raise table.error(f"{label} does not say which gas it is the fraction of; rename it{hint}")
