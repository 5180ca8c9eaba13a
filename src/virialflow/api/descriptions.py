"""What a user asks for: a gas with a set, a pair or a mixture.

These classes check their arguments and keep them. The module `resolve` reads their sets and makes their fits.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from os.path import lexists
from pathlib import Path
from typing import Any, Literal

from virialflow.api.arguments import GAS, GasLike, Uncertain, refuse, require_number, with_uncertainty
from virialflow.errors import InputError, unknown
from virialflow.files.folders import gas_key
from virialflow.fitting.results import GasFit
from virialflow.gas.binary import BinaryInteraction
from virialflow.gas.compositions import AIR, composition_in, mole_fractions
from virialflow.gas_data import Gas
from virialflow.molecule.properties import HeatCapacity
from virialflow.potentials.base import Potential
from virialflow.sets import ParameterSet

SetLike = ParameterSet | Potential | str | Path | Callable[..., Any]


@dataclass(frozen=True, eq=False)
class Species:
    """A gas, and the parameter set with which to compute it.

    Parameters
    ----------
    gas : str, Path or a loaded gas
        A bundled gas's formula or name, ``"air"``, a folder, a YAML file, or what `load_gas` returns.
    parameters : str, Path, ParameterSet, Potential or function, optional
        The name of a set (``"best"``, ``"reference"``, ``"atoms"``, ``"extended"``, ``"pressure"``,
        ``"joint"`` or one
        in the molecule file), a set's YAML file, a set, a potential, or a vectorised function U/k in K of
        the distance in nm. By default B(T) and what follows from it come from ``"pressure"``, and the
        electromagnetic coefficients from ``"joint"``.
    fit : result of `fit`, str or Path, optional
        A fit, its ``fit.json`` or its folder, from which to take the fitted sets. Without it they are
        fitted when needed, and kept in the user's cache.
    exponent : float or "fitted", optional
        Replaces the exponent n of Hohls's potential.
    shape_frame : {"molecule", "laboratory"}, optional
        Replaces the frame of its second shape factor.
    heat_capacity : str or Path, optional
        A table of the ideal gas's Cp, or ``partition_function(...).heat_capacity()``, in place of the
        molecule's own.

    Examples
    --------
    >>> import virialflow as vf
    >>> argon = vf.Species("argon", vf.Parameters(r0_nm=0.3405, epsilon_K=119.8))
    >>> vf.compute(argon, 300, "pressure")["pressure"].value.round(1)
    array([-15.5])
    """

    gas: GasLike
    parameters: SetLike | None = None
    fit: GasFit | str | Path | None = field(default=None, kw_only=True)
    exponent: float | Literal["fitted"] | None = field(default=None, kw_only=True)
    shape_frame: Literal["molecule", "laboratory"] | None = field(default=None, kw_only=True)
    heat_capacity: str | Path | HeatCapacity | None = field(default=None, kw_only=True)

    def __post_init__(self) -> None:
        if not isinstance(self.gas, GasLike):
            refuse("gas", self.gas, GAS)
        if not (
            isinstance(self.parameters, ParameterSet | Potential | str | Path | None)
            or callable(self.parameters)
        ):
            wanted = "a set's name or file, HohlsPotential(r0_nm, epsilon_K), another potential or a function"
            refuse("parameters", self.parameters, wanted)
        if not isinstance(self.fit, GasFit | str | Path | None):
            refuse("fit", self.fit, "the result of fit, or the path of a fit.json")
        if not isinstance(self.heat_capacity, str | Path | HeatCapacity | None):
            refuse("heat_capacity", self.heat_capacity, "the path of a table")
        require_number(exponent=None if self.exponent == "fitted" else self.exponent)

    def __repr__(self) -> str:
        return (
            f"Species({_name(self.gas)!r}{'' if self.parameters is None else f', {self.parameters!r:.200}'})"
        )


Member = Species | GasLike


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
        parts = list(_written_out(species, fractions))
        self.species = tuple(one for one, _ in parts)
        self.fractions = mole_fractions([x for _, x in parts])
        is_air = len(species) == 1 < len(parts) and composition_in(str(species[0].gas)) == list(AIR.items())
        self.label = "air" if is_air else ""
        self.binaries = {_indices(pair, self.species): _binary(value) for pair, value in (k12 or {}).items()}

    def __repr__(self) -> str:
        shares = (f"{x:.10g} {_name(one.gas)}" for x, one in zip(self.fractions, self.species, strict=True))
        return f"Mixture({self.label or ' + '.join(shares)!r})"


class _Unstated(float):
    """The default of `Pair.k12`. It reads as the released default 0.0, yet tells that no k₁₂ was given."""


@dataclass(frozen=True, eq=False)
class Pair:
    """Two gases: their cross coefficients, or with a mole fraction their mixture.

    With the set ``"best"``, two noble gases have their ab initio curve, and any other two the set
    ``"atoms"``. Other sets follow the Lorentz–Berthelot rules, σ₁₂ = (σ₁ + σ₂)/2 and ε₁₂ = (1 − k₁₂) √(ε₁ε₂).
    A result's ``rests_on`` says which it was.

    Parameters
    ----------
    first, second : Species, str, Path or a loaded gas
        The two gases. Their order does not matter.
    fraction : float, optional
        The mole fraction of the second.
    k12 : float, optional
        The binary parameter, which weakens the attraction by 1 − k₁₂. If it is not given, ``"best"`` fits it
        to the bundled B₁₂(T), unless the pair has a curve. Otherwise it is 0, with an estimated uncertainty.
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
        is_binary = len(mixture_of(self).species) == 2
        if (self.binary or self.fraction is None) and not is_binary:
            raise InputError(
                "one of the two is a mixture itself, so they need a mole fraction, and have no one k12"
            )

    @property
    def binary(self) -> BinaryInteraction | None:
        """The k₁₂ that was given, if any."""
        is_given = self.k12_uncertainty or not isinstance(self.k12, _Unstated | None)
        return _binary((self.k12 or 0.0, self.k12_uncertainty)) if is_given else None


AnyGas = Member | Pair | Mixture | Mapping[Any, float]


def mixture_of(gas: AnyGas) -> Mixture:
    """Return the gases that anything names, with their mole fractions. A pair's k₁₂ is not carried over."""
    if isinstance(gas, Mixture):
        return gas
    if isinstance(gas, Pair):
        return Mixture([(gas.first, 1 - (gas.fraction or 0)), (gas.second, gas.fraction or 0)])
    if isinstance(gas, Mapping):
        return Mixture(gas)
    if not isinstance(gas, Member):
        refuse("gas", gas, f"a Species, a Pair, a Mixture, {GAS}")
    return Mixture([(gas, 1.0)])


def is_written_mixture(species: Species) -> bool:
    """Whether a gas is `air`, or text such as `N2=0.8,CO2=0.2`."""
    return isinstance(species.gas, str) and not lexists(species.gas) and bool(composition_in(species.gas))


def _written_out(members: list[Species], shares: Iterable[float]) -> Iterator[tuple[Species, float]]:
    """Yield each gas with its mole fraction, and in place of a written mixture each of its gases."""
    for one, x in zip(members, mole_fractions(list(shares)), strict=True):
        if not is_written_mixture(one):
            yield one, x
            continue
        if any((one.fit, one.exponent, one.shape_frame, one.heat_capacity)):
            raise InputError(f"{one.gas} is a mixture, and takes the name of a set but no option of one gas")
        if not isinstance(one.parameters, str | None):
            raise InputError(f"{one.gas} is a mixture, so one gas's parameters cannot serve it; name a set")
        gases, within = zip(*composition_in(str(one.gas)), strict=True)
        for part, share in _written_out([Species(gas, one.parameters) for gas in gases], within):
            yield part, share * x


def _indices(pair: tuple[str, str], species: Iterable[Species]) -> tuple[int, int]:
    """Return the places of two gases in a mixture. Any of a gas's names serves."""
    if not (isinstance(pair, tuple) and len(pair) == len(set(pair)) == 2):
        refuse("each key of k12", pair, "the names of two gases")
    keys = [one.gas.key if isinstance(one.gas, Gas) else gas_key(one.gas) for one in species]
    names = [name if name in keys else gas_key(name) for name in pair]
    if strangers := [name for name in names if name not in keys]:
        raise InputError(f"k12: {unknown('gas of this mixture', strangers[0], keys)}")
    first, second = sorted(map(keys.index, names))
    return first, second


def _name(gas: GasLike) -> str:
    return gas.key if isinstance(gas, Gas) else str(gas)


def _binary(entry: Uncertain) -> BinaryInteraction:
    k12, uncertainty = with_uncertainty("k12", entry)
    if not 0 <= uncertainty < math.inf:
        raise InputError(f"the uncertainty of k12 is {uncertainty:g}, but must be 0 or more")
    return BinaryInteraction(k12, uncertainty, is_given=True)
