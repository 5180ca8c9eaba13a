"""From gases, their sets and the names of the shared parameters to a global problem.

A shared parameter keeps its name. One that belongs to a single gas or pair is named as in `CO2:d1`.
"""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Literal, TypeVar, cast

from virialflow.errors import InputError, listed, unknown, warn
from virialflow.fitting.cross import K12_RANGE, cross_measurements
from virialflow.fitting.global_fit.problem import GlobalParameters, GlobalProblem, Link, Part
from virialflow.fitting.objective import Objective
from virialflow.fitting.options import FitOptions
from virialflow.fitting.problems import problem_of
from virialflow.fitting.rows import fitted_rows, select_rows, warn_of_rows
from virialflow.fitting.set_table import SET_TABLE
from virialflow.fitting.space import Space
from virialflow.gas_data import Gas, Measurement
from virialflow.parameters import LENGTH_UNITS, Bounds, Parameter
from virialflow.sets import K12, PairParameters, ParameterSet

OWNER_MARK = ":"  # between a gas or a pair and the name of its own parameter
OPEN_K12 = 0.05  # the error above which a k₁₂ is not determined

Setting = TypeVar("Setting")


@dataclass(frozen=True)
class Member:
    """A gas, and the set from whose values the fit starts."""

    gas: Gas
    set_name: str
    start: ParameterSet


@dataclass(frozen=True)
class MeasuredPair:
    """Two of the gases, by their names, with their measured B₁₂(T)."""

    gases: tuple[str, str]
    measurements: Sequence[Measurement]
    k12: float | Literal["fitted"] = 0.0

    @property
    def name(self) -> str:
        """Its name in results."""
        return "-".join(self.gases)


class _Gathered:
    """Gathers the global parameters, as one gas or pair after another brings its own."""

    def __init__(self, shared: Sequence[str]) -> None:
        self.shared = shared
        self.parameters: dict[str, Parameter] = {}
        self.values: dict[str, float] = {}
        self.bounds: dict[str, Bounds] = {}
        self.priors: dict[str, tuple[float, float]] = {}

    def factor(self, owner: str, parameter: Parameter) -> float:
        """Return what turns the global value of a parameter into that of one set."""
        first = self.parameters.get(parameter.name)
        if first is None or first.unit == parameter.unit:
            return 1.0
        if not first.length_power or _in_nm(first)[0] != _in_nm(parameter)[0]:
            raise InputError(
                f"{parameter.name} cannot be shared: its unit is {parameter.unit} in the set of {owner}, "
                f"but {first.unit} in an earlier one"
            )
        return _in_nm(first)[1] / _in_nm(parameter)[1]

    def add(self, owner: str, parameter: Parameter, value: float, bounds: Bounds) -> Link:
        """Enter a free parameter of one set. A shared one must lie within the bounds of all that have it."""
        name = parameter.name if parameter.name in self.shared else owner + OWNER_MARK + parameter.name
        factor = self.factor(owner, parameter)
        self.parameters.setdefault(name, replace(parameter, name=name))
        self.values.setdefault(name, value)
        low, high = self.bounds.get(name, bounds)
        self.bounds[name] = low, high = max(low, bounds[0] / factor), min(high, bounds[1] / factor)
        if low >= high:
            raise InputError(f"{name} cannot be shared: no value suits both {owner} and the gases before it")
        return Link(name, factor)


def global_problem(
    members: Sequence[Member], pairs: Sequence[MeasuredPair], shared: Sequence[str], options: FitOptions
) -> GlobalProblem:
    """Return the problem in which each name of `shared` has one value in every set that has it."""
    shared = list(dict.fromkeys(shared))
    _check_names(members, pairs, shared, options)
    gathered = _Gathered(shared)
    gases = {member.gas.key: (member.gas, _gas_part(member, gathered, options)) for member in members}
    parts = [part for _, part in gases.values()]
    parts += [_pair_part(pair, gases, gathered, options) for pair in pairs]
    for name in shared:
        if name not in gathered.parameters:
            raise InputError(f"{name} is listed under 'fit', but is held or has no meaning for these gases")
    for name in gathered.parameters:
        if prior := _setting(options.priors, name):
            gathered.priors[name] = prior
    if not any(part.objective.rows for part in parts):
        raise InputError("none of the gases has a usable measurement that depends on the fitted parameters")
    in_pairs = {gas for pair in pairs for gas in pair.gases}
    for part in (part for part in parts if not part.objective.rows and part.name not in in_pairs):
        lack = "usable measurements" if part.links else "parameter that is fitted"
        warn(f"{part.name} has no {lack}, so it plays no part in the fit", "left out", gas=part.name)
    names = [*shared, *(name for name in gathered.parameters if name not in shared)]
    declared, numbers = tuple(gathered.parameters[n] for n in names), tuple(gathered.values[n] for n in names)
    start = GlobalParameters(declared, numbers)
    bounds = {name: gathered.bounds[name] for name in names}
    return GlobalProblem(parts, start, tuple(shared), bounds, gathered.priors, options.robust)


def _gas_part(member: Member, gathered: _Gathered, options: FitOptions) -> Part:
    """Set the gas's problem up as if it were fitted alone, with the shared parameters among its free ones."""
    gas, name, start = member.gas, member.set_name, member.start
    factors = {
        one.name: gathered.factor(gas.key, one) for one in start.parameters if one.name in gathered.shared
    }
    earlier = {
        key: factor * gathered.values[key] for key, factor in factors.items() if key in gathered.values
    }
    own_options = _options_of(gas, start, factors, options)
    if name in gas.parameter_sets or name not in SET_TABLE:
        meaningless = (
            start.potential.values.keys() - start.potential.search_region(gas.molecule).bounds.keys()
        )
        earlier = {key: value for key, value in earlier.items() if key not in meaningless}
        start = replace(start.with_values(earlier), fit=tuple(dict.fromkeys([*start.fit, *factors])))
        if not start.fit:
            system = own_options.system(gas.molecule, None, start)
            return Part(gas.key, (gas.key,), Objective(system, (), start), {})
        gas = replace(gas, parameter_sets={name: start})
    warn_of_rows(gas, rows := select_rows(gas, own_options))
    _, objective, space = problem_of(gas, name, rows, own_options)
    if held := [key for key in factors if key not in space.names]:  # a fitted set frees only its usual ones
        space = Space.of(gas, own_options, space.nearest(start.values), [*space.names, *held], space.bounds)
    model, first_values = space.nearest(start.values), dict(start.values)
    for key, (low, high) in space.bounds.items():
        first_values[key] = min(max(value := start.values[key], low), high)
        if first_values[key] != value and key not in earlier:
            warn(
                f"{gas.key}: {key} = {value:g} starts outside {low:g} to {high:g}", "at a bound", gas=gas.key
            )
    links = {
        key: gathered.add(gas.key, space.parameters[key], first_values[key], ends)
        for key, ends in space.bounds.items()
    }
    for key, prior in objective.priors.items():  # that of a shared parameter counts once
        if key in links:
            gathered.priors.setdefault(links[key].name, prior)
    return Part(gas.key, (gas.key,), replace(objective, model=model, priors={}), links, space)


def _pair_part(
    pair: MeasuredPair, gases: Mapping[str, tuple[Gas, Part]], gathered: _Gathered, options: FitOptions
) -> Part:
    """Return the part of a pair, whose two sets follow the same parameters as those of its gases."""
    (first, one), (second, other) = (gases[name] for name in pair.gases)
    sets = one.objective.model, other.objective.model
    plain = replace(options, include_sources=(), exclude_sources=())
    of_b12 = [row for row in pair.measurements if row.effect == "pressure"]
    as_gas = Gas(pair.name, first.molecule, tuple(cross_measurements((first, second), sets, of_b12, plain)))
    selected = select_rows(as_gas, replace(plain, exclude_sources=_excluded(as_gas, options)))
    warn_of_rows(as_gas, selected)
    if not (rows := fitted_rows(selected)):
        lack = "no usable B₁₂(T)" if pair.measurements else "no bundled B₁₂(T)"
        example = f"{{gases: [{', '.join(pair.gases)}], data: B12.csv}}"
        raise InputError(f"{pair.name}: there is {lack}; drop the pair, or name a table, as in {example}")
    links = {
        f"{side}.{name}": link
        for side, part in (("first", one), ("second", other))
        for name, link in part.links.items()
        if name in part.objective.model.potential.values
    }
    k12 = 0.0 if pair.k12 == "fitted" else pair.k12
    if (held := _setting(options.fixed, pair.name + OWNER_MARK + K12.name)) is not None:
        k12 = held
    elif pair.k12 == "fitted" or K12.name in gathered.shared:
        bounds = _setting(options.bounds, pair.name + OWNER_MARK + K12.name) or K12_RANGE
        links[K12.name] = gathered.add(pair.name, replace(K12, undetermined=OPEN_K12), k12, bounds)
    model = cast(ParameterSet, PairParameters(*sets, k12))  # a fit only lists and changes the values
    objective = Objective(options.system(first.molecule, second.molecule, *sets), rows, model)
    return Part(pair.name, pair.gases, objective, links)


def _options_of(
    gas: Gas, start: ParameterSet, factors: Mapping[str, float], options: FitOptions
) -> FitOptions:
    """Return the options as they bear on one gas: with its own sources, names and length unit."""

    def own_pairs(given: Mapping[str, tuple[float, float]]) -> dict[str, tuple[float, float]]:
        found = {name: _setting(given, gas.key + OWNER_MARK + name) for name in start.values}
        scaled = ((name, two, factors.get(name, 1.0)) for name, two in found.items())
        return {name: (factor * two[0], factor * two[1]) for name, two, factor in scaled if two}

    fixed = {name: _setting(options.fixed, gas.key + OWNER_MARK + name) for name in start.values}
    return replace(
        options,
        fixed={name: value for name, value in fixed.items() if value is not None},
        bounds=own_pairs(options.bounds),
        priors=own_pairs(options.priors),
        include_sources=(),
        exclude_sources=_excluded(gas, options),
    )


def _setting(given: Mapping[str, Setting], name: str) -> Setting | None:
    """Return an option's entry for a name such as `CO2:d1`, or else its entry for every gas's `d1`."""
    return given.get(name, given.get(name.partition(OWNER_MARK)[2]))


def _excluded(gas: Gas, options: FitOptions) -> tuple[str, ...]:
    """Return those of a gas's own sources that the options exclude, or do not include."""
    included, excluded = ({*map(str.casefold, n)} for n in (options.include_sources, options.exclude_sources))
    sources = dict.fromkeys(row.source for row in gas.measurements)
    return tuple(
        s for s in sources if s.casefold() in excluded or (included and s.casefold() not in included)
    )


def _check_names(
    members: Sequence[Member], pairs: Sequence[MeasuredPair], shared: Sequence[str], options: FitOptions
) -> None:
    """Refuse a parameter or a source that no gas has, and a gas or a pair that is named twice."""
    _require_distinct("gas", [member.gas.key for member in members])
    _require_distinct("pair", ["-".join(sorted(pair.gases)) for pair in pairs])
    owners: dict[str, Collection[str]] = {member.gas.key: member.start.values for member in members}
    owners |= {pair.name: [K12.name] for pair in pairs}
    plain = {name: None for names in owners.values() for name in names}
    owned = [owner + OWNER_MARK + name for owner, names in owners.items() for name in names]
    if not shared:
        raise InputError(f"'fit' must list the shared parameters; the sets have {listed(plain or ['none'])}")
    for name in shared:
        if name not in plain:
            raise InputError(f"fit: {unknown('parameter', name, plain)}")
        if name in options.fixed:
            raise InputError(f"{name} is both shared and fixed")
    for name in (*options.fixed, *options.bounds, *options.priors):
        if name not in plain and name not in owned:
            raise InputError(unknown("parameter", name, owned if OWNER_MARK in name else plain))
        if name in owned and (own := name.partition(OWNER_MARK)[2]) in shared:
            raise InputError(f"{own} is shared, so name it as that, and not as {name}")
    tables = (*(member.gas.measurements for member in members), *(pair.measurements for pair in pairs))
    sources = {row.source.casefold(): row.source for rows in tables for row in rows}
    for source in (*options.include_sources, *options.exclude_sources):
        if source.casefold() not in sources:
            raise InputError(unknown("source", source, sources.values()))
    if options.scan:
        raise InputError("a global fit lays no candidates, so it takes no scan")


def _require_distinct(kind: str, names: Sequence[str]) -> None:
    seen = set()
    for name in names:
        if name in seen:
            raise InputError(f"the {kind} {name} is named twice")
        seen.add(name)


def _in_nm(parameter: Parameter) -> tuple[str, float]:
    """Return a parameter's unit as it is written with nm, and the size of its own unit in that one."""
    for symbol, size in LENGTH_UNITS.values():
        if symbol in parameter.unit:
            return parameter.unit.replace(symbol, "nm"), size**parameter.length_power
    return parameter.unit, 1.0
