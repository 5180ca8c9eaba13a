"""From a name, a formula, a CAS number, a refrigerant number or SMILES to one compound, with no network.

The names are those of the tables that `chemicals` and CoolProp install. Their own searches answer an
ambiguous name, such as C3H6 or xylene, with one of the isomers; here it is refused.
"""

import re
from collections import Counter
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from typing import Any

from chemicals import identifiers
from chemicals.elements import periodic_table, serialize_formula, simple_formula_parser
from CoolProp import CoolProp
from rdkit import Chem, rdBase
from rdkit.Chem import rdinchi

from virialflow.errors import InputError, listed, warn
from virialflow.files.folders import bundled_file, gas_key
from virialflow.files.gases import load_molecule
from virialflow.files.text import plain

SMILES_PREFIX = "smiles="
# These are taken for formulas, although the tables also know what they mean as SMILES: CO is methanol.
FORMULAS_BEFORE_SMILES = ("CO", "NO", "CS", "ClO", "CNCl", "OCS", "COS", "NOCl")
MIXTURES = ("air", "natural gas")  # the tables take the second for methane
MOST_CHOICES = 6  # that an error lists

_BLEND = "is a blend; build each of its components, and give `state` their mole fractions"
_SUBSCRIPTS = str.maketrans("₀₁₂₃₄₅₆₇₈₉", "0123456789")
_CAS = re.compile(r"\d{2,7}-\d\d-\d")
_REFRIGERANT = re.compile(r"(?:R|HC?F[CO]|CFC)[- ]?([CE]?\d{2,4}\S*)", re.IGNORECASE)
_FORMULA = re.compile(r"(?:[A-Z][a-z]?\d*|\((?:[A-Z][a-z]?\d*)+\)\d*)+")
_LOCANTS = re.compile(r"(?:\d[\d,]*|[omp]|cis|trans|\([ez]\))-")
# IUPAC's order of the elements in a formula without carbon. Metals and noble gases come before them all.
_ORDER = ("B", "Si", "Sb", "As", "P", "N", "H", "D", "T", "Te", "Se", "S", "I", "Br", "Cl", "O", "F")
HYDROGEN_ISOTOPES = {"D": 2, "T": 3}

Entry = Any  # a compound in the tables of `chemicals`


@dataclass(frozen=True)
class Compound:
    """A molecule's atoms and bonds, with its name and CAS number if the tables have them."""

    graph: Chem.Mol  # with its hydrogens
    name: str = ""
    cas: str = ""

    @property
    def formula(self) -> str:
        """The formula, in Hill's order if it has carbon."""
        letters = {("H", mass): letter for letter, mass in HYDROGEN_ISOTOPES.items()}
        atoms = ((atom.GetSymbol(), atom.GetIsotope()) for atom in self.graph.GetAtoms())
        counts = Counter(letters.get(atom, atom[0]) for atom in atoms)
        if "C" in counts:
            symbols = sorted(counts, key=lambda symbol: (symbol != "C", symbol not in "HDT", symbol))
        else:
            symbols = sorted(counts, key=lambda symbol: _ORDER.index(symbol) if symbol in _ORDER else -1)
        return "".join(symbol + (str(counts[symbol]) if counts[symbol] > 1 else "") for symbol in symbols)


def compound_named(text: str) -> Compound:
    """Return the compound that a text stands for, or refuse one that stands for none or for several."""
    text = plain(text.translate(_SUBSCRIPTS)).strip()
    if text.casefold().startswith(SMILES_PREFIX):
        if (graph := _parsed(text[len(SMILES_PREFIX) :])) is None:
            raise InputError("is not valid SMILES")
        return identified(graph)
    if text.casefold() in MIXTURES:
        raise InputError(_BLEND)
    if (graph := _parsed(text)) is None:
        return _compound_of(_entry(text))
    as_smiles = identified(graph)
    symbols = re.findall("[A-Z][a-z]?", text) if text.isalpha() and _FORMULA.fullmatch(text) else []
    # A text such as ClCN is a formula too, and as SMILES it gains hydrogen. Nobody writes C2O as CCO.
    if not 1 < len(symbols) == len(set(symbols)) < graph.GetNumAtoms():
        return as_smiles
    if (text in FORMULAS_BEFORE_SMILES or not as_smiles.cas) and _isomers(serialize_formula(text)):
        entry = _with_formula(text)
        warn(f"took {text} for {entry.common_name}; as SMILES, write {SMILES_PREFIX}{text}", "assumed")
        return _compound_of(entry)
    sentence = f"took {text} for the SMILES of {as_smiles.name or as_smiles.formula}"
    warn(f"{sentence}; if it is a formula, give the compound's name, or SMILES with its bonds", "assumed")
    return as_smiles


def _compound_of(entry: Entry) -> Compound:
    if (graph := _parsed(entry.smiles)) is None:
        raise InputError(f"the tables have no structure of {entry.common_name}; give SMILES or an .xyz file")
    return Compound(graph, entry.common_name, entry.CASs)


def identified(graph: Chem.Mol) -> Compound:
    """Return a molecule with the name and the CAS number that the tables have for its InChI."""
    with rdBase.BlockLogs():
        key = rdinchi.MolToInchiKey(graph)
    entry = key and identifiers.get_pubchem_db().search_InChI_key(key)
    if not entry or sum(simple_formula_parser(entry.formula).values()) != graph.GetNumAtoms():
        return Compound(graph)  # the second, where the InChI has filled a radical up with hydrogen
    return Compound(graph, entry.common_name, entry.CASs)


@cache
def coolprop_fluids() -> dict[str, str]:
    """Return the names of CoolProp's fluids by their CAS numbers."""
    return {CoolProp.get_fluid_param_string(name, "CAS"): name for name in CoolProp.FluidsList()}


def _parsed(smiles: str) -> Chem.Mol | None:
    """Return the molecule of a SMILES string, or None. A heavy atom may be hypervalent, as in ClF3."""
    if not re.fullmatch("[!-~]+", smiles):  # RDKit would stop reading at a space or any other character
        return None
    with rdBase.BlockLogs():
        graph = Chem.MolFromSmiles(smiles, sanitize=False)
        if graph is None:
            return None
        for problem in Chem.DetectChemistryProblems(graph):
            is_valence = problem.GetType() == "AtomValenceException"
            if not is_valence or graph.GetAtomWithIdx(problem.GetAtomIdx()).GetAtomicNum() <= 10:
                return None
        graph.UpdatePropertyCache(strict=False)
        Chem.SanitizeMol(graph, Chem.SANITIZE_ALL ^ Chem.SANITIZE_PROPERTIES)
        Chem.AssignStereochemistry(graph, cleanIt=True)
        return Chem.AddHs(graph)


def _entry(text: str) -> Entry:
    table = identifiers.get_pubchem_db()
    if _CAS.fullmatch(text):
        if not identifiers.check_CAS(text):
            raise InputError("is no CAS number, since its last digit does not fit the others")
        if entry := table.search_CAS(text):
            return entry
        raise InputError("this CAS number is not in the tables; give SMILES or an .xyz file")
    if (number := _REFRIGERANT.fullmatch(text)) and (entry := _refrigerant(f"R{number[1]}")):
        return entry
    symbols = re.findall("[A-Z][a-z]?", text) if _FORMULA.fullmatch(text) else []
    unknown = [one for one in symbols if one not in periodic_table and one not in HYDROGEN_ISOTOPES]
    if symbols and not unknown:
        return _with_formula(text)
    if entry := _with_name(text):
        return entry
    if path := bundled_file(text):
        return _with_name(load_molecule(path).name)
    if not number and (element := _unknown_element(text, unknown)):
        raise InputError(f"unknown element {element!r}")
    raise InputError(
        "is not a known name, formula or refrigerant number of one compound, nor valid SMILES; "
        "give its CAS number, SMILES or an .xyz file"
    )


def _unknown_element(text: str, in_formula: list[str]) -> str | None:
    """Return a symbol that keeps a text from being a formula or SMILES."""
    in_brackets = [one for one in re.findall(r"\[\d*([A-Z][a-z]?)", text) if one not in periodic_table]
    return next(iter(in_brackets + (in_formula if not text.isupper() or not text.isalpha() else [])), None)


def _refrigerant(number: str) -> Entry | None:
    """Return the compound that has a refrigerant number, if CoolProp or a bundled gas knows it."""
    if re.fullmatch(r"R([45]\d\d[a-z]?|729)", number, re.IGNORECASE):
        raise InputError(_BLEND)
    for cas, fluid in coolprop_fluids().items():
        if number.casefold() in map(str.casefold, (fluid, *CoolProp.get_aliases(fluid))):
            return identifiers.get_pubchem_db().search_CAS(cas) or None
    return _with_name(load_molecule(path).name) if (path := bundled_file(number)) else None


def _with_name(name: str) -> Entry | None:
    """Return the compound of a name, unless that is the name of several isomers without their locants."""
    table, name = identifiers.get_pubchem_db(), name.casefold().replace("sulph", "sulf")
    spellings = dict.fromkeys(
        [name, name.replace("_", " "), re.sub("[-_]", " ", name), name.replace(" ", "")]
    )
    entry = None
    with suppress(LookupError):
        # The name of an element is that of its usual form, as O2 for oxygen.
        entry = name.isalpha() and len(name) > 2 and table.search_CAS(periodic_table[name].CAS_standard)
    entry = entry or next(filter(None, map(table.search_name, spellings)), None)
    if not entry or name in (entry.common_name.casefold(), entry.iupac_name):
        return entry or None

    def has_locants(other: Entry) -> bool:
        matches = ((_LOCANTS.match(one), one) for one in map(str.casefold, other.synonyms))
        return any(match and one[match.end() :] == name for match, one in matches)

    if has_locants(entry) and len(named := list(filter(has_locants, _isomers(entry.formula)))) > 1:
        raise _ambiguous(named)
    return entry


def _with_formula(text: str) -> Entry:
    """Return the only compound of a formula, or the one that a structural formula such as C2H5OH means."""
    try:
        isomers = _isomers(serialize_formula(text))
    except (ValueError, IndexError) as error:
        raise InputError("is not a valid formula") from error
    if len(isomers) == 1:
        return isomers[0]
    with suppress(InputError):  # of two bundled isomers; the error below lists the others too
        if (path := bundled_file(text)) and text in (gas_key(path), (known := load_molecule(path)).formula):
            return _with_name(known.name)
    symbols = re.findall("[A-Z][a-z]?", text)
    is_structural = len(set(symbols)) < len(symbols) or "(" in text
    is_acronym = not isomers and len(text) > 2 and text.isalpha() and text.isupper()  # as THF
    entry = _with_name(text) if is_structural or is_acronym else None
    if entry and (is_acronym or entry.formula == serialize_formula(text)):
        return entry
    if isomers:
        raise _ambiguous(isomers)
    raise InputError("no compound in the tables has this formula; give SMILES or an .xyz file")


def _isomers(formula: str) -> list[Entry]:
    """Return the distinct compounds of a formula, the commoner first, but not their rare isotopologues."""
    entries = [one for one in identifiers.get_pubchem_db() if one.formula == formula]
    if not {*formula} & {*HYDROGEN_ISOTOPES}:
        entries = [one for one in entries if not re.search(r"\[\d", one.smiles)]
    distinct: dict[str, Entry] = {}
    for entry in sorted(entries, key=lambda one: -len(one.synonyms)):
        distinct.setdefault(entry.InChI_key, entry)
    return list(distinct.values())


def _ambiguous(entries: Iterable[Entry]) -> InputError:
    choices = [f"{entry.common_name} ({entry.CASs})" for entry in entries]
    if len(choices) > MOST_CHOICES + 1:
        choices[MOST_CHOICES:] = [f"{len(choices) - MOST_CHOICES} more"]
    return InputError(f"is ambiguous, since it fits {listed(choices)}; give one name, CAS number or SMILES")
