"""The stages from a structure to its atoms, in their order. Importing this module imports PySCF."""

from dataclasses import dataclass

import numpy as np
from pyscf import lib
from scipy import constants

from virialflow.arrays import Array
from virialflow.builder.chemistry import frames, geometry, mbis, response
from virialflow.builder.chemistry.free_atoms import free_atom
from virialflow.builder.chemistry.point_group import Group, rotated, symmetrized
from virialflow.builder.chemistry.scf import FUNCTIONAL, KohnSham, property_basis, spins
from virialflow.builder.chemistry.stages import Arrays, Stages
from virialflow.builder.chemistry.structure import BOHR_ANGSTROM, Calculation, Structure
from virialflow.errors import InputError, warn
from virialflow.molecule.atoms import Atom, Atoms, FieldResponse, Shell, nested
from virialflow.molecule.properties import Molecule

WAVELENGTH_NM = 632.8
FREQUENCY = 1 / (WAVELENGTH_NM * constants.nano * constants.value("hartree-inverse meter relationship"))
MOST_DISPERSION = 1.25  # of an optical principal value over the static one, in a transparent gas
DECIMALS = 9  # rounding makes what symmetry holds equal, or zero, exactly so


def run(
    structure: Structure, stages: Stages, frame_of: Molecule | None, threads: int | None, memory_mb: int
) -> Calculation:
    """Do or reload each stage, and put the results together."""
    with lib.with_omp_threads(threads):
        structure, source = _geometry(structure, stages, memory_mb)
        structure, group = symmetrized(structure)
        stages.announce(f"point group {group.name}")
        density = _density(structure, group, stages, memory_mb)
        elements = dict.fromkeys(structure.elements)
        free = {element: free_atom(element, stages, memory_mb) for element in elements}

    inertia = structure.inertia_u_angstrom2
    computed = frames.Tensors(density.dipole, density.quadrupole, density.polarizabilities[0], inertia)
    turn = frames.frame_of_file(computed, frame_of) if frame_of else frames.own_frame(computed)
    atoms = Atoms(
        method=FUNCTIONAL,
        basis=density.basis,
        wavelength_nm=WAVELENGTH_NM,
        dipole=nested(_turned(density.dipole, turn, 1)),
        quadrupole=nested(_turned(density.quadrupole, turn, 2)),
        static_polarizability=nested(_turned(density.polarizabilities[0], turn, 2)),
        optical_polarizability=nested(_turned(density.polarizabilities[1], turn, 2)),
        atoms=tuple(
            _atom(structure, index, density.atoms, free, turn) for index in range(len(structure.elements))
        ),
        note=f"Point group {group.name}. Geometry: {source}.",
    )
    return Calculation(atoms, group.name, _turned(inertia, turn, 2), source)


def _geometry(structure: Structure, stages: Stages, memory_mb: int) -> tuple[Structure, str]:
    """Return the structure to calculate, and where its geometry comes from."""
    if not structure.optimize or len(structure.elements) == 1:
        return structure, "as given"
    method = KohnSham(structure, geometry.geometry_basis(structure), memory_mb)
    level = f"{FUNCTIONAL}/{method.basis_name}"
    stage = stages.stage("geometry", f"geometry, {level}", method.inputs)
    last_step = stages.stage("geometry-step", stage.title, stage)
    minimum = stage.result(lambda: geometry.optimized(structure, memory_mb, last_step))
    return structure.at(minimum["positions"]), f"optimized with {level}"


@dataclass(frozen=True, eq=False)
class _Density:
    """What the density and its response give, in the structure's frame and with its symmetry."""

    basis: str
    dipole: Array
    quadrupole: Array
    polarizabilities: Array  # the static and the optical one
    atoms: Arrays


def _density(structure: Structure, group: Group, stages: Stages, memory_mb: int) -> _Density:
    method = KohnSham(structure, property_basis(structure), memory_mb)
    stage = stages.stage("scf", f"SCF and multipoles, {FUNCTIONAL}/{method.basis_name}", method.inputs)
    ground_state = stage.result(method.ground_state)
    orbitals = spins(ground_state)

    # The amplitudes mean something only with the very orbitals that they were solved for, whose signs
    # differ from run to run. So the later stages depend on those, and not just on the SCF's inputs.
    title = f"polarizabilities, static and at {WAVELENGTH_NM} nm"
    stage = stages.stage("response", title, stage, ground_state["orbitals"], WAVELENGTH_NM, response.SETTINGS)
    solution = stage.result(lambda: response.solve(method, orbitals, [0.0, FREQUENCY**2]))
    polarizabilities = group.average(solution["polarizabilities"], 2)
    polarizabilities = (polarizabilities + polarizabilities.transpose(0, 2, 1)) / 2
    _check_polarizabilities(*polarizabilities)

    stage = stages.stage("partition", "partition into atoms, MBIS", stage, group.name, mbis.SETTINGS)
    atoms = stage.result(lambda: mbis.partition(method, orbitals, solution["amplitudes"], group))
    dipole, quadrupole = (
        group.average(ground_state["dipole"], 1),
        group.average(ground_state["quadrupole"], 2),
    )
    return _Density(method.basis_name, dipole, quadrupole, polarizabilities, atoms)


def _check_polarizabilities(static: Array, optical: Array) -> None:
    if np.linalg.eigvalsh(static).min() <= 0:
        raise InputError(
            "the SCF found a state that is not the ground state, since its polarizability is negative; "
            "check the geometry and the number of unpaired electrons"
        )
    if np.linalg.eigvalsh(optical).min() <= 0:
        raise InputError(
            f"the molecule absorbs near {WAVELENGTH_NM} nm, where its polarizability is negative"
        )
    ratios = np.linalg.eigvals(np.linalg.solve(static, optical)).real
    if ratios.min() < 1 - 1e-4 or ratios.max() > MOST_DISPERSION:
        warn(
            f"the molecule absorbs near {WAVELENGTH_NM} nm, so its computed optical polarizability is "
            "unreliable; give a measured one",
            "near resonance",
        )


def _turned(tensor: Array, turn: Array, rank: int) -> Array:
    return np.round(rotated(tensor, turn, rank), DECIMALS) + 0.0


def _atom(structure: Structure, index: int, partition: Arrays, free: dict[str, Arrays], turn: Array) -> Atom:
    element = structure.elements[index]
    share = {name: values[index] for name, values in partition.items()}

    def response_at(frequency: int) -> FieldResponse:
        tensors = (share[f"{name}_response"][frequency] for name in ("charge", "dipole", "quadrupole"))
        return FieldResponse(*(nested(_turned(np.moveaxis(one, 0, -1), turn, one.ndim)) for one in tensors))

    shells = nested(np.round([share["populations"], share["widths"]], DECIMALS).T)
    r2, r3, r4 = nested(np.round(share["radial_moments"], DECIMALS))
    return Atom(
        element=element,
        position=nested(_turned(structure.positions_angstrom[index] / BOHR_ANGSTROM, turn, 1)),
        charge=nested(np.round(share["charge"], DECIMALS)),
        dipole=nested(_turned(share["dipole"], turn, 1)),
        quadrupole=nested(_turned(share["quadrupole"], turn, 2)),
        shells=tuple(Shell(electrons, width) for electrons, width in shells if electrons),
        r2=r2,
        r3=r3,
        r4=r4,
        free_r3=float(free[element]["r3"]),
        static_response=response_at(0),
        optical_response=response_at(1),
        free_polarizability=float(free[element]["polarizability"]),
        free_c6=float(free[element]["c6"]),
    )
