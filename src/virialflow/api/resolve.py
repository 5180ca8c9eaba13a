"""From what a user names to a fluid whose pairs are fully known.

`load` reads the gases, which is enough to tell what can be computed. `resolve` then settles each set and each
k₁₂, reading files and making fits where it must. Below these two, nothing is a name or a path.
"""

import math
import os
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial, wraps
from pathlib import Path
from typing import Any, TypeVar, cast
from weakref import WeakKeyDictionary

from virialflow.api.descriptions import AnyGas, Pair, Species, mixture_of
from virialflow.api.unlike import Choice, with_unlike_pairs
from virialflow.effects.system import DEFAULT_MAX_ORDER
from virialflow.errors import InputError, held_warnings, listed, located, note, unknown, warn
from virialflow.files.bundled_facts import bundled_cross, element_of, has_bundled_molecule
from virialflow.files.gases import bundled_gases, load_gas
from virialflow.fitting import set_table
from virialflow.fitting.best import best_set, sets_of
from virialflow.fitting.options import EXPONENT, FitOptions
from virialflow.fitting.results import Agreement, GasFit
from virialflow.fitting.rows import effects_of, fitted_rows, select_rows, used_rows
from virialflow.fitting.set_table import BASIC_SETS, BEST, EXTRA_SETS, FITTED_SETS
from virialflow.fitting.values import assess
from virialflow.gas.components import Component, resolve_set
from virialflow.gas.fluid import Fluid, Sample
from virialflow.gas_data import Gas, Measurement
from virialflow.molecule.properties import HeatCapacity
from virialflow.potentials.base import Potential
from virialflow.potentials.plausibility import warn_if_implausible, warn_of_other_moments
from virialflow.potentials.sites import Sites
from virialflow.sets import ParameterSet

SAME_MISS = 0.02  # how far a saved fit's root-mean-square miss may have moved: in error bars, or relatively
GIVEN = "given"  # the name of a set that was passed as an object

Function = TypeVar("Function", bound=Callable[..., Any])


@dataclass(frozen=True)
class Loaded:
    """A gas as it was read, with the description that names its set."""

    gas: Gas
    species: Species = field(compare=False)


def load(gas: AnyGas) -> Sample[Loaded]:
    """Read the gases that a description names. The sample has only those k₁₂ that were given."""
    mixture = mixture_of(gas)
    members = tuple(Loaded(gas_of(one), _with_default_set(one) or one) for one in mixture.species)
    if isinstance(gas, Pair):
        fractions = None if gas.fraction is None else mixture.fractions
        return Sample(members, fractions, {(0, 1): gas.binary} if gas.binary else {})
    return Sample(members, mixture.fractions, mixture.binaries, mixture.label)


def resolve(
    sample: Sample[Loaded],
    electromagnetic: bool = False,
    max_order: int | None = None,
    quantum: bool | None = None,
) -> Fluid:
    """Give each gas its set, and each unlike pair its k₁₂.

    `electromagnetic` chooses between the two default sets. Unless `max_order` and `quantum` are given, the
    model is the fullest in which any saved fit was made.
    """
    species = [one.species for one in sample.components]
    saved = [fit.options for one in species if (fit := _saved_fit(one))]
    if max_order is None:
        max_order = max((one.max_order for one in saved), default=DEFAULT_MAX_ORDER)
    if quantum is None and any(one.quantum for one in saved):
        quantum = True
    model = FitOptions(max_order=max_order, quantum=quantum)
    components = tuple(_component(one, electromagnetic, model) for one in species)
    for one in components if electromagnetic else ():
        warn_of_other_moments(one.parameter_set.potential, one.molecule, one.gas.key)
    choices = [
        Choice(one.parameters, partial(_fittable_sets, one), partial(_substitute, one, max_order, quantum))
        for one in species
    ]
    return with_unlike_pairs(Sample(components, sample.fractions, sample.binaries, sample.label), choices)


def resolve_kinds(
    sample: Sample[Loaded], kinds: Sequence[bool], max_order: int | None, quantum: bool | None
) -> list[Fluid]:
    """Return a fluid for each kind of effect, electromagnetic or not. Only default sets tell them apart."""
    if kinds and all(one.species.parameters is not None for one in sample.components):
        return [resolve(sample, any(kinds), max_order, quantum)] * len(kinds)
    return [resolve(sample, electromagnetic, max_order, quantum) for electromagnetic in kinds]


def measurements_of(gas: AnyGas) -> Sequence[Measurement]:
    """Return the measurements of a pure gas, or the bundled B₁₂(T) of a pair. A mixture has none."""
    species = mixture_of(gas).species
    if isinstance(gas, Pair) and gas.fraction is None:
        return bundled_cross(*map(gas_of, species))
    return gas_of(species[0]).measurements if len(species) == 1 else ()


def _remembered(function: Function) -> Function:
    """Keep a function's results while its Species lives, so that a loop reads, fits and warns once."""
    results: WeakKeyDictionary[Species, dict[object, object]] = WeakKeyDictionary()

    @wraps(function)
    def remembering(species: Species, *arguments: object) -> object:
        if arguments not in (known := results.setdefault(species, {})):
            known[arguments] = function(species, *arguments)
        return known[arguments]

    return cast(Function, remembering)


@_remembered
def _read_gas(species: Species) -> Gas:
    """Read the gas. A fault in its measurements stops only a set that is fitted to them."""
    if isinstance(species.gas, Gas):
        return species.gas
    try:
        return load_gas(species.gas)
    except InputError as error:
        _refuse_several(str(species.gas))
        with held_warnings():
            gas = load_gas(species.gas, measurements=False)
        if species.parameters in (None, BEST, *FITTED_SETS):
            raise
        note(str(error))
        return gas


@_remembered
def gas_of(species: Species) -> Gas:
    """Return the gas, with the heat capacity that was given in place of its own."""
    gas = _read_gas(species)
    if species.heat_capacity is None:
        return gas
    from virialflow.files.heat_capacity import read_heat_capacity

    table = species.heat_capacity
    table = table if isinstance(table, HeatCapacity) else read_heat_capacity(Path(table))
    variations = (replace(v, molecule=replace(v.molecule, heat_capacity=table)) for v in gas.variations)
    return replace(gas, molecule=replace(gas.molecule, heat_capacity=table), variations=tuple(variations))


@_remembered
def _with_default_set(species: Species) -> Species | None:
    """Return the description with the set that the gas's file makes its default, if that applies."""
    gas = _read_gas(species)
    if species.parameters is None and gas.default_set:
        return replace(species, gas=gas, parameters=gas.default_set)
    return None


@_remembered
def _saved_fit(species: Species) -> GasFit | None:
    if species.fit is None or isinstance(species.fit, GasFit):
        return species.fit and _checked_fit(_read_gas(species), species.fit, "the fit")
    from virialflow.files import fits

    path = Path(species.fit) / fits.FIT if Path(species.fit).is_dir() else Path(species.fit)
    return _checked_fit(_read_gas(species), fits.read_fit(path), str(path))


@_remembered
def available_sets(species: Species) -> list[str]:
    """Return the names of the sets that the gas and its saved fit have, or without one that can be fitted."""
    gas, saved = gas_of(species), _saved_fit(species)
    return sets_of(gas, saved) if saved else _fittable_sets(species)


@_remembered
def _fittable_sets(species: Species) -> list[str]:
    gas = gas_of(species)
    return set_table.possible_sets(gas, effects_of(fitted_rows(select_rows(gas))))


def has_its_set(species: Species) -> bool:
    """Whether `species.parameters` is the name of a set of that gas."""
    return species.parameters in (BEST, *available_sets(species))


@_remembered
def own_set(species: Species) -> tuple[str, ParameterSet] | None:
    """Return a set that was given as a file, an object or a function, with a name for it."""
    given, gas = species.parameters, gas_of(species)
    if given is None or (isinstance(given, str) and (has_its_set(species) or not _is_file(given))):
        return None
    if isinstance(given, str | Path):
        from virialflow.files.sets import read_set

        return Path(given).stem, ParameterSet.of(read_set(Path(given), gas.molecule))
    if not isinstance(given, Potential | ParameterSet):
        from virialflow.potentials.function import potential_from

        given = potential_from(given)
    whole = ParameterSet.of(given)
    warn_if_implausible(whole.potential, gas.molecule, gas.key)
    return GIVEN, whole


def _set_name(species: Species, electromagnetic: bool, asked: FitOptions) -> str:
    """Return the set that was named, the one that `best` stands for, or the default."""
    key, names = gas_of(species).key, available_sets(species)

    def verdicts(name: str) -> Sequence[Agreement]:
        result = _saved_fit(species) or _fresh_fit(species, name, asked.max_order, asked.quantum)
        return result.sets[name].agreements

    if species.parameters in (None, BEST):
        if not names:
            raise InputError(f"{key} has no parameter set and no measurements; give its R₀ and ε/k")
        default = next(name for name in (*set_table.default_sets(electromagnetic), *names) if name in names)
        options = saved.options if (saved := _saved_fit(species)) else None
        return best_set(gas_of(species), names, verdicts, options) if species.parameters else default
    if (name := str(species.parameters)) in (*names, *gas_of(species).sets):
        return name
    set_table.require_model(gas_of(species), name)
    if name in FITTED_SETS:
        raise InputError(f"{key}: the fit has no set {name!r}; it needs measurements, or choose another")
    raise InputError(f"{key}: {unknown('set', name, [*names, BEST])}")


def _component(species: Species, electromagnetic: bool, asked: FitOptions) -> Component:
    """Return the gas with its set, in the model (`max_order` and `quantum`) that was asked for."""
    gas, saved = gas_of(species), _saved_fit(species)
    if own := own_set(species):
        gas = replace(gas, parameter_sets=dict([own]))
    name = own[0] if own else _set_name(species, electromagnetic, asked)
    if saved and name in saved.sets and name not in FITTED_SETS and name in gas.sets:
        whole = gas.sets[name]
        if isinstance(whole.potential, Sites) and not whole.fit:  # a force field's file cannot list `fit`
            gas = replace(gas, parameter_sets={**gas.parameter_sets, name: saved.sets[name].parameter_set})
    if name not in gas.sets or (saved and resolve_set(gas, name, saved).fitted):
        return _fitted_component(species, gas, name, asked)
    if saved and species.parameters not in (None, BEST):
        message = f"the fit does not hold the set {name!r}, which is used at its given values"
        warn(f"{gas.key}: {message}", "assumed", gas=gas.key, set=name)
    return _given_component(species, gas, name, asked)


@_remembered
def _substitute(species: Species, max_order: int, quantum: bool | None, name: str) -> Component:
    """Return a gas with the set of its unlike pairs. One that its saved fit lacks is fitted on the spot."""
    gas, saved = gas_of(species), _saved_fit(species)
    asked = FitOptions(max_order=max_order, quantum=quantum)
    if saved and name in saved.sets:
        return _fitted_component(species, gas, name, asked)
    if (element := element_of(gas)) not in ("", gas.key):  # an isotope has no B(T), but the same electrons
        return replace(_component(Species(element, name), False, asked), gas=gas)
    return _component(Species(gas, name), False, asked)


def _given_component(species: Species, gas: Gas, name: str, asked: FitOptions) -> Component:
    """Return the gas with one of its own sets, under the exponent and the frame that were asked for."""
    whole = gas.sets[name]
    if species.exponent == "fitted":
        raise InputError(f"the exponent can be fitted only with the sets {listed(map(repr, BASIC_SETS))}")
    with located(gas.key):
        potential = whole.potential.with_options(species.exponent, species.shape_frame)
    if conflict := potential.conflict_with(gas.molecule):
        warn(f"{gas.key}: {conflict}; the set was used all the same", "implausible", gas=gas.key, set=name)
    if potential != whole.potential:
        whole = replace(whole, potential=potential)
        if name != GIVEN:
            message = f"the set {name!r} was fitted with another exponent or shape frame"
            warn(f"{gas.key}: {message}", "altered set", gas=gas.key, set=name)
            name = f"{name} (altered)"
    return Component(gas, name, whole, None, asked.max_order, asked.system(gas.molecule, None, whole).quantum)


def _fitted_component(species: Species, gas: Gas, name: str, asked: FitOptions) -> Component:
    if species.shape_frame not in (None, "molecule"):
        raise InputError(f"{gas.key}: the set {name!r} is fitted in the molecule frame, and in no other")
    result = _saved_fit(species) or _fresh_fit(species, name, asked.max_order, asked.quantum)
    if name not in result.sets:
        message = f"there is no B(T), so the set {name!r} has the scales that its elements suggest"
        warn(f"{gas.key}: {message}", "assumed", gas=gas.key, set=name)
    if species.exponent not in (None, exponent := result.options.repulsion_exponent):
        raise InputError(f"{gas.key}: the saved fit was made with the exponent {exponent}")
    gas = replace(gas, measurements=tuple(row.measurement for row in used_rows(result.rows)))
    one = resolve_set(gas, name, result)
    if species.exponent is not None and EXPONENT not in one.parameter_set.values:
        message = f"the set {name!r} has no exponent, so the one that was given has no effect"
        warn(f"{gas.key}: {message}", "left out", gas=gas.key, set=name)
    quantum = one.quantum if asked.quantum is None else asked.quantum
    if (one.max_order, one.quantum) != (asked.max_order, quantum):
        message = "the saved fit was made with another max_order or quantum correction"
        warn(f"{gas.key}: {message}", "stale fit", gas=gas.key, set=name)
    return replace(one, max_order=asked.max_order, quantum=quantum)


@_remembered
def _fresh_fit(species: Species, name: str, max_order: int, quantum: bool | None) -> GasFit:
    """Fit a set, or fetch it from the cache. Warnings about bundled data are only notes."""
    from virialflow.api.cache import cached_fit

    gas, options = gas_of(species), FitOptions(max_order=max_order, quantum=quantum, extra_sets=EXTRA_SETS)
    if species.exponent is not None:
        options = replace(options, repulsion_exponent=species.exponent)
    if not fitted_rows(rows := select_rows(gas, options)) and name in sets_of(gas, None):
        return GasFit(gas.key, options, rows)  # this set needs no data
    with held_warnings(note if gas.bundled_data else warn):
        return cached_fit(gas, name, options)


def _refuse_several(text: str) -> None:
    """Refuse the names of several gases without their mole fractions, as in `N2+CO2`."""
    gases = re.split(r"\s*[,+-]\s*", text)
    if len(gases) > 1 and {*gases} <= {*bundled_gases()} and not os.path.lexists(text):
        example = ",".join(f"{gas}={1 / len(gases):.4g}" for gas in gases)
        raise InputError(
            f"{text}: write a mixture with its mole fractions, as {example}; a pair takes --with"
        )


def _is_file(name: str) -> bool:
    """Whether a word that names no set is meant as a file."""
    return Path(name).suffix[1:].isalpha() or len(Path(name).parts) > 1 or os.path.lexists(name)


def _checked_fit(gas: Gas, saved: GasFit, name: str) -> GasFit:
    """Return a saved fit, unless it is one of another gas or of a molecule that has changed since.

    A bundled gas changes with the package, and not by its user's hand, so its earlier fits stay usable.
    """
    if saved.gas != gas.key:
        raise InputError(f"{name}: is a fit of {saved.gas}, not of {gas.key}")
    if _is_reproduced(gas, saved):
        if saved.rows != select_rows(gas, saved.options):
            warn(f"{name}: was fitted to other measurements than {gas.key} has now", "stale fit", file=name)
    elif has_bundled_molecule(gas):
        message = f"was fitted with other properties than the bundled {gas.key} has now; fit it again"
        warn(f"{name}: {message}", "stale fit", file=name)
    else:
        raise InputError(f"{name}: the molecule {gas.key} has changed since this fit; fit it again")
    return saved


def _is_reproduced(gas: Gas, saved: GasFit) -> bool:
    """Whether the molecule still gives a fit's χ². A fit does not store its molecule, so this is the test."""
    if not (fitted := saved.joint or saved.pressure):
        return True
    then = replace(gas, measurements=tuple(row.measurement for row in saved.rows))
    now = {one.effect: one.chi2_per_point**0.5 for one in assess(then, fitted.parameter_set, saved.options)}
    return all(
        math.isclose(
            now.get(one.effect, math.nan), one.chi2_per_point**0.5, rel_tol=SAME_MISS, abs_tol=SAME_MISS
        )
        for one in fitted.agreements
    )
