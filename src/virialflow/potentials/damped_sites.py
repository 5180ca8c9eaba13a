"""Hellmann's form for rigid molecules: exponential walls, damped dispersion and charges between sites.

    U = Σ_ab [ A e^(−αr) − f₆(br) C₆/r⁶ − f₈(br) C₈/r⁸ + q_a q_b/r ],  f_n(x) = 1 − e^(−x) Σ_{k≤n} xᵏ/k!

The constants belong to pairs of site types, and have no combining rule. Single ones may have either sign.
"""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from math import inf
from typing import Annotated, ClassVar, Literal, Self

import numpy as np

from virialflow.arrays import Array
from virialflow.errors import InputError, unknown
from virialflow.molecule import symmetry, units
from virialflow.molecule.properties import Molecule, Vector
from virialflow.molecule.symmetry import PointGroup
from virialflow.parameters import Parameter, Parametrized
from virialflow.potentials.base import OrientedPair, PointCharges, Potential, WithLengthUnit
from virialflow.potentials.sites import neutral, require_molecular_size


@dataclass(frozen=True)
class ChargedSite:
    """A place in the frame of the molecule's file, with its type and its charge."""

    type: str
    position: Vector
    charge: float = 0.0

    def __post_init__(self) -> None:
        object.__setattr__(self, "position", tuple(map(float, self.position)))


@dataclass(frozen=True)
class DampedPair(Parametrized):
    """The constants between two types of site, in kelvin and the length unit. Repeated pairs add up."""

    types: tuple[str, str]
    A: Annotated[float, Parameter("K", "A", (-inf, inf), "linear")] = 0.0
    alpha: Annotated[float, Parameter("1/nm", "α", (1.0, 1000.0), length_power=-1)] = 0.0
    b: Annotated[float, Parameter("1/nm", "b", (1.0, 1000.0), length_power=-1)] = 0.0
    C6: Annotated[float, Parameter("K nm6", "C₆", (-inf, inf), "linear", length_power=6)] = 0.0
    C8: Annotated[float, Parameter("K nm8", "C₈", (-inf, inf), "linear", length_power=8)] = 0.0

    def __post_init__(self) -> None:
        object.__setattr__(self, "types", tuple(self.types))

    def has(self, parameter: str) -> bool:
        """Whether a constant plays any part in the energy."""
        return bool({"alpha": self.A, "b": self.C6 or self.C8}.get(parameter, getattr(self, parameter)))


@dataclass(frozen=True)
class DampedSites(WithLengthUnit, Potential):
    """The sites of a molecule, and the constants of their pairs.

    Charges are in e, or as Hellmann prints them, in √(K × the length unit). The parameters are a factor on
    every A, one on every C₆ and C₈, and the constants themselves, named as in `O-C.alpha`.
    """

    form: ClassVar[str] = "damped-sites"
    has_sites: ClassVar[bool] = True

    sites: tuple[ChargedSite, ...]
    pairs: tuple[DampedPair, ...]
    charge_unit: Literal["e", "sqrt(K length)"] = "e"
    repulsion_scale: Annotated[float, Parameter("1", "A/A₀", (0.1, 10.0))] = 1.0
    dispersion_scale: Annotated[float, Parameter("1", "C/C₀", (0.1, 10.0))] = 1.0

    def __post_init__(self) -> None:
        for name in ("sites", "pairs"):
            object.__setattr__(self, name, tuple(getattr(self, name)))
        require_molecular_size([site.position for site in self.sites], self)
        if self.charge_unit not in ("e", "sqrt(K length)"):
            raise InputError(unknown("charge_unit", self.charge_unit, ("e", "sqrt(K length)")))
        types = {site.type for site in self.sites}
        for name in (name for pair in self.pairs for name in pair.types if name not in types):
            raise InputError(unknown("type of site", name, sorted(types)))
        if not any(pair.A > 0 for pair in self.pairs):
            raise InputError("no pair of sites has a positive A, so the potential has no wall")
        self.check_bounds()
        neutral(self._charges_e, announce=True)

    @property
    def _charges_e(self) -> list[float]:
        unit = 1.0 if self.charge_unit == "e" else self.unit_nm**0.5 / units.ELEMENTARY_CHARGE
        return [site.charge * unit for site in self.sites]

    @cached_property
    def _named_pairs(self) -> dict[str, DampedPair]:
        seen: Counter[str] = Counter()
        named = {}
        for pair in self.pairs:
            seen[name := "-".join(pair.types)] += 1
            named[name if seen[name] == 1 else f"{name}-{seen[name]}"] = pair
        return named

    @cached_property
    def parameters(self) -> tuple[Parameter, ...]:
        """The two factors, and the constants of each pair."""
        present = tuple(
            (name, one)
            for name, pair in self._named_pairs.items()
            for one in pair.parameters
            if pair.has(one.name)
        )
        return super().parameters + _of_pairs(present, self.length_unit)

    @property
    def values(self) -> dict[str, float]:
        """The value of each parameter, by its name."""
        places = {one.name: one.name.rpartition(".") for one in self.parameters}
        return {
            n: getattr(self._named_pairs[at] if dot else self, own) for n, (at, dot, own) in places.items()
        }

    def with_values(self, values: Mapping[str, float]) -> Self:
        """Return a copy in which some parameters have other values."""
        changes: dict[str, dict[str, float]] = {}
        for name, value in values.items():
            at, _, own = self.parameter(name).name.rpartition(".")
            changes.setdefault(at, {})[own] = value
        pairs = tuple(
            pair.with_values(changes[at]) if at in changes else pair for at, pair in self._named_pairs.items()
        )
        return replace(self, pairs=pairs, **changes.get("", {}))  # type: ignore[arg-type]

    @cached_property
    def _all_sites(self) -> PointCharges:
        positions = self.unit_nm * np.array([site.position for site in self.sites])
        return PointCharges(positions, neutral(self._charges_e) * units.ELEMENTARY_CHARGE)

    @property
    def point_charges(self) -> PointCharges | None:
        """The sites that have a charge."""
        positions, charges = self._all_sites
        return PointCharges(positions[charges != 0], charges[charges != 0]) if charges.any() else None

    def symmetry(self, molecule: Molecule) -> PointGroup:
        """Return the operations that take each site to one of its kind."""
        kinds = [(site.type, site.charge) for site in self.sites]
        return symmetry.of_sites(molecule, self._all_sites.positions_nm, kinds)

    @cached_property
    def _constants(self) -> tuple[np.ndarray, Array]:
        """The two sites of each term of the sum, and its constants in nm."""
        unit, charges = self.unit_nm, self._all_sites.charges
        wall, well = self.repulsion_scale, self.dispersion_scale
        by_types: dict[frozenset[str], list[list[float]]] = {}
        for p in self.pairs:
            row = [wall * p.A, p.alpha / unit, p.b / unit, well * p.C6 * unit**6, well * p.C8 * unit**8]
            by_types.setdefault(frozenset(p.types), []).append(row)
        terms = [
            ((a, b), [*row, 0.0 if repeated else charges[a] * charges[b]])
            for a, one in enumerate(self.sites)
            for b, other in enumerate(self.sites)
            for repeated, row in enumerate(by_types.get(frozenset((one.type, other.type)), [[0.0] * 5]))
        ]
        return np.array([sites for sites, _ in terms]), np.array([row for _, row in terms])

    def energy(self, pair: OrientedPair, distances_nm: Array) -> Array:
        """Sum over the pairs of sites."""
        from virialflow.potentials._site_kernels import add_damped

        first, second = (molecule.place(self._all_sites.positions_nm) for molecule in pair.oriented)
        energies = np.zeros(distances_nm.shape)
        add_damped(first, second, *self._constants, np.ascontiguousarray(distances_nm), energies)
        return energies


@lru_cache(maxsize=16)
def _of_pairs(present: tuple[tuple[str, Parameter], ...], length_unit: str) -> tuple[Parameter, ...]:
    return tuple(
        replace(one.named(f"{name}.{one.name}", length_unit), symbol=f"{one.symbol}({name})")
        for name, one in present
    )
