"""Where in a table's lines the data begin, and which line is their header."""

import re
from collections import Counter
from collections.abc import Callable, Sequence

from virialflow.files.tables.cells import SAMPLE, UNCALCULATED, WHITESPACE, Line, bare_numbers, split
from virialflow.files.tables.headers import Column, parse_header
from virialflow.files.text import is_empty, is_number, name_key, plain
from virialflow.files.units import looks_like_unit

Vocabulary = Callable[[str], str | None]  # what a reader takes the key of a name for, if it knows it

_OF_TEXT = ("note", "source", "status", "table", "unit")  # a whole table may well leave these empty
_SUBHEADINGS = ("", "value", "values", "mean", "exp", "expt", "measured")


def as_bare_numbers(lines: list[Line]) -> list[Line]:
    """Return lines whose layout shows, though their numbers have units or are formulas without a value."""
    sample = [line for line in lines[: 5 * SAMPLE] if not line.comment]
    if len(numeric_columns(lines)) > 1 and not any(UNCALCULATED in line.cells for line in sample):
        return lines
    return [line._replace(cells=bare_numbers(line.cells)) for line in lines]


def numeric_columns(lines: list[Line]) -> list[int]:
    """Return the columns that hold a number in at least half of the rows that hold any."""
    sample = [line for line in lines[: 5 * SAMPLE] if not line.comment][-SAMPLE:]
    rows = [[index for index, cell in enumerate(line.cells) if is_number(cell)] for line in sample]
    rows = [row for row in rows if len(row) > 1] or [row for row in rows if row]
    counts = Counter(index for row in rows for index in row)
    return sorted(index for index, count in counts.items() if 2 * count >= len(rows))


def numbers_and_words(line: Line, numeric: list[int]) -> tuple[int, int]:
    """Return how many numbers, and how many words, a line has in the numeric columns."""
    cells = [line.cells[index] for index in numeric if index < len(line.cells)]
    numbers = sum(map(is_number, cells))
    return numbers, len(cells) - numbers - sum(map(is_empty, cells))


def first_row(lines: list[Line], numeric: list[int]) -> int:
    """Return where the data begin. A faulty first row counts as data, so that it is reported."""
    for start, line in enumerate(lines):
        numbers, words = numbers_and_words(line, numeric)
        if not line.comment and numbers > words and numbers >= min(2, len(numeric)):
            for above in reversed(range(start)):
                if lines[above].comment:
                    continue
                numbers, words = numbers_and_words(lines[above], numeric)
                if not numbers or len(lines[above].cells) != len(line.cells) or words > numbers + 1:
                    break
                start = above
            return start
    return len(lines)


def find_header(
    above: list[Line], body: list[Line], numeric: list[int], delimiter: str, known: Vocabulary
) -> tuple[list[Column], int]:
    """Return the columns of the nearest line above the data that names them, and the header's last line."""
    widths = Counter(len(line.cells) for line in body[:SAMPLE])
    width = widths.most_common(1)[0][0] if widths else 0
    units: Sequence[str] = ()
    units_line = 0
    fallback: tuple[list[Column], int] = ([], 0)
    for position, line in reversed(list(enumerate(above))):
        cells = headings_of(line, width, delimiter)
        if delimiter == WHITESPACE and 0 < width < len(cells):
            cells = _whole_names(cells, width, known)
        filled = [cell for cell in cells if not is_empty(cell)]
        bracketed = all(cell[0] + cell[-1] in ("()", "[]") for cell in filled)
        known_units = sum(map(looks_like_unit, filled))
        named = sum(bool(known(name_key(cell))) and not looks_like_unit(cell) for cell in filled)
        if position and not units and not named and (bracketed or 2 * known_units > len(filled)):
            units, units_line = cells, line.number
            continue
        if delimiter == WHITESPACE and 0 < len(units) < len(cells) and len(units) == len(numeric):
            units = [dict(zip(numeric, units, strict=True)).get(index, "") for index in range(len(cells))]
        below = [*units, *[""] * len(cells)]
        columns = [parse_header(index, cell, below[index]) for index, cell in enumerate(cells)]
        if position and delimiter != WHITESPACE and not line.comment and any(cells[1:]):
            columns = _under_groups(columns, above[position - 1], known)
            filled = [column.header for column in columns if not is_empty(column.header)]
        count = sum(bool(known(column.key)) for column in columns)
        spans = len(filled) >= len(numeric) and (delimiter != WHITESPACE or len(cells) == width)
        if count >= 2 and (spans or not line.comment or 2 * count > len(filled)):
            return columns, max(line.number, units_line)
        if spans and not fallback[0] and (not line.comment or (count and len(filled) > 1)):
            fallback = columns, max(line.number, units_line)
    return fallback


def _under_groups(columns: list[Column], upper: Line, known: Vocabulary) -> list[Column]:
    """Join a header to the line above it, where that names, or gives the unit of, a column or a group."""
    filled = {index: cell for index, cell in enumerate(upper.cells) if cell}
    if upper.comment or list(filled) == [0] or any(map(is_number, upper.cells)):
        return columns
    are_units = all(map(looks_like_unit, filled.values()))
    joined = [*columns, *(Column(index) for index in range(len(columns), max(filled, default=0) + 1))]
    for index, cell in filled.items():
        own, role = joined[index], known(parse_header(index, cell).key)
        is_unit = role == known("t") and looks_like_unit(own.header)
        if are_units and own.header and not own.unit and not own.unit_below:
            joined[index] = parse_header(index, own.header, cell)
        elif role and (is_unit or name_key(own.header) in _SUBHEADINGS):
            if any(known(other.key) == role for other in columns if other is not own) and not known(own.key):
                return columns
            if known(own.key) in (None, role) or is_unit:
                joined[index] = parse_header(index, cell, own.header if is_unit else own.unit_below)
            else:
                return columns
        elif not (role or looks_like_unit(cell)) and index == 0:
            return columns  # a title
    return joined


def _whole_names(cells: Sequence[str], width: int, known: Vocabulary) -> Sequence[str]:
    """Join the words of each known name, such as `second virial coefficient`, while there are too many."""
    cells = list(cells)
    for length in range(5, 1, -1):
        for start in range(min(len(cells), 50)):
            run = cells[start : start + length]
            if len(run) == length and len(cells) - length + 1 >= width and _is_one_name(run, known):
                cells[start : start + length] = [" ".join(run)]
    return cells


def _is_one_name(words: list[str], known: Vocabulary) -> bool:
    return all(re.fullmatch(r"[\w.]{3,}", word) for word in words[:-1]) and bool(
        known(parse_header(0, " ".join(words)).key)
    )


def headings_of(line: Line, width: int, delimiter: str) -> Sequence[str]:
    """Return a line's cells as headings. Between spaces, a heading may be several words."""
    if delimiter != WHITESPACE and (len(line.cells) > 1 or not line.comment):
        cells = [line.cells[0].lstrip("#%! ") if line.comment else line.cells[0], *line.cells[1:]]
        if delimiter == "," and 0 < width < len(cells):  # as in Temperature, K,B, cm3/mol
            parts = re.findall(r"(?:[^,]|, )+", line.text)
            units = [unit for part in parts for unit in part.split(", ")[1:]]
            if len(parts) == width and units and all(map(looks_like_unit, units)):
                return [part.strip() for part in parts]
        return cells
    if '"' in line.text:
        words = list(split(line.text, WHITESPACE))
        return words if len(words) <= width or "" in words else _joined(words, width, celsius=False)
    for gap in (r"\s{2,}|\t", r"\s*[,;|]\s*"):
        if len(spaced := re.split(gap, line.text.strip())) == width:
            return spaced
    words = line.text.split()
    if len(words) == width and all(map(looks_like_unit, words)):
        return words
    headings = _joined(words, width, celsius=True)
    return headings if len(headings) >= width else _joined(words, width, celsius=False)


def _joined(words: list[str], width: int, celsius: bool) -> list[str]:
    """Join each word that is a unit, or a part of one, to the name before it. C is a unit if `celsius`."""
    headings: list[str] = []
    for word, following in zip(words, [*words[1:], ""], strict=False):
        last = headings[-1] if headings else ""
        unfinished = last.endswith(("/", "×", " x", " in")) or re.fullmatch(
            r"-|minus|-?10\^[-\d]+|-?1[eE][-+\d]+", plain(last)
        )
        is_open = sum(map(last.count, "([")) > sum(map(last.count, ")]"))
        is_unit = looks_like_unit(word) and not word.startswith(("10", "1e", "1E"))
        is_unit &= (celsius or word[0] != "C") and not re.search(r" [(\[].*[)\]]$", last)
        continues = word[0] in "([/×" or is_unit or (word in ("x", "in") and looks_like_unit(following))
        if last and (is_open or unfinished or (continues and len(words) != width)):
            headings[-1] += f" {word}"
        else:
            headings.append(word)
    return headings


def later_header(body: list[Line], delimiter: str, known: Vocabulary) -> int:
    """Return the position of a header below notes that look like data, such as `Range, 200, 400`, or 0."""
    for position, line in enumerate(body[:SAMPLE]):
        if not any(map(is_number, line.cells)) and is_header(headings_of(line, 0, delimiter), known):
            return position
    return 0


def is_header(cells: Sequence[str], known: Vocabulary) -> bool:
    """Whether at least two cells are known column names."""
    return sum(bool(known(parse_header(0, cell).key)) for cell in cells) >= 2


def is_heading_line(line: Line, known: Vocabulary) -> bool:
    """Whether a line has a known column name, and no number."""
    return any(known(parse_header(0, c).key) for c in line.cells) and not any(map(is_number, line.cells))


def is_like_data(line: Line, numeric: list[int]) -> bool:
    """Whether a line has two numbers or more, where the data have theirs or as half of all its words."""
    numbers, words = numbers_and_words(line, numeric)
    if numbers > max(words, 1):
        return True
    cells = [cell.lstrip("#%!/") for cell in line.cells if cell]
    if sum(map(is_number, cells)) < 2 and not line.comment:  # it may have another separator
        cells = re.findall(r"[^\s,;|]+", " ".join(cells)[:2000])
    return 2 * sum(map(is_number, cells)) >= max(len(cells), 4)


def is_units(cells: Sequence[str], columns: Sequence[Column]) -> bool:
    """Whether a line among the data is a row of units, other than the header's own."""
    filled = [cell for cell in cells if not is_empty(cell)]
    own = {name_key(unit) for column in columns for unit in (column.unit, column.unit_below)}
    return len(filled) > 1 and all(map(looks_like_unit, filled)) and not own >= set(map(name_key, filled))


def runs_across(body: list[Line], known: Vocabulary) -> bool:
    """Whether each line is one quantity, with its name first."""
    names = [known(parse_header(0, line.cells[0]).key) for line in body[:SAMPLE] if is_number(line.cells[-1])]
    return len(set(names) - {None}) > 1 and len(set(names)) == len(names)


def is_misaligned(columns: list[Column], rows: list[Line], known: Vocabulary) -> bool:
    """Whether a heading of several words may have pushed those after it beyond the rows' last cell."""
    width = max((len(row.cells) for row in rows), default=len(columns))
    beyond = [column for column in columns[width:] if known(column.key) not in (None, *_OF_TEXT)]
    return bool(beyond) and not all(known(column.key) for column in columns[:width])
