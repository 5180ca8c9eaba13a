"""Text, cut into lines of cells, without the markup of LaTeX, HTML or Markdown."""

import csv
import html
import re
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from virialflow.errors import InputError
from virialflow.files.text import is_number
from virialflow.files.units import split_unit
from virialflow.files.writing import unguarded

_GROUP = r"\{((?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*)\}"
_SIGNS = {
    **{"pm": "±", "times": "×", "cdot": "·", "circ": "°", "degree": "°", "textdegree": "°", "minus": "-"},
    **{"textminus": "-", "textpm": "±", "AA": "Å", "prime": "'", "ast": "*", "dagger": "†", "quad": " "},
    **{"beta": "β", "delta": "δ", "Delta": "Δ", "epsilon": "ε", "varepsilon": "ε", "lambda": "λ", "mu": "μ"},
    **{"nu": "ν", "rho": "ρ", "varrho": "ρ", "sigma": "σ", "theta": "θ", "vartheta": "θ", "alpha": "α"},
    # siunitx
    **{"nano": " n", "micro": " μ", "milli": " m", "centi": " c", "deci": " d", "kilo": " k", "mega": " M"},
    **{"metre": "m", "meter": "m", "cm": "cm", "dm": "dm", "nm": "nm", "m": "m", "litre": "L", "liter": "L"},
    **{"mole": "mol", "mol": "mol", "gram": "g", "pascal": "Pa", "kelvin": "K", "K": "K", "angstrom": "Å"},
    **{"celsius": "°C", "degreeCelsius": "°C", "percent": "%", "per": "/", "cubed": "3", "squared": "2"},
}
_FONTS = (
    r"(?:(?:math|text)(?:rm|it|bf|sf|tt|normal)?|emph|bm|boldsymbol|mbox|ensuremath|num|si|unit|ce|cite[pt]?)"
)
_LAYOUT = re.compile(
    r"\\(?:begin|end)\{[^{}]*\}(?:\[[^\]]*\]|" + _GROUP + ")*"
    r"|\\(?:caption|label|c(?:mid)?(?:line|rule)|[hv]?phantom|[hv]space|noalign|rule|setlength|tnote|footnote)\*?"
    r"(?:\([^()]*\)|\[[^\]]*\]|" + _GROUP + ")+"
    r"|\\(?:hline|(?:top|mid|bottom|col)rule|addlinespace|centering|small|footnotesize|rm|it|bf|left|right|"
    r"end(?:first)?head)(?![A-Za-z])(?:\[[^\]]*\])?"
)
_ROW_END = re.compile(r"\\\\\*?(?:\[[-\d.]+\w+\])?|\\tabularnewline|(?=\\(?:begin|end)\{)")
_FOOTNOTE = re.compile(r"(?<=[\d)]) ?\^[a-h*†‡](?:,[a-h])*$")
_COMMENT = re.compile(r"(?<!\\)%(.*)")
WHITESPACE = " "
SAMPLE = 200  # lines enough to tell a table's layout by
UNCALCULATED = "=?"  # stands for a workbook's formula that has no stored value
NEVER_CALCULATED = (
    "a formula that was never calculated; "
    "open the workbook in Excel or LibreOffice and save it, which stores the values"
)

COMMENT = re.compile(r"\s*(?:#+(?![A-Z/0]+[!?]|N/A)|%+|!+|//+)")  # but not a spreadsheet's #DIV/0!
_DELIMITERS = ("\t", ";", "|", ",", WHITESPACE)
_LEADING_NUMBER = re.compile(r"[\s\"|]*[-+−]?\d[\d.]*[\s,;|\"]")
_RULE = re.compile(r"[-=_*+|:~.\s,;]*")
_WORD = re.compile(r'"[^"]*"|\S+(?: ?(?:±|\+/?-) ?[\d.]\S*| \(\d+\)\S*| ?[×x] ?10[\^⁻⁰¹²³⁴⁵⁶⁷⁸⁹]\S*)+|\S+')


def without_markup(text: str) -> str:
    r"""Return text as it would be displayed. A command that is not known stays as it is.

    >>> without_markup(r"$10^{6} B_\mathrm{R}$"), without_markup("**B** (cm<sup>3</sup>/mol)")
    ('10^6 B_R', 'B (cm^3/mol)')
    """
    if "<" in text or "&" in text:
        text = html.unescape(re.sub(r"</?(?:su[bp]|[ib]|em|strong|br ?/?)>", "", text.replace("<sup>", "^")))
    text = re.sub(r"(?<![\w*])(\*\*|\*|`)(?=\S)([^*`]+)\1(?![\w*])", r"\2", text)
    if "\\" not in text and "$" not in text:
        return text
    text = re.sub(r"\\(?:SI|qty)" + _GROUP + _GROUP, r"\1 \2", _LAYOUT.sub("", text))
    text = re.sub(r"\\cubic\s*((?:\\(?:centi|deci))?\s*\\[A-Za-z]+)", r"\1^3", text)
    text = re.sub(r"\\tothe" + _GROUP, r"^\1", re.sub(rf"\\{_FONTS}(?:\[[^\]]*\])?(?=\s*\{{)", "", text))
    text = re.sub(r"\\([A-Za-z]+) ?", lambda name: _SIGNS.get(name[1], name[0]), text)
    text = re.sub(r"\\([%&#_])", r"\1", re.sub(r"\\[,;:! ]|~", " ", text))
    text = re.sub(r"[${}]", "", text).replace("^°", "°").replace("--", "-")
    return " ".join(text.split())


def is_latex(text: str) -> bool:
    """Whether text holds a LaTeX table, or the rows of one."""
    return (
        "\\\\" in text
        and re.search(r"^[^&\n#]*&.*\\\\[ \t]*(?:[\\\[%].*)?$", text[:100_000], re.M) is not None
    )


def latex_rows(text: str) -> Iterator[tuple[int, tuple[str, ...], bool]]:
    """Yield the line number and the cells of each row of a LaTeX table, and whether it is a comment."""
    spanning: dict[int, tuple[int, str]] = {}  # the rows that a \multirow has yet to fill, by column
    pending, start, last = "", 0, 0
    for number, line in enumerate([*text.split("\n"), r"\\"], 1):
        if comment := _COMMENT.search(line):
            line = line[: comment.start()]
            if not line.strip():
                last = max(number, last + 1)
                yield last, _cells(_ROW_END.sub("", comment[1]), {}), True
        *ended, rest = _ROW_END.split(line)
        for part in ended:
            if any(cells := _cells(f"{pending} {part}", spanning)):
                last = max(start or number, last + 1)  # rows on one line must still differ in number
                yield last, cells, False
            pending, start = "", 0
        pending += f" {rest}"
        if not start and _LAYOUT.sub("", rest).strip():
            start = number


def _cells(row: str, spanning: dict[int, tuple[int, str]]) -> tuple[str, ...]:
    if not (row := _LAYOUT.sub("", row)).strip():
        return ()
    row = re.sub(
        r"\\multicolumn\{(\d\d?)\}" + _GROUP + _GROUP, lambda cell: cell[3] + "&" * (int(cell[1]) - 1), row
    )
    cells = []
    for index, cell in enumerate(re.split(r"(?<!\\)&", row)):
        left, above = spanning.pop(index, (0, ""))
        if tall := re.search(r"\\multirow\{(\d+)\}(?:\{[^{}]*\}|\*)" + _GROUP, cell):
            cell = tall[2]
            spanning[index] = int(tall[1]) - 1, cell
        elif left > 0 and not cell.strip():
            spanning[index] = left - 1, above
            cell = above if re.search(r"(?:^|&)[\s${}-]*\d[\d.]*[\s$}]*(?:&|$)", row) else ""
        cells.append(_FOOTNOTE.sub("", without_markup(f"${cell}$")))
    return tuple(cells)


class Line(NamedTuple):
    """A line that is not blank. A comment's cells are those after its comment sign."""

    number: int
    cells: tuple[str, ...]
    text: str = ""
    comment: bool = False


HeaderTest = Callable[[Line, str], bool]  # whether a line, split at a delimiter, names known columns


def text_lines(text: str, name: str, is_header: HeaderTest) -> tuple[list[Line], str]:
    """Return the lines of a text table, and the delimiter that separates its cells."""
    if is_latex(text):
        rows = latex_rows(text)
        return [Line(n, cells, " ".join(cells), comment) for n, cells, comment in rows if cells], "&"
    texts = text.split("\n")
    if declared := re.fullmatch(r'"?sep=(.)"?\s*', texts[0], re.IGNORECASE):  # Excel's own convention
        texts[0] = ""
    delimiter = declared[1] if declared else _delimiter(texts, is_header)
    lines = []
    remaining = enumerate(texts, 1)
    for number, line in remaining:
        if _RULE.fullmatch(line):
            continue
        if sign := COMMENT.match(line):
            line = line[sign.end() :].strip()
            lines.append(Line(number, split(line, delimiter), line, comment=True))
            continue
        if delimiter != WHITESPACE and '"' in line:
            cells = _quoted_record(line, remaining, delimiter, f"{name}, line {number}")
        else:
            cells = split(line, delimiter)
        if any(cells):
            lines.append(Line(number, cells, line, comment=bool(COMMENT.match(cells[0]))))
    return _without_padding(lines) if delimiter == "\t" else lines, delimiter


def _without_padding(lines: list[Line]) -> list[Line]:
    """Drop empty cells where every row has equally many full ones: the tabs then only align."""
    counts = {len(line.cells) - line.cells.count("") for line in lines if not line.comment}
    if len(counts - {1}) > 1 or any(
        line.comment and len(line.cells) > max(counts, default=0) for line in lines
    ):
        return lines
    full = max(counts, default=0)
    return [
        line._replace(cells=cells) if len(cells := tuple(filter(None, line.cells))) == full else line
        for line in lines
    ]


def split(line: str, delimiter: str) -> tuple[str, ...]:
    """Return the cells of one line.

    >>> split("300  -4.2 ± 0.5  # run 2", WHITESPACE)
    ('300', '-4.2 ± 0.5')
    """
    if delimiter == WHITESPACE:
        words = _WORD.findall(line)
        end = next((at for at, word in enumerate(words) if at and word[0] in "#!"), None)
        return tuple(word.strip('"') for word in words[:end])
    if '"' not in line or len(line) > csv.field_size_limit():
        return _trimmed(re.sub(r"(?<=\d)\s+#\s.*", "", line).split(delimiter))
    return _trimmed(next(csv.reader([line], delimiter=delimiter, skipinitialspace=True)))


def _trimmed(cells: list[str]) -> tuple[str, ...]:
    return tuple(unguarded(cell.strip()) for cell in cells)


def _quoted_record(
    first: str, remaining: Iterator[tuple[int, str]], delimiter: str, place: str
) -> tuple[str, ...]:
    """Read one record, taking more lines while a quoted cell is open."""

    def feed() -> Iterator[str]:
        yield first + "\n"
        yield from (line + "\n" for _, line in remaining)
        raise csv.Error

    try:
        return _trimmed(next(csv.reader(feed(), delimiter=delimiter, skipinitialspace=True)))
    except csv.Error:
        raise InputError(f"{place}: a quotation mark is never closed") from None


def _delimiter(texts: list[str], is_header: HeaderTest) -> str:
    """Return the delimiter that splits the header as it does the rows of numbers below it.

    Of several, or with no header, it is the first that cuts out numbers about as well as any other,
    unless it does so only in the text that follows them.
    """
    top = [line[:2000] for line in texts[: 5 * SAMPLE] if not _RULE.fullmatch(line)]
    sample = [line for line in top if not COMMENT.match(line)][-SAMPLE:]
    rows = {mark: [split(line, mark) for line in sample] for mark in _DELIMITERS}
    for least in (2, 1):
        scores = {mark: sum(is_cut(cells, least) for cells in rows[mark]) for mark in _DELIMITERS}
        if best := max(scores.values()):
            break
    else:
        return next((mark for mark in _DELIMITERS[:-1] if any(mark in line for line in sample)), ",")
    good = [mark for mark in _DELIMITERS if scores[mark] >= best / 2]
    others = [mark for mark in _DELIMITERS if mark not in good and _rows_with_numbers(rows[mark]) >= best / 2]
    headings = [line[sign.end() :] if (sign := COMMENT.match(line)) else line for line in top[:SAMPLE]]
    headings = [line for line in headings if not _LEADING_NUMBER.match(line)]
    for mark in sorted(good + others, key=lambda mark: mark == WHITESPACE):
        if mark == WHITESPACE != good[0] and _leading_numbers(rows[good[0]]):
            break  # a header may be set out with spaces above rows that are not
        if any(is_header(Line(0, split(line, mark), line), mark) for line in headings):
            return mark
    if not any(cells and (is_number(cells[0]) or not cells[0]) for cells in rows[good[0]]):
        return next((mark for mark in good if _leading_numbers(rows[mark]) >= best / 2), good[0])
    return good[0]


def bare_numbers(cells: Sequence[str]) -> tuple[str, ...]:
    """Return cells without the units after their numbers, and with a zero for each uncalculated formula."""
    return tuple("0" if cell == UNCALCULATED else split_unit(cell)[0] for cell in cells)


def _rows_with_numbers(rows: list[tuple[str, ...]]) -> int:
    return sum(len(cells) > 1 and any(map(is_number, bare_numbers(cells))) for cells in rows)


def _leading_numbers(rows: list[tuple[str, ...]]) -> int:
    """Return how many rows begin with two numbers."""
    return sum(len(cells) > 1 and is_number(cells[0]) and is_number(cells[1]) for cells in rows)


def is_cut(cells: tuple[str, ...], least: int) -> bool:
    """Whether a row has `least` numbers, and no cell that is several numbers run together."""
    texts = [cell for cell in cells if not is_number(cell)]
    run_together = any(len(words := cell.split()) > 1 and all(map(is_number, words)) for cell in texts)
    return len(cells) > 1 and len(cells) - len(texts) >= least and not run_together


def line_list(numbers: Sequence[int]) -> str:
    """Return line numbers for a message.

    >>> line_list([4]), line_list(range(1, 9))
    ('line 4', 'lines 1, 2, 3, 4, 5 and 3 more')
    """
    more = f" and {len(numbers) - 5:,} more" if len(numbers) > 5 else ""
    return f"line{'s' * (len(numbers) > 1)} {', '.join(map(str, numbers[:5]))}{more}"
