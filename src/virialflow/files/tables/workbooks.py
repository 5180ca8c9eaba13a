"""A worksheet as it is displayed, or a DataFrame, cut into lines of cells."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from itertools import islice
from typing import TYPE_CHECKING, Any

from virialflow import limits
from virialflow.errors import InputError
from virialflow.files.tables.cells import COMMENT, SAMPLE, UNCALCULATED, Line, bare_numbers, is_cut, line_list
from virialflow.files.text import is_number, warn_about
from virialflow.files.units import split_unit

if TYPE_CHECKING:
    import pandas

_FORMAT_PART = re.compile(
    r'"[^"]*"|\\.|[_*].|\[[^\]]*\]|General|[0#?][0#?.,]*(?:[eE][+-][0#]+)?|\.[0#?]+,*|.'
)
_FORMULA = re.compile(r"<c\b([^>]*)><f\b(?:[^>]*/>|[^>]*>[^<]*</f>)(?:<v[^>/]*>([^<]*)</v>)?")
_MERGED = re.compile(r'<mergeCell ref="([A-Z]+)(\d+):[A-Z]+(\d+)"')
_HIDDEN = re.compile(r'<row\b(?=[^>]*\bhidden="(?:1|true)")[^>]*\br="(\d+)"')


def sheet_lines(content: bytes, name: str, sheet: str | None, max_rows: int) -> list[Line]:
    """Return the lines of a worksheet: the one named, or else the first that holds a table."""
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive, warnings.catch_warnings():
            unpacked = sum(member.file_size for member in archive.infolist())
            limits.require_at_most(unpacked, 4 * limits.FILE_BYTES, f"unpacked bytes in {name}")
            warnings.filterwarnings("ignore", module="openpyxl")  # of styles and extensions
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True, rich_text=True)
            may_be_stale = bool(book.calculation and book.calculation.fullCalcOnLoad)
            visible = [page for page in book.worksheets if page.sheet_state == "visible"]
            pages = {page.title: _Sheet(name, page, archive, may_be_stale) for page in visible}
            return _chosen(pages, name, sheet).lines(max_rows) if pages else []
    except (InputError, Warning):
        raise
    except Exception as error:  # a damaged workbook fails in the zip, XML or openpyxl layer, each in its way
        raise InputError(f"{name}: is not a readable .xlsx workbook ({error})") from error


def _chosen(pages: dict[str, "_Sheet"], name: str, sheet: str | None) -> "_Sheet":
    if sheet is not None:
        if sheet not in pages:
            raise InputError(f"{name}: has no sheet {sheet!r}, only {', '.join(map(repr, pages))}")
        return pages[sheet]
    tables = [title for title, page in pages.items() if page.holds_table()] or list(pages)[:1]
    if len(tables) > 1:
        others = ", ".join(map(repr, tables[1:]))
        sentence = f"only the sheet {tables[0]!r} was read, not {others}; --sheet picks another"
        warn_about(name, sentence, "left out")
    return pages[tables[0]]


class _Sheet:
    """A worksheet. openpyxl's quick mode gives its cells, and its XML what that mode leaves out."""

    def __init__(self, name: str, page: Any, archive: zipfile.ZipFile, may_be_stale: bool) -> None:
        page.reset_dimensions()  # some programs record a wrong size
        self.name, self.page = name, page
        self.xml = re.sub(r"(</?)\w+:", r"\1", archive.read(page._worksheet_path).decode(errors="replace"))
        formulas = {
            place[1]: value or ("text" if 't="str"' in attributes else "")
            for attributes, value in _FORMULA.findall(self.xml)
            if (place := re.search(r'\br="(\w+)"', attributes))
        }
        placeholder = "0" if may_be_stale and set(formulas.values()) == {"0"} else ""  # as XlsxWriter leaves
        self.uncalculated = {place for place, value in formulas.items() if value == placeholder}
        self.struck: set[int] = set()
        self.unread_formats: dict[str, None] = {}

    def holds_table(self) -> bool:
        return any(is_cut(bare_numbers(cells), 2) for _, cells in islice(self._rows(), 5 * SAMPLE))

    def lines(self, max_rows: int) -> list[Line]:
        from openpyxl.utils import column_index_from_string

        if sum("<v>" in row for row in self.xml.split("</row>")) > max_rows + SAMPLE:
            raise InputError(f"{self.name}: has more than the limit of {max_rows:,} rows")
        rows = dict(self._rows())
        data = {number for number, cells in rows.items() if any(map(is_number, cells))}
        for letters, top, bottom in _MERGED.findall(self.xml):
            index = column_index_from_string(letters) - 1
            shown = "".join(rows.get(int(top), [])[index : index + 1])
            for number in data.intersection(range(int(top) + 1, min(int(bottom), max(data, default=0)) + 1)):
                rows[number] += [""] * (index + 1 - len(rows[number]))
                rows[number][index] = shown
        hidden = set(map(int, _HIDDEN.findall(self.xml)))
        for look, numbers in (("hidden", hidden & data), ("struck through", self.struck)):
            if numbers:
                sentence = f"read {line_list(sorted(numbers))} though {look}; delete unwanted rows"
                warn_about(self.name, sentence)
        for number_format in self.unread_formats:
            sentence = f"took the stored numbers, not what the format {number_format!r} shows of them"
            warn_about(self.name, sentence)
        return [Line(n, tuple(cells), comment=bool(COMMENT.match(cells[0]))) for n, cells in rows.items()]

    def _rows(self) -> Iterator[tuple[int, list[str]]]:
        for number, row in enumerate(self.page.iter_rows(), 1):
            if any(cells := [self._text(cell) for cell in row]):
                yield number, cells

    def _text(self, cell: Any) -> str:
        value = cell.value
        if self.uncalculated and getattr(cell, "coordinate", None) in self.uncalculated:
            return UNCALCULATED
        if isinstance(value, list):  # runs of text, each in its font
            raised = [getattr(getattr(run, "font", None), "vertAlign", "") == "superscript" for run in value]
            return "".join("^" * up + str(run) for run, up in zip(value, raised, strict=True)).strip()
        if isinstance(value, bool) or not isinstance(value, int | float):
            return "" if value is None else str(value).strip()
        if cell.font and cell.font.strike:
            self.struck.add(cell.row)
        shown = displayed(value, cell.number_format or "General")
        if shown is None:
            self.unread_formats[cell.number_format] = None
        return shown or _number_text(value)


def displayed(value: float, number_format: str) -> str | None:
    r"""Return a number as a format shows it, but with all its digits, or None if that is no quantity.

    >>> displayed(0.02, "0%"), displayed(2, '0.0"%"'), displayed(20, r'0\ "°C"'), displayed(4.5, r"\-0.0")
    ('2%', '2%', '20 °C', '-4.5')
    """
    sections: list[list[str]] = [[]]
    for part in _FORMAT_PART.findall(number_format):
        sections.append([]) if part == ";" else sections[-1].append(part)
    own_sign = value < 0 and len(sections) > 1 and not re.search(r"\[[<>=]", number_format)
    parts = sections[own_sign]
    digits = [at for at, part in enumerate(parts) if part == "General" or re.match(r"\.?[0#?]", part)]
    if not digits:
        return _number_text(value)
    before, after = (
        "".join(part.strip('"').removeprefix("\\") for part in side if part[0] not in "_*[")
        for side in (parts[: digits[0]], parts[digits[-1] + 1 :])
    )
    if own_sign:  # a minus, brackets or a colour show that the number is negative
        if not re.search(r"[-−–(]", before + after) and not any(part[0] == "[" for part in parts):
            return None
        before, after = re.sub(r"[-−–(]", "", before, count=1), re.sub(r"[-−–)]\s*$", "", after)
    thousands = len(parts[digits[-1]]) - len(parts[digits[-1]].rstrip(","))
    if thousands or "%" in parts:
        value = float(f"{value * 100 ** parts.count('%') / 1000**thousands:.12g}")
    text = f"{before.strip().removeprefix('+')}{_number_text(value)}{after}".strip()
    return text if is_number(split_unit(text.removeprefix("±").removesuffix("%"))[0]) else None


def _number_text(value: float) -> str:
    text = repr(value).removesuffix(".0")
    return text + "0" if re.fullmatch(r"-?\d+\.\d{3}", text) else text  # 1.2340 cannot be a thousand


def frame_lines(frame: "pandas.DataFrame") -> list[Line]:
    """Return a DataFrame's lines, numbered as in its CSV file. An index counts if it has a name."""
    if any(frame.index.names):
        frame = frame.reset_index(allow_duplicates=True)
    labels = frame.columns
    levels = [labels.get_level_values(level) for level in range(labels.nlevels)]
    headings = [] if labels.inferred_type == "integer" else [[str(label) for label in row] for row in levels]
    rows = [
        [_number_text(float(cell)) if isinstance(cell, float) else str(cell).strip() for cell in row]
        for row in frame.astype(object).where(frame.notna(), "").to_numpy()
    ]
    headings = [[re.sub(r"^Unnamed: \d+.*", "", label) for label in row] for row in headings]
    return [Line(number, tuple(cells)) for number, cells in enumerate(headings + rows, 1) if any(cells)]
