"""A molecule file from the output of a quantum-chemistry program.

It holds the properties of one state: the last job's last geometry and method, with no applied field. An
output from which that state cannot be told for certain is refused.
"""

from pathlib import Path

import numpy as np

from virialflow import limits
from virialflow.errors import InputError
from virialflow.files.molecules.outputs import direct
from virialflow.files.molecules.outputs.computed import ComputedMolecule, molecule_text
from virialflow.files.molecules.outputs.jobs import refusal
from virialflow.files.molecules.outputs.through_cclib import from_cclib, read_with_cclib
from virialflow.files.text import read_text

__all__ = ["from_cclib", "molecule_text", "read_output"]

_READ_DIRECTLY = {  # by a text near the top of the output
    "* O   R   C   A *": direct.read_orca,
    "Northwest Computational Chemistry Package": direct.read_nwchem,
    "Psi4: An Open-Source": direct.read_psi4,
    "\nCurrent cartesian coordinates   ": direct.read_checkpoint,
}
_HEAVIEST_ELEMENT = 118


def read_output(path: Path) -> ComputedMolecule:
    """Read the output of Gaussian, ORCA, NWChem, Psi4 or another program that cclib knows."""
    text, name = read_text(path, limits.OUTPUT_BYTES), str(path)
    read = next((read for mark, read in _READ_DIRECTLY.items() if mark in text[:100_000]), read_with_cclib)
    try:
        output = read(text, name)
    except (InputError, Warning):
        raise
    except Exception as error:  # a parser fails in any way on a layout that is new to it
        raise refusal(
            name, f"has a layout that could not be read ({type(error).__name__}: {error})"
        ) from error
    _check_numbers(output, name)
    return output


def _check_numbers(output: ComputedMolecule, name: str) -> None:
    numbers = output.atomic_numbers
    are_elements = any(numbers) and all(0 <= number <= _HEAVIEST_ELEMENT for number in numbers)
    if not are_elements or output.positions.shape != (len(numbers), 3):
        raise refusal(name, "gives no positions of atoms")
    shaped = [
        (output.positions, output.positions.shape),
        (output.masses, (len(numbers),)),
        (output.dipole, (3,)),
    ]
    shaped += [(tensor, (3, 3)) for tensor in (output.second_moment, *output.polarizabilities.values())]
    if any(one is not None and (one.shape != shape or not np.isfinite(one).all()) for one, shape in shaped):
        raise refusal(name, "gives a position, a multipole or a polarizability only in part")
