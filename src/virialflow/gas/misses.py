"""What is known against a set: the measurements of its own gas that it misses, and by how much."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from virialflow.arrays import Array
from virialflow.effects.entries import EFFECTS
from virialflow.effects.system import System
from virialflow.errors import InputError, held_warnings, note, warn
from virialflow.fitting.results import Agreement
from virialflow.fitting.rows import Row, measured, select_rows, used_rows
from virialflow.fitting.set_table import REFERENCE
from virialflow.fitting.values import OnGrid, converged_values, search_grid, tolerance_for
from virialflow.fitting.verdicts import EXPLAINED_CHI2_PER_POINT, agreements
from virialflow.gas.components import Component, Reference, resolve_set
from virialflow.gas.fluid import Fluid
from virialflow.progress import working
from virialflow.sets import Allowance, ParameterSet
from virialflow.store import kept
from virialflow.wording import number, with_unit

CHECKING_TOLERANCE = 1e-3
ELECTROMAGNETIC_TOLERANCE = 1e-2  # their error bars are several per cent
_RELATIVE_SHARES = np.linspace(0, 0.9, 10)  # never all, since a value that crosses zero is not exact there
_SIZES = np.append(0, np.geomspace(0.01, 10, 140))  # in units of the root-mean-square residual


class Miss(NamedTuple):
    """An effect whose measurements a set does not explain."""

    effect: str
    chi2_per_point: float
    typical: float  # the median size of the residuals, in the effect's unit
    excess: Allowance  # what the uncertainty lacks, beyond the error bars and the set's own allowance


def with_misses(fluid: Fluid, effects: Collection[str], best: Collection[int] = ()) -> Fluid:
    """Warn of each of some effects that a set misses, and return the fluid with that in its uncertainty.

    The uncertainty that a named set gives a gas of the user's own is a released number, and stays. So a miss
    is included only for bundled data, and for the components whose set was asked for as `best`.
    """
    pairs = dict(zip(fluid.pair_indices, fluid.interactions, strict=True))
    components = list(fluid.components)
    for i, one in enumerate(fluid.components):
        if not (own := [pair for indices, pair in pairs.items() if i in indices]):
            continue
        if (first := fluid.components.index(one)) < i and components[first] is not one:
            components[i] = components[first]  # the same gas again, whose errors are the same
            continue
        is_trace, included = all(pair.is_rare for pair in own), one.gas.bundled_data or i in best
        felt = [name for name in effects if not (is_trace and EFFECTS[name].electromagnetic)]
        misses = misses_of(one, felt)
        for miss in misses:
            _warn_of_miss(one, miss, included)
        excesses = tuple(miss.excess for miss in misses if included)
        substitutes = tuple(_with_own_misses(other, felt) for other in one.substitutes)
        reference = reference_for(one) if included else None
        components[i] = replace(one, misses=excesses, reference=reference, substitutes=substitutes)
    return replace(fluid, components=tuple(components))


def _with_own_misses(substitute: Component, effects: Collection[str]) -> Component:
    """Include the misses of a set that serves only a mixture's unlike pairs. They are mere notes."""
    misses = misses_of(substitute, effects)
    with held_warnings(note):
        for miss in misses:
            _warn_of_miss(substitute, miss, True)
    return replace(substitute, misses=tuple(miss.excess for miss in misses))


def _warn_of_miss(one: Component, miss: Miss, included: bool) -> None:
    key, name, effect = one.gas.key, one.set_name, EFFECTS[miss.effect]
    origin = "measured" if one.gas.has_measured(miss.effect) else "estimated"
    symbol = "B(T)" if miss.effect == "pressure" else effect.symbol
    is_covered = included or not (miss.excess.relative or miss.excess.absolute)
    warn(
        f"{key}: the set {name!r} does not explain the {origin} {symbol} (χ²/N = {miss.chi2_per_point:.3g}); "
        f"the uncertainty {'includes' if is_covered else 'leaves out'} that miss, "
        f"typically {with_unit(number(miss.typical, 2), effect.unit)}",
        "missed effect",
        gas=key,
        set=name,
        effect=miss.effect,
    )


def misses_of(one: Component, effects: Collection[str]) -> list[Miss]:
    """Return those of some effects that a set misses. Where it was fitted, the fit's verdict stands."""
    verdicts = {own.effect: own for own in one.fitted.agreements} if one.fitted else {}
    rows, system = select_rows(one.gas), System(one.molecule, None, one.max_order, one.quantum)
    stated, misses = {own.effect: own for own in one.allowances}, list[Miss]()
    for effect in effects:
        verdict, own = verdicts.get(effect), tuple(used_rows(rows, [effect]))
        if not own or (verdict and not verdict.missed):
            continue
        allowance = stated.get(effect, Allowance(effect))
        with working(f"{one.gas.key}: comparing {EFFECTS[effect].symbol} with its measurements"):
            miss = _miss(system, one.parameter_set, own, verdict, allowance)
        misses += [miss] if miss else []
    return misses


@lru_cache(maxsize=64)
@kept(Miss, Allowance)
def _miss(
    system: System, given: ParameterSet, rows: tuple[Row, ...], verdict: Agreement | None, stated: Allowance
) -> Miss | None:
    """Return the miss of one effect's rows, if there is one. They are judged unless a fit has done so."""
    if (values := _values_unless_explained(system, given, rows)) is None:
        return None
    (agreement,) = [verdict] if verdict else agreements(rows, values)
    if not agreement.missed:
        return None
    typical = float(np.median(np.abs(measured(rows)[0] - values)))
    return Miss(agreement.effect, agreement.chi2_per_point, typical, excess_allowance(rows, values, stated))


def _values_unless_explained(system: System, given: ParameterSet, rows: tuple[Row, ...]) -> Array | None:
    """Return the set's value at each row of one effect, or None if there is nothing to hold against it."""
    observed, uncertainty = measured(rows)
    tolerance = CHECKING_TOLERANCE
    try:
        with held_warnings(), np.errstate(all="ignore"):
            if EFFECTS[rows[0].effect].electromagnetic:  # costly, so one coarse grid settles the clear cases
                coarse = OnGrid(system, rows, search_grid(system, given))(given)
                if np.mean(((observed - coarse) / uncertainty) ** 2) < EXPLAINED_CHI2_PER_POINT / 2:
                    return None
                tolerance = ELECTROMAGNETIC_TOLERANCE
            values = converged_values(system, given, rows, tolerance_for(given, tolerance))
    except InputError:  # too cold for this set, or it fails in a way that its own integral reports
        return None
    return values if np.isfinite(values).all() else None


def excess_allowance(rows: Sequence[Row], values: Array, stated: Allowance) -> Allowance:
    """Return the allowance under which the residuals of one effect are likeliest.

    Each residual is taken as normal, with the variance of its error bar, the `stated` allowance and this one
    together. Rows at one temperature cannot tell a relative error from an absolute one, so a weak prior
    favours the first where the values are larger than the residuals, and the second where they are smaller.
    """
    observed, uncertainty = measured(rows)
    residuals, sizes = observed - values, np.abs(values)
    known = uncertainty**2 + (stated.relative * sizes + stated.absolute) ** 2
    miss, size = np.sqrt(np.mean(residuals**2)), np.sqrt(np.mean(sizes**2)) or np.inf
    shares, scales = np.meshgrid(_RELATIVE_SHARES, _SIZES * miss)
    relative, absolute = (scales * shares / size).ravel(), (scales * (1 - shares)).ravel()
    variances = known + (relative[:, None] * sizes + absolute[:, None]) ** 2
    deviance = np.sum(np.log(variances) + residuals**2 / variances, axis=1)
    likeliest = np.argmin(deviance + (2 * (shares.ravel() - 1 / (1 + (miss / size) ** 2))) ** 2)
    return replace(stated, relative=float(relative[likeliest]), absolute=float(absolute[likeliest]))


def measured_range_K(one: Component, effects: Collection[str]) -> tuple[float, float] | None:
    """Return the lowest and the highest temperature at which any of some effects was measured."""
    found = [row.measurement.temperature_K or 0.0 for row in used_rows(select_rows(one.gas), effects)]
    return (min(found), max(found)) if found else None


def reference_for(one: Component) -> Reference | None:
    """Return the gas's ab initio set, if this one is fitted and so knows nothing beyond its measurements."""
    if not one.fitted or one.set_name == REFERENCE or REFERENCE not in one.gas.sets:
        return None
    if not (of_all := measured_range_K(one, EFFECTS)):
        return None
    other = resolve_set(one.gas, REFERENCE)
    return Reference(
        other.parameter_set, other.quantum, measured_range_K(one, ["pressure"]) or of_all, of_all
    )
