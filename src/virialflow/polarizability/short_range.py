"""What dispersion and the overlap of the electron clouds add to the polarizability of a pair."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cache, lru_cache
from typing import Annotated, ClassVar, Literal, Self, get_args

import numpy as np

from virialflow.arrays import Array
from virialflow.errors import InputError, MissingPropertyError, unknown
from virialflow.molecule import units
from virialflow.molecule.properties import Molecule
from virialflow.molecule.symmetry import PointGroup
from virialflow.molecule.tensors import DELTA, T2
from virialflow.parameters import Parameter
from virialflow.polarizability import base
from virialflow.polarizability.base import Configurations, Distribution, PairPolarizability, PointSeries
from virialflow.polarizability.induction import Light, Response
from virialflow.polarizability.series import Label, Series, sampled

Decay = Literal["exponential", "power"]
POWER = 9
RANGE = 1 / 8  # ρ/σ; the coefficients hardly depend on it once t is fitted
_STRENGTHS = ("c6_au", "overlap", "overlap_anisotropy")


@dataclass(frozen=True)
class ShortRange(PairPolarizability):
    """A pair polarizability with terms for dispersion and overlap. One whose parameter is None is absent.

        Δα = γ C₆/(α R⁶) [5/9 I + (3 ẑẑ − I)/9]  +  α₁α₂/σ³ f(R) [t I + b (ẑẑ − I/3)]

    Parameters
    ----------
    induction : PairPolarizability, optional
        The model to which they are added: `PolarizableSites`, or by default the point series.
    overlap, overlap_anisotropy : float, optional
        t and b. For the noble gases t is −0.2 to −0.6.
    c6_au : float, optional
        C₆ in atomic units. The molecule needs its second hyperpolarizability γ.
    decay : {"exponential", "power"}
        f is e^(−8 (R − σ)/σ) between the polarizable sites, or (σ/R)⁹ between the centres.

    References
    ----------
    A. D. Buckingham, Trans. Faraday Soc. 52, 1035 (1956), for the first term.

    Examples
    --------
    >>> ShortRange(overlap=-0.275, c6_au=64.3).values
    {'overlap': -0.275, 'c6_au': 64.3}
    """

    model: ClassVar[str] = "short-range"

    induction: PairPolarizability = field(default_factory=PointSeries)
    overlap: Annotated[float | None, Parameter("1", "t", (-10.0, 10.0), "linear")] = None
    overlap_anisotropy: Annotated[float | None, Parameter("1", "b", (-30.0, 30.0), "linear")] = None
    c6_au: Annotated[float | None, Parameter("Eh a0^6", "C₆", (0.01, 1e5))] = None
    decay: Decay = "exponential"

    def __post_init__(self) -> None:
        if self.decay not in get_args(Decay):
            raise InputError(unknown("decay", self.decay, get_args(Decay)))
        self.check_bounds()

    @property
    def parameters(self) -> tuple[Parameter, ...]:
        """Those of the induction, and the strengths of the terms that are present."""
        return self.induction.parameters + super().parameters

    @property
    def values(self) -> dict[str, float]:
        """The value of each parameter, by its name."""
        return self.induction.values | {one.name: getattr(self, one.name) for one in super().parameters}

    def with_values(self, values: Mapping[str, float]) -> Self:
        """Return a copy in which some parameters have other values."""
        inner = {name: value for name, value in values.items() if name not in _STRENGTHS}
        own = super().with_values({name: values[name] for name in _STRENGTHS if name in values})
        return replace(own, induction=self.induction.with_values(inner)) if inner else own

    @property
    def is_series(self) -> bool:
        """Whether the induction is a series, and the overlap a power of 1/R."""
        has_overlap = (self.overlap, self.overlap_anisotropy) != (None, None)
        return self.induction.is_series and (self.decay == "power" or not has_overlap)

    def strengths(self, sigma_nm: float) -> tuple[float, float, float]:
        """Return C₆ in K nm⁶, and t and b with their powers of σ."""
        size = sigma_nm ** (POWER - 3 if self.decay == "power" else -3)
        c6 = (self.c6_au or 0.0) * units.HARTREE * units.BOHR**6
        return c6, (self.overlap or 0.0) * size, (self.overlap_anisotropy or 0.0) * size

    @property
    def unscaled(self) -> PairPolarizability:
        """The model with every strength that is present at 1."""
        present = tuple(name for name in _STRENGTHS if getattr(self, name) is not None)
        return _unscaled(self.induction, self.decay, present)

    @property
    def distributions(self) -> tuple[Distribution, Distribution]:
        """Those of the induction."""
        return self.induction.distributions

    def symmetry(self, molecule: Molecule) -> PointGroup:
        """Return that of the induction."""
        return self.induction.symmetry(molecule)

    def combined(self, other: PairPolarizability, swapped: bool = False) -> PairPolarizability | None:
        """Take the means of t and b, and the geometric mean of C₆. A term that a gas lacks counts as zero."""
        if not isinstance(other, ShortRange):
            other = ShortRange(other, decay=self.decay)
        first, second = (other, self) if swapped else (self, other)
        if (induction := base.combine(first.induction, second.induction)) is None:
            return None
        t, b = (
            None if pair == (None, None) else sum(filter(None, pair)) / 2
            for pair in ((self.overlap, other.overlap), (self.overlap_anisotropy, other.overlap_anisotropy))
        )
        c6 = math.sqrt(self.c6_au * other.c6_au) if self.c6_au and other.c6_au else None
        return ShortRange(induction, t, b, c6, self.decay if self.decay == other.decay else "power")

    def response(self, at: Configurations) -> Response:
        """Add the terms to the polarizability of the induction."""
        induction = self.induction.response(at)
        overlap = cache(lambda: self._overlap(at))

        def polarizability(light: Light) -> Series:
            sizes = math.prod(base.mean_polarizability(molecule, light) for molecule in at.pair.molecules)
            return induction.polarizability(light) + self._dispersion(at) + overlap() * sizes

        return induction._replace(polarizability=cache(polarizability))

    def _dispersion(self, at: Configurations) -> Series:
        if self.c6_au is None:
            return Series()
        ratio = 0.0
        for molecule in at.pair.molecules:
            if (gamma := molecule.second_hyperpolarizability) is None:
                raise MissingPropertyError(
                    f"{molecule.formula} has no second hyperpolarizability, which the term in c6_au needs"
                )
            ratio += gamma.mean * units.FIELD**3 / units.DIPOLE / base.mean_polarizability(molecule) / 2
        return Series({Label(6, dispersion=1): ratio * (5 * DELTA + T2)[..., None] / 9}, at.max_order)

    def _overlap(self, at: Configurations) -> Series:
        present = [label for label, strength in (
            (Label(overlap=1), self.overlap), (Label(overlap_anisotropy=1), self.overlap_anisotropy)
        ) if strength is not None]  # fmt: skip
        if self.decay == "power" or not present:
            terms: dict[Label, Array] = {
                label._replace(order=3, steeper=POWER - 3): (DELTA if label.overlap else T2 / 3)[..., None]
                for label in present
            }
            return Series(terms, at.max_order)
        first, second = self.distributions
        r = at.separations(first.positions_nm, second.positions_nm)
        squares = np.einsum("abikn,abikn->abkn", r, r)
        decays = np.exp((1 - np.sqrt(squares) / at.sigma_nm) / RANGE)
        decays *= np.outer(first.shares, second.shares)[..., None, None]
        isotropic: Array = np.multiply.outer(DELTA, decays.sum(axis=(0, 1)))

        def tensor(label: Label) -> Array:
            if label.overlap:
                return isotropic
            along = np.einsum("abikn,abjkn->ijkn", r * (decays / squares)[:, :, None], r)
            return np.asarray(along - isotropic / 3)

        return sum((sampled(tensor(label), label, at.max_order) for label in present), Series())


@lru_cache(maxsize=64)
def _unscaled(induction: PairPolarizability, decay: Decay, present: tuple[str, ...]) -> ShortRange:
    return ShortRange(induction, decay=decay).with_values(dict.fromkeys(present, 1.0))
