"""The size, the polarizability and the dispersion coefficient of a free atom, in atomic units."""

import numpy as np

from virialflow.builder.chemistry import mbis, response
from virialflow.builder.chemistry.point_group import symmetrized
from virialflow.builder.chemistry.scf import KohnSham, property_basis, spins
from virialflow.builder.chemistry.stages import Arrays, Stages
from virialflow.builder.chemistry.structure import Structure

FREQUENCY_NODES = 10
TYPICAL_FREQUENCY = 0.4  # hartree; half of the nodes lie below it


def free_atom(element: str, stages: Stages, memory_mb: int) -> Arrays:
    """Return `r3`, `polarizability` and `c6` of an atom's ground state, averaged over its orientations."""
    atom = Structure((element,), np.zeros((1, 3)))
    method = KohnSham(atom, property_basis(atom), memory_mb)
    inputs = method.inputs, FREQUENCY_NODES, response.SETTINGS, mbis.SETTINGS
    return stages.stage(f"atom-{element}", f"free {element} atom", *inputs).result(lambda: _computed(method))


def _computed(method: KohnSham) -> Arrays:
    orbitals = spins(method.ground_state())
    # Casimir and Polder's C6 = (3/π) ∫ α(iω)² dω, by Gauss–Legendre with ω = ω₀ (1 + t)/(1 − t)
    nodes, weights = np.polynomial.legendre.leggauss(FREQUENCY_NODES)
    frequencies = TYPICAL_FREQUENCY * (1 + nodes) / (1 - nodes)
    weights = weights * 2 * TYPICAL_FREQUENCY / (1 - nodes) ** 2
    solution = response.solve(method, orbitals, [0.0, *-(frequencies**2)])
    means = np.trace(solution["polarizabilities"], axis1=1, axis2=2) / 3
    atom = mbis.partition(method, orbitals, solution["amplitudes"][:1], symmetrized(method.structure)[1])
    return {
        "r3": atom["radial_moments"][0, mbis.RADIAL_POWERS.index(3)],
        "polarizability": means[0],
        "c6": 3 / np.pi * weights @ means[1:] ** 2,
    }
