"""A table that has been read: its columns by name, and its cells as numbers."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass

from virialflow.errors import InputError, located, warn
from virialflow.files import units
from virialflow.files.tables.cells import NEVER_CALCULATED, UNCALCULATED, Line
from virialflow.files.tables.headers import Column, marks
from virialflow.files.text import DecimalMark, is_empty, name_key, parse_measured, plain, warn_about
from virialflow.files.units import looks_like_unit, split_scale, split_unit

Written = tuple[float | None, float | None, str]  # a value, its uncertainty and their unit

_CHANGES = re.compile(r"[-+]|neg\w*|minus|yes|true|[-+x×]? ?\d.*", re.IGNORECASE)
_NEUTRAL = {  # columns that would change the values, and the cells with which they do not
    **dict.fromkeys(
        ("factor", "multiplier", "scale", "scalefactor", "scaling", "faktor", "mult"), ("1", "1.0")
    ),
    **dict.fromkeys(("exponent", "poweroften", "powerof10", "offset"), ("0", "0.0")),
    **dict.fromkeys(("negative", "negated", "isnegative", "iscelsius"), ("0",)),
    **dict.fromkeys(("sign", "vorzeichen", "signe", "signo"), ("+", "1", "+1")),
}


@dataclass(frozen=True)
class Table:
    """The columns and the rows of data of one file. Every row has one cell for each column."""

    name: str  # the file, for messages
    columns: tuple[Column, ...]
    rows: tuple[Line, ...]
    decimal_mark: DecimalMark = "."
    delimiter: str = ""  # empty where the cells came ready cut
    prose: tuple[Line, ...] = ()  # the titles, comments and other text
    lost: tuple[int, ...] = ()  # the lines that look like data, but were left out
    short: frozenset[int] = frozenset()  # the lines with fewer cells than there are columns

    @property
    def has_header(self) -> bool:
        """Whether the columns have headings."""
        return any(column.header for column in self.columns)

    def find(self, *names: str) -> Column | None:
        """Return the column with one of these names, in any case and spacing. Two such are an error."""
        keys = {name_key(name): marks(name) for name in names}
        named = [column for column in self.columns if column.key in keys]
        return self.only(named, names[0], "".join(keys[column.key] for column in named)) if named else None

    def only(
        self, columns: Sequence[Column], what: str, signs: Collection[str] = (), hint: str = ""
    ) -> Column | None:
        """Return the one of `columns` that is the `what`, unless its heading is not understood whole.

        One that the user named comes first, then one whose name has no mark but `signs`. `hint` follows
        a refusal, with the heading in place of {}.
        """

        def unread(column: Column) -> list[str]:
            return [sign for sign in marks(column.name) if sign not in signs]

        def rank(column: Column) -> tuple[bool, ...]:
            is_remark = column.unit.isalpha() and not looks_like_unit(column.unit)  # as in B/T or B (calc)
            return not column.mapped_to, bool(unread(column)) or is_remark, bool(column.footnote)

        if not columns:
            return None
        first, *rivals = [column for column in columns if rank(column) == min(map(rank, columns))]
        below = split_scale(first.unit_below)[1]
        if rivals:
            labels = " and ".join(column.label for column in (first, *rivals))
            fault = f"the columns {labels} could each be the {what}; keep one"
        elif unread(first):
            fault = (
                f"the {unread(first)[0]!r} in the heading {first.label} is not understood; change the heading"
            )
        elif below and not first.unit_varies and below != first.unit and not _agree(first, below):
            fault = f"{first.label} has the unit {first.unit_below!r} below it; keep one unit"
        else:
            return first
        is_repeated = any(rival.header == first.header for rival in rivals)
        raise self.error(
            f"{fault}{hint.replace('{}', str(first.index + 1) if is_repeated else first.header)}"
        )

    def require(self, *names: str, example: str = "") -> Column:
        """Return the column with one of these names. A refusal shows any `example` of --column."""
        if column := self.find(*names):
            return column
        hint = f". Name it with --column, as in --column {example}" if example else ""
        raise self.error(f"no column is headed {' or '.join(names[:4])}; it has {self.headings}{hint}")

    @property
    def headings(self) -> str:
        """The headings, for a message."""
        return ", ".join(column.label for column in self.columns[:20])

    def error(self, cause: str) -> InputError:
        """Return an error that names the file."""
        return InputError(f"{self.name}: {cause}")

    def warn(self, message: str, kind: str = "assumed", **fields: object) -> None:
        """Issue a warning that names the file."""
        warn_about(self.name, message, kind, **fields)

    def warn_of_prose(self, pattern: str, reading: str) -> None:
        """Warn of the first title or comment that matches a pattern, and so contradicts the `reading`."""
        for line in self.prose:
            if stated := re.search(pattern, plain(" ".join(line.cells))):
                warn(f"{self.place(line)}: says {stated[0]!r}, but {reading}", "assumed", file=self.name)
                return

    def place(self, row: Line, column: Column | None = None) -> str:
        """Return the file and the line of a row, and any column, for a message."""
        return f"{self.name}, line {row.number}" + (f", column {column.label}" if column else "")

    def text(self, row: Line, column: Column) -> str:
        """Return a cell's text."""
        if row.cells[column.index] == UNCALCULATED:
            raise InputError(f"{self.place(row, column)}: holds {NEVER_CALCULATED}")
        return row.cells[column.index]

    def cells(self, column: Column) -> set[str]:
        """Return the different cells of a column, but for those that are empty."""
        return {cell for cell in {row.cells[column.index] for row in self.rows} if not is_empty(cell)}

    def changes_others(self, column: Column) -> bool:
        """Whether a column is a factor, an exponent or a sign that does not leave the others as they are."""
        cells = {plain(row.cells[column.index]) for row in self.rows} if column.key in _NEUTRAL else set()
        return any(map(_CHANGES.fullmatch, cells.difference(_NEUTRAL.get(column.key, ()))))

    def number(self, row: Line, column: Column) -> float | None:
        """Return a cell's number in the column's unit, or None if the cell is empty."""
        return self.measured(row, column)[0]

    def measured(self, row: Line, column: Column) -> tuple[float | None, float | None]:
        """Return a cell's value and the uncertainty written with it, in the column's unit."""
        value, error, unit = self.written(row, column)
        if value is None or unit == column.unit:
            return value, error
        with located(self.place(row, column)):
            if not column.unit:
                raise InputError(f"has the unit {unit!r}, though the first row has none")
            factor, offset = units.conversion(unit, column.unit)
        return units.rounded(value * factor + offset), error and error * factor

    def written(self, row: Line, column: Column, cell: str | None = None) -> Written:
        """Return what a cell says, times the column's scale. `cell` is its text, if that was tidied."""
        cell, unit = split_unit(self.text(row, column) if cell is None else cell)
        if is_empty(cell):
            return None, None, column.unit
        beside = "" if column.unit_index is None or is_empty(text := row.cells[column.unit_index]) else text
        stated = [one for one in (unit, beside, "" if column.unit_varies else column.unit) if one]
        try:
            value, error = parse_measured(cell, self.decimal_mark)
            if column.unit_varies and not stated:
                raise InputError("has no unit, though other rows have one")
            if stated[1:] and not all(units.same_unit(stated[0], other) for other in stated[1:]):
                raise InputError(f"the unit is {stated[0]!r} in the row, but also given as {stated[-1]!r}")
        except ValueError as cause:
            raise InputError(f"{self.place(row, column)}: {cause}") from None
        return value * column.scale, error and error * abs(column.scale), stated[-1] if stated else ""


def _agree(column: Column, below: str) -> bool:
    """Whether the unit in a row of units is the heading's, or is no unit at all."""
    written = f"{abs(column.scale):.0e} {column.unit}"
    return not looks_like_unit(below) or any(
        units.same_unit(*pair) for pair in ((below, column.unit), (column.unit_below, written))
    )
