"""The sets that virialflow knows by name: what each is made of, how it is fitted, and which is `best`.

A new fitted set is one entry of `SET_TABLE`. The Snakefile reads the names too, and must start quickly, so
the entries import their models only when they are called.
"""

from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

from virialflow.fitting.priors import Model, Prior, row_allowances

if TYPE_CHECKING:
    from virialflow.gas_data import Gas

BEST, PRESSURE, JOINT, EXTENDED, REFERENCE = "best", "pressure", "joint", "extended", "reference"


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


SET_TABLE = {  # in rising order of merit: `best` is the last of them that a gas has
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
BEST_RULE = (
    "The best set is 'reference' if the gas has one, else 'extended', else 'joint'. It is chosen by that "
    "rule, and not by its χ²."
)


def best_of(names: Collection[str]) -> str:
    """Return the name that `best` stands for among some, or "" if there are none.

    >>> best_of(["pressure", "joint", "hohls-1", "extended"]), best_of(["mine"])
    ('extended', 'mine')
    """
    return next((name for name in (BEST, *reversed(SET_TABLE), *names) if name in names), "")


def default_sets(electromagnetic: bool) -> tuple[str, str]:
    """Return the set that serves a kind of effect when none is named, and the one that stands in for it."""
    return (JOINT, PRESSURE) if electromagnetic else (PRESSURE, JOINT)


def possible_sets(gas: "Gas", measured_effects: Collection[str]) -> list[str]:
    """Return the names of the sets that can be fitted to a gas's measured effects, and then of its own."""
    fitted = [
        name
        for name, entry in SET_TABLE.items()
        if any(effect in measured_effects for effect in entry.effects or measured_effects)
        and entry.model(gas)
    ]
    return list(dict.fromkeys([*fitted, *gas.parameter_sets]))


def set_names(gas: "Gas", fitted: Iterable[str], extra_sets: Collection[str] = EXTRA_SETS) -> list[str]:
    """Return the names of some fitted sets and of the gas's own, less given extra sets not asked for.

    A set in the first release's format is the user's own whatever its name, and always stays.
    """
    unasked = {name for name in EXTRA_SETS if name not in (*FITTED_SETS, *extra_sets)}
    unasked &= {name for name, one in gas.sets.items() if one is gas.parameter_sets[name]}
    return [name for name in dict.fromkeys([*fitted, *gas.parameter_sets]) if name not in unasked]
