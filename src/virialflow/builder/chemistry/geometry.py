"""Optimizes a geometry with geomeTRIC, within the point group of the first guess."""

import logging
from tempfile import TemporaryDirectory
from typing import Any

import geometric
import numpy as np

from virialflow.arrays import Array
from virialflow.builder.chemistry.point_group import symmetrized
from virialflow.builder.chemistry.scf import KohnSham, converged
from virialflow.builder.chemistry.stages import Arrays, Stage
from virialflow.builder.chemistry.structure import BOHR_ANGSTROM, Structure
from virialflow.errors import InputError

MOST_STEPS = 100
GUESS_TOLERANCE_ANGSTROM = 0.05  # a force field leaves soft angles less exact than a published geometry


def geometry_basis(structure: Structure) -> str:
    """Return the basis set in which a geometry is optimized."""
    return "def2-TZVP" if len(structure.elements) <= 7 else "def2-SVP"


def optimized(structure: Structure, memory_mb: int, last_step: Stage) -> Arrays:
    """Return the positions of the nearest minimum, in ångström. Each step is kept in `last_step`."""
    if (kept := last_step.load()) is not None:
        structure = structure.at(kept["positions"])
    engine = _Engine(structure, memory_mb, last_step)
    start = engine.structure.positions_angstrom.ravel() / BOHR_ANGSTROM
    options = geometric.params.OptParams(maxiter=MOST_STEPS, subfrctor=0)
    logging.getLogger("geometric").propagate = False  # it logs every step at length
    logging.getLogger("geometric").addHandler(logging.NullHandler())
    try:
        coordinates = geometric.internal.DelocalizedInternalCoordinates(engine.M, build=True, connect=True)
        with TemporaryDirectory() as scratch:
            path = geometric.optimize.Optimize(start, engine.M, coordinates, engine, scratch, options, False)
    except geometric.errors.Error:
        raise InputError(
            f"the geometry did not converge in {engine.steps} steps; give one in an .xyz file"
        ) from None
    last_step.path.unlink(missing_ok=True)
    return {"positions": np.array(path.xyzs[-1])}


class _Engine(geometric.engine.Engine):  # type: ignore[misc]
    """Gives geomeTRIC energies and gradients. PySCF's own bridge would reconfigure the program's logging."""

    def __init__(self, structure: Structure, memory_mb: int, last_step: Stage) -> None:
        self.structure, self.group = symmetrized(structure, GUESS_TOLERANCE_ANGSTROM)
        self.memory_mb, self.last_step = memory_mb, last_step
        self.density: Array | None = None  # each step's SCF starts from the one before
        self.steps = 0
        molecule = geometric.molecule.Molecule()
        molecule.elem, molecule.xyzs = list(structure.elements), [self.structure.positions_angstrom]
        super().__init__(molecule)

    def calc_new(self, coords: Array, dirname: str) -> dict[str, Any]:
        structure = self.structure.at(coords.reshape(-1, 3) * BOHR_ANGSTROM)
        self.last_step.keep({"positions": structure.positions_angstrom})
        method = KohnSham(structure, geometry_basis(structure), self.memory_mb)
        solver = converged(method.solver(), self.density)
        self.density, self.steps = solver.make_rdm1(), self.steps + 1
        gradient = self.group.average_over_atoms(solver.nuc_grad_method().kernel(), 1)
        self.last_step.announce(
            f"  step {self.steps}: largest force {np.abs(gradient).max():.1e} hartree/bohr"
        )
        return {"energy": solver.e_tot, "gradient": gradient.ravel()}
