"""Gases with their atoms, and a second description of atomic multipoles: clusters of point charges."""

from dataclasses import replace
from functools import cache

import numpy as np

from virialflow.effects.entries import FIVE_EFFECTS
from virialflow.files.gases import load_gas
from virialflow.integration.schedule import Request
from virialflow.molecule.atoms import FieldResponse, nested
from virialflow.polarizability.atoms import AtomsPolarizability
from virialflow.potentials.atoms import AtomsPotential
from virialflow.sets import ParameterSet

FIVE = [Request(effect, [300.0], 632.8) for effect in FIVE_EFFECTS]
SPAN = 0.02  # bohr, from an atom to its point charges


@cache
def gas(name):
    return load_gas(name, measurements=False)


def typical(atoms, repulsion=0.72, dispersion=1.24):
    return ParameterSet(AtomsPotential(atoms, repulsion, dispersion), AtomsPolarizability(-586.0, 171.0))


def turned_tensor(rotation, tensor):
    tensor = np.array(tensor)
    for _ in tensor.shape:
        tensor = np.tensordot(tensor, rotation, (0, 1))
    return nested(tensor)


def turned(rotation, atoms, molecule):
    """Return a gas's atoms and molecule as if their files were written in another frame."""

    def with_tensors(record, *names, **others):
        return replace(record, **{n: turned_tensor(rotation, getattr(record, n)) for n in names}, **others)

    def atom(one):
        response = FieldResponse(*(turned_tensor(rotation, t) for t in vars(one.optical_response).values()))
        return with_tensors(one, "position", "dipole", "quadrupole", optical_response=response)

    tensors = "dipole", "quadrupole", "static_polarizability", "optical_polarizability"
    moved = with_tensors(atoms, *tensors, atoms=tuple(map(atom, atoms.atoms)))
    return moved, replace(molecule, frame=nested(rotation @ np.array(molecule.frame)))


def cluster(position, charge, dipole, quadrupole):
    """Return places and charges with an atom's multipoles, on the principal axes of its quadrupole."""
    moments, axes = np.linalg.eigh(quadrupole)
    even, odd = moments / (3 * SPAN**2), np.array(dipole) @ axes / (2 * SPAN)
    places = np.array(position) + SPAN * np.vstack([np.zeros(3), axes.T, -axes.T])
    return places, np.concatenate([[charge], even + odd, even - odd])


def charges_of(atoms, axes, centre, field=None):
    """Return a molecule's permanent charges, or those that a field in the frame of the pair induces."""
    clusters = []
    for atom in atoms.atoms:
        moments = atom.charge, atom.dipole, atom.quadrupole
        if field is not None:
            moments = [np.array(tensor) @ (field @ axes) for tensor in vars(atom.optical_response).values()]
        clusters.append(cluster(atom.position, *moments))
    places, charges = map(np.concatenate, zip(*clusters, strict=True))
    return places @ axes.T + centre, charges - charges.mean()


def coulomb(one, other):
    return one[1] @ (1 / np.linalg.norm(one[0][:, None] - other[0], axis=-1)) @ other[1]


def field_at(place, source):
    separations = place - source[0]
    return source[1] / np.linalg.norm(separations, axis=1) ** 3 @ separations
