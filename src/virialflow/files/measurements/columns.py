"""Which columns of a table are the temperature, the coefficients and their uncertainties."""

import re
import shlex
from dataclasses import dataclass, replace

from virialflow.effects.entries import DEFAULT_EFFECT, EFFECTS
from virialflow.errors import InputError, note
from virialflow.files import units
from virialflow.files.measurements.names import (
    error_name,
    holds_numbers,
    mapping_hint,
    meaning,
    meaning_of,
    only_column,
)
from virialflow.files.tables import IGNORE, Column, Line, Table
from virialflow.files.tables.cells import without_markup
from virialflow.files.tables.headers import parse_header
from virialflow.files.text import plain

_COVERAGE = re.compile(
    r"[,;]?\s*[(\[]?\s*(?:\bk\s*=\s*(?P<k>[1-9](?:\.\d+)?)|(?<![\d.^-])"
    r"(?P<sigmas>[1-3]) ?(?:σ|sigmas?|sd)(?=\s*[)\]])|"
    r"(?<![\d.])(?P<level>68|9[059])(?:\.\d+)? ?%"
    r"(?: ?(?:CI|CL|confidence(?: level| interval)?|level))?)\s*[)\]]?"
    r"|^(?P<times>[1-3]) ?[×*·]? ?(?=[uσsSU])|(?<=^[Uu])_?(?P<index>9[059])"
)
_COVERAGE_OF_LEVEL = {"68": 1.0, "90": 1.645, "95": 1.96, "99": 2.576}  # for a normal distribution
_RATIO = re.compile(r" ?/ ?\|?(?:B\w*|value)\|?")
_EXPANDED = re.compile(r"expand(?:ed)?|erweiterte|elargie|expandida")
_PRESSURES = ("p", "pressure", "druck", "pression", "presion", "pressao", "pressione")
_VOLUMES = re.compile(
    r"v|vm|vmolar|z|ρ|ρm|rho|rhom|d|dmolar|dmass|dichte|.*volume?n?|.*density|compressibility.*"
)
_NEGATED = r"(?:^|(?<=of )|(?<=as )|(?<=is )|(?<=are ))(?:-|minus )B\b"
_NOT_STANDARD = re.compile(r"%|percent|rel(?:ative|\.)?|expanded|k ?= ?[23]|[23] ?(?:σ|sigma)", re.IGNORECASE)


@dataclass(frozen=True)
class Uncertainty:
    """A column of uncertainties, and what turns its numbers into standard ones."""

    column: Column
    relative: bool = False
    coverage_factor: float | Column = 1.0

    def read(self, table: Table, row: Line) -> tuple[float | None, str]:
        """Return the standard uncertainty in a cell such as `0.5`, `± 0.5` or `2 %`, and its unit."""
        cell, coverage = plain(table.text(row, self.column)), self.coverage_factor
        error, _, unit = table.written(row, self.column, cell.removeprefix("±").removesuffix("%"))
        if error is None:
            return None, ""
        factor = table.number(row, coverage) if isinstance(coverage, Column) else coverage
        if not factor or not 0.5 < factor < 15:
            raise InputError(f"{table.place(row)}: needs a coverage factor, such as 1 or 2")
        return error / factor, "%" if cell.endswith("%") else unit


def is_error(column: Column) -> bool:
    """Whether a column is headed as the uncertainty of anything."""
    return error_name(_EXPANDED.sub("", _bare(column)[0].key)) is not None


def uncertainty_of(table: Table, temperature: Column, value: Column, alone: bool) -> Uncertainty | None:
    """Return a value's uncertainty: the column that names it, or else one that names nothing."""
    own: dict[Column, Uncertainty] = {}
    deviations: dict[Column, Uncertainty] = {}
    general: list[Uncertainty] = []
    is_expanded = set()
    for written in table.columns:
        column, coverage, is_ratio = _bare(written)
        key = _EXPANDED.sub("", column.key)
        name = error_name(key) if meaning_of(column).role in ("", "uncertainty") else None
        if name is None or units.TEMPERATURE.fits(column.unit):
            continue
        if key == "uc" and any(other.key == "c" for other in table.columns) and "C" in column.name:
            name = name._replace(subject="c")
        if re.search("percent|pct", key):
            column = replace(column, unit="%")
        relative = name.relative or is_ratio or (column.unit in ("%", "‰", "ppm") and not column.unit_varies)
        one = Uncertainty(column, relative, coverage or 1.0)
        if key != column.key and not coverage:
            is_expanded.add(one)
        if name.subject and _is_of(name.subject, value, alone, table):
            (own if name.plain else deviations)[column] = one
        elif not name.subject and column.index == value.index + 1:
            general.insert(0, one)
        elif not name.subject and alone and not temperature.index + 1 == column.index < value.index:
            general.append(one)
    candidates = own or deviations or {one.column: one for one in general[:1]}
    candidates = {one.column: one for one in general if one.column.mapped_to} or candidates
    if (best := only_column(table, list(candidates), "uncertainty", "u(B)")) is None:
        return None
    column, chosen = best, candidates[best]
    if chosen in general and not column.mapped_to:
        before = [c for c in table.columns if c.index == column.index - 1 != value.index]
        if len(general) > 1:
            table.warn(f"of several columns of errors, took {column.label}")
        elif before and holds_numbers(table, before[0]):
            table.warn(f"took {column.label} for the uncertainty of {value.label}")
    return _with_coverage(table, chosen, chosen in is_expanded)


def _is_of(subject: str, value: Column, alone: bool, table: Table) -> bool:
    """Whether the name in the heading of an uncertainty is that of `value`."""
    meant, own = meaning(subject), meaning_of(value)
    if subject == value.key or not meant or meant.role != "value":
        return subject == value.key
    if any(column.key == subject for column in table.columns):
        return False
    same = (meant.effect or DEFAULT_EFFECT, meant.of) == (own.effect or DEFAULT_EFFECT, own.of)
    return same or (alone and not meant.effect)


def _bare(column: Column) -> tuple[Column, float | None, bool]:
    """Return a column without its k = 2, 2σ or 95 % and its /B; that coverage factor; and if it had /B."""
    heading, below = plain(without_markup(column.mapped_to or column.header)), column.unit_below
    match, ratio = _COVERAGE.search(heading) or _COVERAGE.search(below), _RATIO.search(heading)
    if not match and not ratio:
        return column, None, False
    texts = [_RATIO.sub("", _COVERAGE.sub(" ", text)).strip() for text in (heading, below)]
    texts = [text + ")" * (text.count("(") - text.count(")")) for text in texts]
    bare = parse_header(column.index, texts[0] or "u", texts[1])
    column = replace(column, name=bare.name, unit=bare.unit, scale=bare.scale, unit_below=bare.unit_below)
    if not match:
        return column, None, True
    level = match["level"] or match["index"]
    factor = _COVERAGE_OF_LEVEL[level] if level else float(match["k"] or match["sigmas"] or match["times"])
    return column, factor, bool(ratio)


def _with_coverage(table: Table, uncertainty: Uncertainty, is_expanded: bool) -> Uncertainty:
    """Add the coverage factor that a column gives, or the usual one of an expanded uncertainty."""
    label = uncertainty.column.label
    if _bare(next(c for c in table.columns if c.index == uncertainty.column.index))[1]:
        return uncertainty
    for column in table.columns:
        cells = table.cells(column) if column.header == "k" else ()
        is_k = cells and all(re.fullmatch(r"[1-3](?:[.,]\d+)?", cell) for cell in cells)
        if is_k:
            table.warn(f"took the column 'k' for the coverage factor of {label}")
        if is_k or column.key in ("coverage", "coveragefactor", "coveragefactork", "ncoveragefactor"):
            return replace(uncertainty, coverage_factor=column)
    if is_expanded:
        table.warn(f"{label} gives no coverage factor; assumed '(k=2)'")
        return replace(uncertainty, coverage_factor=2.0)
    table.warn_of_prose(
        r"\bk ?= ?[23](?:\.\d+)?\b|\b95 ?% (?:conf|level)",
        f"{label} was read as a standard uncertainty; if it is an expanded one, add '(k=2)' to its heading",
    )
    return uncertainty


@dataclass(frozen=True)
class ValueColumn:
    """A column of values, what its name gives away, and the column of its uncertainty."""

    column: Column
    effect: str = ""
    of: str = ""
    uncertainty: Uncertainty | None = None


def column_for(table: Table, role: str) -> Column | None:
    """Return the column that plays a part, such as that of the temperature."""
    columns = _preferred([column for column in table.columns if meaning_of(column).role == role])
    if role == "temperature" and not columns:  # a heading that is only a unit, such as °C
        numeric = [column for column in table.columns if holds_numbers(table, column)]
        scales = [c for c in numeric if units.TEMPERATURE.fits(c.header) and c.header not in ("R", "F")]
        scales = [column for column in scales if len(column.header) > 1 or column == numeric[0]]
        columns = [replace(column, name="T", unit=column.header) for column in scales]
    if role in ("temperature", "wavelength"):
        return only_column(table, columns, role, "T" if role == "temperature" else role)
    return columns[0] if columns else None


def require_temperature(table: Table) -> Column:
    """Return the column of temperatures."""
    if column := column_for(table, "temperature"):
        return column
    raise InputError(_missing(table, "temperature or T", "T"))


def positional_columns(table: Table) -> tuple[Column, ValueColumn]:
    """Return the temperature and the coefficient of a table without a header."""
    numeric = [column for column in table.columns if holds_numbers(table, column)]
    if len(numeric) not in (2, 3):
        raise table.error(
            f"has no header and {len(numeric)} column(s) of numbers, where two or three (T, B "
            "and its uncertainty) are needed; add a header such as 'T (K), B (cm3/mol), u(B)', or say what "
            "the columns are with --column 1=T --column 2=B"
        )
    for row in table.rows:
        if plain(row.cells[numeric[1].index - 1]) == "-" and numeric[1].index - 1 > numeric[0].index:
            raise InputError(f"{table.place(row)}: a minus sign stands apart from its number; join them")
    return numeric[0], ValueColumn(numeric[1], uncertainty=Uncertainty(numeric[2]) if numeric[2:] else None)


def value_columns(table: Table, temperature: Column, pure: bool, asked: str | None) -> list[ValueColumn]:
    """Return the coefficients that a header names. A `pure` gas cannot have cross coefficients.

    `asked` is the effect that the user says the table holds.
    """
    others = [column for column in table.columns if column.index != temperature.index]
    named = {column: meaning_of(column) for column in others if meaning_of(column).role == "value"}
    unasked = _unasked(table, others, asked)
    named = {column: meant for column, meant in named.items() if column not in unasked}
    hints = [f"--effect {meaning_of(column).effect} reads the column {column.label}" for column in unasked]
    if not named:
        _refuse_states(table)
        raise InputError("; ".join([_missing(table, "B or value or B_eps or B_R", "B", temperature), *hints]))
    for hint in hints:
        note(f"{table.name}: left out a column; {hint}", "left out", file=table.name)
    wanted = [column for column, meant in named.items() if (not meant.of if pure else meant.of == "cross")]
    if pure and not wanted:
        column, meant = next(iter(named.items()))
        what = "the cross coefficient of a pair" if meant.of == "cross" else "the coefficient of a mixture"
        raise table.error(f"{column.label} is {what}, not of one gas; `fit --with` takes it")
    wanted = wanted or [column for column, meant in named.items() if meant.of] or list(named)
    groups: dict[str, list[Column]] = {}
    for column in wanted:
        groups.setdefault(named[column].effect or DEFAULT_EFFECT, []).append(column)
    is_asked_elsewhere = asked in groups and asked != DEFAULT_EFFECT
    values = []
    for effect, columns in groups.items():
        chosen = only_column(table, _preferred(columns), f"{effect} coefficient", EFFECTS[effect].symbol)
        assert chosen is not None
        is_symbol = chosen.key not in ("value", "wert", "valeur", "valor", "valore", "waarde")
        implied = effect if is_asked_elsewhere or (is_symbol and not asked) else ""
        values.append(ValueColumn(chosen, named[chosen].effect or implied, named[chosen].of))
    if values[0].column.key == "b11" and any(column.key == "b22" for column in others):
        table.warn("took B11 and not B22; --column B22=B takes the other")
    values = [
        replace(one, uncertainty=uncertainty_of(table, temperature, one.column, len(values) == 1))
        for one in values
    ]
    if all(one.column.scale > 0 for one in values):
        table.warn_of_prose(_NEGATED, "the values were read with their own signs; head them '-B' if need be")
    _check_others(table, [column for column in others if column not in named], values)
    return values


def _unasked(table: Table, columns: list[Column], asked: str | None) -> list[Column]:
    """Return the columns of effects that are read on request, unless the table holds nothing else."""
    unnamed = [c for c in columns if not meaning_of(c).role and not is_error(c) and holds_numbers(table, c)]
    effects = {column: meaning_of(column).effect for column in columns if meaning_of(column).role == "value"}
    if not unnamed and len(set(effects.values())) == 1:
        return []
    on_request = {name for name, effect in EFFECTS.items() if effect.on_request} - {asked}
    return [column for column, effect in effects.items() if effect in on_request and not column.mapped_to]


def _preferred(columns: list[Column]) -> list[Column]:
    """Return the columns that the user named, or else those with a usual name, or else all."""
    usual = [column for column in columns if meaning_of(column).usual]
    return [column for column in columns if column.mapped_to] or usual or columns


def _missing(table: Table, names: str, name: str, taken: Column | None = None) -> str:
    free = [c for c in table.columns if c != taken and not meaning_of(c).role and holds_numbers(table, c)]
    example = (free[0].header or str(free[0].index + 1)) if free else "HEADING"
    return (
        f"{table.name}: no column is headed {names}; it has {table.headings}. "
        f"Rename the right one{mapping_hint(name, example)}"
    )


def _refuse_states(table: Table) -> None:
    keys = [column.key for column in table.columns]
    if set(keys) & set(_PRESSURES) and any(map(_VOLUMES.fullmatch, keys)):
        raise table.error(
            f"holds pressures and volumes or densities, not virial coefficients; "
            f"`virialflow reduce {shlex.quote(table.name)} --output DIR` makes B and C of them"
        )


def _check_others(table: Table, others: list[Column], values: list[ValueColumn]) -> None:
    """Refuse a column that would change the values, and name those that may be a missing uncertainty."""
    taken = {value.uncertainty.column.index for value in values if value.uncertainty}
    for column in others:
        is_free = not meaning_of(column).role and column.index not in taken
        if table.changes_others(column) or (taken and is_free and _qualifies_errors(table, column)):
            raise table.error(
                f"the column {column.label} may change the others, and is not understood; "
                f"work it into them{mapping_hint(IGNORE, column.header)}"
            )
    if any(value.uncertainty is None for value in values):
        unused = [c for c in others if c.index not in taken and meaning_of(c).role in ("", "uncertainty")]
        if labels := [column.label for column in unused if holds_numbers(table, column)]:
            sentence = f"did not use the column(s) {', '.join(labels)}; head an uncertainty 'u(B)'"
            table.warn(sentence, "left out")


def _qualifies_errors(table: Table, column: Column) -> bool:
    """Whether a column says that some uncertainties are relative or expanded."""
    cells = set(map(plain, table.cells(column)))
    if column.key.startswith("confidence") and any(re.match(r"(?:0\.)?9[059]", cell) for cell in cells):
        return True
    return any(map(_NOT_STANDARD.fullmatch, cells))
