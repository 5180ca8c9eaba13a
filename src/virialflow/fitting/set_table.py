"""The sets that virialflow knows by name: what each is made of, how it is fitted, and how they rank.

A new fitted set is one entry of `SET_TABLE`. The Snakefile reads the names too, and must start quickly, so
the entries import their models only when they are called.
"""

from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

from virialflow.errors import InputError
from virialflow.fitting.priors import Model, Prior, row_allowances

if TYPE_CHECKING:
    from virialflow.gas_data import Gas
    from virialflow.sets import ParameterSet

PRESSURE, JOINT, EXTENDED, ATOMS, REFERENCE = "pressure", "joint", "extended", "atoms", "reference"
BEST = "best"


@dataclass(frozen=True)
class SetDefinition:
    """One entry of the table. Its `search` is one of those in `stages`.

    - "valley": χ² of B(T) is minimised from many starts, and its valley is mapped.
    - "score": the best points of that valley are refined on every effect.
    - "priors": χ² is minimised with priors, and with weights that allow for the model's own error.
    - "given": the set comes with the gas, and only the parameters that it lists under `fit` are adjusted.
    """

    search: Literal["valley", "score", "priors", "given"]
    description: str  # for the report
    model: Callable[["Gas"], Model | None] = lambda gas: None  # None if this gas cannot have the set fitted
    effects: tuple[str, ...] = ()  # whose rows it is fitted to; by default all
    extra: bool = False  # whether it is left out unless `extra_sets` names it
    free_at_start: tuple[str, ...] = ()  # parameters with a prior that even the first rough fit adjusts
    has_front: bool = False  # whether a fit with priors also traces a Pareto front of its own
    needs: str = ""  # what a gas must have for this set, in words
    not_blind: str = ""  # why an effect that is left out of its fit is not wholly unseen, in a sentence
    # For a set that knows its errors where it has no data: its model for a fit to some effects, or to none.
    adapted: Callable[["Gas", Model, Collection[str]], Model] | None = None


def _hohls(gas: "Gas") -> Model:
    from virialflow.potentials.hohls import HohlsPotential
    from virialflow.sets import ParameterSet

    return Model(ParameterSet.of(HohlsPotential(0.35, 100.0)))  # the search draws its own starting values


def _extended(gas: "Gas") -> Model:
    """Return Hohls's potential with a free exponent, and a polarizability with the overlap term (σ/R)⁹."""
    from virialflow.polarizability.short_range import ShortRange
    from virialflow.sets import ParameterSet

    overlap = ShortRange(overlap=-0.15, overlap_anisotropy=-1.0, decay="power")
    size = gas.molecule.typical_size_nm
    priors = {  # B(T) of a polar molecule trades size for depth almost freely, so its R₀ has narrower bounds
        "r0_nm": Prior(size, 0.05 * size, reach=3.0 if any(gas.molecule.dipole) else 5.0),
        "repulsion_exponent": Prior(17.0, 4.0),
        "overlap": Prior(-0.15, 0.15),
        "overlap_anisotropy": Prior(-1.0, 2.0),
    }
    return Model(ParameterSet(_hohls(gas).start.potential, overlap, allowances=row_allowances()), priors)


def _atoms(gas: "Gas") -> Model | None:
    if gas.atoms is None:
        return None
    from virialflow.fitting.atoms_constants import atoms_model

    return atoms_model(gas)


def _adapted_atoms(gas: "Gas", model: Model, effects: Collection[str]) -> Model:
    from virialflow.fitting.atoms_set import adapted

    return adapted(gas, model, effects)


SET_TABLE = {  # in rising order of rank
    PRESSURE: SetDefinition("valley", "", _hohls, effects=("pressure",)),
    JOINT: SetDefinition(
        "score",
        "'pressure' and 'joint' are Hohls's model: a Lennard-Jones core with a shaped wall, point multipoles "
        "and point polarizabilities. The first is fitted to B alone, and the second to every effect with "
        "data.",
        _hohls,
    ),
    EXTENDED: SetDefinition(
        "priors",
        "'extended' is that model with a fitted exponent and a short-range polarizability, fitted to every "
        "effect with priors. More parameters describe the data better; the predictions show if they are "
        "right.",
        _extended,
        extra=True,
        free_at_start=("r0_nm",),
    ),
    ATOMS: SetDefinition(
        "priors",
        "'atoms' takes its shape, charges, dispersion and polarizability from the molecule's computed "
        "electron density. Only two scales are fitted to B, and one constant to any electromagnetic data. "
        "Its uncertainty for an effect without data is its typical miss over the bundled gases.",
        _atoms,
        extra=True,
        has_front=True,
        needs="an atoms.yaml in the gas's folder, which `virialflow build --atoms-only` makes",
        not_blind="The universal constants of 'atoms' were fitted to all the bundled gases' data, so for "
        "those gases a left-out prediction is not wholly blind.",
        adapted=_adapted_atoms,
    ),
    REFERENCE: SetDefinition(
        "given",
        "'reference' is an ab initio potential with quantum effects. Few of its parameters are calibrated, "
        "so that most of its values are predictions.",
        extra=True,
    ),
}
BASIC_SETS = (PRESSURE, JOINT)  # which every fit makes, and whose names no set of the user's may take
BASIC_MODEL = "Hohls's model"
FITTED_SETS = tuple(name for name, entry in SET_TABLE.items() if entry.search != "given")
PRIOR_SETS = tuple(name for name, entry in SET_TABLE.items() if entry.search == "priors")
EXTRA_SETS = tuple(name for name, entry in SET_TABLE.items() if entry.extra)


def best_of(names: Collection[str]) -> str:
    """Return the highest in rank of some names, or "" if there are none. `best.best_set` starts from it.

    >>> best_of(["pressure", "joint", "hohls-1", "extended"]), best_of(["mine"])
    ('extended', 'mine')
    """
    return next((name for name in (BEST, *reversed(SET_TABLE), *names) if name in names), "")


def caveats_on_predictions(names: Iterable[str]) -> list[str]:
    """Return what must be said beside the left-out predictions of some sets."""
    used = set(names)
    return [entry.not_blind for name, entry in SET_TABLE.items() if name in used and entry.not_blind]


def default_sets(electromagnetic: bool) -> tuple[str, str]:
    """Return the set that serves a kind of effect when none is named, and the one that stands in for it."""
    return (JOINT, PRESSURE) if electromagnetic else (PRESSURE, JOINT)


def possible_sets(gas: "Gas", measured_effects: Collection[str]) -> list[str]:
    """Return the sets that can be fitted to a gas's measured effects, its own, and any that need no data."""
    fitted = [
        name
        for name, entry in SET_TABLE.items()
        if any(effect in measured_effects for effect in entry.effects or measured_effects)
        and entry.model(gas)
    ]
    without_data = [name for name, entry in SET_TABLE.items() if entry.adapted and entry.model(gas)]
    return list(dict.fromkeys([*fitted, *gas.parameter_sets, *without_data]))


def unfitted_set(gas: "Gas", name: str) -> "ParameterSet | None":
    """Return a set of the table as it is without any data, if it can do without."""
    if (entry := SET_TABLE.get(name)) and entry.adapted and (model := entry.model(gas)):
        return entry.adapted(gas, model, ()).start
    return None


def require_model(gas: "Gas", name: str) -> None:
    """Refuse a set of the table that the gas lacks something for."""
    if (entry := SET_TABLE.get(name)) and entry.needs and not entry.model(gas):
        raise InputError(f"{gas.key}: the set {name!r} needs {entry.needs}")


def set_names(gas: "Gas", fitted: Iterable[str], extra_sets: Collection[str] = EXTRA_SETS) -> list[str]:
    """Return the names of some fitted sets and of the gas's own, less given extra sets not asked for.

    A set in the first release's format is the user's own whatever its name, and always stays.
    """
    unasked = {name for name in EXTRA_SETS if name not in (*FITTED_SETS, *extra_sets)}
    unasked &= {name for name, one in gas.sets.items() if one is gas.parameter_sets[name]}
    return [name for name in dict.fromkeys([*fitted, *gas.parameter_sets]) if name not in unasked]
