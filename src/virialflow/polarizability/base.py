"""The interface that every model of the pair polarizability meets, and the default model."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache
from typing import ClassVar, NamedTuple

import numpy as np

from virialflow.arrays import Array
from virialflow.molecule import symmetry, units
from virialflow.molecule.properties import Molecule, Tensor, isotropic_part
from virialflow.molecule.symmetry import PointGroup
from virialflow.parameters import Parametrized
from virialflow.polarizability.induction import STATIC, Light, series_response
from virialflow.polarizability.induction import Response as Response
from virialflow.polarizability.series import Label, Series, sampled
from virialflow.potentials.base import OrientedPair, PointCharges, Potential


@dataclass(frozen=True, eq=False)
class Configurations:
    """The configurations at which a pair polarizability is asked for its response.

    Attributes
    ----------
    pair : OrientedPair
        The two molecules in n orientations. The second lies along ẑ from the first.
    max_order : int
        The power of 1/R after which the point series is cut off.
    distances_nm : array
        `[k, n]`: k distances between the centres in each orientation. Empty for a series in 1/R.
    sigma_nm : float
        Where the pair's potential crosses zero.
    charges : tuple
        The point charges that the potential gives each molecule, or None.
    """

    pair: OrientedPair
    max_order: int
    distances_nm: Array
    sigma_nm: float = 0.0
    charges: tuple[PointCharges | None, PointCharges | None] = (None, None)

    def separations(self, first_nm: Array, second_nm: Array) -> Array:
        """Return `[a, b, i, k, n]`: from each site a of the first molecule to each site b of the second."""
        first, second = (
            one.place(p) for one, p in zip(self.pair.oriented, (first_nm, second_nm), strict=True)
        )
        separations = np.repeat((second - first[:, None])[..., None, :], len(self.distances_nm), axis=-2)
        separations[:, :, 2] += self.distances_nm
        return separations

    def response_with(self, induced: Callable[[Light], Array]) -> Response:
        """Return the response of a pair whose polarizability is that of its molecules plus `induced(light)`.

        That is a tensor `[i, j, k, n]` in nm³, for light that is a wavelength in nm or ``"static"``. It takes
        the place of all that the point series induces linearly in the polarizability. The pair's dipole, and
        its terms in the hyperpolarizabilities, remain those of the series.
        """
        series = series_response(self.pair, self.max_order)

        def polarizability(light: Light) -> Series:
            kept = series.polarizability(light).without_linear_induction(self.distances_nm)
            return kept + sampled(induced(light), Label(induced=1), self.max_order)

        return series._replace(polarizability=cache(polarizability))


class Distribution(NamedTuple):
    """Where a molecule's polarizability sits, in the frame of its file."""

    positions_nm: Array  # [site, i]
    shares: Array


CENTRE = Distribution(np.zeros((1, 3)), np.ones(1))


class PairPolarizability(Parametrized, ABC):
    """The base class of a model of how a pair of molecules answers an electric field.

    A model is a frozen dataclass. Its fields of the type ``Annotated[float, Parameter(...)]`` can be fitted.
    It must define `response`, most simply by `Configurations.response_with`. If it has less symmetry than the
    molecule's own tensors it must define `symmetry` too, and `combined` gives it a rule for unlike pairs.

    To serve in set files and saved fits, it needs a `model` name, and its package lists it in the
    entry-point group ``virialflow.potentials``.

    Examples
    --------
    >>> from dataclasses import dataclass
    >>> @dataclass(frozen=True)
    ... class Isotropic(PairPolarizability):
    ...     model = "isotropic"
    ...     a6_nm9: float
    ...     def response(self, at):
    ...         induced = np.multiply.outer(np.eye(3), self.a6_nm9 / at.distances_nm**6)
    ...         return at.response_with(lambda light: induced)
    """

    model: ClassVar[str]  # its name in a set's file

    @abstractmethod
    def response(self, at: Configurations) -> Response:
        """Return the pair's dipole and polarizabilities. Any factors that `strengths` gives count as 1."""

    @property
    def is_series(self) -> bool:
        """Whether the response is a series in 1/R, whose terms depend on the orientation alone."""
        return False

    def strengths(self, sigma_nm: float) -> tuple[float, float, float]:
        """Return the factors of the three short-range terms. They multiply integrals, so fits are cheap."""
        return 0.0, 0.0, 0.0

    @property
    def unscaled(self) -> "PairPolarizability":
        """One model for all that differ only in their `strengths`, so that they can share their work."""
        return self

    @property
    def distributions(self) -> tuple[Distribution, Distribution]:
        """Where the polarizability of each molecule sits."""
        return CENTRE, CENTRE

    def symmetry(self, molecule: Molecule) -> PointGroup:
        """Return the operations that the model leaves to a molecule, its tensors apart."""
        return symmetry.SPHERE

    def with_potential(self, potential: Potential) -> "PairPolarizability":
        """Return the model of a pair that has this potential. Most models do not depend on it."""
        return self

    def combined(self, other: "PairPolarizability", swapped: bool = False) -> "PairPolarizability | None":
        """Return the model of an unlike pair, or None if this one knows no rule for `other`.

        This model is the first molecule's, or with `swapped` the second's.
        """
        return None


def combine(first: PairPolarizability, second: PairPolarizability) -> PairPolarizability | None:
    """Return the model of an unlike pair, by the rule of whichever model has one."""
    return first.combined(second) or second.combined(first, swapped=True)


def tensor_for(molecule: Molecule, light: Light) -> Tensor:
    """Return a molecule's static or optical polarizability, in SI units."""
    return molecule.static_polarizability if light == STATIC else molecule.optical(light).polarizability


def mean_polarizability(molecule: Molecule, light: Light = STATIC) -> float:
    """Return ⅓ tr α in nm³."""
    return isotropic_part(tensor_for(molecule, light)) / units.POLARIZABILITY


@dataclass(frozen=True)
class PointSeries(PairPolarizability):
    """Hohls's model: each molecule's own tensors at its centre, as a series in 1/R. It has no parameters."""

    model: ClassVar[str] = "point"

    def response(self, at: Configurations) -> Response:
        """Let the two centres induce moments on each other, up to `max_order`."""
        return series_response(at.pair, at.max_order)

    @property
    def is_series(self) -> bool:
        """True."""
        return True

    def combined(self, other: PairPolarizability, swapped: bool = False) -> PairPolarizability | None:
        """Return the series, if that is the other's model too."""
        return self if other == self else None


def without_linear_induction(at: Configurations) -> Response:
    """Return what a model that has its own linear induction takes from the series.

    That is the molecules' own dipoles and polarizabilities, and the terms in β, γ and φ. The tensors A and
    C are left out, since they describe the very extent of the molecule that such a model is there for.
    """
    if (plain := at.pair.kept.get("without A and C")) is None:
        first, second = (
            replace(molecule, dipole_quadrupole_polarizability=None, quadrupole_polarizability=None)
            for molecule in at.pair.molecules
        )
        plain = at.pair.kept["without A and C"] = OrientedPair((first, second), at.pair.axes)
    has_hyper = any(
        m.first_hyperpolarizability or m.second_hyperpolarizability or m.gradient_hyperpolarizability
        for m in plain.molecules
    )
    series = series_response(plain, at.max_order * has_hyper)
    return series._replace(
        dipole=lambda: series.dipole().without_linear_induction(at.distances_nm),
        polarizability=lambda light: series.polarizability(light).without_linear_induction(at.distances_nm),
    )
