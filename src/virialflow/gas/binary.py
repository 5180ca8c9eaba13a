"""The binary interaction parameter k₁₂ of two gases: given, fitted to measured B₁₂(T), or unknown."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from virialflow.fitting.cross import CrossFit, fit_k12
from virialflow.fitting.options import FitOptions
from virialflow.gas.components import Component
from virialflow.gas_data import Measurement
from virialflow.molecule.properties import Molecule
from virialflow.potentials.base import Potential
from virialflow.potentials.probing import size_of
from virialflow.store import kept

LEAST_K12_UNCERTAINTY = 0.03


@dataclass(frozen=True)
class BinaryInteraction:
    """The k₁₂ in ε₁₂ = (1 − k₁₂) √(ε₁ε₂), with its standard uncertainty and what is kept of its fit."""

    k12: float = 0.0
    uncertainty: float = 0.0
    temperatures_K: tuple[float, ...] = ()  # of the measured B₁₂ to which it was fitted
    sensitivity: tuple[float, ...] = ()  # its derivative by each of those
    miss_cm3_mol: float = 0.0  # the root-mean-square residual, if no k₁₂ explains them
    adds_miss: bool = False  # set while the uncertainty due to that miss is propagated


def fitted_binary(
    pair: tuple[Component, Component],
    data: Sequence[Measurement],
    options: FitOptions,
    pure_error: bool = False,
) -> tuple[BinaryInteraction, CrossFit]:
    """Fit k₁₂ in the pair's own model. `pure_error` also finds the share of the two gases' errors in it."""
    first, second = (one.fitted or one.parameter_set for one in pair)
    max_order, quantum = max(one.max_order for one in pair), any(one.quantum for one in pair)
    options = replace(options, max_order=max_order, quantum=quantum)
    fit = fit_k12((pair[0].gas, pair[1].gas), (first, second), data, options, pure_error=pure_error)
    miss = math.sqrt(fit.agreement.sse / fit.agreement.points) if fit.agreement.missed else 0.0
    k12 = fit.parameters.k12
    return BinaryInteraction(k12, fit.standard_error, fit.temperatures_K, fit.sensitivity, miss), fit


def unfitted_binary(first: Component, second: Component) -> BinaryInteraction:
    """Return k₁₂ = 0, with an uncertainty that grows as the two gases differ.

    It is the k₁₂ that other combining rules would give, added in quadrature to 0.03: the harmonic mean
    of ε (Fender and Halsey), and the geometric mean of C₆ (Hudson and McCoubrey).
    """
    if first.molecule.static_polarizability == second.molecule.static_polarizability:  # isotopes, at most
        return BinaryInteraction()
    a, b = (_depth_and_size(one.parameter_set.potential, one.molecule) for one in (first, second))
    depths, sizes = map(_mean_ratio, a, b)
    return BinaryInteraction(0.0, math.hypot(LEAST_K12_UNCERTAINTY, 1 - depths, 1 - sizes**6))


@kept()
def _depth_and_size(potential: Potential, molecule: Molecule) -> tuple[float, float]:
    size = size_of(potential, (molecule, molecule))
    return size.epsilon_K, size.sigma_nm


def _mean_ratio(a: float, b: float) -> float:
    """Return the geometric mean over the arithmetic mean."""
    return 2 * math.sqrt(a * b) / (a + b) if a + b else 1.0
