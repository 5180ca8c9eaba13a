"""A rigid molecule of RASPA 2: its own `.def` file, with those of its force field beside it.

`pseudo_atoms.def` has each type's mass and charge, `force_field_mixing_rules.def` its ε/k in K and σ in Å,
and `force_field.def` any pairs that do not follow the mixing rule. RASPA finds each entry by its place in the
file, skips the heading before it, and compares names without regard to case.
"""

import itertools
import math
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from virialflow.errors import InputError, located, note, unknown
from virialflow.files.force_fields import MIXING_RULES, OVERRIDES, PSEUDO_ATOMS
from virialflow.files.force_fields.sites import centred, core
from virialflow.files.text import is_number, parse_number, read_text, warn_about
from virialflow.molecule.properties import ZERO, Vector
from virialflow.potentials.sites import CombiningRule, Site, SitePair, Sites

Core = tuple[float, float]  # σ and ε/k

_RULES: dict[str, CombiningRule] = {"lorentzberthelot": "lorentz-berthelot", "jorgensen": "jorgensen"}
# Smoothing and continuous fractions are devices of a simulation, which leave the potential as it is.
_LENNARD_JONES = re.compile(r"(feynman-hibbs-)?lennard-jones2?(-continuous-fractional)?(-smoothed[35])?")
_NO_POTENTIAL = re.compile(r"(none|zero-potential)(-?continuous-?fractional)?")
_BOND_LENGTH_AT = {"fixed-bond": 3, "harmonic-bond": 4}  # the word of a bond's line that is its length


class _Lines:
    """The entries of one file, read in order. Any fault names the line."""

    def __init__(self, text: str, path: Path) -> None:
        self.path, self.number = path, 0
        self._lines = text.rstrip().split("\n")

    def _skip_comments(self) -> bool:
        start = self.number
        while not self.ended and self._lines[self.number].strip()[:1] in ("", "#"):
            self.number += 1
        return self.number > start

    @property
    def ended(self) -> bool:
        return self.number >= len(self._lines)

    @property
    def only_comments_left(self) -> bool:
        return all(line.strip()[:1] in ("", "#") for line in self._lines[self.number :])

    def rows(self, count: int, what: str, least_words: int = 1) -> Iterator[list[str]]:
        """Yield the words of some rows after their heading, which need not be marked as a comment."""
        if count and not self._skip_comments():
            self.number += 1
        for _ in range(count):
            self._skip_comments()
            if self.ended:
                raise InputError(f"{self.path}: ends before {what}; check the counts above it")
            words = re.split(r"//|\s#", self._lines[self.number])[0].split()
            self.number += 1
            if len(words) < least_words:
                raise InputError(f"{self.place}: must hold {what}")
            yield words

    def entry(self, what: str) -> list[str]:
        return next(self.rows(1, what))

    def counts(self, what: str) -> list[int]:
        """Return the whole numbers with which an entry begins."""
        counts = [int(word) for word in itertools.takewhile(str.isdecimal, self.entry(what))]
        if not counts:
            raise InputError(f"{self.place}: must hold {what}")
        return counts

    def numbers(self, words: list[str]) -> list[float]:
        with _faults_at(self.place):
            return [parse_number(word) for word in words]

    @property
    def place(self) -> str:
        return f"{self.path}, line {self.number}"


@contextmanager
def _faults_at(place: str) -> Iterator[None]:
    try:
        yield
    except ValueError as cause:
        raise InputError(f"{place}: {cause}") from None


class _PseudoAtom(NamedTuple):
    name: str
    mass: float
    charge: float


def is_raspa_molecule(text: str, path: Path) -> bool:
    """Whether a file is RASPA's, by its name or by the line that begins a group of atoms."""
    group = re.search(r"^[ \t]*(rigid|flexible)[ \t]*$", text, re.MULTILINE | re.IGNORECASE)
    return path.suffix.casefold() == ".def" or group is not None


def read_raspa(text: str, path: Path) -> Sites:
    """Return the force field of a molecule, in the file's own frame."""
    if path.name in (PSEUDO_ATOMS, MIXING_RULES, OVERRIDES):
        raise InputError(f"{path}: holds a force field's types; give the molecule's own .def file beside it")
    places, dipoles = _geometry(_Lines(text, path))
    atoms = _pseudo_atoms(_beside(path, PSEUDO_ATOMS), {name for name, _ in places})
    names = list(dict.fromkeys(atom.name for atom in atoms.values()))
    has_overrides = path.with_name(OVERRIDES).is_file()
    own: dict[str, Core] = {}
    rule: CombiningRule = "lorentz-berthelot"
    if path.with_name(MIXING_RULES).is_file() or not has_overrides:
        own, rule = _mixing_rules(_beside(path, MIXING_RULES), names)
    overrides = _overrides(_beside(path, OVERRIDES), names, own) if has_overrides else {}
    cores, pairs = _with_overrides(names, own, rule, overrides)
    if lacking := [name for name in names if name not in own and frozenset([name]) not in overrides]:
        warn_about(
            path, f"no counted entry gives σ and ε for {', '.join(lacking)}, so as in RASPA they are zero"
        )
    sites = [
        Site(atom.name, position, *cores[atom.name], charge=atom.charge, mass=atom.mass)
        for atom, position in ((atoms[name], position) for name, position in places)
    ]
    with located(path):
        return Sites(centred([*sites, *dipoles]), combining_rule=rule, pairs=pairs, length_unit="angstrom")


def _beside(path: Path, name: str) -> _Lines:
    if not (file := path.with_name(name)).is_file():
        raise InputError(f"{path}: a RASPA molecule needs its force field's {name}; copy that beside it")
    return _Lines(read_text(file), file)


def _geometry(lines: _Lines) -> tuple[list[tuple[str, Vector]], list[Site]]:
    """Return the type and the position of each atom, and the point dipoles."""
    for words in lines.rows(3, "the critical temperature, the critical pressure and the acentric factor"):
        lines.numbers(words[:1])
    total, groups = lines.counts("the number of atoms")[0], lines.counts("the number of groups")[0]
    kind = lines.entry("'rigid' or 'flexible'")[0].casefold()
    if kind not in ("rigid", "flexible"):
        raise InputError(f"{lines.place}: must hold 'rigid' or 'flexible'")
    if groups != 1 or (kind == "flexible" and total > 2):
        raise InputError(f"{lines.path}: has angles or torsions that move, but must be one rigid group")
    count, dipole_count, polarizable, *_ = *lines.counts("the number of the group's atoms"), 0, 0
    if count != total or not count:
        raise InputError(f"{lines.place}: the group has {count} atoms, but the molecule has {total}")
    places = []
    for words in lines.rows(count, "an atom's number, type and position", 2):
        written = words[2:5] if kind == "rigid" and count > 1 else []
        x, y, z = (*lines.numbers(written), *ZERO)[:3]  # RASPA takes a missing coordinate for zero
        places.append((words[1], (x, y, z)))
    dipoles = []
    for index, words in enumerate(
        lines.rows(dipole_count, "a dipole's position and its three components", 6)
    ):
        x, y, z, mx, my, mz = lines.numbers(words[:6])
        if size := math.hypot(mx, my, mz):
            dipoles.append(Site(f"dipole_{index + 1}", (x, y, z), dipole_D=size, axis=(mx, my, mz)))
    if polarizable:
        raise InputError(f"{lines.path}: has polarizable sites, which the form 'sites' does not")
    _, bonds, bond_dipoles, *_ = *lines.counts("the numbers of chiral centres, bonds and bond dipoles"), 0, 0
    if bond_dipoles:
        raise InputError(f"{lines.place}: has bond dipoles, which are not read; write them as point dipoles")
    if kind == "flexible" and count == 2:
        places[1] = places[1][0], (0.0, 0.0, _bond_length(lines, bonds))
    return places, dipoles


def _bond_length(lines: _Lines, bonds: int) -> float:
    """Return the length of the one bond of a flexible molecule, such as a united-atom ethane."""
    words = next(lines.rows(1, "the bond's atoms, kind and length", 4)) if bonds == 1 else [""] * 3
    if (at := _BOND_LENGTH_AT.get(kind := _spelling(words[2]))) is None or len(words) <= at:
        raise InputError(
            f"{lines.place}: two flexible atoms need one FIXED_BOND or HARMONIC_BOND, with its length"
        )
    (length,) = lines.numbers([words[at]])
    if kind == "harmonic-bond":
        warn_about(lines.path, f"its bond was held at {length:g} Å, since molecules are rigid here")
    return length


def _pseudo_atoms(lines: _Lines, wanted: set[str]) -> dict[str, _PseudoAtom]:
    """Return the types that a molecule uses, by the names that it gives them."""
    atoms: dict[str, _PseudoAtom] = {}
    known, what = [], "a type's name, print, as, chem, oxidation, mass and charge"
    for words in lines.rows(lines.counts("the number of pseudo atoms")[0], what, 7):
        known.append(words[0])
        for name in [name for name in wanted - atoms.keys() if name.casefold() == words[0].casefold()]:
            if not re.fullmatch(r"[-+]?\d+", words[4]):  # a column is missing, so the others would be misread
                raise InputError(f"{lines.place}: must hold {what}")
            atoms[name] = _PseudoAtom(words[0], *lines.numbers(words[5:7]))
            polarization, displacement = (_optional(words, index) for index in (7, 11))
            if displacement:
                raise InputError(f"{lines.place}: {name} is an anisotropic site, which is not read")
            if polarization:  # RASPA too ignores it, unless a simulation asks for it
                note(f"{lines.place}: the polarizability of {name} is not used", "left out")
    for name in sorted(wanted - atoms.keys()):
        raise InputError(f"{lines.path}: {unknown('pseudo atom', name, known)}")
    return dict(sorted(atoms.items()))


def _optional(words: list[str], index: int) -> float:
    return parse_number(words[index]) if len(words) > index and is_number(words[index]) else 0.0


def _mixing_rules(lines: _Lines, names: list[str]) -> tuple[dict[str, Core], CombiningRule]:
    """Return σ and ε/k of each type that has an entry, and the rule that combines them."""
    is_truncated = lines.entry("'shifted' or 'truncated'")[0].casefold().startswith("truncated")
    has_no_tail = lines.entry("whether there are tail corrections")[0].casefold().startswith("no")
    entries: dict[str, tuple[str, list[str]]] = {}  # the place of each, and its words
    for words in lines.rows(lines.counts("the number of interactions")[0], "a type and its potential", 2):
        entries |= {name: (lines.place, words[1:]) for name in names if _matches(words[0], name)}
    written = lines.entry("the mixing rule")[0]
    if (rule := _RULES.get(_spelling(written).replace("-", ""))) is None:
        cause = unknown("mixing rule", written, ("Lorentz-Berthelot", "Jorgensen"))
        raise InputError(f"{lines.place}: {cause} (or the count of interactions above is too small)")
    if has_no_tail or not is_truncated:
        cut = "truncated" if is_truncated else "shifted"
        warn_about(
            lines.path, f"RASPA uses these potentials {cut} at a cutoff; here they have their whole range"
        )
    return {name: _core(*entry) for name, entry in entries.items()}, rule


def _overrides(lines: _Lines, names: list[str], own: dict[str, Core]) -> dict[frozenset[str], Core]:
    """Return σ and ε/k of the pairs of the molecule's types that `force_field.def` sets."""
    for _ in lines.rows(lines.counts("the number of rules to overwrite")[0], "a pair's rule for its cutoff"):
        pass
    entries: dict[frozenset[str], tuple[str, list[str]]] = {}
    for words in lines.rows(
        lines.counts("the number of interactions")[0], "two types and their potential", 3
    ):
        entries |= dict.fromkeys(_pairs_matching(words, names), (lines.place, words[2:]))
    overrides = {}
    count = 0 if lines.only_comments_left else lines.counts("the number of mixing rules to overwrite")[0]
    for words in lines.rows(count, "two types and their mixing rule", 3):
        for pair in _pairs_matching(words, names):
            if pair in entries or (rule := _RULES.get(_spelling(words[2]).replace("-", ""))) is None:
                raise InputError(
                    f"{lines.place}: this mixing rule is unknown, or its pair is defined above too"
                )
            overrides[pair] = _mixed(pair, own, rule)
    return overrides | {pair: _core(*entry) for pair, entry in entries.items()}


def _pairs_matching(words: list[str], names: list[str]) -> set[frozenset[str]]:
    return {
        frozenset((a, b)) for a in names for b in names if _matches(words[0], a) and _matches(words[1], b)
    }


def _with_overrides(
    names: list[str], own: dict[str, Core], rule: CombiningRule, overrides: dict[frozenset[str], Core]
) -> tuple[dict[str, Core], tuple[SitePair, ...]]:
    """Return σ and ε/k of each type, and the unlike pairs that do not follow from those.

    RASPA mixes first and overrides afterwards, so a type's new values do not carry over to its pairs.
    """

    def final(pair: frozenset[str]) -> Core:
        return overrides.get(pair, _mixed(pair, own, rule))

    cores = {name: overrides.get(frozenset([name]), own.get(name, (0.0, 0.0))) for name in names}
    unlike = {(a, b): frozenset((a, b)) for a, b in itertools.combinations(names, 2)}
    return cores, tuple(
        SitePair(types, *final(pair))
        for types, pair in unlike.items()
        if final(pair) != _mixed(pair, cores, rule)
    )


def _mixed(pair: frozenset[str], cores: dict[str, Core], rule: CombiningRule) -> Core:
    (sigma_a, epsilon_a), (sigma_b, epsilon_b) = (
        cores.get(name, (0.0, 0.0)) for name in (min(pair), max(pair))
    )
    sigma = math.sqrt(sigma_a * sigma_b) if rule == "jorgensen" else (sigma_a + sigma_b) / 2
    return (sigma, math.sqrt(epsilon_a * epsilon_b)) if epsilon_a * epsilon_b else (0.0, 0.0)


def _matches(pattern: str, name: str) -> bool:
    """Whether an entry is for a type. One that ends in `_` is for all types that begin so: `O_` for `Ow`."""
    pattern, name = pattern.casefold(), name.casefold()
    return name.startswith(pattern[:-1]) if pattern.endswith("_") else name == pattern


def _core(place: str, words: list[str]) -> Core:
    """Return σ and ε/k from the name of a potential and its numbers."""
    if _NO_POTENTIAL.fullmatch(kind := _spelling(words[0])):
        return 0.0, 0.0
    if not _LENNARD_JONES.fullmatch(kind):
        raise InputError(
            f"{place}: the potential {words[0]!r} is not read; sites must be lennard-jones or none"
        )
    if len(words) < 3:
        raise InputError(f"{place}: must hold ε/k and σ")
    if kind.startswith("feynman"):
        warn_about(place, "the Feynman–Hibbs term was left out; --quantum adds the molecule's own")
    with _faults_at(place):
        return core(parse_number(words[2]), parse_number(words[1]))


def _spelling(word: str) -> str:
    return word.casefold().replace("_", "-")
