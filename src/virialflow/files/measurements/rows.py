"""Which rows of a table are those of a gas or of a pair."""

import re
from bisect import bisect
from collections.abc import Sequence
from dataclasses import replace

from virialflow.effects.entries import DEFAULT_EFFECT
from virialflow.errors import InputError
from virialflow.files.folders import is_bundled_name
from virialflow.files.measurements.columns import column_for
from virialflow.files.measurements.names import Meaning, mapping_hint, meaning
from virialflow.files.numbers import is_number
from virialflow.files.tables import IGNORE, Column, Line, Table, line_list
from virialflow.files.tables.headers import parse_header
from virialflow.files.text import name_key
from virialflow.files.unit_symbols import looks_like_unit
from virialflow.gas_data import Gas

_KINDS = ("property", "quantity", "coefficient", "variable", "parameter")  # may name each row's coefficient
_VAGUE_KINDS = ("kind", "type", "order", "term")  # do so only if their cells name several
_ORDERS = dict.fromkeys(("2", "2nd", "second"), "B") | dict.fromkeys(("3", "3rd", "third"), "C")
FORMULA = r"(?:(?:He|Ne|Ar|Kr|Xe|Cl|Br|Si|[HDCNOFS])\d*)+"


def names_of(gas: Gas) -> set[str]:
    """Return the keys of the names by which a table may call a gas."""
    return set(map(name_key, (gas.key, gas.molecule.formula, gas.molecule.name))) - {""}


def of_gas(column: Column, gases: Sequence[Gas]) -> Column:
    """Return a column that is headed as B(Ar) or B_Ar, for the one gas that is read, as plain B."""
    for name in names_of(gases[0]) if len(gases) == 1 else ():
        if column.key == f"b{name}" and not meaning(column.key):
            return replace(column, name="B")
        if column.key == "b" and name_key(column.unit) == name and not looks_like_unit(column.unit):
            return replace(column, unit="")
    return column


def rows_of(table: Table, gases: Sequence[Gas]) -> list[Line]:
    """Return the rows of one gas or of a pair, or, with no gas named, those of a table of one."""
    rows = list(table.rows)
    first, second = column_for(table, "gas") or _column_of_names(table, gases), column_for(table, "partner")
    if columns := [column for column in (first, second) if column]:
        labels = [" + ".join(dict.fromkeys(filter(None, (table.text(r, c) for c in columns)))) for r in rows]
    else:
        labels = _subtitles(table, gases)
    if not labels:
        return rows
    named = {name_key(label): label for label in labels if label}
    listed = ", ".join(list(named.values())[:25])
    if not gases:
        if len(named) > 1:
            raise table.error(f"holds several gases ({listed}); keep one")
        return rows
    subject = " + ".join(gas.key for gas in gases)
    wanted = names_of(gases[0])
    if len(gases) == 2:
        wanted = {both for a in names_of(gases[0]) for b in names_of(gases[1]) for both in (a + b, b + a)}
        if len(named) == 1 and not named.keys() & wanted and not (first and second):
            table.warn(f"its rows are labelled {listed}, but were taken for those of {subject}")
            return rows
    if not named.keys() - wanted:
        return rows
    if not named.keys() & wanted:
        raise table.error(f"has no rows for {subject}, only for {listed}")
    if "" in labels:
        raise InputError(f"{table.place(rows[labels.index('')])}: does not say which gas it is for")
    kept = [row for row, label in zip(rows, labels, strict=True) if name_key(label) in wanted]
    kind = "gases" if len(gases) == 1 else "pairs"
    table.warn(f"holds {len(named)} {kind}; took the {len(kept)} rows of {subject}")
    return kept


def _subtitles(table: Table, gases: Sequence[Gas]) -> list[str]:
    """Return the gas of each row, if lines that only name a gas divide the table among several."""
    own = names_of(gases[0]) if len(gases) == 1 else set()
    texts = {line.number: " ".join(line.cells).strip(" :") for line in table.prose}
    titles = {n: text for n, text in texts.items() if name_key(text) in own or is_bundled_name(text)}
    if not own & set(map(name_key, titles.values())):
        return []
    starts, names = list(titles), ["", *titles.values()]
    labels = [names[bisect(starts, row.number)] for row in table.rows]
    return labels if all(labels) and len(set(labels)) > 1 else []


def _column_of_names(table: Table, gases: Sequence[Gas]) -> Column | None:
    """Return a column that, whatever its heading, shows that not every row is of the one gas."""
    for column in table.columns if len(gases) == 1 else ():
        cells, own = table.cells(column), names_of(gases[0])
        if meaning(column.key) or any(map(is_number, cells)) or set(map(name_key, cells)) <= own:
            continue
        are_formulas = all(re.fullmatch(rf"{FORMULA}(?: ?[-+/] ?{FORMULA})*", cell) for cell in cells)
        in_mixture = any(own & set(map(name_key, cell.split("+"))) for cell in cells)
        if in_mixture or (are_formulas and column.key in ("formula", "system", "component")):
            return column
    return None


def coefficients_by_row(table: Table, pure: bool) -> dict[int, str]:
    """Return the effect on each line to read, if a column names the coefficients as B, C or B12."""
    for column in (column for column in table.columns if not meaning(column.key)):
        named = _coefficients_named(table, column)
        has_cross = any(meant.of == "cross" for meant in named.values())
        if (
            not has_cross
            and not (named and column.key in _KINDS)
            and not _mixes_effects(table, column, named)
        ):
            continue
        wanted = {
            cell for cell, meant in named.items() if meant.of == ("cross" if has_cross and not pure else "")
        }
        if not wanted:
            hint = mapping_hint(IGNORE, column.header)
            raise table.error(f"by its column {column.label}, no row is of one gas{hint}")
        if others := [row.number for row in table.rows if row.cells[column.index] not in wanted]:
            table.warn(f"left out {line_list(others)}: by the column {column.label}, another quantity")
        lines = {row.number: row.cells[column.index] for row in table.rows}
        return {line: named[cell].effect or DEFAULT_EFFECT for line, cell in lines.items() if cell in wanted}
    return {}


def _coefficients_named(table: Table, column: Column) -> dict[str, Meaning]:
    """Return the coefficient that each cell of a column names, by its symbol or its order in the series."""
    names = {cell: cell for cell in table.cells(column) if not is_number(cell)}
    if column.key.endswith("order") or column.key in (*_KINDS, *_VAGUE_KINDS):
        orders = {cell: _ORDERS.get(cell.casefold(), "") for cell in table.cells(column)}
        names = orders if all(orders.values()) else names
    meanings = {cell: meaning(parse_header(0, name).key) for cell, name in names.items()}
    return {cell: meant for cell, meant in meanings.items() if meant and meant.role == "value"}


def _mixes_effects(table: Table, column: Column, named: dict[str, Meaning]) -> bool:
    """Whether a column under any other heading names several coefficients, and not just series B and C."""
    if len({meant.effect or DEFAULT_EFFECT for meant in named.values()}) < 2:
        return False
    is_plain = any(other.key == "value" for other in table.columns)
    is_vague = column.key in _VAGUE_KINDS
    return (is_plain and is_vague) or ((is_plain or is_vague) and named.keys() == set(table.cells(column)))
