"""What is integrated: a pair of molecules, and the choices that define the model for it."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from virialflow import limits
from virialflow.arrays import Array
from virialflow.errors import InputError
from virialflow.molecule.properties import Molecule
from virialflow.polarizability.base import Configurations, PairPolarizability, Response
from virialflow.polarizability.induction import lone_responses
from virialflow.polarizability.series import Label
from virialflow.potentials.base import OrientedPair, Potential

DEFAULT_MAX_ORDER = 15
Composition = tuple[tuple[Molecule, float], ...]
Shapes = Callable[[OrientedPair], dict[str, Array]]  # g(Ω) of each piece λ g(Ω) R⁻ⁿ of a potential


@dataclass(frozen=True)
class System:
    """A pure gas, or with `partner` an unlike pair.

    `composition` holds the mole fractions of the gas in which the pair sits, by default half of
    each molecule. Only the scattering and acoustic coefficients depend on it. `omitted_energies`
    names multipole and induction energies to leave out of the potential.
    """

    molecule: Molecule
    partner: Molecule | None = None
    max_order: int = DEFAULT_MAX_ORDER
    quantum: bool = False
    composition: Composition = ()
    omitted_energies: frozenset[str] = frozenset()

    def __post_init__(self) -> None:
        if not 0 <= self.max_order <= limits.MAX_ORDER:
            raise InputError(f"max_order is {self.max_order}, but must lie between 0 and {limits.MAX_ORDER}")

    @property
    def molecules(self) -> tuple[Molecule, Molecule]:
        """Both molecules of the pair."""
        return self.molecule, self.partner or self.molecule

    @property
    def name(self) -> str:
        """The formula, or both formulas, for messages."""
        return self.molecule.formula + (f" with {self.partner.formula}" if self.partner else "")

    @property
    def medium(self) -> Composition:
        """The composition, with its default filled in."""
        return self.composition or tuple((molecule, 0.5) for molecule in self.molecules)


@dataclass(frozen=True, eq=False)
class Dimer:
    """The two molecules of a system in many configurations, with the models of their interaction.

    An engine that integrates a potential piece by piece gives its shapes alone, which hold no parameter.
    """

    system: System
    at: Configurations
    potential: Potential | Shapes
    polarizability: PairPolarizability
    energies: Array | None = None  # at the configurations, if they are at hand

    @cached_property
    def together(self) -> Response:
        """The response of the pair."""
        return self.polarizability.response(self.at)

    @cached_property
    def apart(self) -> tuple[Response, ...]:
        """The response of each molecule alone."""
        return lone_responses(self.at.pair, self.system.max_order)


class Form(NamedTuple):
    """How a term depends on the distance, the temperature and the parameters.

    The term is c R^(−power) T^(−temperature_power), times the `strengths` of the pair polarizability to
    these powers. c depends on the orientation, and if `sampled` on the distance too. If `piece` names a
    piece λ R⁻ⁿ of the potential, it is multiplied by λ R⁻ⁿ, and with `curvature` by n(n − 1) too.
    """

    power: int
    temperature_power: int = 0
    piece: str = ""
    curvature: bool = False
    order: int = 0  # in the point series, which `max_order` cuts off; zero for any other term
    strengths: tuple[int, ...] = ()
    sampled: bool = False

    @classmethod
    def of(cls, label: Label, temperature_power: int = 0) -> "Form":
        """Return the form of a term of a series."""
        return cls(
            label.order + label.steeper,
            temperature_power,
            order=0 if label.sampled or any(label.strengths) else label.order,
            strengths=label.strengths if any(label.strengths) else (),
            sampled=bool(label.sampled),
        )


class Term(NamedTuple):
    """One share of a coefficient: ∫ 4πR² dR of its orientational mean, weighted by e^(−U/kT).

    A term that does not depend on R is weighted by e^(−U/kT) − 1 instead. Terms of one name are summed.
    """

    name: str
    form: Form
    coefficient: Array
