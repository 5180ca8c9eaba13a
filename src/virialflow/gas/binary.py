"""What two unlike gases have beyond their own sets: their k₁₂, and perhaps a model of the pair's own."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from virialflow.fitting.cross import CrossFit, fit_k12
from virialflow.fitting.options import FitOptions
from virialflow.gas.components import Component
from virialflow.gas_data import ESTIMATED, Measurement
from virialflow.molecule.properties import Molecule
from virialflow.molecule.units import DEBYE, DIPOLE, covolume
from virialflow.potentials.atoms import POLAR_DEBYE, AtomsPotential
from virialflow.potentials.base import Potential
from virialflow.potentials.pair_curve import PairCurve
from virialflow.potentials.probing import size_of
from virialflow.sets import Allowance
from virialflow.store import kept
from virialflow.wording import counted, plus_minus

LEAST_K12_UNCERTAINTY = 0.03  # of the Lorentz–Berthelot rules


class MixingError(NamedTuple):
    """How far the geometric means of the set `atoms` miss an unlike pair, as standard uncertainties.

    Both parts grow with the mismatch of the molecules' sizes, s = |ln(σ₁/σ₂)|:

        u²(k₁₂) = least² + (by_size s)² + polar²,    u(B₁₂) = core s b₀

    The second is the error of the repulsion, which k₁₂ does not scale.
    """

    least: float
    by_size: float
    polar: float  # counts only if either molecule is
    core: float

    def of_k12(self, first: Molecule, second: Molecule) -> float:
        """Return the uncertainty of an unknown k₁₂."""
        is_polar = max(math.hypot(*one.dipole) for one in (first, second)) > _POLAR_C_M
        return math.hypot(self.least, self.by_size * _mismatch(first, second), self.polar * is_polar)

    def of_core(self, first: Molecule, second: Molecule) -> Allowance:
        """Return the further uncertainty of B₁₂."""
        size_nm = (first.typical_size_nm + second.typical_size_nm) / 2
        return Allowance("pressure", absolute=self.core * _mismatch(first, second) * covolume(size_nm))


ATOMS_MIXING = MixingError(0.0064, 0.18, 0.056, 0.12)  # from the bundled pairs: `python -m benchmarks.pairs`
_POLAR_C_M = POLAR_DEBYE * DEBYE * DIPOLE


def _mismatch(first: Molecule, second: Molecule) -> float:
    return abs(math.log(first.typical_size_nm / second.typical_size_nm))


@dataclass(frozen=True)
class BinaryInteraction:
    """The k₁₂ that weakens a pair's attraction by 1 − k₁₂, its standard uncertainty, and the pair's model."""

    k12: float = 0.0
    uncertainty: float = 0.0
    temperatures_K: tuple[float, ...] = ()  # of the B₁₂ to which it was fitted
    sensitivity: tuple[float, ...] = ()  # its derivative by each of those
    miss_cm3_mol: float = 0.0  # the root-mean-square residual, if no k₁₂ explains them
    is_measured: bool = True  # whether any of those B₁₂ is, and they are not all calculated
    is_given: bool = False
    shared_set: str = ""  # the set that both gases take in this pair, if not their own
    curve: PairCurve | None = None  # takes the place of the combined potentials
    allowance: Allowance | None = None  # the error of the pair's model that k₁₂ does not cover
    raised: Allowance | None = None  # is added to its effect, while that uncertainty is propagated


class PairBasis(NamedTuple):
    """What the coefficients of an unlike pair rest on. As text, it is a sentence."""

    pair: str
    model: str  # such as "the set 'atoms'"
    k12_origin: str  # such as "fitted to measured B₁₂"; empty for an ab initio curve that needs none
    k12: float
    k12_uncertainty: float
    points: int  # to which k₁₂ was fitted

    @classmethod
    def of(cls, name: str, members: Sequence[Component], binary: BinaryInteraction) -> "PairBasis":
        """Describe the pair of two gases."""
        sets = [repr(name) for name in dict.fromkeys(one.set_name for one in members)]
        model = f"the set{'s' * (len(sets) > 1)} {' and '.join(sets)}"
        if binary.sensitivity:
            origin = f"fitted to {'measured' if binary.is_measured else 'calculated'} B₁₂"
        else:
            origin = "as given" if binary.is_given else "unknown" if binary.uncertainty else ""
        model = binary.curve.name if binary.curve else model
        return cls(name, model, origin, binary.k12, binary.uncertainty, len(binary.sensitivity))

    def __str__(self) -> str:
        if not self.k12_origin:
            return f"{self.pair} rests on {self.model}."
        k12 = plus_minus(self.k12, self.k12_uncertainty) if self.k12_uncertainty else f"{self.k12:g}"
        points = f" ({counted(self.points, 'value')})" if self.points else ""
        return f"{self.pair} rests on {self.model}, with k12 {self.k12_origin}{points}: {k12}."


def fitted_binary(
    pair: tuple[Component, Component],
    data: Sequence[Measurement],
    options: FitOptions,
    pure_error: bool = False,
    curve: PairCurve | None = None,
    shared_errors: bool = False,
) -> tuple[BinaryInteraction, CrossFit]:
    """Fit k₁₂ in the pair's own model. `pure_error` also finds the share of the two gases' errors in it.

    With `shared_errors` the rows of one source do not average out. That is so of the bundled ones, which come
    from one calculation, or from one value of each pure gas's B.
    """
    first, second = (one.fitted or one.parameter_set for one in pair)
    max_order, quantum = max(one.max_order for one in pair), any(one.quantum for one in pair)
    options = replace(options, max_order=max_order, quantum=quantum)
    gases = pair[0].gas, pair[1].gas
    fit = fit_k12(gases, (first, second), data, options, pure_error=pure_error, curve=curve)
    miss = math.sqrt(fit.agreement.sse / fit.agreement.points) if fit.agreement.missed else 0.0
    uncertainty = max(fit.standard_error, fit.shared_error * shared_errors)
    is_measured = any(row.status != ESTIMATED for row in data)
    fitted = fit.parameters.k12, uncertainty, fit.temperatures_K, fit.sensitivity, miss, is_measured
    return BinaryInteraction(*fitted), fit


def unfitted_binary(first: Component, second: Component) -> BinaryInteraction:
    """Return k₁₂ = 0, with the uncertainty of the two sets' combining rule.

    For the Lorentz–Berthelot rules that is the k₁₂ that other rules would give, added in quadrature to 0.03:
    the harmonic mean of ε (Fender and Halsey), and the geometric mean of C₆ (Hudson and McCoubrey).
    """
    if are_isotopes(first, second):
        return BinaryInteraction()
    if have_atoms(first, second):
        return BinaryInteraction(0.0, ATOMS_MIXING.of_k12(first.molecule, second.molecule))
    a, b = (_depth_and_size(one.parameter_set.potential, one.molecule) for one in (first, second))
    depths, sizes = map(_mean_ratio, a, b)
    return BinaryInteraction(0.0, math.hypot(LEAST_K12_UNCERTAINTY, 1 - depths, 1 - sizes**6))


def are_isotopes(first: Component, second: Component) -> bool:
    """Whether two gases differ in their masses at most."""
    return first.molecule.static_polarizability == second.molecule.static_polarizability


def have_atoms(*members: Component) -> bool:
    """Whether the sets of some gases are all of the form `atoms`."""
    return all(isinstance(one.parameter_set.potential, AtomsPotential) for one in members)


@kept()
def _depth_and_size(potential: Potential, molecule: Molecule) -> tuple[float, float]:
    size = size_of(potential, (molecule, molecule))
    return size.epsilon_K, size.sigma_nm


def _mean_ratio(a: float, b: float) -> float:
    """Return the geometric mean over the arithmetic mean."""
    return 2 * math.sqrt(a * b) / (a + b) if a + b else 1.0
