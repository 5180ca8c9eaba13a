"""Potentials that are legal but absurd for their molecule: another unit, another origin, another frame."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from virialflow.arrays import Array
from virialflow.errors import warn
from virialflow.molecule.properties import Molecule, Symmetry
from virialflow.potentials.base import Potential, SphericalPotential
from virialflow.potentials.frames import (
    LEAST_DIPOLE_D,
    Marks,
    SiteModel,
    cosine,
    rotation_in_words,
    rotation_onto,
    site_positions_nm,
)
from virialflow.potentials.probing import size_of

# In units of the cube root of the polarizability volume, σ runs from 1 (caesium) to 4.5 (helium).
SIGMA_RATIO = (0.8, 6.5)
LARGEST_SKIN_NM = 0.3  # σ exceeds 2.5 of those radii by 0.12 nm in helium and 0.14 nm in SF₆
FARTHEST_SITE_RATIO = 3.0
LEAST_SIGMA_NM = 0.15
LEAST_EXTENT_NM = 0.02  # half the bond of H₂ is 0.037 nm
OFF_CENTRE_NM = 0.02
EPSILON_RANGE_K = (5.0, 5000.0)  # helium has 11 K; in kJ/mol, kcal/mol or eV, any gas has less than 5
SAME_DIRECTION, OPPOSED = 0.85, -0.3  # cosines between the moments of a model and of its molecule
LEAST_QUADRUPOLE_D_ANGSTROM = 0.3  # a smaller Θ has no sign worth comparing; O₂ has −0.4
POLAR_D, QUADRUPOLAR_D_ANGSTROM = 0.3, 2.0  # force fields often leave smaller moments out
MOMENT_RATIO = 1.8  # models for liquids have dipoles up to 1.5 times the gas's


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
    model = Marks.of_model(potential)
    if len(positions := site_positions_nm(potential)):
        masses = [getattr(site, "mass", 0.0) for site in getattr(potential, "sites", ())]
        yield from _place_doubts(positions, molecule, molecule.is_polar or model.dipole_D > POLAR_D, masses)
    yield from _moment_doubts(model, molecule)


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
    yield from _place_doubts(positions_nm, molecule, molecule.is_polar)
    if (rotation := rotation_onto(Marks.of_points(positions_nm), molecule)) is not None:
        yield _frame_doubt(molecule, rotation)


def _place_doubts(
    positions_nm: Array, molecule: Molecule, polar: bool, masses: Sequence[float] = ()
) -> Iterator[str]:
    positions = positions_nm @ np.array(molecule.frame)
    centroid = positions.mean(axis=0)
    extent = float(np.linalg.norm(positions - centroid, axis=1).max())
    # A force field of one Lennard-Jones site may have a charge or a dipole just beside it.
    too_little = 0 < extent < LEAST_EXTENT_NM and not any(masses)
    if extent > FARTHEST_SITE_RATIO * _radius_nm(molecule) or too_little:
        yield (
            f"the sites reach {extent:.3g} nm from their middle, far too "
            f"{'little' if too_little else 'much'} for {molecule.formula}; "
            "check that the positions are in the length_unit"
        )
    if any(masses):
        outside = np.average(positions, axis=0, weights=masses)
    else:  # Without a dipole, symmetry puts the centre of mass in the middle. With one, it is among them.
        outside = np.clip(0, positions.min(axis=0), positions.max(axis=0)) if polar else centroid
    if (offset := np.linalg.norm(outside)) > OFF_CENTRE_NM:
        yield f"the sites are {offset:.2g} nm off the centre; positions count from the centre of mass"


def _frame_doubt(molecule: Molecule, rotation: Array, detail: str = "") -> str:
    return (
        f"the sites seem to be in another frame than the tensors of {molecule.formula}, whose main axis is "
        f"{_direction(_main_axis(molecule))}{detail}; {rotation_in_words(rotation)} would match the two"
    )


def _moment_doubts(model: Marks, molecule: Molecule) -> Iterator[str]:
    """Yield how the directions of a site model's total moments contradict the molecule's."""
    own, dipoles = Marks.of_molecule(molecule), ""
    if (
        min(model.dipole_D, own.dipole_D) > LEAST_DIPOLE_D
        and cosine(model.dipole, own.dipole) < SAME_DIRECTION
    ):
        dipoles = (
            f"their dipole points along {_direction(model.dipole)}, and the molecule's along "
            f"{_direction(own.dipole)}"
        )
    if (rotation := rotation_onto(model, molecule)) is not None:
        yield _frame_doubt(molecule, rotation, dipoles and f": {dipoles}")
    elif dipoles:
        yield f"no rotation matches the sites to the tensors of {molecule.formula}: {dipoles}"
    sizes = model.quadrupole_D_angstrom, own.quadrupole_D_angstrom
    if min(sizes) > LEAST_QUADRUPOLE_D_ANGSTROM and cosine(model.quadrupole, own.quadrupole) < OPPOSED:
        axis = np.linalg.eigh(own.quadrupole)[1]
        axis = max(axis.T, key=lambda one: -(one @ model.quadrupole @ one) * (one @ own.quadrupole @ one))
        axis = axis * np.sign(axis[np.abs(axis).argmax()])
        theirs, its = (axis @ one.quadrupole @ axis for one in (model, own))
        yield (
            f"the model's quadrupole has the wrong sign: Θ along {_direction(axis)} is "
            f"{theirs:+.3g} D Å, but {its:+.3g} D Å in {molecule.formula}. That spoils unlike pairs and the "
            "electromagnetic coefficients, even where the pure gas's B(T) is right"
        )


def warn_of_other_moments(potential: Potential, molecule: Molecule, gas: str) -> None:
    """Warn if a site model's dipole or quadrupole has another size than the molecule's.

    B(T) rests on the model alone. But the electromagnetic coefficients weight the molecule's moments with
    the model's energy, so call this where one of those is computed.
    """
    if not isinstance(potential, SiteModel):
        return
    model, own = Marks.of_model(potential), Marks.of_molecule(molecule)
    if model.dipole_D > POLAR_D and not own.dipole_D:
        written = ", ".join(f"{x + 0.0:.4g}" for x in model.dipole.round(4))
        doubt = (
            f"the force field has a dipole of {model.dipole_D:.3g} D, but the molecule has none, so ε and "
            "the electromagnetic coefficients are those of a non-polar gas; if it is polar, add "
            f"'dipole: {{value: [{written}], unit: debye}}' to its file"
        )
    else:
        name, unit, sizes, least = "dipole", "D", (model.dipole_D, own.dipole_D), POLAR_D
        if max(sizes) < POLAR_D:
            name, unit, least = "quadrupole", "D Å", QUADRUPOLAR_D_ANGSTROM
            sizes = model.quadrupole_D_angstrom, own.quadrupole_D_angstrom
        if max(sizes) < max(least, MOMENT_RATIO * min(sizes)):
            return
        doubt = (
            f"the force field's {name} is {sizes[0]:.3g} {unit}, and the molecule's {sizes[1]:.3g} {unit}; "
            "the electromagnetic coefficients rest on both, so they are unreliable"
        )
    warn(f"{gas}: {doubt}", "implausible", gas=gas)


def _main_axis(molecule: Molecule) -> Array:
    linear = molecule.symmetry is Symmetry.LINEAR
    return np.asarray(np.array(molecule.frame)[:, 2 if linear else np.argmax(molecule.static_polarizability)])


def _direction(vector: Array) -> str:
    return f"({', '.join(f'{x + 0.0:g}' for x in (vector / np.linalg.norm(vector)).round(2))})"
