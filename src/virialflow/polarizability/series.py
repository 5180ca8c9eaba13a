"""Series in 1/R whose terms are labelled by the molecular properties that they hold."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import lru_cache, partial
from operator import add
from typing import NamedTuple

import numpy as np

from virialflow.arrays import Array

LEAST_COMPILED = 16  # orientations; a lone molecule or a pair of spheres needs no compiler


class Label(NamedTuple):
    """The order in 1/R of a term, and how often each property occurs in it.

    A term holds the factor R^(−order − steeper), and is cut off by its `order`. So a short-range part
    can count as of the order of a dipole's field, whatever its power. `sampled` counts the parts whose
    arrays run over distances as well as orientations.
    """

    order: int = 0
    mu: int = 0
    theta: int = 0
    alpha: int = 0
    beta: int = 0
    A: int = 0
    C: int = 0
    gamma: int = 0
    phi: int = 0
    induced: int = 0
    dispersion: int = 0
    overlap: int = 0
    overlap_anisotropy: int = 0
    sampled: int = 0
    steeper: int = 0

    @property
    def name(self) -> str:
        """The term's name.

        >>> Label(order=7, mu=1, theta=1, alpha=2).name
        'mu1_theta1_alpha2'
        """
        merged = self._replace(overlap=self.overlap + self.overlap_anisotropy)
        counts = zip(self._fields[1:-3], merged[1:-3], strict=True)
        return "_".join(f"{symbol}{count}" for symbol, count in counts if count)

    @property
    def strengths(self) -> tuple[int, int, int]:
        """The powers of the three short-range strengths, which multiply the term once it is integrated."""
        return self.dispersion, self.overlap, self.overlap_anisotropy

    @property
    def is_hyper(self) -> bool:
        """Whether the term holds a hyperpolarizability."""
        return bool(self.beta or self.gamma or self.phi)


@dataclass(frozen=True)
class Series:
    """A tensor Σ c(Ω) R^(−order), cut off after `max_order` and first order in β, γ and φ.

    The last axis of each c runs over orientations, or over distances and orientations. A property that
    a molecule lacks is the empty series, so it costs nothing and leaves no terms.
    """

    terms: dict[Label, Array] = field(default_factory=dict)
    max_order: int = 0

    def __bool__(self) -> bool:
        return bool(self.terms)

    def __add__(self, other: "Series") -> "Series":
        if not other.terms and other.max_order <= self.max_order:
            return self
        terms = dict(self.terms)
        for label, tensor in other.terms.items():
            terms[label] = terms[label] + tensor if label in terms else tensor
        return Series(terms, max(self.max_order, other.max_order))

    def __sub__(self, other: "Series") -> "Series":
        return self + other.map(np.negative)

    def __mul__(self, factor: float) -> "Series":
        return self.map(lambda tensor: tensor * factor)

    def times(self, other: "Series", contracted: int = 1) -> "Series":
        """Multiply two series, and sum each pair of terms over the first `contracted` indices of both."""
        max_order = max(self.max_order, other.max_order)
        terms: dict[Label, Array] = {}
        if self.terms and other.terms:
            lefts, rights = list(self.terms.values()), list(other.terms.values())
            shape = lefts[0].shape[contracted:-1] + rights[0].shape[contracted:-1]
            length = math.prod(lefts[0].shape[:contracted])
            lefts, rights = ([t.reshape(length, -1, t.shape[-1]) for t in side] for side in (lefts, rights))
            for i, j, label in _products(tuple(self.terms), tuple(other.terms), max_order):
                terms[label] = _plus_product(terms.get(label), lefts[i], rights[j])
            terms = {label: tensor.reshape(*shape, -1) for label, tensor in terms.items()}
        return Series(terms, max_order)

    def without_linear_induction(self, distances_nm: Array) -> "Series":
        """Return the terms of the lone molecules, and the sum at some distances of those in β, γ or φ."""
        lone = {label: tensor for label, tensor in self.terms.items() if not label.order}
        result = Series(lone, self.max_order)
        by_kind: dict[Label, dict[int, Array]] = {}
        for label, tensor in self.terms.items():
            if label.order and label.is_hyper:
                kind = Label(beta=label.beta, gamma=label.gamma, phi=label.phi, induced=1)
                orders = by_kind.setdefault(kind, {})
                orders[label.order] = orders[label.order] + tensor if label.order in orders else tensor
        for kind, orders in by_kind.items():
            powers = distances_nm ** -np.array(list(orders), dtype=float)[:, None, None]
            summed = np.einsum("m...n,mkn->...kn", np.array(list(orders.values())), powers)
            result += sampled(summed, kind, self.max_order)
        return result

    def map(self, function: Callable[[Array], Array]) -> "Series":
        """Apply a linear function to every term."""
        return Series({label: function(tensor) for label, tensor in self.terms.items()}, self.max_order)

    def indexed(self, subscripts: str) -> "Series":
        """Transpose or trace every term as `numpy.einsum` would."""
        return self.map(partial(np.einsum, subscripts))


def sampled(tensor: Array, label: Label, max_order: int) -> Series:
    """Return a tensor `[..., k, n]` that is known at k distances in each of n orientations."""
    flat = tensor.reshape(*tensor.shape[:-2], -1)
    return Series({label._replace(order=3, steeper=-3, sampled=1): flat}, max(max_order, 9))


@lru_cache(maxsize=1024)
def _products(
    lefts: tuple[Label, ...], rights: tuple[Label, ...], max_order: int
) -> list[tuple[int, int, Label]]:
    """Return the pairs of terms that a product keeps, with their labels. All chunks have the same."""
    return [
        (i, j, Label._make(map(add, left, right)))
        for i, left in enumerate(lefts)
        for j, right in enumerate(rights)
        if left.order + right.order <= max_order and not (left.is_hyper and right.is_hyper)
    ]


def _plus_product(total: Array | None, x: Array, y: Array) -> Array:
    """Add Σ_j x[j, i, n] y[j, k, n] to a total, in place if it can.

    Either factor may be the same for all orientations, or for all distances.
    """
    fewer, size = sorted((x.shape[-1], y.shape[-1]))
    if fewer == size >= LEAST_COMPILED and (total is None or total.shape[-1] == size):
        from virialflow.polarizability._kernel import add_product

        total = np.zeros((x.shape[1], y.shape[1], size)) if total is None else total
        add_product(np.ascontiguousarray(x), np.ascontiguousarray(y), total)
        return total
    if x.shape[-1] == 1:
        product = x[..., 0].T @ y.reshape(len(y), -1)
    else:
        product = np.einsum("jimn,jkmn->ikmn", *(t.reshape(*t.shape[:2], -1, fewer) for t in (x, y)))
    product = np.ascontiguousarray(product.reshape(x.shape[1], y.shape[1], size))
    return product if total is None else total + product
