"""The damped forms to which the ab initio curves of the noble gases and of H₂ were fitted."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from math import inf
from typing import Annotated, ClassVar, Literal

import numpy as np

from virialflow.arrays import Array
from virialflow.errors import InputError
from virialflow.molecule.units import HARTREE
from virialflow.parameters import Parameter
from virialflow.potentials.base import Potential, SphericalPotential

DECAY = Parameter("1/nm", "b", (1.0, 1000.0), length_power=-1)


def damped_dispersion(r: Array, b: float, coefficients: Mapping[int, float]) -> Array:
    """Return Σ f_n(bR) C_n/Rⁿ, with Tang and Toennies's f_n(x) = 1 − e^(−x) Σ_{k≤n} xᵏ/k!."""
    from scipy.special import gammainc  # f_n without the cancellation at small x

    return np.asarray(sum(gammainc(n + 1, b * r) * c / r**n for n, c in coefficients.items()))


def _coefficient(n: int) -> Parameter:
    subscript = str(n).translate(str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉"))
    return Parameter(f"K nm{n}", f"C{subscript}", (0.0, inf), "linear", length_power=n)


@dataclass(frozen=True, kw_only=True)
class TangToennies(SphericalPotential):
    """The modified Tang–Toennies potential. With only A, a1, b and the C's, it is the original.

    U/k = A exp(a₁R + a₂R² + a₋₁/R + a₋₂/R²) − Σ f_n(bR) C_n/Rⁿ, for n = 6, 8, … 16, with the damping
    f_n(x) = 1 − e^(−x) Σ_{k≤n} xᵏ/k!. Every constant is in kelvin and powers of `length_unit`.

    Parameters
    ----------
    A, a1, a2, am1, am2 : float
        The repulsion. `a1` is negative.
    b : float
        The range of the damping.
    C6, C8, C10, C12, C14, C16 : float
        The dispersion. From C12 on, one that is left out is C_(n−6) (C_(n−2)/C_(n−4))³.
    A_short, a_short, R_short : float, optional
        Inside `R_short`, U/k = (A_short/R) exp(−a_short R).
    length_unit : {"nm", "angstrom", "pm", "bohr"}

    References
    ----------
    K. T. Tang and J. P. Toennies, J. Chem. Phys. 80, 3726 (1984).

    Examples
    --------
    >>> argon = TangToennies(A=2.36e8, a1=-38.4, b=38.4, C6=0.446, C8=0.0315, C10=0.00267)
    >>> round(float(argon.curve(np.array(1.0))), 2)
    -0.48
    """

    form: ClassVar[str] = "tang-toennies"

    A: Annotated[float, Parameter("K", "A", (1e3, 1e13))]
    a1: Annotated[float, Parameter("1/nm", "a₁", (-1000.0, 0.0), "linear", length_power=-1)]
    a2: Annotated[float, Parameter("1/nm2", "a₂", (-inf, 0.0), "linear", length_power=-2)] = 0.0
    am1: float = 0.0
    am2: float = 0.0
    b: Annotated[float, DECAY]
    C6: Annotated[float, _coefficient(6)]
    C8: Annotated[float, _coefficient(8)] = 0.0
    C10: Annotated[float, _coefficient(10)] = 0.0
    C12: float | None = None
    C14: float | None = None
    C16: float | None = None
    A_short: float = 0.0
    a_short: float = 0.0
    R_short: float = 0.0

    def __post_init__(self) -> None:
        super().__post_init__()
        if len({one > 0 for one in (self.A_short, self.a_short, self.R_short)}) > 1:
            raise InputError("A_short, a_short and R_short go together, and must be positive")

    def curve(self, r: Array) -> Array:
        """Return U/k in K."""
        c = {6: self.C6, 8: self.C8, 10: self.C10}
        for n, given in ((12, self.C12), (14, self.C14), (16, self.C16)):
            recursion = c[n - 6] * (c[n - 2] / c[n - 4]) ** 3 if c[n - 4] else 0.0
            c[n] = recursion if given is None else given
        wall = self.A * np.exp((self.a1 + self.a2 * r) * r + (self.am1 + self.am2 / r) / r)
        short = self.A_short / r * np.exp(-self.a_short * r)
        return np.where(r < self.R_short, short, wall - damped_dispersion(r, self.b, c))


@dataclass(frozen=True)
class EnergyComponent:
    """The Born–Oppenheimer energy, or one correction to it. Row 0 of `P` has R to the `lowest_power`."""

    name: str
    a: tuple[float, ...]
    P: tuple[tuple[float, ...], ...]
    zeta: float
    orders: tuple[int, ...]
    C: tuple[float, ...]
    w: Literal["0", "1", "g"]
    lowest_power: int = 0

    def __post_init__(self) -> None:
        if any(len(row) != len(self.a) for row in self.P) or not 0 < len(self.orders) == len(self.C):
            raise InputError("each row of P needs one number for each a, and C one for each of the orders")

    def hartrees(self, r: Array, retardation: Array) -> Array:
        """Return the component's energy."""
        from scipy.special import gammaincc

        columns = zip(self.a, np.transpose(self.P), strict=True)
        wall = r**self.lowest_power * sum(np.exp(-a * r) * np.polyval(p[::-1], r) for a, p in columns)
        (n, c), *higher = sorted(zip(self.orders, self.C, strict=True))
        leading = (retardation if self.w == "g" else float(self.w)) - gammaincc(n + 1, self.zeta * r)
        return np.asarray(wall - leading * c / r**n - damped_dispersion(r, self.zeta, dict(higher)))


@dataclass(frozen=True)
class Przybytek(SphericalPotential):
    """The form of the helium potential of Przybytek et al., Phys. Rev. Lett. 119, 123401 (2017).

    It is a sum of components, in hartree and powers of the length unit:

        V = Σ_k e^(−a_k R) Σ_i P_ik Rⁱ − Σ_n f_n(ζR) C_n/Rⁿ

    Retardation replaces the f_n of each component's lowest n by f_n − 1 + w. That w is 1, 0, or the ratio
    g(R) = (1 + Σ A_n Rⁿ)/(1 + Σ B_n Rⁿ), which turns R⁻⁶ into Casimir and Polder's R⁻⁷; `A` and `B` start
    at n = 1. The component named `adiabatic` goes inversely with the nuclear mass, and has its own factor.
    """

    form: ClassVar[str] = "przybytek"

    components: tuple[EnergyComponent, ...]
    A: tuple[float, ...]
    B: tuple[float, ...]
    adiabatic_scale: Annotated[float, Parameter("1", "m₀/m", (0.1, 10.0))] = 1.0

    def curve(self, r: Array) -> Array:
        """Return U/k in K."""
        retardation = np.polyval([*self.A[::-1], 1], r) / np.polyval([*self.B[::-1], 1], r)
        scale = {"adiabatic": self.adiabatic_scale}
        parts = (scale.get(one.name, 1) * one.hartrees(r, retardation) for one in self.components)
        return np.asarray(HARTREE * sum(parts))

    def combined(self, other: Potential, k12: float) -> Potential | None:
        """Join two isotopes. The mean of their adiabatic factors is exact, since it goes as 1/m₁ + 1/m₂."""
        if (
            k12
            or not isinstance(other, Przybytek)
            or replace(other, adiabatic_scale=self.adiabatic_scale) != self
        ):
            return None
        return replace(self, adiabatic_scale=(self.adiabatic_scale + other.adiabatic_scale) / 2)


@dataclass(frozen=True, kw_only=True)
class Patkowski(SphericalPotential):
    """The isotropic part of the H₂ potential of Patkowski et al., J. Chem. Phys. 129, 094304 (2008).

        U/k = (p₀ + p₁R + p₂R² + …) exp(c₀ + c₁R) − Σ f_n(bR) C_n/Rⁿ,  n = 6, 8, 10

    Inside R_short, where the fit has no data, it is A_short exp(−a_short (R − R_short)). The constants are
    in kelvin and powers of the length unit.
    """

    form: ClassVar[str] = "patkowski"

    polynomial: tuple[float, ...]
    exponent: tuple[float, float]
    b: Annotated[float, DECAY]
    C6: float
    C8: float
    C10: float
    A_short: float
    a_short: float
    R_short: float

    def curve(self, r: Array) -> Array:
        """Return U/k in K."""
        wall = np.polyval(self.polynomial[::-1], r) * np.exp(self.exponent[0] + self.exponent[1] * r)
        dispersion = damped_dispersion(r, self.b, {6: self.C6, 8: self.C8, 10: self.C10})
        short = self.A_short * np.exp(-self.a_short * np.minimum(r - self.R_short, 0))
        return np.asarray(np.where(r < self.R_short, short, wall - dispersion))
