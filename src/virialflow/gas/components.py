"""A gas with one parameter set, and the set that a name stands for."""

from collections.abc import Collection
from dataclasses import dataclass, replace

import numpy as np

from virialflow.arrays import Array
from virialflow.effects.system import DEFAULT_MAX_ORDER
from virialflow.errors import InputError, unknown
from virialflow.fitting.best import best_in, sets_of
from virialflow.fitting.options import FitOptions
from virialflow.fitting.results import FittedSet, GasFit
from virialflow.fitting.set_table import BEST, EXTRA_SETS, REFERENCE, unfitted_set
from virialflow.gas_data import Gas
from virialflow.molecule.properties import Molecule
from virialflow.molecule.units import covolume
from virialflow.sets import THREE_BODY_SHARE, Allowance, ParameterSet

THIRD_PRESSURE = "third_pressure"
THIRD_ALLOWANCES = (THREE_BODY_SHARE, 0.05)  # of |C| + b₀²/4: for a fitted potential, and an ab initio one
BEYOND_DATA = 1.1  # the ratio of temperatures past which a fitted B(T) counts as extrapolated
FAR_BEYOND_DATA = 2.0  # the same for a set that was given, and for the electromagnetic coefficients


@dataclass(frozen=True)
class Reference:
    """The ab initio set of a gas, whose distance shows the error of a fitted set beyond its measurements."""

    parameter_set: ParameterSet
    quantum: bool
    pressure_K: tuple[float, float]  # the range of the measured B(T)
    measured_K: tuple[float, float]  # that of all measurements

    def share(self, temperatures_K: Array, electromagnetic: bool) -> Array:
        """Return how much of the distance counts: it rises with ln T from `BEYOND_DATA` to far beyond."""
        low, high = self.measured_K if electromagnetic else self.pressure_K
        beyond = np.log(np.maximum(low / temperatures_K, temperatures_K / high))
        return np.asarray(np.interp(beyond, np.log([BEYOND_DATA, FAR_BEYOND_DATA]), [0.0, 1.0]))


@dataclass(frozen=True)
class Component:
    """A gas with a parameter set, and the model in which that set is used."""

    gas: Gas
    set_name: str
    parameter_set: ParameterSet
    fitted: FittedSet | None = None  # holds the errors of the parameters, if a fit gave them
    max_order: int = DEFAULT_MAX_ORDER
    quantum: bool = False
    raised: Allowance | None = None  # is added to its effect, while that uncertainty is propagated
    misses: tuple[Allowance, ...] = ()  # for the measurements of the gas that the set does not explain
    reference: Reference | None = None
    yields: bool = False  # whether it gives way to `reference`, while that uncertainty is propagated
    substitutes: tuple["Component", ...] = ()  # the same gas with the other sets that its unlike pairs take

    @property
    def molecule(self) -> Molecule:
        """The gas's molecule."""
        return self.gas.molecule

    @property
    def allowances(self) -> tuple[Allowance, ...]:
        """The uncertainties of the model itself, by effect.

        No pair potential knows the three-body energy, so C gets one unless the set states its own. A set
        without any errors gets none, lest a part pass for the whole uncertainty.
        """
        own = self.parameter_set.allowances
        if not (own or self.fitted) or any(one.effect == THIRD_PRESSURE for one in own):
            return own
        share, b0 = THIRD_ALLOWANCES[not self.fitted], covolume(self.molecule.typical_size_nm)
        return *own, Allowance(THIRD_PRESSURE, share, share * b0**2 / 4)

    def with_reference(self) -> "Component":
        """Return the gas with the set of `reference` in place of its own."""
        assert self.reference
        whole, quantum = self.reference.parameter_set, self.reference.quantum
        return Component(self.gas, REFERENCE, whole, None, self.max_order, quantum)

    def with_set(self, name: str) -> "Component":
        """Return the substitute that has some set, or else the gas with its own."""
        return next((one for one in self.substitutes if one.set_name == name), self)

    def replacing(self, old: "Component", new: "Component") -> "Component":
        """Return the gas with `new` in place of itself or of a substitute, if `old` is either."""
        if old in self.substitutes:
            return replace(self, substitutes=tuple(new if one == old else one for one in self.substitutes))
        return new if self == old else self

    def varied(self, molecule: Molecule, parameter_set: ParameterSet) -> "Component":
        """Return the gas with other properties and parameters. Its substitutes follow the properties."""
        if molecule is self.molecule:
            return replace(self, parameter_set=parameter_set)
        name = next((one.name for one in self.gas.variations if one.molecule is molecule), "")
        substitutes = tuple(
            one.varied(molecule, (one.fitted and one.fitted.budget.refits.get(name)) or one.parameter_set)
            for one in self.substitutes
        )
        gas = replace(self.gas, molecule=molecule)
        return replace(self, gas=gas, parameter_set=parameter_set, substitutes=substitutes)


def resolve_set(
    gas: Gas, name: str, fit: GasFit | None = None, extra_sets: Collection[str] = EXTRA_SETS
) -> Component:
    """Return a gas with the set of a name: one of its own, one that the fit holds, or `best`.

    A set of the gas's own that lists `fit` has its given values unless the fit holds it. A set that is not
    fitted keeps its quantum effects, whatever the options of the fit. A gas with nothing to fit has `atoms`
    as its elements suggest it.
    """
    fitted_sets = fit.sets if fit else {}
    if name == BEST:
        name = best_in(gas, fit, extra_sets) or name
    own, fitted = gas.sets.get(name), fitted_sets.get(name)
    if fitted and (own is None or own.fit):
        return Component(gas, name, fitted.parameter_set, fitted, fitted.max_order, fitted.quantum)
    names = sets_of(gas, fit) if own is None else []
    if (own := own or (unfitted_set(gas, name) if name in names else None)) is None:
        raise InputError(f"{gas.key}: {unknown('set', name, [*names, BEST] if names else [])}")
    model = (fit.options if fit else FitOptions()).system(gas.molecule, None, own)
    return Component(gas, name, own, None, model.max_order, model.quantum or own.quantum)
