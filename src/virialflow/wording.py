"""How numbers, units, formulas and lists are written, in every figure, page and table."""

import math
import re

_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
_FORMULA = re.compile(r"(?:[a-z]+-)?(?:\(?[A-Z][a-z]?(?:[2-9]|[1-9]\d)?(?:\)[2-9])?)+")
_ISOTOPE = re.compile(r"(?:He|Ne|Ar|Kr|Xe)\d+")  # He3 is no molecule


def number(value: float | None, digits: int = 3) -> str:
    """Return a number to some significant digits, with a power of ten only if it is very large or small.

    >>> number(12345.6), number(-0.012345), number(2.0), number(3e-7), number(None)
    ('12300', '−0.0123', '2', '3×10⁻⁷', '')
    """
    if value is None or math.isnan(value):
        return ""
    text = f"{value + 0.0:.{digits}g}"
    return _printed(f"{float(text):.0f}" if "e+" in text and abs(value) < 1e7 else text)


def plus_minus(value: float, error: float | None, digits: int = 6) -> str:
    """Return a value rounded to two digits of its error, or to `digits` of its own if it has none.

    >>> plus_minus(-122.8712, 0.347), plus_minus(1234.5, 260), plus_minus(-5.2, None)
    ('−122.87 ± 0.35', '1230 ± 260', '−5.2')
    >>> plus_minus(5.6712e-18, 2.1e-21)
    '(5.6712 ± 0.0021)×10⁻¹⁸'
    """
    if not error or not 1e-16 * abs(value) < error < math.inf:
        return number(value, digits)
    from uncertainties import ufloat

    is_plain = 1e-4 <= max(abs(value), error) < 1e7
    places = 1 - math.floor(math.log10(error))  # its fixed format would keep the units of 1234 ± 260
    both = ufloat(round(value, places) + 0.0, round(error, places))
    return _printed(format(both, ".2uf" if is_plain else ".2ue").replace("+/-", " ± "))


def to_error(value: float, error: float) -> str:
    """Return a value alone, rounded as `plus_minus` rounds it.

    >>> to_error(0.386713, 0.0061), to_error(179.175, 24), to_error(5.6712e-18, 2.1e-21)
    ('0.3867', '179', '5.6712×10⁻¹⁸')
    """
    return re.sub(r"[()]| ± [\d.]+", "", plus_minus(value, error, 5))


def rounded(value: float, error: float) -> tuple[str, str]:
    """Return a value and its error, both to the error's second digit, as plain numbers that can be pasted.

    >>> rounded(-122.8712, 0.347), rounded(1234.5, 260), rounded(5.6712e-18, 2.1e-21), rounded(-0.001, 0.996)
    (('-122.87', '0.35'), ('1230', '260'), ('5.6712e-18', '2.1e-21'), ('0.0', '1.0'))
    """
    if not (math.isfinite(value) and 0 < error < math.inf):
        return f"{value:g}", f"{error:g}"
    places = 1 - int(f"{error:.1e}".partition("e")[2])

    def written(number: float) -> str:
        number = round(number, places) + 0.0
        if 1e-4 <= abs(number) < 1e7 or (not number and places <= 6):
            return f"{number:.{max(places, 0)}f}"
        power = int(f"{number:.15e}".partition("e")[2])
        return f"{number:.{max(places + power, 0)}e}" if number else "0"

    return written(value), written(error)


def _printed(text: str) -> str:
    digits, _, power = text.partition("e")
    return digits.replace("-", "−") + (f"×10{str(int(power)).translate(_SUPERSCRIPTS)}" if power else "")


def unit_text(unit: str) -> str:
    """Return a unit with its powers raised, and nothing for a pure number. Matplotlib can draw it too.

    >>> unit_text("1e-30 C2 m8/(J2 mol2)"), unit_text("cm3/mol"), unit_text("1/K"), unit_text("1")
    ('10⁻³⁰ C² m⁸ J⁻² mol⁻²', 'cm³ mol⁻¹', 'K⁻¹', '')
    >>> unit_text("Eh a0^6")
    'Eh a₀⁶'
    """
    above, _, below = unit.replace("a0", "a₀").replace("^", "").partition("/")
    factors = [one for one in above.split() if one != "1"]
    factors += [re.sub(r"(?<=\D)(\d*)$", lambda m: f"-{m[1] or 1}", one) for one in below.strip("()").split()]
    return " ".join(
        re.sub(r"(?<=[^\d-])-?\d+$", lambda m: m[0].translate(_SUPERSCRIPTS), one).replace("1e", "10")
        for one in factors
    )


def with_unit(value: str, unit: str) -> str:
    """Return a written value followed by its unit.

    >>> with_unit("0.7", "cm3/mol"), with_unit("2.0 ± 0.1", "1e-27 C2 m5/(J2 mol)"), with_unit("3", "1")
    ('0.7 cm³ mol⁻¹', '(2.0 ± 0.1) × 10⁻²⁷ C² m⁵ J⁻² mol⁻¹', '3')
    """
    if unit.startswith("1e"):
        value = (f"({value})" if "±" in value else value) + " ×"
    return f"{value} {unit_text(unit)}".strip()


def per_unit(symbol: str, unit: str) -> str:
    """Return the heading of a column, or the label of an axis.

    >>> per_unit("B", "cm3/mol"), per_unit("n", "1")
    ('B / cm³ mol⁻¹', 'n')
    """
    return " / ".join(filter(None, (symbol, unit_text(unit))))


def math_symbol(symbol: str) -> str:
    r"""Return a symbol for Matplotlib: its letter in italics, and its subscript lowered.

    >>> [math_symbol(symbol) for symbol in ("B_R", "B_ε", "ε/k", "σ(O)", "dB/dT")]
    ['$B_{\\mathrm{R}}$', '$B_{ε}$', '$ε/k$', '$σ$(O)', 'dB/dT']
    """

    def typeset(parts: re.Match[str]) -> str:
        subscript = re.sub(r"[A-Za-z]+", r"\\mathrm{\g<0>}", parts[2] or "")
        return f"${parts[1]}_{{{subscript}}}$" if subscript else f"${parts[1]}$"

    return re.sub(r"^([A-Za-zα-ω](?:/k)?)(?:_([A-Za-zα-ω\d,]+))?(?![A-Za-z_])", typeset, symbol)


def literal(text: str) -> str:
    """Return a user's text so that Matplotlib draws it as it is, and never as mathematics."""
    escaped = text.replace("$", r"\$")
    return f"\N{ZERO WIDTH SPACE}{escaped}" if text.startswith("_") else escaped  # legends hide "_…"


def axis_label(symbol: str, unit: str) -> str:
    """Return the label of a Matplotlib axis: the typeset symbol over its unit."""
    return per_unit(math_symbol(symbol), unit)


def formula_text(name: str) -> str:
    """Return a chemical formula with its subscripts lowered. Any other name stays as it is.

    >>> [formula_text(name) for name in ("CH3OCH3", "n-C4H10", "N2+CO2", "R134a", "run2", "He3")]
    ['CH₃OCH₃', 'n-C₄H₁₀', 'N₂+CO₂', 'R134a', 'run2', 'He3']
    """

    def lowered(word: re.Match[str]) -> str:
        is_formula = _FORMULA.fullmatch(word[0]) and not _ISOTOPE.fullmatch(word[0]) and word[0][0] != "R"
        return word[0].translate(_SUBSCRIPTS) if is_formula else word[0]

    return re.sub(r"(?:\b[a-z]+-)?[\w()]+", lowered, name)


def counted(count: int, noun: str) -> str:
    """Return a count with its noun, in the plural if need be."""
    return f"{count} {noun}" + ("" if count == 1 else "es" if noun.endswith("s") else "s")
