"""Which sets a gas has once it is fitted, and the one rule by which `best` stands for one of them."""

from collections.abc import Callable, Collection, Sequence

from virialflow.effects.entries import EFFECTS
from virialflow.fitting.options import FitOptions
from virialflow.fitting.results import Agreement, GasFit
from virialflow.fitting.rows import fitted_rows, select_rows
from virialflow.fitting.set_table import (
    ATOMS,
    EXTENDED,
    EXTRA_SETS,
    SET_TABLE,
    best_of,
    possible_sets,
    set_names,
)
from virialflow.gas_data import Gas

BEST_RULE = (
    "The best set is 'reference' if the gas has one, and else 'atoms'. 'extended' takes the place of 'atoms' "
    "only if the gas has electromagnetic measurements, and 'extended' explains more of its coefficients. "
    "If the fit's options name a parameter that only one of the two has, that one is taken. "
    "A gas without 'atoms' takes 'extended', or else 'joint'."
)


def contenders(gas: Gas, names: Collection[str], options: FitOptions | None = None) -> list[str]:
    """Return those of some sets that may be best: the first in rank, and its rival if it has one."""
    first = best_of([name for name in names if name != ATOMS or name not in gas.parameter_sets] or names)
    has_rival = first == ATOMS and EXTENDED in names and EXTENDED not in gas.parameter_sets
    return _honouring(gas, [first, EXTENDED], options or FitOptions()) if has_rival else [first]


def _honouring(gas: Gas, rivals: list[str], options: FitOptions) -> list[str]:
    """Pass over a rival that would ignore a parameter which the options fix, bound or give a prior."""
    if not (named := {*options.fixed, *options.bounds, *options.priors}):
        return rivals
    models = {name: SET_TABLE[name].model(gas) for name in rivals}
    honoured = {name: named & {*(model.start.values if model else ())} for name, model in models.items()}
    return [name for name in rivals if all(honoured[name] >= other for other in honoured.values())] or rivals


def best_set(
    gas: Gas,
    names: Collection[str],
    verdicts: Callable[[str], Sequence[Agreement]],
    options: FitOptions | None = None,
) -> str:
    """Return the set that `best` stands for among some, or "" if there are none; see `BEST_RULE`.

    `verdicts` gives the agreements of a fitted set. It may have to fit, so it is asked only where needed.
    B(T) alone cannot favour `extended`, since it does not test what `extended` predicts badly.
    """
    first, *rivals = contenders(gas, names, options)
    for rival in rivals:
        own = verdicts(first)
        if any(EFFECTS[one.effect].electromagnetic for one in own) and _explained(own) < len(own):
            return rival if _explained(verdicts(rival)) > _explained(own) else first
    return first


def _explained(judged: Sequence[Agreement]) -> int:
    return sum(one.explained for one in judged)


def sets_of(gas: Gas, fit: GasFit | None, extra_sets: Collection[str] = EXTRA_SETS) -> list[str]:
    """Return the names of a fit's sets and of the gas's own; without data, also of those that need none."""
    names = set_names(gas, fit.sets if fit else (), extra_sets)
    if not fitted_rows(fit.rows if fit else select_rows(gas)):
        names += [name for name in possible_sets(gas, ()) if name in extra_sets and name not in names]
    return names


def best_in(gas: Gas, fit: GasFit | None, extra_sets: Collection[str] = EXTRA_SETS) -> str:
    """Return the set that `best` stands for, among those of `sets_of`."""
    fitted = fit.sets if fit else {}
    return best_set(
        gas, sets_of(gas, fit, extra_sets), lambda name: fitted[name].agreements, fit.options if fit else None
    )
