"""Units as the literature and quantum-chemistry programs write them: their symbols, and their size in SI."""

import math
import re
from contextlib import suppress
from dataclasses import dataclass, field
from functools import lru_cache

from scipy import constants

from virialflow import limits
from virialflow.effects.entries import EFFECTS
from virialflow.errors import InputError, warn
from virialflow.files.text import is_number, name_key, plain

BOHR = constants.value("Bohr radius")
HARTREE = constants.value("Hartree energy")
STATCOULOMB = 0.1 / constants.c
DEBYE = 1e-20 * STATCOULOMB

AMAGAT = constants.atm / (constants.R * constants.zero_Celsius)  # mol/m³, of the ideal gas

Powers = dict[str, int]  # of C, m, J, mol, kg, s and K
Measure = tuple[float, Powers]

_PREFIXES = {"p": 1e-12, "n": 1e-9, "μ": 1e-6, "u": 1e-6, "m": 1e-3, "c": 0.01, "d": 0.1, "h": 100.0}
_PREFIXES |= {"k": 1e3, "M": 1e6, "G": 1e9, "T": 1e12, "": 1.0}
_PASCAL = {"J": 1, "m": -3}
_SYMBOLS: dict[str, Measure] = {
    prefix + symbol: (_PREFIXES[prefix] * size, powers)
    for symbols, prefixes, size, powers in (
        ("m", "pnμumcd", 1.0, {"m": 1}),
        ("metre meter metres meters", "", 1.0, {"m": 1}),
        ("micron microns micrometre micrometer micrometres micrometers", "", 1e-6, {"m": 1}),
        ("nanometre nanometer nanometres nanometers", "", 1e-9, {"m": 1}),
        ("Å A ang angstrom angstroms ångström", "", 1e-10, {"m": 1}),
        ("bohr bohrs", "", BOHR, {"m": 1}),
        ("ft", "", constants.foot, {"m": 1}),
        ("L l", "μm", 1e-3, {"m": 3}),
        ("litre liter litres liters", "", 1e-3, {"m": 3}),
        ("cc ccm", "", 1e-6, {"m": 3}),
        ("mol mole", "μmk", 1.0, {"mol": 1}),
        ("gmol gmole moles", "", 1.0, {"mol": 1}),
        ("lbmol lbmole", "", 1e3 * constants.pound, {"mol": 1}),
        ("molecule molecules molec atom particle", "", 1 / constants.N_A, {"mol": 1}),
        ("amagat amagats amg Am", "", AMAGAT, {"mol": 1, "m": -3}),
        ("C", "", 1.0, {"C": 1}),
        ("e", "", constants.e, {"C": 1}),
        ("esu statC", "", STATCOULOMB, {"C": 1}),
        ("D debye debyes", "", DEBYE, {"C": 1, "m": 1}),
        ("B buckingham buckinghams", "", 1e-10 * DEBYE, {"C": 1, "m": 2}),
        ("J", "k", 1.0, {"J": 1}),
        ("cal", "k", constants.calorie, {"J": 1}),
        ("erg", "", constants.erg, {"J": 1}),
        ("eV", "m", constants.eV, {"J": 1}),
        ("Eh Ha hartree hartrees", "μum", HARTREE, {"J": 1}),
        ("millihartree", "", 1e-3 * HARTREE, {"J": 1}),
        ("microhartree", "", 1e-6 * HARTREE, {"J": 1}),
        ("wavenumber wavenumbers", "", 100.0, {"m": -1}),
        ("Ry rydberg", "", HARTREE / 2, {"J": 1}),
        ("V", "", 1.0, {"J": 1, "C": -1}),
        ("F", "", 1.0, {"C": 2, "J": -1}),
        ("g", "mk", 1e-3, {"kg": 1}),
        ("u amu Da", "", constants.atomic_mass, {"kg": 1}),
        ("s", "", 1.0, {"s": 1}),
        ("min", "", 60.0, {"s": 1}),
        ("h", "", 3600.0, {"s": 1}),
        ("Hz", "kMGT", 1.0, {"s": -1}),
        ("K", "m", 1.0, {"K": 1}),
        ("kelvin kelvins", "", 1.0, {"K": 1}),
        ("R", "", constants.R, {"J": 1, "mol": -1, "K": -1}),
        ("Pa", "mhkMG", 1.0, _PASCAL),
        ("bar", "mk", constants.bar, _PASCAL),
        ("atm", "", constants.atm, _PASCAL),
        ("Torr", "m", constants.torr, _PASCAL),
        ("mmHg", "", 133.322387415, _PASCAL),
        ("psi psia", "", constants.psi, _PASCAL),
        ("percent", "", 0.01, {}),
        ("permille", "", 1e-3, {}),
        ("ppm", "", 1e-6, {}),
        ("ppb", "", 1e-9, {}),
    )
    for symbol in symbols.split()
    for prefix in ("", *prefixes)
}
_ANY_CASE = {symbol.casefold(): meaning for symbol, meaning in _SYMBOLS.items()}  # MPa wins over mPa
_FACTOR = re.compile(r"([^\W\d_]+)(?:\^?([+-]?\d)(?!\d))?[-\s.*·⋅∙•×_]*")
TEN = r"(?:10(?:\^|\*\*)[({]?([+-]?\d{1,2})[)}]?|10(-\d{1,2})|1(?:\.0)?[eE]([+-]?\d{1,2})|1(0{2,9}))(?!\d)"
TIMES = r"\s*[x×*·⋅]?\s*"
_UNIT_WORD = "|".join(  # of the single letters, only those that seldom name a quantity
    [
        r"(?:°|deg(?:rees?)?)[ _.]?[CFK]?|celsius|fahrenheit|per|[mLgJKCFVshÅ%‰]",
        *(symbol for symbol in _ANY_CASE if len(symbol) > 1 and not symbol.startswith("per")),
    ]
)
_UNIT = re.compile(
    rf"[(\[ ]*(?:1 ?/ ?)?(?:(?:{_UNIT_WORD})(?![a-z])[-+^\d ./*·⋅_()\[\]{{}}]*)+", re.IGNORECASE
)


def split_unit(cell: str) -> tuple[str, str]:
    """Return the number and the unit of a cell such as `20 °C`, or else the cell itself and no unit."""
    if (
        cell.strip("0123456789.,+-eE ")
        and not is_number(cell)
        and (match := re.fullmatch(r"(.*?[\d.)]) ?([^\W\d]\D.*|°.*|[KCF])", plain(cell[:80])))
    ):
        for start in re.finditer(r"(?<=[\d.)]) ?(?=[^\W\d]|°)", match[0]):
            number, unit = match[0][: start.start()], match[0][start.end() :]
            if is_number(number) and _UNIT.fullmatch(unit):
                return number, unit
    return cell, ""


def split_scale(unit: str) -> tuple[float, str]:
    """Return the power of ten with which a unit begins, and the rest of the unit.

    >>> split_scale("(10⁻⁶ m³/mol)")
    (1e-06, 'm^3/mol')
    """
    unit = unbracketed(plain(unit))
    if match := re.match(TIMES + TEN + TIMES, unit):
        return float(f"1e{power_of_ten(match)}"), unbracketed(unit[match.end() :])
    return 1.0, unit


def looks_like_unit(text: str) -> bool:
    """Whether text is made of the symbols of common units, or is a power of ten."""
    scale, unit = split_scale(text)
    return bool(_UNIT.fullmatch(unit)) if unit else scale != 1


def power_of_ten(match: re.Match[str]) -> int:
    """Return the exponent in a match of `TEN`."""
    return len(match[4]) if match[4] else int(match[1] or match[2] or match[3])


def unbracketed(text: str) -> str:
    """Return text without any brackets that enclose all of it."""
    text = text.strip()
    inner = text[1:-1]
    if text[:1] + text[-1:] in ("()", "[]", "{}") and inner.find(text[0]) <= inner.find(text[-1]):
        return inner.strip()
    return text


@lru_cache(1024)
def parse_unit(unit: str, any_case: bool = False) -> Measure | None:
    """Return a unit's size and dimension. All that follows a solidus is in the denominator."""
    unit = re.sub(r"a_?0", " bohr", re.sub(r"(?:^|[ _])per[ _]", "/", unit.replace("**", "^")))
    unit = unit.replace("E_h", "Eh")
    unit = re.sub(r" units?\b", "", unit).replace("‰", " permille")
    unit = re.sub(r"_(k?mol\d?)$", r"/\1", unit)  # as in the heading B_cm3_mol
    unit = re.sub(r"(?<![A-Za-z])([CF])m(?!ol)", r"\1 m", re.sub(r"\^[({](-?\d)[)}]", r"^\1", unit))
    unit = re.sub(r"\(([^()]+)\)\^?(-?\d)(?!\d)", _distributed, unit.replace("%", " percent"))
    size, powers = 1.0, dict[str, int]()
    for position, part in enumerate(re.sub(r"[()\[\]]", " ", unit).split("/")):
        if _FACTOR.sub("", part).strip() not in ("", "1", "-"):
            return None
        if part.strip().startswith("-") and unit.strip() != "-":
            return None
        for word, exponent in _FACTOR.findall(part):
            meanings = [_ANY_CASE.get(word.casefold())] if any_case else _run_together(word)
            for meaning, power in zip(reversed(meanings), (int(exponent or 1), 1), strict=False):
                if meaning is None:
                    return None
                power *= -1 if position else 1
                size *= meaning[0] ** power
                for base, count in meaning[1].items():
                    powers[base] = powers.get(base, 0) + count * power
    return size, {base: count for base, count in powers.items() if count}


def _run_together(word: str) -> list[Measure | None]:
    """Return the meaning of a symbol, or of two that are written as one word, as in DÅ or Jmol."""
    if word not in _SYMBOLS and len(word) < 20:
        for cut in reversed(range(1, len(word))):
            if word[:cut] in _SYMBOLS and word[cut:] in _SYMBOLS:
                return [_SYMBOLS[word[:cut]], _SYMBOLS[word[cut:]]]
    return [_SYMBOLS.get(word)]


def _distributed(group: re.Match[str]) -> str:
    """Write (cm3/mol)^2 as cm6 mol-2."""
    if _FACTOR.sub("", group[1]).strip("/ "):
        return "?"
    return " ".join(
        f"{word}^{int(exponent or 1) * int(group[2]) * (-1 if position else 1)}"
        for position, part in enumerate(group[1].split("/"))
        for word, exponent in _FACTOR.findall(part)
    )


FOUR_PI_EPSILON_0 = 4 * math.pi * constants.epsilon_0

_TYPED = re.compile(r"([+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?) ?([^\d\s.,].*)?")


@dataclass(frozen=True)
class Quantity:
    """A kind of quantity, by its SI unit.

    `equivalents` are units of another dimension that custom allows, with their size in SI.
    """

    si_unit: str
    examples: str
    equivalents: dict[str, float] = field(default_factory=dict)
    atomic_unit: float | None = None

    def size(self, unit: str) -> float:
        """Return the size of a unit in SI, or raise `InputError` if it measures something else.

        >>> round(DIPOLE.size("debye") * 1e30, 5), round(POLARIZABILITY.size("Å³") * 1e40, 5)
        (3.33564, 1.11265)
        """
        scale, rest = split_scale(unit)
        if self.atomic_unit and name_key(rest) in ("au", "atomicunit", "atomicunits"):
            return scale * self.atomic_unit
        for any_case in (False, True):
            given = parse_unit(rest, any_case)
            for known, size in {self.si_unit: 1.0, **self.equivalents}.items():
                wanted = parse_unit(known) or parse_unit(known, any_case=True)
                if given and wanted and given[1] == wanted[1]:
                    if any_case and rest.casefold() == "mpa":
                        warn(f"took the unit {rest!r} for MPa, not mPa", "assumed")
                    return scale * size * given[0] / wanted[0]
        raise InputError(f"the unit {unit!r} does not fit here; use one such as {self.examples}")

    def fits(self, unit: str) -> bool:
        """Whether a unit is one of this quantity."""
        with suppress(InputError):
            return self.size(unit) > 0
        return False

    def factor(self, unit: str, to: str) -> float:
        """Return what turns a number in `unit` into one in the unit `to`.

        >>> PRESSURE.factor("bar", "kPa"), round(ENERGY.factor("eV", "cm-1"), 2)
        (100.0, 8065.54)
        """
        return rounded(self.size(unit) / self.size(to))

    def convert(self, number: float, unit: str, to: str) -> float:
        """Return a number that is in `unit` in the unit `to`."""
        return rounded(number * self.factor(unit, to))

    def parse(self, text: str, to: str) -> float:
        """Return a quantity as people type it, in the unit `to`, which is also that of a bare number.

        >>> LENGTH.parse("3.4Å", "nm"), PRESSURE.parse("760 Torr", "Pa"), TEMPERATURE.parse("25C", "K")
        (0.34, 101325.0, 298.15)
        """
        number, unit = self._number_and_unit(text)
        return self.convert(number, unit, to) if unit else number

    def parse_range(self, text: str, to: str) -> list[float]:
        """Return one quantity, or those of FIRST:LAST:STEP. A part with no unit has that of the others.

        >>> TEMPERATURE.parse_range("0:50:25C", "K")
        [273.15, 298.15, 323.15]
        """
        if ":" not in text:
            return [self.parse(text, to)]
        parts = [self._number_and_unit(part) for part in text.split(":")]
        named = {unit for _, unit in parts if unit} or {to}
        if len(parts) != 3 or (len(named) > 1 and not all(unit for _, unit in parts)):
            raise InputError(f"{text!r} is not a range FIRST:LAST:STEP, such as 200:400:50")
        first, last = (self.convert(number, unit or min(named), to) for number, unit in parts[:2])
        step = abs(parts[2][0]) * self.factor(parts[2][1] or min(named), to)
        if not 0 < step < math.inf or not math.isfinite(steps := abs(last - first) / step):
            raise InputError(f"the range {text!r} needs finite ends, and a step that is not zero")
        count = math.floor(steps + 1e-9) + 1
        limits.require_at_most(count, limits.TEMPERATURES, f"values in the range {text}")
        return [float(f"{first + math.copysign(index * step, last - first):.12g}") for index in range(count)]

    def _number_and_unit(self, text: str) -> tuple[float, str]:
        with suppress(ValueError):
            return float(text), ""
        if match := _TYPED.fullmatch(plain(text)):
            return float(match[1]), match[2] or ""
        raise InputError(f"{text!r} is not a number, with or without a unit such as {self.examples}")


class _Temperature(Quantity):
    """Temperatures on a scale with its own zero. `size` and `factor` are those of a difference."""

    def size(self, unit: str) -> float:
        return _scale(unit)[0]

    def convert(self, number: float, unit: str, to: str) -> float:
        (degree, zero), (new_degree, new_zero) = _scale(unit), _scale(to)
        if (degree, zero) == (new_degree, new_zero):
            return number
        return round((number * degree + zero - new_zero) / new_degree, 10)


@lru_cache(64)
def _scale(unit: str) -> tuple[float, float]:
    """Return the degree and the zero of a scale, in kelvin."""
    name = re.sub(
        r"^(?:degrees?|deg|grad|o)",
        "",
        re.sub(r"(?i)I(?:TS|PTS)-?\d\d|[\s°_.,:;()\[\]{}]|\^(?=[°o])", "", plain(unit)).casefold(),
    )
    if name not in _SCALES:
        raise InputError(f"the temperature unit {plain(unit)!r} is not known; use {TEMPERATURE.examples}")
    return _SCALES[name]


_SCALES = {
    name: (degree, zero)
    for names, degree, zero in (
        ("k kelvin kelvins к", 1.0, 0.0),
        ("mk", 1e-3, 0.0),
        ("c celsius centigrade с", 1.0, constants.zero_Celsius),
        ("f fahrenheit", 5 / 9, 459.67 * 5 / 9),
        ("r rankine", 5 / 9, 0.0),
    )
    for name in names.split()
}


def rounded(value: float) -> float:
    """Drop the last bits of a number, which a change of unit disturbs."""
    return float(f"{value:.14g}")


def _electric(charge: int, length: int, energy: int, examples: str, **more: float) -> Quantity:
    """Return the quantity C^charge m^length / J^energy, which takes atomic and electrostatic units."""
    parts = (("C", charge), (" m", length), ("/J", energy))
    si_unit = "".join(f"{base}{power}".removesuffix("1") for base, power in parts if power)
    equivalents = {"esu": STATCOULOMB**charge * 0.01**length / constants.erg**energy}
    if charge == 2:  # with 4πε₀ = 1, a polarizability is a power of length
        equivalents[f"m{length + 1}"] = FOUR_PI_EPSILON_0
    atomic_unit = constants.e**charge * BOHR**length / HARTREE**energy
    return Quantity(
        si_unit, f"{examples}, au, esu or {si_unit}".lstrip(", "), equivalents | more, atomic_unit
    )


DIPOLE = _electric(1, 1, 0, "debye")
QUADRUPOLE = _electric(1, 2, 0, "buckingham")
POLARIZABILITY = _electric(2, 2, 1, "Å3, cm3/mol", **{"m3/mol": 3 * constants.epsilon_0 / constants.N_A})
A_TENSOR = _electric(2, 3, 1, "Å4")
C_TENSOR = _electric(2, 4, 1, "Å5")
BETA = _electric(3, 3, 2, "")
GAMMA = _electric(4, 4, 3, "")
PHI = _electric(3, 4, 2, "")
INERTIA = Quantity("kg m2", "u Å2, g cm2 or kg m2", atomic_unit=constants.m_e * BOHR**2)
FREQUENCY = Quantity("Hz", "MHz, GHz, cm-1 or K", {"m-1": constants.c, "K": constants.k / constants.h})
MOLAR_MASS = Quantity("kg/mol", "g/mol or u", {"kg": constants.N_A})
HEAT_CAPACITY = Quantity("J/(mol K)", "R, J/(mol K) or cal/(mol K)")
LENGTH = Quantity("m", "nm, µm, Å, pm or bohr", atomic_unit=BOHR)
ENERGY = Quantity(
    "J",
    "K, cm-1, eV, hartree, kJ/mol or kcal/mol",
    {"K": constants.k, "m-1": constants.h * constants.c, "Hz": constants.h, "J/mol": 1 / constants.N_A},
    HARTREE,
)
TEMPERATURE = _Temperature("K", "K, °C or °F")
PRESSURE = Quantity("Pa", "Pa, kPa, MPa, bar, atm, Torr or psi")
TIME = Quantity("s", "s, min or h")
RATIO = Quantity("1", "1, % or ppm")
VOLUME = Quantity("m3", "cm3, L or m3")
AMOUNT = Quantity("mol", "mol or mmol")
MASS = Quantity("kg", "g or kg")
MOLAR_VOLUME = Quantity("m3/mol", "cm3/mol, L/mol or m3/mol")
MOLAR_DENSITY = Quantity("mol/m3", "mol/m3, mol/L or amagat")
SPECIFIC_VOLUME = Quantity("m3/kg", "m3/kg or cm3/g")
MASS_DENSITY = Quantity("kg/m3", "kg/m3 or g/cm3")


@lru_cache(256)
def effect_factor(effect: str, unit: str, molar_mass_g_mol: float | None = None) -> float:
    """Return what turns a coefficient in `unit` into one in the effect's own unit.

    It may be per mole, per molecule, in amagat units or, with the molar mass, per mass.

    >>> effect_factor("pressure", "L mol⁻¹"), round(effect_factor("pressure", "Å³ per molecule"), 4)
    (1000.0, 0.6022)
    """
    own = EFFECTS[effect].unit
    si_unit = split_scale(own)[1]
    size, powers = parse_unit(si_unit) or (1.0, {})
    moles = -powers.get("mol", 0)
    per_molecule = " ".join(f"{base}^{power}" for base, power in powers.items() if base != "mol")
    per_mass = f"{per_molecule} kg^{-moles}"
    equivalents = {}
    if re.search(r"Å|\b(?:A|ang|[np]m|bohr|a_?0)", plain(unit)):  # a bare cm3 more likely lacks its /mol
        equivalents[per_molecule] = constants.N_A**moles / size
    if powers == {"m": 3 * moles, "mol": -moles} and re.search("am", unit, re.IGNORECASE):
        equivalents[f"amagat^{moles}"] = AMAGAT**-moles / size  # the amagat as a unit of volume
    if molar_mass_g_mol:
        equivalents[per_mass] = (molar_mass_g_mol / 1e3) ** moles / size
    elif (given := parse_unit(split_scale(unit)[1])) and given[1] == (parse_unit(per_mass) or (0, {}))[1]:
        raise InputError(f"the unit {unit!r} is per mass, which has a meaning for one gas only; use {own}")
    si_example = " ".join(f"{base}{power if power != 1 else ''}" for base, power in powers.items())
    return Quantity(si_unit, f"{own} or {si_example}", equivalents).factor(unit, own)


def to_kelvin(temperature: float, unit: str) -> float:
    """Convert a temperature in K, °C, °F or °R.

    >>> to_kelvin(25, "deg C")
    298.15
    """
    return TEMPERATURE.convert(temperature, unit, "K")


@lru_cache(256)
def conversion(unit: str, to: str) -> tuple[float, float]:
    """Return the factor, and then the offset, that turn a number in one unit into one in a like unit.

    >>> conversion("°C", "K"), conversion("bar", "kPa")
    ((1.0, 273.15), (100.0, 0.0))
    """
    if unit == to:
        return 1.0, 0.0
    if TEMPERATURE.fits(unit) and TEMPERATURE.fits(to):
        return TEMPERATURE.factor(unit, to), TEMPERATURE.convert(0.0, unit, to)
    return Quantity(split_scale(to)[1], to).factor(unit, to), 0.0


def same_unit(first: str, second: str) -> bool:
    """Whether two spellings stand for one unit."""
    with suppress(InputError):
        return conversion(first, second) == (1, 0)
    return False
