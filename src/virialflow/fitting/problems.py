"""The definition of each fitted set: which parameters are free, and what they minimise."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from virialflow.effects.entries import EFFECTS
from virialflow.errors import InputError, unknown
from virialflow.fitting import extended
from virialflow.fitting.objective import Objective
from virialflow.fitting.options import EXTRA_SETS, HOHLS, FitOptions
from virialflow.fitting.rows import Row, effects_of, fitted_rows
from virialflow.fitting.space import Space
from virialflow.gas_data import FITTED_SETS, Gas
from virialflow.sets import ParameterSet, as_set

EXPONENT, EXTENDED = "repulsion_exponent", "extended"


class Problem(NamedTuple):
    """A set to fit. It can be fitted only if its objective has rows."""

    name: str
    objective: Objective
    space: Space


def wanted_sets(gas: Gas, options: FitOptions) -> list[str]:
    """Return the sets that the options ask for, whether or not the gas has their data."""
    own = [name for name, one in gas.parameter_sets.items() if as_set(one).fit]
    own = [name for name in own if name != "reference" or name in options.extra_sets]
    extra = [EXTENDED] if EXTENDED in options.extra_sets and EXTENDED not in gas.parameter_sets else []
    return [*FITTED_SETS, *extra, *own]


def problem_of(gas: Gas, name: str, rows: Sequence[Row], options: FitOptions) -> Problem:
    """Return the definition of a set: one of the gas's own, or else one of the three that any gas has."""
    if name in gas.parameter_sets:
        return _own(gas, name, rows, options)
    if name == EXTENDED:
        return _extended(gas, rows, options)
    if name not in FITTED_SETS:
        known = wanted_sets(gas, replace(options, extra_sets=EXTRA_SETS))
        raise InputError(f"{gas.key}: {unknown('set', name, known)}")
    start, names = HOHLS, list(HOHLS.values)
    if options.repulsion_exponent != "fitted" and EXPONENT not in options.fixed:
        start = start.with_values({EXPONENT: options.repulsion_exponent})
        names.remove(EXPONENT)
    own = fitted_rows(rows, ["pressure"] if name == "pressure" else EFFECTS)
    objective = Objective(options.system(gas.molecule), own, start, options.robust, by_score=name == "joint")
    return Problem(name, objective, Space.of(gas, options, start, names))


def _extended(gas: Gas, rows: Sequence[Row], options: FitOptions) -> Problem:
    for name in options.priors:
        if name not in extended.MODEL.values:
            raise InputError(f"{gas.key}, priors: {unknown('parameter', name, extended.MODEL.values)}")
    priors, own = extended.default_priors(gas.molecule) | options.priors, fitted_rows(rows)
    start = replace(extended.MODEL, calibrated_on=tuple(effects_of(own)))
    space = Space.of(gas, options, start, list(start.values), extended.default_bounds(gas.molecule, priors))
    priors = {name: prior for name, prior in priors.items() if name in space.names}
    system, weights = options.system(gas.molecule), extended.deviations(gas.molecule, own)
    objective = Objective(system, own, start, options.robust, priors=priors, deviations=weights)
    return Problem(EXTENDED, objective, space)


def _own(gas: Gas, name: str, rows: Sequence[Row], options: FitOptions) -> Problem:
    given = as_set(gas.parameter_sets[name])
    if not given.fit:
        raise InputError(
            f"{gas.key}: the set {name!r} lists no parameters under 'fit'; it has "
            f"{', '.join(given.values) or 'none'}"
        )
    own = fitted_rows(rows, options.fit_to or _informative_effects(given))
    start = replace(given, calibrated_on=tuple(dict.fromkeys([*given.calibrated_on, *effects_of(own)])))
    space = Space.of(replace(gas, fit_bounds={}), options, start, given.fit)  # those are for Hohls's model
    return Problem(
        name, Objective(options.system(gas.molecule, None, given), own, start, options.robust), space
    )


def _informative_effects(given: ParameterSet) -> list[str]:
    """Return B(T) and its kin for the potential's parameters, and the others for the polarizability's."""
    kinds = {name in given.polarizability.values for name in given.fit}
    return [name for name, effect in EFFECTS.items() if effect.electromagnetic in kinds]


def is_scanned(space: Space, options: FitOptions) -> bool:
    """Whether the options' scan is that of a set, in that it has a range for just its free parameters."""
    return options.candidates == "scan" and set(options.scan) == set(space.names)


def check_names(gas: Gas, problems: Sequence[Problem], options: FitOptions) -> None:
    """Refuse an option that names a parameter which none of some sets fits."""
    free = {name for problem in problems for name in problem.space.names}
    known = {name: None for problem in problems for name in problem.space.parameters}
    for name in (*options.fixed, *options.bounds, *options.scan):
        if name not in known:
            raise InputError(f"{gas.key}: {unknown('parameter', name, known)}")
        if name in options.bounds and name not in free:
            raise InputError(f"{gas.key}: {name} has bounds, but is not fitted")
        if name in options.fixed and all(p.space.fixed.get(name) != options.fixed[name] for p in problems):
            raise InputError(f"{gas.key}: {name} is not listed under 'fit', so change it in the set itself")
    if options.candidates == "scan" and not any(is_scanned(one.space, options) for one in problems):
        names = problems[0].space.names
        raise InputError(
            f"{gas.key}: a scan needs a range for each of {', '.join(names)} and for nothing else; "
            f"check {', '.join(sorted(set(options.scan) ^ set(names)))}"
        )
