"""The outputs that cclib reads. A polarizability's frequency and frame, which it drops, are found here."""

import io
import logging
import re
import warnings
from dataclasses import replace
from typing import Any

import numpy as np
from scipy.spatial.transform import Rotation

from virialflow.arrays import Array
from virialflow.files.molecules.outputs.computed import ComputedMolecule
from virialflow.files.molecules.outputs.jobs import check_job, field_refusal, refusal, uncorrelated
from virialflow.files.molecules.outputs.printed import (
    LOWER_TRIANGLE,
    NUMBER,
    THREE,
    UPPER_TRIANGLE,
    last,
    rows,
    wavelength_nm,
)
from virialflow.files.text import warn_about

_SAME_GEOMETRY = 0.01  # Å, by which no atom may be off
_SECOND_MOMENTS = ("Gaussian", "QChem", "Turbomole")  # they give Σ q r r
_END_NOT_KNOWN = ("GAMESSDAT", "Molcas", "NBO", "Psi3")  # cclib takes each of their jobs for unfinished
_POLARIZABILITY_LABELS = {  # what precedes each tensor that cclib takes; a group is its frequency in hartree
    "DALTON": r"Static polarizabilities \(au\)|Polarizability tensor for frequency\s+(\S+)",
    "GAMESS": r"ALPHA POLARIZABILITY TENSOR \(ANG|NLO PROPERTIES[\s\S]{0,400}?ALPHA AT\s+([\d.]+)",
    "Molpro": r"SCF dipole polarizabilities",
    "QChem": r"Static polarizability tensor \[|Polarizability tensor +\[|Polarizability Matrix \("
    r"|Polarizability \(a\.u\.\)(?:.*\n){1,6}?.*Frequency: +([\d.]+) a\.u\.",
}
_NEEDED = r"(?i)dipole moment|multipole|polarizab|orientation|coordinates|charge *="  # begins a block in use
_HIDDEN = r"Dipole moment components|@ FREQUENCY INDEPENDENT"  # blocks of DALTON's, which cclib misreads


def read_with_cclib(text: str, name: str) -> ComputedMolecule:
    """Read the last job of an output."""
    import cclib

    logging.getLogger("cclib").setLevel(logging.CRITICAL)
    found = cclib.io.ccopen(io.StringIO(text), loglevel=logging.CRITICAL) if text.strip() else None
    if not isinstance(found, cclib.parser.logfileparser.Logfile):
        raise refusal(name, "is not the output of a quantum-chemistry program that cclib reads")
    if isinstance(found, cclib.parser.Gaussian):
        text = _last_gaussian_job(text)
    elif isinstance(found, cclib.parser.QChem):
        if re.search(r"(?im)^ *\$molecule\s+-?\d+ +\d+\s+-- *$", text):
            raise refusal(name, "holds fragments, whose results cannot be told from those of the whole")
        text = _without_fields(text[max(text.rfind("Welcome to Q-Chem"), 0) :], name)
    with warnings.catch_warnings(action="ignore"):
        data = _parse(type(found), re.sub(_HIDDEN, "", text), name)
    return from_cclib(data, text, name)


def _parse(parser: Any, text: str, name: str) -> Any:
    """Return cclib's data. A block that it fails on, such as a version, is skipped unless it is needed."""

    def extract(self: Any, file: Any, line: str) -> None:
        try:
            parser.extract(self, file, line)
        except (ValueError, LookupError, AssertionError, AttributeError, TypeError, StopIteration) as error:
            if re.search(_NEEDED, line):
                fault = "is cut short" if isinstance(error, StopIteration) else "has an unknown layout"
                raise refusal(name, f"the block {line.strip()[:60]!r} {fault}") from error

    tolerant = type(parser.__name__, (parser,), {"extract": extract})
    return tolerant(io.StringIO(text), loglevel=logging.CRITICAL).parse()


def _last_gaussian_job(text: str) -> str:
    """Return the last job that has a geometry, with its route on one line and today's headings."""
    jobs = re.split(r"(?<=\n)(?= Link1:  Proceeding| Initial command:| Entering Gaussian System)", text)
    job = next((job for job in reversed(jobs) if "orientation:" in job), text)
    job = re.sub(r"(?m)^ #.*(?:\n (?!--).*){1,5}(?=\n --)", lambda route: route[0].replace("\n ", ""), job)
    return job.replace("pole moment (Debye", "pole moment (field-independent basis, Debye")


def _without_fields(text: str, name: str) -> str:
    """Return a job of Q-Chem without the multipoles in the fields that it applies for finite differences."""
    free, mark, in_fields = text.partition("Applying Cartesian multipole field")
    has_response = re.search(r"Polarizability (?:Matrix )?\(a\.u\.\)", in_fields)
    if mark and ("Cartesian Multipole Moments" not in free or has_response):
        raise field_refusal(name)
    return free + in_fields.replace("Cartesian Multipole Moments", "")


def from_cclib(data: Any, text: str, name: str) -> ComputedMolecule:
    """Return the molecule in cclib's `data`, which it parsed from `text`."""
    if not np.size(getattr(data, "atomcoords", ())) or not hasattr(data, "atomnos"):
        raise refusal(name, "gives no positions of atoms")
    about = getattr(data, "metadata", {})
    program = about.get("package", "an unknown program")
    finished = about.get("success", True) or program in _END_NOT_KNOWN
    charge = getattr(data, "charge", 0)
    check_job(name, program, text, charge=charge, finished=finished, in_solvent="solvent_model" in about)
    has_moved = np.ptp(data.atomcoords, axis=0).max() > 1e-4
    if has_moved and program not in ("Gaussian", "QChem"):  # cclib does not tell at which it read what
        raise refusal(name, "holds several geometries; give the output of a job at the last one alone")
    origin, dipole, quadrupole = [*getattr(data, "moments", []), None, None, None][:3]
    count, masses = len(data.atomnos), getattr(data, "atommasses", ())
    method = about.get("functional") or (about.get("methods") or [""])[-1]
    output = ComputedMolecule(
        program=program,
        atomic_numbers=[int(number) for number in data.atomnos],
        positions=np.asarray(data.atomcoords[-1], dtype=float),
        masses=np.asarray(masses[-count:]) if len(masses) >= count else None,
        dipole=None if dipole is None else np.asarray(dipole, dtype=float),
        second_moment=None if quadrupole is None else _second_moment(quadrupole, program, name),
        origin=np.zeros(3) if origin is None else np.asarray(origin, dtype=float),
        method="/".join(filter(None, (method, about.get("basis_set")))),
    )
    tensors = [np.asarray(tensor, dtype=float) for tensor in getattr(data, "polarizabilities", [])]
    if program == "Gaussian":
        output = _gaussian(output, tensors, text, name)
    else:
        start = text.rfind("Standard Nuclear Orientation") if has_moved else 0
        output = replace(output, polarizabilities=_by_wavelength(tensors, program, text, name, start))
    if program == "DALTON":
        output = _dalton(output, text, name)
    is_correlated = (
        hasattr(data, "mpenergies") or hasattr(data, "ccenergies") or re.match(r"\w*MP\d|CC", method)
    )
    return _with_density_checked(output, bool(is_correlated), text, name)


def _with_density_checked(
    output: ComputedMolecule, is_correlated: bool, text: str, name: str
) -> ComputedMolecule:
    """Return the molecule, with a warning if its multipoles are not those of the job's method."""
    if output.program == "Gaussian":
        density = last(r"Population analysis using the (.+?) [Dd]ensity", text)
        if density.startswith("CI") and "Excited State" in text:
            raise refusal(name, "ends with the multipoles of an excited state")
        if density == "SCF" and (is_correlated or re.search(r"EUMP2|E\(CORR\)", text)):
            return uncorrelated(output, name, "add Density=Current to the job")
    elif is_correlated:
        # Q-Chem makes a correlated density only for a gradient.
        is_energy = output.program == "QChem" and not re.search(r"(?i)job_?type[ =]+(?!sp)\w", text)
        return uncorrelated(output, name, "compare them with the output", certain=is_energy)
    return output


def _second_moment(components: Any, program: str, name: str) -> Array | None:
    """Return cclib's xx, xy, xz, yy, yz, zz as a matrix, if they are known to be second moments."""
    matrix = np.asarray(components, dtype=float)[UPPER_TRIANGLE]
    if program in _SECOND_MOMENTS and np.trace(matrix) < -0.01:  # as the electrons' extent makes it
        return matrix
    sentence = f"left out the quadrupole, since the convention in which {program} gives it is not known"
    warn_about(name, sentence, "left out")
    return None


def _by_wavelength(
    tensors: list[Array], program: str, text: str, name: str, start: int = 0
) -> dict[float, Array]:
    """Return the last tensor at each wavelength, of those that are printed from `start` on."""
    labels = list(re.finditer(_POLARIZABILITY_LABELS.get(program, "(?!)"), text))
    if len(labels) == len(tensors):
        return {
            wavelength_nm(label[1] if label.lastindex else None): tensor
            for label, tensor in zip(labels, tensors, strict=True)
            if label.start() >= start
        }
    if not tensors:
        return {}
    if not np.allclose(tensors, tensors[-1], atol=0.01):
        raise refusal(
            name,
            f"has {len(tensors)} different polarizabilities, and cclib does not tell their "
            "frequencies; give the output of a job with the static one alone",
        )
    warn_about(name, "took the polarizability for the static one, since cclib does not tell its frequency")
    return {0.0: tensors[-1]}


def _dalton(output: ComputedMolecule, text: str, name: str) -> ComputedMolecule:
    """Add the dipole and the linear response, of which DALTON prints only what symmetry allows."""
    if "Dipole moment components" in text:
        block = "\n".join(text.rpartition("Dipole moment components")[2].split("\n", 8)[:8])
        debyes = dict(re.findall(rf"(?m)^ +([xyz]) +{NUMBER} +({NUMBER})", block))
        if debyes or "zero by symmetry" in block:
            output = replace(output, dipole=np.array([float(debyes.get(axis, 0)) for axis in "xyz"]))
    responses: dict[float, Array] = {}
    for block in re.split(r"@ FREQUENCY (?:IN)?DEPENDENT SECOND ORDER PROPERTIES", text)[1:]:
        nm = wavelength_nm(last(rf"\A WITH FREQUENCY : +({NUMBER})", block).replace("D", "E"))
        for first, second, value in re.findall(r"@ -<< ([XYZ])DIPLEN *; ([XYZ])DIPLEN *>> = *(\S+)", block):
            tensor, i, j = responses.setdefault(nm, np.zeros((3, 3))), "XYZ".index(first), "XYZ".index(second)
            tensor[i, j] = tensor[j, i] = float(value.replace("D", "E"))
    if not all(np.diag(tensor).all() for tensor in responses.values()):
        raise refusal(name, "gives a polarizability along some axes only")
    return replace(output, polarizabilities=output.polarizabilities | responses)


def _gaussian(output: ComputedMolecule, tensors: list[Array], text: str, name: str) -> ComputedMolecule:
    """Put the polarizabilities in the frame of the last multipoles: any standard orientation."""
    geometries = [
        (block.start(), block[1], rows(r"^ +\d+ +\d+(?: +\d+)?" + THREE, block[2]))
        for block in re.finditer(
            r"(Standard|Input|Z-Matrix) orientation: *\n(?:.*\n){4}((?: +\d.*\n)+)", text
        )
    ]

    def positions(before: int, as_input: bool = False) -> Array | None:
        earlier = [(kind, atoms) for start, kind, atoms in geometries if start < before]
        if as_input:
            earlier = [(kind, atoms) for kind, atoms in earlier if kind != "Standard"]
        return earlier[-1][1] if earlier and earlier[-1][1].shape == output.positions.shape else None

    last_dipole = text.rfind("Dipole moment (field-independent")
    final = positions(last_dipole if last_dipole >= 0 else len(text))
    final = output.positions if final is None else final
    labels: list[re.Match[str]] = []
    for label in re.finditer(
        r"^ (?:SCF Polarizability for W= *(\S+):|Polarizability=|( Exact pol))", text, re.M
    ):
        if not label[2] or all(earlier[2] for earlier in labels):  # cclib then has more digits
            labels.append(label)
    printed = [
        (wavelength_nm(label[1]), tensor, positions(label.start()))
        for label, tensor in zip(labels, tensors, strict=len(labels) != 0)
    ]
    for block in re.finditer(r"Alpha \(input orientation\)\.\n((?:.+\n)+)", text):
        for one in re.finditer(
            r"Alpha\((?:0;0\)|-w;w\) w= *([\d.]+)nm):\n(?:.*\n){3}((?:.*\n){6})", block[1]
        ):
            lower = rows(rf"^ +[xyz]{{2}} +({NUMBER})", one[2])[:, 0]
            tensor = lower[LOWER_TRIANGLE]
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
    return replace(output, positions=final, polarizabilities=polarizabilities)


def _rotation(start: Array, end: Array) -> Array | None:
    """Return the matrix that turns one geometry into another, or None if they differ in more than that."""
    start, end = start - start.mean(axis=0), end - end.mean(axis=0)
    if np.allclose(start, end, atol=1e-5):
        return np.eye(3)
    # SciPy warns that the turn about a linear molecule's axis is open, but any will do.
    with warnings.catch_warnings(action="ignore", category=UserWarning):
        turn = Rotation.align_vectors(end, start)[0].as_matrix()
    return turn if np.abs(start @ turn.T - end).max() < _SAME_GEOMETRY else None
