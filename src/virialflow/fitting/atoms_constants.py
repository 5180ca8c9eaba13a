"""The set `atoms` of a gas before it is fitted: its atoms, with the constants that all gases share.

The constants are in `atoms_constants.json`, and `atoms_blind.csv` shows how well they predict gases that they
were not fitted to. The workflow's target `atoms_constants` makes both.
"""

import csv
import json
import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from statistics import median
from typing import NamedTuple

from virialflow.effects.entries import EFFECTS
from virialflow.fitting.priors import Model, Prior, row_allowances
from virialflow.gas_data import Gas
from virialflow.molecule.atoms import Atoms
from virialflow.molecule.properties import Molecule
from virialflow.molecule.units import covolume
from virialflow.polarizability.atoms import AtomsPolarizability
from virialflow.potentials.atom_sites import free_atom
from virialflow.potentials.atoms import AtomsPotential
from virialflow.sets import Allowance, ParameterSet

CONSTANTS_FILE = Path(__file__).with_name("atoms_constants.json")
BLIND_FILE = Path(__file__).with_name("atoms_blind.csv")
SCALES = ("repulsion_scale", "dispersion_scale")
OVERLAP, DISPERSION = "overlap_constant", "dispersion_constant"  # of the pair polarizability
ELEMENT_SPREAD = 0.25  # the standard deviation, before any data, of the logarithm of an element's scale

# The basis of a prediction: what it rests on, besides the molecule's structure.
FROM_PRESSURE, FROM_ELEMENTS, FROM_COMMON = "B(T)", "scales by element", "common scales"


@dataclass(frozen=True)
class AtomsConstants:
    """What the bundled gases say of any gas."""

    priors: Mapping[str, Prior]  # the typical value of a gas's own parameters, and their scatter
    elements: Mapping[str, float]  # the further scales of each element with data, as `C.repulsion_scale`
    bonding_power: float  # a gas's expected dispersion_scale has this power of its `bonding_ratio`
    dispersion: float = 0.0  # no single gas tells this constant from the overlap's, so it is held
    # By basis and by effect: the standard uncertainty of a prediction, as a share of |value| + `usual_size`.
    spreads: Mapping[str, Mapping[str, float]] = field(default_factory=dict)

    def knows(self, gas: Gas) -> bool:
        """Whether each element of a gas has scales of its own."""
        atoms = gas.atoms.atoms if gas.atoms else ()
        return all(f"{atom.element}.{SCALES[0]}" in self.elements for atom in atoms)


@dataclass(frozen=True)
class BlindPrediction:
    """One effect of one gas, predicted with constants and an uncertainty that owe nothing to that gas.

    The figures are medians over the rows. For B(T) they are those of the row nearest 0.9 T_c, but the last
    holds for nine tenths of the rows.
    """

    gas: str
    effect: str
    basis: str  # what it rests on
    polar: bool
    points: int
    measured: float
    computed: float
    miss: float  # |computed/measured − 1|
    uncertainty: float  # of the prediction, as a share of the measured value
    miss_in_uncertainties: float  # those of the prediction alone


class BlindSummary(NamedTuple):
    """How some blind predictions fare."""

    pairs: int  # of a gas and an effect
    median_miss: float
    median_uncertainty: float
    within_two: int  # the pairs that lie within two uncertainties

    @classmethod
    def of(cls, predictions: Sequence[BlindPrediction]) -> "BlindSummary":
        """Sum some predictions up."""
        known = [one for one in predictions if not math.isnan(one.miss)]
        medians = median(one.miss for one in known), median(one.uncertainty for one in known)
        return cls(len(predictions), *medians, sum(one.miss_in_uncertainties <= 2 for one in predictions))


@cache
def blind_predictions(path: Path = BLIND_FILE) -> tuple[BlindPrediction, ...]:
    """Return the blind predictions of the bundled gases."""
    _, *rows = csv.reader(path.read_text("utf-8").splitlines())
    return tuple(
        BlindPrediction(
            gas, effect, basis, polar == "true", int(points), *(float(x or "nan") for x in figures)
        )
        for gas, effect, basis, polar, points, *figures in rows
    )


def blind_summary() -> BlindSummary:
    """Return how the electromagnetic coefficients of the bundled gases are predicted from B(T) alone."""
    return BlindSummary.of([one for one in blind_predictions() if one.basis == FROM_PRESSURE])


@cache
def bundled_constants() -> AtomsConstants:
    """Return the constants that ship with the package."""
    plain = json.loads(CONSTANTS_FILE.read_text("utf-8"))
    return AtomsConstants(
        {name: Prior(*prior) for name, prior in plain["priors"].items()},
        plain["elements"],
        plain["bonding_power"],
        plain["dispersion"],
        plain["spreads"],
    )


def atoms_model(gas: Gas, constants: AtomsConstants | None = None) -> Model | None:
    """Return the set that the structure alone suggests, if the gas has atoms.

    Only the parameters that have a prior are to be fitted: the gas's two scales, and the overlap's constant.
    An element without data has the common scales, and widens the priors of the gas's.
    """
    if gas.atoms is None:
        return None
    constants = constants or bundled_constants()
    plain = ParameterSet(AtomsPotential(gas.atoms), AtomsPolarizability(), allowances=row_allowances())
    values = {name: value for name, value in constants.elements.items() if name in plain.values}
    values[DISPERSION] = constants.dispersion
    priors = dict(constants.priors)
    mean, deviation, reach = priors[SCALES[1]]
    factor = bonding_ratio(gas.atoms) ** constants.bonding_power
    priors[SCALES[1]] = Prior(factor * mean, factor * deviation, reach)
    for name in () if constants.knows(gas) else SCALES:
        mean, deviation, reach = priors[name]
        priors[name] = Prior(mean, math.hypot(deviation, ELEMENT_SPREAD * mean), reach)
    start = plain.with_values(values | {name: prior.mean for name, prior in priors.items()})
    return Model(start, priors, tuple(priors))


def blind_allowances(
    gas: Gas, fitted_to: Collection[str], constants: AtomsConstants | None = None
) -> tuple[Allowance, ...]:
    """Return the model's uncertainty in each effect that a gas's set was not fitted to.

    With B(T), these add to the errors of the fitted parameters. Without it, they are the whole uncertainty.
    """
    constants = constants or bundled_constants()
    by_structure = FROM_ELEMENTS if constants.knows(gas) else FROM_COMMON
    spreads = constants.spreads[FROM_PRESSURE if {"pressure", "acoustic"} & {*fitted_to} else by_structure]
    return tuple(
        Allowance(effect, spread, spread * usual_size(effect, gas.molecule))
        for effect, spread in spreads.items()
        if effect not in fitted_to
    )


def bonding_ratio(atoms: Atoms) -> float:
    """Return a molecule's mean polarizability over the sum of its free atoms'.

    The model's C₆ grows too fast with it: loose electrons, as in benzene or CS₂, attract less than it says.
    """
    mean = sum(atoms.optical_polarizability[axis][axis] for axis in range(3)) / 3
    return mean / sum(free_atom(atom)[0] for atom in atoms.atoms)


def usual_size(effect: str, molecule: Molecule) -> float:
    """Return the magnitude of an effect's terms, which stays finite where their sum passes through zero."""
    return covolume(molecule.typical_size_nm) if effect == "pressure" else EFFECTS[effect].size_for(molecule)
