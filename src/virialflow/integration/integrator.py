"""The coefficients on a fixed grid, for one parameter set after another."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from virialflow.arrays import Array
from virialflow.effects.entries import EFFECTS, effect_named
from virialflow.effects.system import System
from virialflow.errors import InputError
from virialflow.integration import power_law
from virialflow.integration.integrand import Channel, Integrand, Layout, integrand_for
from virialflow.integration.kernel import LARGEST_EXPONENT
from virialflow.integration.orientations import Orientations
from virialflow.integration.pair_model import AnyParameters as AnyParameters
from virialflow.integration.pair_model import PairModel, pair_model
from virialflow.integration.quantum import all_orders
from virialflow.integration.radial import RadialRule, wall_to_infinity
from virialflow.integration.schedule import Request as Request
from virialflow.integration.schedule import Stencil, schedule_for
from virialflow.polarizability.point import PointSeries
from virialflow.potentials.hohls import HohlsPotential, strength_derivatives
from virialflow.potentials.power_laws import ADJUSTABLE, PowerLaws

STEP = 1e-5  # of a finite difference, as a share of the parameter
_POINT_SERIES = PointSeries()


class Grid(NamedTuple):
    """A rule, or a number of points, for the orientations and the distance.

    `thermal` is the number of temperatures, in each factor of `panel_ratio`, between which to
    interpolate. None integrates at every temperature.
    """

    angular: int | Orientations
    radial: int | RadialRule
    thermal: int | None = None
    panel_ratio: float = 4.0


class Values(NamedTuple):
    """The terms of one request."""

    names: list[str]
    values: Array  # [temperature, term]
    gradients: Array  # [temperature, term, parameter]
    overflowed: np.ndarray  # [temperature]: the Boltzmann factor was held down, so the values are wrong
    orders: dict[str, int]  # of each term, in the series that `max_order` cuts off
    barrier_K: float  # the lowest barrier that had to stand in for a wall
    total: Array  # [temperature, the value and then each derivative]; in a cold gas the terms cancel too far
    remainder: Array | None = None  # [temperature]: the error of an all-order B that no finer grid shows


class _Integrals(NamedTuple):
    """The outputs of every channel, before the strengths of the pair polarizability scale them."""

    sums: Array  # [node, level, output, the value and then each derivative, power of 1/T]
    layout: dict[Channel, Layout]
    strength_powers: Array  # [output, strength]
    least_energy_K: float
    barrier_K: float = math.inf


class _Step(NamedTuple):
    """The model with one parameter moved a little."""

    model: PairModel
    size: float


class Integrator:
    """Integrates a fixed list of requests on a fixed grid, with no estimate of the error.

    The parameter-free work is done once, so further parameter sets are cheap. Without `by_term`
    there is one nameless term, the total, which is cheaper still.
    """

    def __init__(
        self, system: System, requests: Sequence[Request], grid: Grid, by_term: bool = False
    ) -> None:
        self.system, self.grid, self.by_term = system, grid, by_term
        self._of_triples = {
            i: one for i, one in enumerate(requests) if effect_named(one.effect).molecules == 3
        }
        of_pairs = tuple(one for i, one in enumerate(requests) if i not in self._of_triples)
        self.schedule = schedule_for(system, of_pairs, grid.thermal, grid.panel_ratio)
        self._radial = wall_to_infinity(grid.radial) if isinstance(grid.radial, int) else grid.radial
        self._electromagnetic = any(EFFECTS[effect].electromagnetic for effect, _ in self.schedule.channels)
        self._quantum = system.quantum and not all(
            EFFECTS[e].electromagnetic for e, _ in self.schedule.channels
        )

    def totals(self, parameters: AnyParameters, gradient: Sequence[str] = ()) -> tuple[Array, Array]:
        """Return the totals of all requests end to end, and their derivatives `[point, parameter]`."""
        totals = np.concatenate([result.total for result in self.evaluate(parameters, gradient)])
        return totals[:, 0], totals[:, 1:]

    def evaluate(
        self, parameters: AnyParameters, gradient: Sequence[str] = (), model: PairModel | None = None
    ) -> list[Values]:
        """Return the terms of each request, with their derivatives by the parameters named in `gradient`.

        Those by Hohls's R₀, ε, D₁, D₂ and k₁₂ are analytic, and the others are finite differences.
        `model` is the `pair_model` of the parameters, if that is at hand.
        """
        results = []
        if self.schedule.stencils:
            results = self._of_pairs(parameters, gradient, model or pair_model(self.system, parameters))
        for index, request in self._of_triples.items():
            results.insert(index, self._third(request, parameters, gradient))
        return results

    def _third(self, request: Request, parameters: AnyParameters, gradient: Sequence[str]) -> Values:
        """Return C on its own fixed rule."""
        from virialflow.integration.third import of_pure_gas

        moved = [_moved(parameters, name) for name in gradient]
        each = [
            of_pure_gas(self.system, one, request, None) for one in (parameters, *(one for one, _ in moved))
        ]
        names = list(each[0].terms) if self.by_term else [""]
        terms = np.array([[one.terms.get(name, one.value) for name in names] for one in each]).T
        terms[..., 1:] = (terms[..., 1:] - terms[..., :1]) / [size for _, size in moved]
        overflowed, orders = np.zeros(len(terms), dtype=bool), dict.fromkeys(names, 0)
        return Values(names, terms[..., 0], terms[..., 1:], overflowed, orders, math.inf, terms.sum(axis=1))

    def _of_pairs(self, parameters: AnyParameters, gradient: Sequence[str], model: PairModel) -> list[Values]:
        is_fast = self.is_fast(model)
        analytic = _analytic_derivatives(model) if is_fast and gradient else {}
        has_strengths = self._electromagnetic and not isinstance(model.polarizability, PointSeries)
        to_all_orders = self._quantum and all_orders.is_nearly_spherical(model)
        steps = {  # the strengths of the polarizability scale with R₀, but not with Hohls's other parameters
            name: self._step(parameters, name)
            if to_all_orders or name not in analytic or (has_strengths and name.endswith("r0_nm"))
            else _Step(model, 1.0)
            for name in gradient
        }
        if is_fast:
            integrals = self._by_power_laws(model, gradient, analytic, steps)
        else:
            integrals = self._by_configurations(model, list(steps.values()))
        leibniz = self.schedule.leibniz[..., : integrals.sums.shape[-1]]
        at_nodes = np.einsum("klovp,dlkp->kdov", integrals.sums, leibniz)
        if has_strengths:
            at_nodes = _scaled(at_nodes, integrals.strength_powers, model, list(steps.values()))

        results = []
        for stencil in self.schedule.stencils:
            channel, temperatures, nodes, weights, _ = stencil
            layout = integrals.layout[self.schedule.channels[channel]]
            terms = np.einsum("tkd,tkdov->tov", weights, at_nodes[nodes, : weights.shape[-1], layout.outputs])
            if layout.merging is not None:
                terms = layout.merging @ terms
            overflowed = temperatures < -integrals.least_energy_K / LARGEST_EXPONENT
            names, orders, total, remainder = layout.names, layout.orders, terms.sum(axis=1), None
            if to_all_orders and not EFFECTS[self.schedule.channels[channel].effect].electromagnetic:
                whole, exchange, remainder = self._all_orders(model, list(steps.values()), integrals, stencil)
                added = {all_orders.HIGHER_ORDERS: whole - total - exchange, all_orders.EXCHANGE: exchange}
                if not all_orders.exchange_factor(model.molecules):
                    del added[all_orders.EXCHANGE]
                names, orders, total = [*names, *added], orders | dict.fromkeys(added, 0), whole
                terms = np.concatenate([terms, np.stack(list(added.values()), axis=1)], axis=1)
                if not self.by_term:
                    names, terms = [""], total[:, None]
            results.append(
                Values(
                    names,
                    terms[..., 0],
                    terms[..., 1:],
                    overflowed,
                    orders,
                    integrals.barrier_K,
                    total,
                    remainder,
                )
            )
        return results

    def is_fast(self, model: PairModel) -> bool:
        """Whether the power-law kernel can integrate a model."""
        return isinstance(model.potential, PowerLaws) and (
            model.polarizability.is_series or not self._electromagnetic
        )

    def orientations(self, model: PairModel) -> Orientations:
        """Return the orientations that suit a model's symmetry."""
        if isinstance(self.grid.angular, Orientations):
            return self.grid.angular
        with_tensors = self._electromagnetic or (self.system.quantum and not model.is_spherical)
        return model.orientations(self.grid.angular, self.system.partner is None, with_tensors)

    def _step(self, parameters: AnyParameters, name: str) -> _Step:
        moved, size = _moved(parameters, name)
        return _Step(pair_model(self.system, moved), size)

    def _all_orders(
        self, model: PairModel, steps: Sequence[_Step], integrals: _Integrals, stencil: Stencil
    ) -> tuple[Array, Array, Array]:
        """Return the quantum total and its exchange part `[temperature, v]`, and the remainder."""
        sums = integrals.sums[:, :, integrals.layout[self.schedule.channels[stencil.channel]].outputs]
        leibniz, levels = self.schedule.leibniz[..., : sums.shape[-1]], sums.shape[1]
        by_power = np.einsum("klovp,dlkp->pvkd", sums, leibniz)
        first_two = np.zeros((2, *by_power.shape[1:3], 3))
        first_two[..., :levels] = by_power[:2].sum(axis=0), by_power[2:].sum(axis=0)  # ħ² comes with 1/T²
        sizes = np.reshape([step.size for step in steps], (-1, 1, 1))
        first_two[:, 1:] = first_two[:, :1] + sizes * first_two[:, 1:]
        models = [model, *(step.model for step in steps)]
        *parts, error = all_orders.completed(
            self.system, models, self.schedule.betas, len(self._radial.nodes), first_two
        )
        both, used = np.array(parts), stencil.weights.shape[-1]
        both[:, 1:] = (both[:, 1:] - both[:, :1]) / sizes
        total, exchange = np.einsum("tkd,pvtkd->ptv", stencil.weights, both[:, :, stencil.nodes, :used])
        return total, exchange, np.einsum("tkd,tkd->t", np.abs(stencil.weights), error[stencil.nodes, :used])

    def _by_power_laws(
        self, model: PairModel, gradient: Sequence[str], analytic: dict[str, Array], steps: dict[str, _Step]
    ) -> _Integrals:
        potential, orientations = model.potential, self.orientations(model)
        assert isinstance(potential, PowerLaws)
        polarizability = model.polarizability.unscaled if self._electromagnetic else _POINT_SERIES
        integrand = integrand_for(
            self.system, self.schedule.channels, polarizability, self.by_term, potential.frames
        )
        arguments = integrand, orientations, self._radial, self.schedule
        if not gradient:
            sums, least = power_law.integrate(potential, *arguments)
            return _Integrals(sums, integrand.layout, integrand.strength_powers, least)

        chain = np.zeros((len(ADJUSTABLE), len(gradient)))  # ∂strength/∂parameter
        for column, name in enumerate(gradient):
            chain[:, column] = analytic.get(name, 0.0)
        varied = np.flatnonzero(chain.any(axis=1))
        sums, least = power_law.integrate(potential, *arguments, tuple(varied.tolist()))
        slopes = np.einsum("klovp,vq->kloqp", sums[..., 1:, :], chain[varied])
        for column, name in enumerate(gradient):
            if name not in analytic and (moved := steps[name].model.potential) != potential:
                assert isinstance(moved, PowerLaws)
                ahead = power_law.integrate(moved, *arguments)[0]
                slopes[..., column, :] = (ahead[..., 0, :] - sums[..., 0, :]) / steps[name].size
        return _Integrals(
            np.concatenate([sums[..., :1, :], slopes], axis=-2),
            integrand.layout,
            integrand.strength_powers,
            least,
        )

    def _by_configurations(self, model: PairModel, steps: Sequence[_Step]) -> _Integrals:
        from virialflow.integration import general

        system = replace(self.system, max_order=model.series_order(self.system.max_order))

        def is_sampled(channel: Channel) -> bool:
            electromagnetic = EFFECTS[channel.effect].electromagnetic
            return not model.polarizability.is_series if electromagnetic else self.system.quantum

        def integrand(sampled: bool) -> Integrand:
            channels = tuple(channel for channel in self.schedule.channels if is_sampled(channel) == sampled)
            needed = any(EFFECTS[effect].electromagnetic for effect, _ in channels)
            return integrand_for(
                system,
                channels,
                model.polarizability.unscaled if needed else _POINT_SERIES,
                self.by_term,
            )

        steady, sampled = integrand(False), integrand(True)
        models = [model, *(step.model for step in steps)]
        sums, least, barrier = general.integrate(
            models, (steady, sampled), self.orientations(model), self._radial, self.schedule
        )
        sums[1:] = (sums[1:] - sums[0]) / np.reshape([step.size for step in steps], (-1, 1, 1, 1, 1))
        shift = len(steady.outputs)
        layout = steady.layout | {
            channel: own._replace(outputs=slice((own.outputs.start or 0) + shift, own.outputs.stop + shift))
            for channel, own in sampled.layout.items()
        }
        powers = np.concatenate([steady.strength_powers, sampled.strength_powers])
        return _Integrals(np.moveaxis(sums, 0, -2), layout, powers, least, barrier)


def _moved(parameters: AnyParameters, name: str) -> tuple[AnyParameters, float]:
    """Return the parameters with one of them moved a little, and by how much."""
    is_linear, value = parameters.parameter(name).scale == "linear", parameters.values[name]
    size = STEP * max(abs(value), 0.1 * is_linear)
    try:
        moved = parameters.with_values({name: value + size})
    except InputError:  # at its upper bound
        moved, size = parameters.with_values({name: value - size}), -size
    return moved, size


def _analytic_derivatives(model: PairModel) -> dict[str, Array]:
    """Return ∂strength/∂parameter, for the parameters of the potentials that are Hohls's to begin with."""
    first, second = model.own
    assert isinstance(first, HohlsPotential)
    assert isinstance(second, HohlsPotential)
    derivatives = strength_derivatives(first, second, model.k12)
    if not model.fallbacks:
        return derivatives
    stand_ins = tuple(
        side
        for side, own, one in zip(("first.", "second."), model.own, model.sets, strict=True)
        if own is not one.potential
    )
    return {name: slope for name, slope in derivatives.items() if not name.startswith(stand_ins)}


def _scaled(outputs: Array, powers: Array, model: PairModel, steps: Sequence[_Step]) -> Array:
    """Multiply `[..., output, v]` by the strengths of the polarizability, by the product rule."""
    models = model, *(step.model for step in steps)
    strengths = np.array([one.polarizability.strengths(one.sigma_nm) for one in models])
    factors = (strengths ** powers[:, None]).prod(axis=-1)
    scaled: Array = outputs * factors[:, :1]
    scaled[..., 1:] += outputs[..., :1] * ((factors[:, 1:] - factors[:, :1]) / [step.size for step in steps])
    return scaled
