"""What is asked for, and how it follows from the integrals at a few temperatures.

Every integral is a smooth function of ln T, so many temperatures cost no more than a few Chebyshev nodes.
"""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial import chebyshev
from numpy.typing import ArrayLike

from virialflow import limits
from virialflow.arrays import Array
from virialflow.effects.entries import effect_named
from virialflow.effects.system import System
from virialflow.errors import InputError
from virialflow.integration.integrand import Channel

MOST_TEMPERATURE_POWERS = 6


@dataclass(frozen=True, eq=False)
class TemperatureInterpolation:
    """The temperatures at which to integrate: those asked for, or Chebyshev nodes on panels in ln T."""

    nodes_K: Array
    edges: Array | None = None  # of the panels, in ln T

    @classmethod
    def covering(
        cls, temperatures_K: Array, points: int | None, panel_ratio: float
    ) -> "TemperatureInterpolation":
        """Lay `points` nodes on each panel, unless that is None or would save nothing."""
        distinct = np.unique(temperatures_K)
        low, high = np.log(distinct[[0, -1]])
        panels = max(1, math.ceil((high - low) / math.log(panel_ratio)))
        if points is None or panels * points >= len(distinct):
            return cls(distinct)
        edges = np.linspace(low, high, panels + 1)
        nodes = edges[:-1, None] + np.diff(edges)[:, None] * (chebyshev.chebpts1(points) + 1) / 2
        return cls(np.exp(nodes.ravel()), edges)

    def stencil(self, temperatures_K: Array) -> tuple[np.ndarray, Array]:
        """Return the nodes `[temperature, k]` and the weights that give the value at each temperature."""
        if self.edges is None:
            return np.searchsorted(self.nodes_K, temperatures_K)[:, None], np.ones((len(temperatures_K), 1))
        panels = len(self.edges) - 1
        points = len(self.nodes_K) // panels
        position = panels * (np.log(temperatures_K) - self.edges[0]) / (self.edges[-1] - self.edges[0])
        panel = np.clip(position.astype(int), 0, panels - 1)
        to_series = np.linalg.inv(chebyshev.chebvander(chebyshev.chebpts1(points), points - 1))
        polynomials = chebyshev.chebvander(2 * (position - panel) - 1, points - 1)
        weights = np.einsum("td,dk->tk", polynomials, to_series)
        return panel[:, None] * points + np.arange(points), weights


@dataclass(frozen=True, eq=False)
class Request:
    """An effect at some temperatures. No wavelength means the first that the molecule tabulates."""

    effect: str
    temperatures_K: ArrayLike
    wavelength_nm: float | None = None

    def temperatures(self) -> Array:
        """Return the temperatures as a read-only array, or refuse them."""
        return np.frombuffer(self._key[2])

    def channel(self, system: System) -> Channel:
        """Return the effect with the wavelength at which it is computed, if it needs one."""
        if not effect_named(self.effect).optical:
            return Channel(self.effect, None)
        if self.wavelength_nm is None:
            return Channel(self.effect, system.molecule.optical().wavelength_nm)
        return Channel(self.effect, self.wavelength_nm)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Request) and self._key == other._key

    def __hash__(self) -> int:
        return hash(self._key)

    @cached_property
    def _key(self) -> tuple[str, float | None, bytes]:
        temperatures = np.atleast_1d(np.asarray(self.temperatures_K, dtype=float))
        if temperatures.ndim != 1 or not temperatures.size:
            raise InputError("the temperatures must be one number or a list of numbers")
        limits.require_at_most(temperatures.size, limits.TEMPERATURES, "temperatures")
        low, high = limits.TEMPERATURE_RANGE_K
        for temperature in temperatures[~((temperatures >= low) & (temperatures <= high))]:
            raise InputError(f"the temperature {temperature:g} K is not between {low:g} and {high:g} K")
        return self.effect, self.wavelength_nm, temperatures.tobytes()


class Stencil(NamedTuple):
    """One request as a weighted sum, over some nodes, of a channel and its temperature derivatives."""

    channel: int
    temperatures_K: Array
    nodes: np.ndarray  # [temperature, k]
    weights: Array  # [temperature, k, d], the factor of Tᵈ ∂ᵈ/∂Tᵈ
    size: Array  # [temperature], the request's order of magnitude if the channel's is 1


class Schedule(NamedTuple):
    """The channels and temperatures at which to integrate, and a stencil for each request."""

    channels: tuple[Channel, ...]
    betas: Array  # 1/T of each node
    hottest_K: float
    stencils: list[Stencil]
    leibniz: Array  # [d, level, node, p]: Tᵈ ∂ᵈ/∂Tᵈ of βᵖ I(β), from the levels βˡ ∂ˡI/∂βˡ


@lru_cache(maxsize=128)  # a fit comes back to a few of them with every parameter set
def schedule_for(
    system: System, requests: tuple[Request, ...], thermal_points: int | None, panel_ratio: float
) -> Schedule:
    """Lay out the requests of a system."""
    channels = tuple(dict.fromkeys(request.channel(system) for request in requests))
    everywhere = np.concatenate([request.temperatures() for request in requests])
    thermal = TemperatureInterpolation.covering(everywhere, thermal_points, panel_ratio)
    stencils = []
    for request in requests:
        temperatures = request.temperatures()
        nodes, weights = thermal.stencil(temperatures)
        factors = effect_named(request.effect).weights(system, temperatures)
        by_derivative = np.array(np.broadcast_arrays(temperatures, *factors)[1:])
        weights = np.einsum("tk,dt->tkd", weights, by_derivative)
        channel = channels.index(request.channel(system))
        stencils.append(Stencil(channel, temperatures, nodes, weights, np.abs(by_derivative).max(axis=0)))

    betas, p = 1 / thermal.nodes_K, np.arange(float(MOST_TEMPERATURE_POWERS))
    zero, one = 0 * p, p**0
    leibniz = np.array([[one, zero, zero], [-p, -one, zero], [p * (p + 1), 2 * (p + 1), one]])
    levels = max(stencil.weights.shape[-1] for stencil in stencils)
    leibniz = leibniz[:levels, :levels, None] * betas[:, None] ** p
    return Schedule(channels, betas, float(everywhere.max()), stencils, leibniz)
