"""The third virial coefficient of any three molecules, with its temperature derivatives and its error.

    C = −(N_A²/3) ∫∫ ⟨f₁₂ f₁₃ f₂₃ + e₁₂ e₁₃ e₂₃ (e^(−U₃/kT) − 1)⟩ dR₂ dR₃,  e = f + 1 = e^(−U/kT)

Spheres take a product rule, and molecules scrambled Sobol′ sequences with spheres as a control variate.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import combinations_with_replacement, islice, permutations, product

import numpy as np
from numpy.typing import ArrayLike

from virialflow.arrays import Array
from virialflow.effects.integrands import TRANSLATION
from virialflow.errors import InputError, TooColdError, warn
from virialflow.integration.chunks import in_order
from virialflow.integration.engine import Coefficient, Engine, Grid, Values
from virialflow.integration.pair import ResolvedPair
from virialflow.integration.schedule import Request, TemperatureInterpolation
from virialflow.integration.third import triangles
from virialflow.integration.third.kernel import REPLICATES, mayer_sums
from virialflow.integration.third.results import EFFECT, NO_GRID, ThirdVirials
from virialflow.integration.third.triangles import SIDES, Side, Triangles
from virialflow.limits import LARGEST_EXPONENT
from virialflow.molecule.units import MOLAR_VOLUME, covolume
from virialflow.potentials.atoms import AtomPair

TERMS = ("additive", "three_body", TRANSLATION)
POINTS = (18, 24, 33, 45, 63, 90, 126)  # of the product rule
MOST_CHUNKS = 256, 8192  # of the sampled rule: at the default tolerance, and at any
STANDARD_ERRORS = 2.4  # in the error of a sampled rule
LOOSEST = 0.3
RARE_SHARE, RARE_ERROR = 0.02, 0.1  # a triple this rare may add this much of a mixture's tolerance
SPHERES_ERROR = 0.5  # of a triple, if spheres stand in for its molecules; they are 6 to 50 % off unless polar
_FACTOR = -8 * math.pi**2 / 3 * MOLAR_VOLUME**2


def third_virials(
    pairs: Sequence[Sequence[ResolvedPair]],
    temperatures_K: ArrayLike,
    *,
    fractions: Sequence[float] | None = None,
    tolerance: float | None = 1e-4,
) -> ThirdVirials:
    """Return C of every three of some gases, from the pair `[i][j]` of every two.

    Molecules are sampled to the square root of the `tolerance`. With mole `fractions`, rare triples are
    computed more loosely, and the rarest as spheres. No tolerance means one cheap rule, which
    is smooth in the parameters.
    """
    temperatures = Request(EFFECT, temperatures_K).temperatures()
    gases = _Gases(pairs, temperatures)
    shape = (len(pairs),) * 3
    values, errors = np.zeros((2, len(TERMS) + 1, *shape, 3, len(temperatures)))
    converged = np.ones((*shape, len(temperatures)), dtype=bool)
    each = [sorted(set(permutations(one))) for one in combinations_with_replacement(range(len(pairs)), 3)]

    def share_of(orders: Orders) -> float:
        return 1.0 if fractions is None else len(orders) * math.prod(fractions[i] for i in orders[0])

    so_far = np.zeros(len(temperatures))  # the size of the mixture's C, from the commoner triples
    for orders in sorted(each, key=share_of, reverse=True):
        share, rough = share_of(orders), None
        if fractions is not None and tolerance and share < RARE_SHARE:
            rough = gases.as_spheres(orders, RARE_ERROR * tolerance**0.5 * so_far / max(share, 1e-300))
        value, error, met = rough or gases.converge(orders, tolerance, share)
        so_far += share * np.abs(value[-1, 0])
        for i, j, k in orders:
            values[:, i, j, k], errors[:, i, j, k], converged[i, j, k] = value, error, met
    names = TERMS if values[2].any() else TERMS[:2]
    terms, term_errors = (dict(zip(names, own, strict=False)) for own in (values, errors))
    return ThirdVirials(values[-1], errors[-1], terms, term_errors, converged, temperatures)


class ThirdEngine(Engine):
    """C(T) of a pure gas. Its derivatives are finite differences."""

    def evaluate(self, grid: Grid, gradient: Sequence[str] = ()) -> list[Values]:
        """Return C on one cheap rule, whatever the grid."""
        steps, results = [self.pair.step(name) for name in gradient], []
        for request in self.requests:
            each = [_of_pure_gas(pair, request, None) for pair in (self.pair, *(step.pair for step in steps))]
            names = list(each[0].terms) if self.by_term else [""]
            terms = np.array([[one.terms.get(name, one).value for name in names] for one in each]).T
            terms[..., 1:] = (terms[..., 1:] - terms[..., :1]) / [step.size for step in steps]
            overflowed = np.zeros(len(terms), dtype=bool)  # or else it was an error
            results.append(Values(names, terms, terms.sum(axis=1), dict.fromkeys(names, 0), overflowed))
        return results

    def self_refined(self, tolerance: float, gradient: Sequence[str]) -> list[Coefficient]:
        """Return C to a tolerance, with the derivatives of the cheap rule."""
        results = [_of_pure_gas(self.pair, request, tolerance) for request in self.requests]
        for index, cheap in enumerate(self.evaluate(NO_GRID, gradient) if gradient else ()):
            slopes = dict(zip(cheap.names, cheap.terms[..., 1:].swapaxes(0, 1), strict=True))
            terms = {
                n: replace(x, gradient=slopes[n]) for n, x in results[index].terms.items() if n in slopes
            }
            results[index] = replace(results[index], gradient=cheap.total[:, 1:], terms=terms)
        return results


def _of_pure_gas(pair: ResolvedPair, request: Request, tolerance: float | None) -> Coefficient:
    if pair.system.partner:
        raise InputError(
            f"{pair.system.name}: two gases have two cross third virial coefficients, C₁₁₂ and C₁₂₂; "
            "give the mole fractions, for the mixture's"
        )
    return third_virials([[pair]], request.temperatures(), tolerance=tolerance).coefficient([1.0])


Orders = Sequence[tuple[int, ...]]  # the distinct ways to put three gases on the corners of a triangle
Steps = Iterator[tuple[Array, Array]]  # ever better values and errors `[the terms and the total, d, T]`


def _least_size(sides: Sequence[Side]) -> float:
    """Return b₀²/4, the size against which a C near zero is measured."""
    return float(math.prod(covolume(side.pair.sigma_nm) for side in sides) ** (2 / 3) / 4)


class _Gases:
    """The sides of all the triangles that some gases can form, and the integral over each kind."""

    def __init__(self, pairs: Sequence[Sequence[ResolvedPair]], temperatures_K: Array) -> None:
        self.molecules, self.quantum = [row[0].molecules[0] for row in pairs], pairs[0][0].system.quantum
        self.temperatures_K, count = temperatures_K, len(pairs)
        self.sides = {(i, j): Side(pairs[i][j], temperatures_K) for i, j in np.ndindex(count, count)}
        has_spheres = any(side.is_spherical for side in self.sides.values())
        thermal = TemperatureInterpolation.covering(temperatures_K, 14 if has_spheres else 7, 2.0)
        self.betas, self.stencil = 1 / thermal.nodes_K, thermal.stencil(temperatures_K)
        self.c9 = [self.sides[i, i].c9 for i in range(count)]

    def converge(self, orders: Orders, tolerance: float | None, share: float) -> tuple[Array, Array, Array]:
        """Refine one triple until C meets the tolerance. Return the values, the errors and where it does."""
        sides = self._sides(orders[0])
        spheres = all(side.is_spherical for side in sides)
        if tolerance is None:
            # One sample of many atoms is too rough to be differentiated, so their spheres serve.
            is_smooth = spheres or all(isinstance(side.pair.potential, AtomPair) for side in sides)
            value, error = next(self._of_spheres(orders, 1) if is_smooth else self._of_molecules(orders))
            return value, error, np.zeros(len(self.temperatures_K), dtype=bool)
        steps = self._of_spheres(orders, 0) if spheres else self._of_molecules(orders, tolerance)
        target = min((tolerance if spheres else tolerance**0.5) / max(share, 1e-12) ** 0.5, LOOSEST)
        floor = _least_size(sides)
        for value, error in steps:
            sizes = np.abs([*value[:, 0], value[-1, 1] / 4])  # C is steep where it crosses zero
            relative = error[-1, 0] / np.maximum(sizes.max(axis=0), floor)
            if relative.max() <= target:
                break
        else:
            warn(
                f"{self._name(orders[0])}, third_pressure: the integral has not converged to {target:.2g}; "
                f"its error is about {relative.max():.2g} at {self.temperatures_K[relative.argmax()]:g} K",
                "not converged",
                gas=self._name(orders[0]),
                effect=EFFECT,
            )
        return value, error, relative <= target

    def as_spheres(self, orders: Orders, allowed: Array) -> tuple[Array, Array, Array] | None:
        """Return a triple of molecules as `converge` does, but from spheres, if their error is `allowed`."""
        sides = self._sides(orders[0])
        if all(side.is_spherical for side in sides):
            return None
        value, _ = next(self._of_spheres(orders, 0))
        error = SPHERES_ERROR * np.abs(value)
        error[[0, -1]] += _least_size(sides)
        return (value, error, np.full(allowed.shape, True)) if np.all(error[-1, 0] <= allowed) else None

    def _of_spheres(self, orders: Orders, start: int) -> Steps:
        sides = self._sides(orders[0])
        quantum = self.quantum and all(side.is_spherical for side in sides)

        def integral(points: int, order: tuple[int, ...]) -> Array:
            rule = triangles.product_rule(self._sides(order), points, quantum)
            return np.asarray(self._sums(order, rule).sum(axis=0))

        before, change = np.array(math.inf), np.zeros(())
        slowest = 0.7 if any(side.wall[1] for side in sides) else 0.0  # the rule converges ill across a jump
        for points in POINTS[start:]:
            value = np.mean(list(in_order(partial(integral, points), orders)), axis=0)
            change = np.maximum(np.abs(value - before), slowest * np.nan_to_num(change, posinf=0))
            change[-1] = change[:-1].sum(axis=0)  # so that no two errors cancel
            yield value, change
            before = value

    def _of_molecules(self, orders: Orders, tolerance: float = 1e-4) -> Steps:
        """Sample only the difference from the spheres that resemble the molecules."""

        def difference(task: tuple[int, tuple[int, ...]]) -> Array:
            chunk, order = task
            molecules, spheres = triangles.sampled_rule(self._sides(order), chunk)
            return self._sums(order, molecules) - self._sums(order, spheres)

        finer = islice(self._of_spheres(orders, 0), 4)
        spheres, spheres_error = next(finer)
        total: Array = np.zeros(())
        error: Array = np.zeros(())
        for octave in range(int(np.clip(MOST_CHUNKS[0] * 1e-4 / tolerance, *MOST_CHUNKS)).bit_length()):
            triangles.sobol_points(octave)  # once, and not on each thread
            for part in in_order(difference, list(product(range(2**octave // 2, 2**octave), orders))):
                total = total + part
            replicates = total / (2**octave * len(orders))
            scatter = STANDARD_ERRORS * replicates.std(axis=0, ddof=1) / REPLICATES**0.5
            error = np.maximum(scatter, error / 2)  # a faster fall is luck
            if (spheres_error[-1, 0] > error[-1, 0] / 4).any():
                spheres, spheres_error = next(finer, (spheres, spheres_error))
            yield spheres + replicates.mean(axis=0), error + spheres_error

    def _sums(self, order: tuple[int, ...], rule: Triangles) -> Array:
        """Return `[row, the terms and the total, d, temperature]`, as if every order gave the same."""
        energies, quantum, counts, triple_dipole, weights = rule
        if (coldest := self.temperatures_K.min()) * LARGEST_EXPONENT < -energies.min():
            raise TooColdError(
                f"{self._name(order)}: at {coldest:g} K the well is so deep that the coefficients overflow; "
                "raise the temperature, or check the potential's parameters"
            )
        three_body = np.cbrt(math.prod(self.c9[i] for i in order)) * triple_dipole
        classical = mayer_sums(energies, np.zeros(energies.shape), counts, three_body, weights, self.betas)
        whole = classical
        if quantum is not None:
            whole = mayer_sums(energies, quantum, counts, three_body, weights, self.betas)
        total = whole.sum(axis=1, keepdims=True)
        sums = np.concatenate([classical, total - classical.sum(axis=1, keepdims=True), total], axis=1)
        nodes, factors = self.stencil
        return np.asarray(6 * _FACTOR * (sums[..., nodes] * factors).sum(axis=-1))

    def _sides(self, order: tuple[int, ...]) -> list[Side]:
        return [self.sides[order[i], order[j]] for i, j in SIDES]

    def _name(self, triple: tuple[int, ...]) -> str:
        return " with ".join(dict.fromkeys(self.molecules[i].formula for i in sorted(triple)))
