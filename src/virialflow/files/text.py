"""From a user's bytes to text, and from text to names that compare and to numbers.

This is the one place where a file is decoded. Numbers are read as they are printed and typed:
`−122.7 ± 2.0`, `-14.565(27)`, `1.2D-4`, `3,5×10⁻⁶`.
"""

import codecs
import math
import re
import unicodedata
from collections.abc import Iterable
from decimal import Decimal, DecimalException
from functools import lru_cache
from pathlib import Path
from typing import Literal

from virialflow import limits
from virialflow.errors import InputError, warn

_MARKS = (  # UTF-32 first, since its little-endian mark begins with that of UTF-16
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_NOT_TEXT = {
    b"\xd0\xcf\x11\xe0": "an old Excel (.xls) or an encrypted workbook; save it as .xlsx or CSV",
    b"PK\x03\x04": "a zip archive or an office document, not text",
    b"\x1f\x8b": "compressed with gzip; unpack it first",
    b"%PDF": "a PDF, not text",
    b"{\\rtf": "rich text; save it as plain text",
}
_SUPERSCRIPTS = re.compile("[⁺⁻]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+")
_SIGNS = str.maketrans(dict.fromkeys("−–—‐‑‒", "-") | dict.fromkeys("\u200b\u200e\u200f\u2060") | {"’": "'"})
DecimalMark = Literal[".", ",", ""]  # empty where nothing shows which it is

_DIGITS = r"(?:\d{1,3}(?:[ ']\d{3})+(?:[.,]\d+)?|\d{1,3}(?:[.,]\d{3})+[.,]\d+|\d+[.,]?\d*|[.,]\d+)"
_POWER = r"(?:[eEdD][+-]?\d{1,3}| ?[x×*·] ?10\^[+-]?\d{1,3})"
_MEASURED = re.compile(
    rf"(?P<open>\()?(?P<value>(?:[+-] ?)?{_DIGITS})(?P<power>{_POWER})?"
    rf"(?: ?\((?P<concise>{_DIGITS})\)| ?± ?(?P<error>{_DIGITS})(?P<error_power>{_POWER})? ?(?P<percent>%)?)?"
    rf"(?(open)\)(?={_POWER}))(?P<common_power>{_POWER})?",
    re.ASCII,
)
_ORDINARY = re.compile(r"-?\d{1,15}(?:\.\d{1,20})?", re.ASCII)  # as most cells are
_EMPTY = {"", "-", "--", "?", ".", "na", "n/a", "n.a.", "#n/a", "nan", "none", "null"}
_GROUPED = re.compile(r"[1-9]\d{0,2}([.,])\d{3}(?:\1\d{3})*")  # 1,234 may be a thousand or one


def warn_about(file: object, sentence: str, kind: str = "assumed", **fields: object) -> None:
    """Issue a warning that begins with the name of a file. Most say what was assumed in reading it."""
    warn(f"{file}: {sentence}", kind, file=str(file), **fields)


def read_bytes(path: Path, max_bytes: int = limits.FILE_BYTES) -> bytes:
    """Return a file's content, or raise `InputError` if it is missing, unreadable or too large."""
    if path.is_dir():
        raise InputError(f"{path}: is a folder, not a file")
    try:
        limits.require_at_most(path.stat().st_size, max_bytes, f"bytes in {path}")
        with path.open("rb") as file:
            content = file.read(max_bytes + 1)  # a pipe has no size to ask for
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror or error}") from error
    limits.require_at_most(len(content), max_bytes, f"bytes in {path}")
    return content


def read_text(path: Path, max_bytes: int = limits.FILE_BYTES) -> str:
    """Return a file's text, with no byte-order mark and with every line ending in a line feed."""
    return decode(read_bytes(path, max_bytes), str(path))


def decode(content: bytes, name: str) -> str:
    r"""Decode UTF-8, UTF-16, UTF-32 or, with a warning, Windows-1252. `name` is for messages.

    >>> decode("T/°C\r\n25\r".encode("utf-16"), "data.txt")
    'T/°C\n25\n'
    """
    for signature, kind in _NOT_TEXT.items():
        if content.startswith(signature):
            raise InputError(f"{name}: is {kind}")
    encoding = _evident_encoding(content)
    try:
        text = content.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            raise InputError(f"{name}: is not valid {encoding.upper()} at byte {error.start}") from error
        text = content.decode("utf-8", errors="replace")
        fault = f"byte {error.start} is not valid UTF-8, and was replaced"
        if 2 * text.count("\ufffd") > len(re.findall(r"[^\x00-\x7f]", text)):  # more than a stray byte
            text, fault = (
                content.decode("cp1252", errors="replace"),
                "is not UTF-8, and was read as Windows-1252",
            )
        if "\0" not in text:
            warn_about(name, fault)
    text = text.rstrip("\0\x1a")  # padding, and the end-of-file mark of DOS
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise InputError(f"{name}, line {line}: has a NUL byte; the file is binary or damaged")
    return re.sub("\r+\n|[\r\x85\u2028\u2029]", "\n", text.replace("\ufeff", ""))


def _evident_encoding(content: bytes) -> str | None:
    """Return the encoding that a byte-order mark, or the zero bytes of UTF-16, give away."""
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    even, odd = content[0:400:2], content[1:400:2]
    if odd.count(0) > len(odd) / 2 > even.count(0):
        return "utf-16-le"
    if even.count(0) > len(even) / 2 > odd.count(0):
        return "utf-16-be"
    return None


@lru_cache(4096)
def plain(text: str) -> str:
    """Return text with ASCII signs, single spaces, and a caret before each superscript.

    >>> plain(" 10⁻⁶  m³ ")
    '10^-6 m^3'
    """
    if not text.isascii():
        text = _SUPERSCRIPTS.sub(r"^\g<0>", text.replace("º", "°").replace("˚", "°"))
        text = unicodedata.normalize("NFKC", text).translate(_SIGNS)
    return " ".join(text.replace("+/-", "±").replace("+-", "±").split())


@lru_cache(4096)
def name_key(name: str) -> str:
    """Return a name without its letter case, accents, spaces and punctuation.

    >>> name_key("u(B₂)"), name_key("Std. Dev."), name_key("+/-"), name_key("Température")
    ('ub2', 'stddev', '±', 'temperature')
    """
    return re.sub(r"[^\w±]|_", "", unicodedata.normalize("NFD", plain(name).casefold()))


def is_empty(cell: str) -> bool:
    """Whether a cell is blank, or holds a dash, `NA` or another sign of a missing value."""
    return plain(cell).casefold() in _EMPTY


def is_number(text: str) -> bool:
    """Whether text has the form of a number, with or without an uncertainty."""
    return _MEASURED.fullmatch(plain(text)) is not None


def decimal_mark(cells: Iterable[str]) -> DecimalMark:
    """Return the decimal mark that the numbers among `cells` show, if they show one."""
    points = commas = False
    for cell in cells:
        if ("," in cell or (not points and "." in cell)) and (match := _MEASURED.fullmatch(plain(cell))):
            digits = match["value"].lstrip("+- ")
            if digits.rfind(",") < digits.rfind("."):
                points = True
            elif "," in digits and not _GROUPED.fullmatch(digits):
                commas = True
                break
    return "," if commas else "." if points else ""


def parse_number(text: str, mark: DecimalMark = ".") -> float:
    """Return a finite number, or raise `ValueError` with the cause. An uncertainty is ignored.

    >>> parse_number("−1.2D-4"), parse_number("3,5×10⁻⁶", ",")
    (-0.00012, 3.5e-06)
    """
    return parse_measured(text, mark)[0]


def parse_measured(text: str, mark: DecimalMark = ".") -> tuple[float, float | None]:
    """Return a value and its uncertainty, if it has one, or raise `ValueError` with the cause.

    >>> parse_measured("-122.7 ± 2.0"), parse_measured("-14.565(27)"), parse_measured("(5 +/- 1)e3")
    ((-122.7, 2.0), (-14.565, 0.027), (5000.0, 1000.0))
    """
    if mark != "," and _ORDINARY.fullmatch(text):
        return float(text), None
    match = _MEASURED.fullmatch(plain(text))
    if not match or (match["power"] and match["common_power"]):
        raise ValueError(f"{text[:40]!r} is not a number")
    try:
        value, error = _evaluate(match, mark)
    except DecimalException:
        raise ValueError(f"{text[:40]!r} is not a number") from None
    if not math.isfinite(value) or not math.isfinite(error or 0):
        raise ValueError(f"{text[:40]!r} is too large")
    return float(value), None if error is None else float(error)


def _evaluate(match: re.Match[str], mark: DecimalMark) -> tuple[Decimal, Decimal | None]:
    digits = _decimal(match["value"], mark)
    own, common = _exponent(match["power"]), _exponent(match["common_power"])
    value = digits.scaleb(own + common)
    if concise := match["concise"]:
        last_place = int(digits.as_tuple().exponent) if concise.isdigit() else 0
        return value, _decimal(concise, mark).scaleb(last_place + own + common)
    if not match["error"]:
        return value, None
    error = _decimal(match["error"], mark)
    if match["error_power"] and not match["power"] and not match["open"] and error < abs(value):
        raise ValueError(f"{match[0]!r} is ambiguous: put brackets round what the power of ten multiplies")
    error = error.scaleb(_exponent(match["error_power"]))
    return value, abs(value) * error / 100 if match["percent"] else error.scaleb(common)


def _exponent(power: str | None) -> int:
    return int(re.split(r"[eEdD^]", power)[-1]) if power else 0


def _decimal(digits: str, mark: DecimalMark) -> Decimal:
    digits = digits.replace(" ", "").replace("'", "")
    if "," in digits and "." in digits:
        digits = digits.replace(min(",.", key=digits.rfind), "")
    elif (grouped := _GROUPED.fullmatch(digits.lstrip("+-"))) and grouped[1] != (mark or "."):
        raise ValueError(
            f"{digits!r} is ambiguous: {grouped[1]!r} may mark decimals or thousands; "
            "write every number with a decimal point and no thousands separator"
        )
    return Decimal(digits.replace(",", "."))
