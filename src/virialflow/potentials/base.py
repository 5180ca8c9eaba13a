"""The interface that every form of pair potential meets. Energies are in kelvin, and distances in nm."""

from abc import ABC, abstractmethod
from collections.abc import Hashable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, ClassVar, NamedTuple, Self, TypeVar, cast

import numpy as np

from virialflow.arrays import Array
from virialflow.errors import InputError
from virialflow.molecule import symmetry
from virialflow.molecule.properties import Molecule
from virialflow.molecule.symmetry import PointGroup
from virialflow.molecule.tensors import OrientedMolecule, random_axes
from virialflow.parameters import LENGTH_UNITS, LengthUnit, Parametrized

Number = TypeVar("Number", float, Array)


@dataclass(frozen=True, eq=False)
class OrientedPair:
    """Two molecules in n relative orientations. The second lies along ẑ from the first.

    Attributes
    ----------
    molecules : tuple of Molecule
    axes : tuple of array
        `axes[m][i, a, n]` is component i of the principal axis e_a of molecule m, in orientation n.
        So `axes[0][:, 2]` is the first molecule's e₃, which is the axis of a linear molecule.
    """

    molecules: tuple[Molecule, Molecule]
    axes: tuple[Array, Array]
    kept: dict[Hashable, Any] = field(default_factory=dict, init=False)  # a cache for work on this pair

    @classmethod
    def at_random(cls, molecules: tuple[Molecule, Molecule], count: int) -> "OrientedPair":
        """Return a fixed sample of orientations, with which to probe a model."""
        return cls(molecules, (random_axes(count, seed=0), random_axes(count, seed=1)))

    @property
    def count(self) -> int:
        """The number of orientations."""
        return int(self.axes[0].shape[-1])

    @cached_property
    def oriented(self) -> tuple[OrientedMolecule, ...]:
        """Both molecules, with their tensors in the pair's frame."""
        return tuple(map(OrientedMolecule, self.molecules, self.axes))


def mie_factor(n: Number, m: Number | float = 6.0) -> Number:
    """Return the C that makes ε the depth of C ε [(σ/R)ⁿ − (σ/R)ᵐ].

    >>> mie_factor(12.0)
    4.0
    """
    return cast(Number, n / (n - m) * (n / m) ** (m / (n - m)))


class PointCharges(NamedTuple):
    """The charges of one molecule, in the frame of its file."""

    positions_nm: Array  # [charge, i]
    charges: Array  # in the model's unit, √(K nm)


class Size(NamedTuple):
    """Where the median of U over the orientations crosses zero, and the depth of its well."""

    sigma_nm: float
    epsilon_K: float


class InversePowers(NamedTuple):
    """A spherical energy Σ strength R^(−power), in K and nm."""

    strengths: tuple[float, ...]
    powers: tuple[float, ...]


class Potential(Parametrized, ABC):
    """The base class of a form of the energy between two rigid molecules.

    A form is a frozen dataclass. Its fields of the type ``Annotated[float, Parameter(...)]`` can be fitted.
    It must define `energy`; all else has a default. Its wall and its symmetry are found from its energies.
    Without a rule in `combined`, an unlike pair gets a Lennard-Jones stand-in, with a warning.

    To serve in set files, saved fits and the workflow, it needs a `form` name, and its package lists it in
    the entry-point group ``virialflow.potentials``. For spheres, derive from `SphericalPotential`.

    Examples
    --------
    >>> @dataclass(frozen=True)
    ... class Rods(Potential):
    ...     form = "rods"
    ...     sigma_nm: float
    ...     def energy(self, pair, distances_nm):
    ...         first, second = (axes[2, 2] for axes in pair.axes)  # each axis, along the line of centres
    ...         x = self.sigma_nm * (1 + 0.1 * (first**2 + second**2)) / distances_nm
    ...         return 400 * (x**12 - x**6)
    """

    form: ClassVar[str]  # its name in a set's file
    has_sites: ClassVar[bool] = False  # if so, the centres come well within σ of each other

    @abstractmethod
    def energy(self, pair: OrientedPair, distances_nm: Array) -> Array:
        """Return U/k in K `[k, n]`, where `distances_nm[k, n]` part the centres in orientation n.

        Inside its wall a form may return anything, as long as that is no error.
        """

    def symmetry(self, molecule: Molecule) -> PointGroup:
        """Return the operations on one molecule that change no energy. By default each is tried."""
        pair = OrientedPair.at_random((molecule, molecule), 12)
        distances = np.geomspace(0.25, 1.5, 8)[:, None] * np.ones(pair.count)
        before = self.energy(pair, distances)

        def unchanged_by(operation: Array) -> bool:
            axes = np.einsum("ian,ab->ibn", pair.axes[0], operation), pair.axes[1]
            after = self.energy(OrientedPair(pair.molecules, axes), distances)
            return bool(np.allclose(after, before, rtol=1e-9, atol=1e-9, equal_nan=True))

        return symmetry.point_group(unchanged_by)

    def combined(self, other: "Potential", k12: float) -> "Potential | None":
        """Return the potential between a molecule with this one and a molecule with `other`.

        The binary parameter weakens the attraction by the factor 1 − k₁₂. None means that the two
        have no combining rule.
        """
        return self if other == self and not k12 else None

    def caveats(self, temperatures_K: Array) -> list[str]:
        """Return a sentence for each reason to distrust the coefficients at some temperatures."""
        return []

    def conflict_with(self, molecule: Molecule) -> str:
        """Return a clause that says why these values cannot belong to a molecule, or nothing if they can."""
        return ""

    def with_options(self, exponent: float | None = None, shape_frame: str | None = None) -> Self:
        """Return the potential under the options `exponent` and `shape_frame`. Most forms refuse both."""
        if exponent is not None or shape_frame:
            raise InputError("only Hohls's potential takes an exponent or a shape frame in this way")
        return self

    @property
    def least_tolerance(self) -> float:
        """The tightest tolerance worth asking for by default, if the form's integrals converge slowly."""
        return 0.0

    @property
    def remarks(self) -> tuple[str, ...]:
        """A few words for each unusual choice, which a report shows beside the form's name."""
        return ()

    @property
    def point_charges(self) -> PointCharges | None:
        """The charges of a molecule, if the form has any."""
        return None

    @property
    def nominal_size(self) -> tuple[str, float, float] | None:
        """The name of a diameter among the parameters, its value in nm, and ε/k, to catch a wrong unit."""
        return None

    @property
    def exact_size(self) -> Size | None:
        """σ and ε of a pair, if they are known without a search of the energies."""
        return None

    @property
    def laboratory_shapes(self) -> tuple[float | None, float | None]:
        """The strength of any shape of each molecule that stays fixed when the pair turns about ẑ."""
        return None, None

    def mean_powers(
        self, pair: OrientedPair, weights: Array, omitted: frozenset[str]
    ) -> InversePowers | None:
        """Return the weighted mean of U over some orientations, if that is a sum of powers of 1/R."""
        return None


@dataclass(frozen=True)
class WithLengthUnit:
    """A model whose own numbers are in a length unit of its user's choice."""

    length_unit: LengthUnit = field(default="nm", kw_only=True)

    @property
    def unit_nm(self) -> float:
        """The size of that unit."""
        return LENGTH_UNITS[self.length_unit][1]


@dataclass(frozen=True)
class SphericalPotential(WithLengthUnit, Potential):
    """The base class of a form that depends on the distance alone. It must define `curve`.

    Every such form has the keyword `length_unit`, in which `curve` gets its distances. Its parameters are
    checked against their bounds when it is made.

    Examples
    --------
    >>> from typing import Annotated
    >>> from virialflow.parameters import Parameter
    >>> @dataclass(frozen=True)
    ... class Soft(SphericalPotential):
    ...     form = "soft"
    ...     sigma: Annotated[float, Parameter("nm", "σ", (0.05, 2.0), length_power=1)]
    ...     def curve(self, r):
    ...         return 100 * (self.sigma / r) ** 12
    >>> Soft(3.0, length_unit="angstrom").values
    {'sigma': 3.0}
    """

    def __post_init__(self) -> None:
        self.check_bounds()

    @abstractmethod
    def curve(self, r: Array) -> Array:
        """Return U/k in K at distances in the form's own `length_unit`, in an array of any shape."""

    def at(self, distances_nm: Array) -> Array:
        """Return U/k in K at distances in nm."""
        return self.curve(distances_nm / self.unit_nm)

    def energy(self, pair: OrientedPair, distances_nm: Array) -> Array:
        """Return the curve, whatever the orientation."""
        return self.at(distances_nm)

    def symmetry(self, molecule: Molecule) -> PointGroup:
        """Return every operation."""
        return symmetry.SPHERE
