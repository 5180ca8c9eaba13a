"""The binary parameter k₁₂ of two gases: fitted to measured B₁₂(T), or unknown."""

import math
from collections.abc import Sequence
from dataclasses import replace

from virialflow.fitting.cross import CrossFit, fit_k12
from virialflow.fitting.options import FitOptions
from virialflow.gas.components import Component
from virialflow.gas.fluid import Binary, Interaction
from virialflow.gas_data import Measurement
from virialflow.potentials.probing import size_of
from virialflow.sets import as_set

LEAST_K12_UNCERTAINTY = 0.03


def fitted_binary(
    pair: tuple[Component, Component],
    data: Sequence[Measurement],
    options: FitOptions,
    pure_error: bool = False,
) -> tuple[Binary, CrossFit]:
    """Fit k₁₂ in the pair's own model. `pure_error` also finds the share of the two gases' errors in it."""
    model = Interaction(1.0, pair, Binary()).system()
    first, second = (one.fitted or one.parameters for one in pair)
    options = replace(options, max_order=model.max_order, quantum=model.quantum)
    fit = fit_k12((pair[0].gas, pair[1].gas), (first, second), data, options, pure_error=pure_error)
    miss = math.sqrt(fit.agreement.sse / fit.agreement.points) if fit.agreement.missed else 0.0
    return Binary(fit.parameters.k12, fit.standard_error, fit.temperatures_K, fit.sensitivity, miss), fit


def unfitted_binary(first: Component, second: Component) -> Binary:
    """Return k₁₂ = 0, with an uncertainty that grows as the two gases differ.

    It is the k₁₂ that other combining rules would give, added in quadrature to 0.03: the harmonic mean
    of ε (Fender and Halsey), and the geometric mean of C₆ (Hudson and McCoubrey).
    """
    if first.molecule.static_polarizability == second.molecule.static_polarizability:  # isotopes, at most
        return Binary()
    a, b = (size_of(as_set(one.parameters).potential, (one.molecule,) * 2) for one in (first, second))
    depths, sizes = _mean_ratio(a.epsilon_K, b.epsilon_K), _mean_ratio(a.sigma_nm, b.sigma_nm)
    return Binary(0.0, math.hypot(LEAST_K12_UNCERTAINTY, 1 - depths, 1 - sizes**6))


def _mean_ratio(a: float, b: float) -> float:
    """Return the geometric mean over the arithmetic mean."""
    return 2 * math.sqrt(a * b) / (a + b) if a + b else 1.0
