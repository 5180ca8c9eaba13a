"""The textbook potentials between spheres: Mie's n–m, Lennard-Jones's 12–6, the exp-6 and Morse's."""

import math
from dataclasses import dataclass, field
from typing import Annotated, ClassVar

import numpy as np

from virialflow.arrays import Array
from virialflow.errors import InputError
from virialflow.parameters import Parameter
from virialflow.potentials.base import Potential, SphericalPotential, mie_factor
from virialflow.potentials.sites import Site, Sites

WELL_DEPTH = Parameter("K", "ε/k", (0.1, 100_000.0))
WELL_POSITION = Parameter("nm", "Rₘ", (0.05, 2.0), length_power=1)


@dataclass(frozen=True)
class Mie(SphericalPotential):
    """Mie's potential, U = C ε [(σ/R)ⁿ − (σ/R)ᵐ], where C makes ε the depth of the well.

    Parameters
    ----------
    sigma : float
        Where U crosses zero, in `length_unit`.
    epsilon_K : float
        The depth ε/k of the well, in K.
    repulsion_exponent, attraction_exponent : float
        n and m.
    length_unit : {"nm", "angstrom", "pm", "bohr"}

    References
    ----------
    G. Mie, Ann. Phys. 316, 657 (1903).

    Examples
    --------
    >>> Mie(3.404, 117.84, 12.085, length_unit="angstrom").values["sigma"]
    3.404
    """

    form: ClassVar[str] = "mie"

    sigma: Annotated[float, Parameter("nm", "σ", (0.05, 2.0), length_power=1)]
    epsilon_K: Annotated[float, WELL_DEPTH]
    repulsion_exponent: Annotated[float, Parameter("1", "n", (6.5, 100.0))] = 12.0
    attraction_exponent: float = 6.0

    def __post_init__(self) -> None:
        super().__post_init__()
        if not 4 <= self.attraction_exponent < self.repulsion_exponent:
            raise InputError("the attraction_exponent must be at least 4, and below the repulsion_exponent")

    def curve(self, r: Array) -> Array:
        """Return U/k in K."""
        n, m, x = self.repulsion_exponent, self.attraction_exponent, self.sigma / r
        return mie_factor(n, m) * self.epsilon_K * x**m * (x ** (n - m) - 1)

    @property
    def as_sites(self) -> Sites:
        """The same potential as a force field of one site."""
        exponents = self.repulsion_exponent, self.attraction_exponent
        site = Site("centre", (0.0, 0.0, 0.0), self.sigma, self.epsilon_K, *exponents)
        return Sites((site,), length_unit=self.length_unit)

    def combined(self, other: Potential, k12: float) -> Potential | None:
        """Apply the Lorentz–Berthelot rules, also with a force field's sites. The exponents are means too."""
        if isinstance(other, Sites):
            return self.as_sites.combined(other, k12)
        if not isinstance(other, Mie):
            return None
        return Mie(
            (self.sigma * self.unit_nm + other.sigma * other.unit_nm) / 2,
            (1 - k12) * math.sqrt(self.epsilon_K * other.epsilon_K),
            (self.repulsion_exponent + other.repulsion_exponent) / 2,
            (self.attraction_exponent + other.attraction_exponent) / 2,
        )


@dataclass(frozen=True)
class LennardJones(Mie):
    """The Lennard-Jones potential, U = 4ε [(σ/R)¹² − (σ/R)⁶], with nothing added from any multipole.

    Parameters
    ----------
    sigma : float
        Where U crosses zero, in `length_unit`.
    epsilon_K : float
        The depth ε/k of the well, in K.
    length_unit : {"nm", "angstrom", "pm", "bohr"}

    References
    ----------
    J. E. Lennard-Jones, Proc. Phys. Soc. 43, 461 (1931).

    Examples
    --------
    >>> LennardJones(0.3405, 119.8).values
    {'sigma': 0.3405, 'epsilon_K': 119.8}
    """

    form: ClassVar[str] = "lennard-jones"

    repulsion_exponent: float = field(default=12.0, init=False, repr=False)
    attraction_exponent: float = field(default=6.0, init=False, repr=False)


@dataclass(frozen=True)
class Exp6(SphericalPotential):
    """The exp-6 potential, U = ε/(α − 6) [6 e^(α(1 − R/Rₘ)) − α (Rₘ/R)⁶], with a hard core.

    The formula has a maximum, inside which it falls to −∞. The hard core begins at that maximum.

    Parameters
    ----------
    r_min : float
        The position Rₘ of the well, in `length_unit`.
    epsilon_K : float
        Its depth ε/k, in K.
    alpha : float
        The steepness of the wall, a pure number.
    length_unit : {"nm", "angstrom", "pm", "bohr"}

    References
    ----------
    W. E. Rice and J. O. Hirschfelder, J. Chem. Phys. 22, 187 (1954).

    Examples
    --------
    >>> round(float(Exp6(0.3866, 123.2, 14.0).curve(np.array(0.3866))), 6)
    -123.2
    """

    form: ClassVar[str] = "exp-6"

    r_min: Annotated[float, WELL_POSITION]
    epsilon_K: Annotated[float, WELL_DEPTH]
    alpha: Annotated[float, Parameter("1", "α", (8.0, 100.0))]

    def curve(self, r: Array) -> Array:
        """Return U/k in K."""
        x, alpha = r / self.r_min, self.alpha
        wall = np.exp(alpha * (1 - x))
        inside_maximum = (x < 7 / alpha) & (wall * x**7 < 1)
        return np.where(inside_maximum, np.inf, self.epsilon_K / (alpha - 6) * (6 * wall - alpha / x**6))

    def combined(self, other: Potential, k12: float) -> Potential | None:
        """Take the arithmetic mean of Rₘ, and the geometric means of ε and α."""
        if not isinstance(other, Exp6):
            return None
        return Exp6(
            (self.r_min * self.unit_nm + other.r_min * other.unit_nm) / 2,
            (1 - k12) * math.sqrt(self.epsilon_K * other.epsilon_K),
            math.sqrt(self.alpha * other.alpha),
        )


@dataclass(frozen=True)
class Morse(SphericalPotential):
    """Morse's potential, U = ε [e^(−2a(R − Rₘ)) − 2 e^(−a(R − Rₘ))].

    Parameters
    ----------
    r_min : float
        The position Rₘ of the well, in `length_unit`.
    epsilon_K : float
        Its depth ε/k, in K.
    a : float
        The inverse of its width, in 1/`length_unit`.
    length_unit : {"nm", "angstrom", "pm", "bohr"}

    References
    ----------
    P. M. Morse, Phys. Rev. 34, 57 (1929).

    Examples
    --------
    >>> float(Morse(3.76, 143.0, 1.7, length_unit="angstrom").curve(np.array(3.76)))
    -143.0
    """

    form: ClassVar[str] = "morse"

    r_min: Annotated[float, WELL_POSITION]
    epsilon_K: Annotated[float, WELL_DEPTH]
    a: Annotated[float, Parameter("1/nm", "a", (3.0, 300.0), length_power=-1)]

    def curve(self, r: Array) -> Array:
        """Return U/k in K."""
        decay = np.exp(self.a * (self.r_min - r))
        return np.asarray(self.epsilon_K * decay * (decay - 2))

    def combined(self, other: Potential, k12: float) -> Potential | None:
        """Take the arithmetic means of Rₘ and a, and the geometric mean of ε."""
        if not isinstance(other, Morse):
            return None
        return Morse(
            (self.r_min * self.unit_nm + other.r_min * other.unit_nm) / 2,
            (1 - k12) * math.sqrt(self.epsilon_K * other.epsilon_K),
            (self.a / self.unit_nm + other.a / other.unit_nm) / 2,
        )
