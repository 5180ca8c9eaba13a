"""Potentials that are legal but absurd for their molecule: another unit, another origin, another frame."""

import math
from collections.abc import Iterator

import numpy as np

from virialflow.arrays import Array
from virialflow.errors import warn
from virialflow.molecule import units
from virialflow.molecule.properties import Molecule, Symmetry, matrix
from virialflow.potentials.base import PointCharges, Potential, SphericalPotential
from virialflow.potentials.probing import size_of

# In units of the cube root of the polarizability volume, σ runs from 1 (caesium) to 4.5 (helium).
SIGMA_RATIO = (0.8, 6.5)
LARGEST_SKIN_NM = 0.3  # σ exceeds 2.5 of those radii by 0.12 nm in helium and 0.14 nm in SF₆
FARTHEST_SITE_RATIO = 3.0
LEAST_SIGMA_NM = 0.15
LEAST_EXTENT_NM = 0.02  # half the bond of H₂ is 0.037 nm
OFF_CENTRE_NM = 0.02
EPSILON_RANGE_K = (5.0, 5000.0)  # helium has 11 K; in kJ/mol, kcal/mol or eV, any gas has less than 5


def warn_if_implausible(potential: Potential, molecule: Molecule, place: str) -> None:
    """Warn of the likeliest slip, if a potential cannot be meant for a molecule. `place` names the set."""
    if doubt := next(_doubts(potential, molecule), None):
        warn(f"{place}: {doubt}", "implausible")


def _doubts(potential: Potential, molecule: Molecule) -> Iterator[str]:
    if nominal := potential.nominal_size:
        symbol, sigma_nm, epsilon_K = nominal
        if potential.has_sites:  # two molecules never have all their sites at the best distance at once
            epsilon_K = min(epsilon_K, EPSILON_RANGE_K[1])
        yield from _size_doubts(symbol, sigma_nm, epsilon_K, molecule)
    elif isinstance(potential, SphericalPotential):
        yield from _size_doubts("σ", *size_of(potential, (molecule, molecule)), molecule)
    if (sites := getattr(potential, "sites", None)) and (unit_nm := getattr(potential, "unit_nm", None)):
        yield from site_doubts(unit_nm * np.array([site.position for site in sites]), molecule)
    if charges := potential.point_charges:
        yield from _charge_doubts(charges, molecule)


def _radius_nm(molecule: Molecule) -> float:
    return math.cbrt(molecule.polarizability_nm3)


def _size_doubts(symbol: str, sigma_nm: float, epsilon_K: float, molecule: Molecule) -> Iterator[str]:
    low, high = (ratio * _radius_nm(molecule) for ratio in SIGMA_RATIO)
    high = min(high, 2.5 * _radius_nm(molecule) + LARGEST_SKIN_NM)
    size = f"{symbol} is {sigma_nm:.4g} nm, far too"
    if sigma_nm > high:
        hint = f"if that is in Å, it is {sigma_nm / 10:.4g} nm" if sigma_nm / 10 > low else "check its unit"
        yield f"{size} large for {molecule.formula}; {hint}"
    if sigma_nm < max(low, LEAST_SIGMA_NM):
        yield f"{size} small for {molecule.formula}; check the unit of length"
    if epsilon_K and not EPSILON_RANGE_K[0] <= epsilon_K <= EPSILON_RANGE_K[1]:
        yield (
            f"ε/k is {epsilon_K:.4g} K, far too {'shallow' if epsilon_K < EPSILON_RANGE_K[0] else 'deep'} "
            f"for {molecule.formula}; check its unit (1 kJ/mol is 120.27 K, and 1 kcal/mol is 503.22 K)"
        )


def site_doubts(positions_nm: Array, molecule: Molecule) -> Iterator[str]:
    """Yield what is odd about the places `[site, i]` of a molecule's sites, in the frame of its file."""
    positions = positions_nm @ np.array(molecule.frame)
    centroid = positions.mean(axis=0)
    extent = float(np.linalg.norm(positions - centroid, axis=1).max())
    if extent > FARTHEST_SITE_RATIO * _radius_nm(molecule) or 0 < extent < LEAST_EXTENT_NM:
        yield (
            f"the sites reach {extent:.3g} nm from their middle, far too "
            f"{'little' if extent < LEAST_EXTENT_NM else 'much'} for {molecule.formula}; "
            "check that the positions are in the length_unit"
        )
    # Without a dipole, symmetry puts the centre of mass in the middle. With one, it is at least among them.
    outside = np.clip(0, positions.min(axis=0), positions.max(axis=0)) if molecule.is_polar else centroid
    if (offset := np.linalg.norm(outside)) > OFF_CENTRE_NM:
        yield f"the sites are {offset:.2g} nm off the centre; positions count from the centre of mass"
    shape = _anisotropy((positions - centroid).T @ (positions - centroid))
    polarizability = _anisotropy(matrix(molecule.static_polarizability))
    if molecule.symmetry is Symmetry.LINEAR:
        turned = np.linalg.norm(shape - 1.5 * shape[2, 2] * np.diag([-1, -1, 2]) / 3) > 0.15
    else:
        sizes = np.linalg.norm(shape), np.linalg.norm(polarizability)
        turned = sizes[0] > 0.2 and sizes[1] > 0.06 and np.sum(shape * polarizability) < 0.6 * np.prod(sizes)
    if turned:
        yield (
            f"the sites seem to be in another frame than the tensors of {molecule.formula}, whose main "
            f"axis is {_direction(_main_axis(molecule))}"
        )


def _charge_doubts(charges: PointCharges, molecule: Molecule) -> Iterator[str]:
    own, dipole = np.array(molecule.frame) @ molecule.dipole, charges.charges @ charges.positions_nm
    size = np.linalg.norm(dipole)
    if size > 0.3 * units.DEBYE and own @ dipole < 0.85 * size * np.linalg.norm(own):
        yield (
            f"the charges seem to be in another frame than the tensors of {molecule.formula}: their dipole "
            f"points along {_direction(dipole)}, and the molecule's along {_direction(own)}"
        )


def _anisotropy(tensor: Array) -> Array:
    return np.asarray(tensor / trace - np.eye(3) / 3) if (trace := np.trace(tensor)) > 0 else 0 * tensor


def _main_axis(molecule: Molecule) -> Array:
    linear = molecule.symmetry is Symmetry.LINEAR
    return np.asarray(np.array(molecule.frame)[:, 2 if linear else np.argmax(molecule.static_polarizability)])


def _direction(vector: Array) -> str:
    return f"({', '.join(f'{x + 0.0:g}' for x in (vector / np.linalg.norm(vector)).round(2))})"
