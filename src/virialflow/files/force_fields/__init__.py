"""Other programs' force fields for rigid molecules. This module imports little, for a Snakefile's sake."""

import re
from pathlib import Path

from virialflow.errors import InputError

SUFFIXES = (".pm", ".def")  # of ms2 and of RASPA
PSEUDO_ATOMS, MIXING_RULES, OVERRIDES = "pseudo_atoms.def", "force_field_mixing_rules.def", "force_field.def"

_OTHER_FORMATS = {  # that are not read, each with a line that gives it away
    "a GROMACS topology": r"^[ \t]*\[\s*(atomtypes|moleculetype|defaults|atoms)\s*\]",
    "a LAMMPS data or molecule file": r"^[ \t]*\d+\s+atoms\s*(#.*)?$(?s:.*)^\s*(Masses|Atoms|Coords)\b",
    "a LAMMPS input script": r"^[ \t]*pair_(style|coeff)\s",
    "a force field in XML, as for OpenMM or foyer": r"<ForceField\b",
    "a force field in JSON, as for RASPA 3": r'"(PseudoAtoms|pseudoAtoms|SelfInteractions)"\s*:',
    "a Cassandra molecule file": r"^# Atom_Info\b",
    "a Towhee force field": r"^'?towhee_ff Version",
    "a CHARMM topology or parameter file": r"^(RESI\s+\S+\s+-?\d|NONBONDED\s+nbxmod)",
    "an AMBER parameter file": r"^(NONBON\s*$|%FLAG\s+POINTERS)",
    "a DL_POLY FIELD file": r"^[ \t]*(?i:nummols)\s+\d",
}
_OTHER_SUFFIXES = (".itp", ".top", ".xml", ".mcf", ".prm", ".rtf", ".frcmod", ".prmtop")


def is_force_field(path: Path) -> bool:
    """Whether a file is named as force fields are, in a format that is read or in one that is refused."""
    return path.suffix.casefold() in SUFFIXES + _OTHER_SUFFIXES


def companion_files(path: Path) -> list[Path]:
    """Return the files beside a RASPA molecule that hold its parameters. Other files have none."""
    names = (PSEUDO_ATOMS, MIXING_RULES, OVERRIDES) if path.suffix.casefold() == ".def" else ()
    return [file for name in names if (file := path.with_name(name)).is_file()]


def refuse_other_formats(text: str, path: Path) -> None:
    """Refuse a force field in a format that is not read, and say what to do in its place."""
    for name, sign in _OTHER_FORMATS.items():
        if re.search(sign, text, re.MULTILINE):
            raise InputError(
                f"{path}: is {name}, which is not read. Write its sites in a set's file with 'form: sites', "
                "each with its position, sigma, epsilon_K and charge; or give ms2's .pm or RASPA 2's .def"
            )
