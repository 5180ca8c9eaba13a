"""The pair polarizability of the set `atoms`: each atom's own response, and the overlap of the atoms.

A molecule's induced dipole is spread over its atoms as the calculation found it. The Coulomb energy of two
such distributions takes the place of the dipole tensor, and the molecule's measured polarizability gives the
dipole's size. A field also swells the atoms, and with them their repulsion and their dispersion. That changes
the mean polarizability of the pair, static and optical alike, by

    Δᾱ = Σ_ab s_a s_b (overlap_constant · U_rep + dispersion_constant · U_disp),

where s is the width of an atom, and both energies are positive and hold their scales.
"""

from dataclasses import dataclass
from functools import cache
from typing import Annotated, ClassVar

import numpy as np

from virialflow.arrays import Array
from virialflow.errors import InputError
from virialflow.molecule import units
from virialflow.molecule.properties import matrix
from virialflow.molecule.tensors import DELTA
from virialflow.parameters import Parameter
from virialflow.polarizability import base
from virialflow.polarizability.base import Configurations, PairPolarizability
from virialflow.polarizability.induction import STATIC, Light, Response, series_response
from virialflow.polarizability.series import Label, Series, sampled
from virialflow.potentials.atom_sums import couplings_of, energy_parts, induced_dipoles
from virialflow.potentials.atoms import DISPERSION, REPULSION, AtomPair
from virialflow.potentials.base import Potential

_VOLUME = units.BOHR**3
_DIPOLE = units.ELEMENTARY_CHARGE * units.BOHR
_NEEDS_ATOMS = "the pair polarizability 'atoms' works only with the potential 'atoms'"


@dataclass(frozen=True)
class AtomsPolarizability(PairPolarizability):
    """The response of the atoms of an `AtomsPotential`.

    Parameters
    ----------
    overlap_constant, dispersion_constant : float
        The factors of the repulsion and of the dispersion in the pair's mean polarizability, in atomic units.
        An unlike pair has the means of its two molecules'.
    """

    model: ClassVar[str] = "atoms"

    overlap_constant: Annotated[float, Parameter("a0/Eh", "t_rep", (-1e4, 1e4), "linear")] = 0.0
    dispersion_constant: Annotated[float, Parameter("a0/Eh", "t_disp", (-1e4, 1e4), "linear")] = 0.0

    def __post_init__(self) -> None:
        self.check_bounds()

    def response(self, at: Configurations) -> Response:
        """Refuse: only the model that `with_potential` gives has atoms."""
        raise InputError(_NEEDS_ATOMS)

    def with_potential(self, potential: Potential) -> PairPolarizability:
        """Return the model on the atoms of a pair."""
        if not isinstance(potential, AtomPair):
            raise InputError(_NEEDS_ATOMS)
        return AtomPairPolarizability(potential, self.overlap_constant, self.dispersion_constant)

    def combined(self, other: PairPolarizability, swapped: bool = False) -> PairPolarizability | None:
        """Take the means of the constants."""
        if not isinstance(other, AtomsPolarizability):
            return None
        return self.with_values({name: (own + other.values[name]) / 2 for name, own in self.values.items()})


@dataclass(frozen=True)
class AtomPairPolarizability(PairPolarizability):
    """The response of two molecules' atoms."""

    potential: AtomPair
    overlap: float
    dispersion: float

    def strengths(self, sigma_nm: float) -> tuple[float, float, float]:
        """Return 1 for the one short-range term, which holds its constants already."""
        return 0.0, 1.0, 0.0

    def weights(self, energy_weights: Array) -> Array:
        """Return the factor that makes each part of the energy its share of Δᾱ in nm³."""
        weights, sizes = np.zeros(len(energy_weights)), self.potential.sites.width_products
        weights[REPULSION] = self.overlap * sizes * energy_weights[REPULSION]
        weights[DISPERSION] = -self.dispersion * sizes * energy_weights[DISPERSION]
        return weights * (_VOLUME / units.HARTREE)

    def response(self, at: Configurations) -> Response:
        """Sum over the pairs of atoms, and solve for the induced dipoles."""
        first, second = (one.file_axes for one in at.pair.oriented)
        where = self.potential.sites, (first, second), at.distances_nm
        parts, couplings = energy_parts(*where), couplings_of(*where)
        overlap = np.tensordot(self.weights(self.potential.weights(at.pair.molecules)), parts, 1)
        return response_from(at, self.potential, couplings, overlap)


def response_from(at: Configurations, potential: AtomPair, couplings: Array, overlap: Array) -> Response:
    """Return the response of a pair with some couplings, and with an `overlap[k, n]` added to its mean.

    The hyperpolarizabilities are those of the lone molecules.
    """
    lone, molecules = series_response(at.pair, 0), at.pair.molecules
    first, second = (one.file_axes for one in at.pair.oriented)

    def added(light: Light, causes: Array) -> Array:
        frames = np.array([molecule.frame for molecule in molecules])
        own = np.array([matrix(base.tensor_for(molecule, light)) for molecule in molecules])
        alphas = frames @ own @ frames.swapaxes(1, 2) / (units.POLARIZABILITY * _VOLUME)
        return induced_dipoles(couplings, (first, second), alphas, causes)

    def dipole() -> Series:
        cause = [0.0, 0.0, 0.0, *(_DIPOLE * one.multipoles for one in potential.measured(molecules))]
        induced = added(STATIC, np.array([cause]))[:, 0]
        return lone.dipole() + sampled(induced, Label(induced=1), at.max_order)

    def polarizability(light: Light) -> Series:
        induced = sampled(added(light, _VOLUME * np.eye(3, 5)), Label(induced=1), at.max_order)
        isotropic = sampled(np.multiply.outer(DELTA, overlap), Label(overlap=1), at.max_order)
        return lone.polarizability(light) + induced + isotropic

    return lone._replace(dipole=cache(dipole), polarizability=cache(polarizability))
