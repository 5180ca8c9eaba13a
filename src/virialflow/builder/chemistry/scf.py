"""The Kohn–Sham ground state of a molecule: its basis sets, its orbitals and its multipoles, by PySCF."""

import warnings
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

import numpy as np
from pyscf import df, dft, gto
from pyscf.lib.exceptions import BasisNotFoundError

from virialflow.arrays import Array
from virialflow.builder.chemistry.stages import Arrays
from virialflow.builder.chemistry.structure import BOHR_ANGSTROM, Structure, atomic_number
from virialflow.errors import InputError

FUNCTIONAL = "PBE0"
GRID_LEVEL = 2  # of PySCF's scale
GRID_BLOCK = 40 * dft.gen_grid.BLKSIZE  # points
ENERGY_TOLERANCE = 1e-9  # hartree
MOST_CYCLES = 60
KRYPTON = 36  # heavier elements have an effective core potential, which also brings in relativity
STAND_IN_BASIS = "def2-TZVPPD"  # for the elements that Dunning's sets lack


def property_basis(structure: Structure) -> str:
    """Return the basis set for a molecule's density and its response to a field."""
    return "aug-cc-pVTZ" if len(structure.elements) <= 3 else "aug-cc-pVDZ"


def _has(basis: str, element: str) -> bool:
    with warnings.catch_warnings(action="ignore"):  # PySCF advises another package when a set is missing
        try:
            return bool(gto.basis.load(basis, element))
        except BasisNotFoundError:
            return False


@dataclass(frozen=True, eq=False)
class Spin:
    """The orbitals of one spin, or of both in a closed shell, as columns over the basis functions."""

    occupied: Array
    virtual: Array
    gaps: Array  # ε_a − ε_i, with a row for each virtual orbital a
    occupation: float  # 2 for a closed shell, else 1


def spins(ground_state: Arrays) -> list[Spin]:
    """Split the orbitals that `KohnSham.ground_state` gave."""
    channels = zip(
        ground_state["orbitals"], ground_state["energies"], ground_state["occupations"], strict=True
    )
    return [
        Spin(
            orbitals[:, filled > 0],
            orbitals[:, filled == 0],
            energies[filled == 0, None] - energies[filled > 0],
            2 / len(ground_state["orbitals"]),
        )
        for orbitals, energies, filled in channels
    ]


@dataclass(frozen=True, eq=False)
class KohnSham:
    """A structure in a basis set. Its integrals are made when first needed, and then shared by the stages."""

    structure: Structure
    basis: str
    memory_mb: int

    @cached_property
    def bases(self) -> dict[str, str]:
        """The basis set of each element."""
        elements = sorted(set(self.structure.elements))
        return {element: self.basis if _has(self.basis, element) else STAND_IN_BASIS for element in elements}

    @property
    def basis_name(self) -> str:
        """The basis set in words, with the elements that have another."""
        others = [f"{basis} for {element}" for element, basis in self.bases.items() if basis != self.basis]
        return ", ".join([self.basis, *others]) if self.basis in self.bases.values() else STAND_IN_BASIS

    @property
    def inputs(self) -> tuple[object, ...]:
        """All that the ground state depends on."""
        nuclei = self.structure.elements, self.structure.positions_angstrom, self.structure.unpaired
        return *nuclei, self.bases, FUNCTIONAL, GRID_LEVEL, ENERGY_TOLERANCE

    @cached_property
    def mole(self) -> Any:
        """PySCF's molecule."""
        structure = self.structure
        return gto.M(
            atom=list(zip(structure.elements, structure.positions_angstrom / BOHR_ANGSTROM, strict=True)),
            unit="bohr",
            basis=self.bases,
            ecp={element: basis for element, basis in self.bases.items() if atomic_number(element) > KRYPTON},
            spin=structure.unpaired,
            max_memory=self.memory_mb * 2 // 3,  # PySCF overshoots what it is allowed
            verbose=0,
        )

    @cached_property
    def density_fitting(self) -> Any:
        """PySCF's three-centre integrals, which it moves to disk if they outgrow the memory."""
        fitting: dict[str, Any] = {}
        for element, basis in self.bases.items():
            name = "def2-universal-jkfit" if self.basis.startswith("def2") else f"{self.basis}-jkfit"
            is_made_for_it = basis == self.basis and _has(name, element)
            fitting[element] = name if is_made_for_it else df.aug_etb(self.mole)[element]
        return df.DF(self.mole, fitting)

    def grid(self, level: int) -> Any:
        """Return PySCF's integration grid of a level."""
        grid = dft.Grids(self.mole)
        grid.level = level
        return grid.build(with_non0tab=True)

    def solver(self) -> Any:
        """Return PySCF's SCF solver, which is unrestricted for an open shell."""
        kind = dft.uks.UKS if self.structure.unpaired else dft.rks.RKS
        solver = kind(self.mole, xc=FUNCTIONAL).density_fit(with_df=self.density_fitting)
        solver.grids.level = GRID_LEVEL
        # Whatever its limit, PySCF would fill up to 2 GB with basis functions on the grid.
        solver._numint.block_loop = partial(solver._numint.block_loop, blksize=GRID_BLOCK)
        return solver.set(conv_tol=ENERGY_TOLERANCE, max_cycle=MOST_CYCLES, chkfile=None, conv_check=False)

    def ground_state(self) -> Arrays:
        """Return the orbitals, with a first index for the spin, and the multipoles about the origin."""
        solver = converged(self.solver())
        count, size = 2 if self.structure.unpaired else 1, self.mole.nao
        density = np.reshape(np.asarray(solver.make_rdm1()), (count, size, size)).sum(axis=0)
        charges, nuclei = self.mole.atom_charges(), self.mole.atom_coords()
        first = np.tensordot(self.mole.intor("int1e_r"), density)
        second = np.tensordot(self.mole.intor("int1e_rr"), density).reshape(3, 3)
        return {
            "orbitals": np.reshape(solver.mo_coeff, (count, size, -1)),
            "energies": np.reshape(solver.mo_energy, (count, -1)),
            "occupations": np.reshape(solver.mo_occ, (count, -1)),
            "dipole": charges @ nuclei - first,
            "quadrupole": traceless((nuclei.T * charges) @ nuclei - second),
        }


def traceless(second_moments: Array) -> Array:
    """Return Buckingham's quadrupole (3 Q − tr Q)/2 of the second moments Q in the last two indices."""
    trace = np.trace(second_moments, axis1=-2, axis2=-1)
    return np.asarray(1.5 * second_moments - 0.5 * trace[..., None, None] * np.eye(3))


def converged(solver: Any, first_density: Array | None = None) -> Any:
    """Run an SCF solver and return it. Where DIIS fails, a second-order method goes on from its orbitals."""
    try:
        solver.kernel(dm0=first_density)
        if not solver.converged:
            solver = solver.newton().run(solver.mo_coeff, solver.mo_occ)
    except np.linalg.LinAlgError:
        solver.converged = False
    if not solver.converged:
        raise InputError(
            f"the SCF did not converge, by DIIS or by Newton's method, in {solver.max_cycle} cycles each; "
            f"check the geometry, and that the molecule has {solver.mol.spin} unpaired electrons"
        )
    return solver
