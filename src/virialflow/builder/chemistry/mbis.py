"""The minimal basis iterative stockholder (MBIS) partition of a density into atoms, in atomic units.

Each atom has one Slater shell N exp(−r/s)/8πs³ for each period up to its own. The density at a point is
shared among the shells in proportion to their values there. Each shell then takes the population N and the
width s = ⟨r⟩/3 of its share, until nothing changes (Verstraelen et al. 2016).
"""

from collections.abc import Sequence

import numpy as np
from pyscf import dft, gto
from scipy.spatial.distance import cdist

from virialflow.arrays import Array, IndexArray
from virialflow.builder.chemistry.point_group import Group
from virialflow.builder.chemistry.response import basis_on_grid, first_order_orbitals
from virialflow.builder.chemistry.scf import KohnSham, Spin, traceless
from virialflow.builder.chemistry.stages import Arrays
from virialflow.builder.chemistry.structure import NOBLE_GASES, atomic_number
from virialflow.errors import InputError
from virialflow.progress import track

GRID_LEVEL = 3
TOLERANCE = 1e-6  # of the change of any N or s in one iteration
SETTINGS = GRID_LEVEL, TOLERANCE  # what a kept result depends on
MOST_ITERATIONS = 5000
NEGLIGIBLE_ELECTRONS = 1e-13  # at one point of the grid
RADIAL_POWERS = (2, 3, 4)


def partition(method: KohnSham, spins: Sequence[Spin], amplitudes: Array, group: Group) -> Arrays:
    """Return the atoms of a ground state, and their shares of its response. The first index is the atom's.

    The responses are [atom, frequency, field, …], and use the ground state's weights. All is averaged over
    the point group. For a degenerate state, such as that of NO, this gives the mean over its components.
    """
    grid = method.grid(GRID_LEVEL)
    electrons, changes = _electrons_on_grid(method, spins, amplitudes.reshape(-1, amplitudes.shape[-1]), grid)
    matter = np.abs(electrons) > NEGLIGIBLE_ELECTRONS
    points, electrons, changes = grid.coords[matter], electrons[matter], changes[:, matter]
    nuclei, numbers = method.mole.atom_coords(), [atomic_number(one) for one in method.structure.elements]
    distances = cdist(nuclei, points)
    populations, widths, weights = fit_shells(numbers, distances, electrons, group)

    # The first row is the ground state's charge density, and the others are its changes.
    charges = -np.vstack([electrons, changes])
    moments = [_multipoles(charges * w, points - nucleus) for w, nucleus in zip(weights, nuclei, strict=True)]
    charge, dipole, quadrupole = (np.array(one) for one in zip(*moments, strict=True))
    charge[:, 0] += numbers
    charge -= charge.mean(axis=0)  # the grid misses some 1e-5 electrons, which would leave an ion
    radial = np.transpose([(weights * distances**power) @ electrons for power in RADIAL_POWERS])

    atoms = {
        "populations": populations,
        "widths": widths,
        "radial_moments": group.average_over_atoms(radial, 0),
    }
    for rank, (name, values) in enumerate(
        {"charge": charge, "dipole": dipole, "quadrupole": quadrupole}.items()
    ):
        response = values[:, 1:].reshape(len(nuclei), len(amplitudes), 3, *values.shape[2:])
        atoms[name] = group.average_over_atoms(values[:, 0], rank)
        atoms[f"{name}_response"] = group.average_over_atoms(response, rank + 1)
    return atoms


def fit_shells(
    atomic_numbers: Sequence[int], distances: Array, electrons: Array, group: Group
) -> tuple[Array, Array, Array]:
    """Return N and s as [atom, shell], with zeros for shells that an atom lacks, and the atoms' weights.

    `distances` and the weights are [atom, point]; `electrons` is the density times the grid's weights.
    """
    shells = np.array([_first_shells(number) for number in atomic_numbers])  # [atom, N or s, shell]
    owners, levels = np.nonzero(shells[:, 0])
    radii = distances[owners]
    slater = np.empty_like(radii)
    for _ in track(range(MOST_ITERATIONS), "partition"):
        populations, widths = shells[owners, :, levels].T
        np.multiply(radii, -1 / widths[:, None], out=slater)
        np.exp(np.maximum(slater, -300.0, out=slater), out=slater)  # underflow is slow
        heights = populations / (8 * np.pi * widths**3)
        total = heights @ slater
        ratio = electrons / total
        moments = np.zeros_like(shells)  # of each shell's share: its population, and ∫ r/3
        moments[owners, 0, levels] = heights * (slater @ ratio)
        moments[owners, 1, levels] = heights * np.einsum("sg,sg,g->s", slater, radii, ratio) / 3
        previous, shells = shells, group.average_over_atoms(moments, 0)
        shells[owners, 1, levels] /= shells[owners, 0, levels]
        if np.abs(shells - previous).max() < TOLERANCE:
            return shells[:, 0], shells[:, 1], _sum_by_atom(heights[:, None] * slater, owners) / total
    raise InputError(f"the partition of the density into atoms did not converge in {MOST_ITERATIONS} steps")


def _sum_by_atom(rows: Array, owners: IndexArray) -> Array:
    return np.add.reduceat(rows, np.unique(owners, return_index=True)[1])


def _first_shells(number: int) -> Array:
    """Return N and s to start from: the periods' electrons, and widths from a 1s shell's to hydrogen's."""
    populations = np.diff(np.minimum((0, *NOBLE_GASES), number))
    widths = np.zeros(len(populations))
    widths[populations > 0] = np.geomspace(0.5 / number, 0.5, np.count_nonzero(populations))
    return np.array([populations, widths])


def _multipoles(charges: Array, offsets: Array) -> tuple[Array, Array, Array]:
    """Return the charge, dipole and quadrupole of each row of charges at some offsets from a nucleus."""
    second_moments = np.tensordot(charges, offsets[:, :, None] * offsets[:, None, :], axes=1)
    return charges.sum(axis=1), charges @ offsets, traceless(second_moments)


def _electrons_on_grid(
    method: KohnSham, spins: Sequence[Spin], vectors: Array, grid: dft.Grids
) -> tuple[Array, Array]:
    """Return the electrons at each point, and their change for each vector of response amplitudes."""
    density, changes = _core_density(method, grid.coords), np.zeros((len(vectors), grid.weights.size))
    first_order = first_order_orbitals(spins, vectors)
    for points, (basis,) in basis_on_grid(method, grid, first_order[0][0].size, gradients=False):
        for spin, change in zip(spins, first_order, strict=True):
            orbitals, changed = basis @ spin.occupied, np.tensordot(basis, change, axes=1)
            density[points] += spin.occupation * np.einsum("gi,gi->g", orbitals, orbitals)
            changes[:, points] += spin.occupation * np.einsum("gki,gi->kg", changed, orbitals)
    return density * grid.weights, changes * grid.weights


def _core_density(method: KohnSham, points: Array) -> Array:
    """Return the density of the electrons that effective core potentials stand for.

    MBIS needs all electrons. The first functions of an atomic natural orbital basis are the core orbitals.
    """
    density = np.zeros(len(points))
    for index, element in enumerate(method.structure.elements):
        if core_electrons := method.mole.atom_nelec_core(index):
            counts = gto.ecp.core_configuration(core_electrons, atom_symbol=element)
            shells = "".join(
                f"{count}{letter}" for count, letter in zip(counts, "spdf", strict=True) if count
            )
            atom = [(element, method.mole.atom_coord(index))]
            core = gto.M(atom=atom, unit="bohr", basis=f"ano@{shells}", spin=None, verbose=0)
            density += 2 * np.sum(core.eval_gto("GTOval", points) ** 2, axis=1)
    return density
