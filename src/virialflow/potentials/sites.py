"""Rigid molecules of Lennard-Jones or Mie sites, with charges and point multipoles.

    U = Σ_ab C ε_ab [(σ_ab/r)ⁿ − (σ_ab/r)ᵐ] + the electrostatic energy of all charges and multipoles

By default σ, n and m are arithmetic means, and ε is a geometric mean (Lorentz and Berthelot). This is the
whole energy: nothing is added from the moments in the molecule's file.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Annotated, ClassVar, Literal, Self, get_args

import numpy as np

from virialflow.arrays import Array
from virialflow.errors import InputError, unknown, warn
from virialflow.molecule import symmetry, units
from virialflow.molecule.properties import Molecule, Vector
from virialflow.molecule.symmetry import PointGroup
from virialflow.molecule.tensors import DELTA, OrientedMolecule
from virialflow.parameters import Parameter, Parametrized
from virialflow.potentials.base import OrientedPair, PointCharges, Potential, WithLengthUnit, mie_factor

MOST_SITES = 100
FARTHEST_NM = 1.0  # a site farther from the centre has its position in another unit, most likely
SIGMA_RANGE_NM = (0.02, 1.2)
ROUNDED_CHARGE = 2e-3  # in e: a smaller net charge is rounding, and is spread over the charged sites

CombiningRule = Literal["lorentz-berthelot", "ms2", "jorgensen"]


def require_molecular_size(positions: Sequence[Vector], model: WithLengthUnit) -> None:
    """Refuse sites that are too many, or too far from the centre for a molecule that is a gas."""
    if not 1 <= len(positions) <= MOST_SITES:
        raise InputError(f"there are {len(positions)} sites, but there must be from 1 to {MOST_SITES}")
    if not all(len(position) == 3 and np.isfinite(position).all() for position in positions):
        raise InputError("the position of each site must be three numbers")
    if (farthest := model.unit_nm * max(math.hypot(*position) for position in positions)) > FARTHEST_NM:
        in_nm = model.length_unit == "nm"
        advice = "if the positions are in Å, write 'length_unit: angstrom'" if in_nm else "check both"
        raise InputError(
            f"a site lies {farthest:.3g} nm from the centre of mass, since the length_unit is "
            f"{model.length_unit}; {advice}"
        )


def neutral(charges_e: Sequence[float], announce: bool = False) -> Array:
    """Return charges whose sum is exactly zero, since the least net charge makes B diverge."""
    charges = np.array(charges_e, dtype=float)
    if not abs(net := charges.sum()) <= ROUNDED_CHARGE:
        raise InputError(f"the charges sum to {net:.4g} e, but a gas's molecule must be neutral")
    if announce and abs(net) > 1e-6:
        warn(
            f"a net charge of {net:.2g} e was taken for rounding, and was spread over the charged sites",
            "assumed",
        )
    return np.asarray(charges - net * (charges != 0) / max(np.count_nonzero(charges), 1))


@dataclass(frozen=True)
class Site(Parametrized):
    """One site of a force field. Sites of one `type` share their parameters, but not their charge or axis.

    Parameters
    ----------
    type : str
        The name under which its parameters are known, as in `O.sigma`.
    position : (float, float, float)
        From the centre of mass, in the frame of the molecule's file and the `length_unit` of `Sites`.
    sigma : float
        σ, in that unit.
    epsilon_K : float
        ε/k in K. With zero, the site has only its charge and multipoles.
    repulsion_exponent, attraction_exponent : float
        n and m of Mie's potential.
    charge : float
        In units of e.
    dipole_D, quadrupole_D_angstrom : float
        A point dipole in debye, and an axial quadrupole (Buckingham's Θ) in debye ångström.
    axis : (float, float, float)
        The direction of both.
    mass : float
        In u. It is optional, and plays no part in the energy.

    Examples
    --------
    >>> Site("O", (0, 0, 1.16), sigma=3.05, epsilon_K=79, charge=-0.35).position
    (0.0, 0.0, 1.16)
    """

    type: str
    position: Vector
    sigma: Annotated[float, Parameter("nm", "σ", SIGMA_RANGE_NM, length_power=1)] = 0.0
    epsilon_K: Annotated[float, Parameter("K", "ε/k", (1e-3, 10_000.0))] = 0.0
    repulsion_exponent: Annotated[float, Parameter("1", "n", (6.5, 100.0))] = 12.0
    attraction_exponent: float = 6.0
    charge: float = 0.0  # in e
    dipole_D: Annotated[float, Parameter("D", "μ", (-30.0, 30.0), "linear")] = 0.0
    quadrupole_D_angstrom: Annotated[float, Parameter("D Å", "Θ", (-100.0, 100.0), "linear")] = 0.0
    axis: Vector = (0.0, 0.0, 1.0)
    mass: float = field(default=0.0, compare=False)

    def __post_init__(self) -> None:
        for name in ("position", "axis"):
            object.__setattr__(self, name, tuple(map(float, getattr(self, name))))

    def has(self, parameter: str) -> bool:
        """Whether a parameter plays any part in the energy."""
        return bool(getattr(self, parameter if parameter.endswith(("_D", "_angstrom")) else "epsilon_K"))


@dataclass(frozen=True)
class SitePair:
    """σ and ε/k between two types of site of one force field, in place of those from its combining rule."""

    types: tuple[str, str]
    sigma: float
    epsilon_K: float


@dataclass(frozen=True)
class Sites(WithLengthUnit, Potential):
    """A rigid force field: U = Σ C ε [(σ/r)ⁿ − (σ/r)ᵐ] over pairs of sites, plus their electrostatic energy.

    The parameters are named by the sites' types.

    Parameters
    ----------
    sites : sequence of Site
    charge_scale : float
        A factor on every charge.
    combining_rule : {"lorentz-berthelot", "ms2", "jorgensen"}
        For unlike sites, ε is a geometric mean, and σ and the exponents are arithmetic means. But ms2
        takes 3 + √((n₁ − 3)(n₂ − 3)) for an exponent, and Jorgensen a geometric mean for σ.
    pairs : sequence of SitePair
        Exceptions to that rule, between two molecules of this kind.
    length_unit : {"nm", "angstrom", "pm", "bohr"}

    References
    ----------
    The example is the ethane of M. G. Martin and J. I. Siepmann, J. Phys. Chem. B 102, 2569 (1998).

    Examples
    --------
    >>> ethane = Sites([Site("CH3", (0, 0, z), 3.75, 98) for z in (-0.77, 0.77)], length_unit="angstrom")
    >>> ethane.values["CH3.sigma"]
    3.75
    """

    form: ClassVar[str] = "sites"
    has_sites: ClassVar[bool] = True

    sites: tuple[Site, ...]
    charge_scale: Annotated[float, Parameter("1", "q/q₀", (0.1, 10.0))] = 1.0
    combining_rule: CombiningRule = field(default="lorentz-berthelot", kw_only=True)
    pairs: tuple[SitePair, ...] = field(default=(), kw_only=True)

    def __post_init__(self) -> None:
        for name in ("sites", "pairs"):
            object.__setattr__(self, name, tuple(getattr(self, name)))
        if self.combining_rule not in get_args(CombiningRule):
            raise InputError(unknown("combining_rule", self.combining_rule, get_args(CombiningRule)))
        for pair in self.pairs:
            for name in (name for name in pair.types if name not in self._types):
                raise InputError(unknown("type of site", name, self._types))
            if min(pair.sigma, pair.epsilon_K) < 0:
                raise InputError(f"the pair {'-'.join(pair.types)} has a negative sigma or epsilon_K")
        require_molecular_size([site.position for site in self.sites], self)
        for site in self.sites:
            self._check(site)
        if not any(site.epsilon_K for site in self.sites):
            raise InputError("no site has an epsilon_K, so the potential has no wall")
        self.check_bounds()
        neutral([site.charge for site in self.sites], announce=True)

    def _check(self, site: Site) -> None:
        low, high = SIGMA_RANGE_NM
        if site.epsilon_K and not site.sigma:
            raise InputError(f"site {site.type!r} has an epsilon_K but no sigma")
        if site.epsilon_K and not low <= (sigma_nm := site.sigma * self.unit_nm) <= high:
            raise InputError(
                f"site {site.type!r} has σ = {sigma_nm:.3g} nm, since the length_unit is {self.length_unit}; "
                "no atom has that size, so check the length_unit (nm or angstrom)"
            )
        if site.mass < 0:
            raise InputError(f"site {site.type!r} has a negative mass")
        if not 4 <= site.attraction_exponent < site.repulsion_exponent:
            raise InputError(
                f"site {site.type!r} needs an attraction_exponent from 4 to below its repulsion's"
            )
        if len(site.axis) != 3 or not 0 < math.hypot(*site.axis) < math.inf:
            raise InputError(f"the axis of site {site.type!r} must be three numbers that are not all zero")
        for name, value in site.values.items():
            if value != getattr(self._types[site.type], name):
                raise InputError(f"the sites of the type {site.type!r} differ in {name}; give them two types")

    @cached_property
    def _types(self) -> dict[str, Site]:
        return {site.type: site for site in self.sites}

    @cached_property
    def parameters(self) -> tuple[Parameter, ...]:
        """Those of each type of site, and the scale of the charges."""
        of_sites = tuple(
            replace(one.named(f"{name}.{one.name}", self.length_unit), symbol=f"{one.symbol}({name})")
            for name, site in self._types.items()
            for one in site.parameters
            if site.has(one.name)
        )
        return of_sites + super().parameters * any(site.charge for site in self.sites)

    @property
    def values(self) -> dict[str, float]:
        """The value of each parameter, by its name."""
        places = {one.name: one.name.rpartition(".") for one in self.parameters}
        return {n: getattr(self._types[kind] if dot else self, own) for n, (kind, dot, own) in places.items()}

    def with_values(self, values: Mapping[str, float]) -> Self:
        """Return a copy in which some parameters have other values."""
        places = [(self.parameter(name).name.rpartition("."), value) for name, value in values.items()]
        charges = neutral([site.charge for site in self.sites]).round(14).tolist()  # so no copy warns again
        sites = tuple(
            site.with_values(
                {own: v for (kind, dot, own), v in places if dot and kind == site.type} | {"charge": q}
            )
            for site, q in zip(self.sites, charges, strict=True)
        )
        return replace(self, sites=sites, charge_scale=values.get("charge_scale", self.charge_scale))

    @cached_property
    def positions_nm(self) -> Array:
        """The positions `[site, i]`."""
        return self.unit_nm * np.array([site.position for site in self.sites])

    @cached_property
    def _charges(self) -> Array:
        return neutral([site.charge for site in self.sites]) * self.charge_scale * units.ELEMENTARY_CHARGE

    @property
    def point_charges(self) -> PointCharges | None:
        """The sites that have a charge."""
        charged = self._charges != 0
        return PointCharges(self.positions_nm[charged], self._charges[charged]) if charged.any() else None

    @property
    def point_multipoles(self) -> tuple[Array, Array]:
        """The dipoles `[site, i]` and the quadrupoles `[site, i, j]`, in the model's units."""
        shapes = 1.5 * self._axes[:, :, None] * self._axes[:, None] - DELTA / 2
        dipoles, thetas = self._column("dipole_D"), self._column("quadrupole_D_angstrom")
        return units.DEBYE * dipoles[:, None] * self._axes, units.DEBYE / 10 * thetas[:, None, None] * shapes

    @property
    def main_parameters(self) -> tuple[str, str]:
        """σ and ε of the type of site that gives most of the dispersion. B(T) seldom fixes more than two."""
        shares = dict.fromkeys(self._types, 0.0)
        for site in self.sites:
            shares[site.type] += math.sqrt(site.epsilon_K) * site.sigma**3
        main = max(shares, key=shares.__getitem__)
        return f"{main}.sigma", f"{main}.epsilon_K"

    def symmetry(self, molecule: Molecule) -> PointGroup:
        """Return the operations that take each site, with its multipoles, to one of its kind."""
        marks = []  # a multipole is marked by points along its axis
        for site, position, axis in zip(self.sites, self.positions_nm, self._axes, strict=True):
            ends = (1,) if site.dipole_D else (1, -1) if site.quadrupole_D_angstrom else ()
            marks += [
                ((site.type, site.charge, abs(end)), position + 0.01 * end * axis) for end in (0, *ends)
            ]
        kinds, places = zip(*marks, strict=True)
        return symmetry.of_sites(molecule, np.array(places), kinds)

    @property
    def nominal_size(self) -> tuple[str, float, float]:
        """The largest σ, and the sum of the depths of all pairs of sites."""
        sigma = self.unit_nm * max(site.sigma for site in self.sites if site.epsilon_K)
        return "the largest σ", sigma, sum(math.sqrt(site.epsilon_K) for site in self.sites) ** 2

    def combined(self, other: Potential, k12: float) -> Potential | None:
        """Apply the combining rule to each pair of sites, with every ε times 1 − k₁₂."""
        other = getattr(other, "as_sites", other)  # a spherical form that is one such site
        return UnlikeSites(self, other, k12) if isinstance(other, Sites) else None

    def energy(self, pair: OrientedPair, distances_nm: Array) -> Array:
        """Return U/k of two such molecules."""
        return UnlikeSites(self, self, 0.0).energy(pair, distances_nm)

    @cached_property
    def _axes(self) -> Array:
        axes = np.array([site.axis for site in self.sites])
        return np.asarray(axes / np.linalg.norm(axes, axis=1, keepdims=True))

    def _column(self, name: str) -> Array:
        return np.array([getattr(site, name) for site in self.sites], dtype=float)

    def _moments(self, molecule: OrientedMolecule) -> Array:
        """Return `[site, component, n]`: the charge, the dipole and the nine components of the quadrupole."""
        axes = molecule.place(self._axes)
        shapes = 1.5 * axes[:, :, None] * axes[:, None] - DELTA[..., None] / 2
        moments = np.empty((len(axes), 13, axes.shape[-1]))
        moments[:, 0] = self._charges[:, None]
        moments[:, 1:4] = units.DEBYE * self._column("dipole_D")[:, None, None] * axes
        thetas = units.DEBYE / 10 * self._column("quadrupole_D_angstrom")
        moments[:, 4:] = thetas[:, None, None] * shapes.reshape(len(axes), 9, -1)
        return moments


@dataclass(frozen=True)
class UnlikeSites(Potential):
    """The energy between the sites of two molecules."""

    has_sites: ClassVar[bool] = True

    first: Sites
    second: Sites
    k12: float

    def _mixed(self, rule: CombiningRule) -> Array:
        """Return ε/k, σ in nm, n and m, each as `[site of the first, site of the second]`."""
        one, two = self.first, self.second

        def mean(a: Array, b: Array, geometric: bool) -> Array:
            return np.asarray(np.sqrt(np.outer(a, b)) if geometric else np.add.outer(a, b) / 2)

        epsilon = mean(one._column("epsilon_K"), two._column("epsilon_K"), True)
        sigma = mean(
            one._column("sigma") * one.unit_nm, two._column("sigma") * two.unit_nm, rule == "jorgensen"
        )
        n, m = (
            3 + mean(one._column(name) - 3, two._column(name) - 3, rule == "ms2")
            for name in ("repulsion_exponent", "attraction_exponent")
        )
        for pair in one.pairs if one.pairs and one == two else ():
            between = np.array([[{a.type, b.type} == {*pair.types} for b in two.sites] for a in one.sites])
            epsilon[between], sigma[between] = pair.epsilon_K, pair.sigma * one.unit_nm
        return np.array([epsilon, sigma, n, m])

    def __post_init__(self) -> None:
        rules = self.first.combining_rule, self.second.combining_rule
        if rules[0] != rules[1]:
            one, two = map(self._mixed, rules)
            if not np.allclose(one * one[0], two * two[0]):  # a pair of sites without an ε does not count
                named = f"the two force fields combine by the rules {rules[0]!r} and {rules[1]!r}"
                warn(f"{named}, so 'lorentz-berthelot' was used between them", "assumed")

    @cached_property
    def _pairs(self) -> tuple[np.ndarray, Array, np.ndarray]:
        """The pairs with a Mie or a Coulomb energy and their constants, and the pairs with multipoles."""
        one, two = self.first, self.second
        shared = one.combining_rule == two.combining_rule
        epsilon, sigma, n, m = self._mixed(one.combining_rule if shared else "lorentz-berthelot")
        epsilon = (1 - self.k12) * epsilon
        charges = np.outer(one._charges, two._charges)
        constants = np.stack([mie_factor(n, m) * epsilon, sigma**2 + 1e-30, n, m, charges], axis=-1)
        present = (epsilon != 0) | (charges != 0)
        polar = [(s._column("dipole_D") != 0) | (s._column("quadrupole_D_angstrom") != 0) for s in (one, two)]
        charged = one._charges != 0, two._charges != 0
        multipolar = np.outer(polar[0], polar[1] | charged[1]) | np.outer(charged[0], polar[1])
        return np.argwhere(present).copy(), constants[present], np.argwhere(multipolar).copy()

    def energy(self, pair: OrientedPair, distances_nm: Array) -> Array:
        """Sum over the pairs of sites."""
        from virialflow.potentials._site_kernels import add_mie, add_multipoles

        (one, two), (indices, constants, multipolar) = pair.oriented, self._pairs
        sites = one.place(self.first.positions_nm), two.place(self.second.positions_nm)
        distances, energies = np.ascontiguousarray(distances_nm), np.zeros(distances_nm.shape)
        add_mie(*sites, indices, constants, distances, energies)
        if len(multipolar):
            moments = self.first._moments(one), self.second._moments(two)
            add_multipoles(*sites, multipolar, moments, distances, energies)
        return energies
