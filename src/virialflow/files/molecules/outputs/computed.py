"""A molecule as a program computed it, and the molecule file that describes it."""

import json
from collections import Counter
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from virialflow.arrays import Array
from virialflow.files.text import warn_about

_NOISE = 1e-3  # debye or buckingham; a moment below it is zero by symmetry, but for rounding
_READ_IN_FULL = ("Checkpoint", "Gaussian", "NWChem", "ORCA", "Psi4", "QChem")
_KEYWORDS = {  # what to add to a job, for each thing that it may lack
    "Gaussian": {"static polarizability": "Polar", "optical polarizability": "Polar CPHF=RdFreq"},
    "ORCA": {"static polarizability": "%elprop Polar 1 end", "quadrupole": "%elprop Quadrupole true end"},
    "NWChem": {"static polarizability": "response 1 0.0", "optical polarizability": "response 1 0.072"},
    "Psi4": {
        "static polarizability": "properties=['dipole_polarizabilities']",
        "quadrupole": "properties=['quadrupole']",
    },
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
    second_moment: Array | None = None  # Σ q r r about `origin`, in debye Å, with or without its trace
    origin: Array = field(default_factory=lambda: np.zeros(3))
    polarizabilities: dict[float, Array] = field(default_factory=dict)  # in au, by nm; 0 is static
    method: str = ""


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
    # cclib skips some of what the other programs print, so their outputs may hold more than was found.
    readable = "" if output.program.startswith(_READ_IN_FULL) else " that can be read"
    for lacking in (what for what, is_there in has.items() if not is_there):
        keyword = _KEYWORDS.get(output.program.split()[0], {}).get(lacking)
        remedy = f"run the job with '{keyword}', or add it" if keyword else "add it"
        cause = f"gives no {lacking}{readable}, without which {_WITHOUT[lacking]}"
        warn_about(name, f"{cause}; {remedy} to the molecule file", "left out")
        lines.append(f"# The output gives no {lacking}{readable}.")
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
