"""Which rows of a table are those of a gas or of a pair, and at which composition."""

import re
from bisect import bisect
from collections.abc import Sequence
from dataclasses import dataclass, replace

from virialflow.effects.entries import DEFAULT_EFFECT
from virialflow.errors import InputError
from virialflow.files.folders import is_bundled_name
from virialflow.files.measurements.columns import column_for
from virialflow.files.measurements.names import Meaning, mapping_hint, meaning
from virialflow.files.tables import IGNORE, Column, Line, Table, line_list
from virialflow.files.tables.cells import without_markup
from virialflow.files.tables.headers import parse_header
from virialflow.files.text import is_empty, is_number, name_key, plain
from virialflow.files.units import looks_like_unit
from virialflow.gas_data import Gas

_KINDS = ("property", "quantity", "coefficient", "variable", "parameter")  # may name each row's coefficient
_VAGUE_KINDS = ("kind", "type", "order", "term")  # do so only if their cells name several
_ORDERS = dict.fromkeys(("2", "2nd", "second"), "B") | dict.fromkeys(("3", "3rd", "third"), "C")
FORMULA = r"(?:(?:He|Ne|Ar|Kr|Xe|Cl|Br|Si|[HDCNOFS])\d*)+"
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
    table.warn(f"holds {len(named)} {kind}; took the {len(kept)} rows of {subject}", "left out")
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
            sentence = f"left out {line_list(others)}: by the column {column.label}, another quantity"
            table.warn(sentence, "left out")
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
        sentence = f"took the {len(kept)} rows that, by the column {column.label}, are of the pure gas"
        table.warn(sentence, "left out")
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
        table.warn(f"left out {line_list(pure)}, of a pure gas", "left out")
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
