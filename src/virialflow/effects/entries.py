"""The effects. Each is one entry, with all that the rest of the package needs to know of it."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.constants import Avogadro, Boltzmann, epsilon_0

from virialflow.arrays import Array
from virialflow.effects import integrands
from virialflow.effects.integrands import Wavelength, pressure_terms
from virialflow.effects.system import Dimer, System, Term
from virialflow.errors import InputError, unknown
from virialflow.molecule.properties import Molecule, isotropic_part

_MOLAR_POLARIZATION = 1e6 * Avogadro / (3 * epsilon_0)  # cm³/mol, for a polarizability of 1 C² m²/J


class FirstVirial(NamedTuple):
    """The property of one molecule that a second virial coefficient corrects."""

    name: str
    symbol: str
    unit: str
    value: Callable[[Molecule, Wavelength, Array], Array]


@dataclass(frozen=True)
class Effect:
    """A virial coefficient, or a sum of one and its temperature derivatives.

    `weights` gives the factors of X, T dX/dT and T² d²X/dT², where X is the sum of the terms.
    An `electromagnetic` effect needs the pair polarizability, and an `optical` one a wavelength too.

    An effect can be measured and fitted if it has `columns`, the headings by which a table names it.
    Their letter case, spaces and underscores do not count. `cross_columns` name the coefficient of an
    unlike pair. `size` is the usual order of magnitude, in `unit`, by which a wrong unit is caught: a
    number, or a function of the molecule. The column of an effect that is `on_request` is read only if
    it is the table's one coefficient, or is asked for.
    """

    symbol: str
    unit: str
    terms: Callable[[Dimer, Wavelength], list[Term]]
    electromagnetic: bool = False
    optical: bool = False
    weights: Callable[[System, Array], list[ArrayLike]] = lambda system, temperatures_K: [1.0]
    first: FirstVirial | None = None
    columns: tuple[str, ...] = ()
    cross_columns: tuple[str, ...] = ()
    size: float | Callable[[Molecule], float] | None = None
    on_request: bool = False
    molecules: int = 2  # how many meet in its integral

    def size_for(self, molecule: Molecule) -> float:
        """Return the effect's usual order of magnitude for a molecule, or 0 if it has none."""
        return self.size(molecule) if callable(self.size) else self.size or 0.0


def _induced(molecule: Molecule) -> float:
    """Return the molar polarization of the induced dipole, in cm³/mol."""
    return isotropic_part(molecule.static_polarizability) * _MOLAR_POLARIZATION


def _polarization(molecule: Molecule) -> float:
    """Return the molar polarization at room temperature, in cm³/mol."""
    return (
        _induced(molecule) + math.hypot(*molecule.dipole) ** 2 / (3 * Boltzmann * 300) * _MOLAR_POLARIZATION
    )


EFFECTS = {
    "pressure": Effect(
        "B",
        "cm3/mol",
        pressure_terms,
        columns=("B(T)", "B2(T)", "B11", "B_p", "second pressure virial coefficient"),
        cross_columns=(
            "B12",
            "B21",
            "B12(T)",
            "Bij",
            "cross virial coefficient",
            "interaction virial coefficient",
        ),
        size=100.0,
    ),
    "dielectric": Effect(
        "B_ε",
        "cm6/mol2",
        integrands.dielectric_terms,
        electromagnetic=True,
        first=FirstVirial("A_eps", "A_ε", "cm3/mol", integrands.first_dielectric),
        columns=("B_eps", "B_ε", "B_e", "B_epsilon", "dielectric virial coefficient"),
        size=lambda molecule: 0.1 * _polarization(molecule) ** 2,
    ),
    "refractivity": Effect(
        "B_R",
        "cm6/mol2",
        integrands.refractivity_terms,
        electromagnetic=True,
        optical=True,
        first=FirstVirial("A_R", "A_R", "cm3/mol", integrands.first_refractivity),
        columns=("B_R", "refractivity virial coefficient"),
        size=lambda molecule: 0.1 * _induced(molecule) ** 2,
    ),
    "kerr": Effect(
        "B_K",
        "1e-30 C2 m8/(J2 mol2)",
        integrands.kerr_terms,
        electromagnetic=True,
        optical=True,
        first=FirstVirial("A_K", "A_K", "1e-27 C2 m5/(J2 mol)", integrands.first_kerr),
        columns=("B_K", "B_Kerr", "Kerr virial coefficient"),
        size=lambda molecule: 3e-3 * _polarization(molecule) * _induced(molecule),
    ),
    "scattering": Effect(
        "B_ρ",
        "cm3/mol",
        integrands.scattering_terms,
        electromagnetic=True,
        optical=True,
        first=FirstVirial("rho_0", "ρ₀", "1", integrands.depolarization_ratio),
        columns=("B_rho", "B_ρ", "light-scattering virial coefficient"),
        size=1.0,
    ),
    "acoustic": Effect(
        "β_a",
        "cm3/mol",
        pressure_terms,
        weights=integrands.acoustic_weights,
        columns=("beta_a", "β_a", "B_a", "acoustic virial coefficient", "second acoustic virial coefficient"),
        size=100.0,
    ),
    "dB_dT": Effect("dB/dT", "cm3/(mol K)", pressure_terms, weights=lambda _, t: [0.0, 1 / t]),
    "d2B_dT2": Effect("d²B/dT²", "cm3/(mol K2)", pressure_terms, weights=lambda _, t: [0.0, 0.0, t**-2]),
    "isothermal_joule_thomson": Effect("φ₀", "cm3/mol", pressure_terms, weights=lambda _, t: [1.0, -1.0]),
    "third_pressure": Effect(
        "C",
        "cm6/mol2",
        lambda dimer, wavelength_nm: [],
        columns=("C", "C(T)", "B3", "C111", "third virial coefficient", "third pressure virial coefficient"),
        size=1e4,
        on_request=True,
        molecules=3,
    ),
}
DEFAULT_EFFECT = "pressure"  # what a plain B, or a table that does not say, stands for
MEASURABLE = {name: effect for name, effect in EFFECTS.items() if effect.columns}
FIVE_EFFECTS = ("pressure", "dielectric", "refractivity", "kerr", "scattering")
FIRST_VIRIALS = {name: effect.first for name, effect in EFFECTS.items() if effect.first}


def effect_named(name: str) -> Effect:
    """Look an effect up, and refuse an unknown name with a suggestion."""
    if name not in EFFECTS:
        raise InputError(unknown("effect", name, EFFECTS))
    return EFFECTS[name]


def first_virial(
    molecule: Molecule, effect: str, temperatures_K: ArrayLike, wavelength_nm: Wavelength = None
) -> Array:
    """Return A_ε, A_R, A_K or ρ₀ at each temperature, in the unit that `FIRST_VIRIALS` gives."""
    if effect not in FIRST_VIRIALS:
        raise InputError(unknown("effect with a first virial coefficient", effect, FIRST_VIRIALS))
    return FIRST_VIRIALS[effect].value(molecule, wavelength_nm, np.asarray(temperatures_K, dtype=float))
