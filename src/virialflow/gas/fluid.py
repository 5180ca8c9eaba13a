"""A pure gas, an unlike pair or a mixture: the pairs in it, and the uncertainty of what they give."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cache, lru_cache, reduce
from itertools import combinations_with_replacement
from typing import Generic, NamedTuple, Protocol, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from virialflow.arrays import Array
from virialflow.effects.entries import EFFECTS, first_virial
from virialflow.effects.integrands import pressure_terms
from virialflow.effects.system import Composition, System
from virialflow.errors import MissingPropertyError
from virialflow.fitting.bands import Band, Contribution, Input, band, of_property
from virialflow.fitting.cross import K12_RANGE
from virialflow.fitting.values import band_grid
from virialflow.gas.binary import BinaryInteraction, PairBasis, have_atoms
from virialflow.gas.components import Component
from virialflow.gas_data import Gas
from virialflow.integration.control import engine_for
from virialflow.integration.schedule import Request
from virialflow.molecule.properties import Molecule
from virialflow.molecule.units import covolume
from virialflow.pairs import resolve_pair
from virialflow.sets import Allowance, PairParameters, ParameterSet, SetOrPair
from virialflow.store import kept

K12_STEP = 0.01
REFIT_STEPS = 2  # of Newton's method; a small change of k₁₂ needs only one
RARE = 2e-3  # a pair is rare if 2xᵢxⱼAᵢAⱼ is below this share of (Σ xA)², where A is A_ε
IN_A_MEDIUM = ("scattering", "acoustic")  # the effects of a pair that depend on the gas around it


class HasGas(Protocol):
    """A member of a sample, whether or not its set is known yet."""

    @property
    def gas(self) -> Gas:
        """Its molecule and its measurements."""


Member = TypeVar("Member", bound=HasGas, covariant=True)


@dataclass(frozen=True)
class Sample(Generic[Member]):
    """Gases with their mole fractions. Without those, two gases stand for their cross coefficients.

    It has all that follows from the molecules alone, so what can be computed is known before any fit is made.
    """

    components: tuple[Member, ...]
    fractions: tuple[float, ...] | None = (1.0,)
    binaries: Mapping[tuple[int, int], BinaryInteraction] = field(default_factory=dict)  # by i < j
    label: str = ""  # a name such as `air`

    @property
    def name(self) -> str:
        """The `gas` column: `N2`, the pair `N2-CO2`, or the mixture `0.8 N2 + 0.2 CO2`."""
        keys = [one.gas.key for one in self.components]
        if self.label or self.fractions is None or len(keys) == 1:
            return self.label or "-".join(keys)
        return " + ".join(f"{x:.10g} {key}" for x, key in zip(self.fractions, keys, strict=True))

    @property
    def present(self) -> list[Member]:
        """The components whose mole fraction is not zero."""
        return [one for one, x in zip(self.components, self.fractions or (1, 1), strict=True) if x]

    @property
    def molecules(self) -> list[Molecule]:
        """The molecules that are present."""
        return [one.gas.molecule for one in self.present]

    @property
    def composition(self) -> Composition:
        """Each molecule that is present, with its mole fraction."""
        if self.fractions is None:
            raise MissingPropertyError("it belongs to a mixture, not to a pair, and needs a mole fraction")
        return tuple(zip(self.molecules, filter(None, self.fractions), strict=True))

    @property
    def pair_indices(self) -> list[tuple[int, int]]:
        """The components i ≤ j of each pair that counts."""
        if self.fractions is None:
            return [(0, 1)]
        return list(combinations_with_replacement([i for i, x in enumerate(self.fractions) if x], 2))

    def cp_over_R(self, temperatures_K: Array) -> Array:
        """Return the ideal gas's Cp/R, the mean over the composition."""
        cp = np.zeros(np.shape(temperatures_K))
        for molecule, x in self.composition:
            if molecule.heat_capacity is None:
                raise MissingPropertyError(f"{molecule.formula} has no ideal-gas heat capacity")
            ratio = molecule.heat_capacity.ratio(temperatures_K)
            cp += x * ratio / (ratio - 1)
        return cp


class Interaction(NamedTuple):
    """One pair of a fluid, with all that its integrals need, and its weight in the mixing rule."""

    members: tuple[Component, ...]  # one for a like pair
    binary: BinaryInteraction
    weight: float = 1.0
    medium: Composition = ()
    is_rare: bool = False  # whether it has a negligible share in the electromagnetic coefficients
    varied: tuple[Molecule, Molecule] | None = None  # a molecule of the fluid as it was, and as it is now

    def system(self, requests: tuple[Request, ...] = ()) -> System:
        """Return the model of the pair: the fuller of its members' models, whatever their order."""
        first, *partner = (one.molecule for one in self.members)
        return System(
            first,
            partner[0] if partner else None,
            max(one.max_order for one in self.members),
            any(one.quantum for one in self.members),
            self.medium if any(request.effect in IN_A_MEDIUM for request in requests) else (),
        )

    @property
    def parameters(self) -> SetOrPair:
        """The set of a like pair, or both sets with k₁₂ and any curve of the pair's own."""
        first, *partner = (one.parameter_set for one in self.members)
        return PairParameters(first, partner[0], self.binary.k12, self.binary.curve) if partner else first

    def on_grid(self, requests: tuple[Request, ...]) -> dict[Request, Array]:
        """Return each request on a coarse, fixed grid, which is good for differences."""
        values = {request: 0 * request.temperatures() for request in requests}
        for electromagnetic in (False,) if self.is_rare else (False, True):
            if own := tuple(r for r in requests if EFFECTS[r.effect].electromagnetic == electromagnetic):
                values |= zip(own, _on_grid(self._as_felt(own), own, self.parameters), strict=True)
        # Two molecules' atoms are a better model of their pair than a stand-in for `reference` would be.
        if any(one.yields for one in self.members) and not (self.members[1:] and have_atoms(*self.members)):
            return self._towards_reference(values)
        # Each gas answers for half of an unlike pair, so that two like gases give the pure gas's allowance.
        raised = [(one.raised, one.allowances, 1 / len(self.members)) for one in self.members if one.raised]
        if self.binary.raised:
            raised.append((self.binary.raised, (), 1.0))
        return {
            request: x + sum(share * self._size(one, stated, request, x) for one, stated, share in raised)
            for request, x in values.items()
        }

    def _as_felt(self, requests: tuple[Request, ...]) -> System:
        """Return the model without a variation that cannot change the requests, so that they are reused.

        An optical polarizability counts only at the wavelengths in use. It is also the only property by which
        a molecule of the medium, outside the pair, can be felt. But atoms take their dispersion from it,
        while they have a quadrupole of their own.
        """
        system = self.system(requests)
        if self.varied is None:
            return system
        old, new = self.varied
        wavelengths = {request.wavelength_nm for request in requests if EFFECTS[request.effect].optical}
        if any(old.optical(nm) != new.optical(nm) for nm in wavelengths):
            return system
        for member in (one for one in self.members if one.molecule is new):
            unfelt = replace(new, optical_polarizabilities=old.optical_polarizabilities)
            if have_atoms(member):
                unfelt = replace(new, quadrupole=old.quadrupole) if have_atoms(*self.members) else new
            if unfelt != old:
                return system
        first, second = (old if one is new else one for one in system.molecules)
        medium = tuple((old if one is new else one, x) for one, x in system.composition)
        return replace(system, molecule=first, partner=system.partner and second, composition=medium)

    def _towards_reference(self, values: dict[Request, Array]) -> dict[Request, Array]:
        """Move values to those of a member's ab initio set, as far as they are extrapolated."""
        (reference,) = {one.reference for one in self.members if one.yields and one.reference}
        shares = {r: reference.share(r.temperatures(), EFFECTS[r.effect].electromagnetic) for r in values}
        other = self._replace(members=tuple(m.with_reference() if m.yields else m for m in self.members))
        there = other.on_grid(tuple(request for request in values if shares[request].any()))
        return values | {r: values[r] + shares[r] * (there[r] - values[r]) for r in there}

    def _size(
        self, raised: Allowance, stated: tuple[Allowance, ...], request: Request, value: Array
    ) -> Array:
        """Return the size of an allowance at each temperature of a request, or zero if it does not apply.

        An effect such as dB/dT or β_a is a weighted sum of B and its derivatives. Unless one of those
        `stated` is its own, it takes the allowance of B, whose absolute part scales as the weights' norm.
        """
        effect, temperatures = EFFECTS[request.effect], request.temperatures()
        follows_b = effect.terms is pressure_terms and all(one.effect != request.effect for one in stated)
        scale = np.full(temperatures.shape, float(raised.effect == request.effect))
        if follows_b and raised.effect == "pressure" != request.effect:
            weights = effect.weights(self.system((request,)), temperatures)
            scale = np.linalg.norm(np.broadcast_arrays(temperatures, *weights)[1:], axis=0)
        return np.asarray(raised.relative * np.abs(value) * (scale > 0) + raised.absolute * scale)


Quantity = Callable[["Fluid"], ArrayLike]


@dataclass(frozen=True)
class Fluid(Sample[Component]):
    """A sample in which each gas has its set and each unlike pair its k₁₂."""

    unvaried: tuple[Molecule, ...] = ()  # the molecules as they were, while one of them is varied

    @property
    def set_name(self) -> str:
        """The `set` column: one name, or each gas's if they differ."""
        names = [one.set_name for one in self.components]
        return "/".join(names if len(set(names)) > 1 else names[:1])

    @property
    def interactions(self) -> list[Interaction]:
        """The terms of X = Σᵢ Σⱼ xᵢxⱼ Xᵢⱼ.

        B_ρ and β_a obey this rule only because each pair is told the composition around it: ρ₀, d₀
        and Cp/Cv are the mixture's, so Xᵢᵢ is then not the coefficient of the pure gas.
        """
        if (x := self.fractions) is None:
            return [self.pair(0, 1)]
        polarizations = np.multiply(x, [_polarization(m) for m in self.unvaried or self._all_molecules])
        return [
            self.pair(i, j)._replace(
                weight=(1 + (i != j)) * x[i] * x[j],
                medium=self.composition if len(self.present) > 1 else (),
                is_rare=2 * polarizations[i] * polarizations[j] < RARE * sum(polarizations) ** 2,
            )
            for i, j in self.pair_indices
        ]

    @property
    def _all_molecules(self) -> tuple[Molecule, ...]:
        return tuple(one.molecule for one in self.components)

    def pair_name(self, i: int, j: int) -> str:
        """Return the name of the pair of two components, such as `N2-CO2`."""
        return f"{self.components[i].gas.key}-{self.components[j].gas.key}"

    def pair(self, i: int, j: int) -> Interaction:
        """Return the pair of the components i ≤ j alone."""
        binary = self.binaries.get((i, j), BinaryInteraction())
        members = tuple(self.components[k].with_set(binary.shared_set) for k in sorted({i, j}))
        both = zip(self.unvaried, self._all_molecules, strict=False)
        varied = next(((old, new) for old, new in both if old is not new), None)
        return Interaction(members, binary, varied=varied)

    @property
    def rests_on(self) -> tuple[PairBasis, ...]:
        """The model and the k₁₂ of each unlike pair."""
        unlike = {self.pair_name(i, j): self.pair(i, j) for i, j in self.pair_indices if i != j}
        return tuple(PairBasis.of(name, one.members, one.binary) for name, one in unlike.items())

    @property
    def covolume_cm3_mol(self) -> float:
        """A rough b₀ = (2π/3) N_A σ³, for rules of thumb. A fitted σ can be too loose for those."""
        sizes = [np.mean([m.molecule.typical_size_nm for m in one.members]) for one in self.interactions]
        return sum(one.weight * covolume(float(s)) for one, s in zip(self.interactions, sizes, strict=True))

    @property
    def counts_integration(self) -> bool:
        """Whether the uncertainty includes the integration error.

        It does not where a gas of the user's own has a set without any errors. That uncertainty is the
        inputs' alone, as it was released, and a warning says that it is too small.
        """
        return all(one.allowances or one.gas.bundled_data for one in self.present)

    def band(self, quantity: Quantity) -> Band | None:
        """Return the band of any function of the fluid, or None if no error is known.

        The bands of the fitted sets, which may be lopsided, and all `contributions` add in quadrature.
        """
        gases = distinct(self.present)
        bands = [self._band_of_fit(one, one.gas, quantity) for one in gases if one.fitted]
        for other in (other for one in gases for other in one.substitutes if other.fitted):
            # Its properties are varied along with those of the gas's own set.
            bands.append(self._band_of_fit(other, replace(other.gas, variations=()), quantity))
        if others := list(self.contributions(quantity)):
            bands.append(Band.of(np.asarray(quantity(self), dtype=float), others))
        return reduce(Band.combined, bands) if bands else None

    def contributions(self, quantity: Quantity) -> Iterator[Contribution]:
        """Yield what each property, allowance, known miss and k₁₂ adds to the uncertainty of a quantity.

        The properties of a gas with a fitted set are not among them, but in the band of that fit: its
        parameters would have been fitted otherwise, and take back most of the change.
        """
        value = cache(lambda: np.asarray(quantity(self), dtype=float))

        def change(moved: Fluid) -> Array:
            return np.asarray(np.subtract(quantity(moved), value()))

        for one in distinct(self.present):
            for variation in () if one.fitted else one.gas.variations:
                moved = self._with_component(one, one.varied(variation.molecule, one.parameter_set))
                yield of_property(one.gas, variation, change(moved))
            for used in one, *one.substitutes:
                for allowance in used.allowances:
                    moved = self._with_component(used, replace(used, raised=allowance))
                    yield Contribution("model", one.gas.key, allowance.effect, change(moved))
                for miss in used.misses:
                    moved = self._with_component(used, replace(used, raised=miss))
                    yield Contribution("miss", one.gas.key, miss.effect, change(moved))
            if one.reference:
                moved = self._with_component(one, replace(one, yields=True))
                yield Contribution("miss", one.gas.key, "extrapolation", change(moved))
        for key, binary in self.binaries.items():
            if binary.uncertainty:  # a small step towards zero, since k₁₂ may lie near an end of its range
                step = -math.copysign(min(K12_STEP, binary.uncertainty), binary.k12)
                slope = change(self._with_binary(key, replace(binary, k12=binary.k12 + step))) / step
                k12 = Input(binary.k12, binary.uncertainty, "1")
                yield Contribution("k12", self.pair_name(*key), "k12", slope * binary.uncertainty, k12)
            if binary.allowance:
                moved = self._refitted(
                    self._with_binary(key, replace(binary, raised=binary.allowance)), [key]
                )
                yield Contribution("model", self.pair_name(*key), binary.allowance.effect, change(moved))
            if binary.miss_cm3_mol:
                miss = Allowance("pressure", absolute=binary.miss_cm3_mol)
                moved = self._with_binary(key, replace(binary, raised=miss))
                yield Contribution("miss", self.pair_name(*key), "pressure", change(moved))

    def _band_of_fit(self, one: Component, gas: Gas, quantity: Quantity) -> Band:
        def at(molecule: Molecule, parameter_set: ParameterSet) -> ArrayLike:
            return quantity(self._with_component(one, one.varied(molecule, parameter_set)))

        assert one.fitted
        return band(one.fitted, gas, at)

    def _with_binary(self, key: tuple[int, int], binary: BinaryInteraction) -> "Fluid":
        return replace(self, binaries={**self.binaries, key: binary})

    def _with_component(self, old: Component, new: Component) -> "Fluid":
        """Return the fluid with another component, or another substitute of one."""
        components = tuple(one.replacing(old, new) for one in self.components)
        changed = {k for k, one in enumerate(components) if one is not self.components[k]}
        moved = replace(self, components=components, unvaried=self._all_molecules)
        return self._refitted(moved, [key for key in self.binaries if changed & {*key}])

    def _refitted(self, moved: "Fluid", pairs: list[tuple[int, int]]) -> "Fluid":
        """Return a varied fluid with the fitted k₁₂ of some pairs fitted again.

        That k₁₂ makes up for the change, so B₁₂ is no more uncertain than its measurements leave it.
        """
        for key in (key for key in pairs if self.binaries[key].sensitivity):
            b = Request("pressure", self.binaries[key].temperatures_K)
            for _ in range(REFIT_STEPS):
                change = moved.pair(*key).on_grid((b,))[b] - self.pair(*key).on_grid((b,))[b]
                binary = moved.binaries[key]
                step = -float(np.dot(binary.sensitivity, change))
                k12 = float(np.clip(binary.k12 + step, *K12_RANGE))
                moved = moved._with_binary(key, replace(binary, k12=k12))
                if abs(step) < K12_STEP / 2:
                    break
        return moved


def distinct(members: list[Member]) -> list[Member]:
    """Return each member once. The errors of a gas that is there twice are the same, not independent."""
    return [one for i, one in enumerate(members) if one not in members[:i]]


@lru_cache(maxsize=1024)  # while one gas of a mixture is varied, the others' pairs stay as they are
@kept()
def _on_grid(system: System, requests: tuple[Request, ...], parameters: SetOrPair) -> list[Array]:
    totals, _ = engine_for(resolve_pair(system, parameters), requests).totals(band_grid(system, parameters))
    return np.split(totals, np.cumsum([request.temperatures().size for request in requests])[:-1])


@lru_cache
def _polarization(molecule: Molecule) -> float:
    return float(first_virial(molecule, "dielectric", [300.0])[0])
