"""A column's heading, taken apart into its name, its unit, its sign and its power of ten."""

import re
import unicodedata
from dataclasses import dataclass, replace

from virialflow.files.tables.cells import without_markup
from virialflow.files.text import name_key, plain
from virialflow.files.units import TEN, TIMES, looks_like_unit, power_of_ten, split_scale, unbracketed

_SYMBOL = re.compile(
    r"(?:^|[\s\d×*·%])(?:u|uc|u_c|ur|u_r|u_?95|s|sd|std|σ|sigma|d|δ|delta|err|error|unc|uncertainty)$",
    re.IGNORECASE,
)
_ERROR_LAST = re.compile(r"(.+)[ _](std|sd|err|error|unc|uncertainty)", re.IGNORECASE)
_MINUS = re.compile(r"- ?(?=[\w(])|(?i:minus|negative|neg)(?:[ _.]+|(?=[A-Z(]))")
_FOOTNOTE = re.compile(r"(?<=\S) ?\^?([*'′″†‡§]+)$")
_PUNCTUATION = re.compile(  # what only joins or sets off the words of a name
    r"""(?<=\w)(?:-(?=\w\w|2)|°|=$)|\^(?=[A-Za-z]{3}|[0o°]$)|^<(?=.*>$)|(?<=\w)>$|[.:](?!\d)|(?<=\d)\.|[\w\s,;()\[\]{}#"±?]"""
)
_RUSSIAN = {"см": "cm", "дм": "dm", "нм": "nm", "м": "m", "л": "L", "моль": "mol", "кмоль": "kmol"}
_RUSSIAN |= {"К": "K", "С": "C", "Т": "T", "В": "B"}


@dataclass(frozen=True)
class Column:
    """A column of a table. Each of its numbers, times `scale`, is a quantity in `unit`."""

    index: int
    header: str = ""  # as written; empty in a table without a header
    name: str = ""
    unit: str = ""
    scale: float = 1.0  # negative under a heading such as −B
    footnote: str = ""  # a star or a prime, which may as well make it another quantity
    unit_below: str = ""  # its cell in a row of units
    unit_index: int | None = None  # of a column that gives each row's unit
    unit_varies: bool = False  # whether `unit` is only that of the first row
    mapped_to: str = ""  # the heading that the user gave in place of `header`

    @property
    def key(self) -> str:
        """The name in the form in which names are compared."""
        return name_key(self.name)

    @property
    def label(self) -> str:
        """The heading in quotes, or else the column's number, for a message."""
        return repr(self.header) if self.header else str(self.index + 1)


def marks(name: str) -> str:
    """Return the signs in a name that are more than punctuation, and may make it another quantity.

    >>> marks("|B|"), marks("B/2"), marks("Std.-dev. (B)")
    ('||', '/', '')
    """
    return "".join(
        sign
        for sign in _PUNCTUATION.sub("", plain(name).replace(".-", "-"))
        if not unicodedata.combining(sign)
    )


def parse_header(index: int, header: str, unit_below: str = "") -> Column:
    """Return the column that a heading, and its cell in a row of units, describe.

    A power of ten beside the name multiplies the quantity; one in the unit multiplies the unit.

    >>> for header in ("Temperature [°C]", "−10^6 B / m3 mol-1", "u(B) (1e-6 m3/mol)", "p_kPa", "error%"):
    ...     column = parse_header(0, header)
    ...     print(column.name, column.unit, column.scale, sep=" | ")
    Temperature | °C | 1.0
    B | m3 mol-1 | -1e-06
    u(B) | m3/mol | 1e-06
    p | kPa | 1.0
    error | % | 1.0
    """
    name, unit, footnote = _parts(header)
    name, factor = _name_and_factor(name)
    scale, unit = split_scale(unit)
    if "%" in name and not unit:
        name, unit = name.replace("%", "", 1).strip(), "%"
    if unit_below := _latin(unit_below) if unit_below.strip("-–—[]() ") else "":
        scale_below, below = split_scale(unit_below)
        if not unit or (not below and scale == 1):
            scale, unit = scale * scale_below, unit or below
    return Column(index, header.strip(), name, unit, scale * factor, footnote, unit_below)


def renamed(column: Column, heading: str) -> Column:
    """Return a column under the heading that a user gave it. What that leaves unsaid stays as it was.

    >>> column = renamed(parse_header(0, "-Bvir (L/mol)"), "B")
    >>> column.name, column.unit, column.scale
    ('B', 'L/mol', -1.0)
    """
    new = parse_header(column.index, heading)
    own_factor, new_factor = (_name_and_factor(_parts(text)[0])[1] for text in (column.header, heading))
    factor = own_factor if new_factor == 1 else new_factor
    if new.unit or new.scale != new_factor:
        unit, scale, below = new.unit, new.scale / new_factor, ""
    else:  # brackets may hold a remark, which the new heading settles
        is_unit = looks_like_unit(column.unit) or re.search(r"[\d/]", column.unit)
        unit, scale, below = column.unit if is_unit else "", column.scale / own_factor, column.unit_below
    return replace(
        new,
        header=column.header or heading,
        unit=unit,
        scale=scale * factor,
        unit_below=below,
        mapped_to=heading,
    )


def _latin(text: str) -> str:
    """Return text without markup, and with the Latin form of each Cyrillic symbol."""
    text = plain(without_markup(text[:300])).replace("E_h", "Eh")
    return text if text.isascii() else re.sub("[А-я]+", lambda word: _RUSSIAN.get(word[0], word[0]), text)


def _parts(header: str) -> tuple[str, str, str]:
    """Return a heading's name, its unit, and the star or prime that follows either."""
    header, footnotes = re.sub(r"(?<=[)\]]) ?\(ITS-?90\)$", "", _latin(header).rstrip(":")), []

    def bare(text: str) -> str:
        footnotes.extend(_FOOTNOTE.findall(text))
        return _FOOTNOTE.sub("", text)

    header = bare(header.strip("'") if header.startswith("'") else header)
    header = re.sub(r"(?i)^(t|temp|temperature)(?=°[CF]$)|(?<=^temp)(?=(?-i:[KCF])$)", r"\g<0> ", header)
    name, unit = _name_and_unit(header)
    if last := re.fullmatch(rf"(.+[)\]])( ?[x×*·⋅] ?{TEN})", header):  # as in "B (L/mol) × 10^3"
        if looks_like_unit((inner := _name_and_unit(last[1]))[1]):
            name, unit = inner[0] + last[2], inner[1]
    elif (error := _ERROR_LAST.fullmatch(header)) and looks_like_unit((inner := _name_and_unit(error[1]))[1]):
        name, unit = f"{inner[0]} {error[2]}", inner[1]  # as in "B (cm3/mol) error"
    return bare(name.strip()), unit, "".join(footnotes)


def _name_and_factor(name: str) -> tuple[str, float]:
    """Return a name without the signs and powers of ten round it, and what undoes them."""
    sign, power = 1, 0
    while True:
        name = unbracketed(name).removeprefix("+")
        if match := _MINUS.match(name):
            name, sign = name[match.end() :], -sign
        elif match := re.match(TEN + r"\s*[×*·⋅]?\s*(?:x |x(?=[A-Z(]))?", name):
            name, power = name[match.end() :], power + power_of_ten(match)
        elif match := re.search(rf"(?:\s*[x×*·⋅]\s*|\s|\.(?=10\^)){TEN}$", name):
            name, power = name[: match.start()], power + power_of_ten(match)
        elif (tenfold := re.sub(r"^10 ?[×*·⋅ ] ?(?=[^\W\d])| ?[x×*·⋅] ?10$", "", name, count=1)) != name:
            name, power = tenfold, power + 1
        else:
            return name.strip(), sign * float(f"1e{-power}")


def _name_and_unit(header: str) -> tuple[str, str]:
    """Split a heading at the first place after which comes a unit, known or marked as one."""
    marked = None
    for match in re.finditer(r"\s*[/,]\s*|\s+in\s+|\s*(?=[(\[{])|[\s_]+", header[:200]):
        name, unit = header[: match.start()], header[match.end() :]
        if (
            not name
            or name[-1] == " "
            or name.count("(") != name.count(")")
            or re.fullmatch(f"-? ?(?:{TEN}{TIMES})?", name)
        ):
            continue
        bracketed = unbracketed(unit) != unit
        if (match[0] == "_" and name in ("A", "B", "a", "b") and len(unit) == 1) or (
            unit[:1] == "(" and _SYMBOL.search(name) and not _is_unit_of_error(match[0], unit)
        ):
            continue  # B_K and u(K) are names
        if not match[0].strip() and re.match(TIMES + TEN, unit):
            continue  # in "B x 10^6" the factor belongs to the name
        if looks_like_unit(unit):
            return name, unit
        if not marked and ("/" in match[0] or bracketed) and unit not in ("(T)", "(t)"):
            marked = name, unit
    return marked or (header, "")


def _is_unit_of_error(gap: str, bracket: str) -> bool:
    """Whether the bracket after a word for an uncertainty holds its unit, and not its quantity."""
    inside = unbracketed(bracket)
    return looks_like_unit(bracket) and (
        bool(gap) or not re.match(r"[A-Za-z]\b(?![\^/])", inside.lstrip("("))
    )
