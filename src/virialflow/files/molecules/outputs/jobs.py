"""Whether a job computed a molecule of a gas: neutral, in no field and no solvent, and to its end."""

import re
from dataclasses import replace

from virialflow.errors import InputError
from virialflow.files.molecules.outputs.computed import ComputedMolecule
from virialflow.files.text import warn_about

# What each program prints, or echoes of its input, only if the job has an applied field or point charges.
_FIELDS = {
    "ADF": r"^ *efield\b",
    "DALTON": r"^ *\.FIELD",
    "FChk": r"^Number of point charges in /Mol/ +I +[1-9]",
    "GAMESS": r"INPUT CARD>.*\$EFIELD",
    "Gaussian": r"^ #.*[ ,](?:field|charge)\b",
    "Molpro": r"^ *(?:dip|quad|field)\+? *,",
    "NWChem": r"Bq nuclear interaction energy",
    "ORCA": r"^\| *\d+>[^#\n]*(?:\befield|%pointcharges)",
    "Psi4": r"Perturbing [HV] by|External Potential Field",
    "QChem": r"^ *\$external_charges",
}
_SOLVENTS = {  # likewise, for a solvent model
    "ADF": r"^ *solvation *$",
    "DALTON": r"^ *(?:\*PCM|\.SOLVENT|\.PEQM)",
    "FChk": r"^PCM|^#.*\bscrf\b",
    "GAMESS": r"INPUT CARD>.*\$(?:PCM|COSGMS|SCRF|SVP)\b|INPUT FOR PCM SOLVATION",
    "Gaussian": r"^ #.*\bscrf\b",
    "Jaguar": r"\bisolv *= *[1-9]",
    "Molcas": r"Reaction Field specifications",
    "Molpro": r"^ *\{? *cosmo\b",
    "MOPAC": r"\bEPS=",
    "NWChem": r"-cosmo- solvent|COSMO solvation phase",
    "ORCA": r"CPCM SOLVATION MODEL|^\| *\d+> *[!%][^#\n]*\b(?:cpcm|smd|alpb|(?:dd)?cosmo)",
    "Psi4": r"PCM Polarization Energy|DD Solvation Energy|PE Energy",
    "QChem": r"^ *(?:solvent_method|smx_solvation)[ =\t]+(?!0|false|none)\w|Onsager|\bSM(?:8|12)\b",
}


def refusal(name: str, cause: str) -> InputError:
    """Return the error for an output that cannot be used, with the other way to a molecule file."""
    return InputError(f"{name}: {cause}; `virialflow build` computes a molecule file itself")


def field_refusal(name: str) -> InputError:
    """Return the error for a molecule that is not alone in space."""
    return refusal(name, "the molecule was computed in an applied field or among charges, which polarize it")


def check_job(
    name: str, program: str, text: str, *, charge: int, finished: bool, in_solvent: bool = False
) -> None:
    """Refuse an ion or an applied field, and warn of a solvent and of a job that did not end."""

    def has(marks: dict[str, str]) -> bool:
        return program in marks and bool(re.search(marks[program], text, re.MULTILINE | re.IGNORECASE))

    if charge:
        raise InputError(
            f"{name}: the molecule has a charge of {charge:+d}, and a gas of ions has no virial series"
        )
    if has(_FIELDS):
        raise field_refusal(name)
    if not finished:
        warn_about(name, "the job did not end normally", "implausible")
    if in_solvent or has(_SOLVENTS):
        warn_about(name, "the molecule was computed in a solvent, and not as a gas", "implausible")


def uncorrelated(
    output: ComputedMolecule, name: str, remedy: str, *, certain: bool = True
) -> ComputedMolecule:
    """Warn that a correlated job gave the multipoles of its SCF density, and say so in the method too."""
    if output.dipole is None:
        return output
    verb, label = ("are not", "SCF") if certain else ("may not be", "perhaps SCF")
    warn_about(name, f"the dipole and the quadrupole {verb} correlated ones; {remedy}", "implausible")
    return replace(output, method=f"{output.method} ({label} multipoles)".strip())
