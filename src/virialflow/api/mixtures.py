"""Pairs and mixtures as a user names them, and the fluid that any gas, pair or mixture comes to."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import combinations
from os.path import lexists
from typing import Any

from virialflow.api.arguments import GAS, GasLike, refuse, require_number
from virialflow.api.species import SetLike, Species
from virialflow.errors import InputError, note, unknown, warn
from virialflow.files.bundled_facts import bundled_cross
from virialflow.gas.binary import unfitted_binary
from virialflow.gas.components import BEST, Component
from virialflow.gas.compositions import AIR, composition_in, mole_fractions
from virialflow.gas.fluid import Binary, Fluid
from virialflow.gas_data import Measurement
from virialflow.potentials.hohls import HohlsPotential

Member = Species | GasLike
Uncertain = float | tuple[float, float]  # a value, or a value and its standard uncertainty


class _Unstated(float):
    """The zero that k₁₂ is until it is given."""


class Mixture:
    """Any number of gases, with their mole fractions.

    A second virial coefficient is X = Σᵢ Σⱼ xᵢxⱼ Xᵢⱼ, and the third is C = Σᵢ Σⱼ Σₖ xᵢxⱼxₖ Cᵢⱼₖ.

    Parameters
    ----------
    composition : dict, list of pairs or str
        Each gas, by name or as a `Species`, with its mole fraction; these add up to 1. Or ``"air"``
        for dry air, or text such as ``"N2=0.8,CO2=0.2"``. Either may also stand for one of the gases.
    parameters : str, optional
        The set of every gas that has none of its own, as for `Species`.
    k12 : dict, optional
        The binary parameter of some pairs, by their two names, as a number or with its standard
        uncertainty: ``{("N2", "CO2"): (0.02, 0.01)}``. Any other pair is treated as by `Pair`.

    Examples
    --------
    >>> import virialflow as vf
    >>> flue = vf.Mixture({"N2": 0.8, "CO2": 0.2}, "hohls-1")
    >>> vf.state(flue, 300, 5e5)["speed_of_sound"].value.round()
    array([331.])

    References
    ----------
    A. Picard, R. S. Davis, M. Gläser and K. Fujii, Metrologia 45, 149 (2008), for the composition of air.
    """

    def __init__(
        self,
        composition: Mapping[Any, float] | Iterable[tuple[Member, float]] | str,
        parameters: SetLike | None = None,
        *,
        k12: Mapping[tuple[str, str], Uncertain] | None = None,
    ) -> None:
        given: Any = [(composition, 1.0)] if isinstance(composition, str) else composition
        try:
            entries = given.items() if hasattr(given, "items") else given
            members, shares = zip(*(() if isinstance(one, str) else one for one in entries), strict=True)
            fractions = [float(share) for share in shares]
        except (TypeError, ValueError):
            refuse("the composition", composition, "'air', or mole fractions such as {'N2': 0.8, 'O2': 0.2}")
        if not isinstance(k12, Mapping | None):
            refuse("k12", k12, "a dictionary such as {('N2', 'O2'): 0.01}")
        species = [one if isinstance(one, Species) else Species(one) for one in members]
        if parameters is not None:
            species = [replace(s, parameters=parameters) if s.parameters is None else s for s in species]
        parts = [
            part for one, x in zip(species, mole_fractions(fractions), strict=True) for part in _parts(one, x)
        ]
        self._species = tuple(one for one, _ in parts)
        self._fractions: tuple[float, ...] | None = mole_fractions([x for _, x in parts])
        is_air = len(species) == 1 < len(parts) and composition_in(str(species[0].gas)) == list(AIR.items())
        self._label = "air" if is_air else ""
        self._k12 = {self._indices(pair): _binary(value) for pair, value in (k12 or {}).items()}

    def __repr__(self) -> str:
        return f"Mixture({self._outline().name!r})"

    def _indices(self, pair: tuple[str, str]) -> tuple[int, int]:
        keys = [one._gas.key for one in self._species]
        if not (isinstance(pair, tuple) and len(pair) == len(set(pair)) == 2):
            refuse("each key of k12", pair, "the names of two gases")
        names = [name if name in keys else Species(name)._gas.key for name in pair]
        if strangers := [name for name in names if name not in keys]:
            raise InputError(f"k12: {unknown('gas of this mixture', strangers[0], keys)}")
        first, second = sorted(map(keys.index, names))
        return first, second

    def _measurements(self) -> Sequence[Measurement]:
        """Return the measurements of a pure gas, or the bundled ones of a pair."""
        gases = [one._gas for one in self._species]
        return gases[0].measurements if len(gases) == 1 else () if self._fractions else bundled_cross(*gases)

    def _outline(self) -> Fluid:
        """Return the fluid with arbitrary parameters, to learn what its molecules allow without a fit."""
        components = tuple(Component(one._gas, "", HohlsPotential(1, 1)) for one in self._species)
        return Fluid(components, self._fractions, {}, self._label)

    def _fluid(self, electromagnetic: bool, max_order: int | None, quantum: bool | None) -> Fluid:
        """Return the fluid for one purpose. The fullest model of any saved fit is the default model."""
        saved = [one._saved.options for one in self._species if one._saved]
        max_order = max((one.max_order for one in saved), default=None) if max_order is None else max_order
        quantum = True if quantum is None and any(one.quantum for one in saved) else quantum
        components = tuple(one._component(electromagnetic, max_order, quantum) for one in self._species)
        present = [i for i in range(len(components)) if not self._fractions or self._fractions[i]]
        binaries = {
            (i, j): self._k12.get((i, j)) or self._unstated(i, j, components)
            for i, j in combinations(present, 2)
        }
        return Fluid(components, self._fractions, binaries, self._label)

    def _unstated(self, i: int, j: int, components: tuple[Component, ...]) -> Binary:
        is_best = self._species[i].parameters == self._species[j].parameters == BEST
        return (best_binary if is_best else unfitted_binary)(components[i], components[j])


def best_binary(first: Component, second: Component) -> Binary:
    """Return k₁₂ as fitted to the bundled B₁₂(T), or as unknown where there is none."""
    if not (data := tuple(bundled_cross(first.gas, second.gas))):
        return unfitted_binary(first, second)
    from virialflow.api.cache import cached_binary

    binary, name = cached_binary((first, second), data), f"{first.gas.key}-{second.gas.key}"
    count = len(binary.temperatures_K)
    note(f"{name}: k12 = {binary.k12:.3f} ± {binary.uncertainty:.3f}, from {count} values of B₁₂")
    if binary.miss_cm3_mol:
        warn(
            f"{name}: no k12 explains the measured B₁₂; "
            f"the uncertainty includes the miss of {binary.miss_cm3_mol:.2g} cm³/mol"
        )
    return binary


@dataclass(frozen=True, eq=False)
class Pair:
    """Two gases: their cross coefficients, or with a mole fraction their mixture.

    The pair follows the Lorentz–Berthelot rules, σ₁₂ = (σ₁ + σ₂)/2 and ε₁₂ = (1 − k₁₂) √(ε₁ε₂).

    Parameters
    ----------
    first, second : Species, str, Path or a loaded gas
        The two gases. Their order does not matter.
    fraction : float, optional
        The mole fraction of the second.
    k12 : float, optional
        The binary parameter. If it is not given, it is fitted to the bundled B₁₂(T) when both sets are
        ``"best"``. Otherwise it is 0, with an uncertainty that grows as the two gases differ.
    k12_uncertainty : float, optional
        The standard uncertainty of a given `k12`.

    Examples
    --------
    >>> import virialflow as vf
    >>> pair = vf.Pair(vf.Species("N2", "hohls-1"), vf.Species("CO2", "hohls-1"), k12=0)
    >>> vf.compute(pair, 300, "pressure")["pressure"].gas
    'N2-CO2'

    References
    ----------
    H. A. Lorentz, Ann. Phys. 248, 127 (1881); D. Berthelot, C. R. Acad. Sci. 126, 1703 (1898).
    """

    first: Member
    second: Member
    fraction: float | None = field(default=None, kw_only=True)
    k12: float | None = field(default=_Unstated(), kw_only=True)
    k12_uncertainty: float = field(default=0.0, kw_only=True)

    def __post_init__(self) -> None:
        require_number(fraction=self.fraction, k12=self.k12, k12_uncertainty=self.k12_uncertainty)
        mole_fractions([x := self.fraction or 0, 1 - x])
        _ = self._mixture

    @cached_property
    def _mixture(self) -> Mixture:
        x = self.fraction or 0
        mixture = Mixture([(self.first, 1 - x), (self.second, x)])
        has_k12 = self.k12_uncertainty or not isinstance(self.k12, _Unstated | None)
        if len(mixture._species) > 2 and (has_k12 or self.fraction is None):
            raise InputError(
                "one of the two is a mixture itself, so they need a mole fraction, and have no one k12"
            )
        if self.fraction is None:
            mixture._fractions = None
        if has_k12:
            mixture._k12 = {(0, 1): _binary((self.k12 or 0.0, self.k12_uncertainty))}
        return mixture


AnyGas = Member | Pair | Mixture | Mapping[Any, float]


def as_mixture(gas: AnyGas) -> Mixture:
    """Return whatever names a gas as a mixture: of one gas, of several, or of a pair without fractions."""
    if isinstance(gas, Mixture | Pair):
        return gas if isinstance(gas, Mixture) else gas._mixture
    if isinstance(gas, Mapping):
        return Mixture(gas)
    if not isinstance(gas, Member):
        refuse("gas", gas, f"a Species, a Pair, a Mixture, {GAS}")
    return Mixture([(gas, 1.0)])


def _parts(species: Species, fraction: float) -> list[tuple[Species, float]]:
    """Return a gas with its mole fraction, or each gas of a mixture that is written in its place."""
    if not is_written_mixture(species):
        return [(species, fraction)]
    if any((species.fit, species.exponent, species.shape_frame, species.heat_capacity)):
        raise InputError(f"{species.gas} is a mixture, and takes the name of a set but no option of one gas")
    if not isinstance(species.parameters, str | None):
        raise InputError(f"{species.gas} is a mixture, so one gas's parameters cannot serve it; name a set")
    gases, shares = zip(*composition_in(str(species.gas)), strict=True)
    members = (Species(gas, species.parameters) for gas in gases)
    return [
        part
        for one, x in zip(members, mole_fractions(shares), strict=True)
        for part in _parts(one, x * fraction)
    ]


def with_uncertainty(name: str, entry: Uncertain) -> tuple[float, float]:
    """Return a value and its standard uncertainty, which is 0 if none is given."""
    try:
        value, uncertainty = entry if isinstance(entry, tuple | list) else (entry, 0.0)
        return float(value), float(uncertainty)
    except (TypeError, ValueError):
        refuse(name, entry, "a number, or a number and its uncertainty")


def is_written_mixture(species: Species) -> bool:
    """Whether a gas is `air`, or text such as `N2=0.8,CO2=0.2`."""
    return isinstance(species.gas, str) and not lexists(species.gas) and bool(composition_in(species.gas))


def _binary(entry: Uncertain) -> Binary:
    k12, uncertainty = with_uncertainty("k12", entry)
    if not 0 <= uncertainty < math.inf:
        raise InputError(f"the uncertainty of k12 is {uncertainty:g}, but must be 0 or more")
    return Binary(k12, uncertainty)
