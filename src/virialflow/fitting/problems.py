"""From the name of a set to the problem to solve: which parameters are free, and what they minimise."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from virialflow.arrays import Array
from virialflow.effects.entries import EFFECTS
from virialflow.errors import InputError, unknown
from virialflow.fitting.objective import Objective
from virialflow.fitting.options import EXPONENT, FitOptions
from virialflow.fitting.priors import Model, Prior
from virialflow.fitting.rows import Row, effects_of, estimated_effects, fitted_rows, measured
from virialflow.fitting.set_table import EXTRA_SETS, FITTED_SETS, SET_TABLE, require_model, set_names
from virialflow.fitting.space import Space
from virialflow.fitting.verdicts import scatter
from virialflow.gas_data import Gas
from virialflow.sets import Allowance, ParameterSet


class Problem(NamedTuple):
    """A set to fit. It can be fitted only if its objective has rows."""

    name: str
    objective: Objective
    space: Space


def wanted_sets(gas: Gas, options: FitOptions) -> list[str]:
    """Return the sets that the options ask to fit, whether or not the gas has their data."""
    own = gas.sets  # one of these replaces the table's set of its name
    asked = [name for name in FITTED_SETS if name not in EXTRA_SETS or name in options.extra_sets]
    from_table = [name for name in asked if name not in own and SET_TABLE[name].model(gas)]
    return from_table + [name for name in set_names(gas, (), options.extra_sets) if own[name].fit]


def problem_of(gas: Gas, name: str, rows: Sequence[Row], options: FitOptions) -> Problem:
    """Return the problem of a set: one of the gas's own, or else an entry of the table."""
    if name in gas.parameter_sets:
        return _own(gas, name, rows, options)
    require_model(gas, name)
    if (entry := SET_TABLE.get(name)) is None or (model := entry.model(gas)) is None:
        known = wanted_sets(gas, replace(options, extra_sets=EXTRA_SETS))
        raise InputError(f"{gas.key}: {unknown('set', name, known)}")
    own = fitted_rows(rows, entry.effects or EFFECTS)
    if entry.search == "priors":
        model = entry.adapted(gas, model, effects_of(own)) if entry.adapted else model
        return _allowing_for_estimates(problem_with_priors(gas, name, model, own, options))
    start, names = model.start, list(model.start.values)
    if options.repulsion_exponent != "fitted" and EXPONENT not in options.fixed:
        start = start.with_values({EXPONENT: options.repulsion_exponent})
        names.remove(EXPONENT)
    objective = Objective(options.system(gas.molecule), own, start, options.robust, entry.search == "score")
    return Problem(name, objective, Space.of(gas, options, start, names, {}))


def problem_with_priors(
    gas: Gas, name: str, model: Model, rows: Sequence[Row], options: FitOptions
) -> Problem:
    """Free a model's parameters, under its priors or those of the options.

    A parameter that has a prior but is not free is held at the mean, and keeps the prior as its uncertainty.
    """
    start, priors = replace(model.start, calibrated_on=tuple(effects_of(rows))), dict(model.priors)
    for key, (mean, deviation) in options.priors.items():
        if key in start.values:
            priors[key] = priors.get(key, Prior(mean, deviation))._replace(mean=mean, deviation=deviation)
    names = model.free or list(start.values)
    held = {key: prior.mean for key, prior in priors.items() if key not in names}
    start = start.with_values(held) if held else start
    names = [*names, *(key for key in held if key in options.fixed)]  # so that the space fixes them
    bounds = {key: (mean - reach * u, mean + reach * u) for key, (mean, u, reach) in priors.items()}
    space = Space.of(gas, options, start, names, bounds)
    kept = [key for key in priors if key in space.names or key not in names]
    normal = {key: (priors[key].mean, priors[key].deviation) for key in kept}
    system, deviations = options.system(gas.molecule, None, start), _deviations(gas, start, rows)
    objective = Objective(system, rows, start, options.robust, priors=normal, deviations=deviations)
    return Problem(name, objective, space)


def _allowing_for_estimates(problem: Problem) -> Problem:
    """Make the uncertainty of an estimated B(T) the set's allowance for B.

    The rows of an equation of state or a correlation share one error, which no number of them averages out.
    """
    rows = fitted_rows(problem.objective.rows, ["pressure"])
    if "pressure" not in estimated_effects(rows):
        return problem
    from scipy.optimize import nnls

    values, uncertainties = measured(rows)
    terms = np.column_stack([np.abs(values), np.ones(len(rows))]) / uncertainties[:, None]
    relative, absolute = (float(f"{x:.2g}") for x in nnls(terms, np.ones(len(rows)))[0])
    start = problem.space.start
    # Without one of its own, the acoustic coefficient takes the allowance of B.
    replaced = {"pressure", "acoustic"} - ({"acoustic"} & {*start.calibrated_on})
    others = [one for one in start.allowances if one.effect not in replaced]
    start = replace(start, allowances=(Allowance("pressure", relative, absolute), *others))
    return problem._replace(space=replace(problem.space, start=start))


def _own(gas: Gas, name: str, rows: Sequence[Row], options: FitOptions) -> Problem:
    given = gas.sets[name]
    if not given.fit:
        raise InputError(
            f"{gas.key}: the set {name!r} lists no parameters under 'fit'; it has "
            f"{', '.join(given.values) or 'none'}"
        )
    # By default the potential is fitted to B(T) and its kin, and the polarizability to the other effects.
    kinds = {parameter in given.polarizability.values for parameter in given.fit}
    own = fitted_rows(rows, options.fit_to or [e for e in EFFECTS if EFFECTS[e].electromagnetic in kinds])
    start = replace(given, calibrated_on=tuple(dict.fromkeys([*given.calibrated_on, *effects_of(own)])))
    space = Space.of(replace(gas, fit_bounds={}), options, start, given.fit, {})  # those are for the table's
    system = options.system(gas.molecule, None, given)
    return Problem(name, Objective(system, own, start, options.robust), space)


def is_scanned(space: Space, options: FitOptions) -> bool:
    """Whether the options scan this set, which they do if they scan exactly its free parameters."""
    return options.candidates == "scan" and set(options.scan) == set(space.names)


def check_names(gas: Gas, problems: Sequence[Problem], options: FitOptions) -> None:
    """Refuse options that fix, bound, scan or give a prior to a parameter which none of the problems has."""
    with_priors = [one.space.parameters for one in problems if one.objective.deviations is not None]
    for name in options.priors if with_priors else ():
        if name not in (possible := {key: None for parameters in with_priors for key in parameters}):
            raise InputError(f"{gas.key}, priors: {unknown('parameter', name, possible)}")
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


def _deviations(gas: Gas, model: ParameterSet, rows: Sequence[Row]) -> Array:
    """Return √(u² + τ² + m²) of each row, so that no optimistic error bar dominates a fit with priors.

    u is the stated uncertainty, τ the scatter between laboratories, and m the model's allowance.
    """
    values, uncertainties = measured(rows)
    temperatures = np.array([row.measurement.temperature_K for row in rows], dtype=float)
    variances, allowances = uncertainties**2, {one.effect: one for one in model.allowances}
    for effect in effects_of(rows):
        own = np.array([row.effect == effect for row in rows])
        if allowance := allowances.get(effect):
            variances[own] += (allowance.relative * np.abs(values[own]) + allowance.absolute) ** 2
        if EFFECTS[effect].electromagnetic:
            degree = 2 if any(gas.molecule.dipole) else 1
            variances[own] += mandel_paule(temperatures[own], values[own], uncertainties[own], degree)
        else:  # B(T) spans too many orders of magnitude for one τ, so τ is a multiple of u
            excess = scatter([row for row in rows if row.effect == effect]) - 1
            variances[own] += max(excess, 0) * uncertainties[own] ** 2
    return np.sqrt(variances)


def mandel_paule(temperatures_K: Array, values: Array, uncertainties: Array, degree: int) -> float:
    """Return the variance τ² which, added to each u², makes χ² equal to its degrees of freedom.

    R. C. Paule and J. Mandel, J. Res. Natl. Bur. Stand. 87, 377 (1982). Here χ² is taken about a polynomial
    in 1/T. Its degree falls to leave one degree of freedom, and to one for each 10 % of the range in T.

    >>> round(mandel_paule(np.full(2, 300.0), np.array([0.0, 2.0]), np.ones(2), 1), 6)
    1.0
    """
    from scipy.optimize import brentq

    spans = int(np.log(temperatures_K.max() / temperatures_K.min()) / 0.1)
    terms = 1 + min(degree, spans, len(np.unique(temperatures_K)) - 1, len(values) - 2)
    if terms < 1:
        return 0.0
    basis = np.vander(temperatures_K.mean() / temperatures_K - 1, terms)

    def excess(variance: float) -> float:
        scales = np.sqrt(uncertainties**2 + variance)
        weighted, target = basis / scales[:, None], values / scales
        misses = target - weighted @ np.linalg.lstsq(weighted, target)[0]
        return float(misses @ misses) - (len(values) - terms)

    most = len(values) * float(np.ptp(values)) ** 2
    return float(brentq(excess, 0.0, most, xtol=1e-12 * most)) if excess(0.0) > 0 else 0.0
