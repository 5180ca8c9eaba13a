"""A molecule file from the output of a quantum-chemistry program, each tensor in the frame of its atoms.

cclib reads the outputs. It does not keep a polarizability's frequency or frame, so those are looked up
here. It reads neither ORCA 6 nor any ORCA's quadrupole, so the few blocks needed are read directly.
"""

import io
import json
import logging
import re
import warnings
from collections import Counter
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np
from scipy import constants
from scipy.spatial.transform import Rotation

from virialflow import limits
from virialflow.arrays import Array
from virialflow.errors import InputError
from virialflow.files import units
from virialflow.files.text import read_text, warn_about

_ANGSTROMS = units.LENGTH.factor("bohr", "Å")
_HARTREE_NM = 1e9 / constants.value("hartree-inverse meter relationship")  # the wavelength of one hartree
_SAME_GEOMETRY = 0.01  # Å, by which no atom may be off
_NUMBER = r"-?\d+\.\d+(?:[DE][+-]\d+)?"

_SECOND_MOMENTS = ("Gaussian", "NWChem", "ORCA", "Psi4", "QChem", "Turbomole")  # they give Σ q r r
_FIRST_MOMENTS_KEPT = ("Molpro", "NWChem")  # of several geometries, cclib keeps the moments of the first
_POLARIZABILITY_LABELS = {  # what precedes each tensor that cclib takes; a group is its frequency in hartree
    "DALTON": r"Static polarizabilities \(au\)|Polarizability tensor for frequency\s+(\S+)|@ FREQUENCY INDEP",
    "GAMESS": r"ALPHA POLARIZABILITY TENSOR \(ANG|NLO PROPERTIES[\s\S]{0,400}?ALPHA AT\s+([\d.]+)",
    "Molpro": r"SCF dipole polarizabilities",
    "NWChem": r"Linear Response polarizability / au\s+Frequency\s*=\s*(\S+)",
    "QChem": r"Static polarizability tensor \[|Polarizability tensor +\[|Polarizability Matrix \(",
}
_NOISE = 1e-3  # debye or buckingham; a moment below it is zero by symmetry, but for rounding
_KEYWORDS = {  # what to add to a job, for each thing that it may lack
    "Gaussian": {"static polarizability": "Polar", "optical polarizability": "Polar CPHF=RdFreq"},
    "ORCA": {"static polarizability": "%elprop Polar 1 end", "quadrupole": "%elprop Quadrupole true end"},
}
_WITHOUT = {
    "static polarizability": "a molecule file cannot be used",
    "optical polarizability": "there are no optical effects",
    "dipole": "it counts as zero",
    "quadrupole": "it counts as zero",
}


@dataclass(frozen=True, eq=False)
class ComputedMolecule:
    """A neutral molecule as a program computed it. Lengths are in Å, and all is in one frame."""

    program: str
    atomic_numbers: list[int]
    positions: Array
    masses: Array | None = None  # in u, where the output gives them
    dipole: Array | None = None  # in debye
    second_moment: Array | None = None  # Σ q r r about `origin`, in debye Å, with its trace
    origin: Array = field(default_factory=lambda: np.zeros(3))
    polarizabilities: dict[float, Array] = field(default_factory=dict)  # in au, by nm; 0 is static
    method: str = ""


def read_output(path: Path) -> ComputedMolecule:
    """Read the output of Gaussian, ORCA or another program that cclib knows."""
    text = read_text(path, limits.OUTPUT_BYTES)
    try:
        return _orca(text, str(path)) if "* O   R   C   A *" in text[:20_000] else _other(text, str(path))
    except (InputError, Warning):
        raise
    except Exception as error:  # a parser fails in any way on an output that is cut short, or new to it
        cause = f"{type(error).__name__}: {error}"
        raise InputError(f"{path}: could not be read, and may be incomplete ({cause})") from error


def _other(text: str, name: str) -> ComputedMolecule:
    import cclib

    logging.getLogger("cclib").setLevel(logging.CRITICAL)
    parser = cclib.io.ccopen(io.StringIO(text), loglevel=logging.CRITICAL) if text.strip() else None
    if not isinstance(parser, cclib.parser.logfileparser.Logfile):
        raise InputError(f"{name}: is not the output of a quantum-chemistry program that cclib reads")
    with warnings.catch_warnings(action="ignore"):
        data = parser.parse()
    return from_cclib(data, text, name)


def from_cclib(data: Any, text: str, name: str) -> ComputedMolecule:
    """Return the molecule in cclib's `data`, which it parsed from `text`."""
    if not hasattr(data, "atomcoords") or not hasattr(data, "atomnos"):
        raise InputError(f"{name}: gives no positions of atoms")
    about = getattr(data, "metadata", {})
    program = about.get("package", "an unknown program")
    _check_job(name, getattr(data, "charge", 0), about.get("success", True), "solvent_model" in about)
    origin, dipole, quadrupole = [*getattr(data, "moments", []), None, None, None][:3]
    if dipole is not None and program == "DALTON":
        sentence = "left out the dipole, since cclib misreads that of DALTON; copy it from the output"
        warn_about(name, sentence, "left out")
        dipole = None
    if dipole is not None and program in _FIRST_MOMENTS_KEPT and np.ptp(data.atomcoords, axis=0).max() > 1e-4:
        raise InputError(f"{name}: holds several geometries; give the output of a job at the last one alone")
    count = len(data.atomnos)
    output = ComputedMolecule(
        program=program,
        atomic_numbers=[int(number) for number in data.atomnos],
        positions=np.asarray(data.atomcoords[-1], dtype=float),
        masses=np.asarray(data.atommasses[-count:])
        if len(getattr(data, "atommasses", ())) >= count
        else None,
        dipole=None if dipole is None else np.asarray(dipole, dtype=float),
        second_moment=None if quadrupole is None else _second_moment(quadrupole, program, name),
        origin=np.zeros(3) if origin is None else np.asarray(origin, dtype=float),
        method="/".join(
            filter(
                None, (about.get("functional") or (about.get("methods") or [""])[-1], about.get("basis_set"))
            )
        ),
    )
    tensors = [np.asarray(tensor, dtype=float) for tensor in getattr(data, "polarizabilities", [])]
    if program == "Gaussian":
        return _gaussian(output, tensors, text, name)
    return replace(output, polarizabilities=_by_wavelength(tensors, program, text, name))


def _check_job(name: str, charge: int, finished: bool, in_solvent: bool) -> None:
    if charge:
        raise InputError(
            f"{name}: the molecule has a charge of {charge:+d}, and a gas of ions has no virial series"
        )
    if not finished:
        warn_about(name, "the job did not end normally", "implausible")
    if in_solvent:
        warn_about(name, "the molecule was computed in a solvent, and not as a gas", "implausible")


def _second_moment(components: Any, program: str, name: str) -> Array | None:
    """Return cclib's xx, xy, xz, yy, yz, zz as a matrix, if they are known to be second moments."""
    matrix = np.asarray(components, dtype=float)[[[0, 1, 2], [1, 3, 4], [2, 4, 5]]]
    if program in _SECOND_MOMENTS and np.trace(matrix) < -0.01:  # as the electrons' extent makes it
        return matrix
    sentence = f"left out the quadrupole, since the convention in which {program} gives it is not known"
    warn_about(name, sentence, "left out")
    return None


def _wavelength_nm(frequency: str | None) -> float:
    return round(_HARTREE_NM / hartrees, 1) if (hartrees := abs(float(frequency or 0))) else 0.0


def _by_wavelength(tensors: list[Array], program: str, text: str, name: str) -> dict[float, Array]:
    """Return the last tensor at each wavelength."""
    labels = list(re.finditer(_POLARIZABILITY_LABELS.get(program, "(?!)"), text))
    if len(labels) == len(tensors):
        frequencies = [label[1] if label.lastindex else None for label in labels]
        return dict(zip(map(_wavelength_nm, frequencies), tensors, strict=True))
    if not tensors:
        return {}
    if not np.allclose(tensors, tensors[-1], atol=0.01):
        raise InputError(
            f"{name}: has {len(tensors)} different polarizabilities, and cclib does not tell their "
            "frequencies; give the output of a job with the static one alone"
        )
    warn_about(name, "took the polarizability for the static one, since cclib does not tell its frequency")
    return {0.0: tensors[-1]}


def _gaussian(output: ComputedMolecule, tensors: list[Array], text: str, name: str) -> ComputedMolecule:
    """Put the polarizabilities in the frame of the last multipoles: any standard orientation."""
    geometries = [
        (block.start(), block[1], _rows(r"^ +\d+ +\d+(?: +\d+)?" + 3 * rf" +({_NUMBER})", block[2]))
        for block in re.finditer(
            r"(Standard|Input|Z-Matrix) orientation: *\n(?:.*\n){4}((?: +\d.*\n)+)", text
        )
    ]

    def positions(before: int, as_input: bool = False) -> Array | None:
        earlier = [(kind, rows) for start, kind, rows in geometries if start < before]
        if as_input:
            earlier = [(kind, rows) for kind, rows in earlier if kind != "Standard"]
        return earlier[-1][1] if earlier and earlier[-1][1].shape == output.positions.shape else None

    final = positions(text.rfind("Dipole moment (field-independent") % (len(text) + 1))
    final = output.positions if final is None else final
    labels: list[re.Match[str]] = []
    for label in re.finditer(
        r"^ (?:SCF Polarizability for W= *(\S+):|Polarizability=|( Exact pol))", text, re.M
    ):
        if not label[2] or all(earlier[2] for earlier in labels):  # cclib then has more digits
            labels.append(label)
    printed = [
        (_wavelength_nm(label[1]), tensor, positions(label.start()))
        for label, tensor in zip(labels, tensors, strict=len(labels) != 0)
    ]
    for block in re.finditer(r"Alpha \(input orientation\)\.\n((?:.+\n)+)", text):
        for one in re.finditer(
            r"Alpha\((?:0;0\)|-w;w\) w= *([\d.]+)nm):\n(?:.*\n){3}((?:.*\n){6})", block[1]
        ):
            lower = _rows(rf"^ +[xyz]{{2}} +({_NUMBER})", one[2])[:, 0]
            tensor = lower[[[0, 1, 3], [1, 2, 4], [3, 4, 5]]]
            printed.append((float(one[1] or 0), tensor, positions(block.start(), as_input=True)))
    polarizabilities: dict[float, Array] = {}
    for wavelength, tensor, frame in printed:
        if frame is not None and (turn := _rotation(frame, final)) is not None:
            wavelength = next(
                (nm for nm in polarizabilities if abs(nm - wavelength) < 2e-4 * nm + 0.11), wavelength
            )
            old = polarizabilities.get(wavelength)
            if old is None or abs(np.trace(old) / np.trace(tensor) - 1) > 1e-4:  # a correlated one comes last
                polarizabilities[wavelength] = turn @ tensor @ turn.T
    if not labels and not printed:
        polarizabilities = _by_wavelength(tensors, output.program, text, name)
    density = re.findall(r"Population analysis using the (\w+) [Dd]ensity", text)
    if density[-1:] == ["SCF"] and re.search(r"EUMP2|E\(CORR\)", text):
        sentence = "the dipole and the quadrupole are not correlated ones; add Density=Current to the job"
        warn_about(name, sentence, "implausible")
    return replace(output, positions=final, polarizabilities=polarizabilities)


def _rotation(start: Array, end: Array) -> Array | None:
    """Return the matrix that turns one geometry into another, or None if they differ in more than that."""
    start, end = start - start.mean(axis=0), end - end.mean(axis=0)
    if np.allclose(start, end, atol=1e-5):
        return np.eye(3)
    with warnings.catch_warnings(
        action="ignore", category=UserWarning
    ):  # any turn about a linear axis will do
        turn = Rotation.align_vectors(end, start)[0].as_matrix()
    return turn if np.abs(start @ turn.T - end).max() < _SAME_GEOMETRY else None


def _rows(pattern: str, text: str) -> Array:
    """Return the numbers that a pattern's groups take from each line, in Fortran's notation or not."""
    matches = re.finditer(pattern, text, re.MULTILINE)
    return np.array([[float(number.replace("D", "E")) for number in one.groups()] for one in matches])


def _orca(text: str, name: str) -> ComputedMolecule:
    from periodictable import elements

    start = text.rfind("CARTESIAN COORDINATES (A.U.)")
    block = re.match(r".*\n.*\n.*\n((?: *\d+ .*\n)+)", text[start:]) if start >= 0 else None
    if block is None:
        raise InputError(f"{name}: gives no positions of atoms")
    charge = re.findall(r"Total Charge +Charge +\.+ +(-?\d+)", text) or ["0"]
    _check_job(name, int(charge[-1]), "TERMINATED NORMALLY" in text, "CPCM SOLVATION MODEL" in text)
    atoms = [line.split() for line in block[1].splitlines() if ":" not in line]  # but not ghosts
    charges, masses = (np.array([float(atom[at].rstrip("*")) for atom in atoms]) for at in (2, -4))
    bohrs = np.array([atom[-3:] for atom in atoms], dtype=float)
    last = text[start:]  # what was computed at the last geometry
    dipoles = _rows(r"^Total Dipole Moment *:" + 3 * rf" +({_NUMBER})", last)
    static = _rows(
        r"^ *(?:THE POLARIZABILITY TENSOR|STATIC POLARIZABILITY TENSOR(?: \(Dipole/Dipole\))?) *\n"
        r"(?:.*\n){1,14}?The raw cartesian tensor \(atomic units\):" + 9 * rf"\s+({_NUMBER})",
        last,
    )
    if re.search(r"(?i)(?:dynamic|frequency.dependent) polarizability tensor", last):
        sentence = "left out the frequency-dependent polarizabilities; copy them from the output"
        warn_about(name, sentence, "left out")
    version = re.search(r"Program Version (\S+)", text)
    keywords = re.search(r"^\| *\d+> *! *(.*)", text, re.MULTILINE)
    output = ComputedMolecule(
        program="ORCA" + (f" {version[1]}" if version else ""),
        atomic_numbers=[elements.symbol(re.sub(r"[^A-Za-z]", "", atom[1])).number for atom in atoms],
        positions=bohrs * _ANGSTROMS,
        masses=masses,
        dipole=dipoles[-1] * units.DIPOLE.factor("au", "debye") if len(dipoles) else None,
        polarizabilities={0.0: static[-1].reshape(3, 3)} if len(static) else {},
        method=keywords[1].strip() if keywords else "",
    )
    six = 6 * rf" +({_NUMBER})"
    moments = _rows(rf"XX +YY +ZZ +XY +XZ +YZ\s+NUC{six}\s+EL.*\s+TOT{six}", last)
    if not len(moments):
        return output
    nuclear, total = moments[-1].reshape(2, 6)[:, [[0, 3, 4], [3, 1, 5], [4, 5, 2]]]
    stated = _rows(
        r"(?:of electric origin|origin for moment calculation).*?" + 3 * rf"[ ,(]+({_NUMBER})", last
    )
    for origin in (*stated[-1:], masses @ bohrs / masses.sum(), np.zeros(3), charges @ bohrs / charges.sum()):
        arms = bohrs - origin  # the nuclei's own moment proves the origin, the unit and the convention
        if np.allclose((charges * arms.T) @ arms, nuclear, rtol=1e-4, atol=2e-3):
            moment = total * units.QUADRUPOLE.factor("au", "buckingham")
            return replace(output, second_moment=moment, origin=origin * _ANGSTROMS)
    sentence = "left out the quadrupole, since the origin about which it was taken is not known"
    warn_about(name, sentence, "left out")
    return output


def molecule_text(output: ComputedMolecule, name: str) -> str:
    """Return the YAML of a molecule file, and warn of what the output in the file `name` lacks.

    The tensors stay in the program's frame. The quadrupole is Θ = (3Q − tr Q)/2, where Q is the second
    moment of the charge about the centre of mass.
    """
    masses = _masses(output)
    centre = masses @ output.positions / masses.sum()
    arms = output.positions - centre
    spread = (masses * arms.T) @ arms
    source = " ".join(filter(None, (output.program, output.method)))
    lines = [
        "# Every tensor is in the frame in which the atoms lie here, in Å from the centre of mass:",
        *(
            f"#   {_element(number).symbol:2}" + "".join(f"{x + 0.0:11.5f}" for x in arm.round(5))
            for number, arm in zip(output.atomic_numbers, arms, strict=True)
            if number
        ),
        "format_version: 1",
        f"formula: {json.dumps(_formula(output.atomic_numbers))}",
        f"source: {json.dumps(source, ensure_ascii=False)}",
        f"molar_mass: {masses.sum():.4f}  # g/mol",
    ]
    if np.count_nonzero(masses) > 1:
        lines += ["moments_of_inertia:", *_tensor(np.trace(spread) * np.eye(3) - spread, "u Å2")]
    if output.dipole is not None and np.abs(output.dipole).max() > _NOISE:
        lines += ["dipole:", "  unit: debye", f"  value: {_row(output.dipole, output.dipole)}"]
    quadrupole = _quadrupole(output, centre)
    if quadrupole is not None and np.abs(quadrupole).max() > _NOISE:
        lines += ["quadrupole:  # Buckingham's, about the centre of mass", *_tensor(quadrupole, "buckingham")]
    optical = dict(sorted(output.polarizabilities.items(), reverse=True))
    static = optical.pop(0.0, None)
    if static is not None:
        lines += ["static_polarizability:", *_tensor(static, "au")]
    lines += ["optical_polarizability:"] * bool(optical)
    for wavelength, tensor in optical.items():
        lines += [f"  - wavelength_nm: {wavelength:g}", *(f"  {line}" for line in _tensor(tensor, "au"))]
    has = {"static polarizability": static is not None, "optical polarizability": bool(optical)}
    if np.count_nonzero(masses) > 1:
        has |= {"dipole": output.dipole is not None, "quadrupole": quadrupole is not None}
    for lacking in (what for what, is_there in has.items() if not is_there):
        keyword = _KEYWORDS.get(output.program.split()[0], {}).get(lacking)
        remedy = f"run the job with '{keyword}', or add it" if keyword else "add it"
        sentence = f"gives no {lacking}, without which {_WITHOUT[lacking]}; {remedy} to the molecule file"
        warn_about(name, sentence, "left out")
        lines.append(f"# The output gives no {lacking}.")
    return "\n".join(lines) + "\n"


def _quadrupole(output: ComputedMolecule, centre: Array) -> Array | None:
    """Return Θ about the centre of mass. Moving the origin by s changes Q by −(μs + sμ)."""
    shift = centre - output.origin
    if output.second_moment is None or (output.dipole is None and np.abs(shift).max() > 1e-4):
        return None
    moved = np.outer(np.zeros(3) if output.dipole is None else output.dipole, shift)
    moment = output.second_moment - moved - moved.T
    return np.asarray((3 * moment - np.trace(moment) * np.eye(3)) / 2)


def _element(number: int) -> Any:
    from periodictable import elements

    return elements[number]


def _masses(output: ComputedMolecule) -> Array:
    """Return the standard atomic weights, but the output's mass for an atom that it made another isotope."""
    masses = np.array([_element(number).mass if number else 0.0 for number in output.atomic_numbers])
    for index, given in enumerate(() if output.masses is None else output.masses):
        if masses[index] and given > 0.5:
            commonest = max(_element(output.atomic_numbers[index]), key=lambda isotope: isotope.abundance)
            if min(abs(given - masses[index]), abs(given - commonest.mass)) > 0.05:
                masses[index] = given
    return masses


def _formula(atomic_numbers: list[int]) -> str:
    """Return a formula in Hill's order.

    >>> _formula([8, 1, 6, 1, 1, 1]), _formula([8, 1, 1])
    ('CH4O', 'H2O')
    """
    counts = Counter(_element(number).symbol for number in atomic_numbers if number)
    first = ("C", "H") if "C" in counts else ()
    symbols = sorted(counts, key=lambda symbol: (symbol not in first, symbol))
    return "".join(symbol + (str(counts[symbol]) if counts[symbol] > 1 else "") for symbol in symbols)


def _tensor(matrix: Array, unit: str) -> list[str]:
    matrix = (matrix + matrix.T) / 2
    return [f"  unit: {unit}", "  value:", *(f"    - {_row(row, matrix)}" for row in matrix)]


def _row(values: Array, whole: Array) -> str:
    """Return numbers as a list, rounded to the seventh digit of the largest of the `whole`."""
    decimals = 6 - int(np.floor(np.log10(np.abs(whole).max() or 1)))
    return f"[{', '.join(f'{value + 0.0:.7g}' for value in values.round(decimals))}]"
