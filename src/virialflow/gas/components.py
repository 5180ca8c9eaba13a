"""A gas with one parameter set, and the one place where the name of a set is resolved."""

from collections.abc import Collection
from dataclasses import dataclass, replace

from virialflow.effects.system import DEFAULT_MAX_ORDER
from virialflow.errors import InputError, unknown
from virialflow.fitting.options import EXTRA_SETS, FitOptions
from virialflow.fitting.results import FittedSet, GasFit
from virialflow.fitting.rows import effects_of, select_rows
from virialflow.gas_data import Gas
from virialflow.molecule.properties import Molecule
from virialflow.molecule.units import covolume
from virialflow.potentials.hohls import typical_size_nm
from virialflow.sets import Allowance, AnySet, ParameterSet, as_set

BEST, REFERENCE, EXTENDED = "best", "reference", "extended"
THIRD_PRESSURE = "third_pressure"
THIRD_ALLOWANCES = (0.2, 0.05)  # of |C| + b₀²/4: for a fitted potential, and for an ab initio one
_BY_MERIT = (BEST, REFERENCE, EXTENDED, "joint", "pressure")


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

    @property
    def parameters(self) -> ParameterSet:  # TEMPORARY
        """The set."""
        return self.parameter_set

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
        share = THIRD_ALLOWANCES[not self.fitted]
        return *own, Allowance(
            THIRD_PRESSURE, share, share * covolume(typical_size_nm(self.molecule)) ** 2 / 4
        )

    def varied(self, molecule: Molecule, parameter_set: ParameterSet) -> "Component":
        """Return the component with other properties and parameters."""
        return replace(self, gas=replace(self.gas, molecule=molecule), parameter_set=parameter_set)


def set_names(gas: Gas, fit: GasFit | None, extra_sets: Collection[str] = EXTRA_SETS) -> list[str]:
    """Return the names of the sets that a fit holds, and then those of the gas's own sets."""
    names = [*(fit.sets if fit else ()), *gas.parameter_sets]
    if REFERENCE not in extra_sets and isinstance(gas.parameter_sets.get(REFERENCE), ParameterSet):
        names = [name for name in names if name != REFERENCE]
    return list(dict.fromkeys(names))


def possible_sets(gas: Gas) -> list[str]:
    """Return the names of the sets that can be fitted to a gas, and then those of its own sets."""
    measured = effects_of(select_rows(gas))
    fitted = ["pressure"] * ("pressure" in measured) + ["joint", EXTENDED] * bool(measured)
    return list(dict.fromkeys([*fitted, *gas.parameter_sets]))


def best_of(names: Collection[str]) -> str:
    """Return the set that `best` stands for among some names, or nothing if there are none.

    >>> best_of(["pressure", "joint", "hohls-1", "extended"]), best_of(["mine"])
    ('extended', 'mine')
    """
    return next((name for name in (*_BY_MERIT, *names) if name in names), "")


def resolve_set(
    gas: Gas, name: str, fit: GasFit | None = None, extra_sets: Collection[str] = EXTRA_SETS
) -> Component:
    """Return a gas with the set of a name: one of its own, one that the fit holds, or `best`.

    A set of the gas's own that lists `fit` has its given values unless the fit holds it. A set that is not
    fitted keeps its quantum effects, whatever the options of the fit.
    """
    if name == BEST:
        name = best_of(set_names(gas, fit, extra_sets)) or name
    own, fitted = gas.parameter_sets.get(name), fit.sets.get(name) if fit else None
    if fitted and (own is None or as_set(own).fit):
        return Component(gas, name, as_set(fitted.parameters), fitted, fitted.max_order, fitted.quantum)
    if own is None:
        names = set_names(gas, fit)
        raise InputError(f"{gas.key}: {unknown('set', name, [*names, BEST] if names else [])}")
    component = given_set(gas, name, own, fit.options if fit else None)
    return replace(component, quantum=component.quantum or as_set(own).quantum)


def given_set(gas: Gas, name: str, parameters: AnySet, options: FitOptions | None = None) -> Component:
    """Return a gas with a set that has no errors, in the model of some options and of the set itself."""
    model = (options or FitOptions()).system(gas.molecule, None, parameters)
    return Component(gas, name, as_set(parameters), None, model.max_order, model.quantum)
