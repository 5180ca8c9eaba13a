"""The public function `fit_global`, and the problem that its arguments or its file describe."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from virialflow.api.arguments import refuse
from virialflow.api.descriptions import SetLike, Species
from virialflow.api.resolve import load, resolve
from virialflow.errors import InputError, held_warnings, located, unknown, warn
from virialflow.files.bundled_facts import bundled_cross
from virialflow.files.folders import gas_key, is_bundled_name
from virialflow.files.gases import load_gas
from virialflow.files.global_fits import GlobalFile, PairEntry, pair_entry, read_global_file
from virialflow.files.measurements import read_measurements
from virialflow.files.yaml_text import Document, Place
from virialflow.fitting.global_fit.problem import GlobalProblem
from virialflow.fitting.global_fit.results import GlobalFit
from virialflow.fitting.global_fit.sharing import MeasuredPair, Member, global_problem
from virialflow.fitting.global_fit.solution import solve, with_predictions
from virialflow.fitting.options import FitOptions


def fit_global(
    gases: str | Path | Mapping[str, SetLike] | Sequence[Species],
    shared: Iterable[str] = (),
    pairs: Iterable[tuple[str, str] | Mapping[str, Any]] = (),
    options: FitOptions | None = None,
    *,
    predict: bool = False,
) -> GlobalFit:
    """Fit parameters that the sets of many gases share, to all their measurements at once.

    Each set's own ``fit`` lists the parameters that its gas has to itself. They are fitted too, and are named
    as in ``"CO2:d1"``.

    Parameters
    ----------
    gases : str, Path, dict or list of Species
        The YAML file of a global fit, which also gives `shared` and `pairs`. Or each gas with its set, as
        ``{"CH4": "methane.yaml"}`` or as a list of `Species`, whose gases may hold measurements of yours.
    shared : list of str
        The parameters that have one value in every set that has them. Each starts from the first set's
        value, and is given in that set's unit.
    pairs : list, optional
        Pairs whose B₁₂(T) is fitted too: ``("CH4", "N2")`` for bundled measurements, or
        ``{"gases": ("CH4", "C2H6"), "data": "B12.csv", "k12": "fitted"}``. By default k₁₂ is 0.
    options : FitOptions, optional
        These replace any that the file has.
    predict : bool
        Whether to leave each gas out in turn, and predict it from the others.

    Returns
    -------
    GlobalFit
        It has ``values``, ``estimate(name)``, ``covariance``, ``undetermined``, each gas's fitted set in
        ``sets``, the refits in ``left_out``, ``to_frame()`` and ``plot(gas=...)``.

    Examples
    --------
    >>> import virialflow as vf
    >>> own = ["sigma", "epsilon_K"]
    >>> sets = {gas: vf.ParameterSet(vf.Mie(0.36, 200, 14), fit=own) for gas in ("Kr", "Xe")}
    >>> result = vf.fit_global(sets, ["repulsion_exponent"])
    >>> list(result.values)
    ['repulsion_exponent', 'Kr:sigma', 'Kr:epsilon_K', 'Xe:sigma', 'Xe:epsilon_K']
    """
    if not isinstance(options, FitOptions | None):
        refuse("options", options, "FitOptions(...)")
    with held_warnings(warn):
        if isinstance(gases, str | Path):
            if shared or pairs:
                raise InputError(f"{gases}: the file names the shared parameters and the pairs itself")
            file = read_global_file(Path(gases))
            problem = problem_in(file, members_in(file), options := options or file.options)
        else:
            members, place = [_member(one) for one in _species(gases)], Place(Document(Path("pairs")))
            entries = [pair_entry(_listing_tables(pair), place / index) for index, pair in enumerate(pairs)]
            names = [shared] if isinstance(shared, str) else list(shared)
            problem = global_problem(
                members, _pairs(entries, members), names, options := options or FitOptions()
            )
        result = solve(problem, options)
        return with_predictions(problem, result, options) if predict else result


def members_in(file: GlobalFile) -> list[Member]:
    """Read the gases of a global fit's file, and their sets."""
    members = []
    for named in file.gases:
        with located(named.place):
            members.append(_member(Species(load_gas(named.molecule, named.data), named.set)))
    return members


def problem_in(file: GlobalFile, members: Sequence[Member], options: FitOptions) -> GlobalProblem:
    """Return the problem that a file describes."""
    with located(file.path):
        return global_problem(members, _pairs(file.pairs, members), file.shared, options)


def _species(gases: object) -> list[Species]:
    if isinstance(gases, Mapping):
        gases = [Species(gas, given) for gas, given in gases.items()]
    if not (isinstance(gases, list | tuple) and gases and all(isinstance(one, Species) for one in gases)):
        refuse("gases", gases, "a YAML file, a dictionary of gases with their sets, or a list of Species")
    return list(gases)


def _member(species: Species) -> Member:
    """Resolve a gas's set. One of the fitted sets, such as `extended`, starts from its fit to that gas."""
    first, *others = resolve(load(species)).components
    if others:
        raise InputError(f"{species.gas} is a mixture, and only pure gases and their pairs can be fitted")
    return Member(first.gas, first.set_name, first.parameter_set)


def _listing_tables(pair: object) -> object:
    """Return a pair's keys with its one table, a path or a DataFrame, in a list."""
    if isinstance(pair, Mapping):
        data = pair.get("data", [])
        return {**pair, "data": data if isinstance(data, list | tuple) else [data]}
    return pair


def _pairs(entries: Sequence[PairEntry], members: Sequence[Member]) -> list[MeasuredPair]:
    gases, pairs = {member.gas.key: member.gas for member in members}, []
    for entry in entries:
        names = [
            gas_key(word) if word not in gases and is_bundled_name(word) else word for word in entry.gases
        ]
        for name in names:
            if name not in gases:
                raise InputError(f"pairs: {unknown('gas', name, gases)} (a pair joins two of the 'gases')")
        first, second = (gases[name] for name in names)
        if first is second:
            raise InputError(f"pairs: {first.key} is paired with itself")
        rows = [row for table in entry.data for row in read_measurements(table, pair=(first, second))]
        measurements = rows if entry.data else bundled_cross(first, second)
        pairs.append(MeasuredPair((first.key, second.key), measurements, entry.k12))
    return pairs
