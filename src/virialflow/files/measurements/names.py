"""What the headings of a table of measurements stand for, in English and in other languages."""

import re
import shlex
from functools import lru_cache
from typing import NamedTuple

from virialflow.effects.entries import DEFAULT_EFFECT, MEASURABLE
from virialflow.files import units
from virialflow.files.tables import Column, Table
from virialflow.files.tables.assembly import UNIT_WORDS
from virialflow.files.tables.cells import UNCALCULATED
from virialflow.files.text import is_empty, is_number, name_key
from virialflow.files.units import split_unit


class Meaning(NamedTuple):
    """What a name stands for. Of two columns with one meaning, that with a `usual` name is taken."""

    role: str  # a key of _NAMES, "value" or "uncertainty"
    effect: str = ""  # of a value, if its name says
    of: str = ""  # "cross" or "mixture", for a value that is not one gas's
    usual: bool = True


_NAMES = {  # the usual names, and then the others
    "temperature": (
        "temperature T temp T90 t68",
        "Temperatur temperatura temperatuur temperatures hőmérséklet lämpötila teplota sıcaklık θερμοκρασία "
        "температура 温度 溫度 온도 absolutetemperature T48 θ",
    ),
    "wavelength": (
        "wavelength lambda λ wl",
        "Wellenlänge longueurdonde longituddeonda comprimentodeonda lunghezzadonda golflengte "
        "длинаволны 波长 波長",
    ),
    "gas": (
        "gas species molecule fluid substance compound",
        "gaz Stoff fluide fluido sustancia sostanza вещество газ 气体 gas1 component1 species1",
    ),
    "partner": ("partner", "gas2 component2 species2 secondgas"),
    "effect": ("effect", ""),
    "unit": ("unit units", " ".join(UNIT_WORDS)),
    "source": (
        "source reference ref citation",
        "Quelle fuente fonte referencia riferimento bron источник 来源",
    ),
    "table": ("table", ""),
    "status": ("status", ""),
    "note": (
        "note notes comment comments remark remarks",
        "Bemerkung Kommentar remarque nota notas примечание 备注",
    ),
}
_VALUES = "value B B2 Bexp B2exp Bmeas Bobs secondvirialcoefficient secondvirial virialcoefficient"
_OTHER_VALUES = {
    "": "Wert valeur valor valore waarde значение virial",
    "mixture": "Bm Bmix Bmixture mixturevirial",
}
_ERRORS = (
    "uncertainty u uc unc uncert error err errors σ sigma sd std stdev stddev stderr standarduncertainty "
    "stduncertainty standarddeviation standarderror ±"
)
_OTHER_ERRORS = (
    "uncertainties combineduncertainty combinedstandarduncertainty nStdUncertValue nCombStdUncertValue "
    "nUncertValue nCombUncertValue Fehler Unsicherheit Messunsicherheit Standardabweichung erreur "
    "incertitude écarttype incertidumbre erro incerteza errore incertezza fout onzekerheid погрешность "
    "误差 誤差 不确定度"
)
_RELATIVE = re.compile(r"^(?:relative|rel|percent|pct)|(?:relative|percent|pct)$")
_DIFFERENCES = ("d", "δ", "delta", "s")  # before or after a symbol, these too mean its uncertainty

_WORDS = [  # each pattern, and what it adds to the name of a coefficient
    (r"^(?:the|experimental|measured)|(?:experimental|measured|exp(?:tl?)?|meas|obs)$", ""),
    (r"^(?:second[eo]?|2nd|zweiter?|deuxieme|segundo|tweede|второи|第二|第2|2(?=vir))(?=\w{3})", ""),
    (r"^(?:3rd|3(?=vir)|dritter?|troisieme|tercei?ro?|terzo|derde|третии|第三|第3)(?=\w{3})", "third"),
    (r"(?:[ck]oeff?i[cz]ient[es]?|coeff?|коэффициент|系数|係数)(?:del|de|du|do|di)?", ""),
    (r"viri(?:aal|ale|al|el)|вириальныи|维里|位力|" + name_key("ビリアル"), "virial"),
]


def _keys(names: str) -> list[str]:
    return [name_key(name) for name in names.split()]


def _essence(key: str) -> str:
    """Return the key of a coefficient's name in English, without the words that tell nothing."""
    for pattern, replacement in _WORDS:
        key = re.sub(pattern, replacement, key)
    return key


_ERROR_KEYS = (*_keys(_ERRORS), *_keys(_OTHER_ERRORS))
_AFFIXES = [  # that make a name that of an uncertainty, and whether of a relative one
    *((affix, False) for affix in sorted(_ERROR_KEYS, key=len, reverse=True)),
    *((affix, True) for affix in _keys("urel ur relerror relerr relunc relativeerror relativeuncertainty")),
    *((affix, False) for affix in _DIFFERENCES),
]
_KNOWN = {
    **{
        key: Meaning(role, usual=not at)
        for role, both in _NAMES.items()
        for at in (1, 0)
        for key in _keys(both[at])
    },
    **{
        key: Meaning("value", of=of, usual=False)
        for of, names in _OTHER_VALUES.items()
        for key in _keys(names)
    },
    **dict.fromkeys(_keys(_VALUES), Meaning("value")),
    **dict.fromkeys((*_ERROR_KEYS, "ub"), Meaning("uncertainty")),
    **{
        name_key(column): Meaning("value", name, of)
        for name, effect in MEASURABLE.items()
        for of, columns in (("", effect.columns), ("cross", effect.cross_columns))
        for column in columns
    },
}
_COEFFICIENTS = {_essence(key): meant for key, meant in _KNOWN.items() if meant.role == "value"}


@lru_cache(4096)
def meaning(key: str) -> Meaning | None:
    """Return what a name stands for, by its key. It may be in words, a symbol, or both.

    >>> [meaning(name_key(name)).role for name in ("Temperatur T", "Zweiter Virialkoeffizient", "Fehler")]
    ['temperature', 'value', 'uncertainty']
    >>> meaning(name_key("reduced virial coefficient")) is None
    True
    """
    if key in _KNOWN or not key or len(key) > 80:
        return _KNOWN.get(key)
    essence = _essence(key)
    if essence in _COEFFICIENTS:
        return _COEFFICIENTS[essence]._replace(usual=False)
    if essence in ("t", "temperature"):
        return Meaning("temperature", usual=False)
    for text, names in ((key, _KNOWN), (essence, _COEFFICIENTS)):
        for cut in range(1, len(text)):
            symbol, words = sorted((text[:cut], text[cut:]), key=len)
            first, second = names.get(symbol), names.get(words)
            if first and second and first.role == second.role and len(symbol) < 5 < len(words):
                specific = [m for m in (first, second) if m.effect not in ("", DEFAULT_EFFECT) or m.of]
                if first.role in ("temperature", "wavelength", "value") and len(set(specific)) < 2:
                    return (specific or [first])[0]._replace(usual=False)
    return None


def role(key: str) -> str | None:
    """Return the part that a name plays in a table, if it is known."""
    if meant := meaning(key):
        return meant.role
    return "uncertainty" if (error := error_name(key)) and error.subject in ("b", "value") else None


class ErrorName(NamedTuple):
    """The name of a column of uncertainties, taken apart."""

    subject: str  # the key of what it is the uncertainty of, if it says
    relative: bool
    plain: bool  # false for dB and ΔB, which may as well be deviations


def error_name(key: str) -> ErrorName | None:
    """Return what a name such as u(B), B_err or relative error says, if it is that of an uncertainty."""
    bare = _RELATIVE.sub("", key)
    for affix, relative in _AFFIXES:
        if bare == affix and affix not in _DIFFERENCES:
            return ErrorName("", relative or bare != key, True)
    for affix, relative in _AFFIXES:
        for subject in (re.sub(f"^{affix}(?:of|in)?", "", bare), bare.removesuffix(affix)):
            if subject != bare and (meant := meaning(subject)) and meant.role in ("value", "temperature"):
                return ErrorName(subject, relative or bare != key, affix not in _DIFFERENCES)
    return None


def meaning_of(column: Column) -> Meaning:
    """Return what a column's name stands for, with no role if it is not known."""
    if column.key in ("c", "k") and column.name.startswith("°"):
        return Meaning("")
    return meaning(column.key) or Meaning("")


def mapping_hint(name: str, heading: str = "{}") -> str:
    """Return the end of a refusal that shows how to say what a column is."""
    return f", or say what it is with --column {shlex.quote(f'{heading}={name}')}"


def only_column(table: Table, columns: list[Column], what: str, name: str) -> Column | None:
    """Return the one of `columns` that is the `what`. A refusal shows how to give a column the `name`."""
    column = table.only(columns, what, hint=mapping_hint(name))
    if column and column.footnote:
        sign = f"the {column.footnote!r} in the heading {column.label}"
        if not column.unit:
            raise table.error(
                f"{sign} may mark a reduced or another quantity; give its unit"
                + mapping_hint(name, column.header)
            )
        table.warn(f"took {sign} for the sign of a footnote")
    return column


def holds_numbers(table: Table, column: Column) -> bool:
    """Whether any cell of a column is a number, or a temperature with its unit."""

    def is_value(cell: str) -> bool:
        number, unit = split_unit(cell.removesuffix("%"))
        return cell == UNCALCULATED or (
            is_number(number) and (not unit or "/" in unit or units.TEMPERATURE.fits(unit))
        )

    return any(is_value(cell) for row in table.rows if not is_empty(cell := row.cells[column.index]))
