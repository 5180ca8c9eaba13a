"""A table from a file, a text or a DataFrame: its header, rows and units, without the prose round them."""

import os
import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

from virialflow import limits
from virialflow.errors import InputError, warn
from virialflow.files.tables import layout
from virialflow.files.tables.cells import (
    NEVER_CALCULATED,
    SAMPLE,
    UNCALCULATED,
    WHITESPACE,
    Line,
    line_list,
    text_lines,
)
from virialflow.files.tables.headers import Column, parse_header, renamed
from virialflow.files.tables.layout import Vocabulary
from virialflow.files.tables.table import Table
from virialflow.files.tables.workbooks import frame_lines, sheet_lines
from virialflow.files.text import decimal_mark, decode, is_empty, is_number, name_key, read_bytes, warn_about
from virialflow.files.units import TEMPERATURE, looks_like_unit, split_unit

if TYPE_CHECKING:
    import pandas

IGNORE = "ignore"  # what a heading is mapped to, to leave its column out
Source: TypeAlias = "str | Path | pandas.DataFrame"
Names = Collection[str] | Vocabulary
Headings = Mapping[str | int, str]
UNIT_WORDS = ("unit", "units", "uom", "Einheit", "unité", "unidad", "unidade", "unità", "eenheid", "单位")
_HEADING = re.compile(
    rf"(.*?)(?:{'|'.join(sorted(map(name_key, UNIT_WORDS), key=len)[::-1])})(?:of|for|de)?(.*?)\d?"
)


def read_table(
    source: Source,
    names: Names = (),
    *,
    sheet: str | None = None,
    max_rows: int = limits.ROWS,
    headings: Headings | None = None,
) -> Table:
    """Read a table of numbers from a file or a DataFrame, leaving out titles, comments and blank rows.

    `names` are the column names that the caller knows. They tell a header from a title, and
    let a header be found in a comment. `sheet` picks a sheet of a workbook. `headings` gives columns,
    by their heading or their number, a new heading or `IGNORE`.
    """
    if not isinstance(source, str | os.PathLike):
        import pandas

        if not isinstance(source, pandas.DataFrame):
            raise InputError(f"a table is a file's path or a DataFrame, not {type(source).__name__}")
        limits.require_at_most(len(source), max_rows, "rows in the DataFrame")
        return _table("DataFrame", frame_lines(source), "", names, max_rows, headings or {})
    content, name = read_bytes(Path(source)), str(source)
    if content.startswith(b"PK\x03\x04"):
        return _table(name, sheet_lines(content, name, sheet, max_rows), "", names, max_rows, headings or {})
    return parse_table(decode(content, name), name, names, max_rows=max_rows, headings=headings)


def parse_table(
    text: str, name: str, names: Names = (), *, max_rows: int = limits.ROWS, headings: Headings | None = None
) -> Table:
    r"""Return the table in a text, as `read_table` does for a file.

    >>> table = parse_table("Run 7\nT;10^6 B\nK;m3/mol\n273,15;-10,3\n", "lab.csv")
    >>> column = table.require("B")
    >>> table.number(table.rows[0], column), column.unit
    (-1.03e-05, 'm3/mol')
    """
    if text.count("\n") > 2 * max_rows + SAMPLE:
        raise InputError(f"{name}: has more than the limit of {max_rows:,} rows")
    known = _vocabulary(names, headings or {})
    lines, delimiter = text_lines(
        text, name, lambda line, mark: layout.is_header(layout.headings_of(line, 0, mark), known)
    )
    return _table(name, lines, delimiter, names, max_rows, headings or {})


def _vocabulary(names: Names, headings: Headings) -> Vocabulary:
    known = names if callable(names) else {name_key(name): name for name in names}.get
    mapped = {parse_header(0, heading).key for heading in map(str, headings) if not heading.isdigit()} - {""}
    return lambda key: known(key) or (key if key in mapped else None)


def _table(
    name: str, lines: list[Line], delimiter: str, names: Names, max_rows: int, headings: Headings
) -> Table:
    if not lines:
        raise InputError(f"{name}: is empty")
    known = _vocabulary(names, headings)
    for position, line in enumerate(lines[:SAMPLE]):
        if UNCALCULATED in line.cells and layout.is_heading_line(line, known):
            warn(f"{name}, line {line.number}: a heading is {NEVER_CALCULATED}", "left out", file=name)
            lines[position] = line._replace(cells=tuple(c.replace(UNCALCULATED, "?") for c in line.cells))
    written, lines = {line.number: line for line in lines}, layout.as_bare_numbers(lines)
    numeric = layout.numeric_columns(lines)
    start = layout.first_row(lines, numeric)
    body = [line for line in lines[start:] if not line.comment]
    columns, header_end = layout.find_header(
        lines[max(start - SAMPLE, 0) : start], body, numeric, delimiter, known
    )
    if not any(known(column.key) for column in columns):
        if later := layout.later_header(body, delimiter, known):
            sentence = f"left out {line_list([line.number for line in body[:later]])}, above the header"
            warn_about(name, sentence, "left out")
            below = [line for line in written.values() if line.number >= body[later].number]
            return _table(name, below, delimiter, names, max_rows, headings)
        if layout.runs_across(body, known):
            raise InputError(f"{name}: has its quantities in rows; transpose it, so that each is a column")
    if columns and numeric:  # a faulty row below the header is to be reported, not passed over
        body = [line for line in lines if line.number > header_end and not line.comment]
    rows, skipped = _data_rows(name, body, numeric, columns, delimiter, known)
    limits.require_at_most(len(rows), max_rows, f"rows in {name}")
    numbers = {row.number for row in rows}
    prose = [line for line in lines if line.number not in numbers]
    like_data = [line for line in prose if line.number > header_end and layout.is_like_data(line, numeric)]
    lost = [line.number for line in like_data if not line.comment]
    refuse_if_most_lost(name, lost, len(rows))
    if not rows and not any(known(column.key) for column in columns):
        hidden = any(line.comment and line.text[:1].isdigit() for line in lines)
        raise InputError(f"{name}: has no rows of numbers" + ", other than those marked as comments" * hidden)
    if left_out := sorted({*skipped, *lost}):
        warn_about(name, f"left out {line_list(left_out)}, with text in place of numbers", "left out")
    if comments := [line.number for line in like_data if line.comment]:
        sentence = f"left out {line_list(comments)}, marked as a comment but shaped like data"
        warn_about(name, sentence, "left out")
    if delimiter == WHITESPACE and layout.is_misaligned(columns, rows, known):
        raise InputError(
            f"{name}, line {header_end}: has more headings than the rows have cells; "
            "put a heading of several words in quotes, or separate the columns with tabs"
        )
    rows = [written[row.number] for row in rows]
    columns = columns or [Column(index) for index in range(max(_width(row.cells) for row in rows))]
    short = frozenset(row.number for row in rows if delimiter and len(row.cells) < len(columns))
    rows = _squared(name, rows, len(columns), numeric, delimiter)
    used = [column for column in columns if column.header or any(row.cells[column.index] for row in rows)]
    used = with_row_units(name, _mapped(name, used, headings), rows, _vocabulary(names, {}))
    mark = decimal_mark(
        split_unit(row.cells[index])[0] for row in rows for index in numeric if index < len(columns)
    )
    mark = mark or ("," if delimiter == ";" else "")
    return Table(name, tuple(used), tuple(rows), mark, delimiter, tuple(prose), tuple(lost), short)


def refuse_if_most_lost(name: str, lost: Iterable[int], kept: int) -> None:
    """Refuse a table in which more lines of data would be `lost` than are kept."""
    if len(lines := sorted(set(lost))) > kept:
        raise InputError(
            f"{name}: {len(lines):,} of its {len(lines) + kept:,} rows would be lost ({line_list(lines)}); "
            "give every row the same separator, and a cell under each heading"
        )


def _mapped(name: str, columns: list[Column], headings: Headings) -> list[Column]:
    """Return the columns under the headings that the user gave them."""
    changes: dict[int, str] = {}
    for old, new in headings.items():
        for matches in (
            [column for column in columns if column.header == str(old).strip()],
            [column for column in columns if str(column.index + 1) == str(old)],
            [column for column in columns if name_key(column.header) == name_key(str(old)) != ""],
            [column for column in columns if column.key == name_key(str(old)) != ""],
        ):
            if matches:
                changes |= {column.index: new for column in matches}
                break
        else:
            labels = ", ".join(column.label for column in columns[:20])
            warn_about(name, f"has no column {old!r} to read as {new!r}; it has {labels}", "left out")
    return [
        renamed(column, changes[column.index]) if column.index in changes else column
        for column in columns
        if changes.get(column.index, "").casefold() != IGNORE
    ]


def _width(cells: Sequence[str]) -> int:
    return max((index + 1 for index, cell in enumerate(cells) if cell), default=0)


def _data_rows(
    name: str, body: list[Line], numeric: list[int], columns: list[Column], delimiter: str, known: Vocabulary
) -> tuple[list[Line], list[int]]:
    """Return the lines that hold data, and the numbers of those that are text."""
    rows, skipped = [], []
    header = [column.header for column in columns]
    for line in body:
        first = line.cells[numeric[0]] if numeric[0] < len(line.cells) else ""
        numbers, words = (1, 0) if is_number(first) else layout.numbers_and_words(line, numeric)
        if numbers and (delimiter != WHITESPACE or numbers >= words):
            rows.append(line)
            continue
        cells = list(layout.headings_of(line, len(columns), delimiter))
        if cells == header:
            continue
        if layout.is_header(cells, known) or (rows and layout.is_units(cells, columns)):
            raise InputError(f"{name}, line {line.number}: a second, different header; keep one table a file")
        skipped.append(line.number)
    return rows, skipped


def _squared(name: str, rows: list[Line], width: int, numeric: list[int], delimiter: str) -> list[Line]:
    """Give every row `width` cells."""
    squared, short = [], []
    for row in rows:
        cells = row.cells
        if any(cells[width:]) and delimiter:
            if delimiter != WHITESPACE or is_number(cells[width - 1]):
                hint = "; quote any cell that holds a comma" if delimiter == "," else ""
                raise InputError(
                    f"{name}, line {row.number}: has {_width(cells)} cells, but the header has {width}{hint}"
                )
            cells = (*cells[: width - 1], " ".join(cells[width - 1 :]))
        if delimiter == WHITESPACE and len(cells) <= numeric[-1]:
            short.append(row.number)
        squared.append(
            row if len(row.cells) == width else row._replace(cells=(*cells, *[""] * width)[:width])
        )
    if short:
        warn_about(name, f"too few cells on {line_list(short)}; those missing were taken to be the last")
    return squared


def with_row_units(
    name: str, columns: Sequence[Column], rows: Sequence[Line], known: Vocabulary
) -> list[Column]:
    """Return the columns of a table, with each column of units made a part of the column that it describes.

    A lone column `unit` stays, if the reader knows that name, since it may serve several columns.
    """
    numeric = [
        c for c in columns if any(is_number(split_unit(row.cells[c.index])[0]) for row in rows[:SAMPLE])
    ]
    texts = {
        column: {cell for row in rows if not is_empty(cell := row.cells[column.index])}
        for column in columns
        if column not in numeric
    }
    lone = [c for c, cells in texts.items() if _subject(c) == "" and not all(map(TEMPERATURE.fits, cells))]
    owners: dict[Column, Column] = {}
    for column, cells in texts.items():
        if not cells or (lone == [column] and known(column.key)):
            continue
        owner = _owner(column, cells, numeric, known)
        if owner and _subject(column) is None and known(owner.key) == "uncertainty" and known("unit"):
            columns = [replace(other, name="unit") if other == column else other for other in columns]
            warn_about(name, f"took the column {column.label} for the unit of the values")
        elif owner:
            if owner in owners:
                raise InputError(
                    f"{name}: the columns {owners[owner].label} and {column.label} could each be the unit of "
                    f"{owner.label}; keep one"
                )
            owners[owner] = column
            if _subject(column) is None and (column.header or cells <= {"C", "F"}):
                warn_about(name, f"took the column {column.label} for the unit of {owner.label}")
    return [
        _with_unit(column, owners.get(column), rows) if column in numeric else column
        for column in columns
        if column not in owners.values()
    ]


def _subject(column: Column) -> str | None:
    """Return the key of what a heading such as `T unit` is the unit of, or None if it is no such heading."""
    match = _HEADING.fullmatch(name_key(column.mapped_to or column.header))
    return match[1] + match[2] if match and not (match[1] and match[2]) else None


def _owner(column: Column, cells: set[str], numeric: list[Column], known: Vocabulary) -> Column | None:
    """Return the column of numbers whose units `cells` are, if they are units."""
    subject = _subject(column)
    before = next((other for other in numeric if other.index == column.index - 1), None)
    temperature = next((other for other in numeric if known("t") and known(other.key) == known("t")), None)
    of_temperature = all(map(TEMPERATURE.fits, cells))
    if subject:
        named = [other for other in numeric if subject in (other.key, name_key(other.header))]
        alike = [other for other in numeric if known(subject) and known(other.key) == known(subject)]
        if named or alike:
            return before if before in (named or alike) else (named or alike)[0]
        if not all(map(looks_like_unit, cells)):
            return None
    if subject is not None:
        is_of_another = subject and before and not known(before.key)
        return temperature if temperature and of_temperature and not is_of_another else before
    if known(column.key):
        return None
    if of_temperature:  # but C and F may as well label runs
        owner = temperature or (numeric[0] if numeric and not numeric[0].header else None)
        is_plain = any(len(cell) > 1 for cell in cells) or ("K" in cells and len(cells) > 1)
        is_placed = owner is before and cells <= {"K", "C", "F"}
        return owner if owner and not (owner.unit and column.header) and (is_plain or is_placed) else None
    are_units = all(len(cell) > 1 and looks_like_unit(cell) for cell in cells)
    return before if are_units and before and not (before.unit and column.header) else None


def _with_unit(column: Column, units: Column | None, rows: Sequence[Line]) -> Column:
    """Return a column that knows where its rows' units are. Its own is the heading's or the first row's."""
    column = replace(column, unit_index=units.index if units else None)
    first = next(row for row in rows if not is_empty(row.cells[column.index]))
    unit = first.cells[units.index] if units else split_unit(first.cells[column.index])[1]
    return replace(column, unit=unit, unit_varies=True) if (units or unit) and not column.unit else column
