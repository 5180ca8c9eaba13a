"""The model, the priors, the weights and the search of the set `extended`.

It is Hohls's potential with a free exponent, and the point series with the overlap term (σ/R)⁹. Each row
has the variance u² + τ² + m²: its own, that of the scatter between laboratories, and the model's.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from virialflow.arrays import Array
from virialflow.effects.entries import EFFECTS
from virialflow.fitting.descent import Trial, descend
from virialflow.fitting.objective import Objective
from virialflow.fitting.options import HOHLS, FitOptions
from virialflow.fitting.rows import Row, effects_of, measured
from virialflow.fitting.search import by_cost, confirmed, minima, seeded_starts
from virialflow.fitting.space import Space
from virialflow.fitting.verdicts import scatter
from virialflow.molecule.properties import Molecule
from virialflow.parameters import Bounds
from virialflow.polarizability.short_range import ShortRange
from virialflow.potentials.hohls import typical_size_nm
from virialflow.sets import Allowance, AnySet, ParameterSet

PRIORS = {"repulsion_exponent": (17.0, 4.0), "overlap": (-0.15, 0.15), "overlap_anisotropy": (-1.0, 2.0)}
SIZE_PRIOR = 0.05  # the deviation of R₀, as a share of the typical size
PRIOR_REACH = 5.0  # the default bounds, in deviations of the prior
POLAR_SIZE_REACH = 3.0  # that of R₀ of a polar molecule, whose B(T) trades size for depth almost freely
TOLERATED = 2.0  # the χ²/N beyond which an electromagnetic effect loses weight, so that it cannot buy B(T)
MOST_COST = 12.0  # in χ²; chance exceeds it in 2 % of the fits of four parameters
MOST_WIDENINGS, MOST_HALVINGS = 12, 12
ALLOWANCES = (
    *(Allowance(effect, 0.002, 0.02) for effect in ("pressure", "acoustic")),
    *(Allowance(name, 0.05) for name, effect in EFFECTS.items() if effect.electromagnetic),
)
MODEL = ParameterSet(
    HOHLS, ShortRange(overlap=-0.15, overlap_anisotropy=-1.0, decay="power"), allowances=ALLOWANCES
)


def default_priors(molecule: Molecule) -> dict[str, tuple[float, float]]:
    """Return the mean and the standard deviation of each prior."""
    size = typical_size_nm(molecule)
    return {"r0_nm": (size, SIZE_PRIOR * size), **PRIORS}


def default_bounds(molecule: Molecule, priors: Mapping[str, tuple[float, float]]) -> dict[str, Bounds]:
    """Return the range of each parameter that has a prior."""
    bounds = {}
    for name, (mean, deviation) in priors.items():
        reach = POLAR_SIZE_REACH if name == "r0_nm" and any(molecule.dipole) else PRIOR_REACH
        bounds[name] = mean - reach * deviation, mean + reach * deviation
    return bounds


def deviations(molecule: Molecule, rows: Sequence[Row]) -> Array:
    """Return √(u² + τ² + m²) of each row."""
    values, uncertainties = measured(rows)
    temperatures = np.array([row.measurement.temperature_K for row in rows], dtype=float)
    variances, allowances = uncertainties**2, {one.effect: one for one in ALLOWANCES}
    for effect in effects_of(rows):
        own = np.array([row.effect == effect for row in rows])
        if allowance := allowances.get(effect):
            variances[own] += (allowance.relative * np.abs(values[own]) + allowance.absolute) ** 2
        if EFFECTS[effect].electromagnetic:
            degree = 2 if any(molecule.dipole) else 1
            variances[own] += mandel_paule(temperatures[own], values[own], uncertainties[own], degree)
        else:  # B(T) spans too many orders of magnitude for one τ, so τ is a multiple of u
            excess = scatter([row for row in rows if row.effect == effect]) - 1
            variances[own] += max(excess, 0) * uncertainties[own] ** 2
    return np.sqrt(variances)


def starts(objective: Objective, space: Space, options: FitOptions) -> list[AnySet]:
    """Return a few shapes, each with the priors' means and with its size and depth fitted to B(T)."""
    means = space.nearest(space.start.values | {name: mean for name, (mean, _) in objective.priors.items()})
    held = space.holding({name: means.values[name] for name in objective.priors if name != "r0_nm"})
    cheap = objective.only(objective.effects[:1])
    seeded = seeded_starts(cheap, held, math.ceil(options.starts * (1 + len(space.valley)) / 9), options.seed)
    return [
        descend(
            cheap, held.holding({name: one.values[name] for name in held.valley}), one, gain=0.01
        ).parameters
        for one in seeded
    ]


def widened(objective: Objective, space: Space, starts: Sequence[AnySet]) -> tuple[Objective, AnySet]:
    """Fit, and widen the deviations of any electromagnetic effect until its χ²/N is at most `TOLERATED`.

    If those effects then cost B(T) and the potential's priors over `MOST_COST`, the fit starts again from
    the minimum of these alone, and halves the largest χ² of any effect until they do not. Return the
    objective with the widened deviations, and its minimum.
    """
    plain = minima(objective, space, starts, gain=1e-3)[0]
    weighted, best = _reweighted(objective, space, plain, math.inf)
    if "pressure" in objective.effects and len(objective.effects) > 1:
        priors = {name: prior for name, prior in objective.priors.items() if name in HOHLS.values}
        alone = replace(objective.only(["pressure"]), priors=priors)
        held = space.holding({name: starts[0].values[name] for name in MODEL.polarizability.values})
        anchor = by_cost([descend(alone, held, one, gain=1e-3) for one in (best.parameters, starts[0])])[0]
        most_chi2 = TOLERATED * max(objective.marks([effect]).sum() for effect in objective.effects[1:])
        for halvings in range(MOST_HALVINGS):
            if alone.cost(best.parameters, alone.coarse(best.parameters)) <= anchor.cost + MOST_COST:
                break
            start = confirmed(objective, anchor.parameters)
            weighted, best = _reweighted(objective, space, start, most_chi2 / 2**halvings)
    return weighted, best.parameters


def _reweighted(objective: Objective, space: Space, best: Trial, most_chi2: float) -> tuple[Objective, Trial]:
    """Set the deviations by the misses, and fit again, until the deviations settle."""
    weighted, stated = objective, objective.targets[1][: len(objective.rows)]
    for attempt in range(MOST_WIDENINGS):
        squares = objective.residuals(best.parameters, objective.coarse(best.parameters) + best.offset) ** 2
        widths = stated.copy()
        for effect in objective.effects:
            if EFFECTS[effect].electromagnetic:
                own = np.flatnonzero(objective.marks([effect]))
                widths[own] *= math.sqrt(
                    max(1.0, squares[own].mean() / TOLERATED, squares[own].sum() / most_chi2)
                )
        if attempt and np.allclose(widths, weighted.targets[1][: len(widths)], rtol=0.02, atol=0):
            break
        weighted = objective.reweighted(widths)
        best = descend(weighted, space, best.parameters, best.offset, gain=1e-4)
    return weighted, best


def mandel_paule(temperatures_K: Array, values: Array, uncertainties: Array, degree: int) -> float:
    """Return the variance τ² that brings χ² about a polynomial in 1/T down to its degrees of freedom.

    R. C. Paule and J. Mandel, J. Res. Natl. Bur. Stand. 87, 377 (1982). Temperatures within 10 % of each
    other give no slope, and one degree of freedom always remains.

    >>> round(mandel_paule(np.full(2, 300.0), np.array([0.0, 2.0]), np.ones(2), 1), 6)
    1.0
    """
    from scipy.optimize import brentq

    spans = int(np.log(temperatures_K.max() / temperatures_K.min()) / 0.1)
    terms = 1 + min(degree, spans, len(np.unique(temperatures_K)) - 1, len(values) - 2)
    if terms < 1:
        return 0.0
    basis = np.vander(temperatures_K.mean() / temperatures_K - 1, terms)

    def excess(variance: float) -> float:
        scales = np.sqrt(uncertainties**2 + variance)
        weighted, target = basis / scales[:, None], values / scales
        misses = target - weighted @ np.linalg.lstsq(weighted, target)[0]
        return float(misses @ misses) - (len(values) - terms)

    most = len(values) * float(np.ptp(values)) ** 2
    return float(brentq(excess, 0.0, most, xtol=1e-12 * most)) if excess(0.0) > 0 else 0.0
