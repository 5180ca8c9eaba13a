"""The quantum chemistry of `build`: from a structure to its multipoles, polarizabilities and atoms.

| Module | Its stage |
|---|---|
| `geometry` | The nearest minimum, unless the geometry is given |
| `point_group` | The symmetry, made exact, and the standard frame |
| `scf` | The ground state and its multipoles |
| `response` | The static and the optical response to a field |
| `mbis` | The partition of the density, and of its response, into atoms |
| `free_atoms` | The free atoms, with which those are compared |
| `frames` | The frame of the results |

`steps` runs them in this order, and `stages` keeps their results on disk.
"""

import os
from collections.abc import Callable
from pathlib import Path

from virialflow.builder.chemistry.stages import Stages
from virialflow.builder.chemistry.structure import Calculation, Structure, check
from virialflow.molecule.properties import Molecule

__all__ = ["Calculation", "Structure", "calculate", "check"]


def calculate(
    structure: Structure,
    stages: Path,
    *,
    frame_of: Molecule | None = None,
    threads: int | None = None,
    memory_mb: int = 900,
    announce: Callable[[str], None] = lambda line: None,
) -> Calculation:
    """Calculate a molecule, keeping each stage in the folder `stages` and reusing what is there.

    The results have their origin at the centre of mass and the main axis on z, with the dipole's z component
    positive and the static polarizability diagonal. With `frame_of`, they are in the frame of that molecule's
    file instead. `announce` is given a line as each stage begins.
    """
    check(structure)
    # PySCF's threads would spin while they wait, which on a busy machine takes several times the CPU time.
    # OpenMP reads this when PySCF is first imported.
    os.environ.setdefault("OMP_WAIT_POLICY", "passive")
    from virialflow.builder.chemistry.steps import run  # PySCF is optional, and slow to import

    return run(structure, Stages(stages, announce), frame_of, threads, memory_mb)
