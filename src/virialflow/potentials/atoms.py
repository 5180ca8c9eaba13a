"""The atom–atom potential that follows from a molecule's own electron density.

    U = multipoles + induction + repulsion_scale · U_rep − dispersion_scale · U_disp

U is a sum of parts that depend on the atoms alone. The parameters and the molecule's measured properties
enter only through the parts' weights, so an engine can keep the parts for a whole fit.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cache, cached_property, lru_cache
from typing import Annotated, ClassVar, NamedTuple, Self

import numpy as np

from virialflow.arrays import Array
from virialflow.errors import InputError, unknown
from virialflow.molecule import symmetry, units
from virialflow.molecule.atoms import Atoms
from virialflow.molecule.properties import Molecule, isotropic_part
from virialflow.molecule.symmetry import PointGroup
from virialflow.parameters import Parameter, Parametrized
from virialflow.potentials.atom_sites import SitePairs, free_atom, site_pairs, sites_of
from virialflow.potentials.atom_sums import energy_parts
from virialflow.potentials.base import OrientedPair, Potential

REPULSION_SCALE = Parameter("1", "k_rep", (0.2, 5.0))
DISPERSION_SCALE = Parameter("1", "k_disp", (0.2, 5.0))
TOLERANCE = 1e-3
POLAR_DEBYE = 0.5  # a smaller dipole says little of the atoms' multipoles
FEW_ORIENTATIONS = 16  # with fewer, the kernel's lanes run over the distances too
_DIPOLE = units.ELEMENTARY_CHARGE * units.BOHR * units.DIPOLE  # the atomic units, in SI
_POLARIZABILITY = units.BOHR**3 * units.POLARIZABILITY


@dataclass(frozen=True)
class ElementScales(Parametrized):
    """The factors of the repulsion and the dispersion between two atoms of one element."""

    element: str
    repulsion_scale: Annotated[float, REPULSION_SCALE] = 1.0
    dispersion_scale: Annotated[float, DISPERSION_SCALE] = 1.0

    def __post_init__(self) -> None:
        self.check_bounds()


class Measured(NamedTuple):
    """What the model takes from a molecule's own properties."""

    multipoles: float  # the factor of every atom's permanent multipoles
    dispersion: float  # that of C₆ between two such molecules
    polarizability: float  # the static mean, in atomic units


@lru_cache(maxsize=256)
def measured(atoms: Atoms, molecule: Molecule) -> Measured:
    """Scale the computed atoms to a molecule's dipole and mean polarizability."""
    computed, factor = np.array(atoms.dipole), 1.0
    if np.linalg.norm(computed) * _DIPOLE > POLAR_DEBYE * units.DEBYE * units.DIPOLE:
        given = np.array(molecule.frame) @ molecule.dipole / _DIPOLE
        factor = float(given @ computed / (computed @ computed))
        if factor <= 0.9 * np.linalg.norm(given) / np.linalg.norm(computed):
            raise InputError(
                f"{molecule.formula}: its atoms have a dipole, but the molecule's is missing or points "
                "another way; atoms.yaml and molecule.yaml must share one frame"
            )
    ratio = 1.0
    if molecule.optical_polarizabilities:
        optical = isotropic_part(molecule.optical().polarizability) / _POLARIZABILITY
        ratio = 3 * optical / float(np.trace(atoms.optical_polarizability))
    return Measured(factor, ratio**1.5, isotropic_part(molecule.static_polarizability) / _POLARIZABILITY)


@dataclass(frozen=True)
class AtomsPotential(Potential):
    """The energy between the atoms of two molecules, with its shape and charges from their density.

    Parameters
    ----------
    atoms : Atoms
        Those of `Gas.atoms`.
    repulsion_scale, dispersion_scale : float
        The factors of the overlap's repulsion and of the dispersion.
    elements : sequence of ElementScales
        Further factors for the atoms of an element, which are parameters such as `C.repulsion_scale`.
        Unlike atoms, and unlike molecules, take geometric means.
    """

    form: ClassVar[str] = "atoms"
    has_sites: ClassVar[bool] = True

    atoms: Atoms
    repulsion_scale: Annotated[float, REPULSION_SCALE] = 1.0
    dispersion_scale: Annotated[float, DISPERSION_SCALE] = 1.0
    elements: tuple[ElementScales, ...] = ()

    def __post_init__(self) -> None:
        present = dict.fromkeys(atom.element for atom in self.atoms.atoms)
        given = {one.element: one for one in self.elements}
        for name in given.keys() - present.keys():
            raise InputError(unknown("element of this molecule", name, present))
        object.__setattr__(
            self, "elements", tuple(given.get(name) or ElementScales(name) for name in present)
        )
        for atom in self.atoms.atoms:
            free_atom(atom)
        for one in super().parameters:
            one.check(getattr(self, one.name))

    @property
    def parameters(self) -> tuple[Parameter, ...]:
        """The molecule's two scales, and those of each of its elements."""
        return super().parameters + _of_elements(tuple(one.element for one in self.elements))

    @property
    def values(self) -> dict[str, float]:
        """The value of each parameter, by its name."""
        own = {one.name: getattr(self, one.name) for one in super().parameters}
        return own | {f"{one.element}.{name}": getattr(one, name) for one in self.elements for name in own}

    def with_values(self, values: Mapping[str, float]) -> Self:
        """Return a copy in which some parameters have other values."""
        changes: dict[str, dict[str, float]] = {}
        for name, value in values.items():
            element, _, own = self.parameter(name).name.rpartition(".")
            changes.setdefault(element, {})[own] = value
        elements = [e.with_values(changes[e.element]) if e.element in changes else e for e in self.elements]
        return replace(self, elements=tuple(elements), **changes.get("", {}))  # type: ignore[arg-type]

    @cached_property
    def scales(self) -> dict[str, tuple[float, float]]:
        """The whole factors of the repulsion and the dispersion, by element."""
        wall, well = self.repulsion_scale, self.dispersion_scale
        return {
            one.element: (wall * one.repulsion_scale, well * one.dispersion_scale) for one in self.elements
        }

    def energy(self, pair: OrientedPair, distances_nm: Array) -> Array:
        """Return the energy of two such molecules."""
        return AtomPair(self, self).energy(pair, distances_nm)

    def symmetry(self, molecule: Molecule) -> PointGroup:
        """Return the operations that take each atom to one like it."""
        return _point_group(self.atoms, molecule.frame)

    def combined(self, other: Potential, k12: float) -> Potential | None:
        """Join the atoms of two molecules. k₁₂ weakens their dispersion."""
        return AtomPair(self, other, k12) if isinstance(other, AtomsPotential) else None

    def conflict_with(self, molecule: Molecule) -> str:
        """Say so if the atoms are those of another molecule."""
        return self.atoms.conflict_with(molecule)

    @property
    def least_tolerance(self) -> float:
        """The integrals need be no better than this, since the model's own error is far larger."""
        return TOLERANCE


@cache
def _of_elements(elements: tuple[str, ...]) -> tuple[Parameter, ...]:
    return tuple(
        replace(one, name=f"{element}.{one.name}", symbol=f"{one.symbol}({element})")
        for element in elements
        for one in ElementScales(element).parameters
    )


@lru_cache(maxsize=128)
def _point_group(atoms: Atoms, frame: tuple[tuple[float, ...], ...]) -> PointGroup:
    axes, sites = np.array(frame), sites_of(atoms)
    return symmetry.point_group(lambda operation: sites.unchanged_by(axes @ operation @ axes.T))


@dataclass(frozen=True)
class AtomPair(Potential):
    """Two molecules, each with its own atoms and scales."""

    has_sites: ClassVar[bool] = True

    first: AtomsPotential
    second: AtomsPotential
    k12: float = 0.0

    @cached_property
    def sites(self) -> SitePairs:
        """The sites of both."""
        return site_pairs(self.first.atoms, self.second.atoms)

    def measured(self, molecules: tuple[Molecule, Molecule]) -> tuple[Measured, Measured]:
        """Return what each molecule's own properties make of its atoms."""
        return measured(self.first.atoms, molecules[0]), measured(self.second.atoms, molecules[1])

    def weights(self, molecules: tuple[Molecule, Molecule]) -> Array:
        """Return the factor that makes each part of the energy its share of U/k in K."""
        return part_weights(
            self.sites, self.measured(molecules), self.first.scales, self.second.scales, self.k12
        )

    def energy(self, pair: OrientedPair, distances_nm: Array) -> Array:
        """Sum the parts."""
        (first, second), distances = (one.file_axes for one in pair.oriented), distances_nm
        if pair.count < FEW_ORIENTATIONS:
            first, second = np.tile(first, len(distances)), np.tile(second, len(distances))
            distances = distances.reshape(1, -1)
        parts = energy_parts(self.sites, (first, second), distances)
        energies = np.tensordot(self.weights(pair.molecules), parts, 1)
        return energies.reshape(distances_nm.shape)

    @property
    def least_tolerance(self) -> float:
        """The integrals need be no better than this, since the model's own error is far larger."""
        return TOLERANCE


Scales = Mapping[str, tuple[float, float]]
REPULSION, DISPERSION = slice(3, None, 2), slice(4, None, 2)  # among the parts


def part_weights(
    sites: SitePairs, both: tuple[Measured, Measured], first: Scales, second: Scales, k12: float = 0.0
) -> Array:
    """Return the weights of the multipoles, the two inductions and each pair of elements."""
    one, other = both
    weights = [
        one.multipoles * other.multipoles,
        -one.polarizability * other.multipoles**2 / 2,
        -other.polarizability * one.multipoles**2 / 2,
    ]
    attraction = (1 - k12) * math.sqrt(one.dispersion * other.dispersion)
    for a, b in sites.element_pairs:
        weights += [
            math.sqrt(first[a][0] * second[b][0]),
            -attraction * math.sqrt(first[a][1] * second[b][1]),
        ]
    return units.HARTREE * np.array(weights)
