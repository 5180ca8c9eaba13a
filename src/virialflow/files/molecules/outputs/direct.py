"""The outputs that are read without cclib.

cclib 1.8 reads neither ORCA 6 nor any ORCA's quadrupole, and no multipoles from a checkpoint file. From
NWChem and Psi4 it keeps the first multipoles of a job, whatever geometry and method came last.
"""

import re
from dataclasses import replace

import numpy as np

from virialflow.arrays import Array
from virialflow.files import units
from virialflow.files.molecules.outputs.computed import ComputedMolecule
from virialflow.files.molecules.outputs.jobs import check_job, field_refusal, refusal, uncorrelated
from virialflow.files.molecules.outputs.printed import (
    DIAGONAL_FIRST,
    LOWER_TRIANGLE,
    NUMBER,
    THREE,
    UPPER_TRIANGLE,
    last,
    rows,
    wavelength_nm,
)
from virialflow.files.text import warn_about

_ANGSTROMS = units.LENGTH.factor("bohr", "Å")
_DEBYES = units.DIPOLE.factor("au", "debye")
_BUCKINGHAMS = units.QUADRUPOLE.factor("au", "buckingham")
_NOT_AT_THE_END = "gives no multipoles at its last geometry; run a job for the properties at that one"
# A few lines of headings, and three labelled rows
_MATRIX = r"(?:.*\n){1,6}?" + 3 * rf" *[XYZ012]{THREE} *\n"


def _atomic_number(label: str) -> int:
    """Return the element of a label such as `O`, `CL2` or `hydrogen`, or 0 for a ghost or a dummy atom."""
    from periodictable import elements

    letters = re.split(r"[^a-z]", label.lower())[0]
    if letters.startswith(("bq", "gh")) or (letters.startswith("x") and not letters.startswith("xe")):
        return 0
    known = {text.lower(): one.number for one in elements if one.number for text in (one.symbol, one.name)}
    return int(known.get(letters) or known.get(letters[:2]) or known[letters[:1]])


def read_orca(text: str, name: str) -> ComputedMolecule:
    """Read what ORCA computed at its last geometry."""
    start = text.rfind("CARTESIAN COORDINATES (A.U.)")
    block = re.match(r".*\n.*\n.*\n((?: *\d+ .*\n)+)", text[start:]) if start >= 0 else None
    if block is None:
        raise refusal(name, "gives no positions of atoms")
    charge = int(last(r"Total Charge +Charge +\.+ +(-?\d+)", text) or 0)
    check_job(name, "ORCA", text, charge=charge, finished="TERMINATED NORMALLY" in text)
    atoms = [line.split() for line in block[1].splitlines() if ":" not in line]  # but not ghosts
    charges, masses = (np.array([float(atom[at].rstrip("*")) for atom in atoms]) for at in (2, -4))
    bohrs = np.array([atom[-3:] for atom in atoms], dtype=float)
    final = text[start:]  # what was computed at the last geometry
    dipoles = rows(r"^Total Dipole Moment *:" + THREE, final)
    static = rows(
        r"^ *(?:THE POLARIZABILITY TENSOR|STATIC POLARIZABILITY TENSOR(?: \(Dipole/Dipole\))?) *\n"
        r"(?:.*\n){1,14}?The raw cartesian tensor \(atomic units\):" + 9 * rf"\s+({NUMBER})",
        final,
    )
    if re.search(r"(?i)(?:dynamic|frequency.dependent) polarizability tensor", final):
        sentence = "left out the frequency-dependent polarizabilities; copy them from the output"
        warn_about(name, sentence, "left out")
    version = re.search(r"Program Version (\S+)", text)
    last_input = re.split(r"(?i)> *\$new_job", text)[-1]
    keywords = re.findall(r"^\| *\d+> *! *([^#\n]*)", last_input, re.MULTILINE)
    output = ComputedMolecule(
        program="ORCA" + (f" {version[1]}" if version else ""),
        atomic_numbers=[_atomic_number(atom[1]) for atom in atoms],
        positions=bohrs * _ANGSTROMS,
        masses=masses,
        dipole=dipoles[-1] * _DEBYES if len(dipoles) else None,
        polarizabilities={0.0: static[-1].reshape(3, 3)} if len(static) else {},
        method=" ".join(line.strip() for line in keywords),
    )
    before_dipole = final.rpartition("Total Dipole Moment")[0]
    density = last(r"^(?:Method +: |Electron density(?: file)? +\.+ \S*\.)(\w+)", before_dipole).lower()
    if re.search(r"MP2 (?:TOTAL|CORRELATION) ENERGY|E\(CORR\)", final) and density[:3] in ("scf", ""):
        output = uncorrelated(output, name, "ask for the relaxed density", certain=bool(density))
    return _with_orcas_quadrupole(output, charges, masses, final, name)


def _with_orcas_quadrupole(
    output: ComputedMolecule, charges: Array, masses: Array, final: str, name: str
) -> ComputedMolecule:
    bohrs = output.positions / _ANGSTROMS
    six = 6 * rf" +({NUMBER})"
    moments = rows(rf"XX +YY +ZZ +XY +XZ +YZ\s+NUC{six}\s+EL.*\s+TOT{six}", final)
    if not len(moments):
        return output
    nuclear, total = moments[-1].reshape(2, 6)[:, DIAGONAL_FIRST]
    stated = rows(
        r"(?:of electric origin|origin for moment calculation).*?" + 3 * rf"[ ,(]+({NUMBER})", final
    )
    for origin in (*stated[-1:], masses @ bohrs / masses.sum(), np.zeros(3), charges @ bohrs / charges.sum()):
        arms = bohrs - origin  # the nuclei's own moment proves the origin, the unit and the convention
        if np.allclose((charges * arms.T) @ arms, nuclear, rtol=1e-4, atol=2e-3):
            moment = total * _BUCKINGHAMS
            return replace(output, second_moment=moment, origin=origin * _ANGSTROMS)
    sentence = "left out the quadrupole, since the origin about which it was taken is not known"
    warn_about(name, sentence, "left out")
    return output


def read_nwchem(text: str, name: str) -> ComputedMolecule:
    """Read NWChem's last multipole analysis, and the polarizabilities of the same density."""
    geometries = re.findall(
        r"Output coordinates in .*scale by +(\S+).*\n\s*\n.*\n.*\n((?: +\d+ .*\n)+)", text
    )
    if not geometries:
        raise refusal(name, "gives no positions of atoms")
    scale, table = geometries[-1]
    atoms = [line.split() for line in table.splitlines()]
    numbers, charges = [_atomic_number(atom[1]) for atom in atoms], np.array([float(a[2]) for a in atoms])
    bohrs = float(scale) * np.array([atom[3:6] for atom in atoms], dtype=float)
    if any(charge and not number for number, charge in zip(numbers, charges, strict=True)):
        raise field_refusal(name)

    analyses = list(
        re.finditer(r"Multipole analysis of the density.*\n(?:.*\n){4}((?: +[012] .*\n|\s*\n)+)", text)
    )
    # Each has the total and the nuclei's share of the charge, the dipole and the second moment, in au.
    moments = [rows(rf"^ +\d +\d \d \d +({NUMBER}) .* ({NUMBER}) *$", one[1]).T for one in analyses]
    if not moments or moments[-1].shape != (2, 10):
        raise refusal(name, _NOT_AT_THE_END)
    total, nuclear = moments[-1]
    # A line search prints no geometry, so only the nuclei's moments prove where the atoms were.
    expected = [*charges @ bohrs, *((charges * bohrs.T) @ bohrs)[np.triu_indices(3)]]
    if not np.allclose(nuclear[1:], expected, rtol=1e-5, atol=2e-3):
        raise refusal(name, _NOT_AT_THE_END)
    first = len(moments) - 1  # a further task may print the same density's moments again
    while (
        first
        and moments[first - 1].shape == (2, 10)
        and np.allclose(moments[first - 1], moments[-1], atol=2e-5)
    ):
        first -= 1
    before, after = text[: analyses[-1].start()], text[analyses[first].start() :]
    scf = re.split(r"NWChem (?=(?:SCF|DFT) Module)", before)[-1]
    check_job(name, "NWChem", scf + after, charge=round(total[0]), finished="Total times  cpu" in after)

    method = last(r"(\S+) Method XC Potential", scf) or ("DFT" if scf.startswith("DFT") else "HF")
    correlated = last(r"Total (MP2|CCSD\S*) energy", after) or last(
        r"^ *(CCSD\S*|MBPT\S*) total energy", after
    )
    basis = last(r"^ \S+ +(\S+) +\d+ +\d+ +\d+s\w* *$", before)
    responses = rows(rf"Linear Response polarizability / au *\n Frequency *= *({NUMBER}){_MATRIX}", after)
    output = ComputedMolecule(
        program="NWChem",
        atomic_numbers=numbers,
        positions=bohrs * _ANGSTROMS,
        dipole=total[1:4] * _DEBYES,
        second_moment=total[4:][UPPER_TRIANGLE] * _BUCKINGHAMS,
        polarizabilities={wavelength_nm(row[0]): row[1:].reshape(3, 3) for row in responses},
        method="/".join(filter(None, (correlated or method, basis))),
    )
    return uncorrelated(output, name, "use a DFT job") if correlated else output


def read_psi4(text: str, name: str) -> ComputedMolecule:
    """Read what Psi4 computed from its last SCF calculation on."""
    if re.search(r"Loading displacement|displacements needed", text):
        raise refusal(name, "takes finite differences, so its last geometry is a displaced one")
    geometry = r"Geometry \(in (\w+)\), charge = (-?\d+).*\n\s*\n +Center.*\n.*\n((?: +\S.*\n)+)"
    end_of_scf = max((one.start() for one in re.finditer(r"@\S+ Final Energy", text)), default=len(text))
    geometries = list(re.finditer(geometry, text[:end_of_scf]))
    if not geometries:
        raise refusal(name, "gives no positions of atoms")
    unit, charge, table = geometries[-1].groups()
    final = text[geometries[-1].start() :]
    positions = rows(rf"^ +\S+{THREE}", table)
    for _, _, later in re.findall(geometry, final):
        moved = rows(rf"^ +\S+{THREE}", later)
        if moved.shape != positions.shape or np.ptp(moved - positions) > 1e-4:
            raise refusal(name, _NOT_AT_THE_END)
    check_job(name, "Psi4", final, charge=int(charge), finished="Psi4 exiting successfully" in final)

    scf = last(r"Composite Functional: (\S+)", final) or "HF"
    correlated = last(r"(MP[234]|CC(?:SD|2|3)(?:\(T\))?) (?:Energies|total energy)", final)
    static = rows(rf"=> Dipole polarizabilities <={_MATRIX}", final)
    responses = rows(rf"Dipole Polarizability \[.*\n.*\n.*omega = +({NUMBER}){_MATRIX}", final)
    polarizabilities = {0.0: static[-1].reshape(3, 3)} if len(static) else {}
    polarizabilities |= {wavelength_nm(row[0]): row[1:].reshape(3, 3) for row in responses}
    masses = rows(rf"^ +\S+(?: +{NUMBER}){{3}} +({NUMBER})", table)
    output = ComputedMolecule(
        program="Psi4",
        atomic_numbers=[_atomic_number(line.split()[0]) for line in table.splitlines()],
        positions=positions * (1 if unit == "Angstrom" else _ANGSTROMS),
        masses=masses[:, 0] if len(masses) else None,
        polarizabilities=polarizabilities,
        method="/".join(filter(None, (correlated or scf, last(r"^ +Basis Set: (\w\S*)", text[:end_of_scf])))),
    )
    blocks = final.split("Properties will be evaluated at")[1:]
    densities = [
        last(r"(?:computed using the |following properties is ')(.*?) ?density", one) for one in blocks
    ]
    if densities and re.search(r"ROOT [1-9]", densities[-1]):
        raise refusal(name, "ends with the multipoles of an excited state")
    for block, density in zip(blocks, densities, strict=True):
        if density == densities[-1]:
            output = _with_psi4s_multipoles(output, block)
    if correlated and densities[-1:] == ["SCF"]:
        return uncorrelated(output, name, "compute them with properties()")
    return output


def _with_psi4s_multipoles(output: ComputedMolecule, block: str) -> ComputedMolecule:
    """Take the multipoles of one block, from its table in au or from older versions' lines in debye."""
    in_table = rows(rf"^ (?:Dipole [XYZ]|Quadrupole [XYZ]{{2}}) +:.* ({NUMBER}) *$", block).ravel()
    labelled = rf"\s+[XYZ]+: +({NUMBER})"
    dipoles = rows(rf"^ +Dipole Moment: (?:\[D\]|\(Debye\)){3 * labelled}", block)
    moments = rows(rf"^ +Quadrupole Moment: (?:\[D A\]|\(Debye Ang\)){6 * labelled}", block)
    if len(in_table) >= 3 or len(dipoles):
        output = replace(output, dipole=in_table[:3] * _DEBYES if len(in_table) else dipoles[0])
    if len(in_table) >= 9 or len(moments):
        moment = moments[0][DIAGONAL_FIRST] if len(moments) else in_table[3:9][UPPER_TRIANGLE] * _BUCKINGHAMS
        origin = rows(r"\A" + 3 * rf"[ ,]+({NUMBER})", block)[0] * _ANGSTROMS
        output = replace(output, second_moment=moment, origin=origin)
    return output


def read_checkpoint(text: str, name: str) -> ComputedMolecule:
    """Read a formatted checkpoint file, which holds one state and has all in au."""

    def array(title: str) -> Array:
        values = last(rf"^{title} +[IR] +N= *\d+ *\n((?: .*\n?)+)", text)
        return np.array(values.split(), dtype=float)

    method = "/".join(text.split("\n", 2)[1].split()[1:])
    theory = method.partition("/")[0]
    if theory in ("R", "U", "RO"):  # all that Q-Chem writes there
        raise refusal(name, "is a checkpoint file that names no method or solvent; give the job's output")
    if "Total CI " in text and not re.search(r"CISD|CID|QCI", theory):
        raise refusal(name, "has the multipoles of an excited state")
    if array("External E-field").any():
        raise field_refusal(name)
    check_job(name, "FChk", text, charge=int(last(r"^Charge +I +(-?\d+)", text) or 0), finished=True)
    dipole, moment, static, masses = map(
        array, ("Dipole Moment", "Quadrupole Moment", "Polarizability", "Real atomic weights")
    )
    numbers, charges = array("Atomic numbers"), array("Nuclear charges")
    if charges.size:
        numbers[charges == 0] = 0  # ghost atoms
    output = ComputedMolecule(
        program="Checkpoint file of",
        atomic_numbers=[int(number) for number in numbers],
        positions=array("Current cartesian coordinates").reshape(-1, 3) * _ANGSTROMS,
        masses=masses if masses.size else None,
        dipole=dipole * _DEBYES if dipole.size else None,
        second_moment=moment[DIAGONAL_FIRST] * _BUCKINGHAMS if moment.size else None,
        polarizabilities={0.0: static[LOWER_TRIANGLE]} if static.any() else {},  # zeros only hold its place
        method=method,
    )
    if re.search(r"MP\d|CC[SD]|CISD|CID|QCI", theory) and not re.search(r"Total (?!SCF)\S+ Density", text):
        return uncorrelated(output, name, "add Density=Current to the job", certain=False)
    return output
