"""A molecule's polarizability shared between sites, with the induction equations solved exactly.

    μ_a = w_a α (E + E_a + Σ_b T_ab μ_b)

The sum runs over the sites b of the partner only: the sites of one molecule do not polarize each other.
E_a is the field of the partner's point multipoles, or of the charges of its potential.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cache
from typing import ClassVar, Literal, Self

import numpy as np

from virialflow.arrays import Array
from virialflow.errors import InputError, unknown
from virialflow.molecule import symmetry
from virialflow.molecule.properties import Molecule, Vector
from virialflow.molecule.symmetry import PointGroup
from virialflow.molecule.tensors import TRACELESS, OrientedMolecule
from virialflow.parameters import Parameter
from virialflow.polarizability import base
from virialflow.polarizability.base import Configurations, Distribution, PairPolarizability, PointSeries
from virialflow.polarizability.induction import STATIC, Light, Response
from virialflow.polarizability.series import Label, Series, sampled
from virialflow.potentials.base import WithLengthUnit
from virialflow.potentials.sites import require_molecular_size

SHARES_WITHIN = 2e-3  # of 1, so that thirds may be written 0.333
EXTENT = Parameter("nm", "d", (1e-4, 1.0), length_power=1)


@dataclass(frozen=True)
class PolarizableSite:
    """One of `PolarizableSites`.

    Parameters
    ----------
    position : (float, float, float)
        From the centre of mass, in the frame of the molecule's file and the `length_unit` of the sites.
    share : float
        Its share of the molecule's polarizability tensor. The shares sum to 1.

    Examples
    --------
    >>> PolarizableSite((0, 0, 0.8), 0.5).share
    0.5
    """

    position: Vector
    share: float


@dataclass(frozen=True)
class PolarizableSites(WithLengthUnit, PairPolarizability):
    """A polarizability shared between sites, whose dipoles solve μ_a = w_a α (E + E_a + Σ_b T_ab μ_b).

    The parameter `extent` is the distance of the outermost site, and moves all in proportion.

    Parameters
    ----------
    sites : sequence of PolarizableSite
        By default one, at the centre.
    field : {"multipoles", "charges"}
        What makes the permanent field E_a: the partner's point multipoles, or its potential's charges.
    length_unit : {"nm", "angstrom", "pm", "bohr"}

    References
    ----------
    L. Silberstein, Phil. Mag. 33, 92 (1917).

    Examples
    --------
    >>> PolarizableSites([PolarizableSite((0, 0, z), 0.5) for z in (-0.08, 0.08)]).values
    {'extent': 0.08}
    """

    model: ClassVar[str] = "sites"

    sites: tuple[PolarizableSite, ...] = (PolarizableSite((0.0, 0.0, 0.0), 1.0),)
    field: Literal["multipoles", "charges"] = "multipoles"

    def __post_init__(self) -> None:
        sites = tuple(PolarizableSite(tuple(map(float, s.position)), s.share) for s in self.sites)  # type: ignore[arg-type]
        object.__setattr__(self, "sites", sites)
        if self.field not in ("multipoles", "charges"):
            raise InputError(unknown("field", self.field, ("multipoles", "charges")))
        if not all(0 < site.share <= 1 for site in self.sites):
            raise InputError("each share of the polarizability must be above 0 and at most 1")
        if abs((total := sum(site.share for site in self.sites)) - 1) > SHARES_WITHIN:
            raise InputError(f"the shares of the polarizability sum to {total:g}, but must sum to 1")
        require_molecular_size([site.position for site in self.sites], self)

    @property
    def extent(self) -> float:
        """The distance of the outermost site from the centre."""
        return max(math.hypot(*site.position) for site in self.sites)

    @property
    def parameters(self) -> tuple[Parameter, ...]:
        """The extent, unless all sites are at the centre."""
        return (EXTENT.named("extent", self.length_unit),) if self.extent else ()

    def with_values(self, values: Mapping[str, float]) -> Self:
        """Move all sites in proportion."""
        factor = values["extent"] / self.extent if "extent" in values else 1.0
        moved = [[factor * x for x in site.position] for site in self.sites]
        sites = (replace(site, position=(x, y, z)) for site, (x, y, z) in zip(self.sites, moved, strict=True))
        return replace(self, sites=tuple(sites))

    @property
    def distributions(self) -> tuple[Distribution, Distribution]:
        """The same sites on both molecules."""
        shares = np.array([site.share for site in self.sites])
        positions = self.unit_nm * np.array([site.position for site in self.sites])
        own = Distribution(positions, shares / shares.sum())
        return own, own

    def symmetry(self, molecule: Molecule) -> PointGroup:
        """Return the operations that take each site to one with the same share."""
        positions, shares = self.distributions[0]
        return symmetry.of_sites(molecule, positions, shares.tolist())

    def combined(self, other: PairPolarizability, swapped: bool = False) -> PairPolarizability | None:
        """Give each molecule its own sites. One that has none gets a single site at its centre."""
        if isinstance(other, PointSeries):
            other = PolarizableSites()
        if not isinstance(other, PolarizableSites):
            return None
        return UnlikePolarizableSites(other, self) if swapped else UnlikePolarizableSites(self, other)

    def response(self, at: Configurations) -> Response:
        """Solve the induction equations of two such molecules."""
        return UnlikePolarizableSites(self, self).response(at)


@dataclass(frozen=True)
class UnlikePolarizableSites(PairPolarizability):
    """Two molecules, each with its own polarizable sites."""

    first: PolarizableSites
    second: PolarizableSites

    @property
    def distributions(self) -> tuple[Distribution, Distribution]:
        """The sites of each molecule."""
        return self.first.distributions[0], self.second.distributions[0]

    def response(self, at: Configurations) -> Response:
        """Solve the induction equations at every configuration."""
        from virialflow.polarizability._kernel import induced_dipoles

        rest, (one, two) = base.without_linear_induction(at), self.distributions
        first, second = at.pair.oriented
        sites = first.place(one.positions_nm), second.place(two.positions_nm)
        kinds = self.first.field, self.second.field
        is_charged = any(
            kind == "charges" or any(molecule.dipole) or any(molecule.quadrupole)
            for kind, molecule in zip(kinds, at.pair.molecules, strict=True)
        )

        @cache
        def induced(light: Light) -> Array:
            """Return `[i, cause, k, n]`, where the causes are three unit fields and the permanent field."""
            alphas = [m.polarizability(base.tensor_for(m.molecule, light)) for m in at.pair.oriented]
            permanent = np.empty((0, 3, *at.distances_nm.shape))
            if light == STATIC and is_charged:
                permanent = np.concatenate([_field(at, 1, kinds[1], one), _field(at, 0, kinds[0], two)])
            dipoles = induced_dipoles(
                np.concatenate(sites), np.concatenate([one.shares, two.shares]), len(one.shares),
                np.array(alphas), at.distances_nm, np.ascontiguousarray(permanent),
            )  # fmt: skip
            return np.where(np.abs(dipoles) < 1e50, dipoles, np.nan)

        def part(tensor: Array) -> Series:
            return sampled(tensor, Label(induced=1), at.max_order)

        return rest._replace(
            dipole=cache(lambda: rest.dipole() + (part(induced(STATIC)[:, 3]) if is_charged else Series())),
            polarizability=cache(lambda light: rest.polarizability(light) + part(induced(light)[:, :3])),
        )


def _field(at: Configurations, source: int, kind: str, sites: Distribution) -> Array:
    """Return `[site, i, k, n]`: the permanent field of one molecule at the sites of the other."""
    molecule, charges = at.pair.oriented[source], at.charges[source]
    if kind == "charges" and charges is None:
        raise InputError(
            f"{molecule.molecule.formula}: the field is to be that of charges, but the potential has none; "
            "write 'field: multipoles'"
        )
    origins = charges.positions_nm if charges and kind == "charges" else base.CENTRE.positions_nm
    if source:
        r = -at.separations(sites.positions_nm, origins).swapaxes(0, 1)
    else:
        r = at.separations(origins, sites.positions_nm)
    inverse = 1 / np.einsum("abikn,abikn->abkn", r, r)
    cube = inverse * np.sqrt(inverse)
    if charges and kind == "charges":
        return np.asarray(np.einsum("abkn,abikn->bikn", charges.charges[:, None, None, None] * cube, r))
    return np.asarray(_multipole_field(molecule, r[0], inverse[0][:, None]) * cube[0][:, None])


def _multipole_field(molecule: OrientedMolecule, r: Array, inverse_square: Array) -> Array:
    """Return r³ E = 3 (μ·r) r/r² − μ + 5 (r·Θ·r) r/r⁴ − 2 Θ·r/r²."""
    field = np.zeros_like(r)
    if molecule.dipole is not None:
        along = np.einsum("in,bikn->bkn", molecule.dipole, r)[:, None]
        field += 3 * along * inverse_square * r - molecule.dipole[:, None]
    if molecule.quadrupole is not None:
        theta_r = np.einsum("ijn,bjkn->bikn", np.einsum("pij,pn->ijn", TRACELESS, molecule.quadrupole), r)
        along = np.einsum("bikn,bikn->bkn", theta_r, r)[:, None]
        field += (5 * along * inverse_square * r - 2 * theta_r) * inverse_square
    return field
