"""First guesses of a molecule's geometry, which the quantum chemistry then optimizes."""

import math
from contextlib import suppress
from typing import NamedTuple

import numpy as np
from rdkit import Chem
from rdkit.Chem import rdDistGeom, rdForceFieldHelpers

from virialflow.arrays import Array

STARTS = 100  # of the search for conformers, which is ample for so few atoms
SEED = 1
# Conformers differ by more than the first energy; those above the second are under 1 % at 300 K.
DISTINCT_KCAL_MOL, POPULATED_KCAL_MOL = 0.02, 3.0
SHORTER_PER_ORDER_ANGSTROM = 0.2  # a double bond, against the sum of the covalent radii

_TRIANGLE = [(1, 0, 0), (-1, math.sqrt(3), 0), (-1, -math.sqrt(3), 0)]
_POLES = [(0, 0, 1), (0, 0, -1)]
# The directions of an atom's electron pairs, by their number, with the roomiest first.
_POLYHEDRA: dict[int, list[tuple[float, float, float]]] = {
    2: [*_POLES],
    3: [*_TRIANGLE],
    4: [(1, 1, 1), (1, -1, -1), (-1, 1, -1), (-1, -1, 1)],
    5: [*_TRIANGLE, *_POLES],
    6: [*_POLES, (1, 0, 0), (-1, 0, 0), (0, 1, 0), (0, -1, 0)],
}


class Conformer(NamedTuple):
    """A minimum of a force field."""

    energy_kcal_mol: float
    positions_angstrom: Array


def find_conformers(graph: Chem.Mol) -> list[Conformer]:
    """Return the minima of MMFF, or of UFF where that lacks an element, lowest first. There may be none."""
    if graph.GetNumAtoms() == 1:
        return [Conformer(0.0, np.zeros((1, 3)))]
    if (positions := _around_hypervalent_atom(graph)) is not None:
        return [Conformer(0.0, positions)]
    graph = Chem.Mol(graph)
    has_torsion = graph.HasSubstructMatch(Chem.MolFromSmarts("*~*~*~*"))
    with suppress(ValueError, RuntimeError):  # RDKit refuses valences that it does not know
        count = len(rdDistGeom.EmbedMultipleConfs(graph, STARTS if has_torsion else 1, randomSeed=SEED))
        outcomes = [(0, 0.0)] * count
        if count and max(atom.GetDegree() for atom in graph.GetAtoms()) <= 4:
            if rdForceFieldHelpers.MMFFHasAllMoleculeParams(graph):
                outcomes = rdForceFieldHelpers.MMFFOptimizeMoleculeConfs(graph, maxIters=2000)
            elif rdForceFieldHelpers.UFFHasAllMoleculeParams(graph):
                outcomes = rdForceFieldHelpers.UFFOptimizeMoleculeConfs(graph, maxIters=2000)
        minima = zip(outcomes, graph.GetConformers(), strict=True)
        conformers = [Conformer(energy, one.GetPositions()) for (_, energy), one in minima]
        return sorted(conformers, key=lambda one: one.energy_kcal_mol)
    return []


def is_flexible(conformers: list[Conformer]) -> bool:
    """Whether a second conformer is populated. A methyl group that turns makes no new one."""
    gaps = (one.energy_kcal_mol - conformers[0].energy_kcal_mol for one in conformers)
    return any(DISTINCT_KCAL_MOL < gap < POPULATED_KCAL_MOL for gap in gaps)


def _around_hypervalent_atom(graph: Chem.Mol) -> Array | None:
    """Return the shape of a molecule such as SF₄, SO₃ or ClF₃, from its electron pairs (VSEPR).

    The force fields make SF₄ a tetrahedron and ClO₂ straight, and an optimization would stay on that saddle.
    """
    table, centre = Chem.GetPeriodicTable(), max(graph.GetAtoms(), key=lambda atom: atom.GetDegree())
    bonds = sorted(centre.GetBonds(), key=lambda bond: -bond.GetBondTypeAsDouble())
    element, valence = centre.GetAtomicNum(), sum(bond.GetBondTypeAsDouble() for bond in bonds)
    is_star = len(bonds) == graph.GetNumAtoms() - 1 > 1
    if not is_star or element <= 10 or valence <= table.GetDefaultValence(element):
        return None
    lone_pairs = max(math.ceil((table.GetNOuterElecs(element) - centre.GetFormalCharge() - valence) / 2), 0)
    if (directions := _POLYHEDRA.get(lone_pairs + len(bonds))) is None:
        return None
    positions = np.zeros((graph.GetNumAtoms(), 3))
    for bond, direction in zip(bonds, np.array(directions[lone_pairs:], dtype=float), strict=True):
        other = bond.GetOtherAtom(centre)
        length = table.GetRcovalent(element) + table.GetRcovalent(other.GetAtomicNum())
        length -= SHORTER_PER_ORDER_ANGSTROM * (bond.GetBondTypeAsDouble() - 1)
        positions[other.GetIdx()] = length * direction / np.linalg.norm(direction)
    return positions
